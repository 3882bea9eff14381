/* The cutter, the cash drawer and the buzzer. */
#include "core/commands/handlers.h"

enum { FEED_AND_CUT = 65, BOOK_CUT = 97, CUT_AND_PULL_BACK = 103 };

static bool has_cutter(escpos_printer *p)
{
    return p->profile->info.has_cutter ||
           warn(p, NO_EFFECT, "%s has no cutter; feed with ESC d and tear the paper off",
                p->profile->name);
}

static void cut(escpos_printer *p, enum cut_kind kind, bool partial, int feed_steps)
{
    print_logo(p, BOTTOM_LOGO);
    queue_steps(p, feed_steps);
    if (has_cutter(p))
        queue_cut(p, kind, partial, 0);
    print_logo(p, TOP_LOGO);
}

static void feed_and_cut(escpos_printer *p, bool partial, int units)
{
    const escpos_profile *profile = p->profile;
    const int gap_steps = profile->info.cutter_gap_dots * profile->steps_per_dot;
    const bool feeds = !partial || profile->partial_cut_feeds;
    cut(p, CUT_HERE, partial, feeds ? gap_steps + down_steps(p, units) : 0);
}

static void book_cut(escpos_printer *p, bool partial, int units)
{
    if (has_cutter(p))
        queue_cut(p, CUT_BOOKED, partial, down_steps(p, units) / p->profile->steps_per_dot);
}

/* Modes come in pairs, a full cut and then a partial one. */
static bool is_pair(uint8_t mode, int full)
{
    return mode == full || mode == full + 1;
}

struct extent cut_length(const escpos_printer *p, struct bytes arg)
{
    const uint8_t mode = arg.at[0];
    if (is_pair(mode, FEED_AND_CUT) || is_pair(mode, BOOK_CUT) || is_pair(mode, CUT_AND_PULL_BACK))
        return needs(2);
    return is_selector(mode, 1) ? needs(1) : fault("the mode is 0, 1, 65, 66, 97, 98, 103 or 104");
}

void on_cut(escpos_printer *p, struct bytes arg)
{
    const uint8_t mode = arg.at[0];
    if (is_pair(mode, FEED_AND_CUT))
        feed_and_cut(p, mode != FEED_AND_CUT, arg.at[1]);
    else if (is_pair(mode, BOOK_CUT))
        book_cut(p, mode != BOOK_CUT, arg.at[1]);
    else if (is_pair(mode, CUT_AND_PULL_BACK))
        cut(p, CUT_PULLED_BACK, mode != CUT_AND_PULL_BACK, down_steps(p, arg.at[1]));
    else
        cut(p, CUT_HERE, mode & 1, 0);
}

void on_partial_cut(escpos_printer *p, struct bytes arg)
{
    cut(p, CUT_HERE, true, 0);
}

void on_cut_in_place(escpos_printer *p, struct bytes arg)
{
    if (selector(p, arg.at[0], 1) >= 0)
        cut(p, CUT_HERE, arg.at[0] & 1, 0);
}

void on_feed_and_cut(escpos_printer *p, struct bytes arg)
{
    if (selector(p, arg.at[0], 1) >= 0)
        feed_and_cut(p, arg.at[0] & 1, arg.at[1]);
}

void on_book_cut(escpos_printer *p, struct bytes arg)
{
    if (selector(p, arg.at[0], 1) >= 0)
        book_cut(p, arg.at[0] & 1, arg.at[1]);
}

struct extent pulse_length(const escpos_printer *p, struct bytes arg)
{
    return is_selector(arg.at[0], 1) ? needs(3) : fault("the pin is 0 or 1");
}

void on_pulse(escpos_printer *p, struct bytes arg)
{
    queue_pulse(p, arg.at[0] & 1 ? 5 : 2, arg.at[1] * 2, arg.at[2] * 2);
}

void on_pulse_long_off(escpos_printer *p, struct bytes arg)
{
    const uint8_t lengthened[] = {arg.at[0], arg.at[1], MAX(MAX(arg.at[2], arg.at[1]), 50)};
    on_pulse(p, (struct bytes){lengthened, sizeof lengthened});
}

void on_beep(escpos_printer *p, struct bytes arg)
{
    if (in_range(p, arg.at[0], 1, 9))
        queue_beep(p, arg.at[0], arg.at[1] * 50);
}

/* Every function of ESC ( A has a pattern, then a count, and most a time in tenths of a second. */
void on_buzzer(escpos_printer *p, struct bytes arg)
{
    if (arg.at[2])
        queue_beep(p, arg.at[2], arg.size > 3 ? arg.at[3] * 100 : 100);
}
