/* A way in brings hosts to the printer. Each host has a connection, which queues its bytes until
 * its turn and its replies until it reads them. */
#pragma once

#include "serve/server.h"

/* The first member of a struct of the way's own. */
struct way_in {
    const char *name, *address; /* for the ready line */

    /* Runs after every event, and after whatever the printer does. While it returns true, a server
     * that has been stopped waits for it. */
    bool (*step)(struct way_in *way);

    /* Every connection has finished by now. */
    void (*close)(struct way_in *way);
    struct way_in *next;
};

/* The server takes it over, so add it before opening it: it is then closed whatever follows. */
void server_add_way_in(struct server *server, struct way_in *way);

struct connection;

/* The far end of a connection, as the first member of a struct of the way's own. Any callback may
 * be NULL. None may call a connection_ function that changes anything. */
struct host {
    bool is_line;      /* a serial line: --flow says what a full buffer does */
    bool is_real_port; /* it has a pace of its own, and never sees a close */
    bool is_internal;  /* no client, so its coming is not announced */
    bool has_left;     /* with `begin`: nobody will send the job again, so a stop saves it */

    /* Its turn has come, and it may still rewrite its job. False drops the job. With this callback
     * nothing in the job runs before its turn, not even a real-time command. */
    bool (*begin)(struct host *host, struct buffer *job);

    /* Returns how many bytes it took. The rest are offered again in a later step. */
    size_t (*reply)(struct host *host, struct bytes bytes);

    /* For a line under --flow dtr. */
    void (*set_ready)(struct host *host, bool ready);

    /* The connection is gone. With `is_printed`, no limit refused its job, all its paper is out and
     * every receipt is stored. */
    void (*finish)(struct host *host, bool is_printed);
};

/* `name` is for messages. `host` may be NULL. NULL when out of memory. */
struct connection *connection_open(struct server *server, const char *name, struct host *host);

/* How many bytes it may be given now. */
size_t connection_room(struct connection *connection);
void connection_take(struct connection *connection, struct bytes bytes);

/* No more bytes will come. The host still gets its replies, and then `finish`. */
void connection_end(struct connection *connection);

/* Replies that the host did not read have reset it, so the end of its job may be missing. */
void connection_note_reset(struct connection *connection);

/* It stopped answering without a close. */
void connection_note_vanished(struct connection *connection);

/* The host is gone, and is not called again. What it sent still prints. The pointer is spent. */
void connection_hang_up(struct connection *connection);

/* As connection_hang_up, but what has not printed yet never will. */
void connection_withdraw(struct connection *connection);

/* Passes a short query to a real printer as if it were a real-time command. An empty one only tries
 * to reach it, and fails the connection if it cannot. */
void connection_ask_printer(struct connection *connection, struct bytes query);

/* Whether a real printer has still to settle its job, or to answer any of its queries. */
bool connection_awaits_printer(const struct connection *connection);

/* Whether anything that it sent is known to be lost, or in doubt. */
bool connection_has_failed(const struct connection *connection);

/* Whether its job has printed to the end, so that at most the disk is still to be waited for. */
bool connection_is_on_paper(const struct connection *connection);

/* Opens a connection for a whole job, and ends it. NULL if the server is stopping or too much is
 * waiting already. Without a host the pointer is only a sign of success. */
struct connection *server_submit(struct server *server, const char *name, struct bytes job,
                                 struct host *host);

/* The same for a job that may be large: on success it takes the bytes over, and empties `job`. */
struct connection *server_submit_buffer(struct server *server, const char *name, struct buffer *job,
                                        struct host *host);

/* Whether there is room for one more connection. */
bool server_takes_connections(const struct server *server);
