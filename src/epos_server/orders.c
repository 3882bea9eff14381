/* A request from its arrival to its answer. One that is refused never prints, now or later: its
 * client would send it again. */
#include "core/profile/profile.h"
#include "epos/warning_list.h"
#include "epos_server/service.h"

#include <stdio.h>
#include <stdlib.h>

enum { PROBE_PERIOD_US = 250000 };

enum stage { ARRIVED, SUBMITTED, FINISHED };

struct order {
    struct host host;
    struct service *service;
    struct order *next;
    struct evhttp_request *request;
    struct epos_document document;
    struct buffer job, warnings;
    char profile_name[64]; /* that the job is for */
    size_t size;
    uint64_t deadline_us;
    uint64_t stale_probe; /* the last one that started too early to count */
    enum stage stage;
    struct connection *connection;
    bool asks_force, has_begun;
    const char *code; /* once it has finished */
};

/* Returns the error code that refuses it, or NULL. */
static const char *translate(struct order *order)
{
    const escpos_profile *profile = server_setup(order->service->server)->profile;
    struct escpos_error error;
    snprintf(order->profile_name, sizeof order->profile_name, "%s", profile->name);
    if (!epos_translate(&order->document, profile, &order->job, &order->warnings, &error)) {
        server_say(order->service->server, "ePOS: nothing was printed: line %s", error.message);
        return "RequestEntityTooLarge";
    }
    return order->job.failed ? "PrintSystemError" : NULL;
}

static void pass_on_warnings(const struct order *order, size_t bytes_before)
{
    struct escpos_event warning;
    for (size_t i = 0; warning_list_get(&order->warnings, i, &warning); i++) {
        warning.offset += bytes_before;
        server_add_event(order->service->server, warning);
    }
}

static const char *fault_of(const struct server *server, uint32_t status)
{
    const char *code = fault_code(status);
    return !code && server_cannot_store(server) ? "PrintSystemError" : code;
}

static bool begin(struct host *host, struct buffer *job)
{
    struct order *order = (struct order *)host;
    struct service *service = order->service;
    const uint32_t status = read_status(service->server, &service->probe);
    order->code = status & STATUS_NO_ANSWER ? NULL : fault_of(service->server, status);
    if (!order->code &&
        strcmp(order->profile_name, server_setup(service->server)->profile->name) != 0) {
        order->code = translate(order);
        job->size = 0;
        buffer_append(job, order->job.at, order->job.size);
    }
    /* A till that wrote to its customer display last leaves the printer deselected. */
    const struct bytes prefix =
        string_bytes(server_is_deselected(service->server) ? "\x1b=\x01" : "");
    if (prefix.size && buffer_extend(job, prefix.size)) {
        memmove(job->at + prefix.size, job->at, job->size - prefix.size);
        memcpy(job->at, prefix.at, prefix.size);
    }
    if (!order->code && job->failed)
        order->code = "PrintSystemError";
    if (order->code)
        return false;
    order->has_begun = true;
    if (!order->document.has_raw_bytes)
        server_note_translated(service->server);
    pass_on_warnings(order, prefix.size);
    return true;
}

static void finish(struct host *host, bool is_printed)
{
    struct order *order = (struct order *)host;
    const struct server *server = order->service->server;
    const bool may_be_gone = server_options(server)->forward || server_mode(server) != SERVING;
    if (!order->code)
        order->code = is_printed ? "" : may_be_gone ? "EX_BADPORT" : "PrintSystemError";
    order->stage = FINISHED;
    order->connection = NULL;
    order->stale_probe = order->service->probe.started_count;
}

static void free_order(struct order *order)
{
    epos_document_free(&order->document);
    buffer_free(&order->job);
    buffer_free(&order->warnings);
    free(order);
}

bool take_order(struct service *service, const struct posted_job *posted)
{
    struct order *order = malloc(sizeof *order), **last = &service->orders;
    if (!order)
        return false;
    *order = (struct order){.service = service,
                            .request = posted->request,
                            .document = posted->document,
                            .job = posted->job,
                            .warnings = posted->warnings,
                            .deadline_us = posted->deadline_us,
                            .asks_force = posted->asks_force,
                            .stale_probe = service->probe.started_count};
    memcpy(order->profile_name, posted->profile_name, sizeof order->profile_name);
    order->size = order->document.elements.size + order->document.contents.size + order->job.size;
    while (*last)
        last = &(*last)->next;
    *last = order;
    service->order_count++;
    service->order_bytes += order->size;
    return true;
}

/* An empty document with a job id asks how that job went. */
static const char *result_of(const struct service *service, const char *job_id)
{
    for (const struct order *order = service->orders; order; order = order->next) {
        if (!epos_is_poll(&order->document) && strcmp(order->document.job_id, job_id) == 0)
            return "Printing";
    }
    for (size_t age = 1; age <= MIN(service->result_count, REMEMBERED_JOBS); age++) {
        const struct result *result =
            &service->results[(service->result_count - age) % REMEMBERED_JOBS];
        if (strcmp(result->job_id, job_id) == 0)
            return result->code;
    }
    return "JobNotFound";
}

/* Returns the answer's code, or NULL if the order has been queued. */
static const char *start(struct order *order, uint32_t status)
{
    struct service *service = order->service;
    const char *fault = fault_of(service->server, status);
    const struct epos_document *document = &order->document;
    if (epos_is_poll(document))
        return *document->job_id ? result_of(service, document->job_id) : fault ? fault : "";
    const bool was_forced = document->is_forced;
    order->document.is_forced = order->asks_force && obeys_force(service, document, fault != NULL);
    const char *refusal = document->is_forced == was_forced ? NULL : translate(order);
    if (refusal)
        return refusal;
    /* Nobody may be told that a drawer opened, which would open only when the printer is back. */
    if (document->is_forced && status & STATUS_NO_ANSWER)
        return "EX_BADPORT";
    if (document->is_forced && !fault) {
        complain(service, "force=\"true\" is only for a printer that is offline; leave it out");
        return "PrintSystemError";
    }
    /* A printer without DLE EOT is silent while it prints, too. */
    const bool may_be_busy = status == STATUS_NO_ANSWER && service->probe.was_reached &&
                             !probe_is_realtime(service->server);
    if (fault && !document->is_forced && !may_be_busy)
        return fault;
    /* A forced job is real-time commands, which run without a turn. */
    order->host = (struct host){.begin = document->is_forced ? NULL : begin, .finish = finish};
    if (document->is_forced || !order->job.size)
        pass_on_warnings(order, 0);
    if (!order->job.size)
        return document->is_forced && epos_prints(document) ? fault : "";
    order->connection = server_submit_buffer(service->server, "ePOS", &order->job, &order->host);
    order->stage = SUBMITTED;
    order->stale_probe = service->probe.started_count;
    server_wake_at(service->server, 0);
    return order->connection                         ? NULL
           : server_mode(service->server) == SERVING ? "TooManyRequests"
                                                     : "EX_BADPORT";
}

/* Whether a real printer has been asked for its status since the order reached its stage. */
static bool is_fresh(const struct order *order)
{
    const struct service *service = order->service;
    return !server_options(service->server)->forward ||
           service->probe.finished_count > order->stale_probe;
}

/* Whether success means that a real printer has answered for the job, and not only taken it. */
static bool is_confirmed_by_printer(const struct server *server)
{
    return server_options(server)->forward &&
           profile_has(server_setup(server)->profile, string_bytes("GS r"));
}

/* Forced commands run at once, so a printer that answers a query after them has had them. */
static const char *outcome_of_forced(const struct order *order, uint32_t status)
{
    const bool has_failed =
        order->connection ? connection_has_failed(order->connection) : *order->code;
    if (!server_options(order->service->server)->forward)
        return order->code ? order->code : "";
    return has_failed || status & STATUS_NO_ANSWER ? "EX_BADPORT" : "";
}

/* A real printer's status may tell why a job failed, or that one which it only took has not
 * printed. */
static const char *outcome_of_finished(const struct order *order, uint32_t status)
{
    const struct server *server = order->service->server;
    const bool is_certain =
        *order->code ? strcmp(order->code, "EX_BADPORT") != 0 : is_confirmed_by_printer(server);
    const char *fault = server_options(server)->forward && !is_certain ? fault_code(status) : NULL;
    return fault ? fault : order->code;
}

/* Returns the answer's code, or NULL while there is none yet. */
static const char *advance(struct order *order)
{
    struct server *server = order->service->server;
    const uint32_t status = read_status(server, &order->service->probe);
    const bool is_late = server_now_us(server) >= order->deadline_us;
    if (order->stage != ARRIVED && order->document.is_forced)
        return is_fresh(order) ? outcome_of_forced(order, status) : is_late ? "EX_TIMEOUT" : NULL;
    if (order->stage == FINISHED)
        return is_fresh(order) ? outcome_of_finished(order, status) : is_late ? order->code : NULL;
    /* To refuse it now would have it printed twice, unless its only paper is a file that fails. */
    if (order->has_begun && connection_is_on_paper(order->connection))
        return !server_cannot_store(server)    ? NULL
               : server_has_real_paper(server) ? ""
                                               : "PrintSystemError";
    if (is_late)
        return "EX_TIMEOUT";
    /* A server that is stopping asks the printer no more. */
    if (order->stage == ARRIVED && server_options(server)->forward &&
        server_mode(server) != SERVING)
        return "EX_BADPORT";
    if (order->stage == ARRIVED)
        return is_fresh(order) ? start(order, status) : NULL;
    /* A printer may be too busy to answer. And ours may stop just as the last row is out. */
    const bool is_out = order->has_begun && !connection_awaits_printer(order->connection) &&
                        !server_progress(server).busy;
    return status & STATUS_NO_ANSWER || is_out ? NULL : fault_of(server, status);
}

static const char *fate_of(const struct order *refused)
{
    if (refused->document.is_forced && refused->stage != ARRIVED)
        return "no more of it is sent, but a printer that has it already may yet act on it";
    if (!refused->has_begun)
        return "it will not print";
    return server_options(refused->service->server)->forward
               ? "no more of it is sent, but a printer that cannot be cleared prints what it holds"
               : "the rest of it will not print";
}

static void answer(struct order **link, const char *code)
{
    struct order *order = *link;
    struct service *service = order->service;
    if (order->connection)
        (*code ? connection_withdraw : connection_hang_up)(order->connection);
    if (*code && !epos_is_poll(&order->document))
        server_say(service->server, "ePOS: a job was answered %s; %s", code, fate_of(order));
    if (strcmp(code, "EX_TIMEOUT") == 0 && order->has_begun &&
        is_confirmed_by_printer(service->server))
        server_say(service->server,
                   "ePOS: the real printer did not answer GS r in time; if it never does, give -p "
                   "a profile that has remove = GS r under [commands]");
    if (*order->document.job_id && !epos_is_poll(&order->document)) {
        struct result *result = &service->results[service->result_count++ % REMEMBERED_JOBS];
        memcpy(result->job_id, order->document.job_id, sizeof result->job_id);
        result->code = code;
    }
    const bool is_unasked = order->stage == ARRIVED && !is_fresh(order);
    send_answer(service, order->request, order->document.job_id, code,
                is_unasked ? STATUS_NO_ANSWER : read_status(service->server, &service->probe));
    *link = order->next;
    service->order_count--;
    service->order_bytes -= order->size;
    free_order(order);
}

/* A real printer is asked at once for an order that waits to know, and now and then as it prints.
 */
static void keep_probing(struct service *service, bool is_awaited)
{
    struct probe *probe = &service->probe;
    const uint64_t now_us = server_now_us(service->server);
    if (!service->orders || !server_options(service->server)->forward || probe->connection)
        return;
    if (!is_awaited && !probe_is_realtime(service->server))
        return;
    if (is_awaited || now_us >= probe->next_us) {
        probe->next_us = now_us + PROBE_PERIOD_US;
        probe_start(probe, service->server);
    }
    server_wake_at(service->server, is_awaited ? now_us : probe->next_us);
}

void step_orders(struct service *service)
{
    bool awaits_probe = false;
    for (struct order **link = &service->orders; *link;) {
        struct order *order = *link;
        const char *code = advance(order);
        if (code) {
            answer(link, code);
            continue;
        }
        awaits_probe |= order->stage == ARRIVED || order->stage == FINISHED;
        if (order->deadline_us > server_now_us(service->server))
            server_wake_at(service->server, order->deadline_us);
        link = &order->next;
    }
    keep_probing(service, awaits_probe);
}

void drop_orders(struct service *service)
{
    while (service->orders) {
        struct order *order = service->orders;
        service->orders = order->next;
        evhttp_send_error(order->request, HTTP_SERVUNAVAIL, NULL);
        free_order(order);
    }
}
