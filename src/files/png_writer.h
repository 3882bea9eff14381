/* Writes a PNG a row at a time, with no timestamp. */
#pragma once

#include "core/base/common.h"

#include <stdio.h>

struct colour {
    uint8_t red, green, blue, alpha;
};

struct png_plan {
    int width;
    uint64_t height;
    int dots_per_metre;           /* 0 leaves it unsaid */
    const struct colour *palette; /* with one a pixel is 4 bits; without, 1 bit of grey */
    int colour_count;
    const uint8_t *(*next_row)(void *user, struct escpos_error *error);
    void *user;
};

/* A failed write is left in the stream for its owner to report. */
bool png_write_rows_of(const struct png_plan *plan, FILE *stream, struct escpos_error *error);

/* Sets a pixel in a row of 4-bit pixels. */
static inline void pixel_set(uint8_t *row, int x, int colour)
{
    row[x / 2] =
        (uint8_t)(x % 2 ? (row[x / 2] & 0xf0) | colour : (row[x / 2] & 0x0f) | colour << 4);
}
