/* The work within one window of the job: finding its sites, and making their edits. */
#pragma once

#include "mend/mend.h"

struct mender {
    struct mending *mending;
    struct rig *rig;
    escpos_printer *follower;
    struct inheritance start;
    struct trial reading;
    size_t horizon;
    struct buffer steps; /* in this window */
    uint8_t (*tries)[2]; /* by a site's origin, and whether it is a fault */
    size_t declined, channel_tries;
    struct habits habits;
    struct failures {
        uint64_t key;
        int count;
    } failures[64]; /* of odd parts that led nowhere */
    int restarts;
    bool has_problem, is_busy, wants_restart, has_given_up;
    bool has_made_utf8;
};

static inline struct bytes rest_of(const struct mender *mender)
{
    return draft_rest(&mender->mending->draft);
}

static inline uint32_t origin_of(const struct mender *mender, size_t offset)
{
    return draft_origin(&mender->mending->draft, offset);
}

/* Prints the window as it now is, into `reading`. */
void read_window(struct mender *mender);

/* The first place that is still to be looked into; false if there is none. */
bool find_site(struct mender *mender, struct site *site);

/* Searches, notes the outcome, and makes the edit if one is proven. */
void look_into(struct mender *mender, struct site site);

/* An edit that leaves something odd beside it may only have hidden the fault. It is taken back,
 * with those that were made after it, and the others stand. */
void close_steps(struct mender *mender);
