/* Feeding, tabs, margins and where on the line things go. */
#include "core/commands/handlers.h"

/* A line of exactly a wider printer's width gives that printer away. */
static void warn_if_laid_out_wider(struct firmware *fw)
{
    const int laid_out_dots = fw->layout->line.wrapped_dots + fw->layout->line.x;
    if (fw->layout->line.wrapped_dots && laid_out_dots > fw->profile->info.width_dots &&
        (laid_out_dots == 576 || laid_out_dots == 504))
        warn_plainly(fw->job, LINE_WRAPPED,
                     "this line is %d columns of font A wide and wraps after %d; lay the receipt "
                     "out for narrower paper",
                     laid_out_dots / 12, line_width(fw->layout) / 12);
}

void on_line_feed(struct firmware *fw, struct bytes arg)
{
    const struct command *previous = fw->parser->previous;
    if (fw->profile->raster_swallows_line_feed && previous && previous->run == on_raster_image) {
        parser_note(fw->parser, "swallowed after GS v 0");
        return;
    }
    if (fw->options->warn_of_dialect)
        warn_if_laid_out_wider(fw);
    line_feed(fw->layout, 1);
}

void on_carriage_return(struct firmware *fw, struct bytes arg)
{
    line_move_to(fw->layout, 0);
}

void on_feed_units(struct firmware *fw, struct bytes arg)
{
    line_print(fw->layout, between_lines_steps(fw->layout, arg.at[0]));
}

void on_feed_lines(struct firmware *fw, struct bytes arg)
{
    line_feed(fw->layout, arg.at[0]);
}

void on_reverse_feed(struct firmware *fw, struct bytes arg)
{
    line_print(fw->layout, 0);
    if (arg.at[0])
        warn(fw->job, NO_EFFECT,
             "the line is printed, but a thermal printer cannot feed backwards; use page mode to "
             "overprint");
}

void on_default_line_spacing(struct firmware *fw, struct bytes arg)
{
    fw->settings->line_steps[fw->layout->page.on] =
        fw->profile->line_spacing_dots * fw->profile->steps_per_dot;
}

void on_line_spacing(struct firmware *fw, struct bytes arg)
{
    fw->settings->line_steps[fw->layout->page.on] = between_lines_steps(fw->layout, arg.at[0]);
}

void on_go_to_line_start(struct firmware *fw, struct bytes arg)
{
    const int prints = selector(fw->job, arg.at[0], 1);
    if (prints == 0)
        line_discard(fw->layout);
    else if (prints == 1 && !line_is_at_start(fw->layout))
        line_feed(fw->layout, 1);
}

void on_motion_units(struct firmware *fw, struct bytes arg)
{
    const escpos_profile *profile = fw->profile;
    fw->settings->units_per_inch_x = arg.at[0] ? arg.at[0] : profile->dpi;
    fw->settings->units_per_inch_y = arg.at[1] ? arg.at[1] : profile->dpi * profile->steps_per_dot;
}

/* The first stop past the cursor, or -1. */
static int next_tab_stop(const struct firmware *fw)
{
    const struct settings *settings = fw->settings;
    const int default_dots =
        fw->profile->default_tab_columns * font_metrics((enum font_id)fw->profile->font_a).width;
    if (settings->default_tabs)
        return default_dots ? (fw->layout->line.x / default_dots + 1) * default_dots : -1;
    const int unit_dots =
        fw->profile->tab_unit == TAB_CURRENT_CELL ? text_cell_width(fw->layout) : 1;
    for (size_t i = 0; i < settings->tab_count; i++) {
        if (settings->tab_stops[i] * unit_dots > fw->layout->line.x)
            return settings->tab_stops[i] * unit_dots;
    }
    return -1;
}

void on_tab(struct firmware *fw, struct bytes arg)
{
    if (fw->layout->line.x && fw->layout->line.x >= line_width(fw->layout) &&
        next_tab_stop(fw) >= 0)
        line_feed(fw->layout, 1);
    const int stop = next_tab_stop(fw);
    if (stop >= 0)
        line_move_to(fw->layout, MIN(stop, line_width(fw->layout)));
    else if (fw->profile->tab_without_stops_feeds)
        line_feed(fw->layout, 1);
    if (stop < 0 && fw->settings->default_tabs)
        warn(fw->job, NO_EFFECT, "%s starts with no tab stops, so this %s; set some with ESC D",
             fw->profile->name,
             fw->profile->tab_without_stops_feeds ? "feeds a line" : "is ignored");
}

static bool ends_tab_stops(struct bytes arg, size_t place)
{
    return arg.at[place] <= (place ? arg.at[place - 1] : 0);
}

struct extent tab_stops_length(const struct firmware *fw, struct bytes arg)
{
    const bool ends =
        ends_tab_stops(arg, arg.size - 1) || arg.size == (size_t)fw->profile->max_tab_stops;
    return needs(arg.size + !ends);
}

void on_tab_stops(struct firmware *fw, struct bytes arg)
{
    struct settings *settings = fw->settings;
    const int unit_dots[] = {
        [TAB_CELL] = text_cell_width(fw->layout), [TAB_CURRENT_CELL] = 1, [TAB_8_DOTS] = 8};
    settings->default_tabs = false;
    settings->tab_count = arg.size - ends_tab_stops(arg, arg.size - 1);
    for (size_t i = 0; i < settings->tab_count; i++) {
        settings->tab_stops[i] = arg.at[i] * unit_dots[fw->profile->tab_unit];
        parser_note(fw->parser, "%d", arg.at[i]);
    }
    if (settings->tab_count < arg.size && arg.at[arg.size - 1])
        warn(fw->job, BAD_PARAMETER,
             "%d is not past the stop before it, so the list ends there; give the stops in rising "
             "order and end with NUL",
             arg.at[arg.size - 1]);
}

static void move_within_area(struct firmware *fw, int x)
{
    /* Clients move to the right edge itself to close a table row, and lose nothing by it. */
    if (x >= 0 && x < line_width(fw->layout))
        line_move_to(fw->layout, x);
    else if (x != line_width(fw->layout))
        warn(fw->job, OUTSIDE_AREA,
             "dot %d is outside the print area, which is %d wide, so the move is ignored; lay the "
             "line out for this width",
             x, line_width(fw->layout));
}

void on_absolute_position(struct firmware *fw, struct bytes arg)
{
    const int x = along_line_dots(fw->layout, le16(arg.at));
    if (!fw->profile->moves_after_print && !line_is_empty(fw->layout)) {
        warn(fw->job, NO_EFFECT, "%s ignores it once the line holds anything; pad with spaces",
             fw->profile->name);
    } else if (x >= line_width(fw->layout) && fw->profile->position_past_edge_feeds) {
        warn(fw->job, OUTSIDE_AREA,
             "dot %d is past the edge, so the printer starts a new line; lay the line out for %d "
             "dots",
             x, line_width(fw->layout));
        line_feed(fw->layout, 1);
    } else {
        move_within_area(fw, x);
    }
}

void on_relative_position(struct firmware *fw, struct bytes arg)
{
    move_within_area(fw, fw->layout->line.x + along_line_dots(fw->layout, (int16_t)le16(arg.at)));
}

void on_relative_characters(struct firmware *fw, struct bytes arg)
{
    move_within_area(fw, fw->layout->line.x + text_cell_width(fw->layout) * (int16_t)le16(arg.at));
}

void on_relative_forward(struct firmware *fw, struct bytes arg)
{
    if ((int16_t)le16(arg.at) >= 0)
        on_relative_position(fw, arg);
    else
        warn(fw->job, NO_EFFECT, "%s cannot move backwards; send each line from left to right",
             fw->profile->name);
}

/* Clients restate these in mid-line, which is harmless unless the value differs. */
static void set_at_line_start(struct firmware *fw, int *setting, int value)
{
    if (line_is_at_start(fw->layout))
        *setting = value;
    else if (*setting != value)
        warn_mid_line(fw->job);
}

void on_justify(struct firmware *fw, struct bytes arg)
{
    const int justification = selector(fw->job, arg.at[0], JUSTIFY_RIGHT);
    if (justification < 0 || justification == fw->settings->justification)
        return;
    if (line_is_at_start(fw->layout)) {
        fw->settings->justification = justification;
        return;
    }
    fw->job->was_mid_line = true;
    warn(fw->job, MID_LINE,
         "ignored in mid-line, since it aligns whole lines; send it after the line's LF, and place "
         "text within a line with spaces");
}

static void set_area_edge(struct firmware *fw, int *setting, int dots)
{
    dots = MIN(dots, fw->profile->info.width_dots);
    set_at_line_start(fw, setting, dots - dots % fw->profile->margin_step_dots);
}

void on_left_margin(struct firmware *fw, struct bytes arg)
{
    set_area_edge(fw, &fw->settings->margin_dots, across_dots(fw->layout, le16(arg.at)));
}

void on_indent(struct firmware *fw, struct bytes arg)
{
    if (in_range(fw->job, arg.at[0], 0, fw->profile->info.width_dots / 8 - 1))
        set_area_edge(fw, &fw->settings->margin_dots, arg.at[0] * 8);
}

void on_area_width(struct firmware *fw, struct bytes arg)
{
    set_area_edge(fw, &fw->settings->area_dots, across_dots(fw->layout, le16(arg.at)));
}

void set_upside_down(struct firmware *fw, bool on)
{
    set_at_line_start(fw, &fw->settings->upside_down, on);
}

void on_upside_down(struct firmware *fw, struct bytes arg)
{
    set_upside_down(fw, arg.at[0] & 1);
}
