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

static size_t payload_size(const escpos_printer *p, const struct action *action)
{
    const struct escpos_line *line = &action->line.line;
    const struct escpos_event *event = &action->event;
    if (action->kind == DO_ROWS && action->rows.dots)
        return action->rows.count * p->line.canvas.stride;
    if (action->kind == DO_LINE)
        return line->cell_count * sizeof *line->cells + strlen(line->text) + 1;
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
    } else {
        event->reply.bytes = stow(&place, event->reply.bytes, event->reply.size);
        event->reply.to = stow(&place, event->reply.to, strlen(event->reply.to) + 1);
        event->reply.meaning = stow(&place, event->reply.meaning, strlen(event->reply.meaning) + 1);
    }
}

static void submit(escpos_printer *p, struct action action)
{
    struct mechanism *mechanism = &p->mechanism;
    action.offset = p->offset;
    if (p->refused || (!mechanism->first && perform(p, &action)))
        return;
    action.size = sizeof action + payload_size(p, &action);
    struct action *copy = malloc(action.size);
    if (!copy) {
        out_of_memory(p);
        return;
    }
    *copy = action;
    copy_payload(copy);
    *(mechanism->first ? &mechanism->last->next : &mechanism->first) = copy;
    mechanism->last = copy;
    mechanism->queued_bytes += copy->size;
}

static void remove_first(struct mechanism *mechanism)
{
    struct action *action = mechanism->first;
    mechanism->first = action->next;
    mechanism->queued_bytes -= action->size;
    free(action);
}

void mechanism_run(escpos_printer *p)
{
    while (p->mechanism.first && perform(p, p->mechanism.first))
        remove_first(&p->mechanism);
}

void mechanism_clear(escpos_printer *p)
{
    while (p->mechanism.first)
        remove_first(&p->mechanism);
    p->mechanism.waiting_for_button = false;
}

uint64_t mechanism_waiting_offset(const escpos_printer *p)
{
    return p->mechanism.first->offset;
}

void queue_rows(escpos_printer *p, const uint8_t *dots, size_t count)
{
    const uint64_t limit_mm = p->options.max_length_mm;
    p->job.used.rows += count;
    if (p->job.used.rows * 1000 / (uint64_t)p->profile->info.dots_per_metre > limit_mm)
        refuse(p,
               "the job feeds more than %" PRIu64 ".%03d m of paper; raise --max-length if that "
               "is meant",
               limit_mm / 1000, (int)(limit_mm % 1000));
    if (count)
        submit(p, (struct action){.kind = DO_ROWS, .rows = {dots, count, p->settings.heating}});
}

void queue_steps(escpos_printer *p, int steps)
{
    steps += p->mechanism.spare_steps;
    p->mechanism.spare_steps = steps % p->profile->steps_per_dot;
    queue_rows(p, NULL, (size_t)(steps / p->profile->steps_per_dot));
}

void queue_line(escpos_printer *p, const struct escpos_line *line, int height)
{
    if (p->callbacks.line)
        submit(p, (struct action){.kind = DO_LINE, .line = {*line, height}});
}

void queue_pause(escpos_printer *p, int duration_ms)
{
    submit(p, (struct action){.kind = DO_PAUSE, .pause_ns = (uint64_t)duration_ms * 1000000});
}

void queue_cut(escpos_printer *p, enum cut_kind kind, bool partial, int booked_rows)
{
    const uint64_t end_offset = p->parser.position;
    spend(p, 200000); /* each receipt may become files */
    if (p->options.limits_per_receipt && !p->macro.replaying)
        p->job.used = (struct usage){.start_offset = end_offset};
    submit(p, (struct action){.kind = DO_CUT, .cut = {kind, partial, booked_rows, end_offset}});
    queue_pause(p, p->profile->cut_ms);
}

/* A real-time command goes past the queue, and takes no time from the job. */
static void submit_event(escpos_printer *p, struct escpos_event event, int duration_ms)
{
    struct action action = {.kind = DO_EVENT, .offset = p->offset, .event = event};
    if (p->realtime) {
        perform_event(p, &action);
        return;
    }
    submit(p, action);
    if (duration_ms)
        queue_pause(p, duration_ms);
}

void queue_pulse(escpos_printer *p, int pin, int on_ms, int off_ms)
{
    submit_event(p, (struct escpos_event){.kind = ESCPOS_PULSE, .pulse = {pin, on_ms, off_ms}},
                 on_ms + off_ms);
}

void queue_beep(escpos_printer *p, int count, int duration_ms)
{
    submit_event(p, (struct escpos_event){.kind = ESCPOS_BEEP, .beep = {count, duration_ms}}, 0);
}

void queue_wait_for_button(escpos_printer *p)
{
    const unsigned before = current_signals(p);
    p->mechanism.waiting_for_button = true;
    submit(p, (struct action){.kind = DO_WAIT_FOR_BUTTON});
    announce_status(p, before);
}

void reply(escpos_printer *p, struct bytes bytes, const char *meaning)
{
    char name[24];
    const char *to = running_command_name(p, name);
    if (!p->realtime)
        spend(p, 2000 + bytes.size * 200); /* a short query can ask for a long answer */
    submit_event(p,
                 (struct escpos_event){.kind = ESCPOS_REPLY,
                                       .reply = {bytes.at, bytes.size, to, meaning, false}},
                 0);
}

void reply_now(escpos_printer *p, const char *to, struct bytes bytes, const char *meaning)
{
    spend(p, p->announcing || p->realtime ? 0 : 2000);
    emit_event(p,
               (struct escpos_event){.kind = ESCPOS_REPLY,
                                     .offset = p->offset,
                                     .reply = {bytes.at, bytes.size, to, meaning, p->announcing}});
}
