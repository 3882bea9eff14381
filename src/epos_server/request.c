#include "epos_server/request.h"

#include <event2/buffer.h>
#include <event2/keyvalq_struct.h>
#include <stdlib.h>

enum { DEFAULT_TIMEOUT_MS = 60000, MOST_TIMEOUT_MS = 300000 };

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

const char *read_request(struct service *service, struct evhttp_request *request,
                         struct epos_document *document, uint64_t *timeout_us)
{
    struct evbuffer *body = evhttp_request_get_input_buffer(request);
    const bool is_too_large = evbuffer_get_length(body) > EPOS_MOST_BYTES;
    struct escpos_error error;
    if (!parse_body(body, document, &error)) {
        server_say(service->server, "ePOS: nothing was printed: line %s", error.message);
        return is_too_large ? "RequestEntityTooLarge" : "SchemaError";
    }
    struct evkeyvalq query;
    if (!http_read_query(request, &query)) {
        evhttp_clear_headers(&query);
        return "PrintSystemError";
    }
    const char *device = parameter(document->device, &query, "devid");
    const char *timeout = parameter(document->timeout, &query, "timeout");
    long timeout_ms;
    if (!timeout || !parse_number(timeout, 1, INT32_MAX, &timeout_ms))
        timeout_ms = DEFAULT_TIMEOUT_MS;
    *timeout_us = (uint64_t)MIN(timeout_ms, MOST_TIMEOUT_MS) * 1000;
    const bool is_ours = !device || strcmp(device, "local_printer") == 0;
    if (!is_ours)
        complain(service, "there is no device \"%.64s\"; use devid=local_printer", device);
    evhttp_clear_headers(&query);
    return is_ours ? NULL : "DeviceNotFound";
}
