/* The dots of an image that a job sent, and where they were put. */
#pragma once

#include "diagnose/stretch.h"

/* As sent, before any magnification. */
struct dots {
    const uint8_t *data;
    int width, height;
    bool in_columns;
};

struct picture {
    struct piece *first, *last; /* a graphic is stored by one command and printed by another */
    struct dots dots;
    const struct landing *landing;
    int64_t top; /* on the paper, or in page mode within the area */
    bool is_strip;
};

static inline size_t drawing_count(const struct stretch *stretch)
{
    return stretch->drawings.size / sizeof(struct drawing);
}

/* The command that made a drawing, or NULL if a cause has garbled it. */
struct piece *drawing_piece(const struct stretch *stretch, size_t index);

/* False unless that drawing is an upright image whose dots are all in the stretch. */
bool read_picture(const struct stretch *stretch, size_t index, struct picture *picture);

/* Whether `next` has the shape of the slice that follows `last`, with nothing printed between. */
bool may_be_next_slice(const struct stretch *stretch, const struct picture *last,
                       const struct picture *next);

/* The white rows between them; less than 0 if `next` starts above the end of `last`. */
static inline int64_t gap_between(const struct picture *last, const struct picture *next)
{
    return next->top - last->top - last->landing->box.height;
}

static inline bool has_dot(const struct dots *dots, int x, int y)
{
    return dots->in_columns ? dot_at(dots->data + (size_t)x * bytes_for(dots->height), y)
                            : dot_at(dots->data + (size_t)y * bytes_for(dots->width), x);
}

static inline struct dots transposed(struct dots dots)
{
    return (struct dots){dots.data, dots.height, dots.width, !dots.in_columns};
}

static inline size_t data_size(const struct dots *dots)
{
    return dots->in_columns ? (size_t)dots->width * bytes_for(dots->height)
                            : (size_t)dots->height * bytes_for(dots->width);
}

/* A row as far as any head reaches, with the leftmost dot in the first word's top bit. */
enum { ROW_WORDS = ESCPOS_MAX_WIDTH_DOTS / 64 };

struct dot_row {
    uint64_t words[ROW_WORDS];
};

struct dot_row read_dot_row(const struct dots *dots, int y);

/* The black dots of a row: how many, in how many runs, and from `left` to before `right`. */
struct ink {
    int count, runs, left, right;
};

struct ink ink_of(const struct dot_row *row);
struct ink ink_of_row(const struct dots *dots, int y);
