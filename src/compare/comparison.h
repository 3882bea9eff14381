/* Two papers, row against row. */
#pragma once

#include "compare/ignoring.h"

enum { EXPECTED, ACTUAL };

/* The rows that are set against each other; -1 where one paper has none. */
struct row_pair {
    int y[2];
};

/* Set `sides` and `ignoring`, and zero the rest. Call comparison_free whatever happens. */
struct comparison {
    struct side sides[2];
    const struct ignoring *ignoring;

    struct bitmap masks[2];
    struct buffer pairs; /* of struct row_pair */
    bool differs;
    struct buffer report; /* lines that say how, each ending with a line feed */
};

bool compare(struct comparison *comparison, struct escpos_error *error);

/* Expected, actual and their difference, side by side. */
bool comparison_draw(const struct comparison *comparison, const char *path,
                     struct escpos_error *error);
void comparison_free(struct comparison *comparison);

/* Gives each line of the report to `print`, after `indent`. */
void comparison_print(const struct comparison *comparison, const char *indent,
                      void (*print)(const char *format, ...));

/* Eight dots of a bitmap, or none outside it. */
static inline uint8_t dots_or_none(const struct bitmap *dots, int y, size_t byte)
{
    return y >= 0 && y < dots->height && byte < dots->stride ? bitmap_row(dots, y)[byte] : 0;
}

static inline uint8_t masked_dots(const struct comparison *comparison, struct row_pair pair,
                                  size_t byte)
{
    return dots_or_none(&comparison->masks[EXPECTED], pair.y[EXPECTED], byte) |
           dots_or_none(&comparison->masks[ACTUAL], pair.y[ACTUAL], byte);
}

/* pairing.c: both fill `pairs`. */

/* Row for row, but for ignored QR codes that have changed size, which are left out. */
void pair_rows_in_step(struct comparison *comparison);

/* By content, so that what has only moved down is set against itself. */
void pair_rows_by_content(struct comparison *comparison);

/* changed_lines.c: adds to the report, and returns whether any line differs. */
bool report_changed_lines(struct comparison *comparison);
