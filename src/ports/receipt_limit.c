/* Other servers and the user also add and remove receipts, so the list follows what inotify tells.
 * Without inotify the folder is read each time. */
#include "ports/receipt_limit.h"

#include "ports/receipt_folder.h"

#include <sys/inotify.h>
#include <unistd.h>

/* inotify misses what another machine does to a shared folder, so it is read again now and then: as
 * often as costs each use this many receipts' names. */
enum { NAMES_READ_A_USE = 64 };

struct receipt_limit receipt_limit_new(size_t kept_count)
{
    return (struct receipt_limit){
        .kept_count = kept_count,
        .watcher = kept_count > NAMES_READ_A_USE ? inotify_init1(IN_NONBLOCK | IN_CLOEXEC) : -1,
        .watch = -1};
}

static size_t count_below(const struct buffer *list, uint64_t id)
{
    const uint64_t *ids = (const void *)list->at;
    size_t low = 0;
    for (size_t high = list->size / sizeof id; low < high;) {
        const size_t middle = (low + high) / 2;
        if (ids[middle] < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void set_listed(struct buffer *list, uint64_t id, bool wanted)
{
    const size_t at = count_below(list, id) * sizeof id, rest = list->size - at;
    const bool is_listed = rest && memcmp(list->at + at, &id, sizeof id) == 0;
    if (is_listed && !wanted) {
        memmove(list->at + at, list->at + at + sizeof id, rest - sizeof id);
        list->size -= sizeof id;
    } else if (!is_listed && wanted && buffer_extend(list, sizeof id)) {
        memmove(list->at + at + sizeof id, list->at + at, rest);
        memcpy(list->at + at, &id, sizeof id);
    }
}

/* False if some are unknown, as when the folder has been replaced. */
static bool follow_changes(struct receipt_limit *limit, const char *folder)
{
    _Alignas(struct inotify_event) char events[4096];
    const int watch = inotify_add_watch(limit->watcher, folder, IN_CREATE | IN_DELETE | IN_MOVE);
    bool is_whole = watch >= 0 && watch == limit->watch;
    if (!is_whole)
        inotify_rm_watch(limit->watcher, limit->watch);
    limit->watch = watch;
    for (ssize_t size = 0; (size = read(limit->watcher, events, sizeof events)) > 0;) {
        for (const char *at = events; at < events + size;) {
            const struct inotify_event *event = (const void *)at;
            const uint64_t id = event->len ? receipt_id_in(event->name) : 0;
            is_whole &= !(event->mask & IN_Q_OVERFLOW);
            if (id && is_whole)
                set_listed(&limit->ids, id, event->mask & (IN_CREATE | IN_MOVED_TO));
            at += sizeof *event + event->len;
        }
    }
    return is_whole && !limit->ids.failed;
}

static bool update_list(struct receipt_limit *limit, const char *folder, struct escpos_error *error)
{
    if (limit->watcher >= 0 && follow_changes(limit, folder) && limit->uses_left) {
        limit->uses_left--;
        return true;
    }
    buffer_free(&limit->ids);
    const bool is_read = receipt_folder_list(folder, 0, &limit->ids, error);
    limit->uses_left = is_read ? limit->ids.size / sizeof(uint64_t) / NAMES_READ_A_USE : 0;
    return is_read;
}

bool receipt_limit_apply(struct receipt_limit *limit, const char *folder,
                         struct escpos_error *error)
{
    if (!limit->kept_count)
        return true;
    if (!update_list(limit, folder, error))
        return false;
    const uint64_t *ids = (const void *)limit->ids.at;
    const size_t count = limit->ids.size / sizeof *ids;
    size_t removed = 0;
    while (removed + limit->kept_count < count && receipt_remove(folder, ids[removed], error))
        removed++;
    buffer_remove_front(&limit->ids, removed * sizeof *ids);
    return removed + limit->kept_count >= count;
}

void receipt_limit_free(struct receipt_limit *limit)
{
    if (limit->watcher >= 0)
        close(limit->watcher);
    buffer_free(&limit->ids);
}
