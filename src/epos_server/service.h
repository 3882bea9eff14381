/* What the parts of the ePOS listener share. */
#pragma once

#include "epos_server/status.h"
#include "ports/errands.h"
#include "ports/http_listener.h"

enum { REMEMBERED_JOBS = 256 };

struct result {
    char job_id[EPOS_FIELD_SIZE];
    const char *code; /* empty for success */
};

struct service {
    struct way_in way;
    struct server *server;
    struct evhttp *evhttp;
    struct http_listener listener;
    struct ssl_ctx_st *tls; /* or NULL */
    char last_complaint[256];
    uint64_t sdk_due_us;   /* when an SDK that has tried socket.io should be back; or 0 */
    char sdk_address[128]; /* by which it knows us */

    bool is_force_left_on; /* by some client, which now forces every document */

    struct errands errands;          /* requests that are being read and translated */
    struct order *orders;            /* oldest first */
    size_t order_count, order_bytes; /* of both */
    struct result results[REMEMBERED_JOBS];
    size_t result_count;
    struct probe probe;

    size_t unsent_answers;
    uint64_t last_answer_us;
};

/* Says it unless it was the last thing said, since clients poll and retry. */
void complain(struct service *service, const char *format, ...) PRINTF_LIKE(2);

/* answers.c: `code` is empty for success. */
void send_answer(struct service *service, struct evhttp_request *request, const char *job_id,
                 const char *code, uint32_t status);

/* A request that is valid, and its translation. */
struct posted_job {
    struct evhttp_request *request;
    struct epos_document document;
    struct buffer job, warnings;
    char profile_name[64]; /* that the job is for */
    uint64_t deadline_us;
    bool asks_force; /* whatever `document` has been translated as */
};

/* request.c: reads and translates a POST to the print service, and refuses it or has it taken. */
void read_request(struct service *service, struct evhttp_request *request);

/* orders.c: answers the request in a later step, and takes over the document and the buffers.
 * False, with neither done, when out of memory. */
bool take_order(struct service *service, const struct posted_job *posted);
void step_orders(struct service *service);
void drop_orders(struct service *service);

/* force.c: whether a document that asks to be forced is, or is taken as an ordinary one. */
bool obeys_force(struct service *service, const struct epos_document *document, bool is_offline);

/* origins.c */
bool check_allowed_origins(const struct repeated *allowed, struct escpos_error *error);
bool is_allowed_origin(const struct repeated *allowed, const char *origin);

/* tls.c */
bool tls_open(struct service *service, struct escpos_error *error);
struct bufferevent *tls_new_client(struct service *service);
void tls_close(struct service *service);
