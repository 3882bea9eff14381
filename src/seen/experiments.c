/* Tries each quirk alone, and then, if none fits, the pairs that look promising. */
#include "seen/search.h"

enum { NARROWEST_DOTS = 288, WIDEST_DOTS = 832, MOST_PAIR_TRIALS = 120 };

/* More than these is an image's data printed as text, in which much can be found by chance. */
enum { MOST_STRAY_CHARACTERS = 200 };

/* Where two quirks show side by side, neither gives the characters that meet there. */
enum { MOST_SHARED_GAPS = 2 };

struct outcome {
    struct quirk quirk;
    enum resemblance resemblance;
    uint64_t characters_hash;
    size_t length;
    bool wraps;
    struct gaps gaps;
};

struct experiments {
    struct search *search;
    struct outcome own;
    struct buffer singles; /* of struct outcome */
    int pair_trials_left;
};

static struct outcome judge(struct search *search, struct quirk quirk)
{
    const struct folded paper = folded_of(&search->lab.text);
    uint64_t steps = 0;
    const struct outcome outcome = {quirk,
                                    sighting_compare(&search->sighting, paper, &steps),
                                    trial_hash(&search->lab, false),
                                    paper.count,
                                    search->lab.wraps,
                                    sighting_gaps(&search->sighting, paper)};
    search->lab.work_left -= 3 * (int64_t)steps;
    return outcome;
}

static bool is_spill(const struct experiments *all, const struct outcome *outcome)
{
    return outcome->length > all->own.length + MOST_STRAY_CHARACTERS;
}

/* Where only a line break is wrong, stray characters could push it there; but the user saw none. */
static bool is_far_fetched(const struct experiments *all, const struct outcome *outcome)
{
    return outcome->quirk.kind != OTHER_WIDTH &&
           (is_spill(all, outcome) || (all->own.resemblance == BUT_FOR_LINE_BREAKS &&
                                       outcome->characters_hash != all->own.characters_hash));
}

/* Keeps what fits. The outcome has NO_QUIRK if it could not be tried. */
static struct outcome try_quirks(struct experiments *all, struct quirk first, struct quirk second)
{
    struct search *search = all->search;
    struct fit fit = {.quirks = {first, second}};
    if (second.kind && all->pair_trials_left-- <= 0) {
        search->has_untried_pairs = true;
        return (struct outcome){0};
    }
    if (!trial_with(&search->lab, search->survey, fit.quirks))
        return (struct outcome){0};
    const struct outcome outcome = judge(search, first);
    struct quirk *last = &fit.quirks[second.kind ? 1 : 0];
    last->is_least = last->kind == OTHER_WIDTH && !outcome.wraps &&
                     last->value > search->job->profile->info.width_dots;
    fit.is_far_fetched = is_far_fetched(all, &outcome);
    fit.stray_count = outcome.length - MIN(outcome.length, all->own.length);
    if (outcome.resemblance == ALIKE)
        buffer_append(&search->fits, &fit, sizeof fit);
    return outcome;
}

static struct outcome try_width(struct experiments *all, struct quirk other, int width_dots)
{
    const struct quirk width = {.kind = OTHER_WIDTH, .value = width_dots};
    return other.kind ? try_quirks(all, other, width) : try_quirks(all, width, other);
}

static bool ends_a_column(const struct search *search, int width_dots)
{
    const escpos_profile *profile = search->job->profile;
    return width_dots % font_metrics((enum font_id)profile->font_a).width == 0 ||
           (search->survey->has_font_b &&
            width_dots % font_metrics((enum font_id)profile->font_b).width == 0);
}

/* Narrower paper is worth trying only for a break that was seen, and wider only while lines wrap.
 */
static void try_widths(struct experiments *all, const struct outcome *with)
{
    const struct search *search = all->search;
    const int own_dots = search->job->profile->info.width_dots;
    const bool has_break = folded_holds(folded_of(&search->sighting.text), '\n');
    for (int dots = own_dots - 1; has_break && dots >= NARROWEST_DOTS; dots--) {
        if (ends_a_column(search, dots))
            try_width(all, with->quirk, dots);
    }
    bool wraps = with->wraps;
    for (int dots = own_dots + 1; wraps && dots <= WIDEST_DOTS; dots++) {
        if (ends_a_column(search, dots))
            wraps = try_width(all, with->quirk, dots).wraps;
    }
}

static void try_singles(struct experiments *all)
{
    struct search *search = all->search;
    struct buffer suspects = {0};
    list_suspects(search, &suspects);
    if (all->own.resemblance == BUT_FOR_LINE_BREAKS)
        try_widths(all, &all->own);
    const struct quirk *quirks = (const void *)suspects.at;
    for (size_t i = 0; i < suspects.size / sizeof *quirks; i++) {
        const struct outcome outcome = try_quirks(all, quirks[i], (struct quirk){0});
        if (outcome.quirk.kind)
            buffer_append(&all->singles, &outcome, sizeof outcome);
    }
    search->lab.ran_out_of_memory |= suspects.failed || all->singles.failed;
    buffer_free(&suspects);
}

static void try_printers(struct search *search)
{
    for (size_t i = 0; i < search->printer_count; i++) {
        struct built_in *printer = &search->printers[i];
        printer->prints_it = trial_on(&search->lab, printer->profile, NULL) &&
                             judge(search, (struct quirk){0}).resemblance == ALIKE;
    }
}

/* Once a fact has fitted at some width, its other forms are tried at that width alone. */
static void try_with_widths(struct experiments *all, const struct outcome *single)
{
    const struct search *search = all->search;
    for (size_t i = 0; i < fit_count(search); i++) {
        const struct fit fit = *fit_at(search, i);
        if (is_same_fact(fit.quirks[0], single->quirk)) {
            try_quirks(all, single->quirk, fit.quirks[1]);
            return;
        }
    }
    try_widths(all, single);
}

/* Neither shows without the other, so the gaps tell nothing of them. */
static bool stays_multibyte(const struct search *search, struct quirk mode, struct quirk command)
{
    return mode.kind == STARTS_MULTIBYTE && command.kind == LACKS_COMMAND &&
           command.subject == survey_find(search->survey, string_bytes("\x1c."));
}

/* How many of the sighting's pairs of characters neither gives, or -1 if they are not worth trying:
 * one must bring the paper nearer to the sighting, and the other change it at least. */
static int distance_of(const struct experiments *all, const struct outcome *a,
                       const struct outcome *b)
{
    const struct gaps *own = &all->own.gaps;
    const int own_count = count_shared_gaps(own, own);
    if (stays_multibyte(all->search, a->quirk, b->quirk))
        return 0;
    const bool helps = count_shared_gaps(own, &a->gaps) < own_count ||
                       count_shared_gaps(own, &b->gaps) < own_count || !own_count;
    if (!helps || is_same_fact(a->quirk, b->quirk) ||
        a->characters_hash == all->own.characters_hash ||
        b->characters_hash == all->own.characters_hash)
        return -1;
    return count_shared_gaps(&a->gaps, &b->gaps);
}

/* An image's data prints as Chinese though the job has no such text, so no gap tells of it. */
static void try_spill_in_chinese(struct experiments *all, const struct outcome *single)
{
    static const enum escpos_encoding encodings[] = {ESCPOS_GB18030, ESCPOS_GBK, ESCPOS_BIG5};
    const struct folded typed = folded_of(&all->search->sighting.text);
    bool has_wide = false;
    for (size_t i = 0; i < typed.count; i++)
        has_wide |= is_wide_character(typed.at[i]);
    for (size_t i = 0; has_wide && is_spill(all, single) && i < COUNT_OF(encodings); i++)
        try_quirks(all, single->quirk,
                   (struct quirk){.kind = STARTS_MULTIBYTE, .value = (int)encodings[i]});
}

static void try_pairs(struct experiments *all)
{
    const struct search *search = all->search;
    const struct outcome *singles = (const void *)all->singles.at;
    const size_t count = all->singles.size / sizeof *singles;
    for (size_t i = 0; i < count; i++) {
        if (singles[i].resemblance == BUT_FOR_LINE_BREAKS)
            try_with_widths(all, &singles[i]);
        else
            try_spill_in_chinese(all, &singles[i]);
    }
    for (int distance = 0; distance <= MOST_SHARED_GAPS && !fit_count(search); distance++) {
        for (size_t a = 0; a < count && !search->has_untried_pairs; a++) {
            for (size_t b = a + 1; b < count; b++) {
                if (distance_of(all, &singles[a], &singles[b]) == distance)
                    try_quirks(all, singles[a].quirk, singles[b].quirk);
            }
        }
    }
}

void run_experiments(struct search *search)
{
    struct experiments all = {.search = search, .pair_trials_left = MOST_PAIR_TRIALS};
    if (!trial_on(&search->lab, search->job->profile, search->survey))
        return;
    all.own = judge(search, (struct quirk){0});
    search->own = all.own.resemblance;
    if (search->own == ALIKE)
        return;
    try_singles(&all);
    try_printers(search);
    /* Only when every quirk has failed alone is each of a pair sure to be needed. */
    if (!fit_count(search) && search->own == UNLIKE && !search->lab.is_cut_short)
        try_pairs(&all);
    buffer_free(&all.singles);
}
