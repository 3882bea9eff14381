#include "serve/recorder.h"

#include "report/status_log.h"

#include <stdlib.h>

/* Beyond these a receipt's .bin and .jsonl stop growing: a host can poll for ever between cuts. */
enum { MOST_KEPT_BYTES = 256 << 20, MOST_LOG_BYTES = 16 << 20 };

void recorder_start(struct recorder *recorder, const struct escpos_profile_info *printer,
                    const char *font_path)
{
    recorder_free(recorder);
    *recorder = (struct recorder){.splitter = splitter_for(printer),
                                  .sheet_number = recorder->sheet_number + 1,
                                  .has_made_receipt = recorder->has_made_receipt};
    recorder->splitter.keeps_contents = true;
    receipt_origin_init(&recorder->origin, printer->name, font_path);
}

void recorder_watch(struct recorder *recorder, escpos_printer *printer)
{
    recorder->printer = printer;
    printer_keep_journal(printer);
}

void recorder_start_job(struct recorder *recorder, uint64_t stream, uint64_t time_us,
                        uint64_t idle_us)
{
    if (stream == SERIAL_STREAM && recorder->stream == stream &&
        time_us < recorder->last_action_us + idle_us) {
        recorder->splitter.follows_cut = recorder->ended_after_cut;
        recorder->splitter.follows_reset = recorder->ended_after_reset;
    }
    recorder->origin.is_translated = false;
    recorder->stream = stream;
    recorder->started_us = time_us;
}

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

static void copy_spool(const struct spool *spool, struct buffer *out)
{
    const size_t size = (size_t)spool_size(spool);
    uint8_t *place = buffer_extend(out, size);
    out->failed |= !place || !spool_read(spool, 0, place, size, NULL);
}

void recorder_copy_input(const struct recorder *recorder, struct buffer *out)
{
    copy_spool(&recorder->bytes, out);
    buffer_append(out, recorder->unsettled.at, recorder->unsettled.size);
}

/* Frees the line. */
static void log_line(struct recorder *recorder, struct buffer line, bool is_last)
{
    if (spool_size(&recorder->log) < MOST_LOG_BYTES || is_last)
        spool_append(&recorder->log, line.at, line.size);
    buffer_free(&line);
}

void recorder_add_finding(struct recorder *recorder, const struct finding *finding)
{
    struct buffer line = {0};
    status_log_append_finding(&line, finding, recorder->first_offset,
                              recorder->splitter.sheet.first_row);
    log_line(recorder, line, false);
}

static uint64_t end_offset_of(const struct escpos_event *event)
{
    return event->kind == ESCPOS_CUT     ? event->cut.end_offset
           : event->kind == ESCPOS_PULSE ? event->pulse.end_offset
           : event->kind == ESCPOS_BEEP  ? event->beep.end_offset
                                         : event->offset;
}

static void clear(struct receipt *receipt)
{
    sheet_free(&receipt->sheet);
    spool_free(&receipt->bytes);
    spool_free(&receipt->log);
    inheritance_free(&receipt->inherited);
}

static struct receipt close_receipt(struct recorder *recorder, struct sheet sheet,
                                    const struct escpos_event *event)
{
    const struct paper *paper = &sheet.paper;
    settle_until(recorder, end_offset_of(event));
    struct receipt receipt = {
        .sheet = sheet,
        .bytes = recorder->bytes,
        .log = recorder->log,
        .end = {ESCPOS_END, recorder->settled_offset - recorder->first_offset, event->time_us,
                .end = {paper->height, paper->height * 1000000 / (uint64_t)paper->dots_per_metre,
                        event->time_us - MIN(event->time_us, recorder->started_us)}},
        .origin = recorder->origin,
        .sheet_number = recorder->sheet_number++,
        .sheet_count = 1,
        .stream = recorder->stream};
    receipt.origin.blank_rows_before = (int64_t)(sheet.first_row - recorder->edge_row);
    if (paper->has_ink || event->kind == ESCPOS_CUT)
        recorder->edge_row = sheet.first_row + paper->height;
    recorder->bytes = recorder->log = (struct spool){0};
    recorder->first_offset = recorder->settled_offset;
    recorder->started_us = event->time_us;
    return receipt;
}

static struct receipt *end_sheet(struct recorder *recorder, struct sheet sheet,
                                 const struct escpos_event *event, bool *lost)
{
    const bool is_postscript = sheet_is_postscript(&sheet) && recorder->has_made_receipt;
    /* With no receipt before it, it goes in front of the first; a signal with its bytes and log. */
    if (sheet_is_postscript(&sheet) && !is_postscript) {
        sheet_add_postscript(&recorder->splitter.sheet, &sheet);
        if (sheet.has_signal) {
            sheet_free(&sheet);
            return NULL;
        }
    }
    struct receipt ended = close_receipt(recorder, sheet, event);
    const bool is_kept = sheet.paper.has_ink || is_postscript;
    const bool whole = printer_take_inheritance(recorder->printer, &ended.inherited) &&
                       !sheet_has_gaps(&sheet) && !ended.bytes.tail.failed &&
                       !ended.log.tail.failed;
    struct receipt *receipt = is_kept && whole ? malloc(sizeof *receipt) : NULL;
    *lost = !whole || (is_kept && !receipt);
    recorder->has_made_receipt |= receipt != NULL;
    if (!receipt) {
        clear(&ended);
        return NULL;
    }
    *receipt = ended;
    receipt->origin.inherited = &receipt->inherited;
    return receipt;
}

struct receipt *recorder_add_event(struct recorder *recorder, const struct escpos_event *event,
                                   bool *lost)
{
    struct buffer line = {0};
    if (event->kind == ESCPOS_END) {
        recorder->ended_after_cut = recorder->splitter.follows_cut;
        recorder->ended_after_reset = recorder->splitter.follows_reset;
    }
    const bool ends = splitter_add_event(&recorder->splitter, event);
    if (event->kind != ESCPOS_END)
        status_log_append(&line, event, recorder->first_offset, recorder->splitter.sheet.first_row);
    log_line(recorder, line, ends);
    if (event->kind <= ESCPOS_BEEP)
        recorder->last_action_us = event->time_us;
    if (!ends)
        return NULL;
    return end_sheet(recorder, splitter_take_sheet(&recorder->splitter, event), event, lost);
}

struct receipt *recorder_add_command(struct recorder *recorder,
                                     const struct escpos_command *command, bool *lost)
{
    if (recorder->stream != SERIAL_STREAM || strcmp(command->name, "ESC @") != 0)
        return NULL;
    struct sheet postscript = splitter_note_reset(&recorder->splitter);
    const struct escpos_event end = {
        .kind = ESCPOS_END, .offset = command->offset, .time_us = recorder->last_action_us};
    if (sheet_is_postscript(&postscript))
        return end_sheet(recorder, postscript, &end, lost);
    *lost = sheet_has_gaps(&postscript);
    sheet_free(&postscript);
    return NULL;
}

/* Its offsets count on from the receipt's last byte. */
static void append_log(struct receipt *receipt, struct buffer *log)
{
    struct buffer moved = {0};
    for (const char *line = buffer_string(log), *end = NULL; (end = strchr(line, '\n'));
         line = end + 1) {
        json_t *event = json_loadb(line, (size_t)(end - line), 0, NULL);
        json_t *offset = json_object_get(event, "offset");
        json_integer_set(offset, json_integer_value(offset) + (json_int_t)receipt->end.offset);
        append_json(&moved, event);
        buffer_append_byte(&moved, '\n');
    }
    if (!moved.failed && !log->failed && spool_size(&receipt->log) < MOST_LOG_BYTES)
        spool_append(&receipt->log, moved.at, moved.size);
    buffer_free(&moved);
}

void receipt_add_postscript(struct receipt *receipt, struct receipt *postscript)
{
    struct buffer bytes = {0}, log = {0};
    copy_spool(&postscript->bytes, &bytes);
    copy_spool(&postscript->log, &log);
    sheet_add_postscript(&receipt->sheet, &postscript->sheet);
    append_log(receipt, &log);
    if (!bytes.failed && spool_size(&receipt->bytes) < MOST_KEPT_BYTES)
        spool_append(&receipt->bytes, bytes.at, bytes.size);
    receipt->end.offset += postscript->end.offset;
    receipt->end.time_us = postscript->end.time_us;
    receipt->sheet_count += postscript->sheet_count;
    buffer_free(&bytes);
    buffer_free(&log);
    clear(postscript);
    free(postscript);
}

void receipts_free(struct receipt *first)
{
    for (struct receipt *next = NULL; first; first = next) {
        next = first->next;
        clear(first);
        free(first);
    }
}

void recorder_free(struct recorder *recorder)
{
    splitter_free(&recorder->splitter);
    spool_free(&recorder->bytes);
    spool_free(&recorder->log);
    buffer_free(&recorder->unsettled);
}
