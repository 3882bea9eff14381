/* How one job fares on one printer. */
#pragma once

#include "base/bitmap.h"
#include "input/job_input.h"
#include "job/experiment.h"
#include "job/verdict.h"

#define OUT_OF_BUDGET                                                                              \
    "the experiments used up their budget, so the rest of the job was not searched for slips"

/* Set what is wanted, zero the rest, and free it whatever the outcome. */
struct checkup {
    const struct inheritance *inherited; /* as in struct capture */
    const escpos_printer *nv_source;
    bool accepts_dialect;         /* as the live printer does: the job is meant for this printer */
    bool wants_only_verdict;      /* so a job that has a warning needs no experiment */
    struct experiment experiment; /* whose `mended` may be told to keep its paper */

    const char *printer; /* a built-in name, or the path in `flags` */
    struct warnings warnings;
    size_t problems;
    const struct folded_warning *first_problem;
    struct buffer assumed; /* "ESC L, ESC W": commands that ran, and that it may really lack */
    struct bitmap paper;
    bool refused;
};

/* Keeps up to `paper_rows` of the paper. False if the job was refused, but then all is filled in.
 */
bool checkup_run(struct checkup *checkup, const struct printer_flags *flags,
                 const struct repeated *allowed_codes, struct job_input *job, size_t paper_rows,
                 struct escpos_error *error);

/* Whether the two have the same problems and assumptions, but for the printer's name. */
bool have_same_result(const struct checkup *a, const struct checkup *b);
bool have_same_paper(const struct checkup *a, const struct checkup *b);

/* "ok", or "2 problems". Returns `text`. */
const char *checkup_verdict(const struct checkup *checkup, char text[static 32]);

/* Appends the first problem without its cure, with "it" for the printer's name. */
void checkup_symptom(const struct checkup *checkup, struct buffer *out);
void checkup_free(struct checkup *checkup);
