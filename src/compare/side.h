/* One of the two things compared: dots, lines of text, or both. */
#pragma once

#include "job/capture.h"

/* Start it zeroed, and call side_free whatever happens. */
struct side {
    struct bitmap dots; /* none for a transcript */
    int dots_per_metre;
    struct layout layout;
    bool has_lines, has_cells;
    struct warnings warnings;
};

/* An image, with any transcript that lies beside it; a transcript (*.txt); or else a job. */
bool side_load(struct side *side, const char *path, const struct printer_flags *flags,
               struct escpos_error *error);
bool side_load_image(struct side *side, const char *path, struct escpos_error *error);
bool side_load_job(struct side *side, const char *path, const struct printer_flags *flags,
                   struct escpos_error *error);

/* Writes the same file that `render` would. */
bool side_save(const struct side *side, const char *path, struct escpos_error *error);
void side_free(struct side *side);
