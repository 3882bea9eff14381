#include "base/advice.h"

#include <stdio.h>

/* A format's start takes the first of its values, so it is as sound as the whole. */
#pragma GCC diagnostic ignored "-Wformat-nonliteral"

size_t advise_with(char message[static MESSAGE_SIZE], const char *format, va_list values)
{
    const size_t start = strlen(message);
    const char *joint = strstr(format, "; ");
    size_t cure_at = 0;
    if (joint) {
        char first_part[MESSAGE_SIZE];
        va_list copy;
        snprintf(first_part, sizeof first_part, "%.*s", (int)(joint + 2 - format), format);
        va_copy(copy, values);
        cure_at = start + (size_t)vsnprintf(NULL, 0, first_part, copy);
        va_end(copy);
    }
    vsnprintf(message + start, MESSAGE_SIZE - start, format, values);
    return cure_at < strlen(message) ? cure_at : 0;
}

size_t advise(char message[static MESSAGE_SIZE], const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const size_t cure_at = advise_with(message, format, values);
    va_end(values);
    return cure_at;
}

struct escpos_event warning_event(uint64_t offset, const char *code, const char *message,
                                  size_t cure_at)
{
    return (struct escpos_event){.kind = ESCPOS_WARNING,
                                 .offset = offset,
                                 .warning = {code, message, cure_at ? message + cure_at : NULL}};
}

struct escpos_event fixed_warning(const char *code, const char *message)
{
    const char *joint = strstr(message, "; ");
    return warning_event(0, code, message, joint ? (size_t)(joint + 2 - message) : 0);
}
