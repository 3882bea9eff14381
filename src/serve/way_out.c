#include "serve/internal.h"

void server_add_way_out(struct server *server, struct way_out *way)
{
    way->next = server->ways_out;
    server->ways_out = way;
}

struct way_out_needs ways_out_need(const struct server *server)
{
    struct way_out_needs needs = {.hold = server->phase == PHASE_GIVING_UP ? ESCPOS_HOLD_OFFLINE
                                                                           : ESCPOS_RUN};
    for (const struct way_out *way = server->ways_out; way; way = way->next) {
        needs.hold = MAX(needs.hold, way->hold);
        if (way->hold == ESCPOS_HOLD_OFFLINE || way->is_full)
            needs.obstacle = way->obstacle;
        needs.unsettled_bytes = MAX(needs.unsettled_bytes, way->unsettled_bytes);
        needs.prints_input |= way->input != NULL;
        needs.is_full |= way->is_full;
        needs.is_busy |= way->is_busy;
        needs.is_slow |= way->rows || way->input; /* it waits for real paper */
    }
    return needs;
}

bool connection_awaits_printer(const struct connection *connection)
{
    const struct server *server = connection->server;
    const bool listens = connection->host && connection->host->reply && !connection->has_failed;
    if (server->given.bytes < connection->job_end.bytes + ways_out_need(server).unsettled_bytes)
        return true;
    for (struct way_out *way = server->ways_out; way && listens; way = way->next) {
        if (way->owes_reply && way->owes_reply(way, connection->client))
            return true;
    }
    return false;
}

void server_update_hold(struct server *server)
{
    const enum escpos_hold hold = ways_out_need(server).hold;
    if (hold != server->hold)
        escpos_set_hold(server->setup.printer, server->hold = hold);
}

bool server_has_settled(const struct server *server, struct work mark)
{
    const struct work *given = &server->given;
    for (const struct way_out *way = server->ways_out; way; way = way->next) {
        if (given->bytes < mark.bytes + way->pending.bytes ||
            given->rows < mark.rows + way->pending.rows ||
            given->receipts < mark.receipts + way->pending.receipts)
            return false;
    }
    return true;
}

void server_note_stored(struct server *server, struct receipt *receipt)
{
    for (const struct observer *each = server->observers; each; each = each->next) {
        if (each->receipt)
            each->receipt(each->user, receipt);
    }
}

void server_reply(struct server *server, uint64_t client, struct bytes bytes)
{
    FOR_EACH_CONNECTION(each, server)
    {
        if (client ? each->client == client : each->watches_status)
            connection_reply(each, bytes, true);
    }
}

void server_fail_job(struct server *server, uint64_t client)
{
    struct connection *connection = connection_of(server, client);
    if (connection)
        connection->has_failed = true;
}

bool server_has_client(const struct server *server, uint64_t client)
{
    FOR_EACH_CONNECTION(each, server)
    {
        if (each->host && (client ? each->client == client : each->watches_status))
            return true;
    }
    return false;
}

const char *server_client_name(const struct server *server, uint64_t client)
{
    const struct connection *connection = connection_of(server, client);
    return connection ? connection->name : "";
}

bool server_expects_more(const struct server *server, uint64_t client)
{
    const struct connection *connection = connection_of(server, client);
    return connection && !connection->ended;
}

bool server_client_retries(const struct server *server, uint64_t client)
{
    const struct connection *connection = connection_of(server, client);
    return connection && connection->is_retried;
}
