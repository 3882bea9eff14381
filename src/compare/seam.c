#include "compare/seam.h"

struct outline {
    size_t signal_count;
    size_t leading_count;  /* of those before any ink */
    size_t trailing_count; /* of those after a cut that follows the last ink */
    bool has_ink, ends_in_cut;
    uint64_t first_ink_y;
};

/* Lines that cannot be read are reported by the comparison. */
static struct outline outline_of(const struct contents *contents)
{
    struct contents_reader reader = {.contents = contents};
    struct outline outline = {0};
    struct escpos_error unused;
    for (const struct content_line *line = NULL; (line = contents_next(&reader));) {
        if (is_signal(line)) {
            outline.signal_count++;
            outline.leading_count += !outline.has_ink;
            outline.trailing_count += outline.ends_in_cut;
        } else if (is_cut_line(line) || line->printed.cell_count) {
            outline.ends_in_cut = is_cut_line(line);
            outline.trailing_count = 0;
            outline.first_ink_y = outline.has_ink ? outline.first_ink_y : line->printed.y;
            outline.has_ink |= !is_cut_line(line);
        }
    }
    contents_close(&reader, &unused);
    return outline;
}

/* All zeros if it has no JSON receipt that can be read. */
static struct outline outline_of_golden(const char *path)
{
    struct stored_receipt golden = {0};
    struct escpos_error unused;
    char json_path[PATH_MAX];
    json_path_for(path, json_path);
    const struct outline outline = receipt_json_load(json_path, &golden, &unused)
                                       ? outline_of(&golden.contents)
                                       : (struct outline){0};
    contents_free(&golden.contents);
    return outline;
}

/* Copies the lines to `kept`, but signals [first, first + count) to `moved`, at row `y`. */
static bool divide_lines(const struct contents *contents, size_t first, size_t count,
                         struct contents *kept, struct contents *moved, int y,
                         struct escpos_error *error)
{
    struct contents_reader reader = {.contents = contents};
    size_t number = 0;
    for (const struct content_line *line = NULL; (line = contents_next(&reader));) {
        struct content_line copy = *line;
        const bool moves = is_signal(line) && number >= first && number < first + count;
        number += is_signal(line);
        copy.printed.y = moves ? (uint64_t)y : copy.printed.y;
        contents_add(moves ? moved : kept, &copy, 0);
    }
    return contents_close(&reader, error);
}

static void replace_contents(struct side *side, struct contents contents)
{
    contents_free(&side->contents);
    side->contents = contents;
}

bool seam_share_signals(struct side *before, struct side *after, const char *golden_before,
                        const char *golden_after, struct escpos_error *error)
{
    const struct outline own = outline_of(&before->contents);
    const size_t count = own.trailing_count + outline_of(&after->contents).leading_count;
    if (!own.ends_in_cut || !count)
        return true;
    const size_t wanted = outline_of_golden(golden_before).trailing_count;
    if (wanted == own.trailing_count ||
        wanted + outline_of_golden(golden_after).leading_count != count)
        return true;
    const size_t given = own.trailing_count - MIN(own.trailing_count, wanted),
                 taken = wanted - MIN(wanted, own.trailing_count);
    struct contents earlier = {0}, later = {0};
    const bool divided = divide_lines(&before->contents, own.signal_count - given, given, &earlier,
                                      &later, 0, error) &&
                         divide_lines(&after->contents, 0, taken, &later, &earlier,
                                      dots_height(&before->dots), error);
    replace_contents(before, earlier);
    replace_contents(after, later);
    return divided;
}

static uint64_t moved_row(uint64_t y, int64_t rows)
{
    return (uint64_t)MAX((int64_t)y + rows, 0);
}

static bool move_lines(struct side *side, int64_t rows, struct escpos_error *error)
{
    struct contents_reader reader = {.contents = &side->contents};
    struct contents moved = {0};
    while (contents_next(&reader)) {
        struct escpos_cell *cells = (void *)reader.cells.at;
        reader.line.printed.y = moved_row(reader.line.printed.y, rows);
        for (size_t i = 0; i < reader.line.printed.cell_count; i++)
            cells[i].y = moved_row(cells[i].y, rows);
        contents_add(&moved, &reader.line, 0);
    }
    const bool read = contents_close(&reader, error);
    replace_contents(side, moved);
    return read;
}

bool seam_share_margin(struct side *side, const struct side *golden, struct escpos_error *error)
{
    const int64_t rows = side->origin.blank_rows_before - golden->origin.blank_rows_before;
    if (!rows || !golden->has_boxes ||
        outline_of(&golden->contents).first_ink_y !=
            outline_of(&side->contents).first_ink_y + (uint64_t)rows)
        return true;
    struct paper *paper = &side->dots.paper;
    struct paper moved = {.width_dots = paper->width_dots, .dots_per_metre = paper->dots_per_metre};
    struct paper_reader reader = {.paper = paper};
    const size_t stride = bytes_for(paper->width_dots);
    bool is_read = true, loses_ink = false;
    for (int64_t y = 0; y < MIN(rows, dots_height(&golden->dots)); y++)
        paper_add_rows(&moved, &(struct escpos_rows){.count = 1});
    for (int64_t y = rows; is_read && reader.y < paper->height; y++) {
        const uint8_t *row = paper_next_row(&reader, error);
        is_read = row != NULL;
        if (row && y < 0)
            loses_ink |= !dots_are_blank(row, stride);
        else if (row)
            paper_add_rows(&moved, &(struct escpos_rows){.dots = row, .count = 1});
    }
    if (!is_read || loses_ink) {
        paper_free(&moved);
        return is_read;
    }
    paper_free(paper);
    *paper = moved;
    side->origin.blank_rows_before = golden->origin.blank_rows_before;
    return move_lines(side, rows, error);
}
