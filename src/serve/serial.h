/* What a pty and a real serial port share, and opening a real one. */
#pragma once

#include "serve/connection.h"

bool serial_open(struct server *server, const char *path, struct escpos_error *error);

/* Eight bits, no echo and no translation. `baud` may be 0. */
bool serial_make_raw(int descriptor, long baud);

/* Tells a serial host to stop as the buffer fills, and to go on once it has half emptied. */
void serial_signal_flow(struct server *server, struct connection *connection);
