/* The JSON receipt: what a paper holds, for programs and for golden tests. docs/receipt-json.md has
 * the format. */
#pragma once

#include "core/printer/inheritance.h"
#include "paper/contents.h"
#include "paper/paper.h"

#define RECEIPT_FORMAT "escpos-emu receipt"
#define RECEIPT_LINE_KINDS "text|image|symbol|action" /* in the order of escpos_line_kind */
#define RECEIPT_DIRECTIONS "right|up|left|down"

/* The revision goes up when a receipt records more, so that a lack of it then means something. */
enum { RECEIPT_VERSION = 1, RECEIPT_REVISION = 2 };

/* What, besides the job, decides the dots. */
struct receipt_origin {
    char profile[128], fonts[384], encoders[128];
    int64_t blank_rows_before;           /* fed since the last cut or receipt, and in no image */
    const struct inheritance *inherited; /* only for writing, and may be NULL */
    bool is_translated;                  /* the live printer made its bytes from ePOS */
    int revision;                        /* of what was recorded */
};

/* `font_path` may be NULL. It reads that file, so call it once for a printer. */
void receipt_origin_init(struct receipt_origin *origin, const char *profile_name,
                         const char *font_path);

/* Ties a JSON receipt to its image. */
bool paper_checksum(const struct paper *paper, uint32_t *checksum, struct escpos_error *error);

bool receipt_json_write(const struct paper *paper, const struct contents *contents,
                        const struct receipt_origin *origin, FILE *stream,
                        struct escpos_error *error);

/* Start it zeroed, and free `contents` whatever happens. */
struct stored_receipt {
    struct receipt_origin origin;
    int width, height;
    uint32_t dots_checksum;
    struct contents contents;
    struct inheritance *inherited; /* is filled in, if it is set */
    bool is_newer;                 /* of a version that a later release wrote */
};

/* receipt_json_reader.c. The first gives the cause alone. */
bool receipt_json_parse(struct bytes file, struct stored_receipt *receipt,
                        struct escpos_error *error);
bool receipt_json_load(const char *path, struct stored_receipt *receipt,
                       struct escpos_error *error);

/* Whether there is a file at `path` that is sound JSON, and was never a JSON receipt. */
bool is_other_json_file(const char *path);
