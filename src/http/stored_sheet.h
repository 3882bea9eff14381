/* A receipt read back from the folder, and its bytes printed again. */
#pragma once

#include "export/receipt_json.h"
#include "http/routes.h"
#include "job/capture.h"

/* Start it zeroed, and free it whatever the outcome. */
struct stored_sheet {
    uint64_t id;
    struct bitmap dots;
    int dots_per_metre;
    struct buffer json;           /* empty for a receipt that release 1.0 stored */
    struct stored_receipt parsed; /* from `json` */
    struct inheritance inherited; /* likewise */
};

bool stored_sheet_load(const struct http *http, uint64_t id, struct stored_sheet *sheet,
                       struct escpos_error *error);
void stored_sheet_free(struct stored_sheet *sheet);

/* Releases before this did not store it, so what the printer has now must do. */
static inline bool stored_sheet_has_inheritance(const struct stored_sheet *sheet)
{
    return sheet->parsed.origin.revision >= 2;
}

static inline const escpos_printer *stored_sheet_nv_source(const struct call *call,
                                                           const struct stored_sheet *sheet)
{
    return stored_sheet_has_inheritance(sheet) ? NULL : call->copy.printer;
}

/* The name or path of the profile that printed it; failing that, of the one that we began with. */
const char *stored_sheet_profile(const struct http *http, const struct stored_sheet *sheet);

/* Goes before a warning about a command that the receipt inherited. */
#define FROM_EARLIER "in an earlier receipt, "

/* Set the capture's watchers and zero the rest. Free it whatever the outcome. */
struct reprint {
    struct capture capture;
    struct bitmap dots;
    bool as_printed; /* it gave the stored dots */
    int top_row;     /* where it starts among them: paper that was fed before its bytes is first */
};

/* Appends its bytes. */
bool stored_sheet_read_job(const struct http *http, uint64_t id, struct buffer *job,
                           struct escpos_error *error);

/* The server's font and encoding, and no more than a few metres. */
struct printer_flags reprint_flags(const struct http *http, const char *profile);

/* Prints with those flags and the settings that it inherited. */
bool stored_sheet_reprint(const struct call *call, const struct stored_sheet *sheet,
                          const char *profile, struct reprint *reprint, struct escpos_error *error);
void reprint_free(struct reprint *reprint);

/* stored_transcript.c: fills `parsed` for a receipt that has no JSON, from its other files. */
bool stored_sheet_rebuild(const struct call *call, struct stored_sheet *sheet,
                          struct escpos_error *error);
