#include "mend/window.h"

#include "diagnose/patterns.h"
#include "mend/oddness.h"
#include "mend/suspects.h"

enum {
    MOST_CHANNEL_TRIES = 4,
    MOST_RESTARTS = 2,
    PART_NS = 5, /* to pass over one */
    MOST_FAILURES_ALIKE = 4,
    MOST_TRIES_OF_A_SITE = 2,
    CLOSED = UINT8_MAX, /* in place of a count of tries */
};

/* An edit in this window, which may yet be taken back. */
struct step_taken {
    struct undo undo;
    size_t remedy_index;
    uint32_t first_origin, end_origin; /* of its first place */
    uint32_t last_origin;              /* where its last place ends */
    bool is_local;
    bool is_cure; /* it undoes no slip, so it may be treating a symptom of one */
};

void read_window(struct mender *mender)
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

/* What is odd before a fault may be its cause. A row may wrap for what is odd further on in it. */
bool find_site(struct mender *mender, struct site *site)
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
    const bool stops_at_fault = site->fault && !has_code(site->fault, "line-wrapped");
    for (size_t i = 0; i < part_count(reading); i++) {
        const struct site odd = {NULL, part_at(reading, i)};
        mender->rig->budget_ns -= PART_NS;
        if (stops_at_fault && odd.part->offset + odd.part->size > site->fault->offset)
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
    const struct splice *first = splice_at(&candidate->edit, 0),
                        *last = splice_at(&candidate->edit, splice_count(&candidate->edit) - 1);
    struct step_taken step = {.remedy_index = remedy_count(mender->mending) - 1,
                              .first_origin = origin_of(mender, first->offset),
                              .end_origin = origin_of(mender, first->offset + first->removed),
                              .last_origin = origin_of(mender, last->offset + last->removed),
                              .is_local = !candidate->is_channel,
                              .is_cure = !candidate->form && !candidate->is_channel};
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
    mender->has_made_utf8 |= candidate->makes_utf8;
    mender->horizon =
        calm_point(rest_of(mender), offset_after(&candidate->edit, mender->horizon) - 1);
    read_window(mender);
}

/* What is mended, or is known to be in doubt, is left alone. */
static void close_sites(struct mender *mender, const struct remedy *remedy)
{
    const bool is_open_question = remedy->outcome == RIVALS;
    const size_t end = MIN(remedy->offset + remedy->size + is_open_question * SPILL_BYTES,
                           origin_of(mender, rest_of(mender).size) + 1);
    for (size_t at = remedy->offset; at < end; at++) {
        mender->tries[at][0] = CLOSED;
        mender->tries[at][1] = is_open_question ? CLOSED : mender->tries[at][1];
    }
}

void look_into(struct mender *mender, struct site site)
{
    const bool tries_channels = site.fault && mender->channel_tries++ < MOST_CHANNEL_TRIES;
    const struct search search = {mender->rig,      rest_of(mender), mender->horizon,
                                  &mender->reading, &mender->habits, tries_channels};
    struct choice choice = search_site(&search, site);
    struct remedy remedy = {0};
    if (choice.outcome != NO_EDIT)
        mender->rig->ran_out_of_memory |=
            !describe_choice(&mender->mending->draft, site, &choice, &remedy);
    if (!site.fault && allows_code(mender->rig, remedy.code))
        choice.outcome = NO_EDIT;
    uint8_t *tries = tries_of(mender, site);
    *tries = choice.outcome == PROVEN ? *tries + 1 : MOST_TRIES_OF_A_SITE;
    mender->is_busy = true;
    if (choice.outcome == NO_EDIT && !site.fault && site.part->bits >= SUSPECT_BITS)
        ++*failures_like(mender, site.part);
    if (choice.outcome != PROVEN && site.fault) {
        mender->has_given_up = taints_job(site.fault);
        mender->declined += is_misreading(site.fault);
    }
    if ((choice.outcome != NO_EDIT && choice.best.form) ||
        (choice.outcome == PROVEN && remedy.edit.has_bytes && remedy.edit.offset == remedy.offset))
        close_sites(mender, &remedy);
    if (choice.outcome != NO_EDIT &&
        buffer_append(&mender->mending->remedies, &remedy, sizeof remedy) &&
        choice.outcome == PROVEN)
        apply(mender, &choice);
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
        if (part->is_on_purpose || (i && part[-1].is_on_purpose))
            continue;
        /* A control byte that clings to text may be a parameter, whose command became that text. */
        const bool is_harmless =
            part->has_note && !(i && part[-1].is_text && part[-1].size <= 4 && part->size == 1);
        if (step->is_cure && part->bits > UNUSUAL_BITS && !part->is_explained && !is_harmless &&
            start < step->last_origin)
            return true;
        if (start > step->end_origin + NEAR_BYTES || end + NEAR_BYTES < step->first_origin)
            continue;
        strays += !part->command && !part->is_text && part->bits > UNUSUAL_BITS;
        if (start <= step->end_origin && end >= step->first_origin &&
            part->bits > SUSPECT_BITS - (part->command == NULL))
            return true;
    }
    return strays > MOST_STRAYS;
}

void close_steps(struct mender *mender)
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
        mender->has_made_utf8 &= steps[i].is_local;
    }
    for (size_t i = 0; i < count; i++)
        undo_free(&steps[i].undo);
    mender->steps.size = 0;
    if (sound < count)
        read_window(mender);
}
