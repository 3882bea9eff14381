#include "ports/receipt_folder.h"

#include "system/output.h"
#include "system/whole_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

void receipt_path(const char *folder, uint64_t id, const char *extension,
                  char path[static PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s/%06" PRIu64 ".%s", folder, id, extension);
}

bool receipt_exists(const char *folder, uint64_t id)
{
    char path[PATH_MAX];
    receipt_path(folder, id, "png", path);
    return access(path, F_OK) == 0;
}

static int compare_ids(const void *left, const void *right)
{
    const uint64_t *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

uint64_t receipt_id_in(const char *name)
{
    const size_t digits = strspn(name, "0123456789");
    const bool is_ours = digits == 6 || (digits > 6 && digits < 16 && name[0] != '0');
    return is_ours && strcmp(name + digits, ".png") == 0 ? strtoull(name, NULL, 10) : 0;
}

bool receipt_folder_list(const char *folder, uint64_t after, struct buffer *ids,
                         struct escpos_error *error)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return system_failure(error, "read the folder", folder);
    for (const struct dirent *entry = NULL; (entry = readdir(listing));) {
        const uint64_t id = receipt_id_in(entry->d_name);
        if (id > after)
            buffer_append(ids, &id, sizeof id);
    }
    closedir(listing);
    if (ids->size)
        qsort(ids->at, ids->size / sizeof after, sizeof after, compare_ids);
    return !ids->failed || failure(error, "out of memory");
}

/* This file keeps the numbering of a folder that has been emptied. */
static void last_number_path(const char *folder, char path[static PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s/.last-number", folder);
}

uint64_t receipt_folder_emptied_id(const char *folder)
{
    struct buffer text = {0};
    char path[PATH_MAX];
    last_number_path(folder, path);
    const uint64_t id = read_whole_file(path, &text, NULL) && text.size < 16
                            ? strtoull(buffer_string(&text), NULL, 10)
                            : 0;
    buffer_free(&text);
    return id;
}

uint64_t receipt_folder_last_id(const char *folder)
{
    struct buffer ids = {0};
    uint64_t last_id = receipt_folder_emptied_id(folder);
    if (receipt_folder_list(folder, last_id, &ids, NULL) && ids.size)
        memcpy(&last_id, ids.at + ids.size - sizeof last_id, sizeof last_id);
    buffer_free(&ids);
    return last_id;
}

int receipt_folder_lock(const char *folder, struct escpos_error *error)
{
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* Users clear the folder between tests by deleting it. */
    if (descriptor < 0 && !make_folders(folder, error))
        return -1;
    if (descriptor < 0 && (descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0)
        system_failure(error, "open the folder", folder);
    /* Where the file system has no locks, one process can still use the folder. */
    while (descriptor >= 0 && flock(descriptor, LOCK_EX) != 0 && errno == EINTR)
        continue;
    return descriptor;
}

static bool note_last_id(const char *folder, uint64_t id, struct escpos_error *error)
{
    struct output output;
    char path[PATH_MAX];
    last_number_path(folder, path);
    if (id <= receipt_folder_emptied_id(folder))
        return true;
    if (!output_open(&output, path, error))
        return false;
    fprintf(output.stream, "%" PRIu64 "\n", id);
    return output_commit(&output, error);
}

bool receipt_remove(const char *folder, uint64_t id, struct escpos_error *error)
{
    static const char extensions[][8] = {"png", "bin", "txt", "jsonl"};
    char path[PATH_MAX];
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        receipt_path(folder, id, extensions[i], path);
        if (unlink(path) != 0 && errno != ENOENT)
            return system_failure(error, "remove", path);
    }
    return true;
}

bool receipt_folder_empty(const char *folder, struct escpos_error *error)
{
    struct buffer list = {0};
    bool done = make_folders(folder, error) && receipt_folder_list(folder, 0, &list, error);
    const uint64_t *ids = (const void *)list.at;
    const size_t count = list.size / sizeof *ids;
    const int lock = done && count ? receipt_folder_lock(folder, error) : -1;
    done = done && (!count || lock >= 0);
    /* Once the last number is noted, none is used again, so those who store need not wait. */
    const bool is_noted = lock >= 0 && note_last_id(folder, ids[count - 1], error);
    if (is_noted)
        close(lock);
    for (size_t i = 0; done && i < count; i++)
        done = receipt_remove(folder, ids[i], error);
    /* A full disk is a reason to empty the folder, and has room for the note now. */
    if (lock >= 0 && !is_noted) {
        done = done && note_last_id(folder, ids[count - 1], error);
        close(lock);
    }
    buffer_free(&list);
    return done;
}

bool receipt_load_json(const char *folder, uint64_t id, struct buffer *json,
                       struct escpos_error *error)
{
    static const char key[] = ",\"receipt\":"; /* inside a string its quotes would be escaped */
    char path[PATH_MAX];
    receipt_path(folder, id, "jsonl", path);
    if (!read_whole_file(path, json, error))
        return false;
    const char *log = buffer_string(json);
    const char *start = strstr(log, key);
    const char *end = start ? strrchr(start, '}') : NULL;
    json->size = end ? (size_t)(end - log) : 0;
    if (end)
        buffer_remove_front(json, (size_t)(start - log) + strlen(key));
    return true;
}
