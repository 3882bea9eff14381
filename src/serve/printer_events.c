#include "serve/printer_events.h"

#include "files/status_log.h"
#include "http/http.h"
#include "serve/mechanism_link.h"
#include "serve/server.h"

#include <inttypes.h>

static void on_rows(void *user, const struct escpos_rows *rows)
{
    struct server *server = user;
    splitter_add_rows(&server->recorder.splitter, rows);
    if (server->link) {
        link_add_rows(server->link, rows);
        server_update_hold(server);
    }
}

static void on_line(void *user, const struct escpos_line *line)
{
    splitter_add_line(&((struct server *)user)->recorder.splitter, line);
}

/* Automatic status goes to those who asked for it, even once their turn is over. */
static void route_reply(struct server *server, const struct escpos_event *event)
{
    const struct bytes bytes = {event->reply.bytes, event->reply.size};
    struct connection *asker =
        server->asker && strncmp(event->reply.to, "DLE", 3) == 0 ? server->asker : server->holder;
    if (event->reply.unasked) {
        for (struct connection *each = server->connections; each; each = each->next) {
            if (each->watches_status)
                connection_reply(server, each, bytes, true);
        }
    } else if (asker) {
        const bool starts_watching = find_choice("GS a|FS ( e", event->reply.to) >= 0;
        const bool at_once = starts_watching || strncmp(event->reply.to, "DLE", 3) == 0 ||
                             !server_progress(server).online;
        asker->watches_status |= starts_watching;
        connection_reply(server, asker, bytes, at_once);
    }
}

static void show_warning(struct server *server, const struct escpos_event *event)
{
    const struct connection *source = server->asker ? server->asker : server->holder;
    const uint64_t offset = event->offset - MIN(event->offset, server->recorder.first_offset);
    server->warning_count++;
    server->refusal_count += strcmp(event->warning.code, "limit") == 0;
    if (warnings_add(&server->shown_warnings, "", offset, event))
        server_say(server, "%s:%" PRIu64 ": warning: %s [%s]", source ? source->name : "printer",
                   offset, event->warning.message, event->warning.code);
}

static void publish(struct server *server, const struct escpos_event *event)
{
    struct buffer line = {0};
    if (!server->log && !http_has_listeners(server->http))
        return;
    status_log_append(&line, event, 0, 0);
    if (server->log && (fputs(buffer_string(&line), server->log) < 0 || fflush(server->log) != 0) &&
        !server->log_failed) {
        server_say(server, "cannot write %s, so the log has a gap", server->options->log);
        server->log_failed = server->failed = true;
    }
    http_note_event(server->http, buffer_string(&line));
    buffer_free(&line);
}

static void record(struct server *server, const struct escpos_event *event)
{
    bool lost = false;
    struct receipt *receipt = recorder_add_event(&server->recorder, event, &lost);
    if (lost) {
        server_say(server, "out of memory, so a receipt is lost");
        server->failed = true;
    }
    if (receipt) {
        writer_add(&server->writer, receipt);
        server_update_hold(server);
    }
}

static void on_event(void *user, const struct escpos_event *event)
{
    struct server *server = user;
    if (event->kind == ESCPOS_REPLY)
        route_reply(server, event);
    if (event->kind == ESCPOS_WARNING)
        show_warning(server, event);
    if (event->kind == ESCPOS_STATE && !server->options->quiet)
        server_say(server, "%s=%s", event->state.key, event->state.value);
    publish(server, event);
    /* Polls and switches between jobs are part of no receipt. */
    if (server->holder || server->job_is_ending || ends_sheet(event))
        record(server, event);
    if (ends_sheet(event))
        warnings_free(&server->shown_warnings);
    if (event->kind == ESCPOS_END)
        turns_note_job_end(server);
}

const struct escpos_callbacks server_callbacks = {on_rows, on_line, on_event, NULL};
