#include "serve/internal.h"
#include "system/messages.h"

#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { PAPER_TICK_US = 4000, STATE_SAVE_US = 2000000, HURRY_US = 10000000 };

static uint64_t monotonic_us(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

static __attribute__((format(printf, 2, 0))) void say_if_heard(struct server *server,
                                                               const char *format, va_list values)
{
    char text[1024];
    struct pollfd terminal = {STDERR_FILENO, POLLOUT, 0};
    if (poll(&terminal, 1, 0) == 0) {
        server->lines_dropped++;
        return;
    }
    vsnprintf(text, sizeof text, format, values);
    if (server->lines_dropped)
        say("%zu lines were left out, because stderr was not being read", server->lines_dropped);
    server->lines_dropped = 0;
    say("%s", text);
}

void server_say(struct server *server, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    say_if_heard(server, format, values);
    va_end(values);
}

void server_report_loss(struct server *server, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    say_if_heard(server, format, values);
    va_end(values);
    server->failed = true;
}

static void on_timer(evutil_socket_t descriptor, short what, void *user)
{
    /* Waking the loop is all that it is for. */
}

struct server *server_new(const struct options *options, struct escpos_error *error)
{
    struct server *server = malloc(sizeof *server);
    if (!server) {
        failure(error, "out of memory");
        return NULL;
    }
    signal(SIGPIPE, SIG_IGN);
    *server = (struct server){
        .options = options,
        .setup = {.options = {.paced = options->realtime, .limits_per_receipt = true},
                  .keeps_state = true},
        .base = event_base_new(),
        .started_us = monotonic_us()};
    TAILQ_INIT(&server->connections);
    TAILQ_INIT(&server->queue);
    server->timer = server->base ? evtimer_new(server->base, on_timer, NULL) : NULL;
    if ((server->timer || failure(error, "cannot start the event loop")) &&
        setup_prepare(&server->setup, &options->printer, error))
        return server;
    server_close(server);
    return NULL;
}

void server_add_way_in(struct server *server, struct way_in *way)
{
    struct way_in **last = &server->ways_in;
    while (*last)
        last = &(*last)->next;
    *last = way;
}

void server_observe(struct server *server, struct observer *observer)
{
    observer->next = server->observers;
    server->observers = observer;
}

bool server_power_on(struct server *server, struct escpos_error *error)
{
    recorder_start(&server->recorder, server->setup.info, server->options->printer.font);
    if (!setup_power_on(&server->setup, &server->options->printer, &server_callbacks, server,
                        error))
        return false;
    recorder_watch(&server->recorder, server->setup.printer);
    server->saved_nv_changes = server_progress(server).nv_changes;
    server->diagnoser =
        diagnoser_new(server->setup.printer, server->setup.profile, server_note_finding, server);
    return server->diagnoser || failure(error, "out of memory");
}

/* Stored images are saved as soon as their job is done; counters can wait a little. */
static void save_state(struct server *server, bool at_exit)
{
    const struct escpos_progress progress = server_progress(server);
    struct escpos_error error;
    const bool changed = progress.nv_changes != server->saved_nv_changes;
    const bool counted = progress.rows != server->saved_rows;
    if (!server->options->printer.state || !(changed || counted || at_exit))
        return;
    if (!at_exit && server->now_us < server->state_due_us && !(changed && !server->holder)) {
        server_wake_at(server, server->state_due_us);
        return;
    }
    if (!state_save(&server->setup.state, server->setup.printer, &error)) {
        server_say(server, "%s", error.message);
        server->failed |= at_exit;
    }
    server->saved_nv_changes = progress.nv_changes;
    server->saved_rows = progress.rows;
    server->state_due_us = server->now_us + STATE_SAVE_US;
}

void server_keep_time(struct server *server)
{
    server->now_us = monotonic_us() - server->started_us;
    /* Nobody is left to watch the paper, so it need not take its time. */
    if (server_mode(server) != SERVING && server_progress(server).busy)
        server->skipped_us += HURRY_US;
    escpos_set_time(server->setup.printer, server->now_us + server->skipped_us);
}

void server_wake_at(struct server *server, uint64_t when_us)
{
    server->wake_us = MIN(server->wake_us, when_us);
}

/* Returns whether anything is left to do. */
static bool step(struct server *server)
{
    bool more_is_coming = false;
    server->wake_us = ESCPOS_NEVER;
    server_keep_time(server);
    for (struct way_out *way = server->ways_out; way; way = way->next) {
        if (way->step)
            way->step(way);
    }
    server_update_hold(server);
    for (struct way_in *way = server->ways_in; way; way = way->next)
        more_is_coming |= way->step(way);
    turns_step(server);
    if (server_mode(server) != SERVING)
        stopping_step(server);
    save_state(server, false);
    const struct escpos_progress progress = server_progress(server);
    if (progress.due_us != ESCPOS_NEVER && server_mode(server) == SERVING)
        server_wake_at(server, MAX(progress.due_us, server->now_us + PAPER_TICK_US));
    /* A button that is held down would feed for ever. */
    else if (progress.due_us != ESCPOS_NEVER && progress.busy)
        server_wake_at(server, 0);
    return more_is_coming || !server->wake_us || server->connection_count ||
           server->ending != NOT_ENDING || ways_out_need(server).is_busy;
}

bool server_run(struct server *server)
{
    while (step(server) || server_mode(server) == SERVING) {
        server->polled_us = server->now_us;
        const uint64_t wait_us = server->wake_us - MIN(server->wake_us, server->now_us);
        if (server->wake_us == ESCPOS_NEVER || !wait_us)
            evtimer_del(server->timer);
        else
            evtimer_add(server->timer, (&(struct timeval){(time_t)(wait_us / 1000000),
                                                          (suseconds_t)(wait_us % 1000000)}));
        event_base_loop(server->base, EVLOOP_ONCE | (wait_us ? 0 : EVLOOP_NONBLOCK));
    }
    save_state(server, true);
    return !server->failed;
}

void server_close(struct server *server)
{
    if (!server)
        return;
    while (!TAILQ_EMPTY(&server->queue))
        connection_remove(TAILQ_FIRST(&server->queue));
    while (!TAILQ_EMPTY(&server->connections))
        connection_remove(TAILQ_FIRST(&server->connections));
    for (struct way_out *way = NULL; (way = server->ways_out); way->close(way))
        server->ways_out = way->next;
    for (struct way_in *way = NULL; (way = server->ways_in); way->close(way))
        server->ways_in = way->next;
    recorder_free(&server->recorder);
    warnings_free(&server->shown_warnings);
    diagnoser_free(server->diagnoser);
    setup_close(&server->setup);
    if (server->timer)
        event_free(server->timer);
    if (server->base)
        event_base_free(server->base);
    free(server);
}
