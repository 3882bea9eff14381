/* Images and symbols. A block has lines of its own; a strip sits in the line like a character. */
#pragma once

#include "core/layout/line.h"

enum block_flag {
    STAYS_UPRIGHT = 1 << 0, /* ESC { does not turn it */
    RASTER = 1 << 1,        /* its margin follows the profile's raster step */
    WIDENS_AREA = 1 << 2,
    KEEPS_CURSOR = 1 << 3, /* in page mode */
};

/* Where the last block or strip was put. */
struct landing {
    /* Clipped to the print area. Outside page mode, y is 0, and a strip's x is before aligning. */
    struct box box;
    int height_units, spacing_units; /* its height and the line spacing, in motion units */
    bool is_on_page, is_turned, has_default_spacing;
};

struct block {
    struct box box; /* on the head, or in the page's frame; clipped to the print area */
    struct scale scale;
    int rows_done;
    bool turned, keeps_cursor, low_bit_first;
};

/* Places a block of this size, before magnification, and warns if it is clipped. */
void block_begin(struct layout *layout, int width, int height, struct scale scale, unsigned flags);
void block_draw(struct layout *layout, const struct bitmap *rows);
void block_end(struct layout *layout, const struct label *label);

/* All three steps, for an image in memory. The printer's own magnification is added. */
void block_print_image(struct layout *layout, const struct bitmap *image, struct scale scale,
                       unsigned flags);
struct scale block_image_scale(const struct layout *layout, struct scale scale);

struct caption {
    const uint16_t *characters;
    size_t size;
    bool above, below;
    enum font_letter font;
    bool is_spread; /* over the bars with equal gaps, and not centred on them */
};

/* The dots left for a symbol, which unlike an image is never clipped. */
int block_room(const struct layout *layout);
void block_print_symbol(struct layout *layout, const struct bitmap *modules, struct scale scale,
                        const struct label *label, const struct caption *caption);

void strip_draw(struct layout *layout, const struct bitmap *strip, struct scale scale);
