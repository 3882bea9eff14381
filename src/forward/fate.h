/* What becomes of a forwarded job. docs/forward.md draws it. */
#pragma once

#include <stdbool.h>

enum fate {
    WAITING,     /* none of it has been sent */
    CHECKING,    /* the printer has been asked whether it is free for it */
    SENDING,     /* and its client may add more */
    SENT,        /* to the channel, whole */
    CLOSING,     /* the printer has been told that no more will come, and should close in turn */
    INTERRUPTED, /* the channel ended after all there was so far, in the middle of a receipt */

    /* The rest are final. */
    PRINTED,   /* the printer has answered a query that followed all its work */
    DELIVERED, /* the printer took all of it, and was asked nothing more */
    UNKNOWN,   /* the printer took all of it, and did not answer */
    CUT_OFF,   /* the printer went away before it had taken all, or answered */
    UNPRINTED, /* none of it was sent, or ever will be */
    WITHDRAWN, /* its client has been told that it failed */
};

enum link {
    LINK_DOWN,
    LINK_UP,
    LINK_ENDED,    /* just now */
    LINK_RESET,    /* just now, with bytes that the printer had not read */
    LINK_GIVEN_UP, /* the server is stopping, and waits no longer */
};

/* How much of what the client has given so far the printer has taken. */
enum taken { TAKEN_NONE, TAKEN_SOME, TAKEN_ALL };

/* To the last query that the printer answers in its turn. */
enum answer { NOT_ASKED, AWAITED, ANSWERED, UNANSWERED };

/* What would be lost with the job. Its work is all that it holds but polls. */
enum stake {
    NO_WORK,
    EARLIER_WORK, /* it has none, but its client's last job has not been confirmed */
    UNPROVEN_WORK,
    PROVEN_WORK, /* a query after it has been answered */
};

/* What the channel does once the job has been delivered. */
enum parting { STAYS_OPEN, AWAITS_POLLS, CLOSES };

/* All that a job's fate depends on. */
struct job_evidence {
    enum link link;
    enum taken taken;
    enum answer answer;
    enum stake stake;
    enum parting parting;
    bool has_unsent, is_whole, is_between_receipts, is_withdrawn;
    bool is_held;     /* by a fault in the emulator */
    bool needs_check; /* before it begins */
    bool needs_proof; /* being delivered is not enough for its client */
};

/* One step. It returns `fate` itself while there is nothing new. */
enum fate fate_after(enum fate fate, const struct job_evidence *evidence);

static inline bool is_final(enum fate fate)
{
    return fate >= PRINTED;
}

static inline bool is_on_its_way(enum fate fate)
{
    return fate == SENDING || fate == SENT || fate == CLOSING;
}
