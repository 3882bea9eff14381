/* How a server ends: it takes in all that its clients had sent, prints what it can, and saves the
 * rest as bytes. */
#include "serve/internal.h"

#include <inttypes.h>

enum {
    QUIET_US = 200000,
    MOST_WAITED_US = 1000000,
    MOST_LATE_BYTES = 16 << 20, /* more than the kernel's buffers at both ends hold */
    ECHO_US = 100000,           /* timeout(1) signals its command, and then their group */
};

void server_stop(struct server *server, enum server_mode mode)
{
    server_keep_time(server);
    if (mode > server_mode(server)) {
        server->phase = mode == DRAINING ? PHASE_DRAINING : PHASE_STOPPING;
        server->stopped_us = server->now_us;
    } else if (mode == STOPPING && server->now_us >= server->stopped_us + ECHO_US) {
        server->phase = PHASE_GIVING_UP;
        for (struct way_out *way = server->ways_out; way; way = way->next) {
            if (way->give_up)
                way->give_up(way);
        }
    }
}

static void save(struct server *server, const char *owner, struct bytes bytes)
{
    struct escpos_error outcome = {"nothing keeps them"};
    bool is_saved = false;
    for (struct way_out *way = server->ways_out; way && !is_saved; way = way->next)
        is_saved = way->save_unprinted && way->save_unprinted(way, bytes, &outcome);
    server_say(server, "%s%s%zu bytes were not printed, and are %s %s", owner, *owner ? ": " : "",
               bytes.size, is_saved ? "saved as" : "lost:", outcome.message);
    server->failed |= server->phase != PHASE_HELD_BY_TEST || server->hold == ESCPOS_HOLD_OFFLINE;
}

static void count_poll(void *size, const struct escpos_command *command)
{
    *(uint64_t *)size += is_poll(command) ? command->size : 0;
}

static bool holds_only_polls(const struct server *server, struct bytes bytes)
{
    uint64_t poll_bytes = 0;
    escpos_printer *trial =
        escpos_new(server->setup.profile, NULL, &(struct escpos_callbacks){.command = count_poll},
                   &poll_bytes);
    for (size_t at = 0; trial && at < bytes.size && at <= poll_bytes + 16; at++)
        escpos_write(trial, bytes.at + at, 1);
    escpos_free(trial);
    return poll_bytes == bytes.size;
}

void server_save_unprinted(struct server *server, struct bytes job)
{
    if (!holds_only_polls(server, job))
        save(server, "", job);
}

/* It is saved from the start of its open receipt, so that sending the file prints that receipt
 * whole. With a real printer only its picture is given up here, since that printer may have it
 * already. */
static void give_up_held_job(struct server *server)
{
    const bool is_forwarded = ways_out_need(server).prints_input;
    const struct connection *holder = server->holder;
    struct buffer job = {0};
    recorder_copy_input(&server->recorder, &job);
    buffer_append(&job, buffer_bytes(&holder->input).at + holder->taken,
                  connection_backlog(holder));
    const bool has_work = !holds_only_polls(server, buffer_bytes(&job));
    if (job.failed)
        server_report_loss(server, "%s: out of memory, so its job is lost", holder->name);
    else if (has_work && is_forwarded)
        server_report_loss(
            server, "%s: a fault in the emulator holds its job, so its receipt is not stored whole",
            holder->name);
    else if (has_work)
        save(server, holder->name, buffer_bytes(&job));
    buffer_free(&job);
    (is_forwarded ? turns_hand_over_job : turns_abandon_job)(server);
}

/* A flood would take minutes to print, so what came of it after the stop is only saved. */
static void save_flood(struct connection *connection)
{
    struct buffer *input = &connection->input;
    const size_t size = MIN(connection->late_bytes, connection_backlog(connection));
    input->size -= size;
    connection->scanned = MIN(connection->scanned, input->size);
    connection->server->queued_bytes -= size;
    save(connection->server, connection->name, (struct bytes){input->at + input->size, size});
}

static void end_if_quiet(struct server *server, struct connection *connection)
{
    const bool floods = connection->late_bytes > MOST_LATE_BYTES;
    const bool lingers = connection->waited_us > MOST_WAITED_US;
    if (floods || lingers) {
        server_report_loss(server, "%s: it was still sending at the stop, and the rest is lost",
                           connection->name);
        connection->has_failed = true;
    }
    if (floods && connection_backlog(connection))
        save_flood(connection);
    const uint64_t quiet_us = MAX(connection->arrived_us + QUIET_US, server->stopped_us + 1);
    if (floods || lingers || (connection->has_room && has_passed(server, quiet_us)))
        connection_end(connection);
}

void stopping_step(struct server *server)
{
    const struct escpos_progress progress = server_progress(server);
    const struct connection *holder = server->holder;
    /* Nobody will come now to load paper, or to press the button that a macro waits for. */
    const bool is_stuck = progress.online ? progress.busy && progress.due_us == ESCPOS_NEVER &&
                                                server->hold == ESCPOS_RUN
                                          : progress.busy || (holder && connection_backlog(holder));
    if (is_stuck && server->phase == PHASE_DRAINING) {
        server_stop(server, STOPPING);
        server->phase = PHASE_HELD_BY_TEST;
    }
    const uint64_t idle_us = (uint64_t)server->options->idle_ms * 1000;
    FOR_EACH_CONNECTION(each, server)
    {
        if (each->ended)
            continue;
        if (server_mode(server) == STOPPING)
            end_if_quiet(server, each);
        else if (!each->is_line && !each->has_job && has_passed(server, each->active_us + idle_us))
            connection_end(each);
    }
    if (!is_stuck || (holder && (!holder->ended || holder->scanned < holder->input.size)))
        return;
    /* A host that waits for the outcome is told, and will send its job again itself. */
    if (holder && !holder->is_retried)
        give_up_held_job(server);
    else
        turns_abandon_job(server);
}
