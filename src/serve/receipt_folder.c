#include "serve/receipt_folder.h"

#include "files/output.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

void receipt_path(const char *folder, uint64_t id, const char *extension,
                  char path[static PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s/%06" PRIu64 ".%s", folder, id, extension);
}

static int compare_ids(const void *left, const void *right)
{
    const uint64_t *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

/* The number in a name such as 000012.png, or 0. */
static uint64_t id_in(const char *name)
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
        const uint64_t id = id_in(entry->d_name);
        if (id > after)
            buffer_append(ids, &id, sizeof id);
    }
    closedir(listing);
    if (ids->size)
        qsort(ids->at, ids->size / sizeof after, sizeof after, compare_ids);
    return !ids->failed || failure(error, "out of memory");
}

bool receipt_folder_open(const char *folder, uint64_t *last_id, struct escpos_error *error)
{
    struct buffer ids = {0};
    const bool opened = make_folders(folder, error) &&
                        (access(folder, W_OK) == 0 || system_failure(error, "write in", folder)) &&
                        receipt_folder_list(folder, 0, &ids, error);
    if (ids.size)
        memcpy(last_id, ids.at + ids.size - sizeof *last_id, sizeof *last_id);
    buffer_free(&ids);
    return opened;
}

bool receipt_write(const char *folder, uint64_t after, struct receipt *receipt,
                   struct escpos_error *error)
{
    static const char extensions[][8] = {"bin", "txt", "jsonl", "png"};
    const struct spool *spools[] = {&receipt->bytes, &receipt->sheet.text, &receipt->log};
    struct output files[COUNT_OF(extensions)] = {0};
    char path[PATH_MAX];
    receipt->id = after;
    do
        receipt_path(folder, ++receipt->id, "png", path);
    while (access(path, F_OK) == 0);
    /* Users clear the folder between tests by deleting it. */
    bool written = access(folder, F_OK) == 0 || make_folders(folder, error);
    for (size_t i = 0; written && i < COUNT_OF(files); i++) {
        receipt_path(folder, receipt->id, extensions[i], path);
        written = output_open(&files[i], path, error) &&
                  (i < COUNT_OF(spools)
                       ? spool_copy(spools[i], files[i].stream, error)
                       : paper_write(&receipt->sheet.paper, PNG_DOTS, files[i].stream, error)) &&
                  output_flush(&files[i], error);
    }
    for (size_t i = 0; i < COUNT_OF(files); i++)
        written = output_finish(&files[i], written, error);
    return written;
}
