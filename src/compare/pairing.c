/* Decides which row of one paper is set against which of the other. */
#include "compare/align.h"
#include "compare/comparison.h"

/* Pairs rows from `next` up to `end` on each side, tops together. */
static void pair_until(struct buffer *pairs, int next[static 2], int expected_end, int actual_end)
{
    while (next[EXPECTED] < expected_end || next[ACTUAL] < actual_end) {
        const struct row_pair pair = {{next[EXPECTED] < expected_end ? next[EXPECTED]++ : -1,
                                       next[ACTUAL] < actual_end ? next[ACTUAL]++ : -1}};
        buffer_append(pairs, &pair, sizeof pair);
    }
}

/* A QR code's top row runs from corner to corner, so it tells the size. 0 if the row is blank. */
static int square_size_at(const struct bitmap *dots, int y)
{
    int left = -1, right = -1;
    for (int x = 0; y < dots->height && x < dots->width; x++) {
        if (dot_at(bitmap_row(dots, y), x)) {
            left = left < 0 ? x : left;
            right = x;
        }
    }
    const int size = left < 0 ? 0 : right - left + 1;
    return size && y + size <= dots->height && dot_at(bitmap_row(dots, y + size - 1), left) ? size
                                                                                            : 0;
}

void pair_rows_in_step(struct comparison *comparison)
{
    const int own = comparison->sides[ACTUAL].has_cells ? ACTUAL : EXPECTED, other = !own;
    const struct layout *layout = &comparison->sides[own].layout;
    int next[2] = {0, 0};
    for (size_t i = 0; comparison->sides[own].has_cells && i < layout_count(layout); i++) {
        const struct escpos_line line = layout_line(layout, i);
        if (strncmp(line.text, "[[QRCode ", 9) != 0 || (int)line.y < next[own] ||
            !is_ignored_symbol(comparison->ignoring, &line))
            continue;
        const int ahead = (int)line.y - next[own], own_size = line.cells[0].height;
        const int other_size = square_size_at(&comparison->sides[other].dots, next[other] + ahead);
        if (!other_size || other_size == own_size ||
            square_size_at(&comparison->sides[own].dots, (int)line.y) != own_size)
            continue;
        pair_until(&comparison->pairs, next, next[EXPECTED] + ahead, next[ACTUAL] + ahead);
        next[own] += own_size;
        next[other] += other_size;
    }
    pair_until(&comparison->pairs, next, comparison->sides[EXPECTED].dots.height,
               comparison->sides[ACTUAL].dots.height);
}

/* A band is a run of inked rows. `tops` gets each one's first row, and last the paper's height. */
static void find_bands(const struct bitmap *dots, struct buffer *hashes, struct buffer *tops)
{
    for (int y = 0; y < dots->height;) {
        const int top = y;
        uint64_t hash = EMPTY_HASH;
        for (; y < dots->height && !dots_are_blank(bitmap_row(dots, y), dots->stride); y++)
            hash = hash_bytes(hash, bitmap_row(dots, y), dots->stride);
        if (y == top) {
            y++;
            continue;
        }
        buffer_append(hashes, &hash, sizeof hash);
        buffer_append(tops, &top, sizeof top);
    }
    buffer_append(tops, &dots->height, sizeof dots->height);
}

void pair_rows_by_content(struct comparison *comparison)
{
    struct buffer hashes[2] = {0}, top_lists[2] = {0}, hunk_list = {0};
    bool failed = false;
    for (int side = EXPECTED; side <= ACTUAL; side++) {
        find_bands(&comparison->sides[side].dots, &hashes[side], &top_lists[side]);
        failed |= hashes[side].failed || top_lists[side].failed;
    }
    if (!failed)
        align(hashes, &hunk_list);
    const int *tops[] = {(const void *)top_lists[EXPECTED].at, (const void *)top_lists[ACTUAL].at};
    const struct hunk *hunks = (const void *)hunk_list.at;
    size_t band[2] = {0, 0}, hunk = 0;
    int next[2] = {0, 0};
    comparison->pairs.size = 0;
    comparison->pairs.failed |= failed || hunk_list.failed;
    /* Bands that match start level. A changed one stays level with the paper above it. */
    while (!comparison->pairs.failed && band[EXPECTED] < top_lists[EXPECTED].size / sizeof(int)) {
        if (hunk < hunk_list.size / sizeof *hunks && hunks[hunk].from[EXPECTED] == band[EXPECTED])
            memcpy(band, hunks[hunk++].to, sizeof band);
        pair_until(&comparison->pairs, next, tops[EXPECTED][band[EXPECTED]],
                   tops[ACTUAL][band[ACTUAL]]);
        band[EXPECTED]++;
        band[ACTUAL]++;
    }
    for (int side = EXPECTED; side <= ACTUAL; side++) {
        buffer_free(&hashes[side]);
        buffer_free(&top_lists[side]);
    }
    buffer_free(&hunk_list);
}
