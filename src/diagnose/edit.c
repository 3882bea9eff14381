#include "diagnose/edit.h"

void edit_splice(struct edit *edit, uint64_t offset, size_t removed, struct bytes added)
{
    if (!edit)
        return;
    const struct splice splice = {(uint32_t)offset, (uint32_t)removed, (uint32_t)edit->bytes.size,
                                  (uint32_t)added.size};
    if (!buffer_append(&edit->bytes, added.at, added.size))
        edit->splices.failed = true;
    else
        buffer_append(&edit->splices, &splice, sizeof splice);
}

void edit_free(struct edit *edit)
{
    buffer_free(&edit->splices);
    buffer_free(&edit->bytes);
}
