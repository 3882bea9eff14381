/* Which commands of the table are a slip or two away from some bytes. */
#pragma once

#include "mend/habits.h"

enum reach_of_search { ANY_SLIP, SLIPS_MADE_BEFORE, SLIPS_MADE_EVERYWHERE };

struct slip_search {
    const escpos_profile *profile;
    struct bytes job;
    int most_bits;
    const struct habits *habits;
    enum reach_of_search reach;
    bool only_everyday;       /* commands */
    struct buffer candidates; /* the result */
    int64_t steps;            /* taken so far */
};

/* Adds each command that the printer has, and that could have been meant at the offset. */
void add_near_misses(struct slip_search *search, size_t offset);
