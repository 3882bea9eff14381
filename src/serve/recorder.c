#include "serve/recorder.h"

#include "files/status_log.h"

#include <stdlib.h>

/* Beyond these a receipt's .bin and .jsonl stop growing: a host can poll for ever between cuts. */
enum { MOST_KEPT_BYTES = 256 << 20, MOST_LOG_BYTES = 16 << 20 };

void recorder_add_input(struct recorder *recorder, struct bytes bytes)
{
    recorder->bytes.tail.failed |= !buffer_append(&recorder->unsettled, bytes.at, bytes.size);
}

static void settle_until(struct recorder *recorder, uint64_t offset)
{
    const size_t size =
        (size_t)MIN(recorder->unsettled.size, offset - MIN(offset, recorder->settled_offset));
    if (spool_size(&recorder->bytes) < MOST_KEPT_BYTES)
        spool_append(&recorder->bytes, recorder->unsettled.at, size);
    buffer_remove_front(&recorder->unsettled, size);
    recorder->settled_offset += size;
}

void recorder_settle_input(struct recorder *recorder, const escpos_printer *printer)
{
    struct escpos_progress progress;
    escpos_progress(printer, &progress);
    settle_until(recorder, progress.received_bytes - progress.buffered_bytes);
}

static void log_event(struct recorder *recorder, const struct escpos_event *event)
{
    struct buffer line = {0};
    status_log_append(&line, event, recorder->first_offset, recorder->splitter.sheet.first_row);
    if (spool_size(&recorder->log) < MOST_LOG_BYTES || ends_sheet(event))
        spool_append(&recorder->log, line.at, line.size);
    buffer_free(&line);
}

struct receipt *recorder_add_event(struct recorder *recorder, const struct escpos_event *event,
                                   bool *lost)
{
    if (event->kind != ESCPOS_END)
        log_event(recorder, event);
    if (!ends_sheet(event))
        return NULL;
    const uint64_t end_offset = event->kind == ESCPOS_CUT ? event->cut.end_offset : event->offset;
    struct receipt ended = {.sheet = splitter_take_sheet(&recorder->splitter, event)};
    const struct paper *paper = &ended.sheet.paper;
    settle_until(recorder, end_offset);
    log_event(recorder,
              &(struct escpos_event){
                  ESCPOS_END, end_offset, event->time_us,
                  .end = {paper->height, paper->height * 1000000 / (uint64_t)paper->dots_per_metre,
                          event->time_us - MIN(event->time_us, recorder->started_us)}});
    ended.bytes = recorder->bytes;
    ended.log = recorder->log;
    recorder->bytes = recorder->log = (struct spool){0};
    recorder->first_offset = recorder->settled_offset;
    recorder->started_us = event->time_us;
    recorder->sheet_number++;

    const bool whole =
        !sheet_has_gaps(&ended.sheet) && !ended.bytes.tail.failed && !ended.log.tail.failed;
    struct receipt *receipt = paper->has_ink && whole ? malloc(sizeof *receipt) : NULL;
    *lost = !whole || (paper->has_ink && !receipt);
    if (receipt)
        *receipt = ended;
    else
        receipt_clear(&ended);
    return receipt;
}

void receipt_clear(struct receipt *receipt)
{
    sheet_free(&receipt->sheet);
    spool_free(&receipt->bytes);
    spool_free(&receipt->log);
}

void recorder_free(struct recorder *recorder)
{
    splitter_free(&recorder->splitter);
    spool_free(&recorder->bytes);
    spool_free(&recorder->log);
    buffer_free(&recorder->unsettled);
}
