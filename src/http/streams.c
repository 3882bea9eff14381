/* Requests that stay open: waits for a receipt, and server-sent events. */
#include "http/routes.h"
#include "ports/descriptors.h"

#include <errno.h>
#include <event2/bufferevent.h>
#include <stdlib.h>

enum {
    MOST_OPEN_REQUESTS = 128,
    MOST_UNSENT_BYTES = 1 << 20,
    LIVE_TICK_US = 30000,
    SWEEP_US = 1000000,
    HEARTBEAT_US = 15000000,
    ROWS_A_TICK = 1024,
};

static void forget(struct http *http, struct open_request *open)
{
    struct open_request **link = &http->open_requests;
    while (*link != open)
        link = &(*link)->next;
    *link = open->next;
    http->open_count--;
    free(open);
}

static void on_close(struct evhttp_connection *connection, void *user)
{
    struct open_request *open = user;
    /* libevent leaves an unanswered request to us when its client goes. */
    if (!evhttp_request_get_connection(open->request))
        evhttp_request_free(open->request);
    if (open->waiting)
        call_free(open->waiting);
    forget(open->http, open);
}

/* A wait looks at the folder again, and comes back unless that was its last look. */
static void release(struct http *http, struct open_request *open, bool is_last_look)
{
    struct evhttp_connection *connection = evhttp_request_get_connection(open->request);
    struct call *waiting = open->waiting;
    evhttp_connection_set_closecb(connection, NULL, NULL);
    forget(http, open);
    if (!waiting) {
        evhttp_connection_free(connection);
        return;
    }
    if (is_last_look)
        waiting->due_us = 0;
    call_run(waiting, list_receipts);
}

/* libevent does not notice that a waiting client has gone. One that has only half closed looks the
 * same, so this is for when their places are needed. */
static void finish_abandoned(struct http *http)
{
    for (struct open_request *open = http->open_requests, *next = NULL; open; open = next) {
        const int descriptor = bufferevent_getfd(
            evhttp_connection_get_bufferevent(evhttp_request_get_connection(open->request)));
        const ssize_t size = recv(descriptor, &(char){0}, 1, MSG_PEEK | MSG_DONTWAIT);
        next = open->next;
        if (size == 0 || (size < 0 && errno != EAGAIN))
            release(http, open, true);
    }
}

struct open_request *hold_request(struct call *call, enum listener_kind kind)
{
    struct http *http = call->http;
    struct evhttp_connection *connection = evhttp_request_get_connection(call->request);
    if (http->open_count >= MOST_OPEN_REQUESTS)
        finish_abandoned(http);
    const bool has_place = call->has_waited || http->open_count < MOST_OPEN_REQUESTS;
    struct open_request *open = has_place ? malloc(sizeof *open) : NULL;
    if (!open) {
        send_error(call->request, HTTP_SERVUNAVAIL, "%d requests are open already",
                   MOST_OPEN_REQUESTS);
        return NULL;
    }
    *open = (struct open_request){.next = http->open_requests,
                                  .http = http,
                                  .request = call->request,
                                  .kind = kind,
                                  .waiting = kind == WAITS_FOR_RECEIPT ? call : NULL};
    http->open_requests = open;
    http->open_count++;
    evhttp_connection_set_closecb(connection, on_close, open);
    bufferevent_set_timeouts(evhttp_connection_get_bufferevent(connection), NULL, NULL);
    if (!call->has_waited)
        evhttp_add_header(evhttp_request_get_output_headers(call->request), "Connection", "close");
    call->has_waited = true;
    call->outcome = open->waiting ? WAITING : STREAMING;
    return open;
}

void release_requests(struct http *http)
{
    http->is_closing = true;
    for (struct open_request *open = http->open_requests, *next = NULL; open; open = next) {
        next = open->next;
        release(http, open, true);
    }
}

static void send_chunk(struct open_request *open, const char *prefix, const char *text)
{
    struct bufferevent *stream =
        evhttp_connection_get_bufferevent(evhttp_request_get_connection(open->request));
    open->has_fallen_behind |=
        evbuffer_get_length(bufferevent_get_output(stream)) > MOST_UNSENT_BYTES;
    struct evbuffer *chunk = open->has_fallen_behind ? NULL : evbuffer_new();
    if (!chunk)
        return;
    evbuffer_add_printf(chunk, "%s%.*s\n\n", prefix, (int)strcspn(text, "\n"), text);
    evhttp_send_reply_chunk(open->request, chunk);
    evbuffer_free(chunk);
}

/* Releases `value`. */
static void send_live(struct open_request *open, const char *prefix, json_t *value)
{
    struct buffer text = {0};
    append_json(&text, value);
    if (!text.failed)
        send_chunk(open, prefix, buffer_string(&text));
    buffer_free(&text);
}

/* Tells those who watch of a new profile, and of receipts that are gone. */
static void send_news(struct http *http, const struct open_request *except)
{
    const struct escpos_profile_info *info = server_setup(http->server)->info;
    const bool is_new = strncmp(info->name, http->profile_sent, sizeof http->profile_sent - 1) != 0;
    for (struct open_request *open = http->open_requests; open; open = open->next) {
        if (open->kind == FOLLOWS_LIVE && open != except && is_new)
            send_live(open, "event: printer\ndata: ", printer_as_json(http->server, info));
        if (open->kind == FOLLOWS_LIVE && open != except && http->has_removed)
            send_live(open, "event: removed\ndata: ", json_object());
    }
    snprintf(http->profile_sent, sizeof http->profile_sent, "%s", info->name);
    http->has_removed = false;
}

static void start_stream(struct call *call, enum listener_kind kind)
{
    struct open_request *open = hold_request(call, kind);
    if (!open)
        return;
    evhttp_add_header(evhttp_request_get_output_headers(call->request), "Content-Type",
                      "text/event-stream");
    evhttp_send_reply_start(call->request, HTTP_OK, NULL);
    send_chunk(open, ": ", "escpos-emu");
    open->last_id_sent = call->http->last_id;
    open->sheet_number = server_recorder(call->http->server)->sheet_number;
    call->http->state_sent.size = 0;
    send_news(call->http, open);
}

void get_events(struct call *call)
{
    start_stream(call, FOLLOWS_LOG);
}

void get_live(struct call *call)
{
    start_stream(call, FOLLOWS_LIVE);
}

/* Frees the line. */
static void send_log_line(const struct http *http, struct buffer line)
{
    for (struct open_request *open = http->open_requests; open; open = open->next) {
        if (open->kind != WAITS_FOR_RECEIPT && !line.failed)
            send_chunk(open, "data: ", buffer_string(&line));
    }
    buffer_free(&line);
}

void streams_note_event(void *user, const struct escpos_event *event)
{
    const struct http *http = user;
    struct buffer line = {0};
    if (http->open_requests)
        status_log_append(&line, event, 0, 0);
    send_log_line(http, line);
}

void streams_note_finding(void *user, const struct finding *finding)
{
    const struct http *http = user;
    struct buffer line = {0};
    if (http->open_requests)
        status_log_append_finding(&line, finding, 0, 0);
    send_log_line(http, line);
}

void streams_note_receipt(void *user, struct receipt *receipt)
{
    struct http *http = user;
    http->last_id = receipt->id;
    const long kept_count = server_options(http->server)->keep_count;
    http->has_removed |= kept_count && receipt->id > (uint64_t)kept_count;
}

/* Sends the paper that has come out since the last tick. Returns whether more is waiting. */
static bool send_new_paper(const struct server *server, struct open_request *open)
{
    const struct splitter *splitter = &server_recorder(server)->splitter;
    const size_t stride = bytes_for(server_setup(server)->info->width_dots);
    uint8_t dots[ROWS_A_TICK * MAX_ROW_BYTES];
    if (open->last_id_sent != open->http->last_id)
        send_live(open, "event: receipt\ndata: ",
                  json_pack("{sI}", "id", (json_int_t)(open->last_id_sent = open->http->last_id)));
    /* The loose sheet stays in view until its receipt can take its place. */
    if (open->sheet_number != server_recorder(server)->sheet_number) {
        if (server_is_storing(server) && !splitter_row_count(splitter))
            return false;
        if (open->rows_sent)
            send_live(open, "event: torn\ndata: ", json_object());
        open->sheet_number = server_recorder(server)->sheet_number;
        open->rows_sent = 0;
    }
    const size_t count = (size_t)MIN(splitter_row_count(splitter) - open->rows_sent, ROWS_A_TICK);
    if (count && splitter_read_rows(splitter, open->rows_sent, count, dots))
        send_live(open, "event: rows\ndata: ",
                  json_pack("{sIso}", "y", (json_int_t)open->rows_sent, "dots",
                            json_base64_string((struct bytes){dots, count * stride})));
    open->rows_sent += count;
    return count == ROWS_A_TICK;
}

static void tick_live(struct http *http)
{
    struct server *server = http->server;
    struct buffer state = {0};
    send_news(http, NULL);
    append_json(&state, state_as_json(server));
    const bool changed = strcmp(buffer_string(&state), buffer_string(&http->state_sent)) != 0;
    buffer_free(&http->state_sent);
    http->state_sent = state;
    http->live_due_us = server_now_us(server) + LIVE_TICK_US;
    for (struct open_request *open = http->open_requests; open; open = open->next) {
        if (open->kind == FOLLOWS_LIVE && changed && !state.failed)
            send_chunk(open, "event: state\ndata: ", buffer_string(&http->state_sent));
        if (open->kind == FOLLOWS_LIVE && send_new_paper(server, open))
            server_wake_at(server, http->live_due_us);
    }
}

static void sweep_now_and_then(struct http *http)
{
    if (server_now_us(http->server) >= http->sweep_due_us) {
        http->sweep_due_us = server_now_us(http->server) + SWEEP_US;
        if (http->open_count > MOST_OPEN_REQUESTS / 8 || !descriptors_are_left(FOR_PRINTING))
            finish_abandoned(http);
    }
    server_wake_at(http->server, http->sweep_due_us);
}

void streams_step(struct http *http)
{
    struct server *server = http->server;
    if (!http->open_requests)
        return;
    sweep_now_and_then(http);
    const bool beats = server_now_us(server) >= http->heartbeat_due_us;
    bool is_watched = false;
    if (beats)
        http->heartbeat_due_us = server_now_us(server) + HEARTBEAT_US;
    server_wake_at(server, http->heartbeat_due_us);
    for (struct open_request *open = http->open_requests, *next = NULL; open; open = next) {
        const struct call *waiting = open->waiting;
        const bool is_due = waiting && server_now_us(server) >= waiting->due_us;
        next = open->next;
        is_watched |= open->kind == FOLLOWS_LIVE;
        if (is_due || (waiting && waiting->last_id != http->last_id) || open->has_fallen_behind)
            release(http, open, is_due);
        else if (waiting)
            server_wake_at(server, waiting->due_us);
        else if (beats)
            send_chunk(open, ":", "");
    }
    /* A tick that sends anything wakes the loop, which then asks for one more. */
    if (is_watched && server_now_us(server) >= http->live_due_us)
        tick_live(http);
    else if (is_watched)
        server_wake_at(server, http->live_due_us);
}
