/* Printed paper, and the image files made of it. */
#pragma once

#include "base/bitmap.h"
#include "system/spool.h"

enum { MOST_PAPER_MARGIN_DOTS = 256 };
enum image_format { PNG_DOTS, PBM_DOTS, PNG_PAPER };

/* What happens at a row, for the paper style: a cut before it, or a new density from it on. */
struct paper_mark {
    uint32_t y;
    int16_t density_percent;
    bool is_cut;
};

struct paper {
    int width_dots, dots_per_metre, width_mm;
    struct spool rows;
    struct buffer marks; /* of struct paper_mark */
    uint64_t height;
    int density_percent;
    bool has_ink;
};

struct paper paper_for(const struct escpos_profile_info *printer);
void paper_add_rows(struct paper *paper, const struct escpos_rows *rows);
void paper_add_cut(struct paper *paper, uint64_t y);

/* The blank paper on each side of the head. */
int paper_margin_dots(const struct paper *paper);

/* An image needs a row, so paper that never moved gets a blank one. */
void paper_pad_if_empty(struct paper *paper);

/* The row after the last that has a dot. */
bool paper_find_ink_end(const struct paper *paper, uint64_t *end, struct escpos_error *error);

/* The caller frees `bitmap` after success. */
bool paper_to_bitmap(const struct paper *paper, struct bitmap *bitmap, struct escpos_error *error);
bool paper_write(const struct paper *paper, enum image_format format, FILE *stream,
                 struct escpos_error *error);
void paper_free(struct paper *paper);

/* Reads rows back from the top. Start it zeroed but for `paper`. */
struct paper_reader {
    const struct paper *paper;
    uint64_t y;
    size_t place, size;
    uint8_t rows[4 << 10];
};

/* The row lasts until the next call, and may be changed. NULL on failure. */
uint8_t *paper_next_row(struct paper_reader *reader, struct escpos_error *error);

/* paper_style.c */
bool paper_write_styled(const struct paper *paper, FILE *stream, struct escpos_error *error);
