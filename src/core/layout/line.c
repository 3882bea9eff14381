#include "core/printer/printer.h"

/* Room for the tallest item: 24 rows magnified 8 times. */
enum { BASELINE = 192, CANVAS_ROWS = BASELINE + 32, MAX_FEED_MM = 1016 };

_Static_assert((int)MAX_BARCODE_HEIGHT_DOTS >= CANVAS_ROWS, "the scratch rows hold a line too");

bool line_init(escpos_printer *p)
{
    const int width = p->profile->info.width_dots;
    return bitmap_init(&p->line.canvas, width, CANVAS_ROWS) &&
           bitmap_init(&p->line.placed, width, MAX_BARCODE_HEIGHT_DOTS);
}

void line_free(struct line *line)
{
    bitmap_free(&line->canvas);
    bitmap_free(&line->placed);
    transcript_free(&line->transcript);
}

bool line_is_empty(const escpos_printer *p)
{
    return !p->line.ascent;
}

bool line_is_at_start(const escpos_printer *p)
{
    return p->page.on || (line_is_empty(p) && !p->line.extent);
}

int line_margin(const escpos_printer *p)
{
    return p->page.on ? 0 : MIN(p->settings.margin_dots, p->profile->info.width_dots);
}

int line_width(const escpos_printer *p)
{
    if (p->page.on)
        return page_frame_size(p).width;
    return MIN(p->settings.area_dots, p->profile->info.width_dots - line_margin(p));
}

static int line_spacing_steps(const escpos_printer *p)
{
    return p->settings.line_steps[p->page.on];
}

int line_justified_x(const escpos_printer *p, int width)
{
    const int slack = MAX(line_width(p) - width, 0);
    return line_margin(p) + slack * p->settings.justification / JUSTIFY_RIGHT;
}

bool line_make_room(escpos_printer *p, int ascent, int height, struct surface *surface)
{
    if (p->page.on)
        return page_surface(p, surface);
    p->line.ascent = MAX(p->line.ascent, ascent);
    p->line.descent = MAX(p->line.descent, height - ascent);
    *surface = (struct surface){&p->line.canvas, BASELINE};
    return true;
}

void line_move_to(escpos_printer *p, int x)
{
    p->line.x = x;
    p->line.extent = MAX(p->line.extent, x);
}

static struct bitmap used_canvas(const struct line *line)
{
    struct bitmap used = line->canvas;
    used.dots = bitmap_row(&used, BASELINE - line->ascent);
    used.height = line->ascent + line->descent;
    return used;
}

bool line_has_ink(const escpos_printer *p)
{
    const struct bitmap used = used_canvas(&p->line);
    return !dots_are_blank(used.dots, used.stride * (size_t)used.height);
}

void line_discard(escpos_printer *p)
{
    struct line *line = &p->line;
    const struct bitmap used = used_canvas(line);
    memset(used.dots, 0, used.stride * (size_t)used.height);
    line->x = line->extent = line->ascent = line->descent = line->wrapped_dots = 0;
    p->text.has_base = false;
    if (!p->page.on)
        transcript_clear(&line->transcript);
}

static void place_marks(escpos_printer *p, int shift, int height)
{
    const struct transcript *transcript = &p->line.transcript;
    const int head_dots = p->profile->info.width_dots;
    for (size_t i = 0; i < transcript_count(transcript); i++) {
        struct mark *mark = &transcript_marks(transcript)[i];
        struct box *box = &mark->box;
        mark->along += shift;
        box->x += shift;
        box->y -= BASELINE - p->line.ascent;
        box->width = MAX(MIN(box->width, head_dots - box->x), 0);
        if (p->settings.upside_down) {
            box->x = head_dots - box->x - box->width;
            box->y = height - box->y - box->height;
        }
    }
}

/* Returns the line's height. */
static int burn_line(escpos_printer *p)
{
    struct line *line = &p->line;
    struct bitmap rows = used_canvas(line);
    /* An area too narrow for its one character grows to the right, then into the margin. */
    const int shift = MAX(MIN(line_justified_x(p, line->extent), rows.width - line->extent), 0);
    if (shift) {
        struct bitmap placed = line->placed;
        placed.height = rows.height;
        memset(placed.dots, 0, placed.stride * (size_t)placed.height);
        bitmap_draw(&placed, (struct box){shift, 0, line->extent, rows.height}, &rows, 1, 1);
        rows = placed;
    }
    if (p->settings.upside_down)
        bitmap_rotate_180(&rows);
    queue_rows(p, rows.dots, (size_t)rows.height);
    place_marks(p, shift, rows.height);
    transcript_emit(p, rows.height);
    return rows.height;
}

static int max_feed_steps(const escpos_printer *p)
{
    return MAX_FEED_MM * p->profile->info.dots_per_metre / 1000 * p->profile->steps_per_dot;
}

void line_print(escpos_printer *p, int steps)
{
    const int steps_per_dot = p->profile->steps_per_dot;
    steps = MIN(steps, max_feed_steps(p));
    if (p->page.on) {
        page_move_baseline(p, steps / steps_per_dot);
    } else {
        const int height = line_is_empty(p) ? 0 : burn_line(p);
        queue_steps(p, MAX(steps - height * steps_per_dot, 0));
    }
    line_discard(p);
    p->settings.style.wide_until_feed = false;
    text_end_line(p);
}

void line_feed(escpos_printer *p, int count)
{
    const int spacing_steps = line_spacing_steps(p);
    const int spacing_dots = spacing_steps / p->profile->steps_per_dot;
    const int blank_lines = spacing_dots && !p->page.on ? count - !line_is_empty(p) : 0;
    line_print(p, count * spacing_steps);
    p->memory.counters.lifetime[ESCPOS_LINES_FED] += (uint64_t)count;
    const int most = max_feed_steps(p) / MAX(spacing_steps, 1);
    for (int left = MIN(blank_lines, most); left > 0; left--)
        transcript_blank_line(p, left * spacing_dots);
}

void line_finish(escpos_printer *p)
{
    if (p->page.on && p->page.has_unprinted)
        warn_plainly(p, UNPRINTED, "the job ends in page mode with the page unprinted; send FF");
    if (line_is_empty(p))
        return;
    if (!p->profile->prints_unfinished_line) {
        warn_plainly(p, UNPRINTED,
                     "the last line stays in the printer's buffer, unprinted; end it "
                     "with LF");
        return;
    }
    warn_plainly(p, UNPRINTED,
                 "the last line has no LF; it is shown, but a real printer would keep "
                 "it in its buffer");
    line_feed(p, 1);
}
