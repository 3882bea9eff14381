#include "files/output.h"
#include "http/http.h"
#include "serve/receipt_folder.h"
#include "serve/server.h"
#include "serve/thread.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

enum { RETRY_US = 500000 };

static void *write_receipts(void *argument)
{
    struct writer *writer = argument;
    uint64_t last_id = writer->last_id;
    pthread_mutex_lock(&writer->lock);
    while (!writer->closing) {
        struct receipt *receipt = writer->unwritten;
        struct escpos_error error;
        if (!receipt || writer->has_error) {
            pthread_cond_wait(&writer->change, &writer->lock);
            continue;
        }
        pthread_mutex_unlock(&writer->lock);
        const bool written = receipt_write(writer->folder, last_id, receipt, &error);
        pthread_mutex_lock(&writer->lock);
        if (written) {
            last_id = receipt->id;
            writer->unwritten = receipt->next;
        } else {
            writer->has_error = true;
            writer->error = error;
        }
        doorbell_ring(&writer->doorbell);
    }
    pthread_mutex_unlock(&writer->lock);
    return NULL;
}

bool writer_open(struct server *server, struct escpos_error *error)
{
    struct writer *writer = &server->writer;
    if (!receipt_folder_open(writer->folder, &writer->last_id, error) ||
        !doorbell_open(&writer->doorbell, server->base, error))
        return false;
    pthread_mutex_init(&writer->lock, NULL);
    pthread_cond_init(&writer->change, NULL);
    writer->running = thread_start(&writer->thread, write_receipts, writer, error);
    return writer->running;
}

void writer_add(struct writer *writer, struct receipt *receipt)
{
    pthread_mutex_lock(&writer->lock);
    *(writer->first ? &writer->last->next : &writer->first) = receipt;
    writer->last = receipt;
    writer->count++;
    writer->added++;
    if (!writer->unwritten)
        writer->unwritten = receipt;
    pthread_mutex_unlock(&writer->lock);
    pthread_cond_signal(&writer->change);
}

static void remove_first(struct writer *writer)
{
    struct receipt *receipt = writer->first;
    writer->first = receipt->next;
    writer->count--;
    receipt_clear(receipt);
    free(receipt);
}

static void announce(struct server *server, struct receipt *receipt)
{
    struct writer *writer = &server->writer;
    const struct paper *paper = &receipt->sheet.paper;
    char path[PATH_MAX];
    receipt_path(writer->folder, receipt->id, "png", path);
    if (writer->is_failing)
        server_say(server, "receipts can be written again, and the printer is back online");
    if (!server->options->quiet)
        server_say(server, "receipt %" PRIu64 ": %s, %" PRIu64 " mm", receipt->id, path,
                   paper->height * 1000 / (uint64_t)paper->dots_per_metre);
    writer->is_failing = false;
    writer->last_id = receipt->id;
    http_note_receipt(server->http);
    if (writer->on_receipt)
        writer->on_receipt(writer->user, receipt);
}

/* The thread is waiting, so nothing here races with it. */
static void handle_error(struct server *server)
{
    struct writer *writer = &server->writer;
    const bool gives_up = server->mode != SERVING && writer->tried_while_stopping;
    if (!writer->is_failing && !gives_up)
        server_say(server, "%s; the printer is offline, and keeps the job until that is mended",
                   writer->error.message);
    if (!writer->retry_us)
        writer->retry_us = server->now_us + RETRY_US;
    writer->is_failing = true;
    if (server->mode == SERVING && server->now_us < writer->retry_us) {
        server_wake_at(server, writer->retry_us);
        return;
    }
    pthread_mutex_lock(&writer->lock);
    if (gives_up) {
        server_say(server, "%s, so %zu receipts are lost", writer->error.message, writer->count);
        server->failed = true;
        while (writer->first)
            remove_first(writer);
        writer->unwritten = NULL;
    }
    writer->tried_while_stopping = server->mode != SERVING;
    writer->has_error = false;
    writer->retry_us = 0;
    pthread_mutex_unlock(&writer->lock);
    pthread_cond_signal(&writer->change);
}

void writer_step(struct server *server)
{
    struct writer *writer = &server->writer;
    if (!doorbell_answer(&writer->doorbell) && !writer->retry_us)
        return;
    pthread_mutex_lock(&writer->lock);
    const struct receipt *unwritten = writer->unwritten;
    const bool has_error = writer->has_error;
    pthread_mutex_unlock(&writer->lock);
    while (writer->first != unwritten) {
        announce(server, writer->first);
        remove_first(writer);
    }
    if (has_error)
        handle_error(server);
}

void writer_close(struct writer *writer)
{
    if (writer->running) {
        pthread_mutex_lock(&writer->lock);
        writer->closing = true;
        pthread_mutex_unlock(&writer->lock);
        pthread_cond_signal(&writer->change);
        pthread_join(writer->thread, NULL);
    }
    while (writer->first)
        remove_first(writer);
    doorbell_close(&writer->doorbell);
}
