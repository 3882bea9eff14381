/* Requests that stay open: waits for a receipt, and server-sent events. */
#include "http/routes.h"

#include <event2/bufferevent.h>
#include <stdlib.h>

enum {
    MOST_OPEN_REQUESTS = 128,
    MOST_UNSENT_BYTES = 1 << 20,
    LIVE_TICK_US = 30000,
    HEARTBEAT_US = 15000000,
    ROWS_A_TICK = 1024,
};

static void forget(struct open_request *open)
{
    struct open_request **link = &open->http->open_requests;
    while (*link != open)
        link = &(*link)->next;
    *link = open->next;
    open->http->open_count--;
    free(open);
}

static void on_close(struct evhttp_connection *connection, void *user)
{
    struct open_request *open = user;
    /* libevent leaves an unanswered request to us when its client goes. */
    if (!evhttp_request_get_connection(open->request))
        evhttp_request_free(open->request);
    forget(open);
}

struct open_request *hold_request(struct call *call, enum listener_kind kind)
{
    struct http *http = call->http;
    struct evhttp_connection *connection = evhttp_request_get_connection(call->request);
    struct open_request *open = http->open_count < MOST_OPEN_REQUESTS ? malloc(sizeof *open) : NULL;
    if (!open) {
        send_error(call->request, HTTP_SERVUNAVAIL, "%d requests are open already",
                   MOST_OPEN_REQUESTS);
        return NULL;
    }
    *open = (struct open_request){
        .next = http->open_requests, .http = http, .request = call->request, .kind = kind};
    http->open_requests = open;
    http->open_count++;
    evhttp_connection_set_closecb(connection, on_close, open);
    bufferevent_set_timeouts(evhttp_connection_get_bufferevent(connection), NULL, NULL);
    evhttp_add_header(evhttp_request_get_output_headers(call->request), "Connection", "close");
    return open;
}

static void finish(struct open_request *open)
{
    struct evhttp_connection *connection = evhttp_request_get_connection(open->request);
    evhttp_connection_set_closecb(connection, NULL, NULL);
    if (open->kind == WAITS_FOR_RECEIPT)
        send_receipt_list(open->http, open->request, open->after_id, open->limit);
    else
        evhttp_connection_free(connection);
    forget(open);
}

void release_requests(struct http *http)
{
    for (struct open_request *open = http->open_requests, *next = NULL; open; open = next) {
        next = open->next;
        finish(open);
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

static void start_stream(struct call *call, enum listener_kind kind)
{
    struct open_request *open = hold_request(call, kind);
    if (!open)
        return;
    evhttp_add_header(evhttp_request_get_output_headers(call->request), "Content-Type",
                      "text/event-stream");
    evhttp_send_reply_start(call->request, HTTP_OK, NULL);
    send_chunk(open, ": ", "escpos-emu");
    open->after_id = call->server->writer.last_id;
    open->sheet_number = call->server->recorder.sheet_number;
    call->http->state_sent.size = 0;
}

void get_events(struct call *call)
{
    start_stream(call, FOLLOWS_LOG);
}

void get_live(struct call *call)
{
    start_stream(call, FOLLOWS_LIVE);
}

bool http_has_listeners(const struct http *http)
{
    return http && http->open_requests;
}

void http_note_event(struct http *http, const char *line)
{
    for (struct open_request *open = http ? http->open_requests : NULL; open; open = open->next) {
        if (open->kind != WAITS_FOR_RECEIPT)
            send_chunk(open, "data: ", line);
    }
}

/* Sends the paper that has come out since the last tick. Returns whether more is waiting. */
static bool send_new_paper(const struct server *server, struct open_request *open)
{
    const struct splitter *splitter = &server->recorder.splitter;
    const size_t stride = bytes_for(server->setup.info->width_dots);
    uint8_t dots[ROWS_A_TICK * MAX_ROW_BYTES];
    if (open->after_id != server->writer.last_id)
        send_live(open, "event: receipt\ndata: ",
                  json_pack("{sI}", "id", (json_int_t)(open->after_id = server->writer.last_id)));
    /* The loose sheet stays in view until its receipt can take its place. */
    if (open->sheet_number != server->recorder.sheet_number) {
        if (server->writer.count && !splitter_row_count(splitter))
            return false;
        if (open->rows_sent)
            send_live(open, "event: torn\ndata: ", json_object());
        open->sheet_number = server->recorder.sheet_number;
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
    append_json(&state, state_as_json(server));
    const bool changed = strcmp(buffer_string(&state), buffer_string(&http->state_sent)) != 0;
    buffer_free(&http->state_sent);
    http->state_sent = state;
    http->live_due_us = server->now_us + LIVE_TICK_US;
    for (struct open_request *open = http->open_requests; open; open = open->next) {
        if (open->kind == FOLLOWS_LIVE && changed && !state.failed)
            send_chunk(open, "event: state\ndata: ", buffer_string(&http->state_sent));
        if (open->kind == FOLLOWS_LIVE && send_new_paper(server, open))
            server_wake_at(server, http->live_due_us);
    }
}

void http_step(struct server *server)
{
    struct http *http = server->http;
    if (!http_has_listeners(http))
        return;
    const bool beats = server->now_us >= http->heartbeat_due_us;
    bool is_watched = false;
    if (beats)
        http->heartbeat_due_us = server->now_us + HEARTBEAT_US;
    server_wake_at(server, http->heartbeat_due_us);
    for (struct open_request *open = http->open_requests, *next = NULL; open; open = next) {
        const bool waits = open->kind == WAITS_FOR_RECEIPT;
        const bool answered =
            waits && ((http->has_new_receipt && server->writer.last_id > open->after_id) ||
                      server->now_us >= open->due_us);
        next = open->next;
        is_watched |= open->kind == FOLLOWS_LIVE;
        if (answered || open->has_fallen_behind)
            finish(open);
        else if (waits)
            server_wake_at(server, open->due_us);
        else if (beats)
            send_chunk(open, ":", "");
    }
    http->has_new_receipt = false;
    /* A tick that sends anything wakes the loop, which then asks for one more. */
    if (is_watched && server->now_us >= http->live_due_us)
        tick_live(http);
    else if (is_watched)
        server_wake_at(server, http->live_due_us);
}

void http_note_receipt(struct http *http)
{
    if (http)
        http->has_new_receipt = http->open_requests != NULL;
}
