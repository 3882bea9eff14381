/* Slices of one picture that do not meet. */
#include "diagnose/patterns.h"
#include "diagnose/rules.h"
#include "diagnose/seam.h"

#include <inttypes.h>
#include <stdio.h>

enum { WIDEST_ICON = 24, MOST_SEAMS_JUDGED = 32, MOST_UNITS = 255 };

/* Neighbouring drawings, each of which may be the next slice and is not where that belongs. */
struct run {
    size_t start, count;
    struct picture first, second, last;
    int seams[SEAM_RUNS_ON + 1];
};

static bool is_beside(const struct picture *last, const struct picture *next)
{
    const struct box *box = &last->landing->box;
    return next->top < last->top + box->height && next->landing->box.x == box->x + box->width;
}

static bool is_misplaced(const struct stretch *stretch, const struct run *run,
                         const struct picture *next)
{
    return gap_between(&run->last, next) && next->dots.width > WIDEST_ICON &&
           (next->landing->box.x == run->first.landing->box.x || is_beside(&run->last, next)) &&
           may_be_next_slice(stretch, &run->last, next);
}

/* A wide picture may be sent as tiles from left to right. */
static bool are_tiles(const struct picture *last, const struct picture *next)
{
    const struct dots left = transposed(last->dots), right = transposed(next->dots);
    return is_beside(last, next) && left.width == right.width &&
           judge_seam(&left, &right) >= SEAM_HINTS;
}

static void add_slice(struct run *run, const struct picture *next)
{
    if (run->count <= MOST_SEAMS_JUDGED) {
        const enum seam seam = judge_seam(&run->last.dots, &next->dots);
        run->seams[are_tiles(&run->last, next) ? SEAM_BREAKS : seam]++;
    }
    if (++run->count == 2)
        run->second = *next;
    run->last = *next;
}

/* Whether the nearest line above (-1) or below (1) holds a strip that meets these. */
static bool meets_other_line(const struct stretch *stretch, const struct run *run, int direction)
{
    enum { MOST_TILES = 32 };
    struct picture other;
    size_t index = direction < 0 ? run->start : run->start + run->count - 1;
    for (int i = 0; i < MOST_TILES; i++) {
        index += (size_t)direction;
        if (index >= drawing_count(stretch) || !read_picture(stretch, index, &other))
            break;
        if (other.top != run->first.top)
            return other.is_strip && !(direction < 0 ? gap_between(&other, &run->first)
                                                     : gap_between(&run->first, &other));
    }
    return false;
}

static bool is_one_picture(const struct stretch *stretch, const struct run *run)
{
    if (is_beside(&run->first, &run->second) &&
        (meets_other_line(stretch, run, -1) || meets_other_line(stretch, run, 1)))
        return false;
    const int weight = 2 * run->seams[SEAM_RUNS_ON] + run->seams[SEAM_HINTS];
    /* Among many pictures, two fit by chance. So do small ones, which often stand in a row. */
    const bool may_be_icons = run->count == 2 && run->first.dots.width <= 2 * WIDEST_ICON &&
                              is_beside(&run->first, &run->second);
    return weight >= 2 + may_be_icons + run->seams[SEAM_BREAKS] + run->seams[SEAM_SILENT] / 8;
}

/* A strip, and anything on a page, leaves the paper where it was. */
static bool needs_feed(const struct picture *picture)
{
    return picture->is_strip || picture->landing->is_on_page;
}

/* The only piece between them that feeds, if it is an LF, and the spacing stays; or NULL. */
static const struct piece *lone_line_feed(const struct stretch *stretch, const struct piece *from,
                                          const struct piece *to)
{
    const struct piece *feed = NULL;
    for (const struct piece *piece = from + 1; piece < to; piece++) {
        const struct bytes bytes = piece_bytes(stretch, piece);
        if (matches(bytes, "\0332") || matches(bytes, "\0333") || matches(bytes, "\x1b@") ||
            (ends_line(stretch, piece) && (feed || piece->size > 1)))
            return NULL;
        feed = ends_line(stretch, piece) ? piece : feed;
    }
    return feed;
}

static bool is_fed_by_spacing(const struct stretch *stretch, const struct run *run)
{
    return run->first.is_strip && run->second.landing->height_units <= MOST_UNITS &&
           lone_line_feed(stretch, run->first.last, run->second.first);
}

static void add_command(struct edit *edit, uint64_t offset, uint8_t letter, int units)
{
    edit_splice(edit, offset, 0, (struct bytes){(const uint8_t[]){ESC, letter, (uint8_t)units}, 3});
}

static void offer_spacing(struct stretch *stretch, const struct run *run, uint32_t cause)
{
    const struct landing *landing = run->first.landing;
    const struct piece *end = run->last.last, *feed = next_piece(stretch, end);
    struct edit *edit = offer_edit(stretch, cause);
    end = feed && ends_line(stretch, feed) ? feed : end;
    add_command(edit, run->first.first->offset, '3', landing->height_units);
    if (landing->has_default_spacing)
        edit_splice(edit, end->offset + end->size, 0, string_bytes("\0332"));
    else
        add_command(edit, end->offset + end->size, '3', landing->spacing_units);
}

/* Replaces whatever feeds between the slices by the feed that they need, if any. */
static void offer_feeds(struct stretch *stretch, const struct run *run, uint32_t cause)
{
    struct picture last = run->first, next;
    /* A feed returns to the margin, so it would lose an indent that only the first slice has. */
    if (needs_feed(&last) && last.landing->box.x && is_beside(&last, &run->second))
        return;
    struct edit *edit = offer_edit(stretch, cause);
    for (size_t i = 1; i < run->count && read_picture(stretch, run->start + i, &next); i++) {
        for (int units = needs_feed(&next) ? next.landing->height_units : 0; units > 0;
             units -= MOST_UNITS)
            add_command(edit, last.last->offset + last.last->size, 'J', MIN(units, MOST_UNITS));
        for (const struct piece *piece = last.last + 1; piece < next.first; piece++) {
            if (ends_line(stretch, piece))
                edit_splice(edit, piece->offset, piece->size, string_bytes(""));
        }
        last = next;
    }
}

static uint32_t describe(struct stretch *stretch, const struct run *run)
{
    const struct piece *piece = run->first.first;
    const int64_t gap = gap_between(&run->first, &run->second);
    const int units = run->second.landing->height_units;
    char name[24], fault[80], cure[160];
    if (gap > 0)
        snprintf(fault, sizeof fault, "have a white gap of %" PRId64 " dot%s between them", gap,
                 gap == 1 ? "" : "s");
    else
        snprintf(fault, sizeof fault, "%s",
                 is_beside(&run->first, &run->second)
                     ? "lie side by side, with no feed between them"
                     : "print over each other");
    if (!needs_feed(&run->first))
        snprintf(cure, sizeof cure,
                 "each slice feeds the paper itself, so send no LF or other feed between them");
    else if (is_fed_by_spacing(stretch, run))
        snprintf(cure, sizeof cure,
                 "set the line spacing to their height with ESC 3 %d before the first, and restore "
                 "it after the last",
                 units);
    else if (units <= MOST_UNITS)
        snprintf(cure, sizeof cure, "feed by exactly a slice's height between them, with ESC J %d",
                 units);
    else
        snprintf(cure, sizeof cure,
                 "feed by exactly a slice's height between them, which is %d units of ESC J",
                 units);
    return add_cause(stretch, piece, "image-slices", "%s: these %zu slices of one picture %s; %s",
                     command_plain_name(piece->command, name), run->count, fault, cure);
}

static void report(struct stretch *stretch, const struct run *run)
{
    const uint32_t cause = describe(stretch, run);
    struct picture slice;
    if (!cause)
        return;
    struct entry *entry = entry_at(stretch, cause - 1);
    entry->size = run->last.last->offset + run->last.last->size - entry->offset;
    if (stretch->wants_offers && is_fed_by_spacing(stretch, run))
        offer_spacing(stretch, run, cause);
    if (stretch->wants_offers)
        offer_feeds(stretch, run, cause);
    /* Slices that were pushed past the edge are not too wide, unless the first is. */
    for (size_t i = 1; i < run->count && !run->first.last->symptom &&
                       read_picture(stretch, run->start + i, &slice);
         i++) {
        if (symptom_of(stretch, slice.last, "image-clipped"))
            slice.last->cause = cause;
    }
}

void find_parted_slices(struct stretch *stretch)
{
    struct run run = {0};
    for (size_t i = 0; drawing_count(stretch) > 1 && i <= drawing_count(stretch); i++) {
        struct picture next = {0};
        const bool is_picture = i < drawing_count(stretch) && read_picture(stretch, i, &next);
        if (is_picture && run.count && is_misplaced(stretch, &run, &next)) {
            add_slice(&run, &next);
            continue;
        }
        if (run.count > 1 && is_one_picture(stretch, &run))
            report(stretch, &run);
        run = (struct run){.start = i, .count = is_picture, .first = next, .last = next};
    }
}
