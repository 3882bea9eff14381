/* Goes through the job a window at a time, so that the cost of an experiment does not grow with
 * the job. A printer of its own follows behind, to tell what each window starts with. */
#include "mend/mend.h"

#include "diagnose/patterns.h"
#include "mend/oddness.h"
#include "mend/suspects.h"

#include <stdlib.h>

enum {
    MOST_JOB_BYTES = 4 << 20,
    BUDGET_NS = 500 * 1000 * 1000,
    BUDGET_BYTE_NS = 1500,
    WINDOW_BYTES = 2048,
    WIDE_WINDOW_BYTES = 32 << 10, /* for skimming, until something is found */
    MOST_DECLINED = 4,            /* faults in a window; more are likely to be garbage */
    MOST_CHANNEL_TRIES = 4,
    MOST_RESTARTS = 2,
    MOST_FAILURES_ALIKE = 4,
    MOST_TRIES_OF_A_SITE = 2,
    CLOSED = UINT8_MAX,
};

/* An edit in this window, which may yet be taken back. */
struct step_taken {
    struct undo undo;
    size_t remedy_index;
    uint32_t first_origin, end_origin;
    bool is_local;
};

struct mender {
    struct mending *mending;
    struct rig *rig;
    escpos_printer *follower;
    struct inheritance start;
    struct trial reading;
    size_t horizon;
    struct buffer steps; /* in this window */
    uint8_t (*tries)[2]; /* by a site's origin, and whether it is a fault */
    size_t declined, channel_tries;
    struct habits habits;
    struct failures {
        uint64_t key;
        int count;
    } failures[64]; /* of odd parts that led nowhere */
    int restarts;
    bool has_problem, is_busy, wants_restart, has_given_up;
};

static struct bytes rest_of(const struct mender *mender)
{
    return draft_rest(&mender->mending->draft);
}

static uint32_t origin_of(const struct mender *mender, size_t offset)
{
    return draft_origin(&mender->mending->draft, offset);
}

static void read_window(struct mender *mender)
{
    trial_run(mender->rig, rest_of(mender), NULL, mender->horizon, &mender->reading);
    struct part *parts = (void *)mender->reading.parts.at;
    for (size_t i = 0; mender->mending->edit_count && i < part_count(&mender->reading); i++)
        parts[i].is_mended = mender->tries[origin_of(mender, parts[i].offset)][0] == CLOSED;
}

static uint8_t *tries_of(const struct mender *mender, struct site site)
{
    return &mender->tries[origin_of(mender, site.fault ? site.fault->offset : site.part->offset)]
                         [site.fault != NULL];
}

static bool is_open(struct mender *mender, struct site site)
{
    return *tries_of(mender, site) < MOST_TRIES_OF_A_SITE;
}

/* A library repeats its oddities, and they need not all be looked into. */
static int *failures_like(struct mender *mender, const struct part *part)
{
    enum { BYTES_BEFORE = 2, MOST_BYTES = 4 };
    const size_t start = part->offset - MIN(part->offset, part->command ? 0 : BYTES_BEFORE);
    uint64_t key = (uint64_t)part->bits << 56;
    for (size_t at = start; at < part->offset + MIN(part->size, MOST_BYTES); at++)
        key |= (uint64_t)rest_of(mender).at[at] << 8 * (at - start);
    struct failures *slot = &mender->failures[key * 0x9e3779b97f4a7c15U >> 58];
    if (slot->key != key)
        *slot = (struct failures){key, 0};
    return &slot->count;
}

/* The first place that is still to be looked into. What is odd before a fault may be its cause. */
static bool find_site(struct mender *mender, struct site *site)
{
    const struct trial *reading = &mender->reading;
    *site = (struct site){0};
    for (size_t i = 0; mender->has_problem && i < fault_count(reading) && !site->fault; i++) {
        const struct entry *fault = fault_at(reading, i);
        if (fault->level != LEVEL_CONSEQUENCE && is_open(mender, (struct site){fault, NULL}))
            *site = (struct site){
                fault, part_count(reading) ? part_at(reading, part_holding(reading, fault->offset))
                                           : NULL};
    }
    for (size_t i = 0; i < part_count(reading); i++) {
        const struct site odd = {NULL, part_at(reading, i)};
        if (site->fault &&
            (taints_job(site->fault) || (!has_code(site->fault, "line-wrapped") &&
                                         odd.part->offset + odd.part->size > site->fault->offset)))
            break;
        if (is_open(mender, odd) &&
            (mender->habits.count || is_suspect(mender->rig->profile, rest_of(mender), reading,
                                                odd.part, &mender->habits)) &&
            *failures_like(mender, odd.part) < MOST_FAILURES_ALIKE) {
            *site = odd;
            break;
        }
    }
    return site->fault || site->part;
}

/* A new habit may show in places that were passed over. */
static void look_again(struct mender *mender)
{
    for (size_t at = origin_of(mender, 0); at <= origin_of(mender, mender->horizon); at++)
        for (size_t kind = 0; kind < COUNT_OF(*mender->tries); kind++)
            mender->tries[at][kind] = mender->tries[at][kind] == CLOSED ? CLOSED : 0;
    memset(mender->failures, 0, sizeof mender->failures);
    mender->wants_restart |= mender->mending->draft.done && mender->restarts < MOST_RESTARTS;
}

static void apply(struct mender *mender, const struct choice *choice)
{
    const struct candidate *candidate = &choice->best;
    const struct splice *first = splice_at(&candidate->edit, 0);
    struct step_taken step = {.remedy_index = remedy_count(mender->mending) - 1,
                              .first_origin = origin_of(mender, first->offset),
                              .end_origin = origin_of(mender, first->offset + first->removed),
                              .is_local = !candidate->is_channel};
    if (!choice->is_one_of_twins &&
        learn_from(&mender->habits, rest_of(mender), &mender->reading, candidate))
        look_again(mender);
    if (!draft_apply(&mender->mending->draft, &candidate->edit, &step.undo) ||
        !buffer_append(&mender->steps, &step, sizeof step)) {
        mender->rig->ran_out_of_memory = true;
        undo_free(&step.undo);
        return;
    }
    mender->mending->edit_count++;
    mender->horizon =
        calm_point(rest_of(mender), offset_after(&candidate->edit, mender->horizon) - 1);
    read_window(mender);
}

/* What is mended, or is known to be in doubt, is left alone. */
static void close_sites(struct mender *mender, const struct remedy *remedy)
{
    const bool is_open_question = remedy->outcome == RIVALS;
    const size_t end = MIN(remedy->offset + remedy->size + is_open_question * SPILL_BYTES,
                           origin_of(mender, SIZE_MAX / 2) + 1);
    for (size_t at = remedy->offset; at < end; at++) {
        mender->tries[at][0] = CLOSED;
        mender->tries[at][1] = is_open_question ? CLOSED : mender->tries[at][1];
    }
}

static void look_into(struct mender *mender, struct site site)
{
    const bool tries_channels = site.fault && mender->channel_tries++ < MOST_CHANNEL_TRIES;
    const struct search search = {mender->rig,      rest_of(mender), mender->horizon,
                                  &mender->reading, &mender->habits, tries_channels};
    struct choice choice = search_site(&search, site);
    uint8_t *tries = tries_of(mender, site);
    *tries = choice.outcome == PROVEN ? *tries + 1 : MOST_TRIES_OF_A_SITE;
    mender->is_busy = true;
    if (choice.outcome == NO_EDIT && !site.fault && site.part->bits >= SUSPECT_BITS)
        ++*failures_like(mender, site.part);
    mender->has_given_up = choice.outcome != PROVEN && site.fault && taints_job(site.fault);
    mender->declined += choice.outcome != PROVEN && site.fault;
    if (choice.outcome != NO_EDIT) {
        const struct remedy remedy = describe_choice(&mender->mending->draft, site, &choice);
        if (choice.best.form)
            close_sites(mender, &remedy);
        if (buffer_append(&mender->mending->remedies, &remedy, sizeof remedy) &&
            choice.outcome == PROVEN)
            apply(mender, &choice);
    }
    choice_free(&choice);
}

static bool is_left_odd(const struct mender *mender, const struct step_taken *step)
{
    enum { MOST_STRAYS = 1 };
    const struct trial *reading = &mender->reading;
    size_t strays = 0;
    for (size_t i = 0; step->is_local && i < part_count(reading); i++) {
        const struct part *part = part_at(reading, i);
        const size_t start = origin_of(mender, part->offset),
                     end = origin_of(mender, part->offset + part->size);
        if (part->is_on_purpose || (i && part[-1].is_on_purpose) ||
            start > step->end_origin + NEAR_BYTES || end + NEAR_BYTES < step->first_origin)
            continue;
        strays += !part->command && !part->is_text && part->bits > UNUSUAL_BITS;
        if (start <= step->end_origin && end >= step->first_origin &&
            part->bits > SUSPECT_BITS - (part->command == NULL))
            return true;
    }
    return strays > MOST_STRAYS;
}

/* An edit that leaves something odd beside it may only have hidden the fault. It is taken back,
 * with those that were made after it. */
static void close_steps(struct mender *mender)
{
    struct step_taken *steps = (void *)mender->steps.at;
    const size_t count = mender->steps.size / sizeof *steps;
    size_t sound = 0;
    while (sound < count && !is_left_odd(mender, &steps[sound]))
        sound++;
    for (size_t i = count; i-- > sound;) {
        mender->rig->ran_out_of_memory |= !draft_undo(&mender->mending->draft, &steps[i].undo);
        mender->horizon += steps[i].undo.bytes.size - MIN(steps[i].undo.new_size, mender->horizon);
        mender->mending->remedies.size = steps[i].remedy_index * sizeof(struct remedy);
        mender->mending->edit_count--;
    }
    for (size_t i = 0; i < count; i++)
        undo_free(&steps[i].undo);
    mender->steps.size = 0;
    if (sound < count)
        read_window(mender);
}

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
    rig->budget_ns -= 60 * (int64_t)size + 200 * (int64_t)mender->start.commands.size;
    rig->start = &mender->start;
    rig->warns_of_dump = false;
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

/* Settles the lines before the first site, or all that it reads if there is none. */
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
