/* Gathers each receipt: its paper and text, the bytes that printed it and its log. */
#pragma once

#include "job/splitter.h"

struct receipt {
    struct receipt *next;
    struct sheet sheet;
    struct spool bytes, log;
    uint64_t id; /* once it is written */
};

struct recorder {
    struct splitter splitter;
    struct spool bytes, log;
    struct buffer unsettled; /* input that may yet belong to the next receipt */
    uint64_t first_offset, settled_offset, started_us;
    uint64_t sheet_number; /* counts every sheet, blank ones too */
};

void recorder_add_input(struct recorder *recorder, struct bytes bytes);

/* Gives the open receipt all the input that has run. */
void recorder_settle_input(struct recorder *recorder, const escpos_printer *printer);

/* Returns the receipt that the event ends, if there is ink on it. Sets `lost` when out of memory.
 */
struct receipt *recorder_add_event(struct recorder *recorder, const struct escpos_event *event,
                                   bool *lost);
void recorder_free(struct recorder *recorder);

/* Frees what the receipt holds, and not the receipt. */
void receipt_clear(struct receipt *receipt);
