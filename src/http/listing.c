#include "http/listing.h"

#include "ports/receipt_folder.h"
#include "system/whole_file.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

static uint64_t newest_of(const struct buffer *ids)
{
    return ids->size ? ((const uint64_t *)(const void *)ids->at)[ids->size / sizeof(uint64_t) - 1]
                     : 0;
}

/* Of the receipts that appear while it is read, it may show one and not the one before, which a
 * client that goes on with after= would never see. A second reading has all up to that one. */
static void read_folder(const char *folder, uint64_t after, uint64_t last_id, struct buffer *ids)
{
    receipt_folder_list(folder, after, ids, NULL);
    const uint64_t newest = newest_of(ids);
    if (newest <= last_id)
        return;
    ids->size = 0;
    receipt_folder_list(folder, after, ids, NULL);
    while (newest_of(ids) > newest)
        ids->size -= sizeof newest;
}

/* Reading a large folder takes milliseconds, and one who keeps up asks after every receipt. */
static void list_ids(const char *folder, uint64_t after, uint64_t last_id, struct buffer *ids)
{
    enum { FEW = 200 };
    /* Once `last_id` is gone, so may be any number of another process's after it. A folder that has
     * been deleted holds none, and comes back with the next receipt. */
    if (after < FEW || after + FEW < last_id || !receipt_exists(folder, last_id)) {
        read_folder(folder, after, last_id, ids);
        return;
    }
    /* Those past `last_id` are another process's. */
    for (uint64_t id = after + 1;; id++) {
        if (receipt_exists(folder, id))
            buffer_append(ids, &id, sizeof id);
        else if (id > last_id)
            return;
    }
}

static bool holds_text(const char *folder, uint64_t id, const pcre2_code *pattern,
                       pcre2_match_data *match)
{
    char path[PATH_MAX];
    struct buffer text = {0};
    receipt_path(folder, id, "txt", path);
    const bool holds =
        read_whole_file(path, &text, NULL) &&
        pcre2_match(pattern, buffer_bytes(&text).at, text.size, 0, 0, match, NULL) >= 0;
    buffer_free(&text);
    return holds;
}

bool listing_find(const struct listing *listing, const char *folder, uint64_t last_id,
                  struct buffer *ids, struct escpos_error *error)
{
    pcre2_code *pattern = NULL;
    if (*listing->text &&
        !(pattern = pcre2_compile((PCRE2_SPTR)listing->text, PCRE2_ZERO_TERMINATED,
                                  PCRE2_LITERAL | PCRE2_CASELESS | PCRE2_UTF, &(int){0},
                                  &(PCRE2_SIZE){0}, NULL)))
        return failure(error, "q is not UTF-8 text");
    pcre2_match_data *match = pattern ? pcre2_match_data_create(1, NULL) : NULL;
    list_ids(folder, listing->after, last_id, ids);
    uint64_t *all = (void *)ids->at;
    const size_t count = ids->size / sizeof *all;
    size_t first_kept = count;
    /* Newest first, so that a search with a limit can stop early. */
    for (size_t i = count; i-- && count - first_kept < listing->limit;) {
        if (all[i] < listing->before && (!match || holds_text(folder, all[i], pattern, match)))
            all[--first_kept] = all[i];
    }
    buffer_remove_front(ids, first_kept * sizeof *all);
    const bool whole = !ids->failed && (match || !pattern);
    pcre2_match_data_free(match);
    pcre2_code_free(pattern);
    return whole || failure(error, "out of memory");
}
