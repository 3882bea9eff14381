/* What the files of this folder share. */
#pragma once

#include "diagnose/diagnoser.h"
#include "report/warnings.h"
#include "serve/way_in.h"
#include "serve/way_out.h"

#include <sys/queue.h>

/* What a host has sent and the printer has not yet taken, and the replies that it has not read. */
struct connection {
    TAILQ_ENTRY(connection) among_all, in_queue;
    struct server *server;
    struct host *host; /* NULL once nobody is there */
    uint64_t client;
    char name[80];
    bool is_line, is_real_port, is_retried; /* as its host had them */
    bool waits_to_begin, ended, was_reset, is_withdrawn, has_failed;
    bool is_queued;  /* print data has arrived, and waits for a turn */
    bool has_job;    /* the scanner has reached that data */
    bool is_dormant; /* nothing can happen to it before its turn, so it is only in the queue */
    struct work job_end;
    escpos_profile *next_profile; /* if so, it is no job but a change of printer */

    struct buffer input;
    size_t taken, scanned; /* places in `input`: the printer's, and the scanner's */
    struct escpos_scanner scanner;
    struct escpos_scanner intake; /* sees each byte as it arrives, and runs nothing */
    uint64_t active_us;           /* when it last gave the printer work, or waited for it */
    uint64_t line_us;             /* when a line at --baud delivered the last byte */

    bool has_room;
    uint64_t arrived_us; /* when print data last came, or there was room for it again */
    uint64_t waited_us;  /* since the stop, for more of it to come */
    size_t late_bytes;   /* that have come since the stop */

    struct buffer replies; /* that the host may have now */
    struct buffer held;    /* of struct held_reply, each followed by its bytes */
    size_t held_bytes, held_realtime_count;
    uint64_t hushed_until_us;
    bool watches_status, is_told_to_stop, has_lost_replies;
};

TAILQ_HEAD(connections, connection);

/* The holder's time with the printer. */
struct turn {
    uint64_t started_us, first_byte;
    uint64_t poll_bytes; /* of the commands that have run, those that leave nothing to print */
    uint64_t work_bytes; /* the rest, as of the last step */
    uint64_t polled_to;  /* the end of the polls that follow its last receipt */
    struct work worked;  /* how much had been given out when it last worked */
    bool has_new_data, has_prepared, was_busy, is_waiting;
};

/* How the printer's job is ending, from when it is told to end until it has. */
enum job_ending { NOT_ENDING, ENDING_AT_CLOSE, ENDING_AT_PAUSE, ENDING_DROPPED };

/* The server's life, in order. Others know only its enum server_mode. */
enum server_phase {
    PHASE_SERVING,
    PHASE_DRAINING,
    PHASE_HELD_BY_TEST, /* draining met a fault, which its command set itself and is no failure */
    PHASE_STOPPING,
    PHASE_GIVING_UP, /* it has been stopped twice */
};

struct server {
    const struct options *options;
    struct setup setup;
    struct event_base *base;
    struct event *timer;
    enum server_phase phase;
    uint64_t started_us, now_us, stopped_us;
    uint64_t polled_us;  /* what had arrived by this time has been seen */
    uint64_t skipped_us; /* how far the printer's time is ahead of ours */
    uint64_t wake_us;    /* when the next step is due */

    struct way_in *ways_in;
    struct way_out *ways_out;
    struct observer *observers;
    struct work given; /* to the ways out */
    enum escpos_hold hold;

    struct connections connections, queue;
    size_t connection_count, queued_bytes;
    struct connection *holder; /* whose job the printer has */
    struct connection *asker;  /* whose real-time command is running */
    enum job_ending ending;
    struct turn turn;
    uint64_t last_client;

    struct recorder recorder;
    struct diagnoser *diagnoser;
    struct warnings shown_warnings; /* of this receipt */
    size_t lines_dropped;

    uint64_t saved_nv_changes, saved_rows, state_due_us;
    bool failed;
};

#define FOR_EACH_CONNECTION(each, server)                                                          \
    for (struct connection * (each) = TAILQ_FIRST(&(server)->connections); each;                   \
         (each) = TAILQ_NEXT(each, among_all))

/* Calls that callback of every way out that has it, with the arguments after the way. */
#define TELL_WAYS_OUT(server, callback, ...)                                                       \
    for (struct way_out *way = (server)->ways_out; way; way = way->next)                           \
        if (way->callback)                                                                         \
    way->callback(way, __VA_ARGS__)

/* connection.c */
struct connection *connection_new(struct server *server, const char *name, struct host *host);
void connection_remove(struct connection *connection);
void connection_set_queued(struct connection *connection, bool queued);
void connection_set_dormant(struct connection *connection, bool dormant);

/* As escpos_scan, and notes whether it passed anything but a real-time command. */
size_t scan_for_print_data(const struct server *server, struct escpos_scanner *scanner,
                           struct bytes bytes, bool *found);
struct connection *connection_of(const struct server *server, uint64_t client);

static inline size_t connection_backlog(const struct connection *connection)
{
    return connection->input.size - connection->taken;
}

/* replies.c */
void connection_reply(struct connection *connection, struct bytes bytes, bool is_realtime);
void connection_write(struct connection *connection);
void connection_signal_flow(struct connection *connection);

/* turns.c */
void turns_step(struct server *server);
void turns_abandon_job(struct server *server);

/* As that, but the ways out get the rest of the job's bytes, and decide what becomes of them. */
void turns_hand_over_job(struct server *server);
void turns_note_job_end(struct server *server);

/* profile_change.c. Takes over the profile. */
void profile_change_now(struct server *server, escpos_profile *profile);

/* stopping.c */
void stopping_step(struct server *server);

/* idle.c */
void idle_note_command(void *server, const struct escpos_command *command);
void idle_start_turn(struct server *server);

/* Call it in every step of a turn. Returns whether the holder has no more claim to the printer. */
bool idle_ends_turn(struct server *server);

/* Whether that time has come, and all that arrived by then is seen. If not, it asks for a step. */
bool has_passed(struct server *server, uint64_t due_us);

/* printer_events.c. Their user pointer is the server. */
extern const struct escpos_callbacks server_callbacks;
finding_sink server_note_finding;

/* way_out.c */

/* Holds the printer for as long as any way out asks. */
void server_update_hold(struct server *server);

/* Whether every way out is done with all that it was given before the mark. */
bool server_has_settled(const struct server *server, struct work mark);

/* What any of the ways out says. */
struct way_out_needs {
    enum escpos_hold hold;
    const char *obstacle; /* of one that is offline or full */
    uint64_t unsettled_bytes;
    bool is_full, is_busy, is_slow;
    bool prints_input; /* itself, whatever our printer makes of it */
};
struct way_out_needs ways_out_need(const struct server *server);
