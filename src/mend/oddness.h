/* How little a piece of a job looks like what a program means to send, in bits. It is 0 for most,
 * and tells a right reading of some bytes from one that merely raises no warning. */
#pragma once

#include "diagnose/stretch.h"

enum {
    PADDING_BITS = 2, /* a NUL */
    SCRAP_BITS = 3,   /* a character or two between commands */
    SUSPECT_BITS =
        6, /* from here up, a piece may be worth an experiment though it has no warning */
    UNUSUAL_BITS = 9,    /* a parameter that receipts seldom have */
    STRAY_BITS = 10,     /* a control byte that the printer drops */
    UNKNOWN_BITS = 12,   /* a command that it drops */
    SWALLOWED_BITS = 14, /* a command or text, inside another command */
    MOST_ODD_BITS = 24,
};

int oddness_of(const struct stretch *stretch, const struct piece *piece);

/* Whether any edit could explain enough of a piece, and the one before it, to fail a job. */
static inline bool is_odd_enough(int bits_before, int bits)
{
    return bits >= SUSPECT_BITS && bits_before + bits >= UNUSUAL_BITS;
}
