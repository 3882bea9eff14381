/* From text bytes to characters on the line. */
#pragma once

#include "core/layout/line.h"
#include "core/text/multibyte.h"

enum { GLYPH_CACHE_SIZE = 256 };

struct cached_glyph {
    uint32_t key; /* 0 is empty */
    bool found;
    int top, bottom; /* the rows that hold dots */
    struct escpos_glyph glyph;
};

/* Whether a line that is read byte by byte was really UTF-8. */
struct utf8_watch {
    uint8_t bytes[4];
    size_t size;
    int short_sequences, long_sequences;
    uint64_t offset;
    bool refuted, warned;
};

struct text {
    uint8_t pending[4]; /* the start of a multibyte character */
    size_t pending_size;
    uint64_t pending_offset;
    struct converters converters;
    struct utf8_watch utf8;
    bool warned_of_chinese;

    bool has_base; /* a combining mark can go over the character at base_x */
    int base_x;
    struct cached_glyph cache[GLYPH_CACHE_SIZE];

    /* The run of text so far, for a trace. */
    struct buffer run_bytes, run_text;
    uint64_t run_offset;
};

/* Takes printable bytes until one that is not, or until a line has been printed. */
size_t text_step(escpos_printer *p, struct bytes input);

/* A command or the end of the job follows. */
void text_interrupt(escpos_printer *p);
void text_end_line(escpos_printer *p);
void text_open_job(escpos_printer *p);
void text_discard(escpos_printer *p);
void text_free(struct text *text);

/* The multibyte encoding in force, or ESCPOS_ENCODING_DEFAULT for none. */
enum escpos_encoding text_encoding(const escpos_printer *p);

enum font_id text_font(const escpos_printer *p, bool wide);

/* The width of a single-byte character with its spacing. */
int text_cell_width(const escpos_printer *p);

/* Put a character on the line, wrapping first if it does not fit. */
void text_put(escpos_printer *p, uint32_t code_point, bool wide);
void text_put_glyph(escpos_printer *p, uint32_t code_point, bool wide,
                    const struct escpos_glyph *glyph);

/* A box where a character should be. */
void text_put_box(escpos_printer *p, bool wide);
void text_put_ascii(escpos_printer *p, const char *text);
