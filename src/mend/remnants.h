/* Telling what is left of a command from text that someone wrote. */
#pragma once

#include "base/common.h"

/* The oddness of a run of text by its own bytes. */
int remnant_bits(struct bytes text);

/* The size of what a language or an editor shows for a byte that it lacks, if the text starts with
 * that; or 0. */
size_t stand_in_size(struct bytes text);

/* Whether it has a word, a price or a rule, so that printing it would be no disgrace. */
bool reads_as_text(struct bytes text);

static inline bool is_upper_case(uint8_t byte)
{
    return byte >= 'A' && byte <= 'Z';
}
