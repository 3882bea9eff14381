#include "compare/comparison.h"

#include <stdlib.h>

enum { MOST_LINES_NAMED = 10 };

static uint8_t differing_dots(const struct comparison *comparison, struct row_pair pair,
                              size_t byte)
{
    return (dots_or_none(&comparison->sides[EXPECTED].dots, pair.y[EXPECTED], byte) ^
            dots_or_none(&comparison->sides[ACTUAL].dots, pair.y[ACTUAL], byte)) &
           (uint8_t)~masked_dots(comparison, pair, byte);
}

/* The first dot in the row that differs, or -1. */
static int first_difference(const struct comparison *comparison, struct row_pair pair)
{
    const size_t stride =
        MAX(comparison->sides[EXPECTED].dots.stride, comparison->sides[ACTUAL].dots.stride);
    for (size_t byte = 0; byte < stride; byte++) {
        const unsigned dots = differing_dots(comparison, pair, byte);
        if (dots)
            return (int)byte * 8 + __builtin_clz(dots << 24);
    }
    return -1;
}

static void report_first_difference(struct comparison *comparison)
{
    const struct bitmap *expected = &comparison->sides[EXPECTED].dots,
                        *actual = &comparison->sides[ACTUAL].dots;
    const struct row_pair *pairs = (const void *)comparison->pairs.at;
    for (size_t i = 0; i < comparison->pairs.size / sizeof *pairs && !comparison->differs; i++) {
        const int x = first_difference(comparison, pairs[i]);
        const int y = pairs[i].y[ACTUAL] >= 0 ? pairs[i].y[ACTUAL] : pairs[i].y[EXPECTED];
        comparison->differs = x >= 0 || MIN(pairs[i].y[EXPECTED], pairs[i].y[ACTUAL]) < 0;
        if (comparison->differs)
            buffer_printf(&comparison->report, "the papers first differ at x=%d y=%d%s\n",
                          MAX(x, 0), y, x < 0 ? ", where one of them has ended" : "");
    }
    comparison->differs |= expected->width != actual->width;
    if (comparison->differs &&
        (expected->width != actual->width || expected->height != actual->height))
        buffer_printf(&comparison->report, "expected %dx%d dots, got %dx%d\n", expected->width,
                      expected->height, actual->width, actual->height);
}

static bool line_differs(const struct escpos_line *line, const bool *row_differs, int height)
{
    for (size_t i = 0; i < line->cell_count; i++) {
        const int top = (int)line->cells[i].y, rows = MIN(line->cells[i].height, height - top);
        if (rows > 0 && memchr(row_differs + top, true, (size_t)rows))
            return true;
    }
    return false;
}

/* Where the texts are the same, or only one is known: the lines whose dots differ. */
static void report_lines_by_dots(struct comparison *comparison)
{
    const int own = comparison->sides[ACTUAL].has_cells ? ACTUAL : EXPECTED;
    const struct side *side = &comparison->sides[own];
    const struct row_pair *pairs = (const void *)comparison->pairs.at;
    bool *row_differs = side->has_cells ? calloc((size_t)side->dots.height, sizeof(bool)) : NULL;
    for (size_t i = 0; row_differs && i < comparison->pairs.size / sizeof *pairs; i++) {
        if (pairs[i].y[own] >= 0)
            row_differs[pairs[i].y[own]] = first_difference(comparison, pairs[i]) >= 0;
    }
    for (size_t i = 0, named = 0;
         row_differs && i < layout_count(&side->layout) && named < MOST_LINES_NAMED; i++) {
        const struct escpos_line line = layout_line(&side->layout, i);
        if (line_differs(&line, row_differs, side->dots.height)) {
            buffer_printf(&comparison->report, "! line %zu: %s\n", i + 1, line.text);
            named++;
        }
    }
    comparison->report.failed |= side->has_cells && !row_differs;
    free(row_differs);
}

static bool compare_dots(struct comparison *comparison, struct escpos_error *error)
{
    const struct ignoring *ignoring = comparison->ignoring;
    const struct side *sides = comparison->sides;
    if (ignoring->pattern_count && !sides[EXPECTED].has_cells && !sides[ACTUAL].has_cells)
        return failure(error,
                       "--ignore-text needs a job on one side, to know where the text is; give the "
                       "receipt's .bin file, or use --ignore X,Y,W,H");
    for (int side = EXPECTED; side <= ACTUAL && (ignoring->box_count || ignoring->pattern_count);
         side++) {
        if (!make_mask(ignoring, &sides[side], &sides[!side], &comparison->masks[side]))
            return failure(error, "out of memory");
    }
    pair_rows_in_step(comparison);
    report_first_difference(comparison);
    if (!comparison->differs)
        return true;
    pair_rows_by_content(comparison);
    if (!(sides[EXPECTED].has_lines && sides[ACTUAL].has_lines && report_changed_lines(comparison)))
        report_lines_by_dots(comparison);
    return true;
}

bool compare(struct comparison *comparison, struct escpos_error *error)
{
    const struct side *sides = comparison->sides;
    const bool by_dots = sides[EXPECTED].dots.dots && sides[ACTUAL].dots.dots;
    if (!by_dots && !(sides[EXPECTED].has_lines && sides[ACTUAL].has_lines))
        return failure(error, "a transcript can be compared only with another, or with a job");
    if (!by_dots)
        comparison->differs = report_changed_lines(comparison);
    return (!by_dots || compare_dots(comparison, error)) &&
           ((!comparison->pairs.failed && !comparison->report.failed) ||
            failure(error, "out of memory"));
}

void comparison_print(const struct comparison *comparison, const char *indent,
                      void (*print)(const char *format, ...))
{
    for (struct bytes rest = buffer_bytes(&comparison->report); rest.size;) {
        const uint8_t *end = memchr(rest.at, '\n', rest.size);
        print("%s%.*s", indent, (int)(end - rest.at), rest.at);
        rest = bytes_after(rest, (size_t)(end - rest.at) + 1);
    }
}

void comparison_free(struct comparison *comparison)
{
    for (int side = EXPECTED; side <= ACTUAL; side++) {
        side_free(&comparison->sides[side]);
        bitmap_free(&comparison->masks[side]);
    }
    buffer_free(&comparison->pairs);
    buffer_free(&comparison->report);
}
