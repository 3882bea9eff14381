/* The state of one search, for the files that list, try, rank and word its quirks. */
#pragma once

#include "seen/sighting.h"
#include "seen/trial.h"

struct built_in {
    escpos_profile *profile;
    bool prints_it;
};

/* Quirks that gave the sighting. */
struct fit {
    struct quirk quirks[MOST_QUIRKS];
    bool is_far_fetched; /* they do much else to the paper, which the user did not mention */
    size_t stray_count;  /* how many more characters the paper has */
};

struct search {
    const struct seen_job *job;
    struct sighting sighting;
    struct laboratory lab;
    struct survey *survey;
    struct built_in *printers;
    size_t printer_count;
    enum resemblance own; /* of what the job's own printer prints */
    bool has_untried_pairs;
    struct buffer fits;
};

static inline size_t fit_count(const struct search *search)
{
    return search->fits.size / sizeof(struct fit);
}

static inline const struct fit *fit_at(const struct search *search, size_t index)
{
    return (const struct fit *)(const void *)search->fits.at + index;
}

/* Fits of the same facts make one explanation. */
static inline bool have_same_facts(const struct fit *a, const struct fit *b)
{
    return is_same_fact(a->quirks[0], b->quirks[0]) && is_same_fact(a->quirks[1], b->quirks[1]);
}

/* suspects.c: appends each quirk that could show in the job, but for widths and whole printers. The
 * last trial must be that of the job's own printer. */
void list_suspects(const struct search *search, struct buffer *quirks);

/* experiments.c: surveys the job, and fills in `own`, `prints_it` and `fits`. */
void run_experiments(struct search *search);

/* traits.c */
enum certainty { NOT_SO, ASSUMED_SO, KNOWN_SO };
enum certainty printer_has_quirk(const struct search *search, const struct built_in *printer,
                                 struct quirk quirk);

/* Whether the printer has the quirks of any fit with these facts. */
enum certainty printer_has_facts(const struct search *search, const struct built_in *printer,
                                 const struct fit *facts);
int columns_in(int width_dots, int font);

/* wording.c: for all the fits with these facts. */
void word_explanation(const struct search *search, const struct fit *facts,
                      struct explanation *explanation);
