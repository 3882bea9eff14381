/* From ignored text to ignored dots. */
#include "compare/ignoring.h"

enum { WIDEST_GAP_IN_SYMBOL = 32 };

static bool has_ink(const struct bitmap *dots, struct box box)
{
    for (int y = box.y; y < MIN(box.y + box.height, dots->height); y++) {
        for (int x = MAX(box.x, 0); x < MIN(box.x + box.width, dots->width); x++) {
            if (dot_at(bitmap_row(dots, y), x))
                return true;
        }
    }
    return false;
}

/* An image does not say where its text is. Its number may be a longer one, so the mask spreads over
 * ink that runs on without a gap where this paper is blank. */
static void spread(struct bitmap *mask, const struct bitmap *own, const struct bitmap *other,
                   struct box box, int step)
{
    for (int direction = -1; direction <= 1 && step > 0; direction += 2) {
        struct box next = {direction < 0 ? box.x - step : box.x + box.width, box.y, step,
                           box.height};
        for (; has_ink(other, next) && !has_ink(own, next); next.x += direction * step)
            bitmap_fill(mask,
                        (struct box){MAX(next.x, 0), next.y, step + MIN(next.x, 0), next.height});
    }
}

static void mask_cell(struct bitmap *mask, const struct side *side, const struct side *other,
                      const struct escpos_cell *cell, int step)
{
    const struct box box = {cell->x, (int)cell->y, cell->width, cell->height};
    bitmap_fill(mask, box);
    if (!other->has_cells)
        spread(mask, &side->dots, &other->dots, box, step);
}

/* A barcode's caption comes from the same command as its bars, on the line above or below. */
static bool is_ignored_caption(const struct ignoring *ignoring, const struct layout *layout,
                               size_t index)
{
    const struct escpos_line line = layout_line(layout, index);
    for (size_t near = index ? index - 1 : 1;
         line.cell_count && near <= index + 1 && near < layout_count(layout); near += 2) {
        const struct escpos_line symbol = layout_line(layout, near);
        if (symbol.kind == ESCPOS_SYMBOL && symbol.cells[0].offset == line.cells[0].offset &&
            is_ignored_symbol(ignoring, &symbol))
            return true;
    }
    return false;
}

static void mask_text(struct bitmap *mask, const struct side *side, const struct side *other,
                      const struct escpos_line *line, const uint8_t *ignored)
{
    for (size_t i = 0; i < line->cell_count; i++) {
        if (!ignored || ignored[line->cells[i].text_start])
            mask_cell(mask, side, other, &line->cells[i], line->cells[i].width);
    }
}

bool make_mask(const struct ignoring *ignoring, const struct side *side, const struct side *other,
               struct bitmap *mask)
{
    struct buffer ignored = {0};
    if (!bitmap_init(mask, MAX(side->dots.width, other->dots.width), side->dots.height))
        return false;
    for (size_t i = 0; i < ignoring->box_count; i++)
        bitmap_fill(mask, ignoring->boxes[i]);
    for (size_t i = 0;
         side->has_cells && ignoring->pattern_count && i < layout_count(&side->layout); i++) {
        const struct escpos_line line = layout_line(&side->layout, i);
        if (line.kind == ESCPOS_SYMBOL && is_ignored_symbol(ignoring, &line))
            mask_cell(mask, side, other, line.cells, WIDEST_GAP_IN_SYMBOL);
        if (line.kind != ESCPOS_TEXT)
            continue;
        mark_ignored_text(ignoring, line.text, &ignored);
        if (!ignored.failed)
            mask_text(mask, side, other, &line,
                      is_ignored_caption(ignoring, &side->layout, i) ? NULL : ignored.at);
    }
    const bool made = !ignored.failed;
    buffer_free(&ignored);
    return made;
}
