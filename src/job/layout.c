#include "job/layout.h"

#include <string.h>

struct kept_line {
    enum escpos_line_kind kind;
    uint64_t y;
    size_t text_at, first_cell, cell_count;
};

void layout_add(struct layout *layout, const struct escpos_line *line, uint64_t first_row)
{
    const struct kept_line kept = {line->kind, line->y - MIN(line->y, first_row),
                                   layout->texts.size, layout->cells.size / sizeof *line->cells,
                                   line->cell_count};
    for (size_t i = 0; i < line->cell_count; i++) {
        struct escpos_cell cell = line->cells[i];
        cell.y -= MIN(cell.y, first_row);
        buffer_append(&layout->cells, &cell, sizeof cell);
    }
    buffer_append(&layout->texts, line->text, strlen(line->text) + 1);
    if (!layout_failed(layout))
        buffer_append(&layout->lines, &kept, sizeof kept);
}

size_t layout_count(const struct layout *layout)
{
    return layout->lines.size / sizeof(struct kept_line);
}

struct escpos_line layout_line(const struct layout *layout, size_t index)
{
    const struct kept_line *kept = (const struct kept_line *)(const void *)layout->lines.at + index;
    const struct escpos_cell *cells = (const void *)layout->cells.at;
    return (struct escpos_line){kept->kind, (const char *)layout->texts.at + kept->text_at, kept->y,
                                kept->cell_count ? cells + kept->first_cell : NULL,
                                kept->cell_count};
}

bool layout_failed(const struct layout *layout)
{
    return layout->lines.failed || layout->cells.failed || layout->texts.failed;
}

void layout_free(struct layout *layout)
{
    buffer_free(&layout->lines);
    buffer_free(&layout->cells);
    buffer_free(&layout->texts);
}
