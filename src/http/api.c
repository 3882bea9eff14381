/* Guards and routes each request. */
#include "http/api.h"

#include "base/embedded.h"
#include "http/api_profiles.h"
#include "http/routes.h"
#include "ports/receipt_folder.h"
#include "system/output.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

enum { MOST_JSON_BYTES = 16 << 10 }; /* which is parsed on the loop */

extern const struct embedded_file embedded_web[];

static void get_page_file(struct call *call)
{
    static const char types[][2][32] = {{".html", "text/html; charset=utf-8"},
                                        {".css", "text/css; charset=utf-8"},
                                        {".js", "text/javascript; charset=utf-8"},
                                        {".svg", "image/svg+xml"},
                                        {"", "text/plain; charset=utf-8"}};
    const char *name = call->path[1] ? call->path + 1 : "index.html";
    const struct embedded_file *file = embedded_web;
    size_t type = 0;
    while (file->name && strcmp(file->name, name) != 0)
        file++;
    while (!has_suffix(name, types[type][0]))
        type++;
    if (file->name)
        send_bytes(call->request, HTTP_OK, types[type][1],
                   (struct bytes){(const uint8_t *)file->bytes, file->size});
    else
        send_error(call->request, HTTP_NOTFOUND, "there is no such route");
}

/* A page elsewhere can point a name of its own at 127.0.0.1, so the name has to be one of ours. */
static bool names_loopback(const char *host)
{
    char name[256];
    struct in_addr ipv4;
    const size_t size = host[0] == '[' ? strcspn(host, "]") + 1 : strcspn(host, ":");
    snprintf(name, sizeof name, "%.*s", (int)MIN(size, sizeof name), host);
    const char *port = host + strlen(name);
    if (*port && (*port != ':' || strspn(port + 1, "0123456789") != strlen(port + 1)))
        return false;
    return strcasecmp(name, "localhost") == 0 || strcmp(name, "[::1]") == 0 ||
           (inet_pton(AF_INET, name, &ipv4) == 1 && ntohl(ipv4.s_addr) >> 24 == 127);
}

static bool is_allowed(const struct http *http, struct evhttp_request *request)
{
    const char *host = request_header(request, "Host"), *origin = request_header(request, "Origin");
    const char *origin_host = origin ? strstr(origin, "://") : NULL;
    if (http->listener.listener.is_loopback && host && !names_loopback(host))
        send_error(request, 403, "the Host header must name this machine: localhost or 127.0.0.1");
    else if (origin && !(host && origin_host && strcasecmp(origin_host + 3, host) == 0))
        send_error(request, 403, "requests from pages of another origin are refused");
    else
        return true;
    return false;
}

static void add_guard_headers(struct evhttp_request *request)
{
    struct evkeyvalq *headers = evhttp_request_get_output_headers(request);
    evhttp_add_header(headers, "Content-Security-Policy",
                      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                      "connect-src 'self'; "
                      "base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
    evhttp_add_header(headers, "X-Content-Type-Options", "nosniff");
    evhttp_add_header(headers, "Cross-Origin-Resource-Policy", "same-origin");
    evhttp_add_header(headers, "Cache-Control", "no-cache");
}

static void route(struct call *call)
{
    /* A path that ends with a slash takes all below it. */
    static const struct {
        const char *path;
        route_handler *get, *post, *remove;
    } routes[] = {
        {"/api/state", get_state, post_state, NULL},
        {"/api/printer", get_printer, post_printer, NULL},
        {"/api/profiles", get_profiles, NULL, NULL},
        {"/api/activity", get_activity, NULL, NULL},
        {"/api/print", NULL, post_print, NULL},
        {"/api/receipts", get_receipts, NULL, delete_receipts},
        {"/api/receipts/", get_receipt, NULL, NULL},
        {"/api/events", get_events, NULL, NULL},
        {"/api/live", get_live, NULL, NULL},
        {"/", get_page_file, NULL, NULL},
    };
    const enum evhttp_cmd_type method = evhttp_request_get_command(call->request);
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        if (strncmp(call->path, routes[i].path,
                    strlen(routes[i].path) + !has_suffix(routes[i].path, "/")) != 0)
            continue;
        route_handler *handler = method == EVHTTP_REQ_POST     ? routes[i].post
                                 : method == EVHTTP_REQ_DELETE ? routes[i].remove
                                 : method == EVHTTP_REQ_GET || method == EVHTTP_REQ_HEAD
                                     ? routes[i].get
                                     : NULL;
        const size_t size = evbuffer_get_length(evhttp_request_get_input_buffer(call->request));
        if (!handler)
            send_error(call->request, HTTP_BADMETHOD, "this route does not take that method");
        else if (method == EVHTTP_REQ_POST && handler != post_print && size > MOST_JSON_BYTES)
            send_error(call->request, HTTP_ENTITYTOOLARGE, "the body is over %d KB",
                       MOST_JSON_BYTES >> 10);
        else
            handler(call);
        return;
    }
    send_error(call->request, HTTP_NOTFOUND, "there is no such route");
}

static void admit(struct call *call)
{
    add_guard_headers(call->request);
    if (!is_allowed(call->http, call->request))
        return;
    server_keep_time(call->http->server);
    if (http_read_query(call->request, &call->query))
        route(call);
    else
        send_error(call->request, HTTP_SERVUNAVAIL, "out of memory");
}

static void on_request(struct evhttp_request *request, void *user)
{
    const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(request));
    struct call *call = malloc(sizeof *call);
    if (!call) {
        evhttp_send_error(request, HTTP_SERVUNAVAIL, NULL);
        return;
    }
    *call = (struct call){.http = user, .request = request, .path = path ? path : ""};
    call_run(call, admit);
}

static bool step(struct way_in *way)
{
    struct http *http = (struct http *)way;
    const bool has_answers = errands_step(&http->errands);
    const bool has_results = errands_step(&http->experiments);
    streams_step(http);
    return has_answers || has_results;
}

static void close_http(struct way_in *way)
{
    struct http *http = (struct http *)way;
    release_requests(http);
    errands_close(&http->errands);
    errands_close(&http->experiments);
    if (http->evhttp)
        evhttp_free(http->evhttp);
    buffer_free(&http->state_sent);
    free(http);
}

bool api_open(struct server *server, const char *folder, struct escpos_error *error)
{
    enum { MOST_HEADER_BYTES = 16 << 10, SILENCE_S = 30 };
    struct http *http = malloc(sizeof *http);
    if (!http)
        return failure(error, "out of memory");
    *http = (struct http){.way = {"http", http->listener.listener.name, step, close_http, NULL},
                          .observer = {.event = streams_note_event,
                                       .finding = streams_note_finding,
                                       .receipt = streams_note_receipt,
                                       .user = http},
                          .server = server,
                          .folder = folder,
                          .last_id = receipt_folder_last_id(folder),
                          .evhttp = evhttp_new(server_base(server))};
    server_add_way_in(server, &http->way);
    server_observe(server, &http->observer);
    activity_watch(&http->activity, server);
    if (!http->evhttp)
        return failure(error, "out of memory");
    evhttp_set_max_body_size(http->evhttp, MOST_UPLOAD_BYTES);
    evhttp_set_max_headers_size(http->evhttp, MOST_HEADER_BYTES);
    evhttp_set_timeout(http->evhttp, SILENCE_S);
    evhttp_set_flags(http->evhttp, EVHTTP_SERVER_LINGERING_CLOSE);
    evhttp_set_allowed_methods(http->evhttp, UINT16_MAX);
    evhttp_set_gencb(http->evhttp, on_request, http);
    evhttp_set_bevcb(http->evhttp, new_client_stream, http);
    return errands_open(&http->errands, server, error) &&
           errands_open(&http->experiments, server, error) &&
           http_listener_open(&http->listener, server, http->evhttp, server_options(server)->http,
                              "--http", error);
}
