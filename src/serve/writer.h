/* A thread that puts receipts on disk, so that the event loop never waits for one. */
#pragma once

#include "serve/recorder.h"
#include "serve/thread.h"

struct server;

struct writer {
    const char *folder;
    void (*on_receipt)(void *user, struct receipt *receipt); /* may take over its layout */
    void *user;

    struct receipt *first, *last; /* not yet announced */
    size_t count;
    uint64_t added, last_id, retry_us;
    bool is_failing, tried_while_stopping, running;

    pthread_t thread;
    pthread_mutex_t lock; /* guards what follows */
    pthread_cond_t change;
    struct receipt *unwritten;
    bool closing, has_error;
    struct escpos_error error;
    struct doorbell doorbell;
};

bool writer_open(struct server *server, struct escpos_error *error);

/* Takes over the receipt. */
void writer_add(struct writer *writer, struct receipt *receipt);

/* Announces what has been written, and tries again after a failure. */
void writer_step(struct server *server);
void writer_close(struct writer *writer);
