#include "mend/search.h"

#include "mend/oddness.h"
#include "mend/proof.h"
#include "mend/spellings.h"
#include "mend/suspects.h"

#include <stdlib.h>

enum {
    OFFER_BITS = 7,
    MARGIN_BITS = 3,         /* by which the best must beat an edit that prints differently */
    MOST_SLIP_BITS = 14,     /* of an edit for a fault */
    MOST_LOCAL_BITS = 18,    /* of an edit, with the oddness that it leaves beside it */
    MOST_UNWARNED_BITS = 11, /* of an edit that fails a job that had no warning */
    PLAIN_SLIP_BITS = 8,     /* of an edit that is worth naming though it has a rival */
    MOST_TRIALS = 200,
};

/* What came of trying the candidates. */
struct tally {
    bool is_settled; /* the trials did not run out */
    bool has_offer, has_helpful_offer;
    const struct candidate *waiting; /* the likeliest that waits for its line */
};

/* A candidate that works. */
struct result {
    size_t index;
    int bits, local_bits;
    uint64_t outcome;
    bool is_enough;
};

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

static bool overlap(const struct candidate *a, const struct candidate *b)
{
    const struct splice *first = splice_at(&a->edit, 0), *second = splice_at(&b->edit, 0);
    return first->offset <= second->offset + second->removed &&
           second->offset <= first->offset + first->removed;
}

/* Of two edits that leave nothing odd, the one that accounts for more bytes is the likelier. */
static int explained_bits(const struct candidate *candidate)
{
    enum { MOST_PROOF_BITS = 24, USUAL_PROOF_BITS = 22 };
    return (candidate->form            ? MIN(candidate->proof_bits, MOST_PROOF_BITS)
            : candidate->is_only_rival ? 8
                                       : USUAL_PROOF_BITS) *
           3 / 8;
}

/* Tries the likeliest first, until none is left that could come near the best. Returns how many
 * worked, the best first. */
static size_t try_all(const struct search *search, struct site site,
                      const struct buffer *candidates, struct result results[static MOST_TRIALS],
                      struct tally *tally)
{
    struct trial trial = {0};
    size_t count = 0, trials = 0;
    bool last_worked = false;
    tally->is_settled = true;
    for (size_t i = 0; i < candidate_count(candidates); i++) {
        const struct candidate *candidate = candidate_at(candidates, i);
        if (count && candidate->least_bits >= results->local_bits + MARGIN_BITS &&
            !candidate->is_offer)
            continue;
        if ((candidate->is_fallback && last_worked) ||
            (!candidate->is_offer && was_tried(candidates, i)))
            continue;
        /* An edit must not win only because another slip hinders a likelier one. */
        if (tally->waiting && candidate->form &&
            candidate->least_bits > tally->waiting->least_bits &&
            overlap(candidate, tally->waiting))
            continue;
        if (trials++ == MOST_TRIALS || search->rig->budget_ns <= 0) {
            tally->is_settled = false;
            break;
        }
        trial_run(search->rig, search->job, &candidate->edit, search->horizon, &trial);
        if (search->rig->ran_out_of_memory)
            break;
        struct result result = {
            i, candidate->bits - explained_bits(candidate) + trial.odd_bits + trial.fault_bits,
            local_bits_of(candidate, &trial), trial.outcome,
            site.fault || gains_enough(search->reading, site.part, candidate, &trial)};
        const bool has_worked =
            result.local_bits <= MOST_LOCAL_BITS && works(search, site, candidate, &trial);
        tally->has_offer |= candidate->is_offer;
        tally->has_helpful_offer |=
            candidate->is_offer && !keeps_fault(site.fault, candidate, &trial);
        last_worked = candidate->form ? last_worked : has_worked;
        if (!has_worked && !tally->waiting && waits_for_line(candidate, &trial))
            tally->waiting = candidate;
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

/* The likeliest edit that is nearly as likely as the best, and prints differently; or NULL. Without
 * a fault in common, edits in different places are no rivals. */
static const struct result *find_rival(const struct buffer *candidates,
                                       const struct result *results, size_t count, bool has_fault)
{
    const struct result *rival = NULL;
    for (const struct result *other = results + 1; other < results + count; other++) {
        if (other->outcome != results->outcome && other->bits < results->bits + MARGIN_BITS &&
            (!rival || other->bits < rival->bits) &&
            (has_fault || overlap(candidate_at(candidates, other->index),
                                  candidate_at(candidates, results->index))))
            rival = other;
    }
    return rival;
}

static bool has_twin(const struct buffer *candidates, const struct result *results, size_t count)
{
    const struct form *own = candidate_at(candidates, results->index)->form;
    for (size_t i = 1; own && i < count; i++) {
        const struct form *other = candidate_at(candidates, results[i].index)->form;
        if (other && own->command != other->command &&
            results[i].bits < results->bits + MARGIN_BITS)
            return true;
    }
    return false;
}

static struct choice choose(const struct search *search, struct site site,
                            struct buffer *candidates)
{
    struct result results[MOST_TRIALS];
    struct tally tally = {0};
    if (candidate_count(candidates))
        qsort(candidates->at, candidate_count(candidates), sizeof(struct candidate),
              compare_candidates);
    const size_t count = try_all(search, site, candidates, results, &tally);
    /* Its warning will then lead to what is on its line. */
    if (tally.is_settled && !count && tally.waiting &&
        tally.waiting->least_bits <= PLAIN_SLIP_BITS && site.fault &&
        has_code(site.fault, "unknown-command"))
        return (struct choice){
            .outcome = PROVEN,
            .best =
                take_candidate(candidates, (size_t)(tally.waiting - candidate_at(candidates, 0)))};
    if (!tally.is_settled || !count || !results->is_enough)
        return (struct choice){
            .outcome = tally.is_settled && tally.has_offer && !tally.has_helpful_offer ? REFUTED
                                                                                       : NO_EDIT};
    const struct result *rival = find_rival(candidates, results, count, site.fault);
    if (candidate_at(candidates, results->index)->is_only_rival ||
        (rival && candidate_at(candidates, results->index)->bits > PLAIN_SLIP_BITS))
        return (struct choice){.outcome = NO_EDIT};
    /* Of two edits that print the same, a rule's comes with the better words. */
    for (size_t i = 1; i < count; i++) {
        if (results[i].outcome == results->outcome &&
            candidate_at(candidates, results[i].index)->is_offer)
            results->index = results[i].index;
    }
    struct choice choice = {.outcome = rival ? RIVALS : PROVEN,
                            .is_one_of_twins = has_twin(candidates, results, count)};
    choice.best = take_candidate(candidates, results->index);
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
        candidate.is_only_rival = has_code(fault, "mid-line") &&
                                  !has_meant_text_before(search->job, search->reading, fault);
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
        search->rig->profile, search->job, site.fault ? MOST_SLIP_BITS : MOST_UNWARNED_BITS,
        search->habits,       reach,       .only_everyday = !site.fault};
    struct buffer *candidates = &near.candidates;
    if (site.fault)
        add_offers(search, site.fault, candidates);
    const bool has_offer = candidates->size;
    if (site.fault && !has_offer)
        add_cures(search->job, search->reading, site.fault, candidates);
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
    const struct choice choice = choose(search, site, candidates);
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
