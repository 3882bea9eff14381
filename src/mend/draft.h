/* A job that is being mended from its start to its end. Each byte remembers where it came from. */
#pragma once

#include "diagnose/edit.h"

/* The bytes before `done` are settled. The rest lie from `start` to `end`, after a gap, so that an
 * edit moves only the bytes before its own end. */
struct draft {
    uint8_t *bytes;
    uint32_t *origins; /* with one more, for the end */
    size_t done, start, end;
};

/* What an edit replaced. Start it zeroed. */
struct undo {
    struct buffer bytes, origins;
    size_t new_size;
};

/* Those that return a bool give false when out of memory. Offsets count from the first of the rest.
 */
bool draft_open(struct draft *draft, struct bytes job);
void draft_free(struct draft *draft);
bool draft_apply(struct draft *draft, const struct edit *edit, struct undo *undo);

/* Takes back the last edit that stands. Nothing may have been settled since. */
bool draft_undo(struct draft *draft, const struct undo *undo);
void undo_free(struct undo *undo);
void draft_settle(struct draft *draft, size_t size);

static inline struct bytes draft_rest(const struct draft *draft)
{
    return (struct bytes){draft->bytes + draft->start, draft->end - draft->start};
}

static inline uint32_t draft_origin(const struct draft *draft, size_t offset)
{
    return draft->origins[MIN(draft->start + offset, draft->end)];
}

/* Where a byte lies once the edit is made. One that it replaces lies where its place begins. */
size_t offset_after(const struct edit *edit, size_t offset);
