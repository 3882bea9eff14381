#include "mend/draft.h"

#include <stdlib.h>

bool draft_open(struct draft *draft, struct bytes job)
{
    *draft = (struct draft){malloc(job.size + 1), calloc(job.size + 1, sizeof(uint32_t)),
                            .end = job.size};
    if (!draft->bytes || !draft->origins)
        return false;
    memcpy(draft->bytes, job.at, job.size);
    for (size_t i = 0; i <= job.size; i++)
        draft->origins[i] = (uint32_t)i;
    return true;
}

void draft_free(struct draft *draft)
{
    free(draft->bytes);
    free(draft->origins);
    *draft = (struct draft){0};
}

static void move(struct draft *draft, size_t to, size_t from, size_t size)
{
    memmove(draft->bytes + to, draft->bytes + from, size);
    memmove(draft->origins + to, draft->origins + from, size * sizeof(uint32_t));
}

static bool widen_gap(struct draft *draft, size_t size)
{
    const size_t more = size + draft->end / 8, room = draft->end + more + 1;
    uint8_t *bytes = realloc(draft->bytes, room);
    draft->bytes = bytes ? bytes : draft->bytes;
    uint32_t *origins = bytes ? realloc(draft->origins, room * sizeof *origins) : NULL;
    if (!origins)
        return false;
    draft->origins = origins;
    move(draft, draft->start + more, draft->start, draft->end - draft->start + 1);
    draft->start += more;
    draft->end += more;
    return true;
}

static bool replace_front(struct draft *draft, size_t size, const struct undo *front)
{
    const size_t new_size = front->bytes.size;
    if (front->bytes.failed || front->origins.failed ||
        (draft->start + size < draft->done + new_size && !widen_gap(draft, new_size - size)))
        return false;
    draft->start = draft->start + size - new_size;
    memcpy(draft->bytes + draft->start, buffer_bytes(&front->bytes).at, new_size);
    memcpy(draft->origins + draft->start, buffer_bytes(&front->origins).at, front->origins.size);
    return true;
}

static void copy_out(const struct draft *draft, size_t from, size_t to, struct undo *out)
{
    buffer_append(&out->bytes, draft->bytes + draft->start + from, to - from);
    buffer_append(&out->origins, draft->origins + draft->start + from,
                  (to - from) * sizeof(uint32_t));
}

bool draft_apply(struct draft *draft, const struct edit *edit, struct undo *undo)
{
    struct undo front = {0};
    size_t copied = 0;
    for (size_t i = 0; i < splice_count(edit); i++) {
        const struct splice *splice = splice_at(edit, i);
        copy_out(draft, copied, splice->offset, &front);
        buffer_append(&front.bytes, added_bytes(edit, splice).at, splice->added);
        for (size_t k = 0; k < splice->added; k++) {
            const uint32_t origin =
                draft_origin(draft, splice->offset + MIN(k, MAX(splice->removed, 1) - 1));
            buffer_append(&front.origins, &origin, sizeof origin);
        }
        copied = splice->offset + splice->removed;
    }
    copy_out(draft, 0, copied, undo);
    undo->new_size = front.bytes.size;
    const bool done =
        !undo->bytes.failed && !undo->origins.failed && replace_front(draft, copied, &front);
    undo_free(&front);
    return done;
}

bool draft_undo(struct draft *draft, const struct undo *undo)
{
    return replace_front(draft, undo->new_size, undo);
}

void undo_free(struct undo *undo)
{
    buffer_free(&undo->bytes);
    buffer_free(&undo->origins);
}

void draft_settle(struct draft *draft, size_t size)
{
    move(draft, draft->done, draft->start, size);
    draft->done += size;
    draft->start += size;
}

size_t offset_after(const struct edit *edit, size_t offset)
{
    size_t moved = offset;
    for (size_t i = 0; edit && i < splice_count(edit); i++) {
        const struct splice *splice = splice_at(edit, i);
        if (offset < splice->offset + splice->removed)
            return moved - (offset - MIN(offset, splice->offset));
        moved = moved + splice->added - splice->removed;
    }
    return moved;
}
