/* A side's lines as they are compared: with their matches found, and with the lines that the
 * printer wrapped joined again. */
#pragma once

#include "compare/ignoring.h"
#include "paper/contents.h"

/* A character, or an image among characters. */
struct piece {
    struct box box;
    int unrolled_dots;    /* moves it along to where it would be had no line wrapped */
    uint32_t at, size;    /* its bytes in the passage's text; an image has none */
    pattern_set patterns; /* those that match it */
    bool is_space;        /* one that no pattern matches */
    bool continues_match;
};

struct passage_line {
    struct box box; /* around its pieces */
    size_t at, end; /* its bytes in the passage's text */
};

/* Text up to a line feed, a symbol or an action. */
struct passage {
    struct content_line head; /* its first line, less the text and the cells */
    size_t number;            /* of that line in the transcript */
    struct buffer shown;      /* its lines as in the transcript, each ending with a NUL */
    struct buffer details;    /* of a symbol or an action, what those leave out */
    struct buffer text;       /* what patterns are matched against */
    struct buffer lines;      /* of struct passage_line */
    struct buffer pieces;     /* of struct piece, in the order that they run */
    struct buffer matches;    /* a pattern_set for each */
    struct buffer key;        /* the same in two passages that say the same but for their matches */
};

enum reading {
    AS_PASSAGES,   /* leaves images, blank lines and spacing to the dots */
    LINE_BY_LINE,  /* the same, but no lines are joined */
    AS_TRANSCRIPT, /* every line of the transcript, and only its text */
};

/* Set the first four, and zero the rest. */
struct passage_reader {
    struct contents_reader lines;
    const struct ignoring *ignoring;
    enum reading reading;
    bool reads_less; /* leaves out what the first revision of the JSON receipt lacks */

    struct passage passage;
    size_t line_count;
    uint64_t tail_place;     /* in `lines`: after the cut that no print follows, or 0 */
    uint64_t unjoined_until; /* a place in `lines` */
    struct buffer images;    /* of struct box: those since the last text */
    struct buffer matched;   /* a pattern_set for each byte of the text */
    struct escpos_error error;
    bool failed;
};

/* For a transcript: has it pass over the blank lines that stay on the roll after the last cut. */
void passage_skip_tail(struct passage_reader *reader);

/* NULL after the last, or a failure. It lasts until the next call. */
const struct passage *passage_next(struct passage_reader *reader);
void passage_rewind(struct passage_reader *reader);

/* Frees the reader. False if anything could not be read or matched. */
bool passage_close(struct passage_reader *reader, struct escpos_error *error);

/* Whether they say the same, and have matches of the same patterns in the same places. */
bool passages_agree(const struct passage *passage, const struct passage *other);

/* The box as seen with the paper turned so that text of that direction runs to the right. */
struct box as_it_runs(struct box box, int direction);

static inline bool buffers_are_equal(const struct buffer *a, const struct buffer *b)
{
    return a->size == b->size && memcmp(buffer_bytes(a).at, buffer_bytes(b).at, a->size) == 0;
}

static inline struct box cell_box(const struct escpos_cell *cell)
{
    return (struct box){cell->x, (int)cell->y, cell->width, cell->height};
}

static inline size_t piece_count(const struct passage *passage)
{
    return passage->pieces.size / sizeof(struct piece);
}

static inline struct piece *piece_at(const struct passage *passage, size_t index)
{
    return (struct piece *)(void *)passage->pieces.at + index;
}

static inline size_t passage_line_count(const struct passage *passage)
{
    return passage->lines.size / sizeof(struct passage_line);
}

static inline const struct passage_line *passage_line(const struct passage *passage, size_t index)
{
    return (const struct passage_line *)(const void *)passage->lines.at + index;
}

static inline struct box last_line_box(const struct passage *passage)
{
    return passage_line(passage, passage_line_count(passage) - 1)->box;
}

static inline pattern_set *matched_bytes(const struct passage_reader *reader)
{
    return (pattern_set *)(void *)reader->matched.at;
}

/* passage_search.c: fills in `matched`. False after a failure. */
bool passage_search(struct passage_reader *reader);

/* passage_key.c: makes the key, once the matches are found. */
void passage_spell(struct passage_reader *reader);
