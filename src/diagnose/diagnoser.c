/* Gathers a stretch of the job, has it judged, and hands on what was found. */
#include "diagnose/diagnoser.h"

#include "diagnose/rules.h"

#include <stdio.h>
#include <stdlib.h>

/* A clean stretch is judged at the first line's end past the small sizes, and any at the large. */
enum {
    SMALL_BYTES = 64 << 10,
    SMALL_PIECES = 2048,
    LARGE_BYTES = 1 << 20,
    LARGE_PIECES = 32768,
    MOST_PIECE_BYTES = 512 << 10,
    MOST_WAITING_WARNINGS = 1100,
};

enum boundary { WHEN_FULL, AT_CUT, AT_END };

struct diagnoser {
    escpos_printer *printer;
    finding_sink *sink;
    stretch_watcher *watcher;
    void *user, *watcher_user;
    struct stretch stretch;
    int asked_page;
    uint64_t time_us; /* of the last event or finding, so that a log stays in order */
    bool has_problem; /* this job has had a finding that is no note */
    bool mutes_notes; /* it has had its fill of notes */
    bool is_translated;
    bool has_run[MAX_COMMANDS];
};

static size_t gathered_pieces(const struct stretch *stretch)
{
    return stretch->pieces.size / sizeof(struct piece);
}

static struct piece *last_piece(const struct stretch *stretch)
{
    return stretch->pieces.size ? first_piece(stretch) + gathered_pieces(stretch) - 1 : NULL;
}

static void hand_on(struct diagnoser *diagnoser, struct entry *entry, const char *follows)
{
    /* A consequence's own cure would mislead. */
    if (follows)
        drop_cure(entry->message, &entry->cure_at);
    diagnoser->time_us = MAX(diagnoser->time_us, entry->time_us);
    struct finding finding = {
        warning_event(entry->offset, entry->code, entry->message, entry->cure_at), entry->level,
        entry->size, entry->y, follows};
    finding.event.time_us = diagnoser->time_us;
    diagnoser->has_problem |= entry->level != LEVEL_NOTE;
    if (!entry->is_done && !(diagnoser->mutes_notes && entry->level == LEVEL_NOTE))
        diagnoser->sink(diagnoser->user, &finding);
    entry->is_done = true;
}

static void hand_on_cause(struct diagnoser *diagnoser, size_t index)
{
    const struct stretch *stretch = &diagnoser->stretch;
    struct entry *cause = entry_at(stretch, index);
    hand_on(diagnoser, cause, NULL);
    for (size_t i = 0; i < entry_count(stretch); i++) {
        if (entry_at(stretch, i)->cause == index + 1)
            hand_on(diagnoser, entry_at(stretch, i), cause->code);
    }
}

static void hand_on_all(struct diagnoser *diagnoser)
{
    const struct stretch *stretch = &diagnoser->stretch;
    for (size_t i = 0; i < entry_count(stretch); i++) {
        if (entry_at(stretch, i)->level == LEVEL_CAUSE)
            hand_on_cause(diagnoser, i);
    }
    for (size_t i = 0; i < entry_count(stretch); i++)
        hand_on(diagnoser, entry_at(stretch, i), NULL);
}

/* Keeps the command that is still being read, and a cause that reaches past `settled`. */
static void start_next_stretch(struct stretch *stretch, uint64_t settled)
{
    const struct piece *open =
        stretch->piece_count < gathered_pieces(stretch) ? last_piece(stretch) : NULL;
    const bool reaches_on =
        stretch->reach.cause && stretch->reach.until >= settled && settled != TO_THE_END;
    if (reaches_on)
        *entry_at(stretch, 0) = *entry_at(stretch, stretch->reach.cause - 1);
    stretch->reach = reaches_on ? (struct reach){1, stretch->reach.until} : (struct reach){0};
    stretch->entries.size = reaches_on ? sizeof(struct entry) : 0;
    buffer_remove_front(&stretch->bytes, open ? open->at : stretch->bytes.size);
    buffer_remove_front(&stretch->pieces, stretch->piece_count * sizeof *open);
    if (open)
        first_piece(stretch)->at = 0;
    stretch->piece_count = stretch->drawings.size = 0;
    stretch->image_searches = 0;
    stretch->starts_job = settled == TO_THE_END;
    stretch->has_acted &= !stretch->starts_job;
}

static void settle(struct diagnoser *diagnoser, enum boundary boundary, uint64_t offset)
{
    struct stretch *stretch = &diagnoser->stretch;
    const struct piece *last = last_piece(stretch);
    stretch->piece_count =
        gathered_pieces(stretch) - (last && !last->is_whole && boundary != AT_END);
    stretch->ends_at_cut = boundary == AT_CUT;
    judge_stretch(stretch);
    if (diagnoser->watcher)
        diagnoser->watcher(diagnoser->watcher_user, stretch);
    drop_offers(stretch);
    hand_on_all(diagnoser);
    /* What is left waiting at the end of the job, if that comes next, has the same cause. */
    if (boundary == AT_CUT && stretch->reach.until == TO_THE_CUT)
        stretch->reach.until = offset;
    start_next_stretch(stretch, offset);
}

static bool is_full(const struct stretch *stretch)
{
    const size_t bytes = stretch->bytes.size, pieces = gathered_pieces(stretch);
    if (bytes < SMALL_BYTES && pieces < SMALL_PIECES)
        return false;
    return bytes >= LARGE_BYTES || pieces >= LARGE_PIECES ||
           (!entry_count(stretch) && ends_line(stretch, last_piece(stretch)) &&
            pieces >= SMALL_PIECES / 4);
}

static struct piece *piece_for(struct diagnoser *diagnoser, const struct step *step)
{
    struct stretch *stretch = &diagnoser->stretch;
    struct piece *piece = last_piece(stretch);
    if (piece && piece->offset + piece->size == step->offset &&
        (step->continues ? !piece->is_whole
                         : piece->kind == step->kind && step->kind != STEP_COMMAND))
        return piece;
    if (!step->bytes.size)
        return NULL;
    if (is_full(stretch))
        settle(diagnoser, WHEN_FULL, step->offset);
    piece = buffer_extend(&stretch->pieces, sizeof *piece);
    /* The rest of a command that began unseen, as in a macro, cannot be judged. */
    if (piece)
        *piece = (struct piece){.offset = step->offset,
                                .y = step->y,
                                .time_us = step->time_us,
                                .at = (uint32_t)stretch->bytes.size,
                                .kind = step->continues ? STEP_SKIPPED : step->kind,
                                .asked_page = diagnoser->asked_page,
                                .is_translated = diagnoser->is_translated};
    return piece;
}

static void note_asked_page(struct diagnoser *diagnoser, struct bytes command)
{
    if (command.size == 3 && command.at[0] == ESC && command.at[1] == 't')
        diagnoser->asked_page = command.at[2];
    if (command.size == 2 && command.at[0] == ESC && command.at[1] == '@')
        diagnoser->asked_page = NO_PAGE;
}

/* A habit repeats a few messages, and garbage raises many different ones. */
static bool has_few_messages(const struct stretch *stretch)
{
    const char *seen[16];
    size_t count = 0;
    for (size_t i = 0; i < entry_count(stretch); i++) {
        const char *message = entry_at(stretch, i)->message;
        size_t place = 0;
        while (place < count && strcmp(seen[place], message) != 0)
            place++;
        if (place == COUNT_OF(seen))
            return false;
        seen[place] = message;
        count = MAX(count, place + 1);
    }
    return true;
}

/* Notes must not use up the printer's warnings: that would fail a correct job, or hide a fault. */
static void make_room_for_warnings(struct diagnoser *diagnoser, uint64_t offset)
{
    diagnoser->has_problem = !has_few_messages(&diagnoser->stretch);
    if (!diagnoser->has_problem)
        settle(diagnoser, WHEN_FULL, offset);
    if (diagnoser->has_problem)
        return;
    printer_forget_warnings(diagnoser->printer);
    diagnoser->mutes_notes = true;
}

static void on_step(void *user, const struct step *step)
{
    struct diagnoser *diagnoser = user;
    struct stretch *stretch = &diagnoser->stretch;
    struct piece *piece = piece_for(diagnoser, step);
    if (!piece)
        return;
    const size_t kept = MIN(step->bytes.size, MOST_PIECE_BYTES - (size_t)piece->kept);
    if (!buffer_append(&stretch->bytes, step->bytes.at, kept)) {
        stretch->pieces.size -= sizeof *piece;
        return;
    }
    piece->kept += (uint32_t)kept;
    piece->size += step->bytes.size;
    piece->is_whole = step->ends;
    piece->command = piece->kind == STEP_COMMAND ? step->command : NULL;
    piece->text = step->text;
    if (!piece->command || !step->ends)
        return;
    if (step->landing)
        buffer_append(&stretch->drawings, &(struct drawing){piece->offset, *step->landing},
                      sizeof(struct drawing));
    note_asked_page(diagnoser, piece_bytes(stretch, piece));
    diagnoser->has_run[piece->command - stretch->profile->commands] = true;
    if (step->is_low_on_warnings && !diagnoser->has_problem && ends_line(stretch, piece))
        make_room_for_warnings(diagnoser, piece->offset + piece->size);
}

/* These tell of the printer's state, not of the job's bytes, and someone may be waiting. */
static bool is_urgent(const struct entry *warning)
{
    return find_choice("overrun|asleep|offline|limit|cut-off|unconfirmed|identity-differs",
                       warning->code) >= 0;
}

static void add_warning(struct diagnoser *diagnoser, const struct escpos_event *event)
{
    struct stretch *stretch = &diagnoser->stretch;
    struct escpos_progress progress;
    escpos_progress(diagnoser->printer, &progress);
    struct entry warning = {event->offset,          0,
                            progress.rows,          event->time_us,
                            .level = LEVEL_WARNING, .cure_at = cure_place(event)};
    snprintf(warning.code, sizeof warning.code, "%s", event->warning.code);
    snprintf(warning.message, sizeof warning.message, "%s", event->warning.message);
    /* The printer knows only two widths, so find_wrapped_rows takes its place. */
    if (has_code(&warning, "line-wrapped"))
        return;
    const bool is_dump = has_code(&warning, "looks-like-dump");
    if (is_dump || entry_count(stretch) >= MOST_WAITING_WARNINGS)
        settle(diagnoser, WHEN_FULL, event->offset);
    if (is_dump) {
        warning.level = LEVEL_CAUSE;
        hand_on(diagnoser, &warning, NULL);
        explain_until(stretch, add_entry(stretch, &warning), TO_THE_END);
    } else if (is_urgent(&warning) || !(stretch->pieces.size || progress.buffered_bytes) ||
               !add_entry(stretch, &warning)) {
        hand_on(diagnoser, &warning, NULL);
    }
}

void diagnoser_add_event(struct diagnoser *diagnoser, const struct escpos_event *event)
{
    if (!diagnoser)
        return;
    if (event->kind == ESCPOS_WARNING) {
        add_warning(diagnoser, event);
        return;
    }
    if (event->kind == ESCPOS_CUT)
        settle(diagnoser, AT_CUT, event->cut.end_offset);
    if (event->kind == ESCPOS_END) {
        settle(diagnoser, AT_END, TO_THE_END);
        diagnoser->has_problem = diagnoser->mutes_notes = diagnoser->is_translated = false;
    }
    diagnoser->stretch.has_acted |=
        event->kind == ESCPOS_REPLY || event->kind == ESCPOS_PULSE || event->kind == ESCPOS_BEEP;
    diagnoser->time_us = MAX(diagnoser->time_us, event->time_us);
}

struct diagnoser *diagnoser_new(escpos_printer *printer, const escpos_profile *profile,
                                finding_sink *sink, void *user)
{
    struct diagnoser *diagnoser = malloc(sizeof *diagnoser);
    if (!diagnoser)
        return NULL;
    *diagnoser = (struct diagnoser){printer,
                                    sink,
                                    NULL,
                                    user,
                                    NULL,
                                    {.profile = profile, .starts_job = true},
                                    .asked_page = NO_PAGE};
    printer_watch_steps(printer, on_step, diagnoser);
    return diagnoser;
}

void diagnoser_free(struct diagnoser *diagnoser)
{
    if (!diagnoser)
        return;
    printer_watch_steps(diagnoser->printer, NULL, NULL);
    buffer_free(&diagnoser->stretch.bytes);
    buffer_free(&diagnoser->stretch.pieces);
    buffer_free(&diagnoser->stretch.drawings);
    buffer_free(&diagnoser->stretch.entries);
    buffer_free(&diagnoser->stretch.offers);
    escpos_profile_free(diagnoser->stretch.reference);
    free(diagnoser);
}

void diagnoser_watch(struct diagnoser *diagnoser, stretch_watcher *watcher, void *user,
                     bool wants_offers)
{
    diagnoser->watcher_user = user;
    diagnoser->watcher = watcher;
    diagnoser->stretch.wants_offers = wants_offers;
}

void diagnoser_lend_reference(struct diagnoser *diagnoser, escpos_profile *generic)
{
    diagnoser->stretch.reference = profile_share(generic);
}

void diagnoser_set_translated(struct diagnoser *diagnoser, bool is_translated)
{
    diagnoser->is_translated = is_translated;
}

void diagnoser_list_assumed(const struct diagnoser *diagnoser, struct buffer *out)
{
    const escpos_profile *profile = diagnoser->stretch.profile;
    char name[24];
    for (size_t row = 0; row < MAX_COMMANDS; row++) {
        if (diagnoser->has_run[row] && profile_assumes_support(profile, &profile->commands[row]))
            buffer_printf(out, "%s%s", out->size ? ", " : "",
                          command_plain_name(&profile->commands[row], name));
    }
}

bool diagnoser_ran_out_of_memory(const struct diagnoser *diagnoser)
{
    const struct stretch *stretch = &diagnoser->stretch;
    return stretch->ran_out_of_memory || stretch->bytes.failed || stretch->pieces.failed ||
           stretch->drawings.failed || stretch->entries.failed || stretch->offers.failed;
}
