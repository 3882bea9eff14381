/* What --ignore and --ignore-text leave out of a comparison. */
#pragma once

#include "compare/side.h"
#include "job/options.h"

#include <regex.h>

/* Start it zeroed, and call ignoring_free whatever happens. */
struct ignoring {
    struct box boxes[MOST_REPEATS];
    regex_t patterns[MOST_REPEATS];
    size_t box_count, pattern_count;
};

bool ignoring_parse(struct ignoring *ignoring, const struct options *options,
                    struct escpos_error *error);
void ignoring_free(struct ignoring *ignoring);

/* Whether the line is a symbol whose data matches. */
bool is_ignored_symbol(const struct ignoring *ignoring, const struct escpos_line *line);

/* Sets a byte of `ignored` for each byte of `text` that a pattern matches. */
void mark_ignored_text(const struct ignoring *ignoring, const char *text, struct buffer *ignored);

/* A set dot in `mask` is ignored. `other` is the paper that `side` is compared with. */
bool make_mask(const struct ignoring *ignoring, const struct side *side, const struct side *other,
               struct bitmap *mask);
