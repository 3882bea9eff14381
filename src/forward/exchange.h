/* What the real printer has been sent, and whose its replies are. A private printer reads the same
 * bytes, and so knows where commands end and which replies to expect. */
#pragma once

#include "base/buffer.h"
#include "forward/channel.h"
#include "forward/fate.h"

#define SELECT "\x1b=\x01"
#define ASK_IF_OFFLINE "\x10\x04\x01"
#define ASK_IN_TURN "\x1dr\x01"

enum { MOST_REPLY_BYTES = 128 };

/* How hosts tell replies apart: by the fixed bits of the first byte. */
enum reply_shape {
    PLAIN_REPLY,
    STATUS_REPLY,
    AUTOMATIC_REPLY,
    SHORT_REPLY, /* some printers' one byte for ESC v and automatic status alike */
    BLOCK_REPLY,
    FLOW_REPLY,
    ODD_REPLY,
};

struct reply {
    uint8_t bytes[MOST_REPLY_BYTES];
    size_t size;
};

/* What bytes are sent for. */
enum purpose {
    FOR_JOB,
    FOR_PROOF,  /* our own query, before or after a job that needs an answer */
    FOR_URGENT, /* whoever sends it wants an answer at once */
    FOR_COUNT,  /* our own query, to learn which replies are still to come */
};

struct query {
    uint64_t client; /* or 0 for our own */
    char name[16];
    enum purpose purpose;
    int identity;          /* GS I's number, or -1 */
    uint64_t lane;         /* replies of one lane look alike, and only their order tells whose */
    bool is_in_turn;       /* its reply keeps its order among others that are */
    bool follows_paper;    /* and comes once all before it has printed, however long that takes */
    bool is_stray;         /* its reply may never come, and no job's fate waits for it */
    bool is_overdue;       /* nor does its client's connection */
    struct reply expected; /* as the profile would answer, if at all */
    struct reply held;     /* a reply that is its own unless a stray's is missing */
    uint64_t offset;       /* in the private printer's input */
    uint64_t position;     /* it is delivered once the channel has got this far */
    uint64_t delivered_us; /* or ESCPOS_NEVER */
    uint64_t printing_us;  /* how long what came before it may take to print */
};

struct exchange {
    struct server *server;
    escpos_printer *printer;
    struct buffer queries; /* of struct query, oldest first: those not yet answered */

    /* Of the bytes that were sent last. */
    enum purpose purpose;
    uint64_t client, position;
    uint64_t job_client; /* of the last that were FOR_JOB */

    /* Places in the private printer's input. */
    uint64_t job_start;
    uint64_t polls_start, polls_end; /* the last run of commands that only ask */
    uint64_t asked, answered;        /* just past the start of the last query that is proof */

    uint64_t ahead_us; /* how long the private printer has spent on bytes that were never sent */

    struct reply arriving;
    uint64_t arriving_us;
    bool has_automatic_status; /* it has been heard whole */
    uint64_t heard_us;         /* when a query last got a reply, for certain or not */
    uint64_t proof_us;         /* when one that follows the paper did */
    uint64_t offline_us;       /* when the printer last said that it cannot print */
    bool is_offline;           /* it said so, and has not answered anything in turn since */
    bool wants_count;          /* a FOR_COUNT query should be sent */
    bool is_settling;          /* nothing should be sent, since it waits for replies to stop */
};

/* queries.c */

/* False when out of memory. */
bool exchange_open(struct exchange *exchange, struct server *server);
void exchange_free(struct exchange *exchange);
void exchange_begin_job(struct exchange *exchange);

/* `position` is where on the channel the bytes end. */
void exchange_send(struct exchange *exchange, enum purpose purpose, uint64_t client,
                   struct bytes bytes, uint64_t position);

/* Whether a real-time command can go now without landing in another command's data. */
bool exchange_is_between_commands(const struct exchange *exchange);

/* Appends the bytes that end an unfinished command. False if it would take too many. */
bool exchange_finish_command(struct exchange *exchange, struct buffer *filler);

/* Both are of the job that began last. The stake is never EARLIER_WORK. */
enum answer exchange_answer(const struct exchange *exchange);
enum stake exchange_stake(const struct exchange *exchange);

/* The oldest query that the job's fate waits for, or NULL. */
const struct query *exchange_awaited(const struct exchange *exchange);

/* Whether a query is neither answered nor overdue: one of that client's, or of ours for 0. */
bool exchange_awaits(const struct exchange *exchange, uint64_t client);

/* Whether any is, that is answered at once; or that follows the paper, for a client who is there.
 */
bool exchange_awaits_poll(const struct exchange *exchange);
bool exchange_awaits_paper(const struct exchange *exchange);

static inline size_t query_count(const struct exchange *exchange)
{
    return exchange->queries.size / sizeof(struct query);
}

static inline struct query *query_at(const struct exchange *exchange, size_t index)
{
    return (struct query *)(void *)exchange->queries.at + index;
}

/* Whether the fate of the job that began last waits for it. */
static inline bool query_is_awaited(const struct query *query)
{
    return query->follows_paper && query->is_in_turn && !query->is_stray;
}

#define FOR_EACH_QUERY(each, exchange)                                                             \
    for (struct query * (each) = (struct query *)(void *)(exchange)->queries.at;                   \
         (each) && (each) < query_at(exchange, query_count(exchange)); (each)++)

/* replies.c */

enum reply_shape shape_of(const escpos_profile *profile, uint8_t first_byte);
uint64_t lane_of(const escpos_profile *profile, struct bytes reply);

/* Reads the channel, passes the replies on, and stops waiting for those that are overdue. */
void exchange_listen(struct exchange *exchange, struct channel *channel);

/* The channel has been closed. */
void exchange_hang_up(struct exchange *exchange, const struct channel *channel);

/* matching.c */

/* False if no query expects it. */
bool matching_take(struct exchange *exchange, const struct reply *reply);
void matching_step(struct exchange *exchange, const struct channel *channel);

/* How long a reply that follows the paper is waited for, when nothing else is waiting. */
uint64_t longest_wait_us(const struct server *server, uint64_t client);

/* Makes strays of the queries that a job's fate waits for, and of our own. */
void matching_stop_waiting(struct exchange *exchange);
void matching_remove(struct exchange *exchange, struct query *query);

/* identity.c: warns if the answer to GS I, which may be empty, is not the profile's. */
void compare_identity(struct server *server, struct query *query, const struct reply *real);
