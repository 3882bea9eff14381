/* Actions wait here, with a copy of their data, only when they cannot be done at once. */
#include "core/mechanism/action.h"

#include <stdlib.h>

/* Copies `size` bytes to `*place`, moves that on, and returns the copy. */
static void *stow(uint8_t **place, const void *bytes, size_t size)
{
    void *copy = *place;
    if (size)
        memcpy(copy, bytes, size);
    *place += size;
    return copy;
}

static size_t payload_size(const struct mechanism *m, const struct action *action)
{
    const struct escpos_line *line = &action->line.line;
    const struct escpos_event *event = &action->event;
    if (action->kind == DO_ROWS && action->rows.dots)
        return action->rows.count * bytes_for(m->profile->info.width_dots);
    if (action->kind == DO_LINE)
        return line->cell_count * sizeof *line->cells + strlen(line->text) + 1 +
               (line->settings ? strlen(line->settings) + 1 : 0);
    if (action->kind == DO_EVENT && event->kind == ESCPOS_REPLY)
        return event->reply.size + strlen(event->reply.to) + strlen(event->reply.meaning) + 2;
    return 0;
}

static void copy_payload(struct action *copy)
{
    uint8_t *place = (uint8_t *)(copy + 1);
    struct escpos_line *line = &copy->line.line;
    struct escpos_event *event = &copy->event;
    if (copy->size == sizeof *copy)
        return;
    if (copy->kind == DO_ROWS) {
        copy->rows.dots = stow(&place, copy->rows.dots, copy->size - sizeof *copy);
    } else if (copy->kind == DO_LINE) {
        line->cells = stow(&place, line->cells, line->cell_count * sizeof *line->cells);
        line->text = stow(&place, line->text, strlen(line->text) + 1);
        if (line->settings)
            line->settings = stow(&place, line->settings, strlen(line->settings) + 1);
    } else {
        event->reply.bytes = stow(&place, event->reply.bytes, event->reply.size);
        event->reply.to = stow(&place, event->reply.to, strlen(event->reply.to) + 1);
        event->reply.meaning = stow(&place, event->reply.meaning, strlen(event->reply.meaning) + 1);
    }
}

static void submit(struct mechanism *m, struct action *action)
{
    action->offset = m->job->offset;
    if (m->job->refused || m->job->is_silent || (!m->first && perform(m, action)))
        return;
    action->size = sizeof *action + payload_size(m, action);
    struct action *copy = malloc(action->size);
    if (!copy) {
        out_of_memory(m->job);
        return;
    }
    *copy = *action;
    copy_payload(copy);
    *(m->first ? &m->last->next : &m->first) = copy;
    m->last = copy;
    m->queued_bytes += copy->size;
}

static void remove_first(struct mechanism *m)
{
    struct action *action = m->first;
    m->first = action->next;
    m->queued_bytes -= action->size;
    free(action);
}

void mechanism_run(struct mechanism *m)
{
    while (m->first && perform(m, m->first))
        remove_first(m);
}

void mechanism_clear(struct mechanism *m)
{
    while (m->first)
        remove_first(m);
    m->waiting_for_button = false;
}

uint64_t mechanism_waiting_offset(const struct mechanism *m)
{
    return m->first->offset;
}

void queue_rows(struct mechanism *m, const uint8_t *dots, size_t count)
{
    const uint64_t limit_mm = m->options->max_length_mm;
    m->job->used.rows += count;
    if (m->job->used.rows * 1000 / (uint64_t)m->profile->info.dots_per_metre > limit_mm)
        refuse(m->job,
               "the job feeds more than %" PRIu64
               ".%03d m of paper; raise --max-length if that is meant",
               limit_mm / 1000, (int)(limit_mm % 1000));
    if (count)
        submit(m, &(struct action){.kind = DO_ROWS, .rows = {dots, count, m->settings->heating}});
}

void queue_steps(struct mechanism *m, int steps)
{
    steps += m->spare_steps;
    m->spare_steps = steps % m->profile->steps_per_dot;
    queue_rows(m, NULL, (size_t)(steps / m->profile->steps_per_dot));
}

void queue_line(struct mechanism *m, const struct escpos_line *line, int height)
{
    if (m->job->callbacks.line)
        submit(m, &(struct action){.kind = DO_LINE, .line = {*line, height}});
}

void queue_pause(struct mechanism *m, int duration_ms)
{
    submit(m, &(struct action){.kind = DO_PAUSE, .pause_ns = (uint64_t)duration_ms * 1000000});
}

void queue_cut(struct mechanism *m, enum cut_kind kind, bool partial, int booked_rows)
{
    const uint64_t end_offset = m->job->position;
    submit(m, &(struct action){.kind = DO_CUT, .cut = {kind, partial, booked_rows, end_offset}});
    queue_pause(m, m->profile->cut_ms);
}

/* A real-time command goes past the queue, and takes no time from the job. */
static void submit_event(struct mechanism *m, struct escpos_event event, int duration_ms)
{
    struct action action = {.kind = DO_EVENT, .offset = m->job->offset, .event = event};
    if (m->job->realtime) {
        perform_event(m, &action);
        return;
    }
    submit(m, &action);
    if (duration_ms)
        queue_pause(m, duration_ms);
}

void queue_pulse(struct mechanism *m, int pin, int on_ms, int off_ms)
{
    submit_event(m,
                 (struct escpos_event){.kind = ESCPOS_PULSE,
                                       .pulse = {pin, on_ms, off_ms, m->job->position}},
                 on_ms + off_ms);
}

void queue_beep(struct mechanism *m, int count, int duration_ms)
{
    submit_event(
        m,
        (struct escpos_event){.kind = ESCPOS_BEEP, .beep = {count, duration_ms, m->job->position}},
        0);
}

void queue_wait_for_button(struct mechanism *m)
{
    const unsigned before = current_signals(m);
    m->waiting_for_button = true;
    submit(m, &(struct action){.kind = DO_WAIT_FOR_BUTTON});
    announce_status(m, before);
}

void reply(struct mechanism *m, struct bytes bytes, const char *meaning)
{
    char name[24];
    const char *to = running_command_name(m->job, name);
    if (!m->job->realtime)
        spend(m->job, 2000 + bytes.size * 200); /* a short query can ask for a long answer */
    submit_event(m,
                 (struct escpos_event){.kind = ESCPOS_REPLY,
                                       .reply = {bytes.at, bytes.size, to, meaning, false}},
                 0);
}

void reply_now(struct mechanism *m, const char *to, struct bytes bytes, const char *meaning)
{
    spend(m->job, m->announcing || m->job->realtime ? 0 : 2000);
    emit_event(m->job,
               (struct escpos_event){.kind = ESCPOS_REPLY,
                                     .offset = m->job->offset,
                                     .reply = {bytes.at, bytes.size, to, meaning, m->announcing}});
}
