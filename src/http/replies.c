/* Reading requests and answering them. */
#include "core/profile/catalogue.h"
#include "http/routes.h"

#include <event2/http_struct.h>
#include <stdarg.h>
#include <stdlib.h>

void set_status(struct evhttp_request *request, int status)
{
    request->response_code = status;
}

void send_bytes(struct evhttp_request *request, int status, const char *type, struct bytes body)
{
    evhttp_add_header(evhttp_request_get_output_headers(request), "Content-Type", type);
    if (evhttp_request_get_command(request) != EVHTTP_REQ_HEAD)
        evbuffer_add(evhttp_request_get_output_buffer(request), body.at, body.size);
    set_status(request, status);
}

void send_json(struct evhttp_request *request, int status, json_t *value)
{
    struct buffer text = {0};
    append_json(&text, value);
    buffer_append_byte(&text, '\n');
    if (text.failed)
        send_bytes(request, HTTP_INTERNAL, "application/json",
                   string_bytes("{\"error\":\"out of memory\"}\n"));
    else
        send_bytes(request, status, "application/json", buffer_bytes(&text));
    buffer_free(&text);
}

void send_error(struct evhttp_request *request, int status, const char *format, ...)
{
    char message[640];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    send_json(request, status, json_pack("{so}", "error", json_safe_string(message)));
}

struct bytes request_body(struct evhttp_request *request)
{
    struct evbuffer *body = evhttp_request_get_input_buffer(request);
    const uint8_t *at = evbuffer_pullup(body, -1);
    return at ? (struct bytes){at, evbuffer_get_length(body)}
              : (struct bytes){(const uint8_t *)"", 0};
}

const char *request_header(struct evhttp_request *request, const char *name)
{
    return evhttp_find_header(evhttp_request_get_input_headers(request), name);
}

bool query_number(struct call *call, const char *key, double *number)
{
    const char *text = evhttp_find_header(&call->query, key);
    char *end = NULL;
    if (!text)
        return true;
    *number = strtod(text, &end);
    if (is_digit(*text) && !*end && *number < 1e15)
        return true;
    send_error(call->request, HTTP_BADREQUEST, "%s takes a number that is not negative", key);
    return false;
}

bool query_profile(struct call *call, const char **name)
{
    const char *asked = evhttp_find_header(&call->query, "profile");
    /* A name from a request must never be read as a path. */
    *name = asked ? profile_proper_name(asked) : NULL;
    if (asked && !*name)
        send_error(call->request, HTTP_BADREQUEST, "profile is the name of a built-in profile");
    return !asked || *name;
}

json_t *json_base64_string(struct bytes bytes)
{
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const size_t size = (bytes.size * 4 + 2) / 3;
    char *text = malloc(size + 1);
    for (size_t i = 0; text && i < size; i++) {
        const size_t byte = i * 3 / 4;
        const unsigned pair =
            (unsigned)bytes.at[byte] << 8 | (byte + 1 < bytes.size ? bytes.at[byte + 1] : 0);
        text[i] = alphabet[pair >> (10 - i * 6 % 8) & 63];
    }
    json_t *value = text ? json_stringn_nocheck(text, size) : NULL;
    free(text);
    return value;
}

json_t *paper_as_json(const struct paper *paper, const struct bitmap *dots)
{
    const struct paper_mark *marks = (const void *)paper->marks.at;
    json_t *densities = json_array(), *cuts = json_array();
    for (size_t i = 0; i < paper->marks.size / sizeof *marks; i++) {
        const int y = (int)marks[i].y;
        if (marks[i].is_cut)
            json_array_append_new(cuts, json_integer(y));
        else
            json_array_append_new(densities, json_pack("[ii]", y, marks[i].density_percent));
    }
    return json_pack(
        "{sisisisisososo}", "width", dots->width, "height", dots->height, "paper_width_mm",
        paper->width_mm, "dots_per_metre", paper->dots_per_metre, "dots",
        json_base64_string((struct bytes){dots->dots, dots->stride * (size_t)dots->height}),
        "densities", densities, "cuts", cuts);
}
