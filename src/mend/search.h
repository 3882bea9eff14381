/* Finds the likeliest edit for one place in a job, by printing each that could be meant. */
#pragma once

#include "mend/near_misses.h"

enum { NEAR_BYTES = 24 };

/* A fault, or else a part that has no warning and is odd. */
struct site {
    const struct entry *fault;
    const struct part *part;
};

struct search {
    struct rig *rig;
    struct bytes job;
    size_t horizon;
    const struct trial *reading; /* of the job as it is */
    const struct habits *habits;
    bool tries_channels;
};

enum outcome {
    NO_EDIT,
    PROVEN,
    RIVALS,  /* two edits work, are about as likely, and print differently */
    REFUTED, /* a rule's cure leaves the fault as it was */
};

/* Free it with choice_free. */
struct choice {
    enum outcome outcome;
    struct candidate best, rival;
    bool is_one_of_twins; /* another command is as likely, and prints the same here */
};

struct choice search_site(const struct search *search, struct site site);
void choice_free(struct choice *choice);
