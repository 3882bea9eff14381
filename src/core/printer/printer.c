/* The printer's life: bytes in, the run loop, and the end of a job. */
#include "core/printer/printer.h"

#include <stdlib.h>

enum {
    UNPACED_BUFFER_BYTES = 65536,
    DEFAULT_MAX_LENGTH_MM = 100000,
    OFFLINE_QUEUE_BYTES = 1 << 20,
    WAKING_NS = 50000000,
    MOST_UNTIDY_WEIGHT = 32 << 10,
};

/* Each layer is given those below it that it may touch. */
static void connect_layers(escpos_printer *p)
{
    p->job.clock_ns = &p->mechanism.clock_ns;
    p->mechanism = (struct mechanism){.profile = p->profile,
                                      .options = &p->options,
                                      .settings = &p->settings,
                                      .watch_settings = &p->settings,
                                      .job = &p->job};
    p->layout.profile = p->profile;
    p->layout.options = &p->options;
    p->layout.settings = &p->settings;
    p->layout.job = &p->job;
    p->layout.mechanism = &p->mechanism;
    p->parser = (struct parser){.profile = p->profile,
                                .job = &p->job,
                                .mechanism = &p->mechanism,
                                .firmware = &p->firmware,
                                .on_command = firmware_dispatch,
                                .on_end = macro_record_command};
    p->firmware = (struct firmware){.profile = p->profile,
                                    .options = &p->options,
                                    .settings = &p->settings,
                                    .memory = &p->memory,
                                    .job = &p->job,
                                    .mechanism = &p->mechanism,
                                    .layout = &p->layout,
                                    .parser = &p->parser};
}

escpos_printer *escpos_new(const escpos_profile *profile, const struct escpos_options *options,
                           const struct escpos_callbacks *callbacks, void *user)
{
    escpos_printer *p = calloc(1, sizeof *p);
    if (!p)
        return NULL;
    p->profile = profile;
    if (options)
        p->options = *options;
    if (callbacks)
        p->job.callbacks = *callbacks;
    p->job.user = user;
    connect_layers(p);
    if (!p->options.max_length_mm)
        p->options.max_length_mm = DEFAULT_MAX_LENGTH_MM;
    p->input.capacity =
        p->options.paced ? (size_t)profile->info.receive_buffer_bytes : UNPACED_BUFFER_BYTES;
    p->settings = default_settings(p->profile, p->options.encoding);
    if (!line_init(&p->layout)) {
        escpos_free(p);
        return NULL;
    }
    return p;
}

void escpos_free(escpos_printer *p)
{
    if (!p)
        return;
    printer_free_journal(p);
    buffer_free(&p->input.bytes);
    parser_free(&p->parser);
    memory_free(&p->memory);
    text_free(&p->firmware.text);
    page_leave(&p->layout);
    line_free(&p->layout.line);
    mechanism_clear(&p->mechanism);
    buffer_free(&p->mechanism.cells);
    free(p);
}

static struct bytes unread(const escpos_printer *p)
{
    return bytes_after(buffer_bytes(&p->input.bytes), p->input.read);
}

static bool has_input(const escpos_printer *p)
{
    return unread(p).size || p->firmware.macro.repeats_left;
}

static void drop_input_if_cleared(escpos_printer *p)
{
    if (!p->firmware.has_cleared)
        return;
    p->firmware.has_cleared = false;
    p->job.position += unread(p).size;
    p->input.bytes.size = p->input.read = 0;
}

static bool parser_may_run(const escpos_printer *p)
{
    if (p->mechanism.hold == ESCPOS_HOLD)
        return false;
    if (printer_is_online(&p->mechanism))
        return !p->mechanism.first;
    return p->profile->runs_commands_offline && p->mechanism.queued_bytes < OFFLINE_QUEUE_BYTES;
}

static void report_losses(escpos_printer *p)
{
    struct input *input = &p->input;
    const uint64_t interrupted_offset = p->job.offset;
    p->job.offset = input->received;
    if (input->lost_since_received)
        warn_plainly(&p->job, OVERRUN,
                     "%" PRIu64 " bytes were lost because the receive buffer was full; use flow "
                     "control, or send more slowly",
                     input->lost_since_received);
    if (input->lost_asleep)
        warn_plainly(&p->job, ASLEEP,
                     "%" PRIu64 " bytes were lost because the printer was asleep after ESC 8; send "
                     "byte ff and wait 50 ms first",
                     input->lost_asleep);
    input->lost_since_received = input->lost_asleep = 0;
    p->job.offset = interrupted_offset;
}

static void finish_input(escpos_printer *p)
{
    text_interrupt(&p->firmware);
    parser_finish(&p->parser);
    p->job.offset = p->job.position;
    report_losses(p);
    firmware_finish(&p->firmware);
}

static void close_job(escpos_printer *p)
{
    const uint64_t rows = p->mechanism.rows - p->job_start_row;
    const uint64_t per_metre = (uint64_t)p->profile->info.dots_per_metre;
    const uint64_t duration_us = (p->mechanism.clock_ns - p->job_start_ns) / 1000;
    if (p->mechanism.cut_booked)
        warn_plainly(&p->job, UNPRINTED,
                     "the cut waits for later printing to bring the paper to the blade, and none "
                     "came; use GS V 66 0 to cut now");
    printer_end_loan(p);
    p->stage = JOB_OVER;
    p->input.scanner = (struct escpos_scanner){0};
    emit_event(&p->job,
               (struct escpos_event){.kind = ESCPOS_END,
                                     .offset = p->input.received,
                                     .end = {rows, rows * 1000000 / per_metre, duration_us}});
}

/* Does one thing, and returns false when there is none to do. */
static bool step(escpos_printer *p)
{
    if (p->mechanism.first)
        mechanism_run(&p->mechanism);
    if (p->job.refused && (has_input(p) || p->parser.state != AT_TEXT ||
                           !line_is_empty(&p->layout) || p->layout.page.on))
        firmware_clear_buffers(&p->firmware);
    drop_input_if_cleared(p);
    if (journal_weight(&p->firmware.journal) > p->firmware.journal.tidy_weight + MOST_UNTIDY_WEIGHT)
        printer_tidy_journal(p);
    if (has_input(p)) {
        if (!parser_may_run(p))
            return false;
        if (p->firmware.macro.repeats_left)
            macro_step(&p->firmware);
        else if (p->watcher)
            p->input.read += printer_step_watched(p, unread(p));
        else
            p->input.read += firmware_step(&p->firmware, unread(p));
    } else if (p->stage == JOB_ENDING && !p->mechanism.first) {
        p->stage = JOB_DRAINING;
        finish_input(p);
    } else if (p->stage == JOB_DRAINING && !p->mechanism.first) {
        close_job(p);
    } else {
        return false;
    }
    return true;
}

void printer_run(escpos_printer *p)
{
    if (p->running)
        return;
    p->running = true;
    while (step(p))
        continue;
    p->running = false;
}

static void open_job(escpos_printer *p)
{
    if (p->stage != JOB_OVER)
        return;
    p->stage = JOB_OPEN;
    p->job_start_ns = p->mechanism.clock_ns;
    p->job_start_row = p->mechanism.rows;
    p->job.used = (struct usage){.start_offset = p->job.position};
    p->job.refused = false;
    p->mechanism.line_ns = p->mechanism.clock_ns;
    text_open_job(&p->firmware);
}

bool sleep_swallows(escpos_printer *p)
{
    struct input *input = &p->input;
    const uint64_t now_ns = p->mechanism.now_ns,
                   delay_ns = (uint64_t)p->settings.sleep_ms * 1000000;
    if (p->options.paced && delay_ns && now_ns >= input->active_ns + delay_ns)
        input->waking_until_ns = now_ns + WAKING_NS;
    input->active_ns = now_ns;
    return now_ns < input->waking_until_ns;
}

static size_t room_bytes(const escpos_printer *p)
{
    return p->stage > JOB_OPEN ? 0 : p->input.capacity - unread(p).size;
}

size_t escpos_receive(escpos_printer *p, const void *bytes, size_t size)
{
    struct input *input = &p->input;
    const uint8_t *at = bytes;
    if (!size || !room_bytes(p))
        return 0;
    open_job(p);
    if (sleep_swallows(p)) {
        for (size_t i = 0; i < size; i++)
            input->lost_asleep += at[i] != 0xff;
        input->received += size;
        p->job.position += size;
        return size;
    }
    report_losses(p);
    size_t taken = 0;
    for (size_t part = 0; (part = MIN(size - taken, room_bytes(p))); taken += part) {
        if (input->read >= input->bytes.size / 2) {
            buffer_remove_front(&input->bytes, input->read);
            input->read = 0;
        }
        input->received += part;
        if (!buffer_append(&input->bytes, at + taken, part)) {
            p->job.position += part;
            out_of_memory(&p->job);
        }
        printer_run(p);
    }
    return taken;
}

size_t escpos_write(escpos_printer *p, const void *bytes, size_t size)
{
    const uint8_t *at = bytes;
    size_t taken = 0;
    while (taken < size && room_bytes(p)) {
        const size_t part =
            escpos_scan(p, &p->input.scanner, at + taken, MIN(size - taken, room_bytes(p)));
        taken += escpos_receive(p, at + taken, part);
        escpos_run_realtime(p, &p->input.scanner, true);
    }
    return taken;
}

void escpos_count_lost(escpos_printer *p, size_t size)
{
    p->input.lost_since_received += size;
}

void escpos_lose(escpos_printer *p, const void *bytes, size_t size)
{
    struct bytes rest = {bytes, size};
    while (rest.size) {
        const size_t part = escpos_scan(p, &p->input.scanner, rest.at, rest.size);
        escpos_count_lost(p, part);
        escpos_run_realtime(p, &p->input.scanner, false);
        rest = bytes_after(rest, part);
    }
}

void escpos_end_job(escpos_printer *p)
{
    open_job(p);
    if (p->stage == JOB_OPEN)
        p->stage = JOB_ENDING;
    printer_run(p);
}

/* Whether all that waits is real-time commands, which ran when they arrived. */
static bool has_only_polls_left(const escpos_printer *p)
{
    if (p->mechanism.first || p->firmware.macro.repeats_left || p->parser.state != AT_TEXT ||
        p->input.lost_since_received || !line_is_empty(&p->layout) || p->layout.page.on)
        return false;
    struct escpos_scanner scanner = {0};
    for (struct bytes rest = unread(p); rest.size; rest = bytes_after(rest, scanner.size)) {
        if (escpos_scan(p, &scanner, rest.at, rest.size) != scanner.size || !scanner.complete)
            return false;
    }
    return true;
}

void escpos_abandon_job(escpos_printer *p)
{
    escpos_end_job(p);
    if (p->stage == JOB_OVER)
        return;
    char cause[96];
    describe_signals(&p->mechanism, cause, sizeof cause);
    p->job.offset = p->mechanism.first ? mechanism_waiting_offset(&p->mechanism) : p->job.position;
    if (!has_only_polls_left(p))
        warn_plainly(&p->job, OFFLINE,
                     "the printer is stopped (%s), so the last %" PRIu64
                     " bytes of the job are left unprinted",
                     cause, p->input.received + p->input.lost_since_received - p->job.offset);
    p->input.lost_since_received = 0;
    firmware_clear_buffers(&p->firmware);
    drop_input_if_cleared(p);
    close_job(p);
}

const char *escpos_refusal(const escpos_printer *p)
{
    return p->job.refused ? p->job.refusal : NULL;
}

void escpos_progress(const escpos_printer *p, struct escpos_progress *progress)
{
    *progress = (struct escpos_progress){
        .time_us = p->mechanism.clock_ns / 1000,
        .rows = p->mechanism.rows,
        .received_bytes = p->input.received,
        .nv_changes = printer_own_nv(p)->changes,
        .buffered_bytes = unread(p).size,
        .room_bytes = room_bytes(p),
        .due_us = mechanism_due_us(&p->mechanism),
        .busy = has_input(p) || p->mechanism.first || p->stage > JOB_OPEN,
        .inside_command = p->parser.state != AT_TEXT || p->firmware.text.pending_size,
        .online = printer_is_online(&p->mechanism),
        .lamp = lamp_pattern(&p->mechanism),
    };
}

void escpos_set_time(escpos_printer *p, uint64_t now_us)
{
    struct mechanism *mechanism = &p->mechanism;
    const bool was_busy = has_input(p) || mechanism->first;
    mechanism->now_ns = MAX(mechanism->now_ns, now_us * 1000);
    printer_run(p);
    mechanism_feed_by_button(&p->mechanism, p->input.received);
    if (was_busy)
        p->input.active_ns = mechanism->now_ns;
    if (mechanism_due_us(&p->mechanism) == ESCPOS_NEVER)
        mechanism->clock_ns = MAX(mechanism->clock_ns, mechanism->now_ns);
}

void escpos_set_hold(escpos_printer *p, enum escpos_hold hold)
{
    const unsigned before = current_signals(&p->mechanism);
    p->mechanism.hold = hold;
    announce_status(&p->mechanism, before);
    printer_run(p);
}
