/* A way out takes what the printer is sent or prints, and may make it wait. */
#pragma once

#include "serve/server.h"

/* An amount of the printer's work. */
struct work {
    uint64_t bytes, rows, receipts;
};

/* Where a real-time command's bytes stand among those that `input` is given. */
enum realtime_place {
    JUST_GIVEN,  /* they were the last */
    GIVEN_LATER, /* they are part of a job that is waiting */
    NEVER_GIVEN, /* a poll between jobs */
};

/* The first member of a struct of the way's own. Any callback but `close` may be NULL. A client is
 * a connection's number, which is never used twice; 0 is nobody. */
struct way_out {
    /* The way keeps these true. The server reads them after each call. */
    enum escpos_hold hold;
    const char *obstacle; /* what to call the cause when it holds, in a word */
    struct work pending;  /* given and not yet out: queued replies and closes wait for it */
    uint64_t
        unsettled_bytes; /* the last that it was given, whose fate is open: closes wait for it */
    bool is_full;        /* it is given no input, so jobs wait in their connections */
    bool is_busy;        /* a server that has been stopped waits for it */

    /* The bytes that the printer takes, in the order of turns, before it runs them. */
    void (*input)(struct way_out *way, uint64_t client, struct bytes bytes);

    /* A real-time command, as soon as it is seen and before it runs. With `is_last` the client has
     * sent nothing after it. */
    void (*realtime)(struct way_out *way, uint64_t client, struct bytes command,
                     enum realtime_place place, bool is_last);

    /* A reply of ours, for client 0 if it is automatic. True: it is neither sent nor logged. */
    bool (*takes_reply)(struct way_out *way, uint64_t client, const struct escpos_event *reply);

    /* While true, that client's connection stays open for a reply. */
    bool (*owes_reply)(struct way_out *way, uint64_t client);

    /* A turn is over. If it `was_dropped`, what is pending of it must never print. A job that
     * is withdrawn after its turn is dropped by a further call. */
    void (*end_turn)(struct way_out *way, uint64_t client, bool was_dropped);

    void (*rows)(struct way_out *way, const struct escpos_rows *rows);
    void (*log)(struct way_out *way, struct bytes line); /* of the status log */

    /* Takes over the receipt, so only one way may have this. */
    void (*receipt)(struct way_out *way, struct receipt *receipt);

    /* Keeps a job that will not be printed. `outcome` says where, or why not. */
    bool (*save_unprinted)(struct way_out *way, struct bytes job, struct escpos_error *outcome);

    /* As server_held_jobs, for jobs that it has been given and cannot pass on. */
    size_t (*held_jobs)(const struct way_out *way, struct held_job *jobs, size_t most);

    /* Runs after every event, and after whatever the printer does. */
    void (*step)(struct way_out *way);

    /* A second signal: it is to stop holding and being busy, and report what that loses. */
    void (*give_up)(struct way_out *way);
    void (*close)(struct way_out *way);
    struct way_out *next;
};

/* The server takes it over, so add it before opening it: it is then closed whatever follows. */
void server_add_way_out(struct server *server, struct way_out *way);

/* Tells the observers. */
void server_note_stored(struct server *server, struct receipt *receipt);

/* Sends a reply at once, if that client is still there. Client 0 is all who asked for automatic
 * status. */
void server_reply(struct server *server, uint64_t client, struct bytes bytes);

/* Makes that client's `finish` say that its job did not print. */
void server_fail_job(struct server *server, uint64_t client);

/* Whether the command only asks, or only readies the printer, as those of a status monitor do. */
bool is_poll(const struct escpos_command *command);

/* Keeps a job that will not be printed beside the receipts, and reports the loss. Polls are none.
 */
void server_save_unprinted(struct server *server, struct bytes job);

/* Whether that client is still there to be replied to. */
bool server_has_client(const struct server *server, uint64_t client);

/* For messages. Empty once it has gone. */
const char *server_client_name(const struct server *server, uint64_t client);

/* Whether that client is connected, and may send more. */
bool server_expects_more(const struct server *server, uint64_t client);

/* Whether that client is told how its job went, and sends it again itself if it failed. */
bool server_client_retries(const struct server *server, uint64_t client);
