/* A thread that puts receipts on disk, so that the event loop never waits for one. What prints
 * while it stores one batch becomes the next. */
#include "ports/ports.h"
#include "ports/receipt_folder.h"
#include "ports/thread.h"
#include "serve/way_out.h"
#include "system/output.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

enum { RETRY_US = 500000, MOST_WAITING_RECEIPTS = 1024, MOST_WAITING_BYTES = 8 << 20 };

struct writer {
    struct way_out way;
    struct server *server;
    struct receipt *first, *last; /* waiting for the next batch */
    size_t waiting_count;
    uint64_t waiting_bytes;
    struct receipt *latest; /* stored, and kept for a postscript */
    uint64_t announced_id, retry_us, unprinted_number;
    bool is_storing, is_failing, is_last_try, has_given_up, running;

    pthread_t thread;
    pthread_mutex_t lock; /* guards the next two */
    bool has_work, closing;
    pthread_cond_t change;
    struct doorbell doorbell;

    /* The thread's while it has work. */
    struct receipt_store store;
    struct receipt *batch, *unstored;
    struct escpos_error error;
};

static void *store_batches(void *argument)
{
    struct writer *writer = argument;
    pthread_mutex_lock(&writer->lock);
    while (!writer->closing) {
        if (!writer->has_work) {
            pthread_cond_wait(&writer->change, &writer->lock);
            continue;
        }
        pthread_mutex_unlock(&writer->lock);
        writer->unstored = receipts_store(&writer->store, writer->batch, &writer->error);
        pthread_mutex_lock(&writer->lock);
        writer->has_work = false;
        doorbell_ring(&writer->doorbell);
    }
    pthread_mutex_unlock(&writer->lock);
    return NULL;
}

static void tell_thread(struct writer *writer, bool *flag)
{
    pthread_mutex_lock(&writer->lock);
    *flag = true;
    pthread_mutex_unlock(&writer->lock);
    pthread_cond_signal(&writer->change);
}

static bool thread_is_done(struct writer *writer)
{
    pthread_mutex_lock(&writer->lock);
    const bool done = !writer->has_work;
    pthread_mutex_unlock(&writer->lock);
    return done;
}

static void show_needs(struct writer *writer)
{
    const bool is_behind = writer->waiting_count >= MOST_WAITING_RECEIPTS ||
                           writer->waiting_bytes >= MOST_WAITING_BYTES;
    writer->way.is_busy = writer->first || writer->batch;
    writer->way.hold = writer->is_failing ? ESCPOS_HOLD_OFFLINE
                       : is_behind        ? ESCPOS_HOLD
                                          : ESCPOS_RUN;
}

static void add_receipt(struct way_out *way, struct receipt *receipt)
{
    struct writer *writer = (struct writer *)way;
    way->pending.receipts++;
    writer->waiting_bytes += spool_size(&receipt->sheet.paper.rows) + spool_size(&receipt->bytes);
    if (writer->first && sheet_is_postscript(&receipt->sheet)) {
        receipt_add_postscript(writer->last, receipt);
    } else {
        *(writer->first ? &writer->last->next : &writer->first) = receipt;
        writer->last = receipt;
        writer->waiting_count++;
    }
    show_needs(writer);
}

/* Such a receipt stays in line, and is written and not published, to find when the disk is mended.
 */
static void withdraw_receipts(struct receipt *first, uint64_t client)
{
    for (struct receipt *each = first; each; each = each->next) {
        if (each->client == client)
            each->is_withdrawn = true;
    }
}

static void end_turn(struct way_out *way, uint64_t client, bool was_dropped)
{
    const struct writer *writer = (struct writer *)way;
    if (!was_dropped || !writer->is_failing || !server_client_retries(writer->server, client))
        return;
    withdraw_receipts(writer->batch, client);
    withdraw_receipts(writer->first, client);
}

static void take_batch(struct writer *writer)
{
    writer->batch = writer->first;
    writer->first = NULL;
    writer->waiting_count = writer->waiting_bytes = 0;
    if (!writer->batch || !writer->latest || !writer->latest->is_stored ||
        !sheet_is_postscript(&writer->batch->sheet))
        return;
    writer->latest->next = writer->batch->next;
    receipt_add_postscript(writer->latest, writer->batch);
    writer->batch = writer->latest;
    writer->latest = NULL;
}

static void announce(struct writer *writer, struct receipt *receipt)
{
    const struct paper *paper = &receipt->sheet.paper;
    char path[PATH_MAX];
    receipt_path(writer->store.folder, receipt->id, "png", path);
    if (!server_options(writer->server)->quiet)
        server_say(writer->server, "receipt %" PRIu64 ": %s, %" PRIu64 " mm", receipt->id, path,
                   paper->height * 1000 / (uint64_t)paper->dots_per_metre);
    writer->announced_id = receipt->id;
    server_note_stored(writer->server, receipt);
}

static void finish_batch(struct writer *writer)
{
    struct server *server = writer->server;
    if (writer->is_failing && !writer->unstored)
        server_say(server, "receipts can be written again, and the printer is back online");
    if (!writer->is_failing && writer->unstored)
        server_say(server, "%s; the printer is offline, and keeps the job until that is mended",
                   writer->error.message);
    while (writer->batch != writer->unstored) {
        receipts_free(writer->latest);
        writer->latest = writer->batch;
        writer->batch = writer->batch->next;
        writer->latest->next = NULL;
        writer->way.pending.receipts -= writer->latest->sheet_count;
        writer->latest->sheet_count = 0;
        if (writer->latest->is_stored && writer->latest->id > writer->announced_id)
            announce(writer, writer->latest);
    }
    writer->is_storing = false;
    writer->is_failing = writer->unstored != NULL;
    writer->has_given_up = writer->is_failing && writer->is_last_try;
    writer->retry_us = writer->is_failing ? server_now_us(server) + RETRY_US : 0;
}

static size_t count_wanted(const struct receipt *first)
{
    size_t count = 0;
    for (const struct receipt *each = first; each; each = each->next)
        count += !each->is_withdrawn;
    return count;
}

/* They stay pending, so that no client is told that they are stored. */
static void lose_all(struct writer *writer)
{
    const size_t count = count_wanted(writer->batch) + count_wanted(writer->first);
    if (count)
        server_report_loss(writer->server, "%s, so %zu receipts are lost", writer->error.message,
                           count);
    receipts_free(writer->batch);
    receipts_free(writer->first);
    writer->batch = writer->first = NULL;
    writer->waiting_count = 0;
}

static void start_batch(struct writer *writer)
{
    writer->is_last_try = server_mode(writer->server) != SERVING;
    if (!writer->is_last_try && server_now_us(writer->server) < writer->retry_us) {
        server_wake_at(writer->server, writer->retry_us);
        return;
    }
    if (!writer->batch)
        take_batch(writer);
    writer->is_storing = writer->batch != NULL;
    if (writer->is_storing)
        tell_thread(writer, &writer->has_work);
}

static void step(struct way_out *way)
{
    struct writer *writer = (struct writer *)way;
    if (doorbell_answer(&writer->doorbell) && writer->is_storing && thread_is_done(writer))
        finish_batch(writer);
    if (writer->has_given_up)
        lose_all(writer);
    else if (!writer->is_storing)
        start_batch(writer);
    show_needs(writer);
}

static bool save_unprinted(struct way_out *way, struct bytes job, struct escpos_error *outcome)
{
    struct writer *writer = (struct writer *)way;
    char path[PATH_MAX];
    if (!writer->store.syncs)
        return failure(outcome, "give --out to keep them");
    if (!unprinted_store(writer->store.folder, job, &writer->unprinted_number, path, outcome))
        return false;
    snprintf(outcome->message, sizeof outcome->message, "%.500s", path);
    return true;
}

static void close_writer(struct way_out *way)
{
    struct writer *writer = (struct writer *)way;
    if (writer->running) {
        tell_thread(writer, &writer->closing);
        pthread_join(writer->thread, NULL);
    }
    if (writer->unprinted_number)
        receipt_folder_sync(writer->store.folder);
    receipts_free(writer->batch);
    receipts_free(writer->first);
    receipts_free(writer->latest);
    receipt_limit_free(&writer->store.limit);
    doorbell_close(&writer->doorbell);
    free(writer);
}

static bool prepare_folder(struct receipt_store *store, struct escpos_error *error)
{
    const int lock = receipt_folder_lock(store->folder, error);
    if (lock < 0)
        return false;
    const bool ready =
        (access(store->folder, W_OK) == 0 || system_failure(error, "write in", store->folder)) &&
        receipt_limit_apply(&store->limit, store->folder, error);
    close(lock);
    return ready;
}

bool writer_open(struct server *server, const char *folder, bool is_scratch,
                 struct escpos_error *error)
{
    struct writer *writer = malloc(sizeof *writer);
    if (!writer)
        return failure(error, "out of memory");
    *writer = (struct writer){
        .way = {.obstacle = "disk",
                .end_turn = end_turn,
                .receipt = add_receipt,
                .save_unprinted = save_unprinted,
                .step = step,
                .close = close_writer},
        .server = server,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .change = PTHREAD_COND_INITIALIZER,
        .store = {folder, receipt_limit_new((size_t)server_options(server)->keep_count),
                  !is_scratch, receipt_folder_last_id(folder)}};
    server_add_way_out(server, &writer->way);
    writer->running = prepare_folder(&writer->store, error) &&
                      doorbell_open(&writer->doorbell, server_base(server), error) &&
                      thread_start(&writer->thread, store_batches, writer, error);
    return writer->running;
}
