#include "serve/internal.h"

#include <stdlib.h>

enum {
    MOST_CONNECTIONS = 100000,
    MOST_BACKLOG_BYTES = 1 << 20,
    MOST_QUEUED_BYTES = 16 << 20,
    MOST_QUEUED_AT_STOP_BYTES = 128 << 20,
    FULL_READ_BYTES = 4096,
    PACED_BACKLOG_BYTES = 64 << 10,
    LEAST_BACKLOG_BYTES = 256,
    LINE_BURST_US = 20000,
};

struct connection *connection_new(struct server *server, const char *name, struct host *host)
{
    struct connection *connection = malloc(sizeof *connection);
    if (!connection)
        return NULL;
    *connection = (struct connection){.server = server,
                                      .host = host,
                                      .client = ++server->last_client,
                                      .is_line = host && host->is_line,
                                      .is_real_port = host && host->is_real_port,
                                      .is_retried = host && host->begin && !host->has_left,
                                      .waits_to_begin = host && host->begin,
                                      .has_room = true,
                                      .arrived_us = server->now_us,
                                      .active_us = server->now_us,
                                      .line_us = server->now_us};
    snprintf(connection->name, sizeof connection->name, "%s", name);
    TAILQ_INSERT_TAIL(&server->connections, connection, among_all);
    server->connection_count++;
    server_wake_at(server, 0);
    return connection;
}

struct connection *connection_open(struct server *server, const char *name, struct host *host)
{
    struct connection *connection = connection_new(server, name, host);
    if (connection && !server->options->quiet && !connection->is_retried &&
        !(host && host->is_internal))
        server_say(server, "%s: connected", name);
    return connection;
}

struct connection *connection_of(const struct server *server, uint64_t client)
{
    FOR_EACH_CONNECTION(each, server)
    {
        if (each->client == client)
            return each;
    }
    return NULL;
}

void connection_set_queued(struct connection *connection, bool queued)
{
    if (queued && !connection->is_queued)
        TAILQ_INSERT_TAIL(&connection->server->queue, connection, in_queue);
    if (!queued && connection->is_queued)
        TAILQ_REMOVE(&connection->server->queue, connection, in_queue);
    connection->is_queued = queued;
}

void connection_set_dormant(struct connection *connection, bool dormant)
{
    if (dormant && !connection->is_dormant)
        TAILQ_REMOVE(&connection->server->connections, connection, among_all);
    if (!dormant && connection->is_dormant)
        TAILQ_INSERT_TAIL(&connection->server->connections, connection, among_all);
    connection->is_dormant = dormant;
}

void connection_end(struct connection *connection)
{
    connection->ended = true;
    server_wake_at(connection->server, 0);
}

void connection_note_reset(struct connection *connection)
{
    connection->was_reset = true;
    if (connection->has_job || connection->is_queued)
        server_say(connection->server,
                   "%s: it closed without reading its replies, which reset the connection and "
                   "dropped whatever it had not yet sent; read them, or ask for none",
                   connection->name);
}

void connection_note_vanished(struct connection *connection)
{
    server_say(connection->server, "%s: it no longer answers, so it is disconnected",
               connection->name);
}

void connection_hang_up(struct connection *connection)
{
    connection_end(connection);
    connection->host = NULL;
    buffer_free(&connection->replies);
    buffer_free(&connection->held);
}

void connection_withdraw(struct connection *connection)
{
    connection_hang_up(connection);
    connection->is_withdrawn = true;
    /* A real printer may still have the job to come, long after its turn here. */
    if (connection != connection->server->holder)
        TELL_WAYS_OUT(connection->server, end_turn, connection->client, true);
}

void connection_ask_printer(struct connection *connection, struct bytes query)
{
    TELL_WAYS_OUT(connection->server, realtime, connection->client, query, NEVER_GIVEN, true);
}

bool connection_has_failed(const struct connection *connection)
{
    return connection->has_failed;
}

bool connection_is_on_paper(const struct connection *connection)
{
    const struct server *server = connection->server;
    const struct work paper = {.bytes = connection->job_end.bytes,
                               .rows = connection->job_end.rows};
    return !connection->has_job && connection != server->holder && !connection->has_failed &&
           server_has_settled(server, paper) && !connection_awaits_printer(connection);
}

void connection_remove(struct connection *connection)
{
    struct server *server = connection->server;
    connection_set_queued(connection, false);
    connection_set_dormant(connection, true);
    server->connection_count--;
    server->queued_bytes -= connection_backlog(connection);
    if (connection->host && connection->host->finish)
        connection->host->finish(connection->host,
                                 !connection->has_failed && !connection->has_job &&
                                     server_has_settled(server, connection->job_end));
    server_wake_at(server, 0);
    escpos_profile_free(connection->next_profile);
    buffer_free(&connection->input);
    buffer_free(&connection->held);
    buffer_free(&connection->replies);
    free(connection);
}

bool server_takes_connections(const struct server *server)
{
    return server->connection_count < MOST_CONNECTIONS;
}

static size_t most_backlog(const struct connection *connection)
{
    const struct server *server = connection->server;
    if (server_mode(server) == STOPPING)
        return connection == server->holder || server->queued_bytes < MOST_QUEUED_AT_STOP_BYTES
                   ? SIZE_MAX
                   : LEAST_BACKLOG_BYTES;
    if (server->queued_bytes >= MOST_QUEUED_BYTES)
        return LEAST_BACKLOG_BYTES;
    if (!server->options->realtime || server_mode(server) != SERVING)
        return MOST_BACKLOG_BYTES;
    return connection->is_line && server->options->flow != FLOW_NONE ? LEAST_BACKLOG_BYTES
                                                                     : PACED_BACKLOG_BYTES;
}

static uint64_t line_us_for(const struct server *server, size_t size)
{
    return size * 10000000ULL / (uint64_t)server->options->printer.baud;
}

static bool is_throttled(const struct connection *connection)
{
    const struct server *server = connection->server;
    return server->options->realtime && server->options->printer.baud &&
           !connection->is_real_port && server_mode(server) == SERVING;
}

size_t connection_room(struct connection *connection)
{
    struct server *server = connection->server;
    const size_t most = connection->ended ? 0 : most_backlog(connection);
    const size_t room = most - MIN(most, connection_backlog(connection));
    if (room && !connection->has_room)
        connection->arrived_us = server->now_us;
    connection->has_room = room > 0;
    if (!room || !is_throttled(connection))
        return room;
    const uint64_t burst_us = MAX(LINE_BURST_US, line_us_for(server, 2));
    connection->line_us = MAX(connection->line_us + burst_us, server->now_us) - burst_us;
    const uint64_t delivered = (server->now_us - MIN(server->now_us, connection->line_us)) *
                               (uint64_t)server->options->printer.baud / 10000000;
    if (!delivered)
        server_wake_at(server, connection->line_us + burst_us / 2);
    return (size_t)MIN(room, delivered);
}

size_t scan_for_print_data(const struct server *server, struct escpos_scanner *scanner,
                           struct bytes bytes, bool *found)
{
    const size_t undecided = scanner->complete ? 0 : scanner->size;
    const size_t size = escpos_scan(server->setup.printer, scanner, bytes.at, bytes.size);
    *found |= undecided + size > scanner->size;
    return size;
}

/* A job takes its place in the queue as it arrives, so that jobs print in the order sent. */
static void note_arrival(struct connection *connection, struct bytes bytes)
{
    const struct server *server = connection->server;
    bool has_print_data = false;
    for (struct bytes rest = bytes; rest.size;)
        rest = bytes_after(rest,
                           scan_for_print_data(server, &connection->intake, rest, &has_print_data));
    if (server_mode(server) == STOPPING)
        connection->late_bytes += bytes.size;
    if (!has_print_data)
        return;
    /* After a full read it was the host that waited. */
    if (server_mode(server) == STOPPING && bytes.size < FULL_READ_BYTES)
        connection->waited_us += server->now_us - MAX(connection->arrived_us, server->stopped_us);
    connection->arrived_us = server->now_us;
    if (!connection->has_job)
        connection_set_queued(connection, true);
}

void connection_take(struct connection *connection, struct bytes bytes)
{
    struct server *server = connection->server;
    if (connection->taken >= connection_backlog(connection)) {
        buffer_remove_front(&connection->input, connection->taken);
        connection->scanned -= connection->taken;
        connection->taken = 0;
    }
    if (!buffer_append(&connection->input, bytes.at, bytes.size)) {
        server_report_loss(server, "%s: out of memory, so the rest of its job is lost",
                           connection->name);
        connection->ended = connection->has_failed = true;
        return;
    }
    if (is_throttled(connection))
        connection->line_us += line_us_for(server, bytes.size);
    server->queued_bytes += bytes.size;
    note_arrival(connection, bytes);
}

struct connection *server_submit_buffer(struct server *server, const char *name, struct buffer *job,
                                        struct host *host)
{
    const bool fits = server_mode(server) == SERVING && server_takes_connections(server) &&
                      server->queued_bytes + job->size <= MOST_QUEUED_BYTES;
    struct connection *connection = fits ? connection_open(server, name, host) : NULL;
    if (!connection)
        return NULL;
    connection->input = *job;
    *job = (struct buffer){0};
    server->queued_bytes += connection->input.size;
    /* A large one takes its place in the queue unscanned, and leaves it if it holds only polls. */
    if (connection->waits_to_begin)
        connection_set_queued(connection, connection->has_job = true);
    else if (connection->input.size > FULL_READ_BYTES)
        connection_set_queued(connection, true);
    else
        note_arrival(connection, buffer_bytes(&connection->input));
    connection_end(connection);
    return connection;
}

struct connection *server_submit(struct server *server, const char *name, struct bytes job,
                                 struct host *host)
{
    struct buffer copy = {0};
    buffer_append(&copy, job.at, job.size);
    struct connection *connection =
        copy.failed ? NULL : server_submit_buffer(server, name, &copy, host);
    buffer_free(&copy);
    return connection;
}
