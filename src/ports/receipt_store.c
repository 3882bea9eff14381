/* Puts receipts on disk so that a power cut leaves each whole or absent. A batch is written under
 * hidden names, synced, and then renamed. */
#define _GNU_SOURCE /* syncfs */
#include "ports/receipt_folder.h"
#include "report/status_log.h"
#include "system/output.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

enum part { BYTES, TEXT, LOG, IMAGE, PART_COUNT };
static const char extensions[PART_COUNT][8] = {"bin", "txt", "jsonl", "png"};

/* Past this, one sync of the whole file system is cheaper than one for each file. */
enum { MOST_SYNCED_SINGLY = 4 };

/* The next receipt of that number replaces whatever a crash has left under this name. */
static void draft_path(const char *folder, uint64_t id, enum part part, char path[static PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s/.%06" PRIu64 "-%s.part", folder, id, extensions[part]);
}

static void write_on_one_line(const char *json, FILE *stream)
{
    while (*json) {
        const size_t size = strcspn(json, "\n");
        fwrite(json, 1, size, stream);
        json += size + strspn(json + size, "\n ");
    }
}

static bool write_end(const struct receipt *receipt, FILE *stream, struct escpos_error *error)
{
    struct buffer line = {0};
    char *json = NULL;
    FILE *memory = open_memstream(&json, &(size_t){0});
    status_log_append(&line, &receipt->end, 0, 0);
    bool written = (memory && !line.failed) || failure(error, "out of memory");
    written = written && receipt_json_write(&receipt->sheet.paper, &receipt->sheet.contents,
                                            &receipt->origin, memory, error);
    if (memory && (ferror(memory) | fclose(memory)))
        written = failure(error, "out of memory");
    if (written) {
        fprintf(stream, "%.*s,\"receipt\":", (int)(line.size - strlen("}\n")), line.at);
        write_on_one_line(json, stream);
        fputs("}\n", stream);
    }
    free(json);
    buffer_free(&line);
    return written;
}

static bool write_part(const struct receipt *receipt, enum part part, FILE *stream,
                       struct escpos_error *error)
{
    const struct spool *spools[] = {&receipt->bytes, &receipt->sheet.text, &receipt->log};
    if (part == IMAGE)
        return paper_write(&receipt->sheet.paper, PNG_DOTS, stream, error);
    return spool_copy(spools[part], stream, error) &&
           (part != LOG || write_end(receipt, stream, error));
}

static enum part part_count(const struct receipt *receipt)
{
    return receipt->is_stored ? IMAGE : PART_COUNT;
}

static bool write_drafts(const char *folder, const struct receipt *receipt, bool syncs,
                         struct escpos_error *error)
{
    bool written = true;
    for (enum part part = BYTES; written && part < part_count(receipt); part++) {
        char path[PATH_MAX];
        draft_path(folder, receipt->id, part, path);
        FILE *stream = fopen(path, "we");
        receipt_path(folder, receipt->id, extensions[part], path);
        if (!stream)
            return system_failure(error, "write", path);
        written = write_part(receipt, part, stream, error) &&
                  ((fflush(stream) == 0 && !ferror(stream) &&
                    (!syncs || fdatasync(fileno(stream)) == 0)) ||
                   system_failure(error, "write", path));
        if (fclose(stream) != 0 && written)
            written = system_failure(error, "write", path);
    }
    return written;
}

static bool publish(const char *folder, struct receipt *receipt, struct escpos_error *error)
{
    /* A receipt that has been removed meanwhile is not amended. */
    if (receipt->is_stored && !receipt_exists(folder, receipt->id))
        return true;
    for (enum part part = BYTES; part < part_count(receipt); part++) {
        char draft[PATH_MAX], path[PATH_MAX];
        draft_path(folder, receipt->id, part, draft);
        receipt_path(folder, receipt->id, extensions[part], path);
        if (rename(draft, path) != 0)
            return system_failure(error, "write", path);
    }
    /* Emptying the folder does not wait for the lock, and may just have passed this one. */
    return !receipt->is_stored || receipt_exists(folder, receipt->id) ||
           receipt_remove(folder, receipt->id, error);
}

static void discard_drafts(const char *folder, const struct receipt *receipt)
{
    for (enum part part = BYTES; part < PART_COUNT; part++) {
        char path[PATH_MAX];
        draft_path(folder, receipt->id, part, path);
        unlink(path);
    }
}

/* Returns the first that failed. */
static struct receipt *draft_all(const struct receipt_store *store, struct receipt *first,
                                 bool syncs_each, struct escpos_error *error)
{
    const uint64_t emptied_id = receipt_folder_emptied_id(store->folder);
    uint64_t id = MAX(store->last_id, emptied_id);
    /* Another process may have gone far ahead, and removed the receipts between. */
    if (!receipt_exists(store->folder, id)) {
        const uint64_t last_used = receipt_folder_last_id(store->folder);
        id = MAX(id, last_used);
    }
    for (struct receipt *each = first; each; each = each->next) {
        while (!each->is_stored && receipt_exists(store->folder, each->id = ++id))
            continue;
        if (!write_drafts(store->folder, each, syncs_each, error)) {
            discard_drafts(store->folder, each);
            return each;
        }
    }
    return NULL;
}

struct receipt *receipts_store(struct receipt_store *store, struct receipt *first,
                               struct escpos_error *error)
{
    const int lock = receipt_folder_lock(store->folder, error);
    size_t count = 0;
    if (lock < 0)
        return first;
    for (const struct receipt *each = first; each; each = each->next)
        count++;
    const bool syncs_all = store->syncs && count > MOST_SYNCED_SINGLY;
    struct receipt *const undrafted = draft_all(store, first, store->syncs && !syncs_all, error);
    struct receipt *left = undrafted;
    if (syncs_all && syncfs(lock) != 0 && !system_failure(error, "sync", store->folder))
        left = first;
    bool publishes = left != first;
    for (struct receipt *each = first; each != undrafted; each = each->next) {
        if (each->is_withdrawn) {
            discard_drafts(store->folder, each);
            continue;
        }
        if (publishes && !(publishes = publish(store->folder, each, error)))
            left = each;
        if (!publishes || each->is_stored)
            discard_drafts(store->folder, each);
        each->is_stored |= publishes;
        store->last_id = MAX(store->last_id, publishes ? each->id : 0);
    }
    receipt_limit_apply(&store->limit, store->folder, NULL);
    /* Some file systems cannot sync a folder, and have no need to. */
    if (store->syncs && fsync(lock) != 0 && errno != EINVAL &&
        !system_failure(error, "sync", store->folder))
        left = first;
    close(lock);
    return left;
}

bool unprinted_store(const char *folder, struct bytes job, uint64_t *number,
                     char path[static PATH_MAX], struct escpos_error *error)
{
    FILE *stream = NULL;
    if (!make_folders(folder, error))
        return false;
    do
        snprintf(path, PATH_MAX, "%s/unprinted-%06" PRIu64 ".bin", folder, ++*number);
    while (!(stream = fopen(path, "wxe")) && errno == EEXIST);
    if (!stream)
        return system_failure(error, "write", path);
    const bool written = fwrite(job.at, 1, job.size, stream) == job.size;
    if (fclose(stream) == 0 && written)
        return true;
    system_failure(error, "write", path);
    unlink(path);
    return false;
}

void receipt_folder_sync(const char *folder)
{
    const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0)
        return;
    syncfs(descriptor);
    close(descriptor);
}
