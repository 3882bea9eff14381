/* One of the two things compared: dots, lines of text, or both. */
#pragma once

#include "compare/dots.h"
#include "compare/golden_files.h"
#include "export/receipt_json.h"
#include "job/capture.h"

/* What an image's JSON receipt turned out to be. */
enum companion { NO_JSON, FITTING_JSON, STALE_JSON, DAMAGED_JSON, NEWER_JSON };

/* Start it zeroed, and call side_free whatever happens. */
struct side {
    struct dots dots; /* a transcript has none */
    struct contents contents;
    bool has_lines, has_boxes;
    struct receipt_origin origin;
    enum companion companion;
    struct warnings warnings;
};

/* Whether its JSON receipt is from before symbols' traits and blank slips were recorded. */
static inline bool side_records_less(const struct side *side)
{
    return side->has_boxes && side->origin.revision < RECEIPT_REVISION;
}

/* An image, with any JSON receipt or transcript that lies beside it; a transcript (*.txt); or else
 * a job. */
bool side_load(struct side *side, const char *path, const struct printer_flags *flags,
               struct escpos_error *error);
bool side_load_image(struct side *side, const char *path, struct escpos_error *error);
bool side_load_job(struct side *side, const char *path, const struct printer_flags *flags,
                   struct escpos_error *error);

/* A receipt that a server stored. */
bool side_load_stored(struct side *side, const char *folder, uint64_t id,
                      struct escpos_error *error);

/* Writes the JSON receipt of an image, and the image, both as `render` would. */
bool side_save(const struct side *side, const char *image_path, bool with_image,
               struct escpos_error *error);
void side_free(struct side *side);
