/* What others may know of the server, and the conditions that they may set. */
#include "core/printer/step.h"
#include "serve/internal.h"

const struct options *server_options(const struct server *server)
{
    return server->options;
}

struct event_base *server_base(const struct server *server)
{
    return server->base;
}

enum server_mode server_mode(const struct server *server)
{
    if (server->phase == PHASE_SERVING)
        return SERVING;
    return server->phase == PHASE_DRAINING ? DRAINING : STOPPING;
}

uint64_t server_now_us(const struct server *server)
{
    return server->now_us;
}

const struct setup *server_setup(const struct server *server)
{
    return &server->setup;
}

const struct recorder *server_recorder(const struct server *server)
{
    return &server->recorder;
}

struct escpos_progress server_progress(const struct server *server)
{
    struct escpos_progress progress;
    escpos_progress(server->setup.printer, &progress);
    return progress;
}

bool server_is_deselected(const struct server *server)
{
    return printer_is_deselected(server->setup.printer);
}

bool server_is_storing(const struct server *server)
{
    return !server_has_settled(server, (struct work){.receipts = server->given.receipts});
}

bool server_cannot_store(const struct server *server)
{
    const struct way_out *way = server->ways_out;
    while (way && !way->receipt)
        way = way->next;
    return way && way->hold == ESCPOS_HOLD_OFFLINE;
}

bool server_has_real_paper(const struct server *server)
{
    return ways_out_need(server).is_slow;
}

size_t server_held_jobs(const struct server *server, struct held_job *jobs, size_t most)
{
    const struct escpos_progress progress = server_progress(server);
    const struct connection *holder = server->holder;
    const char *obstacle = ways_out_need(server).obstacle;
    const char *why = obstacle ? obstacle : progress.online ? NULL : "fault";
    size_t count = 0;
    for (const struct way_out *way = server->ways_out; way; way = way->next)
        count += way->held_jobs ? way->held_jobs(way, jobs + count, most - count) : 0;
    if (count < most && holder && why && (progress.busy || connection_backlog(holder)))
        jobs[count++] = (struct held_job){holder->name, why,
                                          progress.received_bytes - server->recorder.first_offset +
                                              connection_backlog(holder)};
    for (const struct connection *each = TAILQ_FIRST(&server->queue); each && count < most;
         each = TAILQ_NEXT(each, in_queue)) {
        if (!each->next_profile)
            jobs[count++] =
                (struct held_job){each->name, why ? why : "turn", connection_backlog(each)};
    }
    return count;
}

json_t *server_addresses(const struct server *server)
{
    json_t *object = json_object();
    for (const struct way_in *way = server->ways_in; way; way = way->next)
        json_object_set_new(object, way->name, json_safe_string(way->address));
    return object;
}

const char *server_address(const struct server *server, const char *name)
{
    const struct way_in *way = server->ways_in;
    while (way && strcmp(way->name, name) != 0)
        way = way->next;
    return way ? way->address : NULL;
}

static void set_some(struct server *server, const struct condition_change *changes, size_t count,
                     bool button)
{
    for (size_t i = 0; i < count; i++) {
        if ((strcmp(changes[i].key, "button") == 0) == button)
            escpos_set_condition(server->setup.printer, changes[i].key, changes[i].value, NULL);
    }
}

/* The paper waits until all are made, so that "paper=ok roll_mm=50" is one new roll. */
void server_set_conditions(struct server *server, const struct condition_change *changes,
                           size_t count)
{
    if (count && server->hold == ESCPOS_RUN)
        escpos_set_hold(server->setup.printer, server->hold = ESCPOS_HOLD);
    set_some(server, changes, count, false);
    server_update_hold(server);
    set_some(server, changes, count, true);
}
