/* Finds the printer behaviour that turns a job into what the user's paper shows, by printing the
 * job on printers that have each quirk. It does no I/O. docs/seen.md gives the rules. */
#pragma once

#include "core/printer/inheritance.h"

#include <jansson.h>

/* A job, and the printer that it was meant for. */
struct seen_job {
    struct bytes bytes;
    const escpos_profile *profile;
    enum escpos_encoding encoding;       /* as in escpos_options */
    uint64_t max_length_mm;              /* likewise */
    const escpos_printer *nv_source;     /* whose stored images the printer starts with, or NULL */
    const struct inheritance *inherited; /* and what else, or NULL */
};

enum { MOST_QUIRKS = 2, MOST_EXPLANATIONS = 5 };

struct explanation {
    const char *kinds[MOST_QUIRKS]; /* such as "lacks-command"; the second may be NULL */
    struct buffer cause, cure;
    struct buffer known, assumed; /* the built-in printers that behave so, a space after each */
};

enum seen_source { FROM_UNKNOWN, FROM_JOB, FROM_PRINTER };

/* Start it zeroed, and free it whatever the outcome. */
struct seen_answer {
    enum seen_source source;
    struct buffer summary;
    struct explanation explanations[MOST_EXPLANATIONS]; /* the likeliest first */
    size_t count;
    bool is_cut_short; /* by the budget, which the summary says too */
    bool has_bad_text; /* that is why it failed */
};

/* False if `typed` is not usable text, or when out of memory. */
bool seen_explain(struct seen_answer *answer, const struct seen_job *job, struct bytes typed,
                  struct escpos_error *error);
void seen_answer_free(struct seen_answer *answer);
json_t *seen_answer_as_json(struct seen_answer *answer);

/* A built-in printer with paper as wide that does not print the job as its generic printer
 * does. `printer` is NULL if there is none, if the job's printer is not generic, or if the job is
 * too long to try quickly. */
struct difference {
    const char *printer;
    const char *how; /* "prints other text" */
    bool is_assumed; /* all that differ are known only from databases */
};

/* False when out of memory. */
bool seen_find_difference(struct difference *difference, const struct seen_job *job);
