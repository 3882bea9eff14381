/* Dumps: xxd, hexdump -C, od -tx1, Wireshark, Format-Hex, certutil and their like. */
#include "input/reading.h"

#include <stdlib.h>

enum { MOST_TEXT_COLUMN_BYTES = 64 };

static const struct rule rules[] = {
    {"headings", "(space* ('/*' (!'*/' .)* '*/' | heading rest break? | break) | space+ !.)*"},
    {"heading", "{# ; // Path: Label: Offset --- +-- CertUtil:} | '00 01 02 03 04 05 06 07'"},
    /* The first row starts with an offset: before a colon, or of zeros before single bytes. */
    {"dump", "headings space* !gdb_address '0x'? &(hex hex hex hex) (hex+ ':' space+ hex+ !'x' | "
             "'0000000' space+ hex+ !'x' | (zeros | (hex &hex)+ '0' space space+) pair | "
             "hex+ space+ pair [^|#;/\r\n]* '|')"},
    {"gdb_address", "'0x' hex+ ':\t'"},
    {"zeros", "'0000' ('0'+ space+ | '\t' | space space+)"},
    {"pair", "hex hex !(hex | 'x')"},

    {"first_row", "swapped | not_hex"},
    {"swapped", "'0000000' space+ hex hex hex hex !hex", REFUSED,
     "starts plain hexdump output, whose bytes are swapped; use hexdump -C or xxd"},
    {"not_hex", "'0000000' space+ !pair", REFUSED,
     "starts od output that is not in hex; use od -Ax -tx1 or xxd"},
};
static struct grammar grammar = {rules, COUNT_OF(rules)};

/* The start of the next line that is neither blank, a comment nor a heading. */
static const char *skip_headings(const char *line)
{
    const char *end = parse_rule(&grammar, "headings", line, NULL);
    return end ? end : line;
}

static const char *offset_digits(const char *at)
{
    take_spaces(&at);
    take_prefix(&at, "0x");
    return at;
}

bool is_dump(const char *text)
{
    return parse_rule(&grammar, "dump", text, NULL);
}

/* Whether the rest of the line shows these bytes as text, though it may look like more hex. */
static bool is_text_column(const char *at, struct bytes bytes)
{
    size_t i = 0;
    while (i < bytes.size && bytes.at[i] == ' ')
        i++;
    for (; i < bytes.size && !strchr("\r\n", *at); i++) {
        if (bytes.at[i] >= ' ' && bytes.at[i] < 0x7f && bytes.at[i] != (uint8_t)*at)
            return false;
        for (at++; (*at & 0xc0) == 0x80;)
            at++;
        at += i % 8 == 7 && *at == ' ' && i + 1 < bytes.size && bytes.at[i + 1] != ' ';
    }
    while (i < bytes.size && bytes.at[i] == ' ')
        i++;
    take_spaces(&at);
    return i == bytes.size && strchr("\r\n", *at);
}

static bool read_row(struct reading *reading, const char *at)
{
    const bool has_groups = take_prefix(&at, ":");
    for (const size_t start = reading->bytes.size;;) {
        size_t gap = take_spaces(&at);
        const struct bytes row = bytes_after(buffer_bytes(&reading->bytes), start);
        if (row.size == 8 && *at == '-' && (!gap || at[1] == ' ')) {
            at++;
            gap = take_spaces(&at);
        }
        size_t count = strspn(at, HEX_DIGITS);
        const bool at_middle = row.size % 8 == 0, is_wide_gap = gap > (at_middle ? 2U : 1U);
        if (row.size && (!count || (is_wide_gap && (has_groups || gap > 2)) ||
                         ((gap > 1 || at_middle) && row.size <= MOST_TEXT_COLUMN_BYTES &&
                          is_text_column(at, row))))
            return true;
        if (!count)
            return strchr("\r\n", *at) || reject(reading, at, "is not a line of a hex dump");
        if (count % 2 || (count > 2 && !has_groups) || is_letter(at[count]))
            return (row.size && gap > 1) || reject(reading, at, "is not a group of hex bytes");
        for (; count; count -= 2)
            buffer_append_byte(&reading->bytes, (uint8_t)take_digits(&at, 16, 2));
    }
}

/* od counts in seven digits of octal. */
static uint64_t distance(const char *last, const char *offset)
{
    const int base = strspn(offset, HEX_DIGITS) == 7 && strspn(offset, "01234567") == 7 ? 8 : 16;
    return strtoull(offset, NULL, base) - strtoull(last, NULL, base);
}

/* Some loggers count in decimal. */
static bool is_next_offset(const char *last, const char *offset, size_t row_size)
{
    return distance(last, offset) == row_size ||
           strtoull(offset, NULL, 10) - strtoull(last, NULL, 10) == row_size;
}

/* "*" stands for the row above it, again and again up to the next offset. */
static bool repeat_row(struct reading *reading, const char *last, const char *offset,
                       size_t row_size)
{
    const uint64_t span = distance(last, offset);
    return repeat_bytes(reading, offset, row_size,
                        reading->bytes.size - row_size + MIN(span, UINT32_MAX));
}

bool read_dump(struct reading *reading)
{
    const char *line = skip_headings(reading->text), *last = NULL, *star = NULL;
    const size_t first_indent = strspn(line, " ");
    size_t row_size = 0;
    reading->form.name = "a hex dump";
    if (!check_rule(reading, &grammar, "first_row", offset_digits(line)))
        return false;
    for (; *line; line = skip_headings(next_line(line))) {
        const char *offset = offset_digits(line);
        const size_t offset_size = strspn(offset, HEX_DIGITS);
        if (*offset == '*') {
            star = offset;
            continue;
        }
        if (starts_with(offset, "...") || starts_with(offset, "\u2026"))
            return reject(reading, offset, WAS_CUT_SHORT);
        if (offset_size < 4)
            return reject(reading, offset,
                          "is not an offset, with which each line of a hex dump starts");
        const bool follows = !last || star || is_next_offset(last, offset, row_size);
        if (!follows && strspn(line, " ") == first_indent + 4)
            continue; /* Wireshark indents what came back */
        if (!follows && strspn(offset, "0") != offset_size)
            doubt(reading, offset, "does not follow the line above, so bytes may be missing");
        if (star && last && !repeat_row(reading, last, offset, row_size))
            return false;
        const size_t row_start = reading->bytes.size;
        if (!read_row(reading, offset + offset_size))
            return false;
        row_size = reading->bytes.size - row_start;
        last = offset;
        star = NULL;
    }
    return !star || reject(reading, star, "ends the dump, so its length is lost");
}
