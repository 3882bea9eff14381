#include "ports/thread.h"

#include "ports/events.h"
#include "system/output.h"

#include <errno.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <unistd.h>

bool thread_start(pthread_t *thread, void *(*run)(void *), void *argument,
                  struct escpos_error *error)
{
    enum { STACK_BYTES = 2 << 20 };
    pthread_attr_t attributes;
    sigset_t all, kept;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &kept);
    const int cause = pthread_create(thread, &attributes, run, argument);
    pthread_sigmask(SIG_SETMASK, &kept, NULL);
    pthread_attr_destroy(&attributes);
    errno = cause;
    return !cause || system_failure(error, "start", "a thread");
}

bool doorbell_open(struct doorbell *doorbell, struct event_base *base, struct escpos_error *error)
{
    doorbell->descriptor = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (doorbell->descriptor >= 0)
        doorbell->event = event_new(base, doorbell->descriptor, EV_READ | EV_PERSIST, note_ready,
                                    &doorbell->rung);
    watch_event(doorbell->event, true);
    return doorbell->event || system_failure(error, "create", "an event descriptor");
}

void doorbell_ring(const struct doorbell *doorbell)
{
    eventfd_write(doorbell->descriptor, 1);
}

bool doorbell_answer(struct doorbell *doorbell)
{
    const bool rung = doorbell->rung && eventfd_read(doorbell->descriptor, &(eventfd_t){0}) == 0;
    doorbell->rung = false;
    return rung;
}

void doorbell_close(struct doorbell *doorbell)
{
    if (!doorbell->event)
        return;
    event_free(doorbell->event);
    close(doorbell->descriptor);
}
