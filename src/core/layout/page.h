/* Page mode. Each area is drawn upright in a frame of its own, then turned onto the page. */
#pragma once

#include "core/layout/line.h"

struct page {
    bool on, has_unprinted;
    struct bitmap sheet; /* both are allocated on first use */
    struct bitmap frame;
    int baseline; /* in the frame */
    int bottom;   /* of the lowest area */
    size_t items; /* drawn on it, which is what reprinting costs */
};

void page_enter(escpos_printer *p);
void page_leave(escpos_printer *p);
bool page_is_sideways(const escpos_printer *p);
struct box page_frame_size(const escpos_printer *p);
bool page_surface(escpos_printer *p, struct surface *surface);
void page_move_baseline(escpos_printer *p, int dots);

/* Changes the area and direction, keeping what is drawn, and homes the cursor. */
void page_set_area(escpos_printer *p, struct box area, enum direction direction);
void page_erase_area(escpos_printer *p);
void page_print(escpos_printer *p);

/* Moves a mark from the frame onto the page. False if none of it lands in the area. */
bool page_place_mark(escpos_printer *p, struct mark *mark);
