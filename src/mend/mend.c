/* Goes through the job a window at a time, so that the cost of an experiment does not grow with
 * the job. A printer of its own follows behind, to tell what each window starts with. */
#include "mend/mend.h"

#include "diagnose/patterns.h"
#include "mend/oddness.h"
#include "mend/suspects.h"
#include "mend/window.h"

#include <stdlib.h>

enum {
    MOST_JOB_BYTES = 4 << 20,
    BUDGET_NS = 500 * 1000 * 1000,
    BUDGET_BYTE_NS = 1500,
    FOLLOW_BYTE_NS = 60,
    INHERIT_BYTE_NS = 200,
    WINDOW_BYTES = 2048,
    WIDE_WINDOW_BYTES = 32 << 10, /* for skimming, until something is found */
    MOST_DECLINED = 4,            /* faults in a window; more are likely to be garbage */
};

/* The end of the last line that lies wholly before the offset, or 0. */
static size_t line_end_before(const struct trial *reading, size_t offset)
{
    for (size_t i = part_count(reading); i-- > 0;) {
        const struct part *part = part_at(reading, i);
        if (part->ends_line && part->offset + part->size <= offset)
            return part->offset + part->size;
    }
    return 0;
}

static void settle(struct mender *mender, size_t size)
{
    struct rig *rig = mender->rig;
    const struct bytes rest = rest_of(mender);
    draft_settle(&mender->mending->draft, MIN(size, rest.size));
    if (size >= rest.size)
        return;
    escpos_write(mender->follower,
                 mender->mending->draft.bytes + mender->mending->draft.done - size, size);
    inheritance_free(&mender->start);
    mender->start = (struct inheritance){0};
    rig->ran_out_of_memory |= !printer_get_inheritance(mender->follower, &mender->start);
    rig->budget_ns -=
        FOLLOW_BYTE_NS * (int64_t)size + INHERIT_BYTE_NS * (int64_t)mender->start.commands.size;
    rig->start = &mender->start;
    rig->warns_of_dump = false;
    rig->ran_out_of_memory |= is_lack_of_memory(escpos_refusal(mender->follower));
    mender->has_given_up |= escpos_refusal(mender->follower) != NULL;
}

static bool can_go_on(const struct mender *mender)
{
    return mender->rig->budget_ns > 0 && !mender->has_given_up && !mender->rig->ran_out_of_memory;
}

static void open_window(struct mender *mender, size_t size)
{
    mender->horizon = calm_point(rest_of(mender), size);
    read_window(mender);
}

/* Settles the lines before the first site, or all that it reads if there is none. Returns whether
 * what comes next needs a closer look. */
static bool skim(struct mender *mender)
{
    struct site site;
    open_window(mender, WIDE_WINDOW_BYTES);
    const bool has_site = find_site(mender, &site);
    const size_t offset = site.fault  ? site.fault->offset
                          : site.part ? site.part->offset
                                      : mender->reading.end;
    const size_t clean =
        offset == SIZE_MAX
            ? SIZE_MAX
            : line_end_before(&mender->reading, offset - MIN(offset, WINDOW_BYTES / 4));
    if (clean)
        settle(mender, clean);
    return has_site || !clean;
}

static void mend_window(struct mender *mender)
{
    struct site site;
    mender->declined = 0;
    for (size_t size = WINDOW_BYTES; can_go_on(mender); size *= 4) {
        open_window(mender, size);
        doubt_habits(&mender->habits, rest_of(mender), &mender->reading);
        while (can_go_on(mender) && mender->declined < MOST_DECLINED && find_site(mender, &site))
            look_into(mender, site);
        close_steps(mender);
        mender->has_given_up |= mender->reading.was_refused;
        const size_t end = mender->reading.end;
        const size_t settled = end == SIZE_MAX ? end : line_end_before(&mender->reading, end);
        if (settled) {
            settle(mender, settled);
            return;
        }
    }
}

static bool start_over(struct mender *mender, struct bytes job, const struct rig *first)
{
    struct rig *rig = mender->rig;
    rig->start = first->start;
    rig->warns_of_dump = first->warns_of_dump;
    mender->restarts += mender->wants_restart;
    mender->wants_restart = false;
    mender->channel_tries = mender->mending->remedies.size = mender->mending->edit_count = 0;
    mender->is_busy = job.size < 2 * WINDOW_BYTES;
    memset(mender->tries, 0, (job.size + 1) * sizeof *mender->tries);
    draft_free(&mender->mending->draft);
    escpos_free(mender->follower);
    mender->follower = escpos_new(rig->profile, &rig->options, NULL, NULL);
    if (mender->follower)
        printer_keep_journal(mender->follower);
    return mender->follower && printer_inherit(mender->follower, rig->start, NULL, NULL) &&
           draft_open(&mender->mending->draft, job);
}

static bool mend_all(struct mender *mender, struct bytes job)
{
    const struct rig first = *mender->rig;
    bool is_ready = start_over(mender, job, &first);
    while (is_ready && rest_of(mender).size && can_go_on(mender)) {
        if (!mender->is_busy && !skim(mender))
            continue;
        mender->is_busy = false;
        mend_window(mender);
        if (mender->wants_restart && can_go_on(mender))
            is_ready = start_over(mender, job, &first);
    }
    mender->rig->start = first.start;
    mender->mending->ran_out_of_budget = mender->rig->budget_ns <= 0;
    if (is_ready)
        draft_settle(&mender->mending->draft, rest_of(mender).size);
    return is_ready;
}

/* UTF-16 is mended by way of UTF-8, and the user never sent that. */
static void hide_recoding(struct mending *mending)
{
    size_t kept = 0;
    for (size_t i = 0; i < remedy_count(mending); i++) {
        const struct remedy remedy = *remedy_at(mending, i);
        if (remedy.outcome == PROVEN && strcmp(remedy.code, "looks-like-utf8") == 0)
            mending->edit_count--;
        else
            *remedy_at(mending, kept++) = remedy;
    }
    mending->remedies.size = kept * sizeof(struct remedy);
}

static int compare_remedies(const void *a, const void *b)
{
    const struct remedy *first = a, *second = b;
    if (first->offset != second->offset)
        return first->offset < second->offset ? -1 : 1;
    return first->size != second->size ? (first->size > second->size ? -1 : 1)
                                       : strcmp(first->message, second->message);
}

bool mend(struct mending *mending, struct rig *rig, struct bytes job, bool has_problem)
{
    struct mender mender = {mending, rig, .has_problem = has_problem};
    struct escpos_error error;
    mending->ran_out_of_budget = job.size > MOST_JOB_BYTES;
    if (mending->ran_out_of_budget)
        return true;
    rig->budget_ns = BUDGET_NS + BUDGET_BYTE_NS * (int64_t)job.size;
    rig->reference = escpos_profile_builtin(escpos_profile_name(0), &error);
    mender.tries = malloc((job.size + 1) * sizeof *mender.tries);
    const bool is_ready = rig->reference && mender.tries && mend_all(&mender, job);
    if (mender.has_made_utf8)
        hide_recoding(mending);
    if (remedy_count(mending))
        qsort(mending->remedies.at, remedy_count(mending), sizeof(struct remedy), compare_remedies);
    const bool done = is_ready && !rig->ran_out_of_memory && !mending->remedies.failed;
    escpos_profile_free(rig->reference);
    escpos_free(mender.follower);
    inheritance_free(&mender.start);
    trial_free(&mender.reading);
    buffer_free(&mender.steps);
    free(mender.tries);
    return done;
}

void mending_free(struct mending *mending)
{
    draft_free(&mending->draft);
    buffer_free(&mending->remedies);
}

bool has_odd_piece(const struct stretch *stretch)
{
    int bits = 0;
    for (const struct piece *piece = piece_at(stretch, 0); piece;
         piece = next_piece(stretch, piece)) {
        const int bits_before = bits;
        bits = oddness_of(stretch, piece);
        if (is_odd_enough(bits_before, bits))
            return true;
    }
    return false;
}

uint64_t original_offset(const struct mending *mending, uint64_t mended_offset)
{
    const struct draft *draft = &mending->draft;
    return draft->origins[mended_offset < draft->done ? mended_offset : draft->end];
}
