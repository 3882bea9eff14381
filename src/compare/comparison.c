#include "compare/comparison.h"

struct paired_rows rows_of(struct comparison *comparison, const struct row_pair *pair)
{
    struct paired_rows rows;
    for (int side = EXPECTED; side <= ACTUAL; side++) {
        rows.ink[side] = ink_row(&comparison->sides[side].dots, pair->y[side]);
        rows.mask[side] = mask_row(&comparison->sides[side].dots, pair->y[side]);
    }
    return rows;
}

int first_differing_dot(struct comparison *comparison, const struct row_pair *pair)
{
    struct dots *expected = &comparison->sides[EXPECTED].dots,
                *actual = &comparison->sides[ACTUAL].dots;
    const size_t stride = expected->ink.rows.stride;
    if (memcmp(ink_row(expected, pair->y[EXPECTED]), ink_row(actual, pair->y[ACTUAL]), stride) == 0)
        return -1;
    const struct paired_rows rows = rows_of(comparison, pair);
    for (size_t byte = 0; byte < stride; byte++) {
        const unsigned dots = differing_dots(comparison, &rows, byte);
        if (dots)
            return (int)byte * 8 + __builtin_clz(dots << 24);
    }
    return -1;
}

bool find_difference(struct comparison *comparison, struct row_pair *pair)
{
    while (next_row_pair(pair)) {
        if ((is_alone(pair) && !pair->may_be_alone) || first_differing_dot(comparison, pair) >= 0)
            return true;
    }
    return false;
}

static void report_first_difference(struct comparison *comparison)
{
    const struct paper *expected = &comparison->sides[EXPECTED].dots.paper,
                       *actual = &comparison->sides[ACTUAL].dots.paper;
    struct row_pair pair = {.pairing = &comparison->pairing};
    const bool rows_differ = find_difference(comparison, &pair);
    if (rows_differ) {
        const int x = first_differing_dot(comparison, &pair);
        buffer_printf(&comparison->report, "the papers first differ at x=%d y=%d%s\n", MAX(x, 0),
                      pair.y[pair.y[ACTUAL] >= 0], x < 0 ? ", where one of them has ended" : "");
    }
    comparison->differs |= rows_differ || expected->width_dots != actual->width_dots;
    if (comparison->differs &&
        (expected->width_dots != actual->width_dots || expected->height != actual->height))
        buffer_printf(&comparison->report, "expected %dx%d dots, got %dx%d\n", expected->width_dots,
                      (int)expected->height, actual->width_dots, (int)actual->height);
}

static bool open_papers(struct comparison *comparison, struct escpos_error *error)
{
    struct side *sides = comparison->sides;
    const struct ignoring *ignoring = comparison->ignoring;
    const int width =
        MAX(sides[EXPECTED].dots.paper.width_dots, sides[ACTUAL].dots.paper.width_dots);
    if (ignoring->pattern_count && !sides[EXPECTED].has_boxes && !sides[ACTUAL].has_boxes)
        return failure(
            error, "--ignore-text needs a job on one side, or an image with its JSON receipt, to "
                   "know where the text is; give the receipt's .bin file, or use --ignore X,Y,W,H");
    for (int side = EXPECTED; side <= ACTUAL; side++) {
        sides[side].dots.ignored = ignoring->boxes;
        sides[side].dots.ignored_count = ignoring->box_count;
    }
    return dots_open(&sides[EXPECTED].dots, width, error) &&
           dots_open(&sides[ACTUAL].dots, width, error);
}

/* The row of the first cut that has no ink after it; or else the paper's height. */
static bool find_last_receipt_end(const struct side *side, int *end, struct escpos_error *error)
{
    struct contents_reader reader = {.contents = &side->contents};
    uint64_t ink_end = 0;
    *end = dots_height(&side->dots);
    if (!paper_find_ink_end(&side->dots.paper, &ink_end, error))
        return false;
    for (const struct content_line *line = NULL; (line = contents_next(&reader));) {
        if (is_cut_line(line) && line->printed.y >= MAX(ink_end, 1))
            *end = MIN(*end, (int)line->printed.y);
    }
    return contents_close(&reader, error);
}

/* Blank paper after the last receipt's cut is no part of it. A bare image does not show its cuts,
 * so it may end at the other's cut or at the other's end. */
static bool find_ends(const struct comparison *comparison, int ends[static 2],
                      struct escpos_error *error)
{
    const struct side *sides = comparison->sides;
    const int *next = comparison->pairing.next;
    if (!find_last_receipt_end(&sides[EXPECTED], &ends[EXPECTED], error) ||
        !find_last_receipt_end(&sides[ACTUAL], &ends[ACTUAL], error))
        return false;
    if (ends[EXPECTED] - next[EXPECTED] == ends[ACTUAL] - next[ACTUAL])
        return true;
    for (int side = EXPECTED; side <= ACTUAL; side++)
        ends[side] = dots_height(&sides[side].dots);
    return true;
}

/* `lines` gets the lines that differ, which are reported only if the papers do. */
static bool compare_papers(struct comparison *comparison, struct buffer *lines,
                           struct escpos_error *error)
{
    struct side *sides = comparison->sides;
    struct dots *const papers[] = {&sides[EXPECTED].dots, &sides[ACTUAL].dots};
    comparison->is_exact = sides[EXPECTED].has_boxes && sides[ACTUAL].has_boxes;
    if (!open_papers(comparison, error) ||
        !(comparison->is_exact ? compare_lines(comparison, lines, error)
                               : guess_masks(comparison, error)))
        return false;
    const int *next = comparison->pairing.next;
    int ends[2];
    if (!find_ends(comparison, ends, error))
        return false;
    const bool is_in_step = comparison->is_exact && !comparison->differs &&
                            ends[EXPECTED] - next[EXPECTED] == ends[ACTUAL] - next[ACTUAL];
    pair_rows_until(&comparison->pairing, ends, false);
    report_first_difference(comparison);
    if (!comparison->differs)
        return true;
    if (!is_in_step)
        pair_rows_by_content(&comparison->pairing, papers);
    if (!comparison->is_exact && sides[EXPECTED].has_lines && sides[ACTUAL].has_lines &&
        !compare_lines(comparison, lines, error))
        return false;
    buffer_append(&comparison->report, lines->at, lines->size);
    if (!comparison->text_differs && !report_changed_dots(comparison, !lines->size, error))
        return false;
    report_other_profile(comparison);
    return true;
}

bool compare(struct comparison *comparison, struct escpos_error *error)
{
    const struct side *sides = comparison->sides;
    const bool by_dots = sides[EXPECTED].dots.paper.height && sides[ACTUAL].dots.paper.height;
    struct buffer lines = {0};
    if (!by_dots && !(sides[EXPECTED].has_lines && sides[ACTUAL].has_lines))
        return failure(error, "a transcript can be compared only with another, or with a job");
    const bool compared = by_dots ? compare_papers(comparison, &lines, error)
                                  : compare_lines(comparison, &comparison->report, error);
    const bool ran_out =
        lines.failed || comparison->pairing.stretches.failed || comparison->report.failed;
    buffer_free(&lines);
    return compared && dots_check(&sides[EXPECTED].dots, error) &&
           dots_check(&sides[ACTUAL].dots, error) && (!ran_out || failure(error, "out of memory"));
}

void comparison_print(const struct comparison *comparison, const char *indent,
                      void (*print)(const char *format, ...))
{
    const uint8_t *end = NULL;
    for (struct bytes rest = buffer_bytes(&comparison->report);
         (end = memchr(rest.at, '\n', rest.size));) {
        print("%s%.*s", indent, (int)(end - rest.at), rest.at);
        rest = bytes_after(rest, (size_t)(end - rest.at) + 1);
    }
}

void comparison_free(struct comparison *comparison)
{
    side_free(&comparison->sides[EXPECTED]);
    side_free(&comparison->sides[ACTUAL]);
    buffer_free(&comparison->pairing.stretches);
    buffer_free(&comparison->report);
}
