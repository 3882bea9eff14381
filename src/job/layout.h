/* Transcript lines kept with the place of each character. */
#pragma once

#include "core/base/buffer.h"

/* Start it zeroed. */
struct layout {
    struct buffer lines, cells, texts;
};

/* Rows are stored counted from `first_row`. */
void layout_add(struct layout *layout, const struct escpos_line *line, uint64_t first_row);
size_t layout_count(const struct layout *layout);

/* Its pointers last until the layout changes. */
struct escpos_line layout_line(const struct layout *layout, size_t index);
bool layout_failed(const struct layout *layout);
void layout_free(struct layout *layout);
