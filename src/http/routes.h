/* What the routes share. docs/api.md describes them. */
#pragma once

#include "files/status_log.h"
#include "http/http.h"

#include <event2/buffer.h>
#include <event2/http.h>
#include <event2/keyvalq_struct.h>

enum { MOST_UPLOAD_BYTES = 4 << 20 };

enum listener_kind { WAITS_FOR_RECEIPT, FOLLOWS_LOG, FOLLOWS_LIVE };

/* A request that is answered later, or bit by bit. */
struct open_request {
    struct open_request *next;
    struct http *http;
    struct evhttp_request *request;
    enum listener_kind kind;
    uint64_t after_id, limit, due_us;
    uint64_t sheet_number, rows_sent;
    bool has_fallen_behind;
};

struct http {
    struct server *server;
    struct evhttp *evhttp;
    struct listener listener;
    struct open_request *open_requests;
    size_t open_count;
    uint64_t live_due_us, heartbeat_due_us;
    struct buffer state_sent;
    bool has_new_receipt;
};

struct call {
    struct http *http;
    struct server *server;
    struct evhttp_request *request;
    const char *path;
    struct evkeyvalq query;
};

typedef void route_handler(struct call *call);

route_handler get_state, post_state, get_printer, post_print; /* api_printer.c */
route_handler get_receipts, get_receipt;                      /* api_receipts.c */
route_handler get_events, get_live;                           /* streams.c */

json_t *state_as_json(const struct server *server);
void send_inspection(struct call *call, uint64_t id);
void send_receipt_list(struct http *http, struct evhttp_request *request, uint64_t after,
                       uint64_t limit);

/* Keeps the request open. NULL, after answering it, if too many are. */
struct open_request *hold_request(struct call *call, enum listener_kind kind);
void release_requests(struct http *http);

/* replies.c */
void send_bytes(struct evhttp_request *request, int status, const char *type, struct bytes body);

/* Releases `value`. */
void send_json(struct evhttp_request *request, int status, json_t *value);
void send_error(struct evhttp_request *request, int status, const char *format, ...) PRINTF_LIKE(3);
struct bytes request_body(struct evhttp_request *request);
const char *request_header(struct evhttp_request *request, const char *name);

/* Leaves `number` alone if the key is absent. False, after answering, if it is malformed. */
bool query_number(struct call *call, const char *key, double *number);
json_t *json_base64_string(struct bytes bytes);
