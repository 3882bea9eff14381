/* An edit that waits to be tried, and where such edits come from. */
#pragma once

#include "mend/forms.h"
#include "mend/trial.h"

struct candidate {
    struct edit edit;
    int bits;           /* how unlikely the slip is that it undoes */
    int least_bits;     /* the same, with the oddness that it is sure to leave */
    size_t order;       /* in which it was added */
    bool is_fallback;   /* it is tried only if the one before it does not work */
    bool is_only_rival; /* it could be right, but that cannot be shown */
    bool is_channel;    /* it undoes what the whole job went through */
    bool makes_utf8;    /* of text that still needs the printer's own encoding */
    bool is_habit;      /* the job is known to write that command so */
    bool is_offer;      /* of the rule that named the fault */

    /* Of one command that was miswritten, which the edit's one splice writes anew. */
    const struct form *form;
    unsigned slips; /* a bit for each enum slip */
    int proof_bits,
        value_bits; /* how unlikely its bytes, and its parameters, are to fit by chance */
    bool changes_count;
    bool is_spelt_out; /* even its prefix is written as text */

    const char *code, *cause, *cure; /* where the fault's own words will not do */
};

/* Takes over the edit. An empty one is dropped. */
void add_candidate(struct buffer *candidates, struct candidate candidate);
void free_candidates(struct buffer *candidates);

static inline size_t candidate_count(const struct buffer *candidates)
{
    return candidates->size / sizeof(struct candidate);
}

static inline struct candidate *candidate_at(const struct buffer *candidates, size_t index)
{
    return (struct candidate *)(void *)candidates->at + index;
}

/* cures.c: what the printer's own warning advises. */
void add_cures(struct bytes job, const struct trial *reading, const struct entry *fault,
               struct buffer *candidates);

/* Whether what waits on the fault's line reads as text, and not as the remains of a slip. */
bool has_meant_text_before(struct bytes job, const struct trial *reading,
                           const struct entry *fault);

/* channels.c: undoing what the whole job went through on its way. */
void add_channels(struct rig *rig, struct bytes job, const struct entry *fault,
                  struct buffer *candidates);
