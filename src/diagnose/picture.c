#include "diagnose/picture.h"

#include "diagnose/patterns.h"
#include "diagnose/rules.h"

enum { MOST_PIECES_BETWEEN = 16 };

static const struct drawing *drawing_at(const struct stretch *stretch, size_t index)
{
    return (const struct drawing *)(const void *)stretch->drawings.at + index;
}

struct piece *drawing_piece(const struct stretch *stretch, size_t index)
{
    struct piece *piece = piece_holding(stretch, drawing_at(stretch, index)->offset);
    return piece && piece->command && !piece->cause ? piece : NULL;
}

/* A graphics command from its function's number on; empty for any other piece. */
static struct bytes graphics_function(const struct stretch *stretch, const struct piece *piece)
{
    const struct bytes bytes = piece_bytes(stretch, piece);
    if (piece->command && matches(bytes, "\x1d(L``0`"))
        return bytes_after(bytes, 6);
    return bytes_after(bytes, piece->command && matches(bytes, "\0358L````0`") ? 8 : bytes.size);
}

static bool stores_graphic(struct bytes function)
{
    return function.size > 9 && is_among("pq", function.at[0]);
}

static bool read_dots(const struct stretch *stretch, const struct piece *piece, struct dots *dots)
{
    const struct bytes bytes = piece_bytes(stretch, piece);
    const struct bytes function = graphics_function(stretch, piece);
    const uint8_t *at = bytes.at;
    if (matches(bytes, "\x1b*```"))
        *dots = (struct dots){at + 5, le16(at + 3), at[2] & 32 ? 24 : 8, true};
    else if (matches(bytes, "\x1dv0`````"))
        *dots = (struct dots){at + 8, le16(at + 4) * 8, le16(at + 6), false};
    else if (stores_graphic(function))
        *dots = (struct dots){function.at + 9, le16(function.at + 5), le16(function.at + 7),
                              function.at[0] == 'q'};
    else
        return false;
    return data_size(dots) && data_size(dots) == (size_t)(at + bytes.size - dots->data);
}

/* The piece that holds the dots which this one prints. */
static struct piece *source_of(const struct stretch *stretch, struct piece *piece)
{
    const struct bytes function = graphics_function(stretch, piece);
    if (function.size != 1 || !is_among("2\x02", function.at[0]))
        return piece;
    for (struct piece *store = piece;
         store > first_piece(stretch) && piece - store < MOST_PIECES_BETWEEN;) {
        if (stores_graphic(graphics_function(stretch, --store)))
            return store;
    }
    return piece;
}

bool read_picture(const struct stretch *stretch, size_t index, struct picture *picture)
{
    const struct landing *landing = &drawing_at(stretch, index)->landing;
    struct piece *piece = drawing_piece(stretch, index);
    if (!piece || landing->is_turned)
        return false;
    *picture = (struct picture){.first = source_of(stretch, piece),
                                .last = piece,
                                .landing = landing,
                                .top = landing->is_on_page ? landing->box.y : (int64_t)piece->y,
                                .is_strip = piece_bytes(stretch, piece).at[0] == ESC};
    return read_dots(stretch, picture->first, &picture->dots);
}

/* Spaces may indent a slice. A new page or area has other coordinates. */
static bool keeps_pictures_apart(const struct stretch *stretch, const struct piece *piece)
{
    const struct bytes bytes = piece_bytes(stretch, piece);
    if (piece->kind != STEP_COMMAND)
        return !is_blank_text(stretch, piece);
    return bytes.at[0] == '\f' ||
           (bytes.size > 1 && bytes.at[0] == ESC && is_among("\fLSTW", bytes.at[1]));
}

/* Programs cut a picture into near-equal parts, or at a round height that leaves a short end. */
static bool are_heights_of_slices(int height, int next_height)
{
    enum { MOST_EXTRA_ROWS = 7 };
    const bool is_round = height % 8 == 0 || height % 50 == 0 || height == 255;
    return next_height <= height + MOST_EXTRA_ROWS &&
           (is_round || next_height >= height - MOST_EXTRA_ROWS);
}

bool may_be_next_slice(const struct stretch *stretch, const struct picture *last,
                       const struct picture *next)
{
    if (last->is_strip != next->is_strip || last->dots.width != next->dots.width ||
        !are_heights_of_slices(last->dots.height, next->dots.height) || next->first <= last->last ||
        next->first - last->last > MOST_PIECES_BETWEEN)
        return false;
    for (const struct piece *piece = last->last + 1; piece < next->first; piece++) {
        if (keeps_pictures_apart(stretch, piece))
            return false;
    }
    return true;
}

struct dot_row read_dot_row(const struct dots *dots, int y)
{
    const int width = MIN(dots->width, ESCPOS_MAX_WIDTH_DOTS);
    struct dot_row row = {0};
    if (dots->in_columns) {
        const size_t stride = bytes_for(dots->height);
        const uint8_t *at = dots->data + y / 8;
        for (int i = 0; 64 * i < width; i++) {
            const int count = MIN(width - 64 * i, 64);
            uint64_t word = 0;
            for (int x = 0; x < count; x++)
                word = word << 1 | (at[(size_t)(64 * i + x) * stride] >> (7 - y % 8) & 1);
            row.words[i] = word << (64 - count);
        }
        return row;
    }
    memcpy(row.words, dots->data + (size_t)y * bytes_for(dots->width), bytes_for(width));
    for (int i = 0; 64 * i < width; i++)
        row.words[i] = big_endian(row.words[i]) & UINT64_MAX << MAX(64 * (i + 1) - width, 0);
    return row;
}

struct ink ink_of(const struct dot_row *row)
{
    struct ink ink = {0};
    for (int i = 0; i < ROW_WORDS; i++) {
        const uint64_t word = row->words[i];
        if (!word)
            continue;
        ink.left = ink.count ? ink.left : 64 * i + __builtin_clzll(word);
        ink.right = 64 * (i + 1) - __builtin_ctzll(word);
        ink.count += __builtin_popcountll(word);
        ink.runs += __builtin_popcountll(word & ~(word >> 1 | (i ? row->words[i - 1] << 63 : 0)));
    }
    return ink;
}

struct ink ink_of_row(const struct dots *dots, int y)
{
    const struct dot_row row = read_dot_row(dots, y);
    return ink_of(&row);
}
