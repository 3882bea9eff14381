/* Page mode. */
#include "epos/translator.h"

/* Each mode has a line spacing of its own, in ePOS as in the printer. */
static void change_mode(struct translator *t)
{
    const int spacing = t->other_mode_spacing;
    t->other_mode_spacing = t->wanted[LINE_SPACING];
    t->wanted[LINE_SPACING] = spacing;
    t->target->sent[LINE_SPACING] = UNSET;
    t->in_page = !t->in_page;
}

void begin_page(struct translator *t, const struct element *element)
{
    end_line(t);
    send_style(t, ALIGN, ALIGN_LEFT);
    send_style(t, ROTATE, false);
    PUT(t, ESC, 'L', ESC, 'T', 0);
    change_mode(t);
}

void end_page(struct translator *t, const struct element *element)
{
    PUT(t, FF);
    change_mode(t);
    end_block(t);
}

void translate_area(struct translator *t, const struct element *area)
{
    const int *values = area->values, down = t->target->units_per_dot;
    PUT(t, ESC, 'W', WORD(values[X1]), WORD(values[Y1] * down), WORD(values[WIDTH]),
        WORD(values[HEIGHT] * down));
}

void translate_direction(struct translator *t, const struct element *direction)
{
    PUT(t, ESC, 'T', direction->values[TYPE]);
}

/* A line's second stroke is below it or to its right, and a rectangle's is inside. */
void translate_outline(struct translator *t, const struct element *element)
{
    const int *values = element->values, style = value_or(element, TYPE, 0);
    const int down = t->target->units_per_dot, gap = 2 * pen_dots(style);
    const bool is_box = element->kind == EPOS_RECTANGLE;
    int left = MIN(values[X1], values[X2]), right = MAX(values[X1], values[X2]);
    int top = MIN(values[Y1], values[Y2]), bottom = MAX(values[Y1], values[Y2]);
    const int shift_x = is_box || left == right ? gap : 0,
              shift_y = is_box || top == bottom ? gap : 0;
    for (int stroke = 0; stroke < stroke_count(style) && left <= right && top <= bottom; stroke++) {
        PUT(t, GS, '(', 'Q', is_box ? 14 : 12, 0, '0' + is_box);
        PUT(t, WORD(left), WORD(top * down), WORD(right), WORD(bottom * down), 1, pen_dots(style),
            '0');
        if (is_box)
            PUT(t, '0', 1);
        left += shift_x;
        top += shift_y;
        right += is_box ? -shift_x : shift_x;
        bottom += is_box ? -shift_y : shift_y;
    }
}
