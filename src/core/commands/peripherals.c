/* The cutter, the cash drawer and the buzzer. */
#include "core/commands/handlers.h"

enum { FEED_AND_CUT = 65, BOOK_CUT = 97, CUT_AND_PULL_BACK = 103 };

static void work_cutter(struct firmware *fw, enum cut_kind kind, bool partial, int booked_rows)
{
    if (!fw->profile->info.has_cutter) {
        warn(fw->job, NO_EFFECT, "%s has no cutter; feed with ESC d and tear the paper off",
             fw->profile->name);
        firmware_begin_receipt(fw);
        return;
    }
    spend(fw->job, FILES_WORK);
    firmware_begin_receipt(fw);
    queue_cut(fw->mechanism, kind, partial, booked_rows);
}

static void cut(struct firmware *fw, enum cut_kind kind, bool partial, int feed_steps)
{
    print_logo(fw, BOTTOM_LOGO);
    queue_steps(fw->mechanism, feed_steps);
    work_cutter(fw, kind, partial, 0);
    print_logo(fw, TOP_LOGO);
}

static void feed_and_cut(struct firmware *fw, bool partial, int units)
{
    const escpos_profile *profile = fw->profile;
    const int gap_steps = profile->info.cutter_gap_dots * profile->steps_per_dot;
    const bool feeds = !partial || profile->partial_cut_feeds;
    cut(fw, CUT_HERE, partial, feeds ? gap_steps + down_steps(fw->layout, units) : 0);
}

static void book_cut(struct firmware *fw, bool partial, int units)
{
    work_cutter(fw, CUT_BOOKED, partial,
                down_steps(fw->layout, units) / fw->profile->steps_per_dot);
}

/* Modes come in pairs, a full cut and then a partial one. */
static bool is_pair(uint8_t mode, int full)
{
    return mode == full || mode == full + 1;
}

struct extent cut_length(const struct firmware *fw, struct bytes arg)
{
    const uint8_t mode = arg.at[0];
    if (is_pair(mode, FEED_AND_CUT) || is_pair(mode, BOOK_CUT) || is_pair(mode, CUT_AND_PULL_BACK))
        return needs(2);
    return is_selector(mode, 1) ? needs(1) : fault("the mode is 0, 1, 65, 66, 97, 98, 103 or 104");
}

void on_cut(struct firmware *fw, struct bytes arg)
{
    const uint8_t mode = arg.at[0];
    /* The full cut's mode is the odd one of a pair, but the even one of 0 and 1. */
    const bool partial = (mode & 1) == (mode < FEED_AND_CUT);
    parser_note(fw->parser, partial ? "partial" : "full");
    if (is_pair(mode, FEED_AND_CUT)) {
        parser_note(fw->parser, "after feeding %d units past the blade", arg.at[1]);
        feed_and_cut(fw, partial, arg.at[1]);
    } else if (is_pair(mode, BOOK_CUT)) {
        parser_note(fw->parser, "once later printing is %d units past the blade", arg.at[1]);
        book_cut(fw, partial, arg.at[1]);
    } else if (is_pair(mode, CUT_AND_PULL_BACK)) {
        parser_note(fw->parser, "after feeding %d units, then pulling the paper back", arg.at[1]);
        cut(fw, CUT_PULLED_BACK, partial, down_steps(fw->layout, arg.at[1]));
    } else {
        parser_note(fw->parser, "with no feed");
        cut(fw, CUT_HERE, partial, 0);
    }
}

void on_partial_cut(struct firmware *fw, struct bytes arg)
{
    cut(fw, CUT_HERE, true, 0);
}

void on_cut_in_place(struct firmware *fw, struct bytes arg)
{
    if (selector(fw->job, arg.at[0], 1) >= 0)
        cut(fw, CUT_HERE, arg.at[0] & 1, 0);
}

void on_feed_and_cut(struct firmware *fw, struct bytes arg)
{
    if (selector(fw->job, arg.at[0], 1) >= 0)
        feed_and_cut(fw, arg.at[0] & 1, arg.at[1]);
}

void on_book_cut(struct firmware *fw, struct bytes arg)
{
    if (selector(fw->job, arg.at[0], 1) >= 0)
        book_cut(fw, arg.at[0] & 1, arg.at[1]);
}

struct extent pulse_length(const struct firmware *fw, struct bytes arg)
{
    return is_selector(arg.at[0], 1) ? needs(3) : fault("the pin is 0 or 1");
}

void on_pulse(struct firmware *fw, struct bytes arg)
{
    queue_pulse(fw->mechanism, arg.at[0] & 1 ? 5 : 2, arg.at[1] * 2, arg.at[2] * 2);
}

void on_pulse_long_off(struct firmware *fw, struct bytes arg)
{
    const uint8_t lengthened[] = {arg.at[0], arg.at[1], MAX(MAX(arg.at[2], arg.at[1]), 50)};
    on_pulse(fw, (struct bytes){lengthened, sizeof lengthened});
}

void on_beep(struct firmware *fw, struct bytes arg)
{
    if (in_range(fw->job, arg.at[0], 1, 9))
        queue_beep(fw->mechanism, arg.at[0], arg.at[1] * 50);
}

/* Every function of ESC ( A has a pattern, then a count, and most a time in tenths of a second. */
void on_buzzer(struct firmware *fw, struct bytes arg)
{
    if (arg.at[2])
        queue_beep(fw->mechanism, arg.at[2], arg.size > 3 ? arg.at[3] * 100 : 100);
}
