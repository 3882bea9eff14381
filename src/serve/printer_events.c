/* Sends what comes out of the printer to hosts, ways out, observers and the terminal. */
#include "report/status_log.h"
#include "serve/internal.h"

#include <inttypes.h>

static void on_rows(void *user, const struct escpos_rows *rows)
{
    struct server *server = user;
    splitter_add_rows(&server->recorder.splitter, rows);
    server->given.rows += rows->count;
    TELL_WAYS_OUT(server, rows, rows);
    server_update_hold(server);
}

static void on_line(void *user, const struct escpos_line *line)
{
    splitter_add_line(&((struct server *)user)->recorder.splitter, line);
}

/* Automatic status goes to those who asked for it, even once their turn is over. Returns false if a
 * way out takes the reply. */
static bool route_reply(struct server *server, const struct escpos_event *event)
{
    const struct bytes bytes = {event->reply.bytes, event->reply.size};
    const bool is_realtime = strncmp(event->reply.to, "DLE", 3) == 0;
    const bool starts_watching = find_choice("GS a|FS ( e", event->reply.to) >= 0;
    struct connection *asker = event->reply.unasked           ? NULL
                               : server->asker && is_realtime ? server->asker
                                                              : server->holder;
    if (asker)
        asker->watches_status |= starts_watching;
    for (struct way_out *way = server->ways_out; way; way = way->next) {
        if (way->takes_reply && way->takes_reply(way, asker ? asker->client : 0, event))
            return false;
    }
    if (event->reply.unasked)
        server_reply(server, 0, bytes);
    else if (asker)
        connection_reply(asker, bytes,
                         starts_watching || is_realtime || !server_progress(server).online);
    return true;
}

static bool keeps_log(const struct server *server)
{
    const struct way_out *way = server->ways_out;
    while (way && !way->log)
        way = way->next;
    return way != NULL;
}

/* `finding` is for a warning. */
static void publish(struct server *server, const struct escpos_event *event,
                    const struct finding *finding)
{
    struct buffer line = {0};
    if (keeps_log(server) && finding)
        status_log_append_finding(&line, finding, 0, 0);
    else if (keeps_log(server))
        status_log_append(&line, event, 0, 0);
    TELL_WAYS_OUT(server, log, line.failed ? (struct bytes){0} : buffer_bytes(&line));
    buffer_free(&line);
    for (const struct observer *each = server->observers; each; each = each->next) {
        if (finding && each->finding)
            each->finding(each->user, finding);
        else if (each->event)
            each->event(each->user, event);
    }
    server_wake_at(server, 0);
}

/* Polls and switches between jobs are part of no receipt. */
static bool is_recording(const struct server *server)
{
    return server->holder || server->ending != NOT_ENDING;
}

void server_note_finding(void *user, const struct finding *finding)
{
    struct server *server = user;
    const struct escpos_event *event = &finding->event;
    struct connection *source = server->asker ? server->asker : server->holder;
    const uint64_t offset = event->offset - MIN(event->offset, server->recorder.first_offset);
    if (source && strcmp(event->warning.code, "limit") == 0 && !ways_out_need(server).prints_input)
        source->has_failed = true;
    if (warnings_add_finding(&server->shown_warnings, "", offset, finding))
        server_say(server, "%s:%" PRIu64 ": %s: %s [%s]", source ? source->name : "printer", offset,
                   level_label(finding->level), event->warning.message, event->warning.code);
    publish(server, event, finding);
    if (is_recording(server))
        recorder_add_finding(&server->recorder, finding);
}

/* `receipt` may be NULL. */
static void hand_over(struct server *server, struct receipt *receipt, bool lost)
{
    if (lost)
        server_report_loss(server, "out of memory, so a receipt is lost");
    if (lost && server->holder)
        server->holder->has_failed = true;
    if (receipt) {
        receipt->client = server->holder ? server->holder->client : 0;
        server->given.receipts++;
        TELL_WAYS_OUT(server, receipt, receipt);
        server_update_hold(server);
    }
}

static void record(struct server *server, const struct escpos_event *event)
{
    bool lost = false;
    struct receipt *receipt = recorder_add_event(&server->recorder, event, &lost);
    if (receipt)
        receipt->ended_by_idle = event->kind == ESCPOS_END && server->ending == ENDING_AT_PAUSE;
    hand_over(server, receipt, lost);
}

static void on_command(void *user, const struct escpos_command *command)
{
    struct server *server = user;
    bool lost = false;
    struct receipt *postscript = recorder_add_command(&server->recorder, command, &lost);
    hand_over(server, postscript, lost);
    idle_note_command(server, command);
}

static void pass_on(struct server *server, const struct escpos_event *event)
{
    diagnoser_add_event(server->diagnoser, event);
    if (event->kind == ESCPOS_WARNING)
        return;
    if (event->kind == ESCPOS_STATE && !server->options->quiet)
        server_say(server, "%s=%s", event->state.key, event->state.value);
    publish(server, event, NULL);
    if (is_recording(server) || ends_sheet(event))
        record(server, event);
}

static void on_event(void *user, const struct escpos_event *event)
{
    struct server *server = user;
    if (event->kind != ESCPOS_REPLY || route_reply(server, event))
        pass_on(server, event);
    if (ends_sheet(event))
        warnings_free(&server->shown_warnings);
    if (event->kind == ESCPOS_END)
        turns_note_job_end(server);
}

void server_add_event(struct server *server, struct escpos_event event)
{
    event.offset += server->recorder.first_offset;
    event.time_us = server_progress(server).time_us;
    pass_on(server, &event);
}

void server_note_translated(struct server *server)
{
    diagnoser_set_translated(server->diagnoser, true);
    server->recorder.origin.is_translated = true;
}

const struct escpos_callbacks server_callbacks = {on_rows, on_line, on_event, on_command};
