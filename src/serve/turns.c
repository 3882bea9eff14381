/* A connection holds the printer from its first print data until it closes or goes idle. Real-time
 * commands run as they are scanned, whoever holds it. */
#include "serve/internal.h"

#include <inttypes.h>

enum { SLICE_BYTES = 512, REALTIME_COST_BYTES = 32, ENQ = 0x05, DC4 = 0x14 };

static void drop_scanned(struct server *server, struct connection *connection, size_t size)
{
    connection->taken += size;
    server->queued_bytes -= size;
}

static void drop_job(struct server *server, struct connection *connection)
{
    drop_scanned(server, connection, connection_backlog(connection));
    connection->scanned = connection->taken;
    connection_set_queued(connection, connection->has_job = false);
    connection->has_failed = true;
}

static bool begins(struct server *server, struct connection *connection)
{
    if (!connection->waits_to_begin)
        return true;
    connection->waits_to_begin = false;
    server->queued_bytes -= connection->input.size;
    const bool wanted =
        !connection->host || connection->host->begin(connection->host, &connection->input);
    server->queued_bytes += connection->input.size;
    server_wake_at(server, 0);
    return wanted;
}

/* A self-test from the button prints outside any turn. */
static bool is_between_jobs(const struct server *server)
{
    return !server_progress(server).busy && !splitter_has_ink(&server->recorder.splitter);
}

static struct connection *next_in_turn(const struct server *server)
{
    struct connection *first = TAILQ_FIRST(&server->queue);
    const bool is_ready = !server->holder && server->ending == NOT_ENDING && first &&
                          first->has_job && (!first->next_profile || is_between_jobs(server));
    return is_ready ? first : NULL;
}

static void pass_printer_on(struct server *server)
{
    for (struct connection *next = NULL; (next = next_in_turn(server));) {
        connection_set_queued(next, false);
        connection_set_dormant(next, false);
        if (next->next_profile) {
            profile_change_now(server, next->next_profile);
            next->next_profile = NULL;
            next->has_job = false;
            continue;
        }
        server->holder = next;
        idle_start_turn(server);
        recorder_start_job(&server->recorder, next->is_line ? SERIAL_STREAM : next->client,
                           server_progress(server).time_us,
                           (uint64_t)server->options->idle_ms * 1000);
        if (next->is_withdrawn || !begins(server, next)) {
            drop_job(server, next);
            server->holder = NULL;
        }
    }
}

static bool has_printer(const struct server *server, const struct connection *connection)
{
    return server->holder == connection && server->ending == NOT_ENDING;
}

/* Returns how many bytes the printer took. */
static size_t feed_scanned(struct server *server, struct connection *connection)
{
    const size_t waiting = connection->scanned - connection->taken;
    if (!waiting || !has_printer(server, connection) || ways_out_need(server).is_full)
        return 0;
    const size_t room = server_progress(server).room_bytes;
    const struct bytes bytes = {connection->input.at + connection->taken,
                                MIN(MIN(waiting, room), SLICE_BYTES)};
    if (!room && connection->is_line && server->options->flow == FLOW_NONE) {
        escpos_count_lost(server->setup.printer, waiting);
        drop_scanned(server, connection, waiting);
        return waiting;
    }
    if (!room)
        return 0;
    server->given.bytes += bytes.size;
    TELL_WAYS_OUT(server, input, connection->client, bytes);
    recorder_add_input(&server->recorder, bytes);
    escpos_receive(server->setup.printer, bytes.at, bytes.size);
    drop_scanned(server, connection, bytes.size);
    recorder_settle_input(&server->recorder, server->setup.printer);
    return bytes.size;
}

static void run_realtime(struct server *server, struct connection *connection)
{
    const uint8_t *bytes = connection->scanner.bytes;
    const bool may_clear = (bytes[1] == DC4 && bytes[2] == 8) || (bytes[1] == ENQ && bytes[2] == 2);
    const bool was_full = !server_progress(server).room_bytes;
    const bool received =
        has_printer(server, connection) && connection->taken == connection->scanned;
    TELL_WAYS_OUT(server, realtime, connection->client,
                  (struct bytes){bytes, connection->scanner.size},
                  received              ? JUST_GIVEN
                  : connection->has_job ? GIVEN_LATER
                                        : NEVER_GIVEN,
                  connection->scanned == connection->input.size);
    server->asker = connection;
    escpos_run_realtime(server->setup.printer, &connection->scanner, received);
    server->asker = NULL;
    /* Bytes that wait here for room count as part of the buffer that was cleared. */
    struct connection *holder = server->holder;
    if (may_clear && was_full && holder && server_progress(server).room_bytes)
        drop_scanned(server, holder, holder->scanned - holder->taken);
    if (!connection->has_job)
        drop_scanned(server, connection, connection->scanned - connection->taken);
}

static size_t scan_some(struct server *server, struct connection *connection)
{
    struct bytes rest = bytes_after(buffer_bytes(&connection->input), connection->scanned);
    bool has_print_data = false;
    rest.size = MIN(rest.size, SLICE_BYTES);
    connection->scanned += scan_for_print_data(server, &connection->scanner, rest, &has_print_data);
    /* A drawer kick runs at once, and takes a turn only to be recorded. */
    const uint8_t *command = connection->scanner.bytes;
    has_print_data |= connection->scanner.complete && !server->holder && command[1] == DC4 &&
                      (command[2] == 1 || command[2] == 3);
    server->turn.has_new_data |= has_print_data && connection == server->holder;
    if (has_print_data && !connection->has_job) {
        connection_set_queued(connection, connection->has_job = true);
        pass_printer_on(server);
    }
    /* The two scanners can disagree if the profile has changed between them. */
    if (!connection->has_job && connection->scanned == connection->input.size)
        connection_set_queued(connection, false);
    const size_t fed = feed_scanned(server, connection);
    if (connection->scanner.complete)
        run_realtime(server, connection);
    return fed + (connection->scanner.complete ? REALTIME_COST_BYTES : 1);
}

/* The scanner gets ahead of the printer only while the printer has no room, so that otherwise
 * real-time commands keep their place in the job. */
static void advance(struct server *server, struct connection *connection)
{
    for (size_t spent = 0; spent < SLICE_BYTES && !connection->waits_to_begin;) {
        const size_t fed = feed_scanned(server, connection);
        if (!fed && connection->scanned == connection->input.size)
            return;
        spent += fed ? fed : scan_some(server, connection);
        server_wake_at(server, 0);
    }
}

static void end_job(struct server *server)
{
    server->ending = server->holder && !server->holder->ended ? ENDING_AT_PAUSE : ENDING_AT_CLOSE;
    if (server->holder)
        server->holder->has_job = false;
    escpos_end_job(server->setup.printer);
}

void turns_abandon_job(struct server *server)
{
    struct connection *holder = server->holder;
    if (holder && holder->has_job) {
        escpos_count_lost(server->setup.printer, connection_backlog(holder));
        drop_job(server, holder);
    }
    if (holder)
        holder->has_failed = true;
    server->ending = ENDING_DROPPED;
    escpos_abandon_job(server->setup.printer);
}

void turns_hand_over_job(struct server *server)
{
    struct connection *holder = server->holder;
    const struct bytes rest = bytes_after(buffer_bytes(&holder->input), holder->taken);
    server->given.bytes += rest.size;
    if (rest.size)
        TELL_WAYS_OUT(server, input, holder->client, rest);
    drop_scanned(server, holder, rest.size);
    holder->has_job = false;
    server->ending = ENDING_AT_CLOSE;
    escpos_abandon_job(server->setup.printer);
}

void turns_note_job_end(struct server *server)
{
    if (server->holder) {
        server->holder->job_end = server->given;
        TELL_WAYS_OUT(server, end_turn, server->holder->client, server->ending == ENDING_DROPPED);
    }
    server->ending = NOT_ENDING;
    server->holder = NULL;
    server_wake_at(server, 0);
}

static void watch_holder(struct server *server)
{
    const struct escpos_progress progress = server_progress(server);
    struct connection *holder = server->holder;
    if (!holder && server->ending == NOT_ENDING && !progress.busy &&
        splitter_has_ink(&server->recorder.splitter))
        end_job(server); /* a self-test, from the button */
    if (!holder || server->ending != NOT_ENDING || !(idle_ends_turn(server) || holder->ended) ||
        connection_backlog(holder))
        return;
    if (holder->was_reset && progress.inside_command && !progress.busy)
        server_report_loss(server, "%s: the reset cut its job short after %" PRIu64 " bytes",
                           holder->name, progress.received_bytes - server->turn.first_byte);
    end_job(server);
}

/* A client that waits for the close then knows that its receipts are on disk. */
static bool is_finished(struct server *server, struct connection *connection)
{
    if (!connection->ended || connection->has_job || connection == server->holder ||
        connection->scanned < connection->input.size)
        return false;
    if (!connection->host || (server_mode(server) != SERVING && !ways_out_need(server).is_busy))
        return true;
    return server_has_settled(server, connection->job_end) &&
           !connection_awaits_printer(connection);
}

void turns_step(struct server *server)
{
    if (server->holder && server->holder->is_withdrawn)
        turns_abandon_job(server);
    pass_printer_on(server);
    FOR_EACH_CONNECTION(each, server)
    {
        if (each->is_withdrawn)
            drop_job(server, each);
        advance(server, each);
    }
    watch_holder(server);
    pass_printer_on(server);
    for (struct connection *each = TAILQ_FIRST(&server->connections), *next = NULL; each;
         each = next) {
        next = TAILQ_NEXT(each, among_all);
        connection_signal_flow(each);
        connection_write(each);
        if (is_finished(server, each))
            connection_remove(each);
        else if (!each->host && each->is_queued && each != server->holder &&
                 each->scanned == each->input.size)
            connection_set_dormant(each, true);
    }
}
