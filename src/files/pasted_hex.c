/* Hex: loose bytes with any separators and comments, or the output of xxd, hexdump -C and od. */
#include "files/pasted.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_REPEATED_BYTES = 32 << 20 };

static const char digits[] = "0123456789abcdefABCDEF";

static bool starts_with(const struct pasted *text, const char *prefix)
{
    return strncmp(text->at, prefix, strlen(prefix)) == 0;
}

static bool take(struct pasted *text, const char *prefix)
{
    const bool found = starts_with(text, prefix);
    text->at += found ? strlen(prefix) : 0;
    return found;
}

static void skip_rest_of_line(struct pasted *text)
{
    text->at += strcspn(text->at, "\r\n");
}

static bool take_comment(struct pasted *text)
{
    if (*text->at == '#' || *text->at == ';' || starts_with(text, "//")) {
        /* A semicolon straight after a byte and before the next is a separator. */
        if (*text->at == ';' && strspn(text->at + 1, digits) == 2 && strchr(";\r\n", text->at[3]))
            text->at++;
        else
            skip_rest_of_line(text);
        return true;
    }
    if (!take(text, "/*"))
        return false;
    while (*text->at && !take(text, "*/"))
        text->at += !take_line_end(text);
    return true;
}

static void skip_blanks(struct pasted *text)
{
    while (take_space(text) || take_line_end(text) || take_comment(text))
        continue;
}

static void take_pairs(struct pasted *text, size_t digit_count)
{
    for (; digit_count >= 2; digit_count -= 2, text->at += 2)
        buffer_append_byte(text->bytes,
                           (uint8_t)(hex_value(text->at[0]) * 16 + hex_value(text->at[1])));
}

static bool take_hex_prefix(struct pasted *text)
{
    return take(text, "0x") || take(text, "0X") || take(text, "\\x") || take(text, "$") ||
           take(text, "%");
}

static bool take_word(struct pasted *text)
{
    const struct pasted start = *text;
    const bool prefixed = take_hex_prefix(text);
    size_t count = strspn(text->at, digits);
    count -= count > 1 && text->at[count - 1] == '0' && (text->at[count] | 0x20) == 'x';
    const char after = (char)(text->at[count] | 0x20);
    const bool suffixed = after == 'h';
    if (!count || (after >= 'a' && after <= 'z' && !suffixed))
        return reject(&start, "is not hex; start a comment with #");
    if (count == 1 && (prefixed || suffixed))
        buffer_append_byte(text->bytes, (uint8_t)hex_value(*text->at++));
    else if (count % 2)
        return reject(&start, "has an odd number of hex digits; a byte takes two");
    take_pairs(text, count);
    text->at += suffixed;
    return true;
}

/* Skips "unsigned char job[] =" before a list of bytes, and the length that xxd -i adds. */
static void skip_declaration(struct pasted *text)
{
    const size_t size = strcspn(text->at, "=#;/\r\n");
    if (text->at[size] != '=')
        return;
    const bool is_length = size > 5 && strncmp(text->at + size - 5, "_len ", 5) == 0;
    text->at += size + 1;
    if (is_length)
        skip_rest_of_line(text);
}

static bool decode_loose(struct pasted *text)
{
    int line = 0;
    for (skip_blanks(text); *text->at; skip_blanks(text)) {
        if (line != text->line) {
            line = text->line;
            skip_declaration(text);
        } else if (strchr(",-:{}[]()<>\"'_", *text->at)) {
            text->at++;
        } else if (!take(text, "\u2013") && !take(text, "\u2014") && !take(text, "\uff0c") &&
                   !take_word(text)) {
            return false;
        }
    }
    return true;
}

/* A dump's first line starts with an offset: before a colon, or of zeros before single bytes. */
static bool is_dump(struct pasted text)
{
    skip_blanks(&text);
    take(&text, "0x");
    const size_t size = strspn(text.at, digits);
    const char *after = text.at + size, *first = after + strspn(after, " \t");
    if (size < 4 || *after == ':')
        return size >= 4 && (after[1] == ' ' || after[1] == '\t');
    const bool has_text_column = first[strcspn(first, "|#;/\r\n")] == '|';
    const bool starts_at_zero = strspn(text.at, "0") == size && (size > 4 || first > after + 1);
    return strspn(first, digits) == 2 && (has_text_column || starts_at_zero);
}

/* A wide gap, or anything but hex, starts the column of text. */
static bool take_dump_bytes(struct pasted *text, bool is_xxd)
{
    const size_t start = text->bytes->size;
    const struct pasted line = *text;
    for (;;) {
        size_t gap = 0;
        while (take_space(text))
            gap++;
        const size_t taken = text->bytes->size - start, count = strspn(text->at, digits);
        if (!count || (taken && gap > (is_xxd ? 1U : 2U)) || (!is_xxd && count != 2))
            return taken || strchr("\r\n", *text->at) ||
                   reject(&line, "is not a line of a hex dump");
        if (count % 2 || !strchr(" \t\r\n\xc2", text->at[count]))
            return reject(text, "is not a group of hex bytes");
        take_pairs(text, count);
    }
}

/* "*" stands for the line above it, again and again up to the next offset. */
static bool repeat_line(struct pasted *text, size_t line_size, uint64_t total)
{
    struct buffer *bytes = text->bytes;
    if (!line_size || total > MOST_REPEATED_BYTES)
        return reject(text, "follows a * that repeats nothing, or more than 32 MB");
    while (bytes->size < total && buffer_append_byte(bytes, bytes->at[bytes->size - line_size]))
        continue;
    return true;
}

static bool decode_dump(struct pasted *text)
{
    uint64_t origin = 0; /* the offset less the bytes so far */
    size_t line_size = 0;
    bool repeats = false;
    for (skip_blanks(text); *text->at; skip_rest_of_line(text), skip_blanks(text)) {
        if (take(text, "*")) {
            repeats = true;
            continue;
        }
        take(text, "0x");
        const size_t offset_size = strspn(text->at, digits);
        if (offset_size < 4)
            return reject(text, "is not an offset, with which each line of a hex dump starts");
        const uint64_t offset = strtoull(text->at, NULL, 16);
        if (repeats && !repeat_line(text, line_size, offset - origin))
            return false;
        const size_t start = text->bytes->size;
        origin = offset - start;
        repeats = false;
        text->at += offset_size;
        if (!take_dump_bytes(text, take(text, ":")))
            return false;
        line_size = text->bytes->size - start;
    }
    return !repeats ||
           failure(text->error, "%d: the dump ends with *, so its length is lost", text->line);
}

bool decode_hex(struct pasted *text)
{
    if (starts_with(text, "0000000 ") && strspn(text->at + 8, digits) == 4)
        return reject(
            text, "starts plain hexdump output, whose bytes are swapped; use hexdump -C or xxd");
    return is_dump(*text) ? decode_dump(text) : decode_loose(text);
}
