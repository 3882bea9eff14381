/* The limits were tuned on dithered photographs, icons, text and symbols. */
#include "diagnose/seam.h"

#include <stdlib.h>

enum { DEPTH = 4 };

/* A picture as seen from the seam. */
struct side {
    struct dot_row rows[2 * DEPTH], middle, far;
    struct ink edge, inner;
    int height;
};

static struct dot_row row_at(const struct dots *dots, bool is_above, int depth)
{
    depth = MIN(depth, dots->height - 1);
    return read_dot_row(dots, is_above ? dots->height - 1 - depth : depth);
}

static void read_side(const struct dots *dots, bool is_above, struct side *side)
{
    for (int depth = 0; depth < 2 * DEPTH; depth++)
        side->rows[depth] = row_at(dots, is_above, depth);
    side->middle = row_at(dots, is_above, dots->height / 2);
    side->far = row_at(dots, is_above, dots->height);
    side->edge = ink_of(&side->rows[0]);
    side->inner = ink_of(&side->rows[DEPTH]);
    side->height = dots->height;
}

/* Sums of differences: across the seam, between what is at an edge and what is behind it, and
 * across the seam if one side were shuffled. */
struct differences {
    int across, within, by_chance;
    int ink;
};

static int count_unlike(const struct dot_row *a, const struct dot_row *b)
{
    int count = 0;
    for (int i = 0; i < ROW_WORDS; i++)
        count += a->words[i] == b->words[i] ? 0 : __builtin_popcountll(a->words[i] ^ b->words[i]);
    return count;
}

/* For line art. */
static struct differences compare_dots(const struct side *up, const struct side *down, int extent)
{
    const int upper = up->edge.count, lower = down->edge.count;
    return (struct differences){
        count_unlike(up->rows, down->rows),
        (count_unlike(up->rows, up->rows + 1) + count_unlike(down->rows, down->rows + 1)) / 2,
        upper + lower - 2 * upper * lower / extent, upper + lower};
}

static int ink_of_cell(const struct dot_row rows[static DEPTH], int cell)
{
    uint32_t dots = 0;
    for (int y = 0; y < DEPTH; y++)
        dots = dots << 8 | (uint8_t)(rows[y].words[cell / 8] >> (56 - cell % 8 * 8));
    return __builtin_popcount(dots);
}

/* For dithering, in cells of 8 dots by DEPTH. */
static struct differences compare_cells(const struct side *up, const struct side *down, int left,
                                        int right)
{
    enum { MOST_INK = 8 * DEPTH };
    int counts[2][MOST_INK + 1] = {{0}}, cells = 0;
    struct differences sums = {0};
    for (int cell = left / 8; 8 * cell < right; cell++, cells++) {
        const int upper = ink_of_cell(up->rows, cell), lower = ink_of_cell(down->rows, cell);
        sums.ink += upper + lower;
        sums.across += abs(upper - lower);
        sums.within += abs(upper - ink_of_cell(up->rows + DEPTH, cell)) +
                       abs(lower - ink_of_cell(down->rows + DEPTH, cell));
        counts[0][upper]++;
        counts[1][lower]++;
    }
    /* A pair differs by one for each level that only one of the two passes. */
    for (int level = 0, upper = 0, lower = 0; level < MOST_INK; level++) {
        upper += counts[0][level];
        lower += counts[1][level];
        sums.by_chance += upper * (cells - lower) + lower * (cells - upper);
    }
    sums.within /= 2;
    sums.by_chance /= MAX(cells, 1);
    return sums;
}

static bool is_smooth(struct differences sums, int most_times)
{
    return sums.across + 2 <= most_times * (sums.within + 2);
}

static bool beats_chance(struct differences sums, int most_percent, int least_gain)
{
    return 100 * sums.across <= most_percent * sums.by_chance &&
           sums.by_chance - sums.across >= least_gain;
}

/* A round or pointed shape that was cropped to its ink narrows towards the edge. */
static bool tapers(const struct side *side)
{
    return 8 * (side->edge.count + ink_of(&side->rows[1]).count) <
           7 * (side->inner.count + ink_of(&side->rows[DEPTH + 1]).count);
}

static bool is_like_edge(const struct side *side, const struct dot_row *row)
{
    return memcmp(side->rows, row, sizeof *row) == 0;
}

/* A band of a drawn QR code, whose modules may end exactly at the seam. */
static bool is_band_of_modules(const struct side *side)
{
    const int extent = side->edge.right - side->edge.left;
    return side->edge.runs >= 3 && 2 * side->height <= extent && 5 * side->edge.count >= extent &&
           is_like_edge(side, &side->rows[2]) && !is_like_edge(side, &side->far);
}

static bool has_only_bars(const struct side *side)
{
    return is_like_edge(side, &side->middle) && is_like_edge(side, &side->far);
}

/* Whether an outline slants the same way on both sides. */
static bool slants_on(int inner_above, int above, int below, int inner_below)
{
    return (above - inner_above) * (inner_below - below) > 0;
}

/* One stroke meets another, as do the edges of any two frames or banners. */
static enum seam judge_stroke(const struct side *up, const struct side *down)
{
    if (abs(up->edge.left - down->edge.left) + abs(up->edge.right - down->edge.right) > DEPTH)
        return SEAM_SILENT;
    return slants_on(up->inner.left, up->edge.left, down->edge.left, down->inner.left) ||
                   slants_on(up->inner.right, up->edge.right, down->edge.right, down->inner.right)
               ? SEAM_RUNS_ON
               : SEAM_SILENT;
}

static enum seam judge_pattern(const struct side *up, const struct side *down)
{
    enum { TALLEST_STRIP = 32 };
    const int left = MIN(up->edge.left, down->edge.left),
              right = MAX(up->edge.right, down->edge.right);
    const bool is_thin = up->height <= TALLEST_STRIP;
    const struct differences dots = compare_dots(up, down, right - left);
    if (is_smooth(dots, 2) && beats_chance(dots, 40, 10))
        return SEAM_RUNS_ON;
    if (is_band_of_modules(up) && is_band_of_modules(down))
        return SEAM_HINTS;
    const struct differences cells = compare_cells(up, down, left, right);
    if ((!is_thin && !is_smooth(dots, 5)) || !is_smooth(cells, 2))
        return SEAM_BREAKS;
    if (beats_chance(cells, 50, 48))
        return SEAM_RUNS_ON;
    /* An even grey beats no chance, and whole photographs may share one too. */
    const bool is_even = is_thin && 5 * cells.across <= cells.ink;
    return beats_chance(cells, 80, 8) || is_even ? SEAM_HINTS : SEAM_SILENT;
}

enum seam judge_seam(const struct dots *above, const struct dots *below)
{
    struct side up, down;
    /* The same picture twice fits itself if it is symmetrical. */
    if ((above->height == below->height && !memcmp(above->data, below->data, data_size(above))) ||
        !ink_of_row(below, 0).count || !ink_of_row(above, above->height - 1).count)
        return SEAM_SILENT;
    read_side(above, true, &up);
    read_side(below, false, &down);
    if (tapers(&up) && tapers(&down))
        return SEAM_BREAKS;
    if (has_only_bars(&up) && has_only_bars(&down))
        return SEAM_SILENT;
    return up.edge.runs == 1 && down.edge.runs == 1 ? judge_stroke(&up, &down)
                                                    : judge_pattern(&up, &down);
}
