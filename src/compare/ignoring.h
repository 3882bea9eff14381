/* What --ignore and --ignore-text leave out of a comparison. */
#pragma once

#include "base/bitmap.h"
#include "compare/pattern.h"
#include "setup/options.h"

/* Start it zeroed, and call ignoring_free whatever happens. */
struct ignoring {
    struct box boxes[MOST_REPEATS];
    struct pattern patterns[MOST_REPEATS];
    struct pattern literals[MOST_REPEATS]; /* for each that has anchors, its other reading */
    size_t box_count, pattern_count;
};

/* A bit for each pattern. */
typedef uint64_t pattern_set;
_Static_assert(MOST_REPEATS <= 64, "a pattern_set holds them all");

bool ignoring_parse(struct ignoring *ignoring, const struct options *options,
                    struct escpos_error *error);
void ignoring_free(struct ignoring *ignoring);

enum cover { UNCOVERED, PARTLY_COVERED, COVERED };

/* How far an ignored rectangle lies over `box`. */
enum cover ignored_cover(const struct ignoring *ignoring, struct box box);

/* Adds pattern `index` to the set of each byte of `text` that it matches. */
enum search note_matches(const struct ignoring *ignoring, size_t index, struct bytes text,
                         pattern_set *matched, struct escpos_error *error);

/* The same for a symbol's data. Each \xNN is matched as the character that it spells, so that ".*"
 * stops at a line feed, unless the pattern itself asks for a backslash. */
enum search note_matches_in_data(const struct ignoring *ignoring, size_t index,
                                 struct bytes spelled, pattern_set *matched,
                                 struct escpos_error *error);
