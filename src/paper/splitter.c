#include "paper/splitter.h"

/* Later ones are not recorded, or a host that only cuts would add to a receipt for ever. */
enum { MOST_BLANK_CUTS = 16 };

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

static void transcribe(struct sheet *sheet, const struct content_line *line)
{
    if (is_transcribed(line))
        spool_append_line(&sheet->text, line->printed.text);
    sheet->has_signal |= is_signal(line);
}

/* Adds a cut, pulse or beep, no further down than the sheet reaches. */
static void put_action(struct sheet *sheet, struct content_line line)
{
    line.printed.y = MIN(line.printed.y, sheet_end(sheet));
    transcribe(sheet, &line);
    contents_add(&sheet->contents, &line, sheet->first_row);
}

static void put_line(struct splitter *splitter, const struct content_line *line)
{
    struct sheet *sheet = &splitter->sheet;
    if (splitter->keeps_contents && line->printed.kind == ESCPOS_ACTION) {
        put_action(sheet, *line);
        return;
    }
    transcribe(sheet, line);
    if (splitter->keeps_contents)
        contents_add(&sheet->contents, line, sheet->first_row);
}

enum release { PAST_THE_BLADE, AT_A_CUT, EVERYTHING };

/* A line goes with its first row. All that was done before a cut goes with the paper cut off. */
static void release_lines(struct splitter *splitter, enum release release)
{
    const uint64_t end = sheet_end(&splitter->sheet);
    struct contents_reader reader = {.contents = &splitter->held_lines};
    struct contents rest = {0};
    struct escpos_error error;
    for (const struct content_line *line = NULL; (line = contents_next(&reader));) {
        const bool is_action = line->printed.kind == ESCPOS_ACTION;
        if (release == EVERYTHING || (is_action && release == AT_A_CUT) ||
            line->printed.y < end + is_action)
            put_line(splitter, line);
        else
            contents_add(&rest, line, 0);
    }
    splitter->sheet.text.tail.failed |= !contents_close(&reader, &error);
    contents_free(&splitter->held_lines);
    splitter->held_lines = rest;
}

static void add_line(struct splitter *splitter, const struct content_line *line)
{
    if (splitter->gap_rows)
        contents_add(&splitter->held_lines, line, 0);
    else
        put_line(splitter, line);
}

/* No other job came first, so they stay with this sheet. */
static void keep_held_signals(struct splitter *splitter)
{
    struct contents_reader reader = {.contents = &splitter->held_signals};
    struct escpos_error error;
    for (const struct content_line *line = NULL; (line = contents_next(&reader));)
        add_line(splitter, line);
    splitter->sheet.text.tail.failed |= !contents_close(&reader, &error);
    contents_free(&splitter->held_signals);
    splitter->follows_reset = false;
}

void splitter_add_rows(struct splitter *splitter, const struct escpos_rows *rows)
{
    const size_t size = rows->count * rows->stride;
    if (splitter->follows_cut && rows->dots)
        splitter->follows_cut = dots_are_blank(rows->dots, size);
    if (splitter->follows_reset && rows->dots && !dots_are_blank(rows->dots, size))
        keep_held_signals(splitter);
    if (!splitter->gap_rows) {
        paper_add_rows(&splitter->sheet.paper, rows);
        return;
    }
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
        release_lines(splitter, PAST_THE_BLADE);
    }
}

void splitter_add_line(struct splitter *splitter, const struct escpos_line *line)
{
    /* An action's event follows its line, and says more. */
    if (line->kind != ESCPOS_ACTION || !splitter->keeps_contents)
        add_line(splitter, &(struct content_line){.printed = *line});
}

static bool has_ink_before(const struct splitter *splitter, uint64_t y)
{
    const uint64_t end = sheet_end(&splitter->sheet);
    const size_t count = (size_t)MIN(held_count(splitter), MAX(y, end) - end);
    return splitter->sheet.paper.has_ink ||
           !dots_are_blank(splitter->held_rows.at,
                           count * bytes_for(splitter->sheet.paper.width_dots));
}

bool splitter_add_event(struct splitter *splitter, const struct escpos_event *event)
{
    struct content_line line;
    if (splitter->follows_reset && ends_sheet(event))
        keep_held_signals(splitter);
    if (!splitter->keeps_contents ||
        !action_line(event, splitter->sheet.first_row + splitter_row_count(splitter), &line))
        return ends_sheet(event);
    if (is_signal(&line) && splitter->follows_cut)
        return true;
    if (splitter->follows_reset) {
        contents_add(&splitter->held_signals, &line, 0);
        return false;
    }
    /* Ink that is still short of the blade will be on the next receipt. */
    const bool cuts_blank = is_cut_line(&line) && !has_ink_before(splitter, line.printed.y);
    if (cuts_blank && splitter->blank_cut_count == MOST_BLANK_CUTS)
        return true;
    splitter->blank_cut_count += cuts_blank;
    splitter->sheet.has_blank_cut |= cuts_blank;
    line.is_slip = cuts_blank && !splitter->awaits_cut;
    add_line(splitter, &line);
    return ends_sheet(event);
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
    return has_ink_before(splitter, UINT64_MAX);
}

static struct sheet blank_sheet_like(const struct sheet *sheet, uint64_t first_row)
{
    const struct escpos_profile_info printer = {.width_dots = sheet->paper.width_dots,
                                                .dots_per_metre = sheet->paper.dots_per_metre,
                                                .paper_width_mm = sheet->paper.width_mm};
    return (struct sheet){.paper = paper_for(&printer), .first_row = first_row};
}

struct sheet splitter_note_reset(struct splitter *splitter)
{
    struct sheet postscript = blank_sheet_like(&splitter->sheet, splitter->sheet.first_row);
    sheet_add_postscript(&postscript, &(struct sheet){.contents = splitter->held_signals});
    contents_free(&splitter->held_signals);
    splitter->follows_reset |= splitter->follows_cut;
    splitter->follows_cut = false;
    return postscript;
}

struct sheet splitter_take_sheet(struct splitter *splitter, const struct escpos_event *event)
{
    struct content_line signal;
    if (action_line(event, splitter->sheet.first_row, &signal) && is_signal(&signal)) {
        struct sheet postscript = blank_sheet_like(&splitter->sheet, splitter->sheet.first_row);
        put_action(&postscript, signal);
        return postscript;
    }
    const uint64_t end = sheet_end(&splitter->sheet);
    const uint64_t before_cut =
        event->kind == ESCPOS_CUT ? MAX(event->cut.y, end) - end : UINT64_MAX;
    release_rows(splitter, (size_t)MIN(held_count(splitter), before_cut));
    release_lines(splitter, event->kind == ESCPOS_CUT ? AT_A_CUT : EVERYTHING);
    struct sheet sheet = splitter->sheet;
    const bool is_cut = event->kind == ESCPOS_CUT;
    const bool ends_receipt = sheet.paper.has_ink || splitter->awaits_cut;
    splitter->awaits_cut = !is_cut && ends_receipt;
    splitter->follows_cut = is_cut && (splitter->follows_cut || ends_receipt);
    splitter->blank_cut_count *= !sheet.paper.has_ink;
    splitter->sheet = blank_sheet_like(&sheet, sheet_end(&sheet));
    return sheet;
}

void sheet_add_postscript(struct sheet *sheet, const struct sheet *postscript)
{
    struct contents_reader reader = {.contents = &postscript->contents};
    struct escpos_error error;
    for (const struct content_line *line = NULL; (line = contents_next(&reader));) {
        struct content_line last = *line;
        const uint64_t y = postscript->first_row + line->printed.y + line->rows_past_end;
        last.printed.y = sheet_end(sheet);
        last.rows_past_end =
            line->is_slip ? (uint32_t)MIN(y - MIN(y, last.printed.y), MOST_ROWS_PAST_END) : 0;
        if (line->printed.kind == ESCPOS_ACTION)
            put_action(sheet, last);
    }
    sheet->has_blank_cut |= postscript->has_blank_cut;
    sheet->text.tail.failed |= !contents_close(&reader, &error);
}

void sheet_free(struct sheet *sheet)
{
    paper_free(&sheet->paper);
    spool_free(&sheet->text);
    contents_free(&sheet->contents);
}

void splitter_free(struct splitter *splitter)
{
    sheet_free(&splitter->sheet);
    buffer_free(&splitter->held_rows);
    contents_free(&splitter->held_lines);
    contents_free(&splitter->held_signals);
}
