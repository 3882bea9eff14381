#include "support/outcome.h"

#include "compare/align.h"
#include "core/base/utf8.h"
#include "files/status_log.h"

#include <string.h>

static void check_text(struct outcome *outcome, const char *text)
{
    uint32_t code_point = 0;
    struct bytes rest = {(const uint8_t *)text, strlen(text)};
    for (size_t size = 0; rest.size; rest = bytes_after(rest, size)) {
        size = utf8_decode(rest, &code_point);
        if (!size || is_control(code_point)) {
            outcome->broken = "text holds a control character or bad UTF-8";
            return;
        }
    }
}

static void on_rows(void *user, const struct escpos_rows *rows)
{
    struct outcome *outcome = user;
    if (rows->y != outcome->rows)
        outcome->broken = "rows do not follow each other";
    for (uint64_t y = 0; rows->dots && y < rows->count; y++) {
        outcome->dots_hash = hash_bytes(outcome->dots_hash, &(uint64_t){rows->y + y}, sizeof y);
        outcome->dots_hash =
            hash_bytes(outcome->dots_hash, rows->dots + y * rows->stride, rows->stride);
    }
    outcome->rows += rows->count;
}

static void on_line(void *user, const struct escpos_line *line)
{
    struct outcome *outcome = user;
    check_text(outcome, line->text);
    outcome->text_hash = hash_bytes(outcome->text_hash, line->text, strlen(line->text) + 1);
    for (size_t i = 0; i < line->cell_count; i++) {
        const struct escpos_cell *cell = &line->cells[i];
        if (cell->x < 0 || cell->text_start + cell->text_size > strlen(line->text) ||
            cell->y + (uint64_t)cell->height > outcome->rows)
            outcome->broken = "a cell lies off the paper or outside its text";
    }
}

static void on_event(void *user, const struct escpos_event *event)
{
    struct outcome *outcome = user;
    struct buffer line = {0};
    status_log_append(&line, event, 0, 0);
    if (line.failed)
        outcome->broken = "an event makes no JSON";
    outcome->event_hash = hash_bytes(outcome->event_hash, line.at, line.size);
    outcome->warnings += event->kind == ESCPOS_WARNING;
    outcome->ends += event->kind == ESCPOS_END;
    buffer_free(&line);
}

static void on_command(void *user, const struct escpos_command *command)
{
    struct outcome *outcome = user;
    check_text(outcome, command->meaning);
    outcome->command_hash =
        hash_bytes(outcome->command_hash, command->meaning, strlen(command->meaning));
    outcome->traced_bytes += command->size;
}

struct outcome print_in_pieces(const escpos_profile *profile, const struct escpos_options *options,
                               struct bytes job, struct bytes piece_sizes)
{
    static const struct escpos_callbacks callbacks = {on_rows, on_line, on_event, on_command};
    struct outcome outcome = {0};
    escpos_printer *printer = escpos_new(profile, options, &callbacks, &outcome);
    for (size_t piece = 0; job.size; piece++) {
        const size_t size = piece_sizes.size
                                ? MIN(job.size, piece_sizes.at[piece % piece_sizes.size] + 1U)
                                : job.size;
        const size_t taken = escpos_write(printer, job.at, size);
        escpos_lose(printer, job.at + taken, size - taken);
        job = bytes_after(job, size);
    }
    escpos_abandon_job(printer);
    escpos_free(printer);
    if (outcome.ends != 1)
        outcome.broken = "the job did not end exactly once";
    return outcome;
}

bool outcomes_match(const struct outcome *a, const struct outcome *b)
{
    return a->dots_hash == b->dots_hash && a->text_hash == b->text_hash &&
           a->event_hash == b->event_hash && a->command_hash == b->command_hash &&
           a->rows == b->rows;
}
