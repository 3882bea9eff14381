/* A change to a job's bytes, in one place or several. */
#pragma once

#include "base/buffer.h"

/* `removed` bytes at `offset` give way to `added` bytes, which lie at `added_at` in the edit's. */
struct splice {
    uint32_t offset, removed, added_at, added;
};

/* Start it zeroed. */
struct edit {
    struct buffer splices, bytes;
};

/* Splices come in the job's order, and do not overlap. A NULL edit ignores them. */
void edit_splice(struct edit *edit, uint64_t offset, size_t removed, struct bytes added);
void edit_free(struct edit *edit);

static inline size_t splice_count(const struct edit *edit)
{
    return edit->splices.size / sizeof(struct splice);
}

static inline struct splice *splice_at(const struct edit *edit, size_t index)
{
    return (struct splice *)(void *)edit->splices.at + index;
}

static inline struct bytes added_bytes(const struct edit *edit, const struct splice *splice)
{
    return (struct bytes){buffer_bytes(&edit->bytes).at + splice->added_at, splice->added};
}
