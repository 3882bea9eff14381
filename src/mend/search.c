#include "mend/search.h"

#include "diagnose/patterns.h"
#include "mend/draft.h"
#include "mend/oddness.h"
#include "mend/spellings.h"
#include "mend/suspects.h"

#include <limits.h>
#include <stdlib.h>

enum {
    OFFER_BITS = 7,
    MARGIN_BITS = 3,      /* by which the best must beat an edit that prints differently */
    MOST_SLIP_BITS = 14,  /* of an edit for a fault */
    MOST_LOCAL_BITS = 18, /* of an edit, with the oddness that it leaves beside it */
    PLAIN_SLIP_BITS = 8,  /* of an edit that fails a job that had no warning, or is worth naming */
    LEAST_GAIN_BITS = 5,  /* that such an edit must explain, beyond its own */
    MOST_TRIALS = 200,
};

/* A candidate that works. */
struct result {
    size_t index;
    int bits, local_bits;
    uint64_t outcome;
    bool is_enough;
};

static int oddness_between(const struct trial *trial, size_t start, size_t end)
{
    int bits = 0;
    for (size_t i = part_holding(trial, start);
         i < part_count(trial) && part_at(trial, i)->offset < end; i++)
        bits += part_at(trial, i)->bits;
    return bits;
}

static bool has_fault_between(const struct trial *trial, size_t start, size_t end,
                              const struct entry *old, bool only_its_code)
{
    for (size_t i = 0; i < fault_count(trial); i++) {
        const struct entry *fault = fault_at(trial, i);
        if (fault->offset >= start && fault->offset < end &&
            ((old && has_code(fault, old->code)) || (!only_its_code && is_misreading(fault))))
            return true;
    }
    return false;
}

static size_t count_misreadings_before(const struct trial *trial, size_t offset)
{
    size_t count = 0;
    for (size_t i = 0; i < fault_count(trial) && fault_at(trial, i)->offset < offset; i++)
        count += is_misreading(fault_at(trial, i));
    return count;
}

/* Only a symbol's data can rightly take in what was read as prose. The text that an edit starts in
 * may have been a command written out. */
static bool loses_content(const struct trial *reading, const struct candidate *candidate,
                          const struct trial *trial)
{
    const size_t start = splice_at(&candidate->edit, 0)->offset;
    const struct form *form = candidate->form;
    const bool is_symbol = form && form->has_data && form->is_everyday && form->count_size &&
                           !candidate->changes_count;
    const bool starts_in_text =
        part_count(reading) && part_at(reading, part_holding(reading, start))->is_text;
    return (part_count(trial) &&
            part_at(trial, part_holding(trial, start))->bits >= SWALLOWED_BITS) ||
           (!is_symbol && !candidate->is_offer &&
            trial->content + starts_in_text < reading->content);
}

/* An edit among a picture's dots, or just before them, has not found the picture. */
static bool leaves_garbage(const struct trial *trial, size_t end)
{
    for (size_t i = 0; i < fault_count(trial) && fault_at(trial, i)->offset < end + NEAR_BYTES;
         i++) {
        if (has_code(fault_at(trial, i), "binary-as-text"))
            return true;
    }
    return false;
}

/* A job that was cut short has lost more than its last command, unless that is one that ends jobs.
 */
static bool hides_loss(struct site site, const struct candidate *candidate,
                       const struct trial *trial)
{
    if (!site.fault || !has_code(site.fault, "truncated") || !candidate->form)
        return false;
    const struct command *written = site.part->command;
    if (written ? written != candidate->form->command && first_form(written)->is_everyday
                : site.part->size <= 3)
        return site.part->offset == splice_at(&candidate->edit, 0)->offset;
    return part_holding(trial, splice_at(&candidate->edit, 0)->offset) + 1 == part_count(trial) &&
           (candidate->slips & (GUESSING | 1U << SLIP_UNITS) || candidate->form->has_data) &&
           !is_action(candidate->form->command);
}

/* Any bytes are dots, so a picture's size is proven only by what follows it. */
static bool ends_astray(struct bytes job, const struct candidate *candidate,
                        const struct trial *trial)
{
    enum { LONGEST_LINE = 100 };
    const struct splice *splice = splice_at(&candidate->edit, 0);
    if (!candidate->form || !is_picture(candidate->form))
        return false;
    const struct part *picture = part_at(trial, part_holding(trial, splice->offset));
    const struct bytes after = bytes_after(
        job, MIN(picture->offset + picture->size + splice->removed - splice->added, job.size));
    size_t line = 0;
    while (line < MIN(after.size, LONGEST_LINE) && after.at[line] >= ' ')
        line++;
    return !resumes_job(after) && !(line < after.size && is_among("\r\n\x1b\x1d", after.at[line]) &&
                                    memchr(after.at, ' ', line));
}

/* Whether the fault is gone, and not only hidden. What undoes a channel or takes a rule's offer may
 * be just the first step of a cure, so other faults may show in its place. */
static bool works(const struct search *search, struct site site, const struct candidate *candidate,
                  const struct trial *trial)
{
    const struct trial *reading = search->reading;
    const struct splice *first = splice_at(&candidate->edit, 0);
    const size_t start = first->offset, end = start + MAX(first->added, 1);
    const size_t old_offset = site.fault ? site.fault->offset : site.part->offset;
    const size_t at = offset_after(&candidate->edit, old_offset), earliest = MIN(start, at);
    const bool is_step = candidate->is_channel || candidate->is_offer;
    if (trial->was_refused || has_fault_between(trial, at, at + 1, site.fault, is_step))
        return false;
    if (candidate->is_channel)
        return true;
    if (leaves_garbage(trial, end) || hides_loss(site, candidate, trial) ||
        ends_astray(search->job, candidate, trial))
        return false;
    if (has_fault_between(trial, start, end, site.fault, is_step) ||
        loses_content(reading, candidate, trial) ||
        count_misreadings_before(trial, earliest) > count_misreadings_before(reading, earliest))
        return false;
    return !site.fault || !candidate->form || shows_slip(site.fault) ||
           reading->odd_bits - trial->odd_bits + MIN(candidate->form->bits, 1) >=
               MAX(candidate->bits - SCRAP_BITS, 1);
}

/* The edit's own bits, and the oddness that it leaves in its place. */
static int local_bits_of(const struct candidate *candidate, const struct trial *trial)
{
    const struct splice *first = splice_at(&candidate->edit, 0);
    return candidate->bits +
           (candidate->is_channel || candidate->is_offer
                ? 0
                : oddness_between(trial, first->offset, first->offset + MAX(first->added, 1)));
}

/* Whether an edit for a part that had no warning explains enough to call the job broken. */
static bool gains_enough(const struct trial *reading, const struct part *odd,
                         const struct candidate *candidate, const struct trial *trial)
{
    /* What a picture gives back may have faults of its own. */
    const struct part *mended = part_at(trial, part_holding(trial, odd->offset));
    if (odd->size > 2 * NEAR_BYTES && odd->bits >= SWALLOWED_BITS &&
        mended->command == odd->command)
        return oddness_between(trial, odd->offset, mended->offset + mended->size + NEAR_BYTES / 4) <
               SUSPECT_BITS;
    const int gain = reading->odd_bits - trial->odd_bits;
    const struct splice *splice = splice_at(&candidate->edit, 0);
    /* Bytes that lost their prefix could be part of a word, unless something shows otherwise. */
    if (candidate->is_habit)
        return gain + candidate->form->bits >=
               (candidate->slips & 1U << SLIP_NO_PREFIX &&
                (splice->offset > odd->offset || splice->removed < 2 ||
                 is_letter(candidate->edit.bytes.at[splice->added - 1])));
    return gain - candidate->bits - MAX(trial->fault_bits - reading->fault_bits - 2, 0) >=
           LEAST_GAIN_BITS;
}

static int compare_candidates(const void *a, const void *b)
{
    const struct candidate *first = a, *second = b;
    return first->least_bits != second->least_bits
               ? first->least_bits - second->least_bits
               : (first->order > second->order) - (first->order < second->order);
}

static bool is_same_edit(const struct edit *a, const struct edit *b)
{
    return a->splices.size == b->splices.size && a->bytes.size == b->bytes.size &&
           memcmp(a->splices.at, b->splices.at, a->splices.size) == 0 &&
           memcmp(buffer_bytes(&a->bytes).at, buffer_bytes(&b->bytes).at, a->bytes.size) == 0;
}

static bool was_tried(const struct buffer *candidates, size_t index)
{
    for (size_t i = 0; i < index; i++) {
        if (is_same_edit(&candidate_at(candidates, i)->edit,
                         &candidate_at(candidates, index)->edit))
            return true;
    }
    return false;
}

/* Tries the likeliest first, until none is left that could come near the best. Returns how many
 * worked, the best first, or 0 if the trials ran out before that was settled. */
static size_t try_all(const struct search *search, struct site site,
                      const struct buffer *candidates, struct result results[static MOST_TRIALS],
                      bool *is_settled)
{
    struct trial trial = {0};
    size_t count = 0, trials = 0;
    bool last_worked = false;
    *is_settled = true;
    for (size_t i = 0; i < candidate_count(candidates); i++) {
        const struct candidate *candidate = candidate_at(candidates, i);
        if (count && candidate->least_bits >= results->local_bits + MARGIN_BITS &&
            !candidate->is_offer)
            continue;
        if ((candidate->is_fallback && last_worked) ||
            (!candidate->is_offer && was_tried(candidates, i)))
            continue;
        if (trials++ == MOST_TRIALS || search->rig->budget_ns <= 0) {
            *is_settled = false;
            break;
        }
        trial_run(search->rig, search->job, &candidate->edit, search->horizon, &trial);
        struct result result = {i, candidate->bits + trial.odd_bits + trial.fault_bits,
                                local_bits_of(candidate, &trial), trial.outcome,
                                site.fault ||
                                    gains_enough(search->reading, site.part, candidate, &trial)};
        const bool has_worked =
            result.local_bits <= MOST_LOCAL_BITS && works(search, site, candidate, &trial);
        last_worked = candidate->form ? last_worked : has_worked;
        if (!has_worked)
            continue;
        /* What it leaves odd further on, another edit might not. */
        result.local_bits += MIN(trial.odd_bits + trial.fault_bits, UNUSUAL_BITS) / 2;
        const bool is_best = count && result.bits < results->bits;
        results[count++] = is_best ? *results : result;
        if (is_best)
            *results = result;
    }
    trial_free(&trial);
    return count;
}

static struct candidate take_candidate(const struct buffer *candidates, size_t index)
{
    const struct candidate taken = *candidate_at(candidates, index);
    candidate_at(candidates, index)->edit = (struct edit){0};
    return taken;
}

static bool overlap(const struct candidate *a, const struct candidate *b)
{
    const struct splice *first = splice_at(&a->edit, 0), *second = splice_at(&b->edit, 0);
    return first->offset <= second->offset + second->removed &&
           second->offset <= first->offset + first->removed;
}

static struct choice choose(const struct search *search, struct site site,
                            struct buffer *candidates, bool has_advice)
{
    struct result results[MOST_TRIALS];
    const struct result *rival = NULL;
    bool is_settled = false;
    if (candidate_count(candidates))
        qsort(candidates->at, candidate_count(candidates), sizeof(struct candidate),
              compare_candidates);
    const size_t count = try_all(search, site, candidates, results, &is_settled);
    if (!is_settled || !count || !results->is_enough)
        return (struct choice){.outcome = is_settled && has_advice ? REFUTED : NO_EDIT};
    for (const struct result *other = results + 1; other < results + count; other++) {
        if (other->outcome != results->outcome && other->bits < results->bits + MARGIN_BITS &&
            (!rival || other->bits < rival->bits) &&
            (site.fault || overlap(candidate_at(candidates, other->index),
                                   candidate_at(candidates, results->index))))
            rival = other;
    }
    bool is_one_of_twins = false;
    /* Of two edits that print the same, a rule's comes with the better words. */
    for (size_t i = 1; i < count; i++) {
        if (results[i].outcome == results->outcome &&
            candidate_at(candidates, results[i].index)->is_offer)
            results->index = results[i].index;
    }
    for (size_t i = 1; i < count; i++) {
        const struct form *own = candidate_at(candidates, results->index)->form,
                          *other = candidate_at(candidates, results[i].index)->form;
        is_one_of_twins |= own && other && own->command != other->command &&
                           results[i].bits < results->bits + MARGIN_BITS;
    }
    if (rival && candidate_at(candidates, results->index)->bits > PLAIN_SLIP_BITS)
        return (struct choice){.outcome = NO_EDIT};
    struct choice choice = {.outcome = rival ? RIVALS : PROVEN,
                            .best = take_candidate(candidates, results->index),
                            .is_one_of_twins = is_one_of_twins};
    if (rival)
        choice.rival = take_candidate(candidates, rival->index);
    return choice;
}

static void add_offers(const struct search *search, const struct entry *fault,
                       struct buffer *candidates)
{
    const struct buffer *offers = &search->reading->offers;
    for (size_t at = 0; at < offers->size; at += sizeof(struct offer)) {
        const struct offer *offer = (const void *)(offers->at + at);
        struct candidate candidate = {
            .bits = OFFER_BITS, .is_offer = true, .is_fallback = candidates->size};
        if (offer->entry != fault->offset)
            continue;
        for (size_t i = 0; i < splice_count(&offer->edit); i++) {
            const struct splice *splice = splice_at(&offer->edit, i);
            edit_splice(&candidate.edit, splice->offset, splice->removed,
                        added_bytes(&offer->edit, splice));
        }
        add_candidate(candidates, candidate);
    }
}

static struct choice search_within(const struct search *search, struct site site,
                                   enum reach_of_search reach)
{
    struct slip_search near = {
        search->rig->profile, search->job, site.fault ? MOST_SLIP_BITS : PLAIN_SLIP_BITS,
        search->habits,       reach,       .only_everyday = !site.fault};
    struct buffer *candidates = &near.candidates;
    if (site.fault)
        add_offers(search, site.fault, candidates);
    const bool has_offer = candidates->size;
    if (site.fault && !has_offer)
        add_cures(search->job, search->reading, site.fault, candidates);
    const bool has_advice = candidates->size;
    if (site.fault && search->tries_channels && reach == ANY_SLIP &&
        !(has_offer && has_code(site.fault, "wrong-length")))
        add_channels(search->rig, search->job, site.fault, candidates);
    add_slips_near(&near, search->reading, site.fault, site.part);
    /* The rule has weighed that length with more care. */
    for (size_t i = 0; has_offer && i < candidate_count(candidates); i++) {
        struct candidate *candidate = candidate_at(candidates, i);
        const int bits = candidate->slips & 1U << SLIP_COUNT ? MARGIN_BITS : 0;
        candidate->bits += bits;
        candidate->least_bits += bits;
    }
    search->rig->budget_ns -= near.steps * STEP_NS;
    search->rig->ran_out_of_memory |= candidates->failed;
    const struct choice choice = choose(search, site, candidates, has_advice);
    free_candidates(candidates);
    return choice;
}

struct choice search_site(const struct search *search, struct site site)
{
    if (!site.fault &&
        !is_suspect(search->rig->profile, search->job, search->reading, site.part, search->habits))
        return search_within(search, site, SLIPS_MADE_EVERYWHERE);
    /* Most of a long job's slips are those of its first receipt. */
    struct choice choice =
        search->habits->count ? search_within(search, site, SLIPS_MADE_BEFORE) : (struct choice){0};
    if (choice.outcome == PROVEN && choice.best.form)
        return choice;
    choice_free(&choice);
    return search_within(search, site, ANY_SLIP);
}

void choice_free(struct choice *choice)
{
    edit_free(&choice->best.edit);
    edit_free(&choice->rival.edit);
}
