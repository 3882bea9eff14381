/* Gives each reply to the query that it answers.
 *
 * A reply does not name its query, so it goes to the oldest of its lane. That is a guess only if a
 * stray is in front, whose reply may be late or lost. The replies are then held until there is one
 * for every query, or until they have stopped, which shows that the oldest are the missing ones.
 * Replies that wait for the paper may also stop while it prints. So their lane is sent more GS r
 * until one of those must have been answered, since nothing prints between that and the last; and
 * it must not have gone offline. */
#include "core/profile/profile.h"
#include "forward/exchange.h"

enum {
    AT_ONCE_US = 20000, /* after which a real-time query may have been lost */
    PROMPT_REPLY_US = 3000000,
    LATE_REPLY_US = 300000000,
    LATE_AFTER_END_US = 30000000,
    STOPPED_US = 400000,
};

static void take_out(struct exchange *exchange, struct query *query)
{
    const struct query *end = query_at(exchange, query_count(exchange));
    memmove(query, query + 1, (size_t)(end - query - 1) * sizeof *query);
    exchange->queries.size -= sizeof *query;
}

static void log_reply(const struct exchange *exchange, const struct query *query)
{
    server_add_event(exchange->server,
                     (struct escpos_event){.kind = ESCPOS_REPLY,
                                           .reply = {query->held.bytes, query->held.size,
                                                     query->name, "from the real printer", false}});
}

void matching_remove(struct exchange *exchange, struct query *query)
{
    compare_identity(exchange->server, query, &(struct reply){0});
    take_out(exchange, query);
}

/* Some printers answer GS r without waiting for paper, and say in the answer that they have none.
 */
static void learn_from(struct exchange *exchange, const struct query *query)
{
    const escpos_profile *profile = server_setup(exchange->server)->profile;
    const uint8_t byte = query->held.bytes[0];
    const bool is_ours = !query->client;
    if (is_ours && query->lane == STATUS_REPLY) {
        exchange->is_offline = byte & profile->realtime_status[0].bits[SIGNAL_OFFLINE];
        exchange->offline_us =
            exchange->is_offline ? server_now_us(exchange->server) : exchange->offline_us;
    }
    if (query_is_awaited(query) &&
        !(is_ours && byte & profile->paper_status.bits[SIGNAL_PAPER_OUT]))
        exchange->answered = MAX(exchange->answered, query->offset + 1);
}

static void answer(struct exchange *exchange, struct query *place)
{
    struct query query = *place;
    size_t before = (size_t)(place - query_at(exchange, 0));
    take_out(exchange, place);
    /* Replies in turn keep their order, so those that were passed over or cleared will not come. */
    const bool has_passed = query.is_in_turn || strcmp(query.name, "DLE DC4 8") == 0;
    while (has_passed && before--) {
        if (query_at(exchange, before)->is_in_turn)
            matching_remove(exchange, query_at(exchange, before));
    }
    log_reply(exchange, &query);
    compare_identity(exchange->server, &query, &query.held);
    learn_from(exchange, &query);
    if (query.client)
        server_reply(exchange->server, query.client,
                     (struct bytes){query.held.bytes, query.held.size});
}

static struct query *first_of(const struct exchange *exchange, uint64_t lane)
{
    FOR_EACH_QUERY(each, exchange)
    {
        if (each->lane == lane)
            return each;
    }
    return NULL;
}

struct tally {
    size_t count, held_count;
    size_t counting_count; /* of those at its end that are FOR_COUNT */
    uint64_t delivered_us; /* of the last */
};

static struct tally tally_of(const struct exchange *exchange, uint64_t lane)
{
    struct tally tally = {0};
    FOR_EACH_QUERY(each, exchange)
    {
        if (each->lane != lane)
            continue;
        tally.count++;
        tally.held_count += each->held.size > 0;
        tally.counting_count = each->purpose == FOR_COUNT ? tally.counting_count + 1 : 0;
        tally.delivered_us = each->delivered_us;
    }
    return tally;
}

/* Moves each reply on to the next query of the lane, and drops the first. */
static void skip_first(struct exchange *exchange, uint64_t lane)
{
    struct reply moving = {0};
    FOR_EACH_QUERY(each, exchange)
    {
        if (each->lane != lane)
            continue;
        const struct reply next = each->held;
        each->held = moving;
        moving = next;
    }
    matching_remove(exchange, first_of(exchange, lane));
}

static bool needs_count(const struct exchange *exchange, uint64_t lane, struct tally tally)
{
    return lane == PLAIN_REPLY && tally.held_count + tally.counting_count <= tally.count &&
           profile_has(server_setup(exchange->server)->profile, string_bytes("GS r"));
}

/* Answers what is certain. Returns whether a reply is left that only more queries can place. */
static bool settle(struct exchange *exchange, uint64_t lane)
{
    struct query *first = NULL;
    while ((first = first_of(exchange, lane)) && first->held.size && !first->is_stray)
        answer(exchange, first);
    const struct tally tally = tally_of(exchange, lane);
    if (!tally.held_count)
        return false;
    if (tally.held_count < tally.count) {
        if (needs_count(exchange, lane, tally))
            return true;
        if (tally.delivered_us == ESCPOS_NEVER || (lane == PLAIN_REPLY && exchange->is_offline))
            return false;
        if (!has_elapsed(exchange->server, MAX(exchange->heard_us, tally.delivered_us),
                         STOPPED_US)) {
            exchange->is_settling = true;
            return false;
        }
    }
    for (size_t missing = tally.count - tally.held_count; missing; missing--)
        skip_first(exchange, lane);
    while ((first = first_of(exchange, lane)))
        answer(exchange, first);
    return false;
}

/* For a printer that is unlike its profile, a query that proves nothing takes an unlike reply. */
static bool may_take(const struct query *query, const struct reply *reply, enum reply_shape shape)
{
    if (query->follows_paper || query->is_overdue)
        return false;
    if (shape == BLOCK_REPLY && reply->size > 1)
        return query->identity >= 0 && (reply->bytes[0] == '_' || reply->bytes[0] == '=');
    return reply->size == 1 && shape != FLOW_REPLY && shape != SHORT_REPLY;
}

bool matching_take(struct exchange *exchange, const struct reply *reply)
{
    const escpos_profile *profile = server_setup(exchange->server)->profile;
    const uint64_t lane = lane_of(profile, (struct bytes){reply->bytes, reply->size});
    struct query *taker = NULL, *unlike = NULL;
    FOR_EACH_QUERY(each, exchange)
    {
        if (!taker && !each->held.size && each->lane == lane)
            taker = each;
        if (!unlike && !each->held.size &&
            may_take(each, reply, shape_of(profile, reply->bytes[0])))
            unlike = each;
    }
    if (!(taker = taker ? taker : unlike))
        return false;
    taker->held = *reply;
    exchange->heard_us = server_now_us(exchange->server);
    exchange->proof_us = taker->is_in_turn ? exchange->heard_us : exchange->proof_us;
    exchange->is_offline &= !taker->is_in_turn;
    exchange->wants_count |= settle(exchange, taker->lane);
    return true;
}

uint64_t longest_wait_us(const struct server *server, uint64_t client)
{
    return server_expects_more(server, client) ? LATE_REPLY_US : LATE_AFTER_END_US;
}

/* Returns whether it is still wanted. A job decides for itself how long it waits. */
static bool age(struct server *server, struct query *query)
{
    const uint64_t since_us = query->delivered_us = MIN(query->delivered_us, server_now_us(server));
    if (query_is_awaited(query))
        return true;
    query->is_overdue = query->is_overdue ||
                        has_elapsed(server, since_us,
                                    query->follows_paper ? longest_wait_us(server, query->client)
                                                         : PROMPT_REPLY_US);
    query->is_stray =
        query->is_stray || query->is_overdue ||
        (!query->is_in_turn && !query->follows_paper && has_elapsed(server, since_us, AT_ONCE_US));
    if (query->is_overdue && !query->held.size)
        compare_identity(server, query, &query->held);
    /* Late automatic status reaches its client anyway, as one of those who watch. */
    return !query->is_overdue || query->lane != AUTOMATIC_REPLY;
}

void matching_step(struct exchange *exchange, const struct channel *channel)
{
    uint64_t held_lane = UINT64_MAX;
    for (size_t i = query_count(exchange); i--;) {
        struct query *query = query_at(exchange, i);
        if (query->position <= channel->delivered && !age(exchange->server, query))
            matching_remove(exchange, query);
    }
    exchange->is_settling = false;
    for (size_t i = 0; i < query_count(exchange); i++) {
        const struct query *query = query_at(exchange, i);
        if (query->held.size && query->lane != held_lane)
            settle(exchange, held_lane = query->lane);
    }
}

void matching_stop_waiting(struct exchange *exchange)
{
    FOR_EACH_QUERY(each, exchange)
    {
        each->is_stray |= query_is_awaited(each) || !each->client;
        each->is_overdue |= !each->client;
    }
}
