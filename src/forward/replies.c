/* Divides what the real printer sends into replies. */
#include "core/profile/profile.h"
#include "forward/exchange.h"

enum {
    XON = 0x11,
    XOFF = 0x13,
    AUTOMATIC_STATUS_BYTES = 4,
    NEVER_IN_PLAIN = 0x90, /* nor in the later bytes of automatic status */
    LONE_BYTE_US = 500000,
    BROKEN_REPLY_US = 3000000,
};

static bool is_possible(const struct status_byte *status, uint8_t byte)
{
    uint8_t explained = 0;
    for (size_t signal = 0; signal < SIGNAL_COUNT; signal++)
        explained |= status->bits[signal] & ~byte ? 0 : status->bits[signal];
    return status->exists && explained == byte;
}

enum reply_shape shape_of(const escpos_profile *profile, uint8_t first_byte)
{
    const uint8_t fixed_bits = first_byte & 0x93;
    if (first_byte == XON || first_byte == XOFF)
        return FLOW_REPLY;
    if (first_byte && strchr("_79;=", first_byte))
        return BLOCK_REPLY;
    if (first_byte & NEVER_IN_PLAIN)
        return fixed_bits == 0x12 ? STATUS_REPLY : fixed_bits == 0x10 ? AUTOMATIC_REPLY : ODD_REPLY;
    return is_possible(&profile->short_status, first_byte) &&
                   !is_possible(&profile->paper_status, first_byte)
               ? SHORT_REPLY
               : PLAIN_REPLY;
}

/* A block's second byte says what it is after 7 or ;. GS ( H's also has the four that it was given.
 */
uint64_t lane_of(const escpos_profile *profile, struct bytes reply)
{
    uint64_t lane = shape_of(profile, reply.at[0]);
    const bool has_kind = reply.size > 1 && (reply.at[0] == '7' || reply.at[0] == ';');
    const size_t telling = lane != BLOCK_REPLY ? 0 : !has_kind ? 1 : reply.at[1] == '"' ? 6 : 2;
    for (size_t i = 0; i < MIN(telling, reply.size); i++)
        lane = lane << 8 | reply.at[i];
    return lane;
}

static enum reply_shape arriving_shape(const struct exchange *exchange)
{
    return shape_of(server_setup(exchange->server)->profile, exchange->arriving.bytes[0]);
}

/* A client that did not switch automatic status on would take it for the answer to its query. */
static void pass_on_unasked(const struct exchange *exchange, const struct reply *reply,
                            enum reply_shape shape)
{
    struct server *server = exchange->server;
    const struct bytes bytes = {reply->bytes, reply->size};
    const bool is_automatic =
        (shape == AUTOMATIC_REPLY || shape == SHORT_REPLY) &&
        profile_has(server_setup(server)->profile,
                    string_bytes(shape == SHORT_REPLY ? "GS a/short" : "GS a"));
    server_add_event(server, (struct escpos_event){.kind = ESCPOS_REPLY,
                                                   .reply = {reply->bytes, reply->size, "",
                                                             "from the real printer", true}});
    if (shape == AUTOMATIC_REPLY && reply->size < AUTOMATIC_STATUS_BYTES)
        return;
    if (is_automatic || (shape != FLOW_REPLY && server_has_client(server, 0) &&
                         !server_expects_more(server, exchange->job_client)))
        server_reply(server, 0, bytes);
    else if (exchange->job_client)
        server_reply(server, exchange->job_client, bytes);
}

static void end_reply(struct exchange *exchange)
{
    struct reply *reply = &exchange->arriving;
    const enum reply_shape shape = arriving_shape(exchange);
    /* From another printer, such a byte alone may be an odd answer to DLE EOT. */
    const bool is_broken = shape == AUTOMATIC_REPLY && reply->size < AUTOMATIC_STATUS_BYTES &&
                           exchange->has_automatic_status;
    exchange->has_automatic_status |=
        shape == AUTOMATIC_REPLY && reply->size == AUTOMATIC_STATUS_BYTES;
    if (reply->size && (is_broken || !matching_take(exchange, reply)))
        pass_on_unasked(exchange, reply, shape);
    reply->size = 0;
}

static void hear(struct exchange *exchange, uint8_t byte)
{
    struct reply *reply = &exchange->arriving;
    const bool breaks_status =
        reply->size && arriving_shape(exchange) == AUTOMATIC_REPLY && byte & NEVER_IN_PLAIN;
    exchange->arriving_us = server_now_us(exchange->server);
    /* Flow control alone may come in the middle. */
    if (breaks_status && (byte == XON || byte == XOFF)) {
        pass_on_unasked(exchange, &(struct reply){{byte}, 1}, FLOW_REPLY);
        return;
    }
    if (breaks_status)
        end_reply(exchange);
    if (reply->size < MOST_REPLY_BYTES)
        reply->bytes[reply->size++] = byte;
    const enum reply_shape shape = arriving_shape(exchange);
    if (shape == BLOCK_REPLY ? !byte
                             : shape != AUTOMATIC_REPLY || reply->size == AUTOMATIC_STATUS_BYTES)
        end_reply(exchange);
}

void exchange_listen(struct exchange *exchange, struct channel *channel)
{
    uint8_t bytes[1024];
    const size_t size = channel_read(channel, bytes, sizeof bytes);
    for (size_t i = 0; i < size; i++)
        hear(exchange, bytes[i]);
    /* The rest of a reply that is given up early would be taken for replies of its own. */
    const bool may_be_odd_status = exchange->arriving.size == 1 && exchange_awaits_poll(exchange);
    if (exchange->arriving.size && has_elapsed(exchange->server, exchange->arriving_us,
                                               may_be_odd_status ? LONE_BYTE_US : BROKEN_REPLY_US))
        end_reply(exchange);
    if (channel->is_one_way)
        exchange->queries.size = exchange->asked = 0;
    matching_step(exchange, channel);
}

void exchange_hang_up(struct exchange *exchange, const struct channel *channel)
{
    end_reply(exchange);
    /* A reply belongs to its connection, but a device may give it to whoever opens it next. */
    while (channel->kind == TCP_CHANNEL && query_count(exchange)) {
        if (!channel->has_finished || channel->error)
            query_at(exchange, 0)->identity = -1;
        matching_remove(exchange, query_at(exchange, 0));
    }
    FOR_EACH_QUERY(each, exchange)
    {
        each->is_stray = each->is_overdue = true;
        each->identity = -1;
    }
}
