/* Explains papers that say the same and have other dots. */
#include "compare/comparison.h"

#include <stdlib.h>

enum { MOST_LINES_NAMED = 10 };

static bool line_differs(const struct escpos_line *line, const bool *row_differs, int height)
{
    for (size_t i = 0; i < line->cell_count; i++) {
        const int top = (int)line->cells[i].y, rows = MIN(line->cells[i].height, height - top);
        if (rows > 0 && memchr(row_differs + top, true, (size_t)rows))
            return true;
    }
    return false;
}

static void report_origins(struct comparison *comparison,
                           const bool kind_differs[static ESCPOS_ACTION])
{
    const struct receipt_origin *was = &comparison->sides[EXPECTED].origin,
                                *is = &comparison->sides[ACTUAL].origin;
    if (kind_differs[ESCPOS_TEXT] && strcmp(was->fonts, is->fonts) != 0)
        buffer_printf(
            &comparison->report,
            "the text is the same, but it was drawn with other fonts: expected %s; got %s\n",
            was->fonts, is->fonts);
    if (kind_differs[ESCPOS_SYMBOL] && strcmp(was->encoders, is->encoders) != 0)
        buffer_printf(
            &comparison->report,
            "the symbol's data is the same, but another encoder drew it: expected %s; got %s\n",
            was->encoders, is->encoders);
}

bool report_changed_dots(struct comparison *comparison, bool names_lines,
                         struct escpos_error *error)
{
    const int own = comparison->sides[ACTUAL].has_boxes ? ACTUAL : EXPECTED;
    const int height = dots_height(&comparison->sides[own].dots);
    struct contents_reader reader = {.contents = &comparison->sides[own].contents};
    bool kind_differs[ESCPOS_ACTION] = {false};
    size_t number = 0, named = 0;
    bool *row_differs = calloc((size_t)height, sizeof *row_differs);
    if (!row_differs)
        return failure(error, "out of memory");
    for (struct row_pair pair = {.pairing = &comparison->pairing}; next_row_pair(&pair);) {
        if (pair.y[own] >= 0)
            row_differs[pair.y[own]] = first_differing_dot(comparison, &pair) >= 0;
    }
    for (const struct content_line *line = NULL; (line = contents_next(&reader));) {
        number += is_transcribed(line);
        if (!line_differs(&line->printed, row_differs, height))
            continue;
        kind_differs[line->printed.kind] = true;
        if (names_lines && named++ < MOST_LINES_NAMED)
            buffer_printf(&comparison->report, "! line %zu: %s\n", number, line->printed.text);
    }
    free(row_differs);
    if (comparison->is_exact)
        report_origins(comparison, kind_differs);
    return contents_close(&reader, error);
}

void report_other_profile(struct comparison *comparison)
{
    const char *was = comparison->sides[EXPECTED].origin.profile,
               *is = comparison->sides[ACTUAL].origin.profile;
    if (comparison->is_exact && strcmp(was, is) != 0)
        buffer_printf(&comparison->report, "they are from two printers: expected %s, got %s\n", was,
                      is);
}
