#include "export/receipt_json.h"

#include "base/utf8.h"
#include "export/inheritance_json.h"
#include "system/output.h"
#include "system/versions.h"
#include "system/whole_file.h"

#include <inttypes.h>
#include <zlib.h>

static uint32_t checksum_of(uint32_t so_far, const void *bytes, size_t size)
{
    return (uint32_t)crc32_z(so_far, bytes, size);
}

void receipt_origin_init(struct receipt_origin *origin, const char *profile_name,
                         const char *font_path)
{
    struct buffer font = {0};
    struct escpos_error error;
    if (font_path && read_whole_file(font_path, &font, &error))
        snprintf(origin->fonts, sizeof origin->fonts, "%.80s (%08" PRIx32 "), %s",
                 font_path + folder_size(font_path), checksum_of(0, font.at, font.size),
                 font_versions);
    else
        snprintf(origin->fonts, sizeof origin->fonts, "%s", font_versions);
    buffer_free(&font);
    snprintf(origin->profile, sizeof origin->profile, "%s",
             profile_name + folder_size(profile_name));
    snprintf(origin->encoders, sizeof origin->encoders, "%s", encoder_versions().text);
    origin->revision = RECEIPT_REVISION;
}

bool paper_checksum(const struct paper *paper, uint32_t *checksum, struct escpos_error *error)
{
    uint8_t bytes[16 << 10];
    *checksum = 0;
    for (uint64_t at = 0; at < spool_size(&paper->rows); at += sizeof bytes) {
        const size_t size = (size_t)MIN(sizeof bytes, spool_size(&paper->rows) - at);
        if (!spool_read(&paper->rows, at, bytes, size, error))
            return false;
        *checksum = checksum_of(*checksum, bytes, size);
    }
    return true;
}

/* Once its controls are spelled out, a text has only two characters left that JSON escapes. */
static void write_string(const char *prefix, struct bytes text, struct buffer *out)
{
    struct buffer safe = {0};
    out->failed |= !append_escaped(&safe, text);
    buffer_printf(out, "%s\"", prefix);
    for (size_t i = 0; i < safe.size; i++) {
        if (safe.at[i] == '"' || safe.at[i] == '\\')
            buffer_append_byte(out, '\\');
        buffer_append_byte(out, safe.at[i]);
    }
    buffer_append_byte(out, '"');
    buffer_free(&safe);
}

static void write_runs(const struct escpos_line *line, struct buffer *out)
{
    size_t start = 0, counted_bytes = 0;
    buffer_append_string(out, ", \"runs\": [");
    for (size_t i = 0, length = 0; i < line->cell_count; i += length) {
        const struct escpos_cell *first = &line->cells[i];
        length = run_length(line, i);
        const struct escpos_cell *last = first + length - 1;
        for (; counted_bytes < first->text_start; start++)
            counted_bytes += utf8_size((uint8_t)line->text[counted_bytes]);
        const int x = MIN(first->x, last->x);
        const uint64_t y = MIN(first->y, last->y);
        buffer_printf(out,
                      "%s{\"start\": %zu, \"length\": %zu, \"x\": %d, \"y\": %" PRIu64
                      ", \"width\": %d, \"height\": %d}",
                      i ? ", " : "", start, length, x, y, MAX(first->x, last->x) - x + first->width,
                      (int)(MAX(first->y, last->y) - y) + first->height);
    }
    buffer_append_byte(out, ']');
}

static void write_block(const struct escpos_line *line, struct buffer *out)
{
    const struct escpos_cell *cell = line->cells;
    const uint8_t *text = (const uint8_t *)line->text;
    buffer_printf(out, ", \"x\": %d, \"width\": %d, \"height\": %d", cell->x, cell->width,
                  cell->height);
    if (line->kind != ESCPOS_SYMBOL)
        return;
    write_string(", \"type\": ", (struct bytes){text + 2, cell->text_start - strlen("[[ ")}, out);
    write_string(", \"data\": ", (struct bytes){text + cell->text_start, cell->text_size}, out);
    write_string(", \"settings\": ", string_bytes(line->settings ? line->settings : ""), out);
}

static void write_action(const struct escpos_event *event, struct buffer *out)
{
    if (event->kind == ESCPOS_CUT)
        buffer_printf(out, ", \"action\": \"cut\", \"mode\": \"%s\"",
                      event->cut.partial ? "partial" : "full");
    else if (event->kind == ESCPOS_PULSE)
        buffer_printf(out, ", \"action\": \"pulse\", \"pin\": %d, \"on_ms\": %d, \"off_ms\": %d",
                      event->pulse.pin, event->pulse.on_ms, event->pulse.off_ms);
    else
        buffer_printf(out, ", \"action\": \"beep\", \"count\": %d, \"duration_ms\": %d",
                      event->beep.count, event->beep.duration_ms);
}

static void write_manner(const struct escpos_line *line, struct buffer *out)
{
    if (line->direction)
        write_string(", \"direction\": ", choice_at(RECEIPT_DIRECTIONS, (size_t)line->direction),
                     out);
    buffer_printf(out, "%s%s%s", line->on_page ? ", \"page\": true" : "",
                  line->wraps ? ", \"wraps\": true" : "",
                  line->is_caption ? ", \"caption\": true" : "");
}

/* The text has a line of the file to itself, so that a diff shows it apart from what only moved. */
static void write_line(const struct content_line *line, struct buffer *out)
{
    const struct escpos_line *printed = &line->printed;
    const struct bytes kind = choice_at(RECEIPT_LINE_KINDS, printed->kind);
    write_string("    {\"kind\": ", kind, out);
    write_string(", \"text\": ", string_bytes(printed->text), out);
    buffer_printf(out, ",\n     \"y\": %" PRIu64, printed->y);
    write_manner(printed, out);
    if (printed->kind == ESCPOS_TEXT)
        write_runs(printed, out);
    else if (printed->kind == ESCPOS_ACTION)
        write_action(&line->action, out);
    else
        write_block(printed, out);
    if (line->is_slip)
        buffer_printf(out, ", \"slip_end\": %" PRIu64, printed->y + line->rows_past_end);
    buffer_append_byte(out, '}');
}

static void write_head(const struct paper *paper, const struct receipt_origin *origin,
                       uint32_t checksum, struct buffer *out)
{
    buffer_printf(
        out, "{\n  \"format\": \"" RECEIPT_FORMAT "\",\n  \"version\": %d,\n  \"revision\": %d",
        RECEIPT_VERSION, MAX(origin->revision, 1));
    write_string(",\n  \"profile\": ", string_bytes(origin->profile), out);
    write_string(",\n  \"fonts\": ", string_bytes(origin->fonts), out);
    write_string(",\n  \"encoders\": ", string_bytes(origin->encoders), out);
    if (origin->inherited)
        inheritance_write(origin->inherited, out);
    if (origin->is_translated)
        buffer_append_string(out, ",\n  \"translated\": true");
    if (origin->blank_rows_before)
        buffer_printf(out, ",\n  \"blank_rows_before\": %" PRId64, origin->blank_rows_before);
    buffer_printf(out,
                  ",\n  \"width\": %d,\n  \"height\": %" PRIu64 ",\n  \"dots_crc32\": \"%08" PRIx32
                  "\",\n  \"lines\": [",
                  paper->width_dots, paper->height, checksum);
}

bool receipt_json_write(const struct paper *paper, const struct contents *contents,
                        const struct receipt_origin *origin, FILE *stream,
                        struct escpos_error *error)
{
    struct contents_reader reader = {.contents = contents};
    struct buffer out = {0};
    uint32_t checksum = 0;
    if (!paper_checksum(paper, &checksum, error))
        return false;
    write_head(paper, origin, checksum, &out);
    const char *separator = "\n";
    for (const struct content_line *line = NULL; (line = contents_next(&reader));) {
        fputs(buffer_string(&out), stream);
        out.size = 0;
        buffer_append_string(&out, separator);
        write_line(line, &out);
        separator = ",\n";
    }
    buffer_append_string(&out, "\n  ]\n}\n");
    fputs(buffer_string(&out), stream);
    const bool whole = !out.failed;
    buffer_free(&out);
    return contents_close(&reader, error) && (whole || failure(error, "out of memory"));
}
