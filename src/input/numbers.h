/* Numerals as bytes. */
#pragma once

#include "input/reading.h"

/* What a text's numerals show when taken together. */
struct tally {
    size_t based_count; /* of those that say their own base, as 0x1b does */
    bool has_commas, has_dollar_hex;

    /* Of the bare digits: */
    const char *first;
    size_t count, three_digit_count;
    size_t long_count, sign_extended_count; /* of more than three digits; ffffff82 */
    bool has_hex_letters, has_sure_hex;     /* 1b, unlike b, cannot be a variable */
    bool has_single_digit, has_padded_pair, has_ten;
    bool has_decimal_command, has_octal_command;
};

void tally_number(struct tally *tally, const char *at, const char *end);

/* The base of the bare digits, or 0 after rejecting a text that leaves it open. */
int choose_base(struct reading *reading, const struct tally *tally, bool is_code);

bool read_number(struct reading *reading, const struct tally *tally, int bare_base, const char *at,
                 const char *end);
