#include "job/splitter.h"

struct splitter splitter_for(const struct escpos_profile_info *printer)
{
    return (struct splitter){.sheet.paper = paper_for(printer),
                             .gap_rows = (size_t)printer->cutter_gap_dots,
                             .density_percent = 100};
}

static uint64_t sheet_end(const struct sheet *sheet)
{
    return sheet->first_row + sheet->paper.height;
}

static size_t held_count(const struct splitter *splitter)
{
    return splitter->held_rows.size / bytes_for(splitter->sheet.paper.width_dots);
}

static void release_rows(struct splitter *splitter, size_t count)
{
    const size_t stride = bytes_for(splitter->sheet.paper.width_dots);
    const struct escpos_rows rows = {splitter->held_rows.at, stride, count, 0,
                                     splitter->density_percent};
    paper_add_rows(&splitter->sheet.paper, &rows);
    buffer_remove_front(&splitter->held_rows, count * stride);
}

static void put_line(struct splitter *splitter, const struct escpos_line *line)
{
    spool_append_line(&splitter->sheet.text, line->text);
    if (splitter->keeps_layout)
        layout_add(&splitter->sheet.layout, line, splitter->sheet.first_row);
}

/* A line goes with its first row; a cut's own line goes with the paper before it. */
static void release_lines(struct splitter *splitter, bool all)
{
    const uint64_t end = sheet_end(&splitter->sheet);
    struct layout rest = {0};
    for (size_t i = 0; i < layout_count(&splitter->held_lines); i++) {
        const struct escpos_line line = layout_line(&splitter->held_lines, i);
        if (all || line.y < end + (line.kind == ESCPOS_ACTION))
            put_line(splitter, &line);
        else
            layout_add(&rest, &line, 0);
    }
    splitter->sheet.text.tail.failed |= layout_failed(&splitter->held_lines);
    layout_free(&splitter->held_lines);
    splitter->held_lines = rest;
}

void splitter_add_rows(struct splitter *splitter, const struct escpos_rows *rows)
{
    if (!splitter->gap_rows) {
        paper_add_rows(&splitter->sheet.paper, rows);
        return;
    }
    const size_t size = rows->count * rows->stride;
    uint8_t *place = buffer_extend(&splitter->held_rows, size);
    if (!place)
        splitter->sheet.paper.rows.tail.failed = true;
    else if (rows->dots)
        memcpy(place, rows->dots, size);
    else
        memset(place, 0, size);
    splitter->density_percent = rows->density_percent;
    /* In batches, since a release moves all that is held. */
    if (held_count(splitter) > 4 * splitter->gap_rows) {
        release_rows(splitter, held_count(splitter) - splitter->gap_rows);
        release_lines(splitter, false);
    }
}

void splitter_add_line(struct splitter *splitter, const struct escpos_line *line)
{
    if (splitter->gap_rows)
        layout_add(&splitter->held_lines, line, 0);
    else
        put_line(splitter, line);
}

uint64_t splitter_row_count(const struct splitter *splitter)
{
    return splitter->sheet.paper.height + held_count(splitter);
}

bool splitter_read_rows(const struct splitter *splitter, uint64_t first, size_t count,
                        uint8_t *dots)
{
    const struct paper *paper = &splitter->sheet.paper;
    const size_t stride = bytes_for(paper->width_dots);
    const size_t released = (size_t)MIN(count, paper->height - MIN(first, paper->height));
    if (count > released)
        memcpy(dots + released * stride,
               splitter->held_rows.at + (first + released - paper->height) * stride,
               (count - released) * stride);
    return !released || spool_read(&paper->rows, first * stride, dots, released * stride, NULL);
}

bool splitter_has_ink(const struct splitter *splitter)
{
    return splitter->sheet.paper.has_ink ||
           !dots_are_blank(splitter->held_rows.at, splitter->held_rows.size);
}

struct sheet splitter_take_sheet(struct splitter *splitter, const struct escpos_event *event)
{
    const uint64_t end = sheet_end(&splitter->sheet);
    const uint64_t before_cut =
        event->kind == ESCPOS_CUT ? MAX(event->cut.y, end) - end : UINT64_MAX;
    release_rows(splitter, (size_t)MIN(held_count(splitter), before_cut));
    release_lines(splitter, event->kind == ESCPOS_END);
    const struct sheet sheet = splitter->sheet;
    const struct escpos_profile_info printer = {.width_dots = sheet.paper.width_dots,
                                                .dots_per_metre = sheet.paper.dots_per_metre,
                                                .paper_width_mm = sheet.paper.width_mm};
    splitter->sheet = (struct sheet){.paper = paper_for(&printer), .first_row = sheet_end(&sheet)};
    return sheet;
}

void sheet_free(struct sheet *sheet)
{
    paper_free(&sheet->paper);
    spool_free(&sheet->text);
    layout_free(&sheet->layout);
}

void splitter_free(struct splitter *splitter)
{
    sheet_free(&splitter->sheet);
    buffer_free(&splitter->held_rows);
    layout_free(&splitter->held_lines);
}
