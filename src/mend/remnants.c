#include "mend/remnants.h"

#include "base/base64.h"
#include "diagnose/patterns.h"
#include "mend/oddness.h"

static int at(struct bytes text, size_t index)
{
    return index < text.size ? text.at[index] : 0;
}

/* "ESC E" or "GSk", but not "ESCAPE". */
static bool names_prefix(struct bytes text)
{
    const size_t size = matches(text, "ESC")                         ? 3
                        : matches(text, "GS") || matches(text, "FS") ? 2
                                                                     : 0;
    return size &&
           !(is_letter(at(text, size)) && is_upper_case((uint8_t)at(text, size + 1)) &&
             size + 3 < text.size) &&
           !(is_upper_case((uint8_t)at(text, size)) && is_letter(at(text, size + 1)) && size == 3);
}

/* "1B4501" or "27,69,1". Two numbers would be a price. */
static bool numbers_prefix(struct bytes text)
{
    if (at(text, 0) == '1' && is_among("BbDdC", (uint8_t)at(text, 1))) {
        const size_t gap = is_among(" ,", (uint8_t)at(text, 2));
        return is_among("234567", (uint8_t)at(text, 2 + gap)) && hex_value(at(text, 3 + gap)) >= 0;
    }
    return at(text, 0) == '2' && is_among("789", (uint8_t)at(text, 1)) &&
           (matches(bytes_after(text, 2), ",~#,~#") || matches(bytes_after(text, 2), " # #"));
}

size_t stand_in_size(struct bytes text)
{
    static const char *const stand_ins[] = {"undefined", "null",   "None",   "NaN",
                                            "Array",     "?",      "\ufffd", "\u2190",
                                            "\u2194",    "\u221f", "\u241b", "\u241d"};
    for (size_t i = 0; text.size && i < COUNT_OF(stand_ins); i++) {
        if (text.at[0] == (uint8_t)stand_ins[i][0] && matches(text, stand_ins[i]))
            return strlen(stand_ins[i]);
    }
    return 0;
}

/* One that ends its word was meant to be read, or is a fault in the data. */
static bool has_stand_in(struct bytes text)
{
    const size_t size = is_among("unNA?\xef\xe2", text.at[0]) ? stand_in_size(text) : 0;
    return size && at(text, size) > ' ' && (size > 1 || text.size == 2) && at(text, size) != '?';
}

static bool spells_prefix(struct bytes text, size_t index)
{
    const struct bytes rest = bytes_after(text, index);
    const uint8_t before = index ? text.at[index - 1] : 0;
    if (rest.at[0] == '^')
        return is_among("[]", (uint8_t)at(rest, 1));
    if (rest.at[0] >= 'E' && rest.at[0] <= 'G')
        return !is_upper_case(before) && names_prefix(rest);
    return (rest.at[0] == '1' || rest.at[0] == '2') && (at(rest, 1) > '9' || !is_digit(before)) &&
           !(index > 1 && is_digit(text.at[index - 2]) && is_among(" ,", before)) &&
           numbers_prefix(rest);
}

static int spelt_bits(struct bytes text)
{
    int bits = 0;
    for (size_t i = 0; i < text.size && bits < MOST_ODD_BITS; i++) {
        const struct bytes rest = bytes_after(text, i);
        const int before = i ? text.at[i - 1] : 0;
        if (rest.at[0] == '\\' ||
            (rest.at[0] == '0' && at(rest, 1) == 'x' && is_among("01", (uint8_t)at(rest, 2))))
            bits += SUSPECT_BITS;
        else if (has_stand_in(rest) && (rest.at[0] != '?' || !is_alphanumeric(before)))
            bits += rest.at[0] == '?' ? SUSPECT_BITS : UNUSUAL_BITS;
        else if (spells_prefix(text, i))
            bits += UNKNOWN_BITS;
    }
    return bits;
}

/* The end of a number that a command did not take, as in "8Shop" or "x11". */
static int lead_bits(struct bytes text)
{
    size_t digits = 0;
    while (digits < 3 && is_digit(at(text, digits)))
        digits++;
    if (digits && is_upper_case((uint8_t)at(text, digits)) && at(text, digits + 1) >= 'a' &&
        is_letter(at(text, digits + 1)) && text.size > digits + 2)
        return SUSPECT_BITS;
    if (at(text, 0) == '!' && at(text, 1) > '!' && !is_letter(at(text, 1)) &&
        is_letter(at(text, 2)))
        return STRAY_BITS;
    return at(text, 0) == 'x' && is_digit(at(text, 1)) && hex_value(at(text, 2)) >= 0 ? SCRAP_BITS
                                                                                      : 0;
}

/* "HVYB" is a cut. */
static bool starts_base64_command(struct bytes text)
{
    enum { LETTERS = 4 };
    if (text.size < LETTERS || !is_among("GH", text.at[0]) || memchr(text.at, ' ', text.size))
        return false;
    struct base64 decoder = {0};
    struct buffer bytes = {0};
    for (size_t i = 0; i < LETTERS; i++)
        base64_take(&decoder, (char)text.at[i], &bytes);
    const bool is_command = starts_everyday_command(buffer_bytes(&bytes));
    buffer_free(&bytes);
    return is_command;
}

int remnant_bits(struct bytes text)
{
    const size_t brace = find_bytes(first_bytes(text, 5), string_bytes("{"));
    const bool has_code_set =
        brace != NOT_FOUND && brace + 2 < text.size && is_among("ABC", text.at[brace + 1]);
    const bool has_solid_black = find_bytes(text, string_bytes("\xff\xff\xff\xff")) != NOT_FOUND;
    return lead_bits(text) + spelt_bits(text) + (has_code_set ? UNUSUAL_BITS : 0) +
           (has_solid_black || starts_base64_command(text) ? STRAY_BITS : 0);
}

bool reads_as_text(struct bytes text)
{
    enum { WORD_BYTES = 3, RULE_BYTES = 4 };
    size_t letters = 0, alike = 0;
    bool could_be_hex = true;
    for (size_t i = 0; i < text.size; i++) {
        const uint8_t byte = text.at[i];
        const bool is_in_word = is_letter(byte) || byte >= 0x80;
        could_be_hex = !is_in_word || (could_be_hex && hex_value(byte) >= 0);
        letters = is_in_word ? letters + 1 : 0;
        alike = i && byte == text.at[i - 1] && !is_digit(byte) ? alike + 1 : 1;
        if ((letters >= WORD_BYTES && !could_be_hex) || alike >= RULE_BYTES ||
            (i && is_digit(text.at[i - 1]) && byte == '.' && is_digit(at(text, i + 1))))
            return true;
    }
    return false;
}
