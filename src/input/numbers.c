#include "input/numbers.h"

#include <strings.h>

struct numeral {
    const char *at, *digits;
    size_t size; /* of the digits */
    int base;    /* 0 if it does not say */
    bool is_negative, is_before_comma;
};

static struct numeral numeral_at(const char *at, const char *end)
{
    const bool is_negative = *at == '-' || *at & 0x80; /* a word processor's dash has three bytes */
    const char *digits = at + (*at & 0x80 ? 3 : is_negative), *start = digits, *after = end;
    const int second = end - start > 2 ? start[1] | 0x20 : 0;
    take_spaces(&after);
    /* 0b00011011 is also five bytes of hex, but not between commas. */
    const bool is_binary = second == 'b' && *start == '0' && end - start == 10 &&
                           strspn(start + 2, "01") == 8 && *after && strchr(",)]}", *after);
    digits +=
        is_binary || second == 'x' || second == 'o' || *start == '&' ? 2 : strspn(start, "#$%xX");
    const size_t size =
        MIN(strspn(digits, *start == '#' && start[1] != '$' ? "0123456789" : HEX_DIGITS),
            (size_t)(end - digits));
    const int base = is_binary                                                          ? 2
                     : second == 'o'                                                    ? 8
                     : (digits > start && digits[-1] != '#') || (end[-1] | 0x20) == 'h' ? 16
                     : digits > start || digits + size < end                            ? 10
                                                                                        : 0;
    return (struct numeral){at, digits, size, base, is_negative, *after == ','};
}

/* As %x prints a negative byte. */
static bool is_sign_extended(const struct numeral *numeral)
{
    return numeral->size == 8 && strncasecmp(numeral->digits, "ffffff", 6) == 0 &&
           hex_value(numeral->digits[6]) >= 8;
}

void tally_number(struct tally *tally, const char *at, const char *end)
{
    const struct numeral numeral = numeral_at(at, end);
    const size_t size = numeral.size;
    const char *digits = numeral.digits;
    const uint64_t value = take_digits(&digits, 10, size);
    const bool has_letters = digits < end, is_short_decimal = size <= 3 && !has_letters;
    tally->has_commas |= numeral.is_before_comma;
    tally->has_dollar_hex |= *at == '$' && at[1] < 'a';
    tally->based_count += numeral.base && *at != '#';
    if (numeral.base)
        return;
    if (!tally->count++)
        tally->first = numeral.digits;
    tally->three_digit_count += size == 3;
    tally->long_count += size > 3;
    tally->sign_extended_count += is_sign_extended(&numeral);
    tally->has_hex_letters |= has_letters;
    tally->has_sure_hex |= has_letters && is_digit(*at);
    tally->has_single_digit |= size == 1;
    tally->has_padded_pair |= size == 2 && *at == '0';
    tally->has_ten |= is_short_decimal && value == 10;
    tally->has_decimal_command |= is_short_decimal && value >= 27 && value <= 29;
    tally->has_octal_command |= is_short_decimal && size == 3 && (value == 33 || value == 35);
}

static bool starts_with_decimal_command(const struct tally *tally)
{
    const char *digits = tally->first;
    const uint64_t first = take_digits(&digits, 10, 4);
    return first >= 27 && first <= 29 && tally->count >= 3 && !tally->long_count;
}

int choose_base(struct reading *reading, const struct tally *tally, bool is_code)
{
    const int uncommon = tally->has_octal_command && !tally->has_decimal_command ? 8 : 10;
    if (reading->format == INPUT_DECIMAL)
        return 10;
    /* In [27, 97, b], the letter is a variable. */
    const bool may_have_variables =
        reading->format != INPUT_HEX && (is_code || (tally->has_commas && tally->has_single_digit));
    if (tally->has_sure_hex || (tally->has_hex_letters && !may_have_variables))
        return 16;
    if (is_code || !tally->count || (tally->based_count && tally->has_commas))
        return uncommon;
    if (reading->format == INPUT_HEX) {
        const char *why = "starts what looks like decimal bytes, not hex; use --input decimal";
        const bool can_be_hex = !tally->three_digit_count && !tally->has_single_digit;
        return !starts_with_decimal_command(tally) ||
                       (can_be_hex ? doubt : reject)(reading, tally->first, why)
                   ? 16
                   : 0;
    }
    if (tally->long_count && !tally->has_commas && !tally->has_decimal_command) {
        if (tally->first[0] == '1' && tally->first[1] == '0')
            return 16; /* DLE is the one command byte whose hex has no letter */
    } else if (tally->has_decimal_command || tally->three_digit_count ||
               (!tally->has_padded_pair &&
                (tally->has_single_digit || tally->has_ten || tally->has_commas))) {
        return uncommon;
    } else if (tally->has_padded_pair) {
        return 16;
    }
    reject(reading, tally->first,
           "could be hex or decimal; say which with --input hex or --input decimal");
    return 0;
}

static bool read_hex_run(struct reading *reading, const struct tally *tally,
                         const struct numeral *numeral)
{
    const char *at = numeral->digits, *end = at + numeral->size;
    if (is_sign_extended(numeral) && tally->sign_extended_count == tally->long_count &&
        tally->count > tally->long_count) {
        /* Among single bytes it is likely one too, unless it is a row of black dots. */
        const bool is_black = (at[6] | 0x20) == 'f' && (at[7] | 0x20) == 'f';
        const bool is_one = reading->format != INPUT_HEX && (!is_black || tally->has_single_digit);
        if (!is_one && (!is_black || reading->format != INPUT_HEX))
            doubt(reading, at, "was read as four bytes, but may be one negative byte");
        at += is_one ? 6 : 0;
    }
    if (numeral->size % 2)
        return reject(reading, numeral->at, "has an odd number of hex digits; a byte takes two");
    if (numeral->size > 2 && numeral->base && *end == '\t')
        return reject(reading, numeral->at,
                      "is a word, whose bytes may be swapped; in gdb use x/100xb");
    while (at < end)
        buffer_append_byte(&reading->bytes, (uint8_t)take_digits(&at, 16, 2));
    return true;
}

/* C reads 033 as octal. od -b writes every byte so, and some logs pad decimals with zeros. */
static int base_of_digits(const struct tally *tally, int base, const struct numeral *numeral)
{
    const bool is_padded = numeral->size >= 3 && *numeral->digits == '0';
    const bool all_are_three = tally->three_digit_count == tally->count;
    if (base == 8)
        return is_padded || (all_are_three && !tally->has_commas) ? 8 : 10;
    const bool is_unclear = base == 10 && is_padded && numeral->digits[1] != '0' &&
                            tally->has_commas && (!all_are_three || tally->based_count);
    return is_unclear ? 0 : base;
}

bool read_number(struct reading *reading, const struct tally *tally, int bare_base, const char *at,
                 const char *end)
{
    const struct numeral numeral = numeral_at(at, end);
    const size_t size = numeral.size;
    const bool is_bare = !numeral.base;
    const int base = is_bare ? base_of_digits(tally, bare_base, &numeral) : numeral.base;
    if (!size || (*at == '$' && !tally->has_dollar_hex) ||
        (is_letter(*at) && base != 16 && reading->format != INPUT_DECIMAL))
        return reject(reading, at, NOT_A_BYTE);
    if (!base)
        return reject(reading, at, "is octal in some languages and decimal in others");
    if (is_bare && base == 16 && tally->based_count &&
        (size == 1 || (!tally->has_hex_letters && *at != '0')))
        return reject(reading, at, "could be hex or decimal; write 0x before it");
    /* A lone digit is a byte only where no other has been padded, and 0x001b one between commas. */
    const bool may_be_short =
        !is_bare || (reading->format != INPUT_HEX && !tally->has_padded_pair &&
                     tally->long_count == tally->sign_extended_count);
    const bool is_item = numeral.is_before_comma || *end == ')' ||
                         (tally->has_commas && tally->based_count > 1 && !tally->count);
    if (base == 16 && !(size == 1 ? may_be_short : !is_bare && is_item) && !numeral.is_negative)
        return read_hex_run(reading, tally, &numeral);

    const char *digits = numeral.digits + (base == 16 && is_sign_extended(&numeral) ? 6 : 0);
    const uint64_t value = take_digits(&digits, base, (size_t)(numeral.digits + size - digits));
    if (digits != numeral.digits + size)
        return reject(reading, at,
                      base == 10 ? "is not a decimal number" : "is not an octal number");
    if (value > (numeral.is_negative ? 128 : 255) || (is_bare && size > (base == 8 ? 4U : 3U)))
        return reject(reading, at, "does not fit in a byte");
    return buffer_append_byte(&reading->bytes,
                              (uint8_t)(numeral.is_negative ? 256 - value : value));
}
