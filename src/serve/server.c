#include "serve/server.h"

#include "files/output.h"
#include "http/http.h"
#include "serve/mechanism_link.h"
#include "serve/printer_events.h"
#include "serve/serial.h"

#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <time.h>
#include <unistd.h>

enum {
    MOST_UNWRITTEN_RECEIPTS = 8,
    PAPER_TICK_US = 4000,
    LAST_READS_US = 1000000,
    STATE_SAVE_US = 2000000,
    HURRY_US = 10000000,
};

static uint64_t monotonic_us(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

void server_say(struct server *server, const char *format, ...)
{
    char text[1024];
    struct pollfd terminal = {STDERR_FILENO, POLLOUT, 0};
    if (poll(&terminal, 1, 0) == 0) {
        server->lines_dropped++;
        return;
    }
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    if (server->lines_dropped)
        say("%zu lines were left out, because stderr was not being read", server->lines_dropped);
    server->lines_dropped = 0;
    say("%s", text);
}

struct escpos_progress server_progress(const struct server *server)
{
    struct escpos_progress progress;
    escpos_progress(server->setup.printer, &progress);
    return progress;
}

json_t *server_addresses(const struct server *server)
{
    const char *serial = server->options->serial;
    const char *const addresses[][2] = {{"tcp", server->tcp.name},
                                        {"pty", server->pty.path},
                                        {"serial", serial ? serial : ""},
                                        {"http", http_address(server->http)}};
    json_t *object = json_object();
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        if (*addresses[i][1])
            json_object_set_new(object, addresses[i][0], json_safe_string(addresses[i][1]));
    }
    return object;
}

void server_update_hold(struct server *server)
{
    const bool behind =
        server->writer.count >= MOST_UNWRITTEN_RECEIPTS || link_is_full(server->link);
    const bool broken = server->writer.is_failing || link_has_failed(server->link);
    const enum escpos_hold hold = broken ? ESCPOS_HOLD_OFFLINE : behind ? ESCPOS_HOLD : ESCPOS_RUN;
    if (hold != server->hold) {
        server->hold = hold;
        escpos_set_hold(server->setup.printer, hold);
    }
}

struct output_mark server_output_mark(const struct server *server)
{
    return (struct output_mark){server->writer.added, server_progress(server).rows};
}

bool server_has_settled(const struct server *server, struct output_mark mark)
{
    const struct output_mark now = server_output_mark(server);
    return now.receipts - server->writer.count >= mark.receipts &&
           now.rows - link_rows_left(server->link) >= mark.rows;
}

static bool open_tcp(struct server *server, struct escpos_error *error)
{
    if (!listener_open(&server->tcp, server->options->tcp, "--tcp", error))
        return false;
    /* Or the kernel would hide the printer's small buffer behind megabytes of its own. */
    if (server->options->realtime)
        setsockopt(server->tcp.descriptor, SOL_SOCKET, SO_RCVBUF, &(int){32 << 10}, sizeof(int));
    server->tcp.event = event_new(server->base, server->tcp.descriptor, EV_READ | EV_PERSIST,
                                  note_ready, &server->client_is_calling);
    watch_event(server->tcp.event, true);
    return server->tcp.event || failure(error, "out of memory");
}

static void close_tcp(struct server *server)
{
    if (!server->tcp.event)
        return;
    event_free(server->tcp.event);
    close(server->tcp.descriptor);
    server->tcp.event = NULL;
}

static bool open_ports(struct server *server, struct escpos_error *error)
{
    const struct options *options = server->options;
    return (!options->tcp || open_tcp(server, error)) &&
           (!options->http || http_open(server, error)) &&
           (!options->serial || serial_open(server, options->serial, error)) &&
           (!options->pty || pty_open(server, *options->pty ? options->pty : NULL, error));
}

bool server_open(struct server *server, struct escpos_error *error)
{
    const struct options *options = server->options;
    const bool keeps_layout = server->writer.on_receipt != NULL;
    signal(SIGPIPE, SIG_IGN);
    server->started_us = monotonic_us();
    server->setup = (struct setup){
        .options = {.paced = options->realtime, .limits_per_receipt = true}, .keeps_state = true};
    server->base = event_base_new();
    server->timer = server->base ? evtimer_new(server->base, note_ready, NULL) : NULL;
    if (!server->timer)
        return failure(error, "cannot start the event loop");
    if (!setup_prepare(&server->setup, &options->printer, error) || !open_ports(server, error))
        return false;
    server->recorder.splitter = splitter_for(server->setup.info);
    server->recorder.splitter.keeps_layout = keeps_layout;
    if (options->log && !(server->log = fopen(options->log, "ae")))
        return system_failure(error, "write", options->log);
    if (!writer_open(server, error) || (options->wiring && !link_open(server, error)) ||
        !setup_power_on(&server->setup, &options->printer, &server_callbacks, server, error))
        return false;
    server->saved_nv_changes = server_progress(server).nv_changes;
    return true;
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
    if (server->mode != SERVING && server_progress(server).busy)
        server->skipped_us += HURRY_US;
    escpos_set_time(server->setup.printer, server->now_us + server->skipped_us);
}

static void step(struct server *server)
{
    server->wake_us = ESCPOS_NEVER;
    server_keep_time(server);
    writer_step(server);
    link_step(server);
    server_update_hold(server);
    if (server->tcp.event && (server->client_is_calling || server->mode != SERVING ||
                              !event_pending(server->tcp.event, EV_READ, NULL)))
        connections_accept(server);
    server->client_is_calling = false;
    if (server->mode == STOPPING)
        close_tcp(server);
    pty_step(server);
    turns_step(server);
    save_state(server, false);
    http_step(server);
    const uint64_t due_us = server_progress(server).due_us;
    if (due_us != ESCPOS_NEVER)
        server_wake_at(server,
                       server->mode == SERVING ? MAX(due_us, server->now_us + PAPER_TICK_US) : 0);
}

static bool has_finished(const struct server *server)
{
    return server->mode != SERVING && server->wake_us && !server->connections &&
           !server->job_is_ending && !server->pty.ready && !server->writer.count &&
           !link_is_printing(server->link);
}

bool server_run(struct server *server)
{
    for (step(server); !has_finished(server); step(server)) {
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

void server_stop(struct server *server, enum server_mode mode)
{
    /* A second signal does not wait for a real head. */
    if (server->mode == STOPPING)
        link_abort(server->link);
    if (mode <= server->mode)
        return;
    server->mode = mode;
    server->stop_reading_us = monotonic_us() - server->started_us + LAST_READS_US;
}

void server_close(struct server *server)
{
    link_close(server->link);
    http_close(server->http);
    while (server->connections)
        connection_remove(server, server->connections);
    close_tcp(server);
    pty_close(&server->pty);
    writer_close(&server->writer);
    recorder_free(&server->recorder);
    warnings_free(&server->shown_warnings);
    setup_close(&server->setup);
    if (server->log)
        fclose(server->log);
    if (server->timer)
        event_free(server->timer);
    if (server->base)
        event_base_free(server->base);
}
