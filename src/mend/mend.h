/* Mends a job by experiment. docs/fix.md tells how, and within what budget. */
#pragma once

#include "mend/draft.h"
#include "mend/search.h"
#include "report/finding.h"

#define NO_FAULT UINT32_MAX

/* How far past a miswritten command its faults may lie. */
enum { SPILL_BYTES = 4 };

/* What an experiment showed about one place. Offsets are in the job as it came. */
struct remedy {
    enum outcome outcome;
    uint32_t offset, size;
    uint32_t fault_offset; /* of the warning that it speaks for, or NO_FAULT */
    char fault_code[24];
    char code[24], message[MESSAGE_SIZE];
    size_t cure_at;
    struct proven_edit edit; /* if the outcome is PROVEN */
};

/* Start it zeroed, and free it whatever the outcome. */
struct mending {
    struct draft draft;
    struct buffer remedies;
    size_t edit_count;
    bool ran_out_of_budget;
};

/* Fill in the rig's printer. With `has_problem` false, the job is known to have no fault, and only
 * what is odd in it is looked into. False when out of memory. */
bool mend(struct mending *mending, struct rig *rig, struct bytes job, bool has_problem);
void mending_free(struct mending *mending);

/* Whether a job without a fault is worth mending, as far as this stretch of it tells. */
bool has_odd_piece(const struct stretch *stretch);

/* These two only if there was an edit. */
static inline struct bytes mended_job(const struct mending *mending)
{
    return (struct bytes){mending->draft.bytes, mending->draft.done};
}

uint64_t original_offset(const struct mending *mending, uint64_t mended_offset);

static inline size_t remedy_count(const struct mending *mending)
{
    return mending->remedies.size / sizeof(struct remedy);
}

static inline struct remedy *remedy_at(const struct mending *mending, size_t index)
{
    return (struct remedy *)(void *)mending->remedies.at + index;
}

/* words.c. Whether a warning with this code shows only that the printer has lost its place. */
bool is_symptom(const char *code);

/* The draft does not hold the edit yet. False when out of memory. */
bool describe_choice(const struct draft *draft, struct site site, const struct choice *choice,
                     struct remedy *remedy);
