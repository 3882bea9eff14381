/* How little a piece of a job looks like what a program means to send, in bits. It is 0 for most,
 * and tells a right reading of some bytes from one that merely raises no warning. */
#pragma once

#include "diagnose/stretch.h"

enum {
    SCRAP_BITS = 3,      /* a character or two between commands */
    SUSPECT_BITS = 6,    /* from here up, a piece is worth an experiment though it has no warning */
    UNUSUAL_BITS = 9,    /* a parameter that receipts seldom have */
    SWALLOWED_BITS = 14, /* a command or text, inside another command */
};

int oddness_of(const struct stretch *stretch, const struct piece *piece);

/* Whether any edit could explain enough of a piece, and the one before it, to fail a job. */
static inline bool is_odd_enough(int bits_before, int bits)
{
    return bits >= SUSPECT_BITS && bits_before + bits >= UNUSUAL_BITS;
}
