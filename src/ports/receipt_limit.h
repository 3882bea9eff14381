/* --keep: removes all but the newest receipts, without reading the whole folder each time. */
#pragma once

#include "base/buffer.h"

struct receipt_limit {
    size_t kept_count;  /* 0 for all */
    struct buffer ids;  /* of the folder's receipts, as uint64_t, in rising order */
    int watcher, watch; /* inotify's descriptor and its number for the folder, or -1 */
    size_t uses_left;   /* of `ids`, before the folder is read again */
};

struct receipt_limit receipt_limit_new(size_t kept_count);

/* Hold the folder's lock. */
bool receipt_limit_apply(struct receipt_limit *limit, const char *folder,
                         struct escpos_error *error);
void receipt_limit_free(struct receipt_limit *limit);
