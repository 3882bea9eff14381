#include "epos/warning_list.h"

#include <stdio.h>

enum { MOST_WARNINGS = 1000 };

struct entry {
    uint64_t offset;
    char code[24];
    char message[MESSAGE_SIZE];
    size_t cure_at;
};

void warning_list_add(struct buffer *list, const struct escpos_event *warning)
{
    const char *code = warning->warning.code;
    struct entry entry = {.offset = warning->offset, .cure_at = cure_place(warning)};
    struct escpos_event known;
    for (size_t i = 0;
         list->size >= MOST_WARNINGS * sizeof entry && warning_list_get(list, i, &known); i++) {
        if (strcmp(known.warning.code, code) == 0)
            return;
    }
    snprintf(entry.code, sizeof entry.code, "%s", code);
    snprintf(entry.message, sizeof entry.message, "%s", warning->warning.message);
    buffer_append(list, &entry, sizeof entry);
}

bool warning_list_get(const struct buffer *list, size_t index, struct escpos_event *warning)
{
    if (index >= list->size / sizeof(struct entry))
        return false;
    const struct entry *entry = (const struct entry *)list->at + index;
    *warning = warning_event(entry->offset, entry->code, entry->message, entry->cure_at);
    return true;
}
