/* Gathers each receipt: its paper and text, the bytes that printed it and its log. */
#pragma once

#include "export/receipt_json.h"
#include "paper/splitter.h"
#include "report/finding.h"

#define SERIAL_STREAM UINT64_MAX

/* If its sheet is a postscript, it belongs to the receipt before it. */
struct receipt {
    struct receipt *next;
    struct sheet sheet;
    struct spool bytes, log;
    struct escpos_event end; /* the log's last line */
    struct receipt_origin origin;
    struct inheritance inherited;
    uint64_t sheet_number;
    uint64_t sheet_count; /* its own and its postscripts', of those that are not stored yet */
    uint64_t id;
    uint64_t client; /* who printed it, or 0 */
    uint64_t stream; /* the same, but SERIAL_STREAM for every client of a serial line */
    bool is_stored;
    _Atomic bool is_withdrawn; /* its client has been told that it failed, so it must not appear */
    bool ended_by_idle;        /* a pause ended it, and not a cut or a close */
};

struct recorder {
    escpos_printer *printer;
    struct splitter splitter;
    struct receipt_origin origin;
    struct spool bytes, log;
    struct buffer unsettled; /* input that may yet belong to the next receipt */
    uint64_t first_offset, settled_offset, started_us;
    uint64_t sheet_number;                   /* counts every sheet, blank ones too */
    uint64_t edge_row;                       /* where the last receipt or blank slip ended */
    uint64_t stream;                         /* of the job */
    uint64_t last_action_us;                 /* of the last cut, pulse or beep */
    bool ended_after_cut, ended_after_reset; /* the last job did, with no ink since */
    bool has_made_receipt;
};

/* For a printer that has just been switched on. Start it zeroed. */
void recorder_start(struct recorder *recorder, const struct escpos_profile_info *printer,
                    const char *font_path);

/* On a serial line a close may go unseen, so only a pause of `idle_us` parts a cut from a kick. */
void recorder_start_job(struct recorder *recorder, uint64_t stream, uint64_t time_us,
                        uint64_t idle_us);

/* Before that printer's first byte. */
void recorder_watch(struct recorder *recorder, escpos_printer *printer);
void recorder_add_input(struct recorder *recorder, struct bytes bytes);

/* Gives the open receipt all the input that has run. */
void recorder_settle_input(struct recorder *recorder, const escpos_printer *printer);

/* Appends all input since the last receipt. */
void recorder_copy_input(const struct recorder *recorder, struct buffer *out);
void recorder_add_finding(struct recorder *recorder, const struct finding *finding);

/* Returns the receipt or postscript that the event ends, if any. Sets `lost` when out of memory. */
struct receipt *recorder_add_event(struct recorder *recorder, const struct escpos_event *event,
                                   bool *lost);

/* The same for a command: on a serial line, ESC @ stands in for a close. */
struct receipt *recorder_add_command(struct recorder *recorder,
                                     const struct escpos_command *command, bool *lost);
void recorder_free(struct recorder *recorder);

/* Frees the postscript. */
void receipt_add_postscript(struct receipt *receipt, struct receipt *postscript);

/* Frees it and those after it. */
void receipts_free(struct receipt *first);
