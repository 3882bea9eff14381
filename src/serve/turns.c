/* A connection holds the printer from its first print data until it closes or goes idle. Real-time
 * commands run as they are scanned, whoever holds it. */
#include "serve/serial.h"
#include "serve/server.h"

enum { SLICE_BYTES = 512, REALTIME_COST_BYTES = 32, STALLED_COMMAND_IDLES = 5 };

static struct connection *first_waiting(const struct server *server)
{
    struct connection *first = NULL;
    for (struct connection *each = server->connections; each; each = each->next) {
        if (each->ticket && each != server->holder && (!first || each->ticket < first->ticket))
            first = each;
    }
    return first;
}

static void pass_printer_on(struct server *server)
{
    if (server->holder || server->job_is_ending)
        return;
    server->holder = first_waiting(server);
    if (server->holder) {
        server->holder->last_data_us = server->now_us;
        server->recorder.started_us = server_progress(server).time_us;
    }
}

static bool has_printer(const struct server *server, const struct connection *connection)
{
    return server->holder == connection && !server->job_is_ending;
}

static void drop_scanned(struct server *server, struct connection *connection, size_t size)
{
    connection->taken += size;
    server->queued_bytes -= size;
}

/* Returns how many bytes the printer took. */
static size_t feed_scanned(struct server *server, struct connection *connection)
{
    const size_t waiting = connection->scanned - connection->taken;
    if (!waiting || !has_printer(server, connection))
        return 0;
    const size_t room = server_progress(server).room_bytes;
    const struct bytes bytes = {connection->input.at + connection->taken,
                                MIN(MIN(waiting, room), SLICE_BYTES)};
    const bool overruns = !room && server->options->flow == FLOW_NONE &&
                          (connection->kind == OVER_PTY || connection->kind == OVER_SERIAL);
    if (overruns) {
        escpos_count_lost(server->setup.printer, waiting);
        drop_scanned(server, connection, waiting);
        return waiting;
    }
    recorder_add_input(&server->recorder, bytes);
    escpos_receive(server->setup.printer, bytes.at, bytes.size);
    drop_scanned(server, connection, bytes.size);
    recorder_settle_input(&server->recorder, server->setup.printer);
    return bytes.size;
}

static void run_realtime(struct server *server, struct connection *connection)
{
    const uint8_t *bytes = connection->scanner.bytes;
    const bool may_clear =
        (bytes[1] == 0x14 && bytes[2] == 8) || (bytes[1] == 0x05 && bytes[2] == 2);
    const bool was_full = !server_progress(server).room_bytes;
    const bool received =
        has_printer(server, connection) && connection->taken == connection->scanned;
    server->asker = connection;
    escpos_run_realtime(server->setup.printer, &connection->scanner, received);
    server->asker = NULL;
    /* Bytes that wait here for room count as part of the buffer that was cleared. */
    struct connection *holder = server->holder;
    if (may_clear && was_full && holder && server_progress(server).room_bytes)
        drop_scanned(server, holder, holder->scanned - holder->taken);
    if (!connection->ticket)
        drop_scanned(server, connection, connection->scanned - connection->taken);
}

static size_t scan_some(struct server *server, struct connection *connection)
{
    const size_t size = escpos_scan(server->setup.printer, &connection->scanner,
                                    connection->input.at + connection->scanned,
                                    MIN(connection->input.size - connection->scanned, SLICE_BYTES));
    connection->scanned += size;
    if (size > connection->scanner.size) {
        connection->last_data_us = server->now_us;
        if (!connection->ticket) {
            connection->ticket = ++server->last_ticket;
            pass_printer_on(server);
        }
    }
    const size_t fed = feed_scanned(server, connection);
    if (connection->scanner.complete)
        run_realtime(server, connection);
    return fed + (connection->scanner.complete ? REALTIME_COST_BYTES : 1);
}

/* The scanner gets ahead of the printer only while the printer has no room, so that otherwise
 * real-time commands keep their place in the job. */
static void advance(struct server *server, struct connection *connection)
{
    for (size_t spent = 0; spent < SLICE_BYTES;) {
        const size_t fed = feed_scanned(server, connection);
        if (!fed && connection->scanned == connection->input.size)
            return;
        spent += fed ? fed : scan_some(server, connection);
    }
    server_wake_at(server, 0);
}

static void end_job(struct server *server)
{
    if (server->holder)
        server->holder->ticket = 0;
    server->job_is_ending = true;
    escpos_end_job(server->setup.printer);
}

static void abandon_job(struct server *server)
{
    struct connection *holder = server->holder;
    if (holder && holder->ticket) {
        escpos_count_lost(server->setup.printer, connection_backlog(holder));
        drop_scanned(server, holder, connection_backlog(holder));
        holder->scanned = holder->taken;
        holder->ticket = 0;
    }
    server->job_is_ending = true;
    escpos_abandon_job(server->setup.printer);
}

void turns_note_job_end(struct server *server)
{
    if (server->holder)
        server->holder->job_end = server_output_mark(server);
    server->job_is_ending = false;
    server->holder = NULL;
    server_wake_at(server, 0);
}

static bool has_been_idle(struct server *server, const struct connection *connection, int times)
{
    const uint64_t due_us =
        connection->last_data_us + (uint64_t)server->options->idle_ms * 1000 * (uint64_t)times;
    server_wake_at(server, due_us > server->now_us ? due_us : ESCPOS_NEVER);
    return server->now_us >= due_us;
}

static void watch_holder(struct server *server)
{
    const struct escpos_progress progress = server_progress(server);
    struct connection *holder = server->holder;
    /* A host that is waiting for the printer is not idle. */
    if (holder && (progress.busy || server->was_busy))
        holder->last_data_us = server->now_us;
    server->was_busy = progress.busy;
    /* Nobody will come to load paper now. */
    if (server->mode != SERVING && progress.busy && !progress.online) {
        abandon_job(server);
        return;
    }
    if (!holder && !server->job_is_ending && !progress.busy &&
        splitter_has_ink(&server->recorder.splitter))
        end_job(server); /* a self-test, from the button */
    if (!holder || server->job_is_ending || connection_backlog(holder))
        return;
    /* A pause inside a command is waited out for longer, unless somebody else is waiting. */
    const bool patient =
        progress.inside_command && holder->kind != OVER_SERIAL && !first_waiting(server);
    if (holder->ended ||
        (!progress.busy && has_been_idle(server, holder, patient ? STALLED_COMMAND_IDLES : 1)))
        end_job(server);
}

/* A client that waits for the close then knows that its receipts are on disk. */
static bool is_finished(struct server *server, struct connection *connection)
{
    if (server->mode == DRAINING && connection->kind == OVER_TCP && !connection->ticket)
        connection->ended |= has_been_idle(server, connection, 1);
    return connection->ended && !connection->ticket && connection != server->holder &&
           connection->scanned == connection->input.size &&
           (connection->descriptor < 0 || server_has_settled(server, connection->job_end) ||
            server->mode != SERVING);
}

void turns_step(struct server *server)
{
    pass_printer_on(server);
    for (struct connection *each = server->connections; each; each = each->next) {
        if (each->kind != OVER_PTY)
            connection_read(server, each);
        advance(server, each);
    }
    watch_holder(server);
    for (struct connection *each = server->connections, *next = NULL; each; each = next) {
        next = each->next;
        serial_signal_flow(server, each);
        connection_write(server, each);
        if (is_finished(server, each))
            connection_remove(server, each);
    }
}
