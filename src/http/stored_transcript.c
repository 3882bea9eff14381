/* Release 1.0 kept a receipt's text and not its places. Printing the bytes again finds them. Where
 * that gives other dots, since earlier jobs had left settings behind, the lines are spread evenly.
 */
#include "base/utf8.h"
#include "http/stored_sheet.h"
#include "ports/receipt_folder.h"
#include "system/whole_file.h"

struct rebuilding {
    struct stored_sheet *sheet;
    struct reprint reprint;
    struct buffer actions; /* the reprint's cuts and pulses, as struct escpos_event */
    size_t next_action, next_line;
    size_t line_count, line_number; /* of the transcript's lines that take paper */
    struct buffer cells;
};

static void on_event(void *user, const struct escpos_event *event)
{
    if (event->kind == ESCPOS_CUT || event->kind == ESCPOS_PULSE)
        buffer_append(&((struct rebuilding *)user)->actions, event, sizeof *event);
}

static bool is_action(const char *text)
{
    return find_choice("[[cut]]|[[pulse]]", text) >= 0;
}

static uint64_t estimated_row(const struct rebuilding *rebuilding, size_t line_number)
{
    return (uint64_t)rebuilding->sheet->dots.height * line_number / MAX(rebuilding->line_count, 1);
}

/* The reprint's next line, if it is this one. */
static bool take_reprinted(struct rebuilding *rebuilding, const char *text,
                           struct escpos_line *line)
{
    const struct reprint *reprint = &rebuilding->reprint;
    if (!reprint->as_printed || rebuilding->next_line == kept_lines_count(&reprint->capture.lines))
        return false;
    *line = kept_line_at(&reprint->capture.lines, rebuilding->next_line);
    if (strcmp(line->text, text) != 0)
        return false;
    rebuilding->next_line++;
    line->y += (uint64_t)reprint->top_row;
    for (size_t i = 0; i < line->cell_count; i++) {
        struct escpos_cell cell = line->cells[i];
        cell.y += (uint64_t)reprint->top_row;
        buffer_append(&rebuilding->cells, &cell, sizeof cell);
    }
    return true;
}

static struct escpos_line estimate(struct rebuilding *rebuilding, const char *text)
{
    enum { COLUMN_DOTS = 12 };
    const uint64_t y = estimated_row(rebuilding, rebuilding->line_number);
    const int height = (int)MAX(estimated_row(rebuilding, rebuilding->line_number + 1) - y, 1);
    const int width = rebuilding->sheet->dots.width;
    const uint32_t size = (uint32_t)strlen(text), type_end = (uint32_t)strcspn(text, " ");
    if (strncmp(text, "[[", 2) == 0 && type_end + 2 < size && strcmp(text + size - 2, "]]") == 0) {
        const struct escpos_cell cell = {0, y, 0, width, height, type_end + 1, size - type_end - 3};
        buffer_append(&rebuilding->cells, &cell, sizeof cell);
        return (struct escpos_line){.kind = strncmp(text, "[[image ", 8) == 0 ? ESCPOS_IMAGE
                                                                              : ESCPOS_SYMBOL,
                                    .text = text,
                                    .y = y};
    }
    int count = 0;
    for (uint32_t at = 0; at < size; at += (uint32_t)utf8_size((uint8_t)text[at]))
        count++;
    struct escpos_cell cell = {
        .y = y, .width = MAX(MIN(width / MAX(count, 1), COLUMN_DOTS), 1), .height = height};
    for (; cell.text_start < size; cell.text_start += cell.text_size, cell.x += cell.width) {
        cell.text_size = (uint32_t)utf8_size((uint8_t)text[cell.text_start]);
        buffer_append(&rebuilding->cells, &cell, sizeof cell);
    }
    return (struct escpos_line){.kind = ESCPOS_TEXT, .text = text, .y = y};
}

static void add_line(struct rebuilding *rebuilding, const char *text)
{
    const struct escpos_event *actions = (const void *)rebuilding->actions.at;
    struct content_line line = {0};
    rebuilding->cells.size = 0;
    if (!take_reprinted(rebuilding, text, &line.printed))
        line.printed = estimate(rebuilding, text);
    line.printed.cells = (const void *)rebuilding->cells.at;
    line.printed.cell_count = rebuilding->cells.size / sizeof(struct escpos_cell);
    if (!is_action(text)) {
        rebuilding->line_number++;
    } else if (rebuilding->next_action < rebuilding->actions.size / sizeof *actions) {
        const uint64_t y = MIN(line.printed.y, (uint64_t)rebuilding->sheet->dots.height);
        action_line(&actions[rebuilding->next_action++], y, &line);
        line.printed.y = y;
    }
    if (!rebuilding->cells.failed)
        contents_add(&rebuilding->sheet->parsed.contents, &line, 0);
}

/* The lines as strings, one after another. The file may have been edited, so they are made safe. */
static bool read_lines(struct rebuilding *rebuilding, const char *path, struct buffer *lines,
                       struct escpos_error *error)
{
    struct buffer file = {0};
    const bool read = read_whole_file(path, &file, error);
    for (struct bytes rest = buffer_bytes(&file); read && rest.size;) {
        const uint8_t *end = memchr(rest.at, '\n', rest.size);
        const size_t size = end ? (size_t)(end - rest.at) : rest.size, start = lines->size;
        append_escaped(lines, (struct bytes){rest.at, size});
        if (buffer_append_byte(lines, '\0'))
            rebuilding->line_count += !is_action((const char *)lines->at + start);
        rest = bytes_after(rest, MIN(size + 1, rest.size));
    }
    buffer_free(&file);
    return read && (!lines->failed || failure(error, "out of memory"));
}

bool stored_sheet_rebuild(const struct call *call, struct stored_sheet *sheet,
                          struct escpos_error *error)
{
    struct rebuilding rebuilding = {
        .sheet = sheet, .reprint.capture = {.watcher.event = on_event, .user = &rebuilding}};
    const char *profile = stored_sheet_profile(call->http, sheet);
    struct buffer lines = {0};
    char path[PATH_MAX];
    receipt_path(call->http->folder, sheet->id, "txt", path);
    stored_sheet_reprint(call, sheet, profile, &rebuilding.reprint, error); /* it may fail */
    const bool read = read_lines(&rebuilding, path, &lines, error);
    for (size_t at = 0; read && at < lines.size; at += strlen((const char *)lines.at + at) + 1)
        add_line(&rebuilding, (const char *)lines.at + at);
    const bool whole = !rebuilding.cells.failed && !rebuilding.actions.failed;
    reprint_free(&rebuilding.reprint);
    buffer_free(&rebuilding.actions);
    buffer_free(&rebuilding.cells);
    buffer_free(&lines);
    return read && (whole || failure(error, "out of memory"));
}
