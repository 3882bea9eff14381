/* The live printer. Event callbacks only note what is ready; server_run then does a short slice of
 * work, so that a status query never waits behind a long job. */
#pragma once

#include "files/status_log.h"
#include "job/messages.h"
#include "job/options.h"
#include "serve/address.h"
#include "serve/connection.h"
#include "serve/pty.h"
#include "serve/recorder.h"
#include "serve/writer.h"

enum { MOST_CONNECTIONS = 512 };

enum server_mode {
    SERVING,
    DRAINING, /* ends once every client has closed or gone quiet */
    STOPPING, /* ends with what has arrived */
};

struct server {
    const struct options *options;
    struct setup setup;
    struct event_base *base;
    struct event *timer;
    enum server_mode mode;
    uint64_t started_us, now_us;
    uint64_t skipped_us; /* how far the printer's time is ahead of ours */
    uint64_t stop_reading_us;
    uint64_t wake_us; /* when the next step is due */

    struct listener tcp;
    bool client_is_calling;
    struct pty pty;
    struct connection *connections;
    size_t connection_count, queued_bytes;
    struct connection *holder; /* whose job the printer has */
    struct connection *asker;  /* whose real-time command is running */
    bool job_is_ending, was_busy;
    uint64_t last_ticket;

    struct recorder recorder;
    struct writer writer;
    struct mechanism_link *link; /* to a real head, or NULL */
    struct http *http;           /* or NULL */
    enum escpos_hold hold;
    FILE *log;
    bool log_failed;
    struct warnings shown_warnings; /* of this receipt */
    size_t warning_count, refusal_count, lines_dropped;

    uint64_t saved_nv_changes, saved_rows, state_due_us;
    bool failed;
};

/* Set `options` and the writer's folder and hook, and zero the rest. Call server_close anyway. */
bool server_open(struct server *server, struct escpos_error *error);

/* Returns once the server has been stopped and has finished. False if anything was lost. */
bool server_run(struct server *server);
void server_stop(struct server *server, enum server_mode mode);
void server_close(struct server *server);

/* Asks for a step no later than this. */
static inline void server_wake_at(struct server *server, uint64_t when_us)
{
    server->wake_us = MIN(server->wake_us, when_us);
}

/* Brings `now_us` and the printer's clock up to date. */
void server_keep_time(struct server *server);

/* An object with "tcp", "pty", "serial" and "http", for those that are in use. */
json_t *server_addresses(const struct server *server);
struct escpos_progress server_progress(const struct server *server);

/* Holds the printer while its receipts or rows have nowhere to go. */
void server_update_hold(struct server *server);

struct output_mark server_output_mark(const struct server *server);

/* Whether all that came out before the mark is on disk, and on real paper. */
bool server_has_settled(const struct server *server, struct output_mark mark);

/* A line for the terminal. It is dropped, and counted, if the terminal is not taking any. */
void server_say(struct server *server, const char *format, ...) PRINTF_LIKE(2);

/* turns.c: gives the printer to one connection at a time. */
void turns_step(struct server *server);
void turns_note_job_end(struct server *server);
