#include "core/layout/layout.h"

/* Room for the tallest item: 24 rows magnified 8 times. */
enum { BASELINE = 192, CANVAS_ROWS = BASELINE + 32, MAX_FEED_MM = 1016 };

_Static_assert((int)MAX_BARCODE_HEIGHT_DOTS >= CANVAS_ROWS, "the scratch rows hold a line too");

bool line_init(struct layout *layout)
{
    const int width = layout->profile->info.width_dots;
    return bitmap_init(&layout->line.canvas, width, CANVAS_ROWS) &&
           bitmap_init(&layout->line.placed, width, MAX_BARCODE_HEIGHT_DOTS);
}

void line_free(struct line *line)
{
    bitmap_free(&line->canvas);
    bitmap_free(&line->placed);
    transcript_free(&line->transcript);
}

bool line_is_empty(const struct layout *layout)
{
    return !layout->line.ascent;
}

bool line_is_at_start(const struct layout *layout)
{
    return layout->page.on || (line_is_empty(layout) && !layout->line.extent);
}

int line_margin(const struct layout *layout)
{
    return layout->page.on ? 0
                           : MIN(layout->settings->margin_dots, layout->profile->info.width_dots);
}

int line_width(const struct layout *layout)
{
    if (layout->page.on)
        return page_frame_size(layout).width;
    return MIN(layout->settings->area_dots, layout->profile->info.width_dots - line_margin(layout));
}

static int line_spacing_steps(const struct layout *layout)
{
    return layout->settings->line_steps[layout->page.on];
}

int line_justified_x(const struct layout *layout, int width)
{
    const int slack = MAX(line_width(layout) - width, 0);
    return line_margin(layout) + slack * layout->settings->justification / JUSTIFY_RIGHT;
}

bool line_make_room(struct layout *layout, int ascent, int height, struct surface *surface)
{
    if (layout->page.on)
        return page_surface(layout, surface);
    layout->line.ascent = MAX(layout->line.ascent, ascent);
    layout->line.descent = MAX(layout->line.descent, height - ascent);
    *surface = (struct surface){&layout->line.canvas, BASELINE};
    return true;
}

void line_move_to(struct layout *layout, int x)
{
    layout->line.x = x;
    layout->line.extent = MAX(layout->line.extent, x);
}

static struct bitmap used_canvas(const struct line *line)
{
    struct bitmap used = line->canvas;
    used.dots = bitmap_row(&used, BASELINE - line->ascent);
    used.height = line->ascent + line->descent;
    return used;
}

bool line_has_ink(const struct layout *layout)
{
    const struct bitmap used = used_canvas(&layout->line);
    return !dots_are_blank(used.dots, used.stride * (size_t)used.height);
}

void line_discard(struct layout *layout)
{
    struct line *line = &layout->line;
    const struct bitmap used = used_canvas(line);
    memset(used.dots, 0, used.stride * (size_t)used.height);
    line->x = line->extent = line->ascent = line->descent = line->wrapped_dots = 0;
    layout->line.has_base = false;
    if (!layout->page.on)
        transcript_clear(&line->transcript);
}

static void place_marks(struct layout *layout, int shift, int height)
{
    const struct transcript *transcript = &layout->line.transcript;
    const int head_dots = layout->profile->info.width_dots;
    for (size_t i = 0; i < transcript_count(transcript); i++) {
        struct mark *mark = &transcript_marks(transcript)[i];
        struct box *box = &mark->box;
        mark->along += shift;
        box->x += shift;
        box->y -= BASELINE - layout->line.ascent;
        box->width = MAX(MIN(box->width, head_dots - box->x), 0);
        mark->is_turned = layout->settings->upside_down;
        if (mark->is_turned) {
            box->x = head_dots - box->x - box->width;
            box->y = height - box->y - box->height;
        }
    }
}

/* Returns the line's height. */
static int burn_line(struct layout *layout)
{
    struct line *line = &layout->line;
    struct bitmap rows = used_canvas(line);
    /* An area too narrow for its one character grows to the right, then into the margin. */
    const int shift =
        MAX(MIN(line_justified_x(layout, line->extent), rows.width - line->extent), 0);
    if (shift) {
        struct bitmap placed = line->placed;
        placed.height = rows.height;
        memset(placed.dots, 0, placed.stride * (size_t)placed.height);
        bitmap_draw(&placed, (struct box){shift, 0, line->extent, rows.height}, &rows, 1, 1);
        rows = placed;
    }
    if (layout->settings->upside_down)
        bitmap_rotate_180(&rows);
    queue_rows(layout->mechanism, rows.dots, (size_t)rows.height);
    place_marks(layout, shift, rows.height);
    transcript_emit(layout, rows.height);
    return rows.height;
}

static int max_feed_steps(const struct layout *layout)
{
    return MAX_FEED_MM * layout->profile->info.dots_per_metre / 1000 *
           layout->profile->steps_per_dot;
}

void line_print(struct layout *layout, int steps)
{
    const int steps_per_dot = layout->profile->steps_per_dot;
    steps = MIN(steps, max_feed_steps(layout));
    if (layout->page.on) {
        page_move_baseline(layout, steps / steps_per_dot);
    } else {
        const int height = line_is_empty(layout) ? 0 : burn_line(layout);
        queue_steps(layout->mechanism, MAX(steps - height * steps_per_dot, 0));
    }
    line_discard(layout);
    layout->settings->style.wide_until_feed = false;
    layout->line.number++;
}

void line_feed(struct layout *layout, int count)
{
    const int spacing_steps = line_spacing_steps(layout);
    const int spacing_dots = spacing_steps / layout->profile->steps_per_dot;
    const int blank_lines = spacing_dots && !layout->page.on ? count - !line_is_empty(layout) : 0;
    line_print(layout, count * spacing_steps);
    layout->mechanism->counters.lifetime[ESCPOS_LINES_FED] += (uint64_t)count;
    const int most = max_feed_steps(layout) / MAX(spacing_steps, 1);
    for (int left = MIN(blank_lines, most); left > 0; left--)
        transcript_blank_line(layout, left * spacing_dots);
}

void line_finish(struct layout *layout)
{
    if (layout->page.on && layout->page.has_unprinted)
        warn_plainly(layout->job, UNPRINTED,
                     "the job ends in page mode with the page unprinted; send FF");
    if (line_is_empty(layout))
        return;
    if (!layout->profile->prints_unfinished_line) {
        warn_plainly(layout->job, UNPRINTED,
                     "the last line stays in the printer's buffer, unprinted; end it with LF");
        return;
    }
    warn_plainly(layout->job, UNPRINTED,
                 "the last line has no LF, so it is shown, but a real printer would keep it in its "
                 "buffer; end it with LF");
    line_feed(layout, 1);
}
