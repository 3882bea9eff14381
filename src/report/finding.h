/* A warning, with what the diagnoser made of it. */
#pragma once

#include "base/advice.h"

/* In the order in which they are shown. */
enum finding_level {
    LEVEL_CAUSE,       /* the root of what went wrong */
    LEVEL_WARNING,     /* stands by itself */
    LEVEL_NOTE,        /* changes neither the paper nor the replies, and fails nothing */
    LEVEL_CONSEQUENCE, /* only follows from a cause, and is folded into it */
};

/* An edit that was proven by printing the job again. It replaces `size` bytes at `offset`. */
struct proven_edit {
    uint64_t offset, size;
    size_t places;  /* where it changes them; 0 if there is no edit */
    bool has_bytes; /* it is in one place, and short enough for these */
    size_t byte_count;
    uint8_t bytes[64];
};

struct finding {
    struct escpos_event event; /* an ESCPOS_WARNING */
    enum finding_level level;
    uint64_t size;       /* of the bytes that it is about, from the event's offset; 0 if unknown */
    uint64_t y;          /* the row that the paper had reached, counted from power-on */
    const char *follows; /* the code of a consequence's cause */
};

static inline const char *level_name(enum finding_level level)
{
    static const char names[][12] = {"cause", "warning", "note", "consequence"};
    return names[level];
}

/* What a terminal calls it. */
static inline const char *level_label(enum finding_level level)
{
    return level == LEVEL_NOTE ? "note" : "warning";
}
