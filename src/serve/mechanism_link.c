#include "serve/mechanism_link.h"

#include "head/opening.h"
#include "head/signals.h"

#include <stdlib.h>
#include <time.h>

enum { FULL_ROWS = 64, POLL_NS = 50000000, RESTS_AFTER_POLLS = 4 };

struct queued_rows {
    size_t count; /* of this same row */
    int density_percent;
    uint8_t dots[HEAD_BYTES];
};

struct mechanism_link {
    struct wiring wiring;
    struct head head; /* the thread's */
    pthread_t thread;
    bool running;
    struct doorbell doorbell;
    struct sensors applied; /* as the conditions last followed them */
    bool has_failed;

    pthread_mutex_t lock; /* guards what follows, and is never held with a strobe on */
    pthread_cond_t change;
    struct buffer queue; /* of struct queued_rows */
    size_t first, row_count;
    struct sensors sensors;
    bool started, closing, failed;
    struct escpos_error fault;
};

static bool sensors_differ(const struct sensors *a, const struct sensors *b)
{
    return a->paper_out != b->paper_out || a->platen_open != b->platen_open ||
           a->too_hot != b->too_hot ||
           a->temperature_is_implausible != b->temperature_is_implausible;
}

static void wait_a_poll(struct mechanism_link *link)
{
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += (until.tv_nsec + POLL_NS) / 1000000000;
    until.tv_nsec = (until.tv_nsec + POLL_NS) % 1000000000;
    pthread_cond_timedwait(&link->change, &link->lock, &until);
}

/* With no row it watches the sensors, and switches the head off once the job seems over. */
static enum row_outcome work(struct head *head, const struct queued_rows *row, int idle_polls)
{
    if (row)
        return head_print_row(head, row->dots, row->density_percent);
    const enum waiting_signal signal = waiting_signal();
    if (!head_sense(head) || signal != NO_SIGNAL || idle_polls >= RESTS_AFTER_POLLS)
        head_rest(head);
    if (signal == PAUSING_SIGNAL)
        deliver_pausing_signals();
    return signal == ENDING_SIGNAL ? ROW_INTERRUPTED : ROW_WAITING;
}

static void publish(struct mechanism_link *link, bool printed)
{
    const struct head *head = &link->head;
    const struct sensors *sensors = &head->sensors;
    struct queued_rows *rows = (void *)link->queue.at;
    const bool is_news = sensors_differ(&link->sensors, sensors) ||
                         (head->has_failed && !link->failed) ||
                         (printed && (link->row_count == 1 || link->row_count == FULL_ROWS));
    if (printed && link->row_count) {
        link->row_count--;
        link->first += --rows[link->first].count == 0;
    }
    link->sensors = *sensors;
    if (head->has_failed && !link->failed) {
        link->failed = true;
        link->fault = head->fault;
    }
    if (is_news)
        doorbell_ring(&link->doorbell);
}

static void *drive_head(void *argument)
{
    struct mechanism_link *link = argument;
    struct escpos_error error;
    block_signals(false);
    const bool claimed = link->head.board->claim_processor(link->head.board, &error);
    head_sense(&link->head);
    pthread_mutex_lock(&link->lock);
    if (!claimed)
        head_fail(&link->head, "%s", error.message);
    publish(link, false);
    link->started = true;
    pthread_cond_broadcast(&link->change);
    for (int idle_polls = 0; !link->closing;) {
        const bool has_row = link->row_count && !link->failed;
        const struct queued_rows row =
            has_row ? ((const struct queued_rows *)(void *)link->queue.at)[link->first]
                    : (struct queued_rows){0};
        pthread_mutex_unlock(&link->lock);
        const enum row_outcome outcome = work(&link->head, has_row ? &row : NULL, idle_polls);
        if (outcome == ROW_INTERRUPTED) {
            head_close(&link->head, &error);
            deliver_signals();
            abort(); /* the signal's default action has ended the process already */
        }
        pthread_mutex_lock(&link->lock);
        publish(link, outcome == ROW_PRINTED);
        idle_polls = has_row ? 0 : MIN(idle_polls + 1, RESTS_AFTER_POLLS);
        if (outcome != ROW_PRINTED && !link->closing &&
            (has_row || !link->row_count || link->failed))
            wait_a_poll(link);
    }
    pthread_mutex_unlock(&link->lock);
    return NULL;
}

bool link_open(struct server *server, struct escpos_error *error)
{
    struct mechanism_link *link = server->link = calloc(1, sizeof *link);
    pthread_mutexattr_t attributes;
    if (!link)
        return failure(error, "out of memory");
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    pthread_mutex_init(&link->lock, &attributes);
    pthread_mutexattr_destroy(&attributes);
    pthread_cond_init(&link->change, NULL);
    block_signals(true);
    link->running = head_fits_profile(server->setup.info, error) &&
                    doorbell_open(&link->doorbell, server->base, error) &&
                    head_open(&link->head, &link->wiring, server->options, error) &&
                    thread_start(&link->thread, drive_head, link, error);
    pthread_mutex_lock(&link->lock);
    while (link->running && !link->started)
        pthread_cond_wait(&link->change, &link->lock);
    const bool ready =
        link->running && (!link->failed || failure(error, "%s", link->fault.message));
    pthread_mutex_unlock(&link->lock);
    return ready;
}

void link_add_rows(struct mechanism_link *link, const struct escpos_rows *rows)
{
    struct queued_rows row = {.count = rows->dots ? 1 : rows->count,
                              .density_percent = rows->density_percent};
    pthread_mutex_lock(&link->lock);
    buffer_remove_front(&link->queue, link->first * sizeof row);
    link->first = 0;
    for (size_t y = 0; y < rows->count && !link->failed; y += row.count) {
        if (rows->dots)
            memcpy(row.dots, rows->dots + y * rows->stride, HEAD_BYTES);
        if (buffer_append(&link->queue, &row, sizeof row))
            link->row_count += row.count;
        else
            link->failed = !failure(&link->fault, "out of memory");
    }
    pthread_cond_signal(&link->change);
    pthread_mutex_unlock(&link->lock);
}

static const char *head_condition(const struct sensors *sensors)
{
    return sensors->temperature_is_implausible ? "missing" : sensors->too_hot ? "hot" : "ok";
}

void link_step(struct server *server)
{
    struct mechanism_link *link = server->link;
    if (!link)
        return;
    doorbell_answer(&link->doorbell);
    pthread_mutex_lock(&link->lock);
    const struct sensors sensors = link->sensors;
    const bool failed = link->failed;
    pthread_mutex_unlock(&link->lock);
    if (failed && !link->has_failed)
        server_say(server, "%s", link->fault.message);
    server->failed |= link->has_failed = failed;
    /* A condition may be set for a test, but never to say that a real fault is not there. */
    escpos_printer *printer = server->setup.printer;
    if (sensors.paper_out || link->applied.paper_out)
        escpos_set_condition(printer, "paper", sensors.paper_out ? "out" : "ok", NULL);
    if (sensors.platen_open || link->applied.platen_open)
        escpos_set_condition(printer, "cover", sensors.platen_open ? "open" : "closed", NULL);
    if (strcmp(head_condition(&sensors), "ok") != 0 ||
        strcmp(head_condition(&link->applied), "ok") != 0)
        escpos_set_condition(printer, "head", head_condition(&sensors), NULL);
    link->applied = sensors;
}

/* With `if_able`, none while it cannot print. */
static size_t rows_left(struct mechanism_link *link, bool if_able)
{
    if (!link)
        return 0;
    pthread_mutex_lock(&link->lock);
    const bool is_stalled = sensors_differ(&link->sensors, &(struct sensors){0});
    const size_t count = if_able && (is_stalled || link->failed) ? 0 : link->row_count;
    pthread_mutex_unlock(&link->lock);
    return count;
}

bool link_is_full(struct mechanism_link *link)
{
    return rows_left(link, false) >= FULL_ROWS;
}

size_t link_rows_left(struct mechanism_link *link)
{
    return rows_left(link, false);
}

bool link_is_printing(struct mechanism_link *link)
{
    return rows_left(link, true);
}

bool link_has_failed(const struct mechanism_link *link)
{
    return link && link->has_failed;
}

void link_abort(struct mechanism_link *link)
{
    if (!link)
        return;
    pthread_mutex_lock(&link->lock);
    if (!link->failed)
        link->failed = !failure(&link->fault, "stopped before the job had printed");
    pthread_mutex_unlock(&link->lock);
}

void link_close(struct mechanism_link *link)
{
    struct escpos_error error;
    if (!link)
        return;
    pthread_mutex_lock(&link->lock);
    link->closing = true;
    pthread_cond_signal(&link->change);
    pthread_mutex_unlock(&link->lock);
    if (link->running)
        pthread_join(link->thread, NULL);
    if (link->row_count)
        say("%zu rows never reached the paper", link->row_count);
    if (!head_close(&link->head, &error) && !link->head.has_failed)
        trouble(&error);
    doorbell_close(&link->doorbell);
    buffer_free(&link->queue);
    free(link);
}
