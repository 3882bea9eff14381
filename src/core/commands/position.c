/* Feeding, tabs, margins and where on the line things go. */
#include "core/commands/handlers.h"

/* A line of exactly a wider printer's width gives that printer away. */
static void warn_if_laid_out_wider(escpos_printer *p)
{
    const int laid_out_dots = p->line.wrapped_dots + p->line.x;
    if (p->line.wrapped_dots && laid_out_dots > p->profile->info.width_dots &&
        (laid_out_dots == 576 || laid_out_dots == 504))
        warn_plainly(p, LINE_WRAPPED,
                     "this line is %d columns of font A wide and wraps after %d; "
                     "lay the receipt out for narrower paper",
                     laid_out_dots / 12, line_width(p) / 12);
}

void on_line_feed(escpos_printer *p, struct bytes arg)
{
    const struct command *previous = p->parser.previous;
    if (p->profile->raster_swallows_line_feed && previous && previous->run == on_raster_image) {
        parser_note(p, "swallowed after GS v 0");
        return;
    }
    if (p->options.warn_of_dialect)
        warn_if_laid_out_wider(p);
    line_feed(p, 1);
}

void on_carriage_return(escpos_printer *p, struct bytes arg)
{
    line_move_to(p, 0);
}

void on_feed_units(escpos_printer *p, struct bytes arg)
{
    line_print(p, between_lines_steps(p, arg.at[0]));
}

void on_feed_lines(escpos_printer *p, struct bytes arg)
{
    line_feed(p, arg.at[0]);
}

void on_reverse_feed(escpos_printer *p, struct bytes arg)
{
    line_print(p, 0);
    if (arg.at[0])
        warn(p, NO_EFFECT,
             "the line is printed, but a thermal printer cannot feed backwards; use "
             "page mode to overprint");
}

void on_default_line_spacing(escpos_printer *p, struct bytes arg)
{
    p->settings.line_steps[p->page.on] = p->profile->line_spacing_dots * p->profile->steps_per_dot;
}

void on_line_spacing(escpos_printer *p, struct bytes arg)
{
    p->settings.line_steps[p->page.on] = between_lines_steps(p, arg.at[0]);
}

void on_go_to_line_start(escpos_printer *p, struct bytes arg)
{
    const int prints = selector(p, arg.at[0], 1);
    if (prints == 0)
        line_discard(p);
    else if (prints == 1 && !line_is_at_start(p))
        line_feed(p, 1);
}

void on_motion_units(escpos_printer *p, struct bytes arg)
{
    const escpos_profile *profile = p->profile;
    p->settings.units_per_inch_x = arg.at[0] ? arg.at[0] : profile->dpi;
    p->settings.units_per_inch_y = arg.at[1] ? arg.at[1] : profile->dpi * profile->steps_per_dot;
}

/* The first stop past the cursor, or -1. */
static int next_tab_stop(const escpos_printer *p)
{
    const struct settings *settings = &p->settings;
    const int default_dots =
        p->profile->default_tab_columns * font_metrics((enum font_id)p->profile->font_a).width;
    if (settings->default_tabs)
        return default_dots ? (p->line.x / default_dots + 1) * default_dots : -1;
    const int unit_dots = p->profile->tab_unit == TAB_CURRENT_CELL ? text_cell_width(p) : 1;
    for (size_t i = 0; i < settings->tab_count; i++) {
        if (settings->tab_stops[i] * unit_dots > p->line.x)
            return settings->tab_stops[i] * unit_dots;
    }
    return -1;
}

void on_tab(escpos_printer *p, struct bytes arg)
{
    if (p->line.x && p->line.x >= line_width(p) && next_tab_stop(p) >= 0)
        line_feed(p, 1);
    const int stop = next_tab_stop(p);
    if (stop >= 0)
        line_move_to(p, MIN(stop, line_width(p)));
    else if (p->profile->tab_without_stops_feeds)
        line_feed(p, 1);
    if (stop < 0 && p->settings.default_tabs)
        warn(p, NO_EFFECT, "%s starts with no tab stops, so this %s; set some with ESC D",
             p->profile->name, p->profile->tab_without_stops_feeds ? "feeds a line" : "is ignored");
}

static bool ends_tab_stops(struct bytes arg, size_t place)
{
    return arg.at[place] <= (place ? arg.at[place - 1] : 0);
}

struct extent tab_stops_length(const escpos_printer *p, struct bytes arg)
{
    const bool ends =
        ends_tab_stops(arg, arg.size - 1) || arg.size == (size_t)p->profile->max_tab_stops;
    return needs(arg.size + !ends);
}

void on_tab_stops(escpos_printer *p, struct bytes arg)
{
    struct settings *settings = &p->settings;
    const int unit_dots[] = {
        [TAB_CELL] = text_cell_width(p), [TAB_CURRENT_CELL] = 1, [TAB_8_DOTS] = 8};
    settings->default_tabs = false;
    settings->tab_count = arg.size - ends_tab_stops(arg, arg.size - 1);
    for (size_t i = 0; i < settings->tab_count; i++) {
        settings->tab_stops[i] = arg.at[i] * unit_dots[p->profile->tab_unit];
        parser_note(p, "%d", arg.at[i]);
    }
    if (settings->tab_count < arg.size && arg.at[arg.size - 1])
        warn(p, BAD_PARAMETER,
             "%d is not past the stop before it, so the list ends there; give "
             "the stops in rising order and end with NUL",
             arg.at[arg.size - 1]);
}

static void move_within_area(escpos_printer *p, int x)
{
    /* Clients move to the right edge itself to close a table row, and lose nothing by it. */
    if (x >= 0 && x < line_width(p))
        line_move_to(p, x);
    else if (x != line_width(p))
        warn(p, OUTSIDE_AREA,
             "dot %d is outside the print area, which is %d wide, so the move is "
             "ignored; lay the line out for this width",
             x, line_width(p));
}

void on_absolute_position(escpos_printer *p, struct bytes arg)
{
    const int x = along_line_dots(p, le16(arg.at));
    if (!p->profile->moves_after_print && !line_is_empty(p)) {
        warn(p, NO_EFFECT, "%s ignores it once the line holds anything; pad with spaces",
             p->profile->name);
    } else if (x >= line_width(p) && p->profile->position_past_edge_feeds) {
        warn(p, OUTSIDE_AREA,
             "dot %d is past the edge, so the printer starts a new line; lay the "
             "line out for %d dots",
             x, line_width(p));
        line_feed(p, 1);
    } else {
        move_within_area(p, x);
    }
}

void on_relative_position(escpos_printer *p, struct bytes arg)
{
    move_within_area(p, p->line.x + along_line_dots(p, (int16_t)le16(arg.at)));
}

void on_relative_characters(escpos_printer *p, struct bytes arg)
{
    move_within_area(p, p->line.x + text_cell_width(p) * (int16_t)le16(arg.at));
}

void on_relative_forward(escpos_printer *p, struct bytes arg)
{
    if ((int16_t)le16(arg.at) >= 0)
        on_relative_position(p, arg);
    else
        warn(p, NO_EFFECT, "%s cannot move backwards; send each line from left to right",
             p->profile->name);
}

/* Clients restate these in mid-line, which is harmless unless the value differs. */
static void set_at_line_start(escpos_printer *p, int *setting, int value)
{
    if (line_is_at_start(p))
        *setting = value;
    else if (*setting != value)
        warn_mid_line(p);
}

void on_justify(escpos_printer *p, struct bytes arg)
{
    const int justification = selector(p, arg.at[0], JUSTIFY_RIGHT);
    if (justification >= 0)
        set_at_line_start(p, &p->settings.justification, justification);
}

static void set_area_edge(escpos_printer *p, int *setting, int dots)
{
    dots = MIN(dots, p->profile->info.width_dots);
    set_at_line_start(p, setting, dots - dots % p->profile->margin_step_dots);
}

void on_left_margin(escpos_printer *p, struct bytes arg)
{
    set_area_edge(p, &p->settings.margin_dots, across_dots(p, le16(arg.at)));
}

void on_indent(escpos_printer *p, struct bytes arg)
{
    if (in_range(p, arg.at[0], 0, p->profile->info.width_dots / 8 - 1))
        set_area_edge(p, &p->settings.margin_dots, arg.at[0] * 8);
}

void on_area_width(escpos_printer *p, struct bytes arg)
{
    set_area_edge(p, &p->settings.area_dots, across_dots(p, le16(arg.at)));
}

void set_upside_down(escpos_printer *p, bool on)
{
    set_at_line_start(p, &p->settings.upside_down, on);
}

void on_upside_down(escpos_printer *p, struct bytes arg)
{
    set_upside_down(p, arg.at[0] & 1);
}
