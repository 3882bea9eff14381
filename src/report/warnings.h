/* A job's findings: causes first, with their repeats and consequences folded. */
#pragma once

#include "base/buffer.h"
#include "report/finding.h"

/* Start it zeroed. */
struct warnings {
    struct buffer list; /* of struct folded_warning */
    size_t total;       /* leaves out the notes */
};

struct folded_warning {
    const char *source;
    uint64_t offset, size, y;
    enum finding_level level;
    size_t repeats; /* after the first */
    size_t consequences;
    char code[24], message[MESSAGE_SIZE];
    size_t cure_at;
    struct proven_edit edit;
};

struct folded_warning warning_of(const char *source, uint64_t offset,
                                 const struct finding *finding);

/* `source` must outlive the list, and `offset` counts from its start. Returns the new entry, which
 * lasts until the next is added, or NULL if the finding was folded. */
const struct folded_warning *warnings_add_finding(struct warnings *warnings, const char *source,
                                                  uint64_t offset, const struct finding *finding);

/* The same, for one that may have repeats and consequences already. */
const struct folded_warning *warnings_add(struct warnings *warnings,
                                          const struct folded_warning *warning);

enum { WORDS_SIZE = 704 };

/* "warning: TEXT [CODE]". Returns `words`. */
const char *warning_words(const struct folded_warning *warning, char words[static WORDS_SIZE]);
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
