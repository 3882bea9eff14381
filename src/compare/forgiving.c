#include "compare/forgiving.h"

struct box levelled(const struct forgiving *forgiving, const struct passage *passage, int side,
                    struct box box)
{
    box.y -= side == ACTUAL ? forgiving->drop_rows : 0;
    return as_it_runs(box, passage->head.printed.direction);
}

static void mask_whole(struct forgiving *forgiving, const struct passage *const passages[static 2])
{
    for (int side = EXPECTED; side <= ACTUAL; side++) {
        for (size_t i = 0; i < piece_count(passages[side]); i++)
            dots_mask(&forgiving->comparison->sides[side].dots, piece_at(passages[side], i)->box);
    }
}

/* One is taller, so what follows is set level from their bottoms. On a page nothing is fed. */
static void allow_growth(struct forgiving *forgiving,
                         const struct passage *const passages[static 2])
{
    const struct box boxes[] = {last_line_box(passages[EXPECTED]), last_line_box(passages[ACTUAL])};
    const int bottoms[] = {boxes[EXPECTED].y + boxes[EXPECTED].height,
                           boxes[ACTUAL].y + boxes[ACTUAL].height};
    if (!passages[EXPECTED]->head.printed.on_page) {
        pair_rows_until(&forgiving->comparison->pairing, bottoms, true);
        forgiving->drop_rows = bottoms[ACTUAL] - bottoms[EXPECTED];
    } else if (passages[EXPECTED]->head.printed.kind == ESCPOS_TEXT) {
        forgiving->page_push_dots =
            levelled(forgiving, passages[ACTUAL], ACTUAL, boxes[ACTUAL]).y -
            levelled(forgiving, passages[EXPECTED], EXPECTED, boxes[EXPECTED]).y;
    }
}

/* Other data makes other modules and another size, but the same settings and the same corner. */
static const char *forgive_symbol(struct forgiving *forgiving,
                                  const struct passage *const passages[static 2])
{
    const struct passage *expected = passages[EXPECTED], *actual = passages[ACTUAL];
    const struct box was = levelled(forgiving, expected, EXPECTED, last_line_box(expected)),
                     is = levelled(forgiving, actual, ACTUAL, last_line_box(actual));
    const struct end_shifts shifts = shifts_between(was, is);
    const bool is_level =
        expected->head.printed.on_page
            ? is.y + is.height == was.y + was.height /* on the baseline */
            : last_line_box(actual).y - forgiving->drop_rows == last_line_box(expected).y;
    forgiving->symbol_changed = !buffers_are_equal(&expected->text, &actual->text);
    if (!forgiving->symbol_changed)
        return NULL;
    forgiving->caption_changed = false;
    mask_whole(forgiving, passages);
    allow_growth(forgiving, passages);
    if (!buffers_are_equal(&expected->details, &actual->details) ||
        expected->head.printed.direction != actual->head.printed.direction)
        return "it is drawn with other settings";
    return is_level && (!shifts.start || is_centred_or_flush_right(shifts, 1))
               ? NULL
               : "it has moved, and not only by its change of size";
}

/* NULL after the last. */
static const struct piece *next_unmatched(const struct passage *passage, size_t *index)
{
    while (*index < piece_count(passage) && piece_at(passage, *index)->patterns)
        ++*index;
    return *index < piece_count(passage) ? piece_at(passage, (*index)++) : NULL;
}

static bool differ_only_where_ignored(const struct passage *expected, const struct passage *actual)
{
    for (size_t passed[2] = {0, 0};;) {
        const struct piece *was = next_unmatched(expected, &passed[EXPECTED]),
                           *is = next_unmatched(actual, &passed[ACTUAL]);
        if (!was || !is)
            return !was && !is && !buffers_are_equal(&expected->text, &actual->text);
        if (was->size != is->size ||
            memcmp(expected->text.at + was->at, actual->text.at + is->at, was->size) != 0)
            return false;
    }
}

/* The printer makes a caption from its symbol, so it may change when that does. Where an ignored
 * rectangle hides the symbol, the caption must speak for itself. */
static const char *forgive_caption(struct forgiving *forgiving,
                                   const struct passage *const passages[static 2])
{
    const struct passage *expected = passages[EXPECTED], *actual = passages[ACTUAL];
    const struct box was = levelled(forgiving, expected, EXPECTED, last_line_box(expected)),
                     is = levelled(forgiving, actual, ACTUAL, last_line_box(actual));
    if (buffers_are_equal(&expected->text, &actual->text) && is.x == was.x)
        return NULL;
    mask_whole(forgiving, passages);
    forgiving->caption_changed |=
        !forgiving->symbol_changed && !differ_only_where_ignored(expected, actual);
    return is.y == was.y && is.height == was.height ? NULL : "it has moved, or is in another font";
}

static bool was_pushed(const struct forgiving *forgiving,
                       const struct passage *const passages[static 2])
{
    const struct passage *expected = passages[EXPECTED], *actual = passages[ACTUAL];
    return forgiving->page_push_dots &&
           levelled(forgiving, actual, ACTUAL, passage_line(actual, 0)->box).y -
                   levelled(forgiving, expected, EXPECTED, passage_line(expected, 0)->box).y ==
               forgiving->page_push_dots;
}

static int64_t cut_row(const struct passage *cut)
{
    return (int64_t)cut->head.printed.y + cut->head.rows_past_end;
}

const char *forgive(struct forgiving *forgiving, const struct passage *const passages[static 2])
{
    const struct passage *expected = passages[EXPECTED], *actual = passages[ACTUAL];
    const struct escpos_line *line = &expected->head.printed;
    const bool is_pushed = line->on_page && was_pushed(forgiving, passages);
    if (!is_pushed)
        forgiving->page_push_dots = 0;
    if (line->kind == ESCPOS_ACTION)
        return expected->head.action.kind != ESCPOS_CUT ||
                       cut_row(actual) - forgiving->drop_rows == cut_row(expected)
                   ? NULL
                   : "the paper is cut at another row";
    if (line->kind == ESCPOS_SYMBOL)
        return forgive_symbol(forgiving, passages);
    if (line->is_caption && forgiving->comparison->ignoring->pattern_count)
        return forgive_caption(forgiving, passages);
    if (!expected->matches.size && !is_pushed)
        return NULL;
    const char *fault = forgive_text(forgiving, passages);
    if (passage_line_count(expected) != passage_line_count(actual))
        allow_growth(forgiving, passages);
    return fault;
}

const char *forgiving_finish(struct forgiving *forgiving)
{
    forgiving->comparison->report.failed |= forgiving->placings.failed;
    buffer_free(&forgiving->placings);
    return forgiving->caption_changed ? "a caption has changed, though no symbol's data has" : NULL;
}
