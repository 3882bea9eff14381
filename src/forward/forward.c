/* Queues what the printer is sent, so that the picture never waits for the real printer. */
#include "forward/forward.h"

#include "core/profile/profile.h"
#include "forward/internal.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MOST_QUEUED_BYTES = 16 << 20,
    MOST_JOBS = 10000,
    RECEIPT_PAUSE_US = 200000,
    URGENT_CLOSE_US = 200000, /* how long a query waits for the printer to close */
};

/* A client in the middle of a receipt keeps its turn while it may be waiting for the printer. */
static bool keeps_turn(const struct forward *forward)
{
    const struct forwarded_job *job = forward->last;
    if (!job || job->is_whole || forward->channel.is_unreachable || job->fate > SENDING)
        return false;
    return job->sent < job->bytes.size || forward->channel.delivered < job->end ||
           (job->fate == SENDING && patience_expects_answer(forward));
}

static void update_needs(struct forward *forward)
{
    struct way_out *way = &forward->way;
    way->unsettled_bytes = forward->first ? forward->given_bytes - forward->first->first_byte : 0;
    way->pending.bytes = keeps_turn(forward) ? way->unsettled_bytes : 0;
    way->is_full = forward->queued_bytes >= MOST_QUEUED_BYTES || forward->job_count >= MOST_JOBS;
    way->is_busy = forward->first || urgent_is_waiting(&forward->urgent, 0) ||
                   urgent_is_owed(&forward->urgent, 0) ||
                   (forward->resolve != HAS_GIVEN_UP &&
                    (forward->filler.size || forward->channel.delivered < forward->work_end ||
                     forward->outgoing.size));
}

void forward_release(struct forward *forward, struct forwarded_job *job, size_t size)
{
    buffer_remove_front(&job->bytes, size);
    job->sent -= MIN(job->sent, size);
    job->released += size;
    forward->queued_bytes -= size;
}

void forward_remove_first(struct forward *forward)
{
    struct forwarded_job *job = forward->first;
    forward->first = job->next;
    forward->last = job->next ? forward->last : NULL;
    forward->queued_bytes -= job->bytes.size;
    forward->job_count--;
    if (!server_expects_more(forward->server, job->client))
        urgent_forget_jobs(&forward->urgent, job->client);
    buffer_free(&job->bytes);
    free(job);
    server_wake_at(forward->server, 0);
}

bool forward_is_between_receipts(const struct forward *forward)
{
    const struct escpos_progress progress = server_progress(forward->server);
    return forward->is_at_cut && !progress.busy && !progress.inside_command;
}

bool forward_printer_has(const struct forward *forward, const char *command)
{
    return profile_has(server_setup(forward->server)->profile, string_bytes(command));
}

static struct forwarded_job *open_job(struct forward *forward, uint64_t client)
{
    if (forward->last && !forward->last->is_whole)
        return forward->last;
    struct forwarded_job *job = malloc(sizeof *job);
    if (!job)
        return NULL;
    *job = (struct forwarded_job){.client = client,
                                  .first_byte = forward->given_bytes,
                                  .is_retried = server_client_retries(forward->server, client)};
    snprintf(job->from, sizeof job->from, "%s", server_client_name(forward->server, client));
    *(forward->last ? &forward->last->next : &forward->first) = job;
    forward->job_count++;
    return forward->last = job;
}

static void take_input(struct way_out *way, uint64_t client, struct bytes bytes)
{
    struct forward *forward = (struct forward *)way;
    struct forwarded_job *job = open_job(forward, client);
    if (job && buffer_append(&job->bytes, bytes.at, bytes.size)) {
        forward->queued_bytes += bytes.size;
    } else {
        server_report_loss(forward->server, "out of memory, so %zu bytes are not forwarded",
                           bytes.size);
        server_fail_job(forward->server, client);
    }
    forward->given_bytes += bytes.size;
    forward->input_us = server_now_us(forward->server);
    server_wake_at(forward->server, 0);
    update_needs(forward);
}

static void take_realtime(struct way_out *way, uint64_t client, struct bytes command,
                          enum realtime_place place, bool is_last)
{
    struct forward *forward = (struct forward *)way;
    struct forwarded_job *job = forward->last;
    /* One that is all there is of its job need not wait for the jobs in front. */
    if (place == JUST_GIVEN && job && job->fate == WAITING && !job->is_retried &&
        job->bytes.size == command.size && memcmp(job->bytes.at, command.at, command.size) == 0) {
        forward->queued_bytes -= command.size;
        job->bytes.size = 0;
        place = NEVER_GIVEN;
    }
    if (place == NEVER_GIVEN || client != sending_client(forward) || job != forward->first)
        urgent_add(&forward->urgent, client, command, place, is_last);
    server_wake_at(forward->server, 0);
    update_needs(forward);
}

static bool takes_reply(struct way_out *way, uint64_t client, const struct escpos_event *reply)
{
    return true;
}

static bool owes_reply(struct way_out *way, uint64_t client)
{
    const struct forward *forward = (struct forward *)way;
    return exchange_awaits(&forward->exchange, client) || urgent_is_owed(&forward->urgent, client);
}

static void end_turn(struct way_out *way, uint64_t client, bool was_dropped)
{
    struct forward *forward = (struct forward *)way;
    for (struct forwarded_job *job = forward->first; was_dropped && job; job = job->next)
        job->is_withdrawn |= job->client == client;
    if (was_dropped)
        urgent_withdraw(&forward->urgent, client);
    if (forward->last && forward->last->client == client)
        forward->last->is_whole = true;
    server_wake_at(forward->server, 0);
}

static size_t list_held_jobs(const struct way_out *way, struct held_job *jobs, size_t most)
{
    const struct forward *forward = (const struct forward *)way;
    const bool is_stuck = forward->channel.is_unreachable || forward->said_trouble;
    size_t count = 0;
    for (const struct forwarded_job *job = forward->first; is_stuck && job && count < most;
         job = job->next) {
        if (job->bytes.size)
            jobs[count++] =
                (struct held_job){job->from, way->obstacle, job->released + job->bytes.size};
    }
    return count;
}

static void note_rows(struct way_out *way, const struct escpos_rows *rows)
{
    ((struct forward *)way)->is_at_cut = false;
}

static void note_event(void *user, const struct escpos_event *event)
{
    ((struct forward *)user)->is_at_cut |= event->kind == ESCPOS_CUT;
}

static void give_up(struct way_out *way)
{
    struct forward *forward = (struct forward *)way;
    if (forward->resolve == HAS_GIVEN_UP)
        return;
    forward->resolve = HAS_GIVEN_UP;
    course_lose_link(forward, LINK_GIVEN_UP, "the server was stopped");
    if (forward->filler.size && !forward->channel.is_unreachable)
        server_say(forward->server,
                   "the printer at %s may be left inside a command; switch it off and on",
                   forward->channel.name);
}

/* The printer closes in its turn, which is the best sign that it has read all. Some never do. */
static void watch_link(struct forward *forward)
{
    const struct channel *channel = &forward->channel;
    const bool is_urgent = urgent_is_waiting(&forward->urgent, 0);
    if (channel->state == CHANNEL_ENDED)
        course_lose_link(forward,
                         channel->error && channel->kind == TCP_CHANNEL ? LINK_RESET : LINK_ENDED,
                         channel->error ? strerror(channel->error) : "the printer hung up");
    else if (channel->state == CHANNEL_FINISHING &&
             has_elapsed(forward->server, channel->changed_us,
                         is_urgent ? URGENT_CLOSE_US : CLOSE_US))
        course_lose_link(forward, LINK_ENDED, "the printer did not close");
}

static void step(struct way_out *way)
{
    struct forward *forward = (struct forward *)way;
    struct forwarded_job *last = forward->last;
    if (last && !last->is_whole && (last->bytes.size || last->released) && !way->is_full &&
        forward_is_between_receipts(forward))
        last->is_whole = has_elapsed(forward->server, forward->input_us, RECEIPT_PAUSE_US);
    if (forward->resolve == KEEPS_TRYING && server_mode(forward->server) != SERVING) {
        forward->resolve = STOPS_SOON;
        forward->progress_us = server_now_us(forward->server);
    }
    if (forward->resolve != HAS_GIVEN_UP) {
        exchange_listen(&forward->exchange, &forward->channel);
        watch_link(forward);
        sending_step(forward);
    } else {
        course_step(forward);
        urgent_give_up(&forward->urgent);
    }
    update_needs(forward);
    if (forward->resolve == STOPS_SOON && way->is_busy && patience_has_run_out(forward))
        give_up(way);
}

static void close_forward(struct way_out *way)
{
    struct forward *forward = (struct forward *)way;
    while (forward->first)
        forward_remove_first(forward);
    channel_close(&forward->channel);
    exchange_free(&forward->exchange);
    buffer_free(&forward->urgent.commands);
    buffer_free(&forward->outgoing);
    buffer_free(&forward->filler);
    free(forward);
}

bool forward_open(struct server *server, struct escpos_error *error)
{
    struct forward *forward = malloc(sizeof *forward);
    if (!forward)
        return failure(error, "out of memory");
    *forward = (struct forward){.way = {.obstacle = "forward",
                                        .input = take_input,
                                        .realtime = take_realtime,
                                        .takes_reply = takes_reply,
                                        .owes_reply = owes_reply,
                                        .end_turn = end_turn,
                                        .rows = note_rows,
                                        .held_jobs = list_held_jobs,
                                        .step = step,
                                        .give_up = give_up,
                                        .close = close_forward},
                                .observer = {.event = note_event, .user = forward},
                                .server = server,
                                .urgent.server = server};
    server_add_way_out(server, &forward->way);
    server_observe(server, &forward->observer);
    return channel_prepare(&forward->channel, server, error) &&
           (exchange_open(&forward->exchange, server) || failure(error, "out of memory"));
}
