/* The listener, which offers the print service and nothing else. */
#include "epos_server/epos_server.h"
#include "epos_server/service.h"
#include "system/output.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { SDK_FALLBACK_US = 300000 };
enum { IDLE_SECONDS = 60, MOST_HEADER_BYTES = 16 << 10, FLUSH_US = 1000000, TLS_HANDSHAKE = 0x16 };

void complain(struct service *service, const char *format, ...)
{
    char text[sizeof service->last_complaint];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    if (strcmp(text, service->last_complaint) != 0)
        server_say(service->server, "ePOS: %s", text);
    memcpy(service->last_complaint, text, sizeof text);
}

static void send_text(struct evhttp_request *request, int status, const char *text)
{
    evhttp_add_header(evhttp_request_get_output_headers(request), "Content-Type",
                      "text/plain; charset=utf-8");
    if (evhttp_request_get_command(request) != EVHTTP_REQ_HEAD)
        evbuffer_add(evhttp_request_get_output_buffer(request), text, strlen(text));
    evhttp_send_reply(request, status, NULL, NULL);
}

static void answer_preflight(struct evhttp_request *request)
{
    struct evkeyvalq *headers = evhttp_request_get_output_headers(request);
    evhttp_add_header(headers, "Access-Control-Allow-Methods", "POST, OPTIONS");
    evhttp_add_header(headers, "Access-Control-Allow-Headers",
                      "Content-Type, If-Modified-Since, SOAPAction, *");
    evhttp_add_header(headers, "Access-Control-Allow-Private-Network", "true");
    evhttp_add_header(headers, "Access-Control-Max-Age", "600");
    evhttp_send_reply(request, HTTP_NOCONTENT, NULL, NULL);
}

static bool admit(struct service *service, struct evhttp_request *request)
{
    const char *origin = evhttp_find_header(evhttp_request_get_input_headers(request), "Origin");
    struct evkeyvalq *headers = evhttp_request_get_output_headers(request);
    evhttp_add_header(headers, "Vary", "Origin");
    evhttp_add_header(headers, "Cache-Control", "no-store");
    evhttp_add_header(headers, "X-Content-Type-Options", "nosniff");
    if (origin && !is_allowed_origin(&server_options(service->server)->allowed_origins, origin)) {
        complain(service,
                 "refused a page of another origin; to let it print, add --allow-origin %s",
                 origin);
        send_text(request, 403, "This origin may not print. See --allow-origin.\n");
        return false;
    }
    if (origin)
        evhttp_add_header(headers, "Access-Control-Allow-Origin", origin);
    return true;
}

/* Epson's SDK tries socket.io on the port that it is given, and then the print service on port 80
 * or 443, unless its address has a port. The first request is the same either way. */
static void watch_sdk(struct service *service, struct evhttp_request *request, const char *path)
{
    const char *host = evhttp_find_header(evhttp_request_get_input_headers(request), "Host");
    if (strstr(path, "/cgi-bin/epos")) {
        service->sdk_due_us = 0;
    } else if (strstr(path, "/socket.io/") && !service->sdk_due_us) {
        service->sdk_due_us = server_now_us(service->server) + SDK_FALLBACK_US;
        snprintf(service->sdk_address, sizeof service->sdk_address, "%s",
                 host ? host : service->way.address);
    }
}

static void advise_lost_sdk(struct service *service)
{
    if (!service->sdk_due_us)
        return;
    if (server_now_us(service->server) < service->sdk_due_us &&
        server_mode(service->server) == SERVING) {
        server_wake_at(service->server, service->sdk_due_us);
        return;
    }
    const int usual_port = service->tls ? 443 : 80;
    service->sdk_due_us = 0;
    complain(service,
             "Epson's SDK tried socket.io, which is not offered, and goes on to port %d; put our "
             "port in its address, as in connect(\"%s\", %d, ...), or use --epos %d",
             usual_port, service->sdk_address, service->tls ? 8043 : 8008, usual_port);
}

static void on_request(struct evhttp_request *request, void *user)
{
    struct service *service = user;
    const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(request));
    const enum evhttp_cmd_type method = evhttp_request_get_command(request);
    server_keep_time(service->server);
    if (!admit(service, request))
        return;
    watch_sdk(service, request, path ? path : "");
    /* People open / to accept a certificate, and the service's path to see a blank page. */
    if (path && strcmp(path, "/") == 0 && (method == EVHTTP_REQ_GET || method == EVHTTP_REQ_HEAD))
        send_text(request, HTTP_OK,
                  "escpos-emu takes ePOS-Print XML at /cgi-bin/epos/service.cgi\n");
    else if (!path || !has_suffix(path, "/cgi-bin/epos/service.cgi"))
        send_text(request, HTTP_NOTFOUND, "Only /cgi-bin/epos/service.cgi is here.\n");
    else if (method == EVHTTP_REQ_OPTIONS)
        answer_preflight(request);
    else if (method == EVHTTP_REQ_POST)
        read_request(service, request);
    else
        send_text(request, HTTP_OK, "");
}

/* Otherwise a TLS client would wait for its answer, and evhttp for the end of a line. */
static void check_first_byte(struct evbuffer *input, const struct evbuffer_cb_info *change,
                             void *user)
{
    uint8_t first;
    if (evbuffer_copyout(input, &first, 1) != 1)
        return;
    evbuffer_remove_cb(input, check_first_byte, user);
    if (first != TLS_HANDSHAKE)
        return;
    complain(
        user,
        "a client spoke HTTPS to the plain port; give --tls-cert and --tls-key, or use http://");
    evbuffer_prepend(input, "\r\n", 2);
}

static struct bufferevent *new_client(struct event_base *base, void *user)
{
    struct service *service = user;
    http_listener_note_client(&service->listener);
    if (service->tls)
        return tls_new_client(service);
    struct bufferevent *client = bufferevent_socket_new(base, -1, 0);
    if (client)
        evbuffer_add_cb(bufferevent_get_input(client), check_first_byte, service);
    return client;
}

static bool step(struct way_in *way)
{
    struct service *service = (struct service *)way;
    errands_step(&service->errands);
    step_orders(service);
    advise_lost_sdk(service);
    /* An answer to a client that has gone is never reported as sent. */
    const uint64_t flushed_us = service->last_answer_us + FLUSH_US;
    if (server_now_us(service->server) >= flushed_us)
        service->unsent_answers = 0;
    if (service->unsent_answers)
        server_wake_at(service->server, flushed_us);
    return service->orders || service->unsent_answers;
}

static void close_service(struct way_in *way)
{
    struct service *service = (struct service *)way;
    errands_close(&service->errands);
    drop_orders(service);
    if (service->evhttp)
        evhttp_free(service->evhttp);
    tls_close(service);
    free(service);
}

static bool check_flags(const struct options *options, struct escpos_error *error)
{
    if (!options->epos && (options->tls_cert || options->tls_key || options->allowed_origins.count))
        return failure(error, "--allow-origin, --tls-cert and --tls-key need --epos");
    if (!options->tls_cert != !options->tls_key)
        return failure(error, "--tls-cert and --tls-key go together; they may name the same file");
    return check_allowed_origins(&options->allowed_origins, error);
}

bool epos_open(struct server *server, struct escpos_error *error)
{
    const struct options *options = server_options(server);
    if (!check_flags(options, error))
        return false;
    if (!options->epos)
        return true;
    struct service *service = calloc(1, sizeof *service);
    if (!service)
        return failure(error, "out of memory");
    service->server = server;
    service->way = (struct way_in){.name = "epos",
                                   .address = service->listener.listener.name,
                                   .step = step,
                                   .close = close_service};
    server_add_way_in(server, &service->way);
    service->evhttp = evhttp_new(server_base(server));
    if (!service->evhttp)
        return failure(error, "out of memory");
    evhttp_set_allowed_methods(service->evhttp, EVHTTP_REQ_GET | EVHTTP_REQ_HEAD | EVHTTP_REQ_POST |
                                                    EVHTTP_REQ_OPTIONS);
    /* Up to twice the limit is read, so that the refusal can be one that clients understand. */
    evhttp_set_max_body_size(service->evhttp, 2 * EPOS_MOST_BYTES);
    evhttp_set_max_headers_size(service->evhttp, MOST_HEADER_BYTES);
    evhttp_set_timeout(service->evhttp, IDLE_SECONDS);
    evhttp_set_gencb(service->evhttp, on_request, service);
    evhttp_set_bevcb(service->evhttp, new_client, service);
    return errands_open(&service->errands, server, error) &&
           (!options->tls_cert || tls_open(service, error)) &&
           http_listener_open(&service->listener, server, service->evhttp, options->epos, "--epos",
                              error);
}
