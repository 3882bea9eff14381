/* A listener for libevent's HTTP server that neither spins nor uses up the descriptors. */
#pragma once

#include "ports/address.h"
#include "serve/server.h"

#include <event2/http.h>

/* Start it zeroed. */
struct http_listener {
    struct listener listener;
    struct server *server;
    struct evconnlistener *acceptor;
    bool has_complained;
};

/* `text` is [HOST:]PORT, and `flag` its option. evhttp_free closes it. */
bool http_listener_open(struct http_listener *listener, struct server *server,
                        struct evhttp *evhttp, const char *text, const char *flag,
                        struct escpos_error *error);

/* Reads the request's query, passing over keys that have no value. False when out of memory. Clear
 * `query` with evhttp_clear_headers either way. */
bool http_read_query(const struct evhttp_request *request, struct evkeyvalq *query);

/* Call it for each new client, from the callback of evhttp_set_bevcb. */
void http_listener_note_client(struct http_listener *listener);
