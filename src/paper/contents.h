/* What a sheet holds besides its dots: text, images and symbols with their boxes, and the cuts,
 * pulses and beeps between them. Kept as runs in a spool, so a long roll costs no memory. */
#pragma once

#include "system/spool.h"

enum { MOST_ROWS_PAST_END = 1 << 29 };

struct content_line {
    struct escpos_line printed; /* its cells have no input offsets */
    struct escpos_event action; /* for ESCPOS_ACTION: the cut, pulse or beep */
    bool is_slip;               /* a cut of blank paper, in a receipt that has a cut of its own */
    uint32_t rows_past_end;     /* how far such a cut lies beyond its `y` */
};

static inline bool is_cut_line(const struct content_line *line)
{
    return line->printed.kind == ESCPOS_ACTION && line->action.kind == ESCPOS_CUT;
}

/* A transcript has no line for a beep or a slip. */
static inline bool is_transcribed(const struct content_line *line)
{
    return line->action.kind != ESCPOS_BEEP && !line->is_slip;
}

/* A pulse or a beep. */
static inline bool is_signal(const struct content_line *line)
{
    return line->printed.kind == ESCPOS_ACTION && line->action.kind != ESCPOS_CUT;
}

/* Start it zeroed. */
struct contents {
    struct spool records;
    size_t count;
};

/* Rows are stored counted from `first_row`. */
void contents_add(struct contents *contents, const struct content_line *line, uint64_t first_row);
void contents_free(struct contents *contents);

/* Whether memory ran out at some point. */
static inline bool contents_failed(const struct contents *contents)
{
    return contents->records.tail.failed;
}

/* False if the event is no cut, pulse or beep. `y` is the row at the head. */
bool action_line(const struct escpos_event *event, uint64_t y, struct content_line *line);

/* How many of the line's cells, from `first` on, are of one size and follow without a gap. */
size_t run_length(const struct escpos_line *line, size_t first);

/* Moves a cell of the line on to the next character of its run. */
void run_advance(const struct escpos_line *line, struct escpos_cell *cell);

/* Start it zeroed but for `contents`. */
struct contents_reader {
    const struct contents *contents;
    uint64_t place; /* of the next line; may be set to one that it has had */
    struct content_line line;
    struct buffer window, record, cells;
    uint64_t window_place;
    struct escpos_error error;
    bool failed;
};

/* NULL after the last line, or a failure. The line lasts until the next call. */
const struct content_line *contents_next(struct contents_reader *reader);

/* Frees the reader. False if anything could not be read. */
bool contents_close(struct contents_reader *reader, struct escpos_error *error);
