/* Passes jobs, real-time commands and our own bytes to the channel, and opens and closes it. */
#include "forward/internal.h"

enum { KEPT_BYTES = 1 << 20 }; /* of what has been sent, before it is let go */

static void add_filler(struct forward *forward)
{
    if (!forward->filler.size ||
        !buffer_append(&forward->outgoing, forward->filler.at, forward->filler.size))
        return;
    buffer_free(&forward->filler);
    forward->work_end = sending_position(forward);
}

static bool add_outgoing(struct forward *forward, enum purpose purpose, uint64_t client,
                         struct bytes bytes)
{
    add_filler(forward);
    if (!buffer_append(&forward->outgoing, bytes.at, bytes.size))
        return false;
    exchange_send(&forward->exchange, purpose, client, bytes, sending_position(forward));
    return true;
}

void sending_add(struct forward *forward, enum purpose purpose, struct bytes bytes)
{
    add_outgoing(forward, purpose, 0, bytes);
    server_wake_at(forward->server, 0);
}

void sending_finish_command(struct forward *forward)
{
    const char *name = forward->channel.name;
    if (exchange_is_between_commands(&forward->exchange))
        return;
    if (exchange_finish_command(&forward->exchange, &forward->filler)) {
        server_say(forward->server,
                   "a job ended inside a command, so the printer at %s gets %zu blank bytes to "
                   "finish it before the next",
                   name, forward->filler.size);
    } else if (forward_printer_has(forward, "GS r") && !forward->channel.is_one_way) {
        forward->is_inside_command = true;
        server_say(forward->server,
                   "a job ended inside a command that is too long to finish, so later jobs wait "
                   "until the printer at %s answers GS r; if it does not, switch it off and on",
                   name);
    } else {
        server_report_loss(forward->server,
                           "a job ended inside a command that is too long to finish, so later jobs "
                           "are lost until the printer at %s is switched off and on",
                           name);
    }
}

bool sending_clear_printer(struct forward *forward)
{
    const bool can = forward_printer_has(forward, "DLE DC4 8");
    if (can)
        sending_add(forward, FOR_URGENT, string_bytes("\x10\x14\x08\x01\x03\x14\x01\x06\x02\x08"));
    return can;
}

/* Inside an image they would become dots. */
static void add_queries(struct forward *forward)
{
    struct exchange *exchange = &forward->exchange;
    struct urgent urgent;
    if (exchange->wants_count && exchange_is_between_commands(exchange)) {
        exchange->wants_count = false;
        sending_add(forward, FOR_COUNT, string_bytes(ASK_IN_TURN));
        if (forward_printer_has(forward, "DLE EOT"))
            sending_add(forward, FOR_URGENT, string_bytes(ASK_IF_OFFLINE));
    }
    while (exchange_is_between_commands(exchange) &&
           urgent_take(&forward->urgent, sending_client(forward),
                       sending_position(forward) + forward->filler.size, &urgent))
        add_outgoing(forward, FOR_URGENT, urgent.client,
                     (struct bytes){urgent.command.bytes, urgent.command.size});
}

/* Returns whether it got any further. It goes a byte at a time while it looks for a command's end.
 */
static bool add_some_of(struct forward *forward, struct forwarded_job *job, size_t room)
{
    struct bytes rest = bytes_after(buffer_bytes(&job->bytes), job->sent);
    if (!rest.size)
        return false;
    const size_t gone = urgent_meet(&forward->urgent, job->client, rest);
    if (gone == SIZE_MAX && !job->is_whole)
        return false;
    server_wake_at(forward->server, 0);
    if (gone && gone != SIZE_MAX && exchange_is_between_commands(&forward->exchange)) {
        job->sent += gone;
        return true;
    }
    rest.size = forward->urgent.commands.size ? 1 : MIN(rest.size, room);
    if (!add_outgoing(forward, FOR_JOB, job->client, rest))
        return false;
    job->sent += rest.size;
    job->end = forward->work_end = sending_position(forward);
    return true;
}

static void send_some(struct forward *forward)
{
    struct forwarded_job *job = sending_client(forward) ? forward->first : NULL;
    struct buffer *outgoing = &forward->outgoing;
    const size_t channel_takes = channel_room(&forward->channel);
    const size_t room = outgoing->size || forward->exchange.is_settling ? 0 : channel_takes;
    /* Or the jobs of whoever prints next would be lost. */
    if (room && forward->resolve != KEEPS_TRYING)
        add_filler(forward);
    while (outgoing->size < room) {
        add_queries(forward);
        if (!job || outgoing->size >= room || !add_some_of(forward, job, room - outgoing->size))
            break;
    }
    const struct bytes piece = {buffer_bytes(outgoing).at, MIN(outgoing->size, channel_takes)};
    buffer_remove_front(outgoing, channel_write(&forward->channel, piece));
    if (job && job->sent >= KEPT_BYTES)
        forward_release(forward, job, job->sent);
}

/* A serial port stays open. Any other channel is left to others unless a client is listening. */
bool sending_keeps_channel(const struct forward *forward, uint64_t client)
{
    return forward->channel.kind == SERIAL_CHANNEL ||
           server_expects_more(forward->server, client) || server_has_client(forward->server, 0) ||
           exchange_awaits_paper(&forward->exchange);
}

void sending_hang_up(struct forward *forward)
{
    exchange_hang_up(&forward->exchange, &forward->channel);
    urgent_hang_up(&forward->urgent, forward->channel.delivered);
    channel_close(&forward->channel);
    forward->outgoing.size = 0;
    forward->channel_client = 0;
    forward->work_end = forward->work_delivered = forward->channel.delivered;
}

static bool is_channel_wanted(const struct forward *forward)
{
    const struct forwarded_job *job = forward->first;
    const bool may_begin = job && job->fate == WAITING && job->bytes.size && !job->is_withdrawn &&
                           server_progress(forward->server).online;
    return may_begin || urgent_is_waiting(&forward->urgent, 0) ||
           (forward->filler.size && forward->resolve != KEEPS_TRYING);
}

void sending_rest_channel(struct forward *forward)
{
    struct channel *channel = &forward->channel;
    const uint64_t client = forward->channel_client;
    const bool awaits_poll =
        forward->resolve == KEEPS_TRYING && exchange_awaits_poll(&forward->exchange);
    if (channel->state != CHANNEL_OPEN || !sending_is_drained(forward) || awaits_poll ||
        sending_keeps_channel(forward, client ? client : forward->exchange.client))
        return;
    if (channel->kind == TCP_CHANNEL && client)
        channel_finish(channel);
    else if (!is_channel_wanted(forward))
        sending_hang_up(forward);
}

void sending_step(struct forward *forward)
{
    struct channel *channel = &forward->channel;
    if (is_channel_wanted(forward) || channel->state == CHANNEL_CONNECTING)
        channel_connect(channel);
    if (channel->is_unreachable && channel->state == CHANNEL_CLOSED)
        urgent_note_failure(&forward->urgent, channel->changed_us);
    urgent_note_delivery(&forward->urgent, channel->delivered);
    /* So that a job begins before its own queries can pass it. */
    course_step(forward);
    send_some(forward);
}
