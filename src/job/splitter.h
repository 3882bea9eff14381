/* Divides the roll into receipts. The blade is past the head, so the rows and lines between the two
 * are held back until it is known which receipt they land on. */
#pragma once

#include "files/paper.h"
#include "job/layout.h"

struct sheet {
    struct paper paper;
    struct spool text;
    struct layout layout; /* only if asked for */
    uint64_t first_row;
};

struct splitter {
    struct sheet sheet; /* being printed */
    bool keeps_layout;
    size_t gap_rows;
    struct buffer held_rows;
    struct layout held_lines;
    int density_percent;
};

struct splitter splitter_for(const struct escpos_profile_info *printer);
void splitter_add_rows(struct splitter *splitter, const struct escpos_rows *rows);
void splitter_add_line(struct splitter *splitter, const struct escpos_line *line);

/* The rows printed since the last sheet was taken, held back or not. */
uint64_t splitter_row_count(const struct splitter *splitter);
bool splitter_read_rows(const struct splitter *splitter, uint64_t first, size_t count,
                        uint8_t *dots);
bool splitter_has_ink(const struct splitter *splitter);

/* For a cut or the end of a job. The caller frees the sheet, which may have no ink on it. */
struct sheet splitter_take_sheet(struct splitter *splitter, const struct escpos_event *event);
void splitter_free(struct splitter *splitter);
void sheet_free(struct sheet *sheet);

/* Whether memory ran out while it was printed. */
static inline bool sheet_has_gaps(const struct sheet *sheet)
{
    return sheet->paper.rows.tail.failed || sheet->text.tail.failed ||
           layout_failed(&sheet->layout);
}

static inline bool ends_sheet(const struct escpos_event *event)
{
    return event->kind == ESCPOS_CUT || event->kind == ESCPOS_END;
}
