/* Images and symbols. A block has lines of its own; a strip sits in the line like a character. */
#pragma once

#include "core/layout/line.h"

enum block_flag {
    STAYS_UPRIGHT = 1 << 0, /* ESC { does not turn it */
    RASTER = 1 << 1,        /* its margin follows the profile's raster step */
    WIDENS_AREA = 1 << 2,
};

struct block {
    struct box box; /* on the head, or in the page's frame; clipped to the print area */
    struct scale scale;
    int rows_done;
    bool turned, low_bit_first;
};

/* Places a block of this size, before magnification, and warns if it is clipped. */
void block_begin(escpos_printer *p, int width, int height, struct scale scale, unsigned flags);
void block_draw(escpos_printer *p, const struct bitmap *rows);
void block_end(escpos_printer *p, const struct label *label);

/* All three steps, for an image in memory. The printer's own magnification is added. */
void block_print_image(escpos_printer *p, const struct bitmap *image, struct scale scale,
                       unsigned flags);
struct scale block_image_scale(const escpos_printer *p, struct scale scale);

struct caption {
    const uint16_t *characters;
    size_t size;
    bool above, below, small_font;
};

/* The dots left for a symbol, which unlike an image is never clipped. */
int block_room(const escpos_printer *p);
void block_print_symbol(escpos_printer *p, const struct bitmap *modules, struct scale scale,
                        const struct label *label, const struct caption *caption);

void strip_draw(escpos_printer *p, const struct bitmap *strip, struct scale scale);
