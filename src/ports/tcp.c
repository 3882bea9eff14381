/* Raw printing over TCP, as on port 9100. */
#include "ports/address.h"
#include "ports/descriptors.h"
#include "ports/ports.h"
#include "ports/stream.h"

#include <asm/socket.h>
#include <errno.h>
#include <linux/filter.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_CLIENTS = 512, STUCK_US = 1000000, RETRY_US = 100000 };

struct client {
    struct stream stream;
    struct client *next;
};

struct tcp {
    struct way_in way;
    struct server *server;
    struct listener listener;
    struct event *event; /* NULL once it has stopped listening */
    bool is_ready, has_new_client;
    struct client *clients, **end; /* oldest first */
    size_t client_count;
    uint64_t moved_us; /* when a client last finished, or found a slot free */
    bool has_evicted, has_complained;
};

/* An orderly close would tell a client that its receipts are stored, and its job delivered. */
static void close_client(struct stream *stream, bool is_orderly)
{
    if (!is_orderly)
        setsockopt(stream->descriptor, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0},
                   sizeof(struct linger));
    stream_close(stream);
    close(stream->descriptor);
}

static void finish_client(struct host *host, bool is_printed)
{
    struct stream *stream = (struct stream *)host;
    /* While it serves, only a real printer loses a job. Ours refuses one that passes a limit. */
    const bool may_be_lost =
        server_mode(stream->server) != SERVING || server_options(stream->server)->forward;
    close_client(stream, is_printed || !may_be_lost);
}

static void add_client(struct tcp *tcp, int descriptor, const struct sockaddr_storage *peer)
{
    struct client *client = malloc(sizeof *client);
    char name[ADDRESS_SIZE];
    evutil_make_socket_nonblocking(descriptor);
    evutil_make_socket_closeonexec(descriptor);
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    address_spell(peer, name);
    if (client) {
        *client = (struct client){.stream.host.finish = finish_client};
        *tcp->end = client;
        tcp->end = &client->next;
        tcp->client_count++;
    }
    if (!client || !stream_open(&client->stream, tcp->server, descriptor, name))
        close(descriptor);
}

static void forget_finished(struct tcp *tcp)
{
    tcp->end = &tcp->clients;
    for (struct client *client = NULL; (client = *tcp->end);) {
        if (client->stream.connection) {
            tcp->end = &client->next;
            continue;
        }
        *tcp->end = client->next;
        tcp->client_count--;
        tcp->moved_us = server_now_us(tcp->server);
        free(client);
    }
}

/* A client that has closed looks the same as one that has half closed and waits. So they all keep
 * their slots until the queue is stuck and a slot is needed. The job stays in the queue. */
static bool evict_one(struct tcp *tcp)
{
    const uint64_t moved_us = tcp->moved_us;
    struct client *client = tcp->clients;
    while (client && !client->stream.has_ended)
        client = client->next;
    if (!client || server_now_us(tcp->server) < moved_us + STUCK_US)
        return false;
    if (!tcp->has_evicted)
        server_say(tcp->server, "no slot is free, so clients that have sent all of their jobs are "
                                "disconnected; those jobs will still print");
    tcp->has_evicted = true;
    connection_hang_up(client->stream.connection);
    close_client(&client->stream, false);
    forget_finished(tcp);
    tcp->moved_us = moved_us;
    return true;
}

static bool has_free_slot(const struct tcp *tcp)
{
    return !tcp->client_count ||
           (tcp->client_count < MOST_CLIENTS && descriptors_are_left(FOR_PRINTING));
}

static bool is_called(const struct tcp *tcp)
{
    return poll(&(struct pollfd){tcp->listener.descriptor, POLLIN, 0}, 1, 0) != 0;
}

static bool accept_one(struct tcp *tcp)
{
    struct sockaddr_storage peer = {0};
    if (!server_takes_connections(tcp->server))
        return false;
    if (has_free_slot(tcp))
        tcp->moved_us = server_now_us(tcp->server);
    else if (!evict_one(tcp))
        return false;
    const int descriptor =
        accept(tcp->listener.descriptor, (struct sockaddr *)&peer, &(socklen_t){sizeof peer});
    if (descriptor >= 0)
        add_client(tcp, descriptor, &peer);
    return descriptor >= 0 || errno == ECONNABORTED || errno == EAGAIN;
}

/* Returns whether it has taken all who called. */
static bool accept_clients(struct tcp *tcp)
{
    const uint64_t now_us = server_now_us(tcp->server);
    bool accepts = true;
    while (accepts && is_called(tcp)) {
        accepts = accept_one(tcp);
        tcp->has_new_client |= accepts;
    }
    /* The listener stays readable while anybody waits, so watching it would spin. */
    watch_event(tcp->event, accepts);
    if (!accepts)
        server_wake_at(tcp->server, now_us + RETRY_US);
    const bool is_stuck = !accepts && now_us >= tcp->moved_us + STUCK_US;
    if (is_stuck && !tcp->has_complained)
        server_say(tcp->server, "no slot is free, with %zu clients connected, so new ones wait%s",
                   tcp->client_count,
                   descriptors_are_left(FOR_PRINTING) ? "" : "; raise `ulimit -n`");
    tcp->has_complained |= is_stuck;
    return accepts;
}

/* Closing the listener would reset those who have called already, and may have sent a whole job. */
static void ignore_new_calls(const struct tcp *tcp)
{
    struct sock_filter drop_all = BPF_STMT(BPF_RET | BPF_K, 0);
    setsockopt(tcp->listener.descriptor, SOL_SOCKET, SO_ATTACH_FILTER,
               &(struct sock_fprog){1, &drop_all}, sizeof(struct sock_fprog));
}

static void stop_listening(struct tcp *tcp)
{
    if (!tcp->event)
        return;
    free_event(&tcp->event);
    close(tcp->listener.descriptor);
}

static bool step(struct way_in *way)
{
    struct tcp *tcp = (struct tcp *)way;
    const enum server_mode mode = server_mode(tcp->server);
    forget_finished(tcp);
    tcp->has_evicted &= tcp->client_count > 0;
    tcp->has_complained &= tcp->client_count > 0;
    tcp->has_new_client = false;
    if (tcp->event && mode == STOPPING)
        ignore_new_calls(tcp);
    if (tcp->event &&
        (tcp->is_ready || mode != SERVING || !event_pending(tcp->event, EV_READ, NULL)) &&
        accept_clients(tcp) && mode == STOPPING)
        stop_listening(tcp);
    tcp->is_ready = false;
    for (struct client *each = tcp->clients; each; each = each->next) {
        /* What was sent before a new client called must be queued before that client's job. */
        each->stream.readable |= tcp->has_new_client;
        stream_read(&each->stream);
    }
    return tcp->event && !event_pending(tcp->event, EV_READ, NULL);
}

static void close_tcp(struct way_in *way)
{
    struct tcp *tcp = (struct tcp *)way;
    stop_listening(tcp);
    forget_finished(tcp);
    free(tcp);
}

bool tcp_open(struct server *server, struct escpos_error *error)
{
    struct tcp *tcp = malloc(sizeof *tcp);
    if (!tcp)
        return failure(error, "out of memory");
    *tcp =
        (struct tcp){.way = {"tcp", tcp->listener.name, step, close_tcp, NULL}, .server = server};
    server_add_way_in(server, &tcp->way);
    if (!listener_open(&tcp->listener, server_options(server)->tcp, "--tcp", error))
        return false;
    /* Or the kernel would hide the printer's small buffer behind megabytes of its own. */
    if (server_options(server)->realtime)
        setsockopt(tcp->listener.descriptor, SOL_SOCKET, SO_RCVBUF, &(int){32 << 10}, sizeof(int));
    tcp->event = event_new(server_base(server), tcp->listener.descriptor, EV_READ | EV_PERSIST,
                           note_ready, &tcp->is_ready);
    return tcp->event || failure(error, "out of memory");
}
