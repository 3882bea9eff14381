/* `serve --wiring`: a real-time thread burns the rows, and its sensors become the conditions. All
 * but link_open and link_add_rows accept a server, or a link, without one. */
#pragma once

#include "serve/server.h"

bool link_open(struct server *server, struct escpos_error *error);
void link_add_rows(struct mechanism_link *link, const struct escpos_rows *rows);
void link_step(struct server *server);

bool link_is_full(struct mechanism_link *link);
size_t link_rows_left(struct mechanism_link *link);

/* Whether it has rows and is able to print them. */
bool link_is_printing(struct mechanism_link *link);
bool link_has_failed(const struct mechanism_link *link);

/* Gives up the rows that are left. */
void link_abort(struct mechanism_link *link);
void link_close(struct mechanism_link *link);
