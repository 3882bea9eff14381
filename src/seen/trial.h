/* Prints a job on a printer with quirks, within a budget, and keeps the text. */
#pragma once

#include "seen/folding.h"
#include "seen/seen.h"
#include "seen/survey.h"

/* Set `job` and `work_left`, and zero the rest. */
struct laboratory {
    const struct seen_job *job;
    int64_t work_left; /* counted as the printer counts it, so it is the same on every machine */
    bool is_cut_short, ran_out_of_memory;

    /* What the last trial printed. */
    struct buffer text; /* folded, between line feeds */
    size_t pictures;    /* and symbols */
    bool wraps;
};

/* Each returns false, and leaves nothing of use, if the budget or the memory ran out. */

/* On any printer, as it is. `survey` may be NULL. */
bool trial_on(struct laboratory *lab, const escpos_profile *profile, struct survey *survey);

/* On the job's own printer, once that has been surveyed. */
bool trial_with(struct laboratory *lab, const struct survey *survey,
                const struct quirk quirks[static MOST_QUIRKS]);

/* Of the last trial's text. */
uint64_t trial_hash(const struct laboratory *lab, bool heeds_breaks);
