/* Divides the roll into receipts. The blade is past the head, so the rows and lines between the two
 * are held back until it is known which receipt they land on. */
#pragma once

#include "paper/contents.h"
#include "paper/paper.h"

struct sheet {
    struct paper paper;
    struct spool text;
    struct contents contents; /* only if asked for */
    uint64_t first_row;
    bool has_signal;    /* a pulse or a beep */
    bool has_blank_cut; /* a late one for the receipt before it, or a blank slip's */
};

struct splitter {
    struct sheet sheet;  /* being printed */
    bool keeps_contents; /* and so is given events as well as lines */
    bool follows_cut;    /* no ink has come since this job cut a receipt off */
    bool follows_reset;  /* the same, but a new job may have begun since */
    bool awaits_cut;     /* the last receipt has had none */
    int blank_cut_count; /* since the last receipt */
    size_t gap_rows;
    struct buffer held_rows;
    struct contents held_lines;
    struct contents held_signals; /* since that reset */
    int density_percent;
};

struct splitter splitter_for(const struct escpos_profile_info *printer);
void splitter_add_rows(struct splitter *splitter, const struct escpos_rows *rows);
void splitter_add_line(struct splitter *splitter, const struct escpos_line *line);

/* Returns whether the event ends a sheet: a cut and the end of a job do, and so does a pulse or
 * beep between a cut and the next ink, whose sheet is a postscript with no paper. */
bool splitter_add_event(struct splitter *splitter, const struct escpos_event *event);

/* For where a job may begin with no end of the last one to show for it. Signals between a cut and
 * here are a postscript, which has none if they have all been given out already. */
struct sheet splitter_note_reset(struct splitter *splitter);

/* The rows printed since the last sheet was taken, held back or not. */
uint64_t splitter_row_count(const struct splitter *splitter);
bool splitter_read_rows(const struct splitter *splitter, uint64_t first, size_t count,
                        uint8_t *dots);
bool splitter_has_ink(const struct splitter *splitter);

/* For an event that ends a sheet. The caller frees the sheet, which may have no ink on it. */
struct sheet splitter_take_sheet(struct splitter *splitter, const struct escpos_event *event);
void splitter_free(struct splitter *splitter);
void sheet_free(struct sheet *sheet);

/* Whether its actions belong to the receipt before it, as a kick or a second cut after a cut does.
 */
static inline bool sheet_is_postscript(const struct sheet *sheet)
{
    return (sheet->has_signal || sheet->has_blank_cut) && !sheet->paper.has_ink;
}

void sheet_add_postscript(struct sheet *sheet, const struct sheet *postscript);

/* Whether memory ran out while it was printed. */
static inline bool sheet_has_gaps(const struct sheet *sheet)
{
    return sheet->paper.rows.tail.failed || sheet->text.tail.failed ||
           contents_failed(&sheet->contents);
}

static inline bool ends_sheet(const struct escpos_event *event)
{
    return event->kind == ESCPOS_CUT || event->kind == ESCPOS_END;
}
