/* Takes the first job through fate.c's states: gathers the evidence, and acts on each change. */
#include "base/advice.h"
#include "forward/internal.h"

#include <inttypes.h>
#include <stdio.h>

enum { POLLS_US = 3000000 }; /* how long they may put off the close after a job */

static uint64_t size_of(const struct forwarded_job *job)
{
    return job->released + job->bytes.size;
}

static enum taken taken_of(const struct forward *forward, const struct forwarded_job *job)
{
    const struct channel *channel = &forward->channel;
    /* A device does not say how much of a write it has received. */
    const uint64_t reached = channel->kind == TCP_CHANNEL ? channel->delivered : channel->written;
    if (job->sent == job->bytes.size && channel->delivered >= job->end)
        return TAKEN_ALL;
    return reached <= job->start && !job->released ? TAKEN_NONE : TAKEN_SOME;
}

static enum parting parting_of(const struct forward *forward, const struct forwarded_job *job)
{
    if (job->fate != SENT || forward->channel.kind != TCP_CHANNEL ||
        sending_keeps_channel(forward, job->client))
        return STAYS_OPEN;
    const bool awaits_polls = forward->resolve == KEEPS_TRYING &&
                              exchange_awaits_poll(&forward->exchange) &&
                              !has_elapsed(forward->server, forward->progress_us, POLLS_US);
    return awaits_polls || !sending_is_drained(forward) ? AWAITS_POLLS : CLOSES;
}

static enum stake stake_of(const struct forward *forward, const struct forwarded_job *job)
{
    const enum stake stake = exchange_stake(&forward->exchange);
    return stake == NO_WORK && forward->unproven.client == job->client ? EARLIER_WORK : stake;
}

static struct job_evidence evidence_of(const struct forward *forward,
                                       const struct forwarded_job *job, enum link link)
{
    const bool needs_proof = job->is_retried && forward_printer_has(forward, "GS r");
    return (struct job_evidence){.link = link,
                                 .taken = taken_of(forward, job),
                                 .answer = exchange_answer(&forward->exchange),
                                 .stake = stake_of(forward, job),
                                 .parting = parting_of(forward, job),
                                 .has_unsent = job->sent < job->bytes.size,
                                 .is_whole = job->is_whole,
                                 .is_between_receipts = forward_is_between_receipts(forward),
                                 .is_withdrawn = job->is_withdrawn,
                                 .is_held = !server_progress(forward->server).online,
                                 .needs_check = needs_proof || forward->is_inside_command,
                                 .needs_proof = needs_proof};
}

static void warn_of_loss(struct forward *forward, struct escpos_event warning, const char *outcome,
                         uint64_t size)
{
    server_add_event(forward->server, warning);
    server_report_loss(forward->server, "a job of %" PRIu64 " bytes %s", size, outcome);
    forward->unproven.client = 0;
}

static void report_cut_off(struct forward *forward, uint64_t taken, uint64_t size,
                           const char *cause)
{
    char message[MESSAGE_SIZE] = "";
    const size_t cure_at = advise(
        message,
        "a job to %.100s was cut off after %" PRIu64 " of %" PRIu64 " bytes (%s), and is not "
        "sent again; look at the paper, and send the receipt's .bin file if it is wanted",
        forward->channel.name, MIN(taken, size), size, cause);
    warn_of_loss(forward, warning_event(0, "cut-off", message, cure_at),
                 "was cut off, and may be lost in whole or in part", size);
}

static void report_unknown(struct forward *forward, const struct forwarded_job *job)
{
    char message[MESSAGE_SIZE] = "";
    const size_t cure_at = advise(
        message,
        "the printer at %.100s took a job but has not confirmed it, so it is unknown whether "
        "the job printed; look at the paper, and if this printer never answers the job's query, "
        "give -p a profile that removes it",
        forward->channel.name);
    warn_of_loss(forward, warning_event(0, "unconfirmed", message, cure_at),
                 "was not confirmed, and may not have printed", size_of(job));
}

/* A printer keeps what it is sent, so a job that may yet be refused is not sent until the printer
 * is free for it. GS r is answered only then, and only by a printer that is selected. */
static void ask_if_free(struct forward *forward, const struct forwarded_job *job)
{
    exchange_begin_job(&forward->exchange);
    forward->channel_client = job->client;
    if (forward_printer_has(forward, "ESC ="))
        sending_add(forward, FOR_PROOF, string_bytes(SELECT));
    sending_add(forward, FOR_PROOF, string_bytes(ASK_IN_TURN));
}

/* A printer that is neither offline nor answering has by now printed all that it had. */
static void end_check(struct forward *forward, const struct forwarded_job *job,
                      const struct job_evidence *evidence)
{
    forward->is_inside_command &=
        forward->exchange.proof_us < job->since_us && evidence->answer != NOT_ASKED;
    if (forward->is_inside_command && evidence->link == LINK_UP && !job->is_withdrawn)
        sending_clear_printer(forward);
}

static void begin(struct forward *forward, struct forwarded_job *job)
{
    exchange_begin_job(&forward->exchange);
    forward->channel_client = job->client;
    job->start = job->end = sending_position(forward) + forward->filler.size;
}

static void seal(struct forward *forward, struct forwarded_job *job,
                 const struct job_evidence *evidence)
{
    /* A command that was left open has swallowed the job's end, which no answer can vouch for. */
    const bool is_complete = exchange_is_between_commands(&forward->exchange);
    sending_finish_command(forward);
    if (evidence->needs_proof && is_complete) {
        sending_add(forward, FOR_PROOF, string_bytes(ASK_IN_TURN));
        job->end = sending_position(forward);
    }
}

/* Or the printer would finish a refused job once its fault is cured. It holds no other, since it
 * was free when this one began. What did print must not become the top of the next receipt. */
static void take_back(struct forward *forward, const struct job_evidence *evidence)
{
    sending_finish_command(forward);
    if (evidence->needs_proof && sending_clear_printer(forward) &&
        server_setup(forward->server)->info->has_cutter && forward_printer_has(forward, "GS V"))
        sending_add(forward, FOR_URGENT, (struct bytes){(const uint8_t[]){0x1d, 'V', 'B', 0}, 4});
}

static void conclude(struct forward *forward, struct forwarded_job *job, enum fate was,
                     const struct job_evidence *evidence, const char *cause)
{
    const bool has_succeeded = job->fate == PRINTED || job->fate == DELIVERED;
    const uint64_t reached = MIN(forward->channel.delivered, job->end);
    if (job->fate == CUT_OFF)
        report_cut_off(forward, reached - MIN(reached, job->start), size_of(job), cause);
    if (job->fate == UNKNOWN)
        report_unknown(forward, job);
    /* It is no loss, since its till has been told, but ePOS has no answer that says "perhaps". */
    if (job->fate == WITHDRAWN && is_on_its_way(was) && evidence->taken != TAKEN_NONE)
        server_add_event(
            forward->server,
            fixed_warning(
                "unconfirmed",
                "a job was refused after the real printer had taken it, so some or all of it may "
                "have printed; look at the paper before it is sent again"));
    if (job->fate == UNPRINTED && was == CHECKING)
        server_say(forward->server, "the printer at %s did not answer GS r, so a job is refused",
                   forward->channel.name);
    if (!has_succeeded)
        server_fail_job(forward->server, job->client);
    if (was != WAITING)
        matching_stop_waiting(&forward->exchange);
    if (!has_succeeded && (was == SENDING || was == SENT) && evidence->link == LINK_UP)
        take_back(forward, evidence);
    if (was != WAITING && job->fate == DELIVERED && evidence->stake == UNPROVEN_WORK)
        forward->unproven = (struct unproven_job){job->client, size_of(job), job->since_us};
    else if (was != WAITING && evidence->answer == ANSWERED)
        forward->unproven.client = 0;
    /* Whatever its client sends next is a new job. */
    job->is_whole |= has_succeeded;
    forward->progress_us = server_now_us(forward->server);
}

static void enter(struct forward *forward, struct forwarded_job *job, enum fate fate,
                  const struct job_evidence *evidence, const char *cause)
{
    const enum fate was = job->fate;
    if (was == CHECKING)
        end_check(forward, job, evidence);
    job->fate = fate;
    job->since_us = server_now_us(forward->server);
    server_wake_at(forward->server, 0);
    if (fate == WAITING)
        job->sent = 0;
    else if (fate == CHECKING)
        ask_if_free(forward, job);
    else if (fate == SENDING)
        begin(forward, job);
    else if (fate == SENT)
        seal(forward, job, evidence);
    else if (fate == CLOSING)
        channel_finish(&forward->channel);
    else if (is_final(fate))
        conclude(forward, job, was, evidence, cause);
}

static void advance(struct forward *forward, struct forwarded_job *job, enum link link,
                    const char *cause)
{
    const struct job_evidence evidence = evidence_of(forward, job, link);
    const enum fate fate = fate_after(job->fate, &evidence);
    if (fate != job->fate)
        enter(forward, job, fate, &evidence, cause);
}

/* Drops what comes of a job that has ended early, or saves it once it is all there. */
static void retire(struct forward *forward, struct forwarded_job *job)
{
    const bool is_saved = job->fate == UNPRINTED && !job->is_retried;
    if (is_saved && !job->is_whole && !forward->way.is_full)
        return;
    if (is_saved && job->bytes.size)
        server_save_unprinted(forward->server, buffer_bytes(&job->bytes));
    forward_release(forward, job, job->bytes.size);
    if (job->is_whole)
        forward_remove_first(forward);
}

void course_step(struct forward *forward)
{
    struct forwarded_job *job = forward->first;
    if (!job || job->fate == WAITING || is_final(job->fate))
        sending_rest_channel(forward);
    const enum link link = forward->resolve == HAS_GIVEN_UP      ? LINK_GIVEN_UP
                           : channel_is_ready(&forward->channel) ? LINK_UP
                                                                 : LINK_DOWN;
    patience_step(forward, job ? stake_of(forward, job) : NO_WORK);
    if (!job)
        return;
    advance(forward, job, link, "the printer hung up");
    if (is_final(job->fate))
        retire(forward, job);
}

void course_lose_link(struct forward *forward, enum link how, const char *cause)
{
    const struct channel *channel = &forward->channel;
    const uint64_t missing = forward->work_end - MIN(forward->work_end, channel->delivered);
    if (forward->first && forward->first->fate != WAITING)
        advance(forward, forward->first, how, cause);
    /* On a connection that stayed open, the reset may be for the job before. */
    if (how == LINK_RESET && forward->channel_client && forward->unproven.client &&
        server_now_us(forward->server) < forward->unproven.delivered_us + CLOSE_US)
        report_cut_off(forward, forward->unproven.size, forward->unproven.size, cause);
    /* A printer that resets its connection has been restarted. One behind a cable that was pulled
     * may have stayed on, and be in any command of those that it did not get whole. */
    if (channel->kind == TCP_CHANNEL && (how == LINK_RESET || missing)) {
        exchange_begin_job(&forward->exchange);
    } else {
        uint8_t *blanks = missing ? buffer_extend(&forward->filler, (size_t)missing) : NULL;
        if (blanks)
            memset(blanks, 0, (size_t)missing);
        sending_finish_command(forward);
    }
    sending_hang_up(forward);
}
