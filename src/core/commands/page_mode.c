/* The commands of page mode. */
#include "core/commands/handlers.h"

#include <stdlib.h>

static int down_dots(const escpos_printer *p, int units)
{
    return down_steps(p, units) / p->profile->steps_per_dot;
}

static int between_lines_dots(const escpos_printer *p, int units)
{
    return between_lines_steps(p, units) / p->profile->steps_per_dot;
}

void on_page_mode(escpos_printer *p, struct bytes arg)
{
    page_enter(p);
}

void on_standard_mode(escpos_printer *p, struct bytes arg)
{
    page_leave(p);
}

void on_form_feed(escpos_printer *p, struct bytes arg)
{
    if (p->page.on)
        page_print(p);
    page_leave(p);
}

void on_print_page(escpos_printer *p, struct bytes arg)
{
    page_print(p);
}

void on_erase_area(escpos_printer *p, struct bytes arg)
{
    if (p->page.on)
        page_erase_area(p);
}

void on_page_area(escpos_printer *p, struct bytes arg)
{
    const struct settings *settings = &p->settings;
    struct box area = {across_dots(p, le16(arg.at)), down_dots(p, le16(arg.at + 2)),
                       across_dots(p, le16(arg.at + 4)), down_dots(p, le16(arg.at + 6))};
    area.width = MIN(area.width, settings->page_width_dots - area.x);
    area.height = MIN(area.height, settings->page_height_dots - area.y);
    if (area.width > 0 && area.height > 0)
        page_set_area(p, area, settings->direction);
    else
        warn(p, OUTSIDE_AREA,
             "the area is empty or starts off the page, which is %d by %d dots, so "
             "the old one stays",
             settings->page_width_dots, settings->page_height_dots);
}

void on_page_direction(escpos_printer *p, struct bytes arg)
{
    const int direction = selector(p, arg.at[0], DOWNWARDS);
    if (direction >= 0)
        page_set_area(p, p->settings.page_area, (enum direction)direction);
}

static void move_baseline_to(escpos_printer *p, int baseline)
{
    const int height = page_frame_size(p).height;
    if (baseline >= 0 && baseline <= height)
        p->page.baseline = baseline;
    else
        warn(p, OUTSIDE_AREA,
             "dot %d is outside the area, which is %d deep, so the move is ignored; "
             "enlarge it with ESC W",
             baseline, height);
}

void on_absolute_baseline(escpos_printer *p, struct bytes arg)
{
    move_baseline_to(p, between_lines_dots(p, le16(arg.at)));
}

void on_relative_baseline(escpos_printer *p, struct bytes arg)
{
    move_baseline_to(p, p->page.baseline + between_lines_dots(p, (int16_t)le16(arg.at)));
}

void on_page_size(escpos_printer *p, struct bytes arg)
{
    struct settings *settings = &p->settings;
    const int width = MIN(across_dots(p, le16(arg.at)), p->profile->info.width_dots);
    const int height = MIN(down_dots(p, le16(arg.at + 2)), p->profile->page_height_dots);
    if (!in_range(p, MIN(width, height), 1, p->profile->page_height_dots))
        return;
    settings->page_width_dots = width;
    settings->page_height_dots = height;
    settings->page_area = (struct box){0, 0, width, height};
}

/* Draws the edges of the box between two corners; a line is a box with no width or no height. */
static void draw_edges(escpos_printer *p, struct bytes arg)
{
    const int x[] = {along_line_dots(p, le16(arg.at)), along_line_dots(p, le16(arg.at + 4))};
    const int y[] = {between_lines_dots(p, le16(arg.at + 2)),
                     between_lines_dots(p, le16(arg.at + 6))};
    const int pen_dots = arg.at[10];
    const struct box whole = {MIN(x[0], x[1]), MIN(y[0], y[1]), abs(x[1] - x[0]) + pen_dots,
                              abs(y[1] - y[0]) + pen_dots};
    struct surface surface;
    if (!in_range(p, pen_dots, 1, 6) || !spend(p, 50000) || !page_surface(p, &surface))
        return;
    for (size_t i = 0; i < 2; i++) {
        bitmap_fill(surface.bitmap, (struct box){whole.x, y[i], whole.width, pen_dots});
        bitmap_fill(surface.bitmap, (struct box){x[i], whole.y, pen_dots, whole.height});
    }
}

void on_draw_line(escpos_printer *p, struct bytes arg)
{
    if (le16(arg.at) == le16(arg.at + 4) || le16(arg.at + 2) == le16(arg.at + 6))
        draw_edges(p, arg);
    else
        warn(p, BAD_PARAMETER, "a slanting line is not drawn; keep x or y the same at both ends");
}

void on_draw_box(escpos_printer *p, struct bytes arg)
{
    draw_edges(p, arg);
}
