/* Does a request's slow work off the event loop, so that no status reply waits for it. Errands run
 * one at a time, in the order given. */
#pragma once

#include "ports/thread.h"
#include "serve/server.h"

/* The first member of a struct of the caller's own. */
struct errand {
    void (*prepare)(struct errand *errand); /* on the loop, just before the work; may be NULL */
    void (*work)(struct errand *errand);    /* of the server, it may read only the options */
    void (*finish)(struct errand *errand);  /* on the loop; it may free the errand */
    struct errand *next;
};

/* Start it zeroed. */
struct errands {
    struct server *server;
    struct errand *first, *last;
    bool is_running; /* the first, on the thread */
    pthread_t thread;
    struct doorbell doorbell;
};

bool errands_open(struct errands *errands, struct server *server, struct escpos_error *error);

/* Calls the errand's three functions in turn, in later steps. */
void errands_add(struct errands *errands, struct errand *errand);

/* For a way's step. A server that is stopping does all that are left at once; it then returns true,
 * since their answers have still to be sent. */
bool errands_step(struct errands *errands);

/* Does all that are left. */
void errands_close(struct errands *errands);
