/* What the files of this folder share. Jobs go to the printer one at a time: only the first of the
 * queue is ever past WAITING, so a channel that breaks leaves one job in doubt. */
#pragma once

#include "forward/exchange.h"
#include "forward/urgent.h"

enum { CLOSE_US = 2000000 }; /* how long the printer has to close, or reset, after a job */

/* A client's turn, or the part of one up to a pause after a cut. */
struct forwarded_job {
    struct forwarded_job *next;
    enum fate fate; /* course.c alone changes it */
    uint64_t client;
    char from[64];
    uint64_t first_byte; /* among all that the server has given */
    struct buffer bytes;
    size_t sent;         /* of `bytes` */
    uint64_t released;   /* how many came before those, and have been let go */
    uint64_t start, end; /* on the channel, of what has been sent */
    uint64_t since_us;   /* of its fate */

    /* What the server has said of it. */
    bool is_whole;   /* no more will be added */
    bool is_retried; /* its client is told the outcome, and sends it again if it is refused */
    bool is_withdrawn;
};

/* The last job that was only DELIVERED, until the printer answers a query after it. */
struct unproven_job {
    uint64_t client; /* or 0 for none */
    uint64_t size, delivered_us;
};

struct forward {
    struct way_out way;
    struct observer observer;
    struct server *server;
    struct channel channel;
    struct exchange exchange;
    struct urgent_list urgent;

    struct forwarded_job *first, *last;
    size_t queued_bytes, job_count;
    uint64_t given_bytes, input_us;
    bool is_at_cut;

    struct buffer outgoing;  /* what the exchange has seen, and the channel not yet taken */
    struct buffer filler;    /* ends a command that was left open, before anything else is sent */
    bool is_inside_command;  /* the printer may be, since that command is too long to fill */
    uint64_t work_end;       /* on the channel, of the last bytes that were a job's or filler */
    uint64_t work_delivered; /* as of the last step */
    uint64_t channel_client; /* whose job last used the channel since it was opened, or 0 */
    struct unproven_job unproven;

    uint64_t progress_us; /* when a job last got any further, or the server was stopped */
    uint64_t probed_us;
    const char *said_trouble; /* what the terminal was last told that jobs wait for, or NULL */
    enum { KEEPS_TRYING, STOPS_SOON, HAS_GIVEN_UP } resolve;
};

/* forward.c */
void forward_remove_first(struct forward *forward);

/* Lets go of the job's first bytes. */
void forward_release(struct forward *forward, struct forwarded_job *job, size_t size);

/* Whether the input so far ends with a finished receipt. */
bool forward_is_between_receipts(const struct forward *forward);
bool forward_printer_has(const struct forward *forward, const char *command);

/* course.c */
void course_step(struct forward *forward);

/* Settles what becomes of a job that had begun, and closes the channel. */
void course_lose_link(struct forward *forward, enum link how, const char *cause);

/* patience.c */

/* Stops waiting for the first job's answer when it is time, and says what jobs wait for. */
void patience_step(struct forward *forward, enum stake stake);

/* Whether the first job waits for an answer that is not yet late. */
bool patience_expects_answer(const struct forward *forward);

/* Whether a server that has been stopped should wait no longer. */
bool patience_has_run_out(struct forward *forward);

/* sending.c */
void sending_step(struct forward *forward);

/* Sends bytes of our own. */
void sending_add(struct forward *forward, enum purpose purpose, struct bytes bytes);

/* Sees to it that no later bytes are taken for the rest of a command that has been left open. */
void sending_finish_command(struct forward *forward);

/* Empties the printer's buffers, if it can do that. Returns whether it can. */
bool sending_clear_printer(struct forward *forward);

/* Whether the channel stays open after that client's job. */
bool sending_keeps_channel(const struct forward *forward, uint64_t client);

/* Closes a channel that nobody needs, so that other hosts can reach the printer. */
void sending_rest_channel(struct forward *forward);
void sending_hang_up(struct forward *forward);

static inline uint64_t sending_position(const struct forward *forward)
{
    return forward->channel.written + forward->outgoing.size;
}

static inline bool sending_is_drained(const struct forward *forward)
{
    return forward->channel.delivered == sending_position(forward);
}

/* The client whose job is going out, or 0. */
static inline uint64_t sending_client(const struct forward *forward)
{
    return forward->first && forward->first->fate == SENDING ? forward->first->client : 0;
}
