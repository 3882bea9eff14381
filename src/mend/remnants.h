/* Telling what is left of a command from text that someone wrote. */
#pragma once

#include "base/common.h"

/* The oddness of a run of text by its own bytes. */
int remnant_bits(struct bytes text);

/* Whether it has a word, a price or a rule, so that printing it would be no disgrace. */
bool reads_as_text(struct bytes text);

static inline bool is_upper_case(uint8_t byte)
{
    return byte >= 'A' && byte <= 'Z';
}
