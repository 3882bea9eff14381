#include "paper/contents.h"

#include "base/utf8.h"

struct run {
    struct escpos_cell first;
    size_t length;
};

/* Its runs follow it, then its text and any settings. */
struct record {
    struct content_line line;
    size_t run_count, text_size, settings_size;
};

bool action_line(const struct escpos_event *event, uint64_t y, struct content_line *line)
{
    static const char texts[][12] = {
        [ESCPOS_CUT] = "[[cut]]", [ESCPOS_PULSE] = "[[pulse]]", [ESCPOS_BEEP] = "[[beep]]"};
    if (event->kind >= COUNT_OF(texts))
        return false;
    *line = (struct content_line){.printed = {.kind = ESCPOS_ACTION,
                                              .text = texts[event->kind],
                                              .y = event->kind == ESCPOS_CUT ? event->cut.y : y},
                                  .action = *event};
    return true;
}

void run_advance(const struct escpos_line *line, struct escpos_cell *cell)
{
    const int sign = line->direction == 1 || line->direction == 2 ? -1 : 1;
    if (line->direction % 2)
        cell->y += (uint64_t)(sign * cell->height);
    else
        cell->x += sign * cell->width;
    cell->text_start += cell->text_size;
    cell->text_size = (uint32_t)utf8_size((uint8_t)line->text[cell->text_start]);
}

size_t run_length(const struct escpos_line *line, size_t first)
{
    struct escpos_cell next = line->cells[first];
    size_t end = first + 1;
    for (; end < line->cell_count; end++) {
        const struct escpos_cell *cell = &line->cells[end];
        run_advance(line, &next);
        if (cell->x != next.x || cell->y != next.y || cell->width != next.width ||
            cell->height != next.height || cell->text_start != next.text_start)
            break;
    }
    return end - first;
}

void contents_add(struct contents *contents, const struct content_line *line, uint64_t first_row)
{
    const struct escpos_line *printed = &line->printed;
    struct record record = {*line, 0, strlen(printed->text) + 1,
                            printed->settings ? strlen(printed->settings) + 1 : 0};
    record.line.printed.y -= MIN(printed->y, first_row);
    for (size_t i = 0; i < printed->cell_count; i += run_length(printed, i))
        record.run_count++;
    spool_append(&contents->records, &record, sizeof record);
    for (size_t i = 0; i < printed->cell_count;) {
        struct run run = {printed->cells[i], run_length(printed, i)};
        run.first.offset = 0;
        run.first.y -= MIN(run.first.y, first_row);
        spool_append(&contents->records, &run, sizeof run);
        i += run.length;
    }
    spool_append(&contents->records, printed->text, record.text_size);
    spool_append(&contents->records, printed->settings, record.settings_size);
    contents->count++;
}

void contents_free(struct contents *contents)
{
    spool_free(&contents->records);
    contents->count = 0;
}

/* Reads ahead, since most of a long roll is in a file. */
static bool fill_window(struct contents_reader *reader, size_t least_size)
{
    enum { WINDOW_BYTES = 16 << 10 };
    const struct spool *records = &reader->contents->records;
    const size_t size =
        (size_t)MIN(MAX(least_size, WINDOW_BYTES), spool_size(records) - reader->place);
    reader->window.size = 0;
    reader->window_place = reader->place;
    return size >= least_size && buffer_extend(&reader->window, size)
               ? spool_read(records, reader->place, reader->window.at, size, &reader->error)
               : failure(&reader->error, "out of memory");
}

/* NULL on failure. The bytes last until the next are taken. */
static const void *take_bytes(struct contents_reader *reader, size_t size)
{
    const bool is_at_hand = reader->place >= reader->window_place &&
                            reader->place + size <= reader->window_place + reader->window.size;
    reader->failed = !is_at_hand && !fill_window(reader, size);
    reader->place += size;
    return reader->failed ? NULL
                          : reader->window.at + (reader->place - size - reader->window_place);
}

static bool expand_runs(struct contents_reader *reader, const struct record *record)
{
    const struct run *runs = (const void *)reader->record.at;
    struct escpos_line *line = &reader->line.printed;
    line->text = (const char *)(runs + record->run_count);
    line->settings = record->settings_size ? line->text + record->text_size : NULL;
    reader->cells.size = 0;
    for (size_t i = 0; i < record->run_count; i++) {
        struct escpos_cell cell = runs[i].first;
        for (size_t left = runs[i].length; left > 0; left--) {
            buffer_append(&reader->cells, &cell, sizeof cell);
            run_advance(line, &cell);
        }
    }
    line->cells = (const void *)reader->cells.at;
    reader->failed |= reader->cells.failed && !failure(&reader->error, "out of memory");
    return !reader->failed;
}

const struct content_line *contents_next(struct contents_reader *reader)
{
    struct record record;
    if (reader->failed || reader->place >= spool_size(&reader->contents->records))
        return NULL;
    const void *head = take_bytes(reader, sizeof record);
    if (!head)
        return NULL;
    memcpy(&record, head, sizeof record);
    const size_t size =
        record.run_count * sizeof(struct run) + record.text_size + record.settings_size;
    const void *body = take_bytes(reader, size);
    reader->line = record.line;
    reader->record.size = 0;
    if (body && !buffer_append(&reader->record, body, size))
        reader->failed = !failure(&reader->error, "out of memory");
    return !reader->failed && expand_runs(reader, &record) ? &reader->line : NULL;
}

bool contents_close(struct contents_reader *reader, struct escpos_error *error)
{
    buffer_free(&reader->window);
    buffer_free(&reader->record);
    buffer_free(&reader->cells);
    if (reader->failed)
        *error = reader->error;
    return !reader->failed &&
           (!contents_failed(reader->contents) || failure(error, "out of memory"));
}
