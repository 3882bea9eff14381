/* The folder of numbered receipts. */
#pragma once

#include "serve/recorder.h"

#include <limits.h>

void receipt_path(const char *folder, uint64_t id, const char *extension,
                  char path[static PATH_MAX]);

/* Appends the numbers of whole receipts past `after`, as uint64_t, in rising order. */
bool receipt_folder_list(const char *folder, uint64_t after, struct buffer *ids,
                         struct escpos_error *error);

/* Creates the folder if need be, and finds its highest number. */
bool receipt_folder_open(const char *folder, uint64_t *last_id, struct escpos_error *error);

/* Gives the receipt the first free number past `after`. Its PNG appears last. */
bool receipt_write(const char *folder, uint64_t after, struct receipt *receipt,
                   struct escpos_error *error);
