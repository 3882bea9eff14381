/* Each errand has a thread of its own. Starting and joining it hand the errand over, so there is no
 * lock. Where no thread can be had, the work is done on the loop. */
#include "ports/errands.h"

bool errands_open(struct errands *errands, struct server *server, struct escpos_error *error)
{
    errands->server = server;
    return doorbell_open(&errands->doorbell, server_base(server), error);
}

void errands_add(struct errands *errands, struct errand *errand)
{
    errand->next = NULL;
    *(errands->first ? &errands->last->next : &errands->first) = errand;
    errands->last = errand;
    server_wake_at(errands->server, 0);
}

static void *work_and_ring(void *argument)
{
    const struct errands *errands = argument;
    errands->first->work(errands->first);
    doorbell_ring(&errands->doorbell);
    return NULL;
}

static void finish_first(struct errands *errands)
{
    struct errand *errand = errands->first;
    if (errands->is_running)
        pthread_join(errands->thread, NULL);
    errands->is_running = false;
    errands->first = errand->next;
    errand->finish(errand);
    server_wake_at(errands->server, 0);
}

static void start_first(struct errands *errands, bool may_use_thread)
{
    struct errand *errand = errands->first;
    if (errand->prepare)
        errand->prepare(errand);
    errands->is_running =
        may_use_thread && thread_start(&errands->thread, work_and_ring, errands, NULL);
    if (errands->is_running)
        return;
    errand->work(errand);
    finish_first(errands);
}

static void finish_all(struct errands *errands)
{
    if (errands->is_running)
        finish_first(errands);
    while (errands->first)
        start_first(errands, false);
}

bool errands_step(struct errands *errands)
{
    const bool has_rung = doorbell_answer(&errands->doorbell);
    if (!errands->first)
        return false;
    if (server_mode(errands->server) != SERVING) {
        finish_all(errands);
        return true;
    }
    if (has_rung && errands->is_running)
        finish_first(errands);
    if (errands->first && !errands->is_running)
        start_first(errands, true);
    return false;
}

void errands_close(struct errands *errands)
{
    finish_all(errands);
    doorbell_close(&errands->doorbell);
}
