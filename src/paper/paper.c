#include "paper/paper.h"

#include "image/png_writer.h"

#include <inttypes.h>

struct paper paper_for(const struct escpos_profile_info *printer)
{
    return (struct paper){.width_dots = printer->width_dots,
                          .dots_per_metre = printer->dots_per_metre,
                          .width_mm = printer->paper_width_mm,
                          .density_percent = 100};
}

static void add_mark(struct paper *paper, struct paper_mark mark)
{
    buffer_append(&paper->marks, &mark, sizeof mark);
}

void paper_add_rows(struct paper *paper, const struct escpos_rows *rows)
{
    const size_t size = rows->count * bytes_for(paper->width_dots);
    uint8_t *place = spool_extend(&paper->rows, size);
    if (place && rows->dots)
        memcpy(place, rows->dots, size);
    else if (place)
        memset(place, 0, size);
    if (rows->dots && rows->density_percent != paper->density_percent) {
        paper->density_percent = rows->density_percent;
        add_mark(paper, (struct paper_mark){(uint32_t)paper->height, (int16_t)rows->density_percent,
                                            false});
    }
    paper->has_ink = paper->has_ink || (rows->dots && !dots_are_blank(rows->dots, size));
    paper->height += rows->count;
}

void paper_add_cut(struct paper *paper, uint64_t y)
{
    add_mark(paper, (struct paper_mark){.y = (uint32_t)y, .is_cut = true});
}

int paper_margin_dots(const struct paper *paper)
{
    const int sheet_dots = paper->width_mm * paper->dots_per_metre / 1000;
    return MIN(MAX((sheet_dots - paper->width_dots) / 2, 8), MOST_PAPER_MARGIN_DOTS);
}

void paper_pad_if_empty(struct paper *paper)
{
    if (!paper->height)
        paper_add_rows(paper, &(struct escpos_rows){.count = 1});
}

uint8_t *paper_next_row(struct paper_reader *reader, struct escpos_error *error)
{
    const struct paper *paper = reader->paper;
    const size_t stride = bytes_for(paper->width_dots);
    if (reader->place == reader->size) {
        reader->place = 0;
        reader->size =
            (size_t)MIN(sizeof reader->rows / stride, paper->height - reader->y) * stride;
        if (!spool_read(&paper->rows, reader->y * stride, reader->rows, reader->size, error))
            return NULL;
    }
    reader->y++;
    reader->place += stride;
    return reader->rows + reader->place - stride;
}

bool paper_find_ink_end(const struct paper *paper, uint64_t *end, struct escpos_error *error)
{
    const size_t stride = bytes_for(paper->width_dots);
    uint8_t bytes[4 << 10];
    uint64_t place = paper->height * stride;
    for (size_t left = 0; place && !left; place += left) {
        left = (size_t)MIN(place, sizeof bytes);
        place -= left;
        if (!spool_read(&paper->rows, place, bytes, left, error))
            return false;
        while (left && !bytes[left - 1])
            left--;
    }
    *end = place ? (place - 1) / stride + 1 : 0;
    return true;
}

bool paper_to_bitmap(const struct paper *paper, struct bitmap *bitmap, struct escpos_error *error)
{
    if (paper->height > INT32_MAX / MAX_ROW_BYTES ||
        !bitmap_init(bitmap, paper->width_dots, (int)paper->height))
        return failure(error, "out of memory");
    if (spool_read(&paper->rows, 0, bitmap->dots, bitmap->stride * (size_t)bitmap->height, error))
        return true;
    bitmap_free(bitmap);
    return false;
}

/* In a grey PNG a set bit is white. */
static const uint8_t *next_inverted_row(void *user, struct escpos_error *error)
{
    struct paper_reader *reader = user;
    uint8_t *row = paper_next_row(reader, error);
    if (row && row == reader->rows) {
        for (size_t i = 0; i < reader->size; i += sizeof(uint64_t)) {
            uint64_t word = 0;
            memcpy(&word, row + i, sizeof word);
            word = ~word;
            memcpy(row + i, &word, sizeof word);
        }
    }
    return row;
}

bool paper_write(const struct paper *paper, enum image_format format, FILE *stream,
                 struct escpos_error *error)
{
    if (format == PNG_PAPER)
        return paper_write_styled(paper, stream, error);
    if (format == PBM_DOTS) {
        fprintf(stream, "P4\n%d %" PRIu64 "\n", paper->width_dots, paper->height);
        return spool_copy(&paper->rows, stream, error);
    }
    struct paper_reader reader = {.paper = paper};
    const struct png_plan plan = {.width = paper->width_dots,
                                  .height = paper->height,
                                  .dots_per_metre = paper->dots_per_metre,
                                  .next_row = next_inverted_row,
                                  .user = &reader};
    return png_write_rows_of(&plan, stream, error);
}

void paper_free(struct paper *paper)
{
    spool_free(&paper->rows);
    buffer_free(&paper->marks);
}
