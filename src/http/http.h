/* The API and the live view, as the server sees them. All but http_open accept NULL. */
#pragma once

#include "serve/server.h"

bool http_open(struct server *server, struct escpos_error *error);
const char *http_address(const struct http *http);
bool http_has_listeners(const struct http *http);

/* `line` is a line of the status log. */
void http_note_event(struct http *http, const char *line);
void http_note_receipt(struct http *http);
void http_step(struct server *server);
void http_close(struct http *http);
