/* Puts characters, images and symbols on the line or the page, and gives finished rows to the
 * mechanism. */
#pragma once

#include "core/layout/block.h"
#include "core/layout/character.h"
#include "core/layout/page.h"
#include "core/mechanism/mechanism.h"

struct layout {
    const escpos_profile *profile;
    const struct escpos_options *options;
    struct settings *settings;
    struct job *job;
    struct mechanism *mechanism;

    struct line line;
    struct block block;
    struct landing landing;
    struct page page;
    struct cached_glyph glyphs[GLYPH_CACHE_SIZE];
};

/* Motion units in dots, or down the paper in motor steps. Page mode may swap the axes. */
int across_dots(const struct layout *layout, int units);
int down_steps(const struct layout *layout, int units);
int along_line_dots(const struct layout *layout, int units);
int between_lines_steps(const struct layout *layout, int units);
int between_lines_dots(const struct layout *layout, int units);

/* The fewest motion units between lines that make these steps. */
int between_lines_units(const struct layout *layout, int steps);
