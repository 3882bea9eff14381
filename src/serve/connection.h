/* One host: what it has sent and the printer has not yet taken, and the replies it has not read. */
#pragma once

#include "core/base/buffer.h"
#include "serve/address.h"

struct server;

enum connection_kind { OVER_TCP, OVER_PTY, OVER_SERIAL, UPLOADED };

/* How much had come out of the printer at some moment. */
struct output_mark {
    uint64_t receipts, rows;
};

struct connection {
    struct connection *next;
    enum connection_kind kind;
    char name[ADDRESS_SIZE];
    int descriptor; /* -1 once nobody is there */
    struct event *read_event, *write_event;
    bool readable, ended;
    struct output_mark job_end;

    struct buffer input;
    size_t taken,
        scanned; /* places in `input`: the printer has the first, the scanner the second */
    struct escpos_scanner scanner;
    uint64_t ticket;       /* its place in the queue, or 0 while it has no print data */
    uint64_t last_data_us; /* status polls do not count */
    uint64_t line_us;      /* when a line at --baud delivered the last byte */

    struct buffer replies;
    size_t released; /* replies after this wait until what came before them is on disk */
    size_t next_release;
    struct output_mark next_release_mark;
    bool watches_status, is_told_to_stop, has_lost_replies, has_been_written_to;
};

/* Takes over a TCP or serial descriptor. NULL when out of memory. */
struct connection *connection_add(struct server *server, enum connection_kind kind, int descriptor,
                                  const char *name);
void connection_remove(struct server *server, struct connection *connection);

/* Whether there is room for one more connection that brings this much at once. */
bool server_can_queue(const struct server *server, size_t size);

/* How many bytes may be read from it now. */
size_t connection_room(struct server *server, struct connection *connection);
void connection_take(struct server *server, struct connection *connection, struct bytes bytes);

/* Reads if it is readable, and watches for more if there is room. */
void connection_read(struct server *server, struct connection *connection);
void connection_reply(struct server *server, struct connection *connection, struct bytes bytes,
                      bool is_realtime);
void connection_write(struct server *server, struct connection *connection);

/* The host is gone. What it sent still prints. */
void connection_hang_up(struct connection *connection);

/* Accepts the TCP clients that are waiting. */
void connections_accept(struct server *server);

/* For an event whose argument is a bool to set. */
void note_ready(evutil_socket_t descriptor, short what, void *flag);

/* Adds or removes the event, if it is not that way already. */
void watch_event(struct event *event, bool wanted);

static inline size_t connection_backlog(const struct connection *connection)
{
    return connection->input.size - connection->taken;
}
