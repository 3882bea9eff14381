/* The part of `check` that is about printers other than the one named. */
#pragma once

#include "input/job_input.h"
#include "seen/seen.h"
#include "setup/options.h"

/* Start it zeroed, and free its answer whatever the outcome. */
struct other_printers {
    struct seen_answer answer;    /* to --seen */
    struct difference difference; /* without it */
};

/* Answers --seen, starting from the printer `profile`. Or else, if `is_alone`, looks for a real
 * printer that differs from it. */
bool try_other_printers(struct other_printers *others, const struct options *options,
                        const char *profile, bool is_alone, struct job_input *job,
                        struct escpos_error *error);

/* Each prints nothing if there is nothing to say. */
void print_difference(const struct difference *difference);
void print_seen_answer(struct seen_answer *answer);
