/* Reads a JSON receipt. jansson parses one line of it at a time, since the tree of a long roll
 * would be many times the size of its file. */
#include "export/receipt_json.h"

#include "base/utf8.h"
#include "export/inheritance_json.h"
#include "report/json.h"
#include "system/whole_file.h"

#include <stdlib.h>

/* Far beyond any paper, and small enough to add up in an int. */
enum { MOST_ACROSS = 1 << 20, MOST_ROWS = 1 << 30 };

struct parsing {
    struct bytes rest;
    json_t *head; /* every member but `lines` */
    struct contents *contents;
    struct buffer cells;
    bool has_lines;
    size_t bad_line; /* the first that makes no sense, counted from 1 */
};

static bool is_within(json_int_t number, json_int_t least, json_int_t most)
{
    return number >= least && number <= most;
}

static bool read_box(json_t *object, struct escpos_cell *box)
{
    json_int_t x = 0, y = 0, width = 0, height = 0;
    const bool read = json_unpack(object, "{sIsIsIsI}", "x", &x, "y", &y, "width", &width, "height",
                                  &height) == 0;
    *box = (struct escpos_cell){
        .x = (int)x, .y = (uint64_t)y, .width = (int)width, .height = (int)height};
    return read && is_within(x, -MOST_ACROSS, MOST_ACROSS) && is_within(y, 0, MOST_ROWS) &&
           is_within(width, 0, MOST_ACROSS) && is_within(height, 0, MOST_ROWS - y);
}

/* A run that goes up or left starts at the far end of its box. */
static void start_run(struct escpos_cell *cell, int direction, int length)
{
    cell->y += direction == 1 ? (uint64_t)(cell->height * (length - 1)) : 0;
    cell->x += direction == 2 ? cell->width * (length - 1) : 0;
}

static bool read_runs(json_t *runs, const struct escpos_line *line, struct buffer *cells)
{
    json_int_t passed = 0;
    uint32_t place = 0;
    for (size_t i = 0; i < json_array_size(runs); i++) {
        json_t *run = json_array_get(runs, i);
        json_int_t start = 0, length = 0;
        struct escpos_cell cell;
        if (json_unpack(run, "{sIsI}", "start", &start, "length", &length) != 0 ||
            !read_box(run, &cell) || start < passed || !is_within(length, 1, MOST_ACROSS))
            return false;
        for (; passed < start && line->text[place] == ' '; passed++)
            place++;
        *(line->direction % 2 ? &cell.height : &cell.width) /= (int)length;
        start_run(&cell, line->direction, (int)length);
        cell.text_start = place;
        cell.text_size = (uint32_t)utf8_size((uint8_t)line->text[place]);
        for (; passed >= start && passed - start < length && line->text[cell.text_start];
             passed++) {
            buffer_append(cells, &cell, sizeof cell);
            run_advance(line, &cell);
        }
        place = cell.text_start;
        if (passed - length != start)
            return false;
    }
    return !line->text[place];
}

static bool read_block(json_t *object, const struct escpos_line *line, struct buffer *cells)
{
    const size_t size = strlen(line->text), data_at = strcspn(line->text, " ") + 1;
    struct escpos_cell cell;
    if (!read_box(object, &cell) || strncmp(line->text, "[[", 2) != 0 || data_at + 2 > size ||
        strcmp(line->text + size - 2, "]]") != 0)
        return false;
    cell.text_start = (uint32_t)data_at;
    cell.text_size = (uint32_t)(size - 2 - data_at);
    buffer_append(cells, &cell, sizeof cell);
    return true;
}

static bool read_action(json_t *object, struct escpos_event *event)
{
    const char *name = "", *mode = "";
    json_unpack(object, "{ss}", "action", &name);
    const int kind = find_choice("cut|pulse|beep", name);
    event->kind = (enum escpos_event_kind)MAX(kind, 0);
    if (kind == ESCPOS_PULSE)
        return json_unpack(object, "{sisisi}", "pin", &event->pulse.pin, "on_ms",
                           &event->pulse.on_ms, "off_ms", &event->pulse.off_ms) == 0;
    if (kind == ESCPOS_BEEP)
        return json_unpack(object, "{sisi}", "count", &event->beep.count, "duration_ms",
                           &event->beep.duration_ms) == 0;
    json_unpack(object, "{ss}", "mode", &mode);
    event->cut.partial = strcmp(mode, "partial") == 0;
    return kind == ESCPOS_CUT && find_choice("full|partial", mode) >= 0;
}

static bool read_slip(json_t *object, struct content_line *line)
{
    const json_t *end = json_object_get(object, "slip_end");
    const json_int_t y = (json_int_t)line->printed.y;
    line->is_slip = end != NULL;
    if (end && !is_within(json_integer_value(end), y, y + MOST_ROWS_PAST_END))
        return false;
    line->rows_past_end = end ? (uint32_t)(json_integer_value(end) - y) : 0;
    return true;
}

static bool has_control(const char *text)
{
    while ((uint8_t)*text >= ' ')
        text++;
    return *text;
}

/* What most lines leave out. */
static bool read_manner(json_t *object, struct escpos_line *line)
{
    const char *direction = "right";
    int wraps = 0, on_page = 0, is_caption = 0;
    const bool read =
        json_unpack(object, "{s?ss?bs?bs?bs?s}", "direction", &direction, "wraps", &wraps, "page",
                    &on_page, "caption", &is_caption, "settings", &line->settings) == 0;
    line->direction = find_choice(RECEIPT_DIRECTIONS, direction);
    line->wraps = wraps && line->kind == ESCPOS_TEXT;
    line->on_page = on_page;
    line->is_caption = is_caption && line->kind == ESCPOS_TEXT;
    return read && line->direction >= 0 && !(line->settings && has_control(line->settings));
}

static bool read_line(struct parsing *parsing, json_t *object)
{
    struct content_line line = {0};
    struct escpos_line *printed = &line.printed;
    const char *kind = NULL;
    json_int_t y = 0;
    if (json_unpack(object, "{sssssI}", "kind", &kind, "text", &printed->text, "y", &y) != 0 ||
        find_choice(RECEIPT_LINE_KINDS, kind) < 0 || !is_within(y, 0, MOST_ROWS) ||
        has_control(printed->text))
        return false;
    printed->kind = (enum escpos_line_kind)find_choice(RECEIPT_LINE_KINDS, kind);
    printed->y = (uint64_t)y;
    parsing->cells.size = 0;
    if (!read_manner(object, printed) ||
        !(printed->kind == ESCPOS_TEXT
              ? read_runs(json_object_get(object, "runs"), printed, &parsing->cells)
          : printed->kind == ESCPOS_ACTION
              ? read_action(object, &line.action) && read_slip(object, &line)
              : read_block(object, printed, &parsing->cells)))
        return false;
    printed->cells = (const void *)parsing->cells.at;
    printed->cell_count = parsing->cells.size / sizeof *printed->cells;
    contents_add(parsing->contents, &line, 0);
    return true;
}

/* Passes white space, and then `mark` if that is next. */
static bool take_mark(struct parsing *parsing, char mark)
{
    while (parsing->rest.size && *parsing->rest.at && strchr(" \t\r\n", *parsing->rest.at))
        parsing->rest = bytes_after(parsing->rest, 1);
    const bool is_next = parsing->rest.size && *parsing->rest.at == (uint8_t)mark;
    parsing->rest = bytes_after(parsing->rest, is_next);
    return is_next;
}

static json_t *take_value(struct parsing *parsing)
{
    json_error_t outcome;
    json_t *value = json_loadb((const char *)parsing->rest.at, parsing->rest.size,
                               JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, &outcome);
    if (value)
        parsing->rest = bytes_after(parsing->rest, (size_t)outcome.position);
    return value;
}

static bool take_lines(struct parsing *parsing)
{
    parsing->has_lines = true;
    if (take_mark(parsing, ']'))
        return true;
    do {
        json_t *line = take_value(parsing);
        if (!line)
            return false;
        if (!parsing->bad_line && !read_line(parsing, line))
            parsing->bad_line = parsing->contents->count + 1;
        json_decref(line);
    } while (take_mark(parsing, ','));
    return take_mark(parsing, ']');
}

static bool take_member(struct parsing *parsing)
{
    json_t *key = take_value(parsing);
    const char *name = json_string_value(key);
    const bool taken = name && take_mark(parsing, ':') &&
                       (strcmp(name, "lines") == 0 && take_mark(parsing, '[')
                            ? take_lines(parsing)
                            : json_object_set_new(parsing->head, name, take_value(parsing)) == 0);
    json_decref(key);
    return taken;
}

static bool take_object(struct parsing *parsing)
{
    bool taken = take_mark(parsing, '{') && take_member(parsing);
    while (taken && take_mark(parsing, ','))
        taken = take_member(parsing);
    return taken && take_mark(parsing, '}') && !take_mark(parsing, '}') && !parsing->rest.size;
}

static bool read_head(json_t *head, struct stored_receipt *receipt)
{
    struct receipt_origin *origin = &receipt->origin;
    const char *profile = "", *fonts = "", *encoders = "", *checksum = "";
    if (json_unpack(head, "{sssssssisiss}", "profile", &profile, "fonts", &fonts, "encoders",
                    &encoders, "width", &receipt->width, "height", &receipt->height, "dots_crc32",
                    &checksum) != 0)
        return false;
    snprintf(origin->profile, sizeof origin->profile, "%s", profile);
    snprintf(origin->fonts, sizeof origin->fonts, "%s", fonts);
    snprintf(origin->encoders, sizeof origin->encoders, "%s", encoders);
    const json_int_t rows_before = json_integer_value(json_object_get(head, "blank_rows_before"));
    origin->blank_rows_before = MIN(MAX(rows_before, 0), MOST_ROWS);
    origin->is_translated = json_is_true(json_object_get(head, "translated"));
    origin->revision = 1;
    json_unpack(head, "{s?i}", "revision", &origin->revision);
    receipt->dots_checksum = (uint32_t)strtoul(checksum, NULL, 16);
    return true;
}

static size_t line_number_at(struct bytes file, const uint8_t *place)
{
    size_t number = 1;
    for (const uint8_t *at = file.at; at < place; at++)
        number += *at == '\n';
    return number;
}

static bool parse(struct parsing *parsing, struct stored_receipt *receipt,
                  struct escpos_error *error)
{
    const struct bytes file = parsing->rest;
    const bool is_json = take_object(parsing);
    const char *format = json_string_value(json_object_get(parsing->head, "format"));
    const json_int_t version = json_integer_value(json_object_get(parsing->head, "version"));
    const bool is_receipt = format && strcmp(format, RECEIPT_FORMAT) == 0;
    receipt->is_newer = is_receipt && version > RECEIPT_VERSION;
    const bool is_whole = parsing->has_lines && read_head(parsing->head, receipt);
    if (json_has_run_out_of_memory() || parsing->cells.failed ||
        contents_failed(parsing->contents) ||
        (receipt->inherited &&
         !inheritance_read(json_object_get(parsing->head, "inherited"), receipt->inherited)))
        return failure(error, "out of memory");
    if (receipt->is_newer)
        return failure(error,
                       "it is version %lld of the JSON receipt, and this release reads version %d; "
                       "upgrade escpos-emu",
                       (long long)version, RECEIPT_VERSION);
    if (!is_json)
        return failure(error, "its JSON is damaged, at or after line %zu",
                       line_number_at(file, parsing->rest.at));
    if (!is_receipt)
        return failure(error, "it is not a JSON receipt");
    if (parsing->bad_line)
        return failure(error, "it is damaged: entry %zu of \"lines\" makes no sense",
                       parsing->bad_line);
    return (version == RECEIPT_VERSION && is_whole) ||
           failure(error, "it is damaged: a member of a JSON receipt is missing");
}

bool receipt_json_parse(struct bytes file, struct stored_receipt *receipt,
                        struct escpos_error *error)
{
    struct parsing parsing = {.rest = file, .head = json_object(), .contents = &receipt->contents};
    const bool parsed = parse(&parsing, receipt, error);
    json_decref(parsing.head);
    buffer_free(&parsing.cells);
    return parsed;
}

bool receipt_json_load(const char *path, struct stored_receipt *receipt, struct escpos_error *error)
{
    struct buffer file = {0};
    const bool loaded = read_text_file(path, &file, error) &&
                        (receipt_json_parse(buffer_bytes(&file), receipt, error) ||
                         failure(error, "%s: %s", path, error->message));
    buffer_free(&file);
    return loaded;
}

bool is_other_json_file(const char *path)
{
    struct buffer file = {0};
    struct escpos_error unused;
    json_t *value =
        read_text_file(path, &file, &unused) && !strstr(buffer_string(&file), RECEIPT_FORMAT)
            ? json_loads(buffer_string(&file), JSON_ALLOW_NUL, NULL)
            : NULL;
    const bool is_other = value != NULL;
    json_decref(value);
    buffer_free(&file);
    return is_other;
}
