/* The line being composed. Characters and strips are drawn as they come, on a shared baseline. */
#pragma once

#include "core/layout/transcript.h"
#include "core/printer/settings.h"

struct line {
    struct bitmap canvas; /* as wide as the head; x counts from the left margin */
    struct bitmap placed; /* the canvas moved into place, and scratch for blocks */
    int x, extent;        /* the cursor, and the furthest it has been */
    int ascent, descent;  /* of all that is on it */
    int wrapped_dots;     /* of the text that ran on into this line */
    struct transcript transcript;
};

/* Where dots go just now: the line's canvas, or the page's area. */
struct surface {
    struct bitmap *bitmap;
    int baseline;
};

bool line_init(escpos_printer *p);
void line_free(struct line *line);
bool line_is_empty(const escpos_printer *p);
bool line_has_ink(const escpos_printer *p);
bool line_is_at_start(const escpos_printer *p);

/* The print area, which in page mode runs the way the text does. */
int line_margin(const escpos_printer *p);
int line_width(const escpos_printer *p);

/* Where something `width` wide starts, from the head's left edge. */
int line_justified_x(const escpos_printer *p, int width);

/* Makes room for an item that stands `ascent` above the baseline. False if the job is refused. */
bool line_make_room(escpos_printer *p, int ascent, int height, struct surface *surface);
void line_move_to(escpos_printer *p, int x);

/* Prints the line and advances by `steps`, or by its height if that is more. */
void line_print(escpos_printer *p, int steps);

/* Prints the line and feeds `count` line spacings. */
void line_feed(escpos_printer *p, int count);
void line_discard(escpos_printer *p);

/* At the end of a job: prints or keeps what is left, with a warning. */
void line_finish(escpos_printer *p);
