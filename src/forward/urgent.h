/* Real-time commands that go ahead of the jobs in the queue. */
#pragma once

#include "base/buffer.h"
#include "serve/way_out.h"

enum urgent_state {
    ALONE,   /* it is part of no job */
    IN_JOB,  /* a query that waits with its job */
    WANTED,  /* the same, but its client waits for the answer */
    GONE_ON, /* so its job goes without it */
    LEAVING, /* it was alone and does something, and has been sent but not yet delivered */
};

struct urgent {
    uint64_t client, since_us;
    uint64_t end; /* on the channel, once it is leaving */
    enum urgent_state state;
    struct escpos_scanner command;
    bool has_missed_printer; /* it could not be reached after this came */
};

/* Set `server`, and zero the rest. */
struct urgent_list {
    struct server *server;
    struct buffer commands; /* of struct urgent, oldest first */
};

void urgent_add(struct urgent_list *list, uint64_t client, struct bytes command,
                enum realtime_place place, bool is_last);

/* Whether a command could go now. None passes the job of `sending_client` that it is a part of. */
bool urgent_is_waiting(const struct urgent_list *list, uint64_t sending_client);

/* `position` is where on the channel it will start. */
bool urgent_take(struct urgent_list *list, uint64_t sending_client, uint64_t position,
                 struct urgent *taken);

/* Whether that client, or any for 0, can hope for a prompt answer, or has an action to be
 * delivered. */
bool urgent_is_owed(const struct urgent_list *list, uint64_t client);

/* For a job that has got as far as `rest`. Returns how many of those bytes have gone on already, or
 * SIZE_MAX if it takes more of them to tell. */
size_t urgent_meet(struct urgent_list *list, uint64_t client, struct bytes rest);

/* Drops what stood in that client's jobs. */
void urgent_forget_jobs(struct urgent_list *list, uint64_t client);

/* Drops what that client sent alone, if it has not been sent yet. */
void urgent_withdraw(struct urgent_list *list, uint64_t client);

/* The channel has delivered that much; and then it has been closed. */
void urgent_note_delivery(struct urgent_list *list, uint64_t delivered);
void urgent_hang_up(struct urgent_list *list, uint64_t delivered);

/* The printer could not be reached at that time. Drops what has grown stale, so that no drawer
 * opens long after it was meant to. */
void urgent_note_failure(struct urgent_list *list, uint64_t failed_us);

/* Drops all, and reports those that would have done something, such as opening the drawer. */
void urgent_give_up(struct urgent_list *list);
