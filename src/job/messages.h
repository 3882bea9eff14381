/* What goes to stderr. Whatever it quotes is made safe for a terminal first. */
#pragma once

#include "core/base/buffer.h"

enum exit_status { EXIT_DONE, EXIT_FINDING, EXIT_TROUBLE };

/* Prints "escpos-emu: " and a line. */
void say(const char *format, ...) PRINTF_LIKE(1);

/* Prints a line of results on stdout. */
void show(const char *format, ...) PRINTF_LIKE(1);

/* Says the error, and returns EXIT_TROUBLE. */
int trouble(const struct escpos_error *error);

/* A job's warnings with their repeats folded. Start it zeroed. */
struct warnings {
    struct buffer list; /* of struct folded_warning */
    size_t total;
};

struct folded_warning {
    const char *source;
    uint64_t offset;
    size_t repeats; /* after the first */
    char code[24], message[512];
};

/* `source` must outlive the list. Returns whether the warning is a new one. */
bool warnings_add(struct warnings *warnings, const char *source, uint64_t offset,
                  const struct escpos_event *event);
void warning_print(const struct folded_warning *warning, void (*print)(const char *format, ...));
void warnings_say(const struct warnings *warnings);
void warnings_free(struct warnings *warnings);

static inline size_t warnings_count(const struct warnings *warnings)
{
    return warnings->list.size / sizeof(struct folded_warning);
}

static inline struct folded_warning *warning_at(const struct warnings *warnings, size_t index)
{
    return (struct folded_warning *)(void *)warnings->list.at + index;
}
