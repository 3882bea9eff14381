#include "serve/server.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    READ_BYTES = 16 << 10,
    MOST_BACKLOG_BYTES = 1 << 20,
    MOST_QUEUED_BYTES = 16 << 20,
    PACED_TCP_BACKLOG_BYTES = 64 << 10,
    LEAST_BACKLOG_BYTES = 256,
    MOST_REPLY_BYTES = 64 << 10,
    LINE_BURST_US = 20000,
};

void note_ready(evutil_socket_t descriptor, short what, void *flag)
{
    if (flag)
        *(bool *)flag = true;
}

void watch_event(struct event *event, bool wanted)
{
    if (event && wanted != (event_pending(event, EV_READ | EV_WRITE, NULL) != 0))
        wanted ? event_add(event, NULL) : event_del(event);
}

struct connection *connection_add(struct server *server, enum connection_kind kind, int descriptor,
                                  const char *name)
{
    struct connection *connection = calloc(1, sizeof *connection);
    if (!connection) {
        if (kind == OVER_TCP || kind == OVER_SERIAL)
            close(descriptor);
        return NULL;
    }
    *connection = (struct connection){.next = server->connections,
                                      .kind = kind,
                                      .descriptor = descriptor,
                                      .readable = true,
                                      .last_data_us = server->now_us,
                                      .line_us = server->now_us};
    snprintf(connection->name, sizeof connection->name, "%s", name);
    server->connections = connection;
    server->connection_count++;
    server_wake_at(server, 0);
    if (descriptor >= 0) {
        connection->read_event = event_new(server->base, descriptor, EV_READ | EV_PERSIST,
                                           note_ready, &connection->readable);
        connection->write_event =
            event_new(server->base, descriptor, EV_WRITE | EV_PERSIST, note_ready, NULL);
    }
    if (descriptor >= 0 && !(connection->read_event && connection->write_event)) {
        connection_remove(server, connection);
        return NULL;
    }
    if (!server->options->quiet)
        server_say(server, "%s: connected", name);
    return connection;
}

void connection_hang_up(struct connection *connection)
{
    if (connection->read_event)
        event_free(connection->read_event);
    if (connection->write_event)
        event_free(connection->write_event);
    if (connection->descriptor >= 0 && connection->kind != OVER_PTY)
        close(connection->descriptor);
    connection->read_event = connection->write_event = NULL;
    connection->descriptor = -1;
    connection->ended = true;
    connection->replies.size = connection->released = connection->next_release = 0;
}

void connection_remove(struct server *server, struct connection *connection)
{
    struct connection **link = &server->connections;
    while (*link != connection)
        link = &(*link)->next;
    *link = connection->next;
    if (server->pty.client == connection)
        server->pty.client = NULL;
    server->connection_count--;
    server->queued_bytes -= connection_backlog(connection);
    connection_hang_up(connection);
    buffer_free(&connection->input);
    buffer_free(&connection->replies);
    free(connection);
}

bool server_can_queue(const struct server *server, size_t size)
{
    return server->mode == SERVING && server->connection_count < MOST_CONNECTIONS &&
           server->queued_bytes + size <= MOST_QUEUED_BYTES;
}

static size_t most_backlog(const struct server *server, const struct connection *connection)
{
    const struct options *options = server->options;
    if (server->queued_bytes >= MOST_QUEUED_BYTES)
        return LEAST_BACKLOG_BYTES;
    if (!options->realtime || server->mode != SERVING)
        return MOST_BACKLOG_BYTES;
    return connection->kind == OVER_TCP || options->flow == FLOW_NONE ? PACED_TCP_BACKLOG_BYTES
                                                                      : LEAST_BACKLOG_BYTES;
}

static uint64_t line_us_for(const struct server *server, size_t size)
{
    return size * 10000000ULL / (uint64_t)server->options->printer.baud;
}

/* A real port has its own pace. */
static bool is_throttled(const struct server *server, const struct connection *connection)
{
    return server->options->realtime && server->options->printer.baud &&
           connection->kind != OVER_SERIAL && server->mode == SERVING;
}

size_t connection_room(struct server *server, struct connection *connection)
{
    const size_t most = most_backlog(server, connection);
    const size_t room = MIN(most - MIN(most, connection_backlog(connection)), READ_BYTES);
    if (!is_throttled(server, connection))
        return room;
    const uint64_t burst_us = MAX(LINE_BURST_US, line_us_for(server, 2));
    connection->line_us = MAX(connection->line_us + burst_us, server->now_us) - burst_us;
    const uint64_t delivered = (server->now_us - MIN(server->now_us, connection->line_us)) *
                               (uint64_t)server->options->printer.baud / 10000000;
    if (!delivered)
        server_wake_at(server, connection->line_us + burst_us / 2);
    return (size_t)MIN(room, delivered);
}

void connection_take(struct server *server, struct connection *connection, struct bytes bytes)
{
    if (connection->taken >= connection_backlog(connection)) {
        buffer_remove_front(&connection->input, connection->taken);
        connection->scanned -= connection->taken;
        connection->taken = 0;
    }
    if (!buffer_append(&connection->input, bytes.at, bytes.size)) {
        server_say(server, "%s: out of memory, so the rest of its job is lost", connection->name);
        server->failed = true;
        connection_hang_up(connection);
        return;
    }
    if (is_throttled(server, connection))
        connection->line_us += line_us_for(server, bytes.size);
    server->queued_bytes += bytes.size;
}

void connection_read(struct server *server, struct connection *connection)
{
    uint8_t bytes[READ_BYTES];
    const size_t room = connection->ended ? 0 : connection_room(server, connection);
    watch_event(connection->read_event, room > 0);
    if (!room || !(connection->readable || server->mode == STOPPING))
        return;
    const bool too_late = server->mode == STOPPING && server->now_us > server->stop_reading_us;
    const ssize_t size = too_late ? 0 : read(connection->descriptor, bytes, room);
    connection->readable = false;
    if (size > 0) {
        connection_take(server, connection, (struct bytes){bytes, (size_t)size});
    } else if (size == 0 || (errno != EAGAIN && errno != EINTR) || server->mode == STOPPING) {
        if (connection->kind == OVER_SERIAL && server->mode == SERVING)
            server_say(server, "%s: the port is gone", connection->name);
        connection->ended = true;
        watch_event(connection->read_event, false);
    }
    if (server->mode == STOPPING)
        server_wake_at(server, 0);
}

void connection_reply(struct server *server, struct connection *connection, struct bytes bytes,
                      bool is_realtime)
{
    struct buffer *replies = &connection->replies;
    if (connection->descriptor < 0)
        return;
    if (replies->size + bytes.size > MOST_REPLY_BYTES ||
        !buffer_append(replies, bytes.at, bytes.size)) {
        if (!connection->has_lost_replies)
            server_say(server, "%s: it is not reading its replies, so further ones are dropped",
                       connection->name);
        connection->has_lost_replies = true;
        return;
    }
    /* An answer "now" keeps its order behind a reply that waits a moment for the disk, but passes
     * one that waits for long. */
    const size_t waiting = replies->size - bytes.size - connection->released;
    if (is_realtime && (!waiting || server->link || server->hold == ESCPOS_HOLD_OFFLINE)) {
        uint8_t *place = replies->at + connection->released;
        memmove(place + bytes.size, place, waiting);
        memcpy(place, bytes.at, bytes.size);
        connection->released += bytes.size;
    }
    connection_write(server, connection);
}

/* Replies wait a batch at a time, so that later receipts cannot keep them waiting for ever. */
static void release_replies(const struct server *server, struct connection *connection)
{
    while (connection->released < connection->replies.size) {
        if (!connection->next_release) {
            connection->next_release = connection->replies.size - connection->released;
            connection->next_release_mark = server_output_mark(server);
        }
        if (!server_has_settled(server, connection->next_release_mark))
            return;
        connection->released += connection->next_release;
        connection->next_release = 0;
    }
}

void connection_write(struct server *server, struct connection *connection)
{
    release_replies(server, connection);
    if (connection->released) {
        const ssize_t size =
            write(connection->descriptor, connection->replies.at, connection->released);
        /* A host that has stopped listening may have sent bytes that are still to be read. */
        const size_t done = size >= 0                           ? (size_t)size
                            : errno == EAGAIN || errno == EINTR ? 0
                                                                : connection->released;
        buffer_remove_front(&connection->replies, done);
        connection->released -= done;
        connection->has_been_written_to = true;
    }
    watch_event(connection->write_event, connection->released > 0);
}

void connections_accept(struct server *server)
{
    while (server->connection_count < MOST_CONNECTIONS) {
        struct sockaddr_storage peer = {0};
        char name[ADDRESS_SIZE];
        const int descriptor =
            accept(server->tcp.descriptor, (struct sockaddr *)&peer, &(socklen_t){sizeof peer});
        if (descriptor < 0 && errno == ECONNABORTED)
            continue;
        if (descriptor < 0) {
            /* Out of descriptors: the listener stays readable, so look away for a while. */
            watch_event(server->tcp.event, errno == EAGAIN);
            if (errno != EAGAIN)
                server_wake_at(server, server->now_us + 100000);
            return;
        }
        evutil_make_socket_nonblocking(descriptor);
        evutil_make_socket_closeonexec(descriptor);
        setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        address_spell(&peer, name);
        connection_add(server, OVER_TCP, descriptor, name);
    }
    watch_event(server->tcp.event, false);
}
