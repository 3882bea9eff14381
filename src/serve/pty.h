/* The virtual serial port. Each client that opens it becomes a connection. */
#pragma once

#include "serve/connection.h"

struct pty {
    char path[32]; /* empty when there is none */
    const char *link;
    int master, watcher;
    struct event *master_event, *watcher_event;
    bool ready;
    bool hung_up; /* nobody has it open, and the master would be readable without end */
    struct connection *client;

    /* What inotify has told since the client last changed. */
    int openers;
    bool closed, reopened, old_client_wrote, new_client_wrote;
};

/* `link` may be NULL. */
bool pty_open(struct server *server, const char *link, struct escpos_error *error);
void pty_step(struct server *server);
void pty_close(struct pty *pty);
