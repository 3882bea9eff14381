/* A POST to the print service, until it is refused or is an order. A large document takes long to
 * read, and even a small one to translate, so that is done off the event loop. */
#include "core/profile/profile.h"
#include "epos_server/service.h"

#include <event2/buffer.h>
#include <event2/keyvalq_struct.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEFAULT_TIMEOUT_MS = 60000, MOST_TIMEOUT_MS = 300000 };
enum { MOST_ORDERS = 256, MOST_ORDER_BYTES = 64 << 20, MOST_POLL_BYTES = 2048 };

struct reading {
    struct errand errand;
    struct service *service;
    struct posted_job posted;
    escpos_profile *profile; /* shared, since the printer may be replaced meanwhile */
    size_t body_size;
    uint64_t arrived_us;
    enum { UNREAD, INVALID, PARSED, UNTRANSLATABLE, TRANSLATED } stage;
    struct escpos_error error;
};

/* The Content-Type says nothing: Odoo 16 calls its XML a form. FileMaker does send one. */
static bool parse_body(struct evbuffer *body, struct epos_document *document,
                       struct escpos_error *error)
{
    static const char field[] = "printdata=";
    size_t size = evbuffer_get_length(body);
    char *text = evbuffer_add(body, "", 1) == 0 ? (char *)evbuffer_pullup(body, -1) : NULL,
         *decoded = NULL;
    char *value = text && *text != '<' ? strstr(text, field) : NULL;
    if (value && (value == text || value[-1] == '&') &&
        !memchr(text, '<', (size_t)(value - text))) {
        value[strcspn(value, "&")] = '\0';
        text = decoded = evhttp_uridecode(value + strlen(field), 1, &size);
    }
    const bool parsed = text ? epos_parse(document, (struct bytes){(uint8_t *)text, size}, error)
                             : failure(error, "1: out of memory");
    free(decoded);
    evbuffer_drain(body, evbuffer_get_length(body));
    return parsed;
}

/* The SOAP header comes before the query. */
static const char *parameter(const char *from_header, const struct evkeyvalq *query,
                             const char *name)
{
    return *from_header ? from_header : evhttp_find_header(query, name);
}

static void parse(struct reading *reading)
{
    struct posted_job *posted = &reading->posted;
    reading->stage = parse_body(evhttp_request_get_input_buffer(posted->request), &posted->document,
                                &reading->error)
                         ? PARSED
                         : INVALID;
}

static void parse_and_translate(struct errand *errand)
{
    struct reading *reading = (struct reading *)errand;
    struct posted_job *posted = &reading->posted;
    if (reading->stage == UNREAD)
        parse(reading);
    /* This is the slow one of its two translations, and the likely one. */
    posted->asks_force = posted->document.is_forced;
    posted->document.is_forced &= reading->stage == PARSED && !epos_prints(&posted->document);
    if (reading->stage == PARSED)
        reading->stage = epos_translate(&posted->document, reading->profile, &posted->job,
                                        &posted->warnings, &reading->error)
                             ? TRANSLATED
                             : UNTRANSLATABLE;
}

/* Returns the error code that refuses it, or NULL. */
static const char *read_parameters(struct reading *reading)
{
    const struct epos_document *document = &reading->posted.document;
    struct evkeyvalq query;
    if (!http_read_query(reading->posted.request, &query)) {
        evhttp_clear_headers(&query);
        return "PrintSystemError";
    }
    const char *device = parameter(document->device, &query, "devid");
    const char *timeout = parameter(document->timeout, &query, "timeout");
    long timeout_ms;
    if (!timeout || !parse_number(timeout, 1, INT32_MAX, &timeout_ms))
        timeout_ms = DEFAULT_TIMEOUT_MS;
    reading->posted.deadline_us =
        reading->arrived_us + (uint64_t)MIN(timeout_ms, MOST_TIMEOUT_MS) * 1000;
    const bool is_ours = !device || strcmp(device, "local_printer") == 0;
    if (!is_ours)
        complain(reading->service, "there is no device \"%.64s\"; use devid=local_printer", device);
    evhttp_clear_headers(&query);
    return is_ours ? NULL : "DeviceNotFound";
}

/* Returns the error code that refuses it, or NULL if it has become an order. */
static const char *hand_over(struct reading *reading)
{
    const char *code = reading->stage == INVALID ? NULL : read_parameters(reading);
    if (code)
        return code;
    if (reading->stage != INVALID && reading->stage != UNTRANSLATABLE)
        return take_order(reading->service, &reading->posted) ? NULL : "PrintSystemError";
    server_say(reading->service->server, "ePOS: nothing was printed: line %s",
               reading->error.message);
    return reading->stage == INVALID && reading->body_size <= EPOS_MOST_BYTES
               ? "SchemaError"
               : "RequestEntityTooLarge";
}

static void finish(struct errand *errand)
{
    struct reading *reading = (struct reading *)errand;
    struct service *service = reading->service;
    struct posted_job *posted = &reading->posted;
    service->order_count--;
    service->order_bytes -= reading->body_size;
    const char *code = hand_over(reading);
    if (code) {
        send_answer(service, posted->request, posted->document.job_id, code,
                    read_status(service->server, &service->probe));
        epos_document_free(&posted->document);
        buffer_free(&posted->job);
        buffer_free(&posted->warnings);
    }
    escpos_profile_free(reading->profile);
    free(reading);
}

void read_request(struct service *service, struct evhttp_request *request)
{
    const bool is_full =
        service->order_count >= MOST_ORDERS || service->order_bytes > MOST_ORDER_BYTES;
    struct reading *reading = is_full ? NULL : malloc(sizeof *reading);
    if (!reading) {
        complain(service, "too many requests are waiting, so more are refused");
        send_answer(service, request, "", "TooManyRequests",
                    read_status(service->server, &service->probe));
        return;
    }
    *reading =
        (struct reading){.errand = {.work = parse_and_translate, .finish = finish},
                         .service = service,
                         .posted.request = request,
                         .profile = profile_share(server_setup(service->server)->profile),
                         .body_size = evbuffer_get_length(evhttp_request_get_input_buffer(request)),
                         .arrived_us = server_now_us(service->server)};
    snprintf(reading->posted.profile_name, sizeof reading->posted.profile_name, "%s",
             reading->profile->name);
    service->order_count++;
    service->order_bytes += reading->body_size;
    if (reading->body_size <= MOST_POLL_BYTES)
        parse(reading);
    /* A poll waits for no document. A question about a job does, since it may be that one. */
    const struct epos_document *document = &reading->posted.document;
    if (reading->stage == PARSED && epos_is_poll(document) && !*document->job_id)
        finish(&reading->errand);
    else
        errands_add(&service->errands, &reading->errand);
}
