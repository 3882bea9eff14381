/* The private printer, and the queries that it finds. */
#include "core/printer/step.h"
#include "forward/exchange.h"

#include <stdio.h>

enum {
    MOST_QUERIES = 1024,
    FIRST_BLOCK_IDENTITY = 32,
    LAST_DIGIT_IDENTITY = '3',
    MOST_PRINTING_US = 60000000,
    MOST_FILLER_BYTES = 1 << 20,
};

static struct escpos_progress progress_of(const struct exchange *exchange)
{
    struct escpos_progress progress;
    escpos_progress(exchange->printer, &progress);
    return progress;
}

static uint64_t private_now_us(const struct exchange *exchange)
{
    return server_now_us(exchange->server) + exchange->ahead_us;
}

static bool make_room(struct exchange *exchange)
{
    if (query_count(exchange) < MOST_QUERIES)
        return true;
    FOR_EACH_QUERY(each, exchange)
    {
        if (each->is_stray) {
            matching_remove(exchange, each);
            return true;
        }
    }
    return false;
}

/* Past the limit there is none, and the reply goes to whoever sent last. */
static struct query *add_query(struct exchange *exchange, const char *name, uint64_t offset)
{
    const size_t count = query_count(exchange);
    const uint64_t now_us = private_now_us(exchange), done_us = progress_of(exchange).time_us;
    /* A command and its reply are reported apart. */
    if (count && query_at(exchange, count - 1)->offset == offset && strcmp(name, "GS I") == 0)
        return query_at(exchange, count - 1);
    struct query *query =
        make_room(exchange) ? buffer_extend(&exchange->queries, sizeof *query) : NULL;
    if (!query)
        return NULL;
    *query = (struct query){.client = exchange->client,
                            .purpose = exchange->purpose,
                            .identity = -1,
                            .is_in_turn = strncmp(name, "DLE", 3) != 0,
                            .offset = offset,
                            .position = exchange->position,
                            .delivered_us = ESCPOS_NEVER,
                            .printing_us = MIN(done_us - MIN(done_us, now_us), MOST_PRINTING_US)};
    snprintf(query->name, sizeof query->name, "%s", name);
    return query;
}

static void on_event(void *user, const struct escpos_event *event)
{
    struct exchange *exchange = user;
    if (event->kind != ESCPOS_REPLY || event->reply.unasked || !event->reply.size)
        return;
    const escpos_profile *profile = server_setup(exchange->server)->profile;
    const char *name = event->reply.to;
    /* What may also come unasked, or from a printer that has stopped, proves nothing. */
    const bool is_status = find_choice("GS a|FS ( e", name) >= 0 ||
                           shape_of(profile, event->reply.bytes[0]) == SHORT_REPLY;
    const bool follows_paper =
        exchange->purpose <= FOR_PROOF && strncmp(name, "DLE", 3) != 0 && strcmp(name, "GS I") != 0;
    struct query *query = add_query(exchange, name, event->offset);
    if (follows_paper && !is_status)
        exchange->asked = event->offset + 1;
    if (!query)
        return;
    query->expected.size = MIN(event->reply.size, MOST_REPLY_BYTES);
    memcpy(query->expected.bytes, event->reply.bytes, query->expected.size);
    query->lane = lane_of(profile, (struct bytes){event->reply.bytes, event->reply.size});
    query->is_in_turn &= !is_status;
    query->follows_paper = follows_paper;
    query->is_stray = exchange->purpose == FOR_COUNT;
}

/* The real printer may have an identity that the profile lacks. */
static void add_identity(struct exchange *exchange, const struct escpos_command *command)
{
    struct query *query = add_query(exchange, command->name, command->offset);
    if (!query)
        return;
    const int number = query->identity = command->bytes[2];
    if (query->expected.size)
        return;
    const bool is_text =
        number >= FIRST_BLOCK_IDENTITY && (number < '1' || number > LAST_DIGIT_IDENTITY);
    query->lane = is_text ? lane_of(NULL, string_bytes("_")) : PLAIN_REPLY;
    query->is_stray = true;
}

static void on_command(void *user, const struct escpos_command *command)
{
    struct exchange *exchange = user;
    if (strcmp(command->name, "GS I") == 0 && command->byte_count == 3)
        add_identity(exchange, command);
    if (!is_poll(command))
        return;
    if (command->offset != exchange->polls_end)
        exchange->polls_start = command->offset;
    exchange->polls_end = command->offset + command->size;
}

bool exchange_open(struct exchange *exchange, struct server *server)
{
    static const struct escpos_callbacks callbacks = {.event = on_event, .command = on_command};
    const struct setup *setup = server_setup(server);
    const struct escpos_options options = {.encoding = setup->options.encoding,
                                           .max_length_mm = INT32_MAX,
                                           .baud = (uint32_t)server_options(server)->printer.baud,
                                           .limits_per_receipt = true};
    *exchange = (struct exchange){.server = server};
    /* A server that forwards keeps its profile. */
    exchange->printer = escpos_new(setup->profile, &options, &callbacks, exchange);
    return exchange->printer != NULL;
}

void exchange_free(struct exchange *exchange)
{
    escpos_free(exchange->printer);
    buffer_free(&exchange->queries);
}

void exchange_begin_job(struct exchange *exchange)
{
    escpos_abandon_job(exchange->printer);
    exchange->job_start = progress_of(exchange).received_bytes;
    exchange->asked = exchange->answered = 0;
}

void exchange_send(struct exchange *exchange, enum purpose purpose, uint64_t client,
                   struct bytes bytes, uint64_t position)
{
    exchange->purpose = purpose;
    exchange->client = client;
    exchange->position = position;
    exchange->job_client = purpose == FOR_JOB ? client : exchange->job_client;
    escpos_set_time(exchange->printer, private_now_us(exchange));
    escpos_write(exchange->printer, bytes.at, bytes.size);
}

bool exchange_is_between_commands(const struct exchange *exchange)
{
    return !progress_of(exchange).inside_command;
}

/* NUL is a blank dot in an image, ends what runs until one, and is nothing between commands. */
bool exchange_finish_command(struct exchange *exchange, struct buffer *filler)
{
    static const uint8_t nuls[256] = {0};
    const size_t first = filler->size;
    const uint64_t before_us = MAX(progress_of(exchange).time_us, private_now_us(exchange));
    const bool was_selected = !printer_is_deselected(exchange->printer);
    for (size_t size = 0; !exchange_is_between_commands(exchange) && size < MOST_FILLER_BYTES;) {
        const struct bytes more = {nuls, MIN(1 + size / 16, sizeof nuls)};
        exchange_send(exchange, FOR_URGENT, 0, more, exchange->position);
        buffer_append(filler, more.at, more.size);
        size += more.size;
    }
    if (was_selected && printer_is_deselected(exchange->printer)) {
        exchange_send(exchange, FOR_URGENT, 0, string_bytes(SELECT), exchange->position);
        buffer_append_string(filler, SELECT);
    }
    const bool is_finished = exchange_is_between_commands(exchange) && !filler->failed &&
                             (filler->size == first || !escpos_refusal(exchange->printer));
    if (!is_finished) {
        filler->size = first;
        escpos_abandon_job(exchange->printer);
        exchange->ahead_us += progress_of(exchange).time_us - before_us;
    }
    return is_finished;
}

const struct query *exchange_awaited(const struct exchange *exchange)
{
    FOR_EACH_QUERY(each, exchange)
    {
        if (query_is_awaited(each))
            return each;
    }
    return NULL;
}

enum answer exchange_answer(const struct exchange *exchange)
{
    if (exchange_awaited(exchange))
        return AWAITED;
    return !exchange->asked                        ? NOT_ASKED
           : exchange->answered == exchange->asked ? ANSWERED
                                                   : UNANSWERED;
}

enum stake exchange_stake(const struct exchange *exchange)
{
    const uint64_t end = progress_of(exchange).received_bytes;
    const uint64_t work_end = exchange->polls_end == end ? exchange->polls_start : end;
    if (work_end <= exchange->job_start)
        return NO_WORK;
    return exchange->answered > work_end ? PROVEN_WORK : UNPROVEN_WORK;
}

bool exchange_awaits(const struct exchange *exchange, uint64_t client)
{
    FOR_EACH_QUERY(each, exchange)
    {
        if (each->client == client && !each->is_overdue)
            return true;
    }
    return false;
}

bool exchange_awaits_poll(const struct exchange *exchange)
{
    FOR_EACH_QUERY(each, exchange)
    {
        if (!each->follows_paper && !each->is_overdue)
            return true;
    }
    return false;
}

bool exchange_awaits_paper(const struct exchange *exchange)
{
    FOR_EACH_QUERY(each, exchange)
    {
        if (each->follows_paper && !each->is_overdue && each->client &&
            server_has_client(exchange->server, each->client))
            return true;
    }
    return false;
}
