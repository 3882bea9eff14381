/* The state of a translation. What the printer has no command for is printed on a sketch, a generic
 * printer of the same width, and goes to the real one as a picture. */
#pragma once

#include "base/bitmap.h"
#include "core/profile/profile.h"
#include "epos/epos.h"
#include "epos/schema.h"

enum { HT = 0x09, LF = 0x0a, FF = 0x0c, DLE = 0x10, DC4 = 0x14, ESC = 0x1b, FS = 0x1c, GS = 0x1d };
enum { MOST_VLINES = 64 };

/* A printer that is being written to, and the settings that it has been sent. */
struct target {
    const escpos_profile *profile;
    struct buffer *out;
    int sent[STYLE_COUNT];
    int units_per_dot; /* down the paper */
    int code_page;     /* or UNSET */
    int hanzi_underline;
    enum escpos_encoding encoding, chosen_encoding; /* the one that is on, and what FS & turns on */
};

struct sketch {
    escpos_profile *profile;
    escpos_printer *printer;
    struct buffer bytes, rows;
    struct target target;
};

struct translator {
    const struct epos_document *document;
    const struct element *element, *end;
    struct buffer *warnings;
    struct escpos_error *error;
    bool failed;

    struct target printer, *target;
    struct sketch sketch;
    int wanted[STYLE_COUNT];
    int other_mode_spacing; /* the line spacing of page mode, or in a page of standard mode */
    bool has_warned_of[STYLE_COUNT];
    bool follows_command; /* raw bytes may have changed any setting */
    size_t search_count;  /* for a character's code page */

    bool line_has_text, in_page;
    int x, line_height; /* of the open line, in dots */
    struct {
        int x, style;
    } vlines[MOST_VLINES];
    size_t vline_count;

    bool in_rotation;
    struct buffer piece_starts; /* a size_t for each line of it, to send them last to first */
};

typedef void element_translator(struct translator *t, const struct element *element);

#define PUT(t, ...)                                                                                \
    put_values(t, (const int[]){__VA_ARGS__}, sizeof((const int[]){__VA_ARGS__}) / sizeof(int))
#define WORD(number) (number) % 256, (number) / 256 % 256

/* translate.c */
void put_values(struct translator *t, const int *values, size_t count);
bool has(const struct translator *t, const char *command);
struct bytes content_of(const struct translator *t, const struct element *element);

/* Names the element and its line. */
void warn_of_element(struct translator *t, const char *code, const char *format, ...)
    PRINTF_LIKE(3);

/* The same, for a warning that is worded already. */
void pass_warning_on(struct translator *t, struct escpos_event event);

/* "PRINTER has no `what`, so `outcome`". */
void warn_of_lack(struct translator *t, const char *what, const char *outcome);
void fail(struct translator *t, const char *why);

/* styles.c */
void start_target(struct translator *t);
void take_styles(struct translator *t, const struct element *element);

/* Sends what has changed of the styles from `first` to `last`. */
void send_styles(struct translator *t, enum attribute first, enum attribute last);
void send_style(struct translator *t, enum attribute style, int value);
void send_default_styles(struct translator *t);

/* characters.c */
void put_character(struct translator *t, uint32_t code_point, struct bytes following);
void leave_multibyte(struct translator *t);

/* lines.c */
element_translator translate_text, translate_feed, begin_rotation, end_rotation;
void put_position(struct translator *t, const struct element *element);
void put_feed(struct translator *t, int dots);

/* Ends a line of text that was left open. */
void end_line(struct translator *t);

/* Around what fills whole lines, such as a barcode. */
void begin_block(struct translator *t);
void end_block(struct translator *t);

/* Whether lines are being sent upside down and last to first. */
static inline bool is_turning(const struct translator *t)
{
    return t->in_rotation && t->target == &t->printer && !t->in_page;
}

/* pictures.c */
element_translator translate_image, translate_logo, translate_hline;
void put_picture(struct translator *t, struct bitmap *picture, enum alignment alignment);

/* Draws a rule in one of the six styles. `box` gives its start and its length, across or down. */
void draw_rule(struct bitmap *picture, struct box box, int style);

static inline int pen_dots(int style)
{
    return style % 3 + 1;
}

static inline int stroke_count(int style)
{
    return style / 3 + 1;
}

/* sketch.c */
element_translator begin_vline, end_vline;
void use_sketch(struct translator *t, bool wanted);

/* Runs what has been written to it, so that its warnings name the element in hand. */
void print_sketch(struct translator *t);
void sketch_free(struct sketch *sketch);

/* codes.c */
element_translator translate_barcode, translate_symbol;
bool has_barcode(const escpos_profile *profile, const struct element *barcode);
bool has_symbol(const escpos_profile *profile, const struct element *symbol);

/* page.c */
element_translator begin_page, end_page, translate_area, translate_direction, translate_outline;

/* actions.c */
element_translator translate_cut, translate_pulse, translate_sound, translate_command,
    translate_recovery, translate_reset;
