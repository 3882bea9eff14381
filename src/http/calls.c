/* A request's way from handler to handler, on the event loop and off it, to its answer. */
#include "core/profile/profile.h"
#include "http/routes.h"

#include <stdlib.h>

void call_free(struct call *call)
{
    evhttp_clear_headers(&call->query);
    job_input_free(&call->job);
    inheritance_free(&call->inherited);
    free(call);
}

void call_run(struct call *call, route_handler *handler)
{
    call->outcome = ANSWERED_NOW;
    if (handler)
        handler(call);
    if (call->outcome == ANSWERED_NOW)
        evhttp_send_reply(call->request, evhttp_request_get_response_code(call->request), NULL,
                          NULL);
    if (call->outcome == ANSWERED_NOW || call->outcome == STREAMING)
        call_free(call);
}

static bool copy_stored_images(const struct setup *live, struct setup *copy)
{
    struct escpos_nv_item item;
    copy->printer = escpos_new(copy->profile, NULL, &(struct escpos_callbacks){0}, NULL);
    for (size_t i = 0; copy->printer && escpos_nv_get(live->printer, i, &item); i++) {
        if (!escpos_nv_put(copy->printer, &item, NULL))
            return false;
    }
    return copy->printer;
}

static bool is_answered(const struct call *call)
{
    return evhttp_request_get_response_code(call->request) != 0;
}

/* The printer runs on meanwhile, and may be replaced. */
static void prepare(struct errand *errand)
{
    struct call *call = (struct call *)errand;
    const struct setup *live = server_setup(call->http->server);
    struct setup *copy = &call->copy;
    copy->profile = profile_share(live->profile);
    copy->info = live->info;
    call->last_id = call->http->last_id;
    if (call->needs_stored_images && !copy_stored_images(live, copy))
        send_error(call->request, HTTP_SERVUNAVAIL, "out of memory");
}

static void do_work(struct errand *errand)
{
    struct call *call = (struct call *)errand;
    if (!is_answered(call))
        call->work(call);
}

static void finish(struct errand *errand)
{
    struct call *call = (struct call *)errand;
    escpos_free(call->copy.printer);
    escpos_profile_free(call->copy.profile);
    call->copy = (struct setup){0};
    call_run(call, is_answered(call) ? NULL : call->then);
}

/* libevent leaves a request alone until it is answered, so the thread may fill its answer in. */
static void put_aside(struct call *call, struct errands *errands, void (*before)(struct errand *))
{
    call->errand = (struct errand){.prepare = before, .work = do_work, .finish = finish};
    call->outcome = PUT_ASIDE;
    errands_add(errands, &call->errand);
}

void work_aside(struct call *call, route_handler *work, route_handler *then)
{
    call->work = work;
    call->then = then;
    put_aside(call, &call->http->errands, prepare);
}

static void prepare_experiment(struct errand *errand)
{
    const struct call *call = (struct call *)errand;
    if (server_mode(call->http->server) == SERVING && !call->http->is_closing)
        prepare(errand);
    else
        send_error(call->request, HTTP_SERVUNAVAIL, "the printer is stopping");
}

void experiment_aside(struct call *call, route_handler *work)
{
    enum { MOST_EXPERIMENTS = 8 };
    struct errands *experiments = &call->http->experiments;
    size_t count = 0;
    for (const struct errand *errand = experiments->first; errand; errand = errand->next)
        count++;
    call->work = work;
    if (count < MOST_EXPERIMENTS)
        put_aside(call, experiments, prepare_experiment);
    else
        send_error(call->request, HTTP_SERVUNAVAIL,
                   "%d experiments are waiting already; ask again when they have answered",
                   MOST_EXPERIMENTS);
}
