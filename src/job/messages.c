#include "job/messages.h"

#include "core/base/utf8.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MOST_OF_A_CODE = 20 };

static __attribute__((format(printf, 3, 0))) void print_safely(FILE *stream, const char *prefix,
                                                               const char *format, va_list values)
{
    char text[2048];
    uint8_t room[4 * sizeof text + 1]; /* all that escaping can need, so this never allocates */
    struct buffer safe = {room, 0, sizeof room, false};
    vsnprintf(text, sizeof text, format, values);
    append_escaped(&safe, string_bytes(text));
    fprintf(stream, "%s%s\n", prefix, buffer_string(&safe));
}

void say(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    print_safely(stderr, "escpos-emu: ", format, values);
    va_end(values);
}

void show(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    print_safely(stdout, "", format, values);
    va_end(values);
}

int trouble(const struct escpos_error *error)
{
    say("%s", error->message);
    return EXIT_TROUBLE;
}

bool warnings_add(struct warnings *warnings, const char *source, uint64_t offset,
                  const struct escpos_event *event)
{
    size_t of_this_code = 0;
    warnings->total++;
    for (size_t i = 0; i < warnings_count(warnings); i++) {
        struct folded_warning *known = warning_at(warnings, i);
        if (strcmp(known->code, event->warning.code) == 0 &&
            (++of_this_code == MOST_OF_A_CODE ||
             strcmp(known->message, event->warning.message) == 0)) {
            known->repeats++;
            return false;
        }
    }
    struct folded_warning warning = {.source = source, .offset = offset};
    snprintf(warning.code, sizeof warning.code, "%s", event->warning.code);
    snprintf(warning.message, sizeof warning.message, "%s", event->warning.message);
    return buffer_append(&warnings->list, &warning, sizeof warning);
}

void warning_print(const struct folded_warning *warning, void (*print)(const char *format, ...))
{
    char repeats[48] = "";
    if (warning->repeats)
        snprintf(repeats, sizeof repeats, " (and %zu more like it)", warning->repeats);
    print("%s:%" PRIu64 ": warning: %s%s [%s]", warning->source, warning->offset, warning->message,
          repeats, warning->code);
}

void warnings_say(const struct warnings *warnings)
{
    /* A refusal is said once, as the error that it is. */
    for (size_t i = 0; i < warnings_count(warnings); i++) {
        if (strcmp(warning_at(warnings, i)->code, "limit") != 0)
            warning_print(warning_at(warnings, i), say);
    }
}

void warnings_free(struct warnings *warnings)
{
    buffer_free(&warnings->list);
    warnings->total = 0;
}
