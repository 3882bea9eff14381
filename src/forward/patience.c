/* How long the real printer is waited for. Silence alone does not tell a printer without paper from
 * one that has lost the job, so it is asked DLE EOT, and the time counts only while it is not
 * offline. */
#include "forward/internal.h"

enum {
    PROBE_AFTER_US = 2000000,
    PROBE_PERIOD_US = 1000000,
    POLL_LATE_US = 1000000,
    DOUBT_US = 3000000,
    LATE_US = 5000000,
    BLOCKED_US = 1000000,
    TROUBLE_US = 10000000,
    STOP_WHEN_OFF_US = 1000000,
    STOP_WHEN_STALLED_US = 5000000,
};

static const struct query *awaited_query(const struct forward *forward)
{
    const struct query *query = exchange_awaited(&forward->exchange);
    return query && query->delivered_us != ESCPOS_NEVER ? query : NULL;
}

static uint64_t silent_since_us(const struct forward *forward, const struct query *query)
{
    return MAX(query->delivered_us, forward->exchange.proof_us);
}

/* Twice the time that the profile would take to print is allowed on top. */
static bool is_late_by(const struct forward *forward, const struct query *query, uint64_t late_us)
{
    return has_elapsed(forward->server,
                       MAX(silent_since_us(forward, query), forward->exchange.offline_us),
                       late_us + 2 * query->printing_us);
}

bool patience_expects_answer(const struct forward *forward)
{
    const struct query *query = awaited_query(forward);
    return query && !is_late_by(forward, query, DOUBT_US);
}

/* Jobs that are retried have time-outs of their own, and need not hurry each other. */
static bool holds_up_others(const struct forwarded_job *job)
{
    const struct forwarded_job *next = job->next;
    while (next &&
           (!next->bytes.size || next->is_withdrawn || (next->is_retried && job->is_retried)))
        next = next->next;
    return next != NULL;
}

static bool has_waited_enough(const struct forward *forward, const struct query *query,
                              enum stake stake)
{
    const struct forwarded_job *job = forward->first;
    const bool is_stopping = forward->resolve != KEEPS_TRYING;
    if (job->fate != SENT && job->fate != CHECKING)
        return false;
    if (job->fate == SENT && stake == NO_WORK && !job->is_retried &&
        (is_stopping || holds_up_others(job)))
        return has_elapsed(forward->server, silent_since_us(forward, query),
                           POLL_LATE_US + query->printing_us);
    /* The next job would be lost the same way, and is saved instead. */
    if (is_stopping)
        return false;
    if (holds_up_others(job) || (job->fate == CHECKING && forward->is_inside_command))
        return is_late_by(forward, query, LATE_US);
    return !job->is_retried &&
           is_late_by(forward, query, longest_wait_us(forward->server, job->client));
}

static void probe(struct forward *forward, const struct query *query)
{
    struct server *server = forward->server;
    const struct exchange *exchange = &forward->exchange;
    if (!exchange_is_between_commands(exchange) || !sending_is_drained(forward) ||
        !has_elapsed(server, silent_since_us(forward, query),
                     PROBE_AFTER_US + query->printing_us) ||
        !has_elapsed(server, forward->probed_us, PROBE_PERIOD_US) ||
        !forward_printer_has(forward, "DLE EOT"))
        return;
    forward->probed_us = server_now_us(server);
    sending_add(forward, FOR_URGENT, string_bytes(ASK_IF_OFFLINE));
}

static const char *trouble_of(const struct forward *forward, const struct query *query)
{
    const struct channel *channel = &forward->channel;
    if (!sending_is_drained(forward) && has_elapsed(forward->server, channel->moved_us, TROUBLE_US))
        return channel->kind == SERIAL_CHANNEL
                   ? "takes no data, so jobs wait; check its paper and cover, and --flow"
                   : "takes no data, so jobs wait; check its paper and cover";
    if (query && forward->exchange.offline_us > silent_since_us(forward, query))
        return "is offline or busy, so jobs wait; check its paper and cover";
    if (query && is_late_by(forward, query, DOUBT_US))
        return "has not answered a job's query; check that it is on, and that -p is its profile";
    return NULL;
}

void patience_step(struct forward *forward, enum stake stake)
{
    const struct channel *channel = &forward->channel;
    const uint64_t now_us = server_now_us(forward->server);
    const uint64_t work_delivered = MIN(channel->delivered, forward->work_end);
    const struct query *query = forward->first ? awaited_query(forward) : NULL;
    if (work_delivered > forward->work_delivered)
        forward->progress_us = now_us;
    forward->work_delivered = channel->delivered;
    /* Flow control speaks for a printer whose buffer is too full for it to be asked. */
    if (!sending_is_drained(forward) && has_elapsed(forward->server, channel->moved_us, BLOCKED_US))
        forward->exchange.offline_us = now_us;
    const char *trouble = trouble_of(forward, query);
    if (trouble && trouble != forward->said_trouble)
        server_say(forward->server, "the printer at %s %s", channel->name, trouble);
    forward->said_trouble = trouble;
    if (query && has_waited_enough(forward, query, stake))
        matching_stop_waiting(&forward->exchange);
    else if (query && (stake != NO_WORK || forward->first->fate == CHECKING))
        probe(forward, query);
}

bool patience_has_run_out(struct forward *forward)
{
    return has_elapsed(forward->server, MAX(forward->progress_us, forward->exchange.proof_us),
                       forward->channel.is_unreachable ? STOP_WHEN_OFF_US : STOP_WHEN_STALLED_US);
}
