/* The folder of numbered receipts. Several processes may share one: each holds its lock to number
 * and store receipts. */
#pragma once

#include "ports/receipt_limit.h"
#include "serve/recorder.h"

#include <limits.h>

void receipt_path(const char *folder, uint64_t id, const char *extension,
                  char path[static PATH_MAX]);
bool receipt_exists(const char *folder, uint64_t id);

/* The number in a name such as 000012.png, or 0. */
uint64_t receipt_id_in(const char *name);
bool receipt_remove(const char *folder, uint64_t id, struct escpos_error *error);

/* Appends the numbers of whole receipts past `after`, as uint64_t, in rising order. */
bool receipt_folder_list(const char *folder, uint64_t after, struct buffer *ids,
                         struct escpos_error *error);

/* The highest number that has been used there. */
uint64_t receipt_folder_last_id(const char *folder);

/* The highest that it held when it was last emptied, or 0. This does not read the whole folder. */
uint64_t receipt_folder_emptied_id(const char *folder);

/* Creates the folder if need be, and waits for its lock. Closing the descriptor unlocks it. -1 on
 * failure. */
int receipt_folder_lock(const char *folder, struct escpos_error *error);

/* Removes every receipt, while others may go on storing new ones. Numbering carries on. */
bool receipt_folder_empty(const char *folder, struct escpos_error *error);

/* Its JSON receipt, which is in the last line of its log. Release 1.0 stored none: `json` then
 * stays empty. */
bool receipt_load_json(const char *folder, uint64_t id, struct buffer *json,
                       struct escpos_error *error);

/* receipt_store.c */

struct receipt_store {
    const char *folder;
    struct receipt_limit limit;
    bool syncs;
    uint64_t last_id;
};

/* Stores a list of receipts in order, numbering each, and returns the first that it could not, or
 * NULL. One that has a number already is amended. A PNG appears last, once the rest is on disk. */
struct receipt *receipts_store(struct receipt_store *store, struct receipt *first,
                               struct escpos_error *error);

/* Saves a job that was not printed, under the first free name after `*number`. */
bool unprinted_store(const char *folder, struct bytes job, uint64_t *number,
                     char path[static PATH_MAX], struct escpos_error *error);

/* Puts those on disk. */
void receipt_folder_sync(const char *folder);
