/* What the routes share. docs/api.md describes them. */
#pragma once

#include "http/activity.h"
#include "http/listing.h"
#include "input/job_input.h"
#include "paper/paper.h"
#include "ports/errands.h"
#include "ports/http_listener.h"
#include "report/status_log.h"
#include "serve/way_in.h"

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
    struct call *waiting; /* of a wait for a receipt */
    uint64_t last_id_sent, sheet_number, rows_sent;
    bool has_fallen_behind;
};

struct http {
    struct way_in way;
    struct observer observer;
    struct activity activity;
    struct server *server;
    const char *folder;
    uint64_t last_id;
    struct evhttp *evhttp;
    struct http_listener listener;
    struct errands errands;
    struct errands experiments; /* which may take seconds, so nothing else waits behind them */
    struct open_request *open_requests;
    size_t open_count;
    uint64_t live_due_us, heartbeat_due_us, sweep_due_us;
    struct buffer state_sent;
    char profile_sent[64];
    bool has_removed, is_closing;
};

struct call;
typedef void route_handler(struct call *call);

/* A request, until it is answered or becomes a stream. */
struct call {
    struct errand errand;
    struct http *http;
    struct evhttp_request *request;
    const char *path;
    struct evkeyvalq query;
    route_handler *work, *then; /* that it has put aside */
    struct setup copy;          /* of the profile and the stored images, for that work */
    bool needs_stored_images;   /* or the copy has none */
    enum { ANSWERED_NOW, PUT_ASIDE, WAITING, STREAMING } outcome;

    /* What one handler leaves for the next. */
    struct listing listing;
    uint64_t last_id; /* the newest receipt when the work began */
    uint64_t due_us;  /* the end of a wait, or 0 */
    bool has_waited;
    struct job_input job;
    char job_profile[64];         /* that the job has been fitted to */
    struct inheritance inherited; /* by a receipt that is printed again */
    bool knows_inheritance;
};

/* calls.c */

/* Runs the handler, and then sends its answer and frees the call, unless it has put that off. */
void call_run(struct call *call, route_handler *handler);

/* For a handler with slow work, such as reading every receipt. `work` runs off the event loop: of
 * `http` it may read only `folder` and the server's options. `then`, which may be NULL,
 * runs on the loop if `work` has not answered. */
void work_aside(struct call *call, route_handler *work, route_handler *then);

/* The same for an experiment, which must answer. It is refused if several are waiting already. */
void experiment_aside(struct call *call, route_handler *work);
void call_free(struct call *call);

route_handler get_state, post_state, get_printer, post_printer; /* api_printer.c */
route_handler get_activity;                                     /* api_printer.c */
route_handler get_receipts, delete_receipts, get_receipt;       /* api_receipts.c */
route_handler get_events, get_live;                             /* streams.c */
route_handler post_print;                                       /* upload.c */

json_t *state_as_json(const struct server *server);
json_t *printer_as_json(const struct server *server, const struct escpos_profile_info *info);
void send_inspection(struct call *call, uint64_t id);
void send_explanations(struct call *call, uint64_t id);       /* api_seen.c */
void send_fix(struct call *call, uint64_t id, bool as_bytes); /* api_fix.c */

/* Answers with the call's listing, or has it wait if that is empty and it is not yet due. */
route_handler list_receipts;

/* Keeps the request open. NULL, after answering it, if too many are. */
struct open_request *hold_request(struct call *call, enum listener_kind kind);
void release_requests(struct http *http);

/* These tell the open requests what happens. */
void streams_note_event(void *user, const struct escpos_event *event);
void streams_note_finding(void *user, const struct finding *finding);
void streams_note_receipt(void *user, struct receipt *receipt);
void streams_step(struct http *http);

/* json_errors.c, for evhttp_set_bevcb */
struct bufferevent *new_client_stream(struct event_base *base, void *user);

/* replies.c: an answer is sent when its handler has returned, so these may be called off the loop.
 */
void set_status(struct evhttp_request *request, int status);
void send_bytes(struct evhttp_request *request, int status, const char *type, struct bytes body);

/* Releases `value`. */
void send_json(struct evhttp_request *request, int status, json_t *value);
void send_error(struct evhttp_request *request, int status, const char *format, ...) PRINTF_LIKE(3);
struct bytes request_body(struct evhttp_request *request);
const char *request_header(struct evhttp_request *request, const char *name);

/* Leaves `number` alone if the key is absent. False, after answering, if it is malformed. */
bool query_number(struct call *call, const char *key, double *number);

/* The built-in profile that the query names, or NULL. False, after answering, if it is unknown. */
bool query_profile(struct call *call, const char **name);
json_t *json_base64_string(struct bytes bytes);
json_t *paper_as_json(const struct paper *paper, const struct bitmap *dots);
