/* The picture of a comparison. */
#include "compare/comparison.h"
#include "files/side_by_side.h"

struct drawing {
    const struct comparison *comparison;
    int width;
};

static enum panel_colour colour_of_difference(bool expected, bool actual, bool masked)
{
    if (expected && actual)
        return PANEL_FAINT;
    if (masked)
        return actual ? PANEL_FAINT : PANEL_MASKED;
    return expected ? PANEL_RED : actual ? PANEL_GREEN : PANEL_WHITE;
}

static void draw_row(void *user, size_t panel, int y, uint8_t *colours)
{
    enum { STRIPE_DOTS = 3 };
    const struct drawing *drawing = user;
    const struct comparison *comparison = drawing->comparison;
    const struct row_pair pair = ((const struct row_pair *)(const void *)comparison->pairs.at)[y];
    for (int x = 0; x < drawing->width; x++) {
        const size_t byte = (size_t)x / 8;
        const int bit = 0x80 >> x % 8;
        const bool inked[] = {
            dots_or_none(&comparison->sides[EXPECTED].dots, pair.y[EXPECTED], byte) & bit,
            dots_or_none(&comparison->sides[ACTUAL].dots, pair.y[ACTUAL], byte) & bit};
        if (panel > ACTUAL)
            colours[x] = colour_of_difference(inked[EXPECTED], inked[ACTUAL],
                                              masked_dots(comparison, pair, byte) & bit);
        else if (pair.y[panel] >= 0 && x < comparison->sides[panel].dots.width)
            colours[x] = inked[panel] ? PANEL_BLACK : PANEL_WHITE;
    }
    /* A stripe shows paper that only one has, even where it is blank. */
    if (panel > ACTUAL && MIN(pair.y[EXPECTED], pair.y[ACTUAL]) < 0)
        memset(colours + drawing->width, pair.y[ACTUAL] < 0 ? PANEL_RED : PANEL_GREEN, STRIPE_DOTS);
}

bool comparison_draw(const struct comparison *comparison, const char *path,
                     struct escpos_error *error)
{
    const struct bitmap *expected = &comparison->sides[EXPECTED].dots,
                        *actual = &comparison->sides[ACTUAL].dots;
    struct drawing drawing = {comparison,
                              MIN(MAX(expected->width, actual->width), MOST_PANEL_WIDTH)};
    const struct side_by_side picture = {{{"expected", drawing.width},
                                          {"actual", drawing.width},
                                          {"red is gone, green is new", drawing.width}},
                                         3,
                                         (int)(comparison->pairs.size / sizeof(struct row_pair)),
                                         draw_row,
                                         &drawing};
    return expected->dots && actual->dots
               ? side_by_side_save(&picture, path, error)
               : failure(error, "a transcript has no dots to draw; leave out -o");
}
