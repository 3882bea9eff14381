/* Moves the paper, and keeps the clock. */
#include "core/mechanism/action.h"

static bool can_move(const escpos_printer *p)
{
    return p->mechanism.hold == ESCPOS_RUN && printer_is_online(p);
}

static uint64_t motor_ns(const escpos_printer *p, const struct heating *heating)
{
    const uint64_t rows_per_1000_s =
        (uint64_t)p->profile->speed_mm_s * (uint64_t)p->profile->info.dots_per_metre;
    return 100000000000000 / (rows_per_1000_s * (uint64_t)heating->speed_percent);
}

/* A row takes the longer of the motor's period and its heating. */
static uint64_t row_ns(const escpos_printer *p, const struct heating *heating, const uint8_t *row)
{
    if (!row || !heating->in_groups)
        return motor_ns(p, heating);
    const int black_dots = dots_count(row, p->line.canvas.stride);
    const int groups = (black_dots + heating->group_dots - 1) / heating->group_dots;
    return MAX(motor_ns(p, heating), (uint64_t)groups * (heating->on_us + heating->off_us) * 1000U);
}

/* Advances the clock over as many of `count` rows as there is time for, and returns how many. */
static size_t take_time(escpos_printer *p, const struct action *action, size_t count)
{
    struct mechanism *mechanism = &p->mechanism;
    const struct heating *heating = &action->rows.heating;
    const uint8_t *row = action->rows.dots;
    if (!p->options.paced && !(row && heating->in_groups)) {
        mechanism->clock_ns += count * motor_ns(p, heating);
        return count;
    }
    for (size_t done = 0; done < count; done++) {
        const uint64_t end_ns = mechanism->clock_ns + row_ns(p, heating, row);
        if (p->options.paced && end_ns > mechanism->now_ns)
            return done;
        mechanism->clock_ns = end_ns;
        row = row ? row + p->line.canvas.stride : NULL;
    }
    return count;
}

static void emit_action_line(escpos_printer *p, const char *text, uint64_t y)
{
    if (p->callbacks.line)
        p->callbacks.line(p->user,
                          &(struct escpos_line){.kind = ESCPOS_ACTION, .text = text, .y = y});
}

static void cut_paper(escpos_printer *p, int gap_rows, bool partial, uint64_t offset,
                      uint64_t end_offset)
{
    struct mechanism *mechanism = &p->mechanism;
    const uint64_t y =
        mechanism->rows - MIN((uint64_t)gap_rows, mechanism->rows - mechanism->last_cut_y);
    if (y < mechanism->ink_end)
        warn_plainly(p, CUT_ABOVE_PRINT,
                     "the blade is %d dots past the head, so the last %" PRIu64
                     " printed rows land on the next receipt; use GS V 66 0, which feeds first",
                     gap_rows, mechanism->ink_end - y);
    mechanism->last_cut_y = y;
    mechanism->cut_booked = false;
    p->memory.counters.lifetime[ESCPOS_CUTS]++;
    emit_action_line(p, "[[cut]]", y);
    emit_event(p, (struct escpos_event){
                      .kind = ESCPOS_CUT, .offset = offset, .cut = {y, end_offset, partial}});
}

static void note_ink(escpos_printer *p, const struct escpos_rows *rows)
{
    for (size_t count = rows->count; count > 0; count--) {
        if (!dots_are_blank(rows->dots + (count - 1) * rows->stride, rows->stride)) {
            p->mechanism.ink_end = rows->y + count;
            p->memory.counters.lifetime[ESCPOS_HEAD_FIRINGS] += count;
            return;
        }
    }
}

/* Feeds up to the next thing that could change: the end of the roll, a booked cut, or now. */
static bool feed_some(escpos_printer *p, struct action *action)
{
    struct mechanism *mechanism = &p->mechanism;
    uint64_t most = action->rows.count;
    if (p->conditions.roll_is_finite)
        most = MIN(most, p->conditions.roll_rows);
    if (mechanism->cut_booked)
        most = MIN(most, mechanism->booked_at_row - mechanism->rows);
    const struct escpos_rows rows = {action->rows.dots, p->line.canvas.stride,
                                     take_time(p, action, (size_t)most), mechanism->rows,
                                     action->rows.heating.density_percent};
    if (!rows.count)
        return false;
    mechanism->rows += rows.count;
    action->rows.count -= rows.count;
    if (rows.dots) {
        note_ink(p, &rows);
        action->rows.dots += rows.count * rows.stride;
    }
    if (p->callbacks.rows)
        p->callbacks.rows(p->user, &rows);
    if (mechanism->cut_booked && mechanism->rows == mechanism->booked_at_row)
        cut_paper(p, p->profile->info.cutter_gap_dots, mechanism->booked_partial, action->offset,
                  action->offset);
    conditions_use_paper(p, rows.count);
    return true;
}

static void perform_cut(escpos_printer *p, const struct action *action)
{
    struct mechanism *mechanism = &p->mechanism;
    const int gap_rows = action->cut.kind == CUT_PULLED_BACK ? 0 : p->profile->info.cutter_gap_dots;
    if (action->cut.kind == CUT_BOOKED && gap_rows + action->cut.booked_rows > 0) {
        mechanism->cut_booked = true;
        mechanism->booked_partial = action->cut.partial;
        mechanism->booked_at_row = mechanism->rows + (uint64_t)(gap_rows + action->cut.booked_rows);
    } else {
        cut_paper(p, gap_rows, action->cut.partial, action->offset, action->cut.end_offset);
    }
}

static void perform_line(escpos_printer *p, const struct action *action)
{
    struct escpos_line line = action->line.line;
    const uint64_t top = p->mechanism.rows - MIN(p->mechanism.rows, (uint64_t)action->line.height);
    struct buffer *moved = &p->mechanism.cells;
    moved->size = 0;
    struct escpos_cell *cells = buffer_extend(moved, line.cell_count * sizeof *cells);
    if (!cells) {
        out_of_memory(p);
        return;
    }
    for (size_t i = 0; i < line.cell_count; i++) {
        cells[i] = line.cells[i];
        cells[i].y += top;
    }
    line.y += top;
    line.cells = cells;
    p->callbacks.line(p->user, &line);
}

void perform_event(escpos_printer *p, const struct action *action)
{
    struct escpos_event event = action->event;
    event.offset = action->offset;
    if (event.kind == ESCPOS_PULSE)
        emit_action_line(p, "[[pulse]]", p->mechanism.rows);
    emit_event(p, event);
    if (event.kind == ESCPOS_PULSE)
        condition_change(p, DRAWER, DRAWER_OPEN);
}

bool perform(escpos_printer *p, struct action *action)
{
    struct mechanism *mechanism = &p->mechanism;
    /* A line's rows are on the paper already, even if they were the last of the roll. */
    if (action->kind != DO_LINE && !can_move(p))
        return false;
    switch (action->kind) {
    case DO_ROWS:
        while (action->rows.count && can_move(p) && feed_some(p, action))
            continue;
        return !action->rows.count;
    case DO_LINE:
        perform_line(p, action);
        break;
    case DO_CUT:
        perform_cut(p, action);
        break;
    case DO_EVENT:
        perform_event(p, action);
        break;
    case DO_PAUSE:
        if (p->options.paced && mechanism->clock_ns + action->pause_ns > mechanism->now_ns)
            return false;
        mechanism->clock_ns += action->pause_ns;
        break;
    case DO_WAIT_FOR_BUTTON:
        return !mechanism->waiting_for_button;
    }
    return true;
}

uint64_t mechanism_due_us(const escpos_printer *p)
{
    const struct action *action = p->mechanism.first;
    uint64_t wait_ns = 0;
    if (!p->options.paced)
        return ESCPOS_NEVER;
    if (button_is_feeding(p))
        wait_ns = motor_ns(p, &p->settings.heating);
    else if (!action || !can_move(p) || action->kind == DO_WAIT_FOR_BUTTON)
        return ESCPOS_NEVER;
    else if (action->kind == DO_ROWS)
        wait_ns = row_ns(p, &action->rows.heating, action->rows.dots);
    else if (action->kind == DO_PAUSE)
        wait_ns = action->pause_ns;
    return (p->mechanism.clock_ns + wait_ns + 999) / 1000;
}

static void feed_blank(escpos_printer *p, size_t count)
{
    struct action action = {.offset = p->input.received,
                            .rows = {NULL, count, p->settings.heating}};
    while (action.rows.count && button_is_feeding(p) && feed_some(p, &action))
        continue;
}

void mechanism_press_button(escpos_printer *p)
{
    if (!p->options.paced)
        feed_blank(p, (size_t)p->profile->line_spacing_dots);
}

void mechanism_feed_by_button(escpos_printer *p)
{
    if (p->options.paced)
        feed_blank(p, SIZE_MAX);
}

void clock_wait_for_bytes(escpos_printer *p, size_t size)
{
    struct mechanism *mechanism = &p->mechanism;
    if (p->options.paced)
        return;
    /* Ten bits a byte. The line stalls while the buffer is full, so it is never further ahead. */
    const uint64_t byte_ns = 10000000000 / p->options.baud;
    const uint64_t lead_ns = byte_ns * (uint64_t)p->profile->info.receive_buffer_bytes;
    if (mechanism->clock_ns > mechanism->line_ns + lead_ns)
        mechanism->line_ns = mechanism->clock_ns - lead_ns;
    mechanism->line_ns += size * byte_ns;
    mechanism->clock_ns = MAX(mechanism->clock_ns, mechanism->line_ns);
}
