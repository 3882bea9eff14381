/* Runs a search, and makes an answer of the simplest quirks that fit. */
#include "seen/search.h"

#include <stdlib.h>

/* A few seconds at the worst. A receipt needs a few hundredths of it. */
enum { MOST_WORK = 1500000000 };

struct ranked {
    size_t fit; /* the first with its facts */
    bool is_far_fetched;
    size_t stray_count;
    enum certainty on_a_printer_that_prints_it, on_any_printer;
};

static bool load_printers(struct search *search, struct escpos_error *error)
{
    size_t count = GENERIC_PROFILE_COUNT;
    while (escpos_profile_name(count))
        count++;
    search->printers = calloc(count, sizeof *search->printers);
    if (!search->printers)
        return failure(error, "out of memory");
    for (size_t i = 0; i < count; i++, search->printer_count++) {
        search->printers[i].profile = escpos_profile_builtin(escpos_profile_name(i), error);
        if (!search->printers[i].profile)
            return false;
    }
    return true;
}

/* A printer that ignores ESC t lacks the page too, and one that starts in another encoding has it.
 * The lesser claim is enough. */
static bool says_more(const struct search *search, struct quirk quirk, struct quirk lesser)
{
    return (quirk.kind == STARTS_MULTIBYTE && lesser.kind == OTHER_ENCODING) ||
           (quirk.kind == LACKS_COMMAND && lesser.kind == OTHER_PAGE &&
            quirk.subject == survey_find(search->survey, string_bytes("\x1bt")));
}

static bool is_covered_by(const struct search *search, const struct fit *fit,
                          const struct fit *other)
{
    bool is_covered = !have_same_facts(fit, other);
    for (size_t i = 0; i < MOST_QUIRKS; i++) {
        bool has_match = false;
        for (size_t j = 0; j < MOST_QUIRKS; j++)
            has_match |= is_same_fact(fit->quirks[i], other->quirks[j]) ||
                         says_more(search, fit->quirks[i], other->quirks[j]);
        is_covered &= has_match;
    }
    return is_covered;
}

/* False if an earlier fit has these facts, or another says the same more simply. */
static bool rank(const struct search *search, size_t index, struct ranked *ranked)
{
    const struct fit *fit = fit_at(search, index);
    *ranked = (struct ranked){.fit = index, .is_far_fetched = true, .stray_count = SIZE_MAX};
    for (size_t i = 0; i < fit_count(search); i++) {
        const struct fit *other = fit_at(search, i);
        if ((i < index && have_same_facts(fit, other)) || is_covered_by(search, fit, other))
            return false;
        if (!have_same_facts(fit, other))
            continue;
        ranked->is_far_fetched &= other->is_far_fetched;
        ranked->stray_count = MIN(ranked->stray_count, other->stray_count);
    }
    for (size_t i = GENERIC_PROFILE_COUNT; i < search->printer_count; i++) {
        const enum certainty certainty = printer_has_facts(search, &search->printers[i], fit);
        ranked->on_any_printer = MAX(ranked->on_any_printer, certainty);
        if (search->printers[i].prints_it)
            ranked->on_a_printer_that_prints_it =
                MAX(ranked->on_a_printer_that_prints_it, certainty);
    }
    return true;
}

/* What some real printer does goes before what none is known to. Then comes what leaves the least
 * litter on the paper. */
static int compare_ranks(const void *left, const void *right)
{
    const struct ranked *a = left, *b = right;
    if (a->is_far_fetched != b->is_far_fetched)
        return a->is_far_fetched - b->is_far_fetched;
    if (!a->on_a_printer_that_prints_it != !b->on_a_printer_that_prints_it)
        return a->on_a_printer_that_prints_it ? -1 : 1;
    if (!a->on_any_printer != !b->on_any_printer)
        return a->on_any_printer ? -1 : 1;
    if (a->stray_count != b->stray_count)
        return a->stray_count < b->stray_count ? -1 : 1;
    return (a->fit > b->fit) - (a->fit < b->fit);
}

static void add_explanation(const struct search *search, const struct fit *facts,
                            struct seen_answer *answer)
{
    struct explanation *explanation = &answer->explanations[answer->count++];
    const bool is_whole = facts->quirks[0].kind == WHOLE_PRINTER;
    word_explanation(search, facts, explanation);
    for (size_t i = is_whole ? 0 : GENERIC_PROFILE_COUNT; i < search->printer_count; i++) {
        const enum certainty certainty = printer_has_facts(search, &search->printers[i], facts);
        if (certainty)
            buffer_printf(certainty == KNOWN_SO ? &explanation->known : &explanation->assumed,
                          "%s ", escpos_profile_name(i));
    }
}

/* The last resort: printers that give the text, for more reasons than two or for one not tried. */
static void add_whole_printers(struct search *search)
{
    for (size_t i = 0; i < search->printer_count; i++) {
        const struct fit fit = {.quirks = {{.kind = WHOLE_PRINTER, .value = (int)i}}};
        if (search->printers[i].prints_it)
            buffer_append(&search->fits, &fit, sizeof fit);
    }
}

/* Returns how many explanations there are, with those that the answer has no room for. */
static size_t choose_explanations(struct search *search, struct seen_answer *answer)
{
    struct buffer list = {0};
    if (!fit_count(search))
        add_whole_printers(search);
    for (size_t i = 0; i < fit_count(search); i++) {
        struct ranked ranked;
        if (rank(search, i, &ranked))
            buffer_append(&list, &ranked, sizeof ranked);
    }
    struct ranked *ranks = (void *)list.at;
    size_t count = list.size / sizeof *ranks;
    if (count)
        qsort(ranks, count, sizeof *ranks, compare_ranks);
    while (count && ranks[count - 1].is_far_fetched != ranks[0].is_far_fetched)
        count--;
    for (size_t i = 0; i < MIN(count, MOST_EXPLANATIONS); i++)
        add_explanation(search, fit_at(search, ranks[i].fit), answer);
    search->lab.ran_out_of_memory |= list.failed;
    buffer_free(&list);
    return count;
}

static void summarise(const struct search *search, size_t count, struct seen_answer *answer)
{
    const char *name = search->job->profile->name;
    struct buffer *out = &answer->summary;
    if (answer->source == FROM_JOB)
        buffer_printf(out,
                      "%s prints that text too, so it comes from the job and not from a quirk of "
                      "the printer.",
                      name);
    else if (count == 1)
        buffer_printf(out, "%s does not print that text. One explanation fits.", name);
    else if (count)
        buffer_printf(out,
                      "%s does not print that text. %zu explanations fit, %s first; more of the "
                      "paper's text may tell them apart.",
                      name, count, count > answer->count ? "and these come" : "the simplest");
    else if (search->own == BUT_FOR_LINE_BREAKS)
        buffer_printf(out,
                      "No explanation fits. %s prints those characters, but breaks the lines "
                      "elsewhere: start a new line wherever the paper does.",
                      name);
    else
        buffer_append_string(out, "No explanation fits: no printer or quirk that was tried prints "
                                  "that text from this job. Check that it is this job's paper, "
                                  "or type a shorter piece.");
    if (answer->is_cut_short)
        buffer_append_string(out, " The search was cut short by its budget, so it may have missed "
                                  "one; try a smaller part of the job.");
}

static bool is_whole(const struct seen_answer *answer)
{
    bool failed = answer->summary.failed;
    for (size_t i = 0; i < answer->count; i++) {
        const struct explanation *each = &answer->explanations[i];
        failed |=
            each->cause.failed || each->cure.failed || each->known.failed || each->assumed.failed;
    }
    return !failed;
}

static bool find_answer(struct search *search, struct seen_answer *answer)
{
    search->survey = survey_new(search->job->bytes, search->job->profile);
    if (!search->survey)
        return false;
    run_experiments(search);
    const size_t count = choose_explanations(search, answer);
    answer->source = search->own == ALIKE ? FROM_JOB : count ? FROM_PRINTER : FROM_UNKNOWN;
    answer->is_cut_short =
        answer->source != FROM_JOB && (search->lab.is_cut_short || search->has_untried_pairs ||
                                       search->survey->has_more_commands);
    summarise(search, count, answer);
    return !search->lab.ran_out_of_memory && !search->fits.failed && is_whole(answer);
}

bool seen_explain(struct seen_answer *answer, const struct seen_job *job, struct bytes typed,
                  struct escpos_error *error)
{
    struct search search = {.job = job, .lab = {.job = job, .work_left = MOST_WORK}};
    answer->has_bad_text = !sighting_read(&search.sighting, typed, error);
    const bool done = !answer->has_bad_text && load_printers(&search, error) &&
                      (find_answer(&search, answer) || failure(error, "out of memory"));
    for (size_t i = 0; i < search.printer_count; i++)
        escpos_profile_free(search.printers[i].profile);
    free(search.printers);
    survey_free(search.survey);
    sighting_free(&search.sighting);
    buffer_free(&search.lab.text);
    buffer_free(&search.fits);
    return done;
}

void seen_answer_free(struct seen_answer *answer)
{
    buffer_free(&answer->summary);
    for (size_t i = 0; i < answer->count; i++) {
        buffer_free(&answer->explanations[i].cause);
        buffer_free(&answer->explanations[i].cure);
        buffer_free(&answer->explanations[i].known);
        buffer_free(&answer->explanations[i].assumed);
    }
}
