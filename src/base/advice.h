/* A warning's message: what goes wrong, and then "; " and the cure if there is one.
 *
 * The first "; " of the format divides them, so that no text from a job can. Where the cure starts
 * is kept beside the message, as `cure_at`, which is 0 if there is none. */
#pragma once

#include "base/common.h"

#include <stdarg.h>

enum { MESSAGE_SIZE = 512 };

/* Both append to `message`, and return its `cure_at`. */
size_t advise(char message[static MESSAGE_SIZE], const char *format, ...) PRINTF_LIKE(2);
size_t advise_with(char message[static MESSAGE_SIZE], const char *format, va_list values)
    __attribute__((format(printf, 2, 0)));

/* The strings must outlive the event. */
struct escpos_event warning_event(uint64_t offset, const char *code, const char *message,
                                  size_t cure_at);

/* For a message that is its own format. */
struct escpos_event fixed_warning(const char *code, const char *message);

static inline size_t cure_place(const struct escpos_event *event)
{
    return event->warning.cure ? (size_t)(event->warning.cure - event->warning.message) : 0;
}

/* The message without its cure. */
static inline struct bytes cause_in(const char *message, size_t cure_at)
{
    return (struct bytes){(const uint8_t *)message, cure_at ? cure_at - 2 : strlen(message)};
}

static inline void drop_cure(char *message, size_t *cure_at)
{
    message[cause_in(message, *cure_at).size] = '\0';
    *cure_at = 0;
}
