#include "mend/trial.h"

#include "core/state/job.h"
#include "diagnose/diagnoser.h"
#include "diagnose/patterns.h"
#include "input/job_input.h"
#include "mend/draft.h"
#include "mend/forms.h"
#include "mend/oddness.h"
#include "report/codes.h"

#include <stdlib.h>

enum { LOOKAHEAD_BYTES = 512, MISREADING_BITS = 20, LESSER_FAULT_BITS = 2 };

/* What a run costs, as measured on a small server. */
enum {
    RUN_NS = 10000,
    BYTE_NS = 8,
    TEXT_BYTE_NS = 100,
    PIECE_NS = 300,
    ROW_NS = 30,
    LINE_NS = 100,
    EVENT_NS = 300,
    WARNING_NS = 3000
};

struct run {
    struct rig *rig;
    struct trial *trial;
    escpos_printer *printer;
    struct diagnoser *diagnoser;
    struct bytes job;
    const struct edit *edit;
    size_t next_splice, read, added, fed; /* `read` of the job, and `added` of that splice */
    uint64_t cuts;
    bool is_in_page, has_buffered, is_cut_short;
};

bool is_misreading(const struct entry *fault)
{
    return find_choice("cut-above-print|no-effect|symbol-too-wide|image-clipped|line-wrapped|"
                       "realtime-in-data|right-to-left|other-meaning|check-digit",
                       fault->code) < 0;
}

static void mix(struct trial *trial, uint64_t value)
{
    trial->outcome = (trial->outcome ^ value) * 0x9e3779b97f4a7c15U;
    trial->outcome ^= trial->outcome >> 32;
}

static void mix_bytes(struct trial *trial, struct bytes bytes)
{
    for (size_t at = 0; at < bytes.size; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, bytes.at + at, MIN(sizeof word, bytes.size - at));
        mix(trial, word);
    }
}

static void on_rows(void *user, const struct escpos_rows *rows)
{
    struct run *run = user;
    for (size_t i = 0; rows->dots && i < rows->count; i++) {
        mix(run->trial, rows->y + i);
        mix_bytes(run->trial, (struct bytes){rows->dots + i * rows->stride, rows->stride});
        run->rig->budget_ns -= ROW_NS;
    }
}

static void on_line(void *user, const struct escpos_line *line)
{
    struct run *run = user;
    run->rig->budget_ns -= LINE_NS;
    mix(run->trial, line->y);
    mix_bytes(run->trial, string_bytes(line->text));
}

static void on_event(void *user, const struct escpos_event *event)
{
    struct run *run = user;
    run->rig->budget_ns -= EVENT_NS;
    run->cuts += event->kind == ESCPOS_CUT;
    if (event->kind == ESCPOS_PULSE)
        mix(run->trial, (uint64_t)event->pulse.pin);
    else if (event->kind == ESCPOS_REPLY)
        mix_bytes(run->trial, string_bytes(event->reply.meaning));
    else if (event->kind == ESCPOS_END)
        mix(run->trial, event->end.rows);
    else if (event->kind == ESCPOS_WARNING)
        run->rig->budget_ns -= WARNING_NS;
    else
        mix(run->trial, event->kind + (event->kind == ESCPOS_CUT && event->cut.partial ? 16U : 0));
    /* What waits when we stop early is no fault of the job's. */
    if (!run->is_cut_short || event->kind != ESCPOS_WARNING)
        diagnoser_add_event(run->diagnoser, event);
}

static void ignore_finding(void *user, const struct finding *finding)
{
}

bool allows_code(const struct rig *rig, const char *code)
{
    for (size_t i = 0; i < rig->allowed_codes->count; i++) {
        if (strcmp(code, rig->allowed_codes->values[i]) == 0)
            return true;
    }
    return is_about_emulator(code);
}

static void add_fault(struct run *run, const struct stretch *stretch, const struct entry *entry)
{
    struct trial *trial = run->trial;
    const bool follows = entry->level == LEVEL_CONSEQUENCE;
    /* A dump is reported at once, and any cause again in each stretch that it reaches. */
    const bool is_old =
        entry->is_done && (fault_count(trial) || !has_code(entry, "looks-like-dump"));
    if (is_old || entry->level == LEVEL_NOTE || entry->offset >= trial->end ||
        allows_code(run->rig, (follows ? entry_at(stretch, entry->cause - 1) : entry)->code))
        return;
    /* A size that is still to be reset wraps lines, and is none the worse for it. */
    if (!has_code(entry, "line-wrapped"))
        trial->fault_bits += is_misreading(entry) && !follows ? MISREADING_BITS : LESSER_FAULT_BITS;
    if (!buffer_extend(&trial->faults, sizeof *entry))
        return;
    struct entry *first = (void *)trial->faults.at, *place = first + fault_count(trial) - 1;
    for (; place > first && place[-1].offset > entry->offset; place--)
        place[0] = place[-1];
    *place = *entry;
}

static bool leaves_nothing_waiting(struct run *run, const struct stretch *stretch,
                                   const struct piece *piece)
{
    const char *name = piece->command ? piece->command->name : "";
    const bool prints_block = piece->command && piece->command->flags & EMPTY_LINE;
    if (find_choice("ESC L|ESC S|FF|ESC @", name) >= 0)
        run->is_in_page = strcmp(name, "ESC L") == 0;
    if (prints_block)
        run->has_buffered = piece->command->flags & STREAMED;
    return !run->is_in_page && !run->has_buffered && !piece->symptom &&
           (prints_block || ends_line(stretch, piece));
}

static bool is_excused(const struct run *run, const struct stretch *stretch,
                       const struct piece *piece)
{
    const struct entry *symptom = piece->symptom ? entry_at(stretch, piece->symptom - 1) : NULL;
    return piece->cause || (symptom && allows_code(run->rig, symptom->code));
}

static bool is_content(const struct stretch *stretch, const struct piece *piece)
{
    /* Dots hardly ever spell a command with a usual parameter. */
    if (piece->command && piece->size == 3 && !piece->symptom &&
        is_typical(piece->command, piece_bytes(stretch, piece).at[2]))
        return true;
    if (piece->cause && entry_at(stretch, piece->cause - 1)->spills)
        return false;
    if (piece->kind == STEP_TEXT)
        return ends_like_prose(piece_bytes(stretch, piece));
    return piece->command && piece->is_whole && !symptom_of(stretch, piece, "bad-parameter") &&
           is_action(piece->command);
}

static void on_stretch(void *user, struct stretch *stretch)
{
    struct run *run = user;
    struct trial *trial = run->trial;
    for (struct piece *piece = piece_at(stretch, 0); piece; piece = next_piece(stretch, piece)) {
        const bool is_text = piece->kind == STEP_TEXT;
        const bool is_picture = piece->command && first_form(piece->command)->is_everyday;
        run->rig->budget_ns -=
            PIECE_NS + (is_picture ? BYTE_NS : TEXT_BYTE_NS) * (int64_t)piece->size;
        if (piece->offset >= trial->end)
            continue;
        const struct part part = {
            (uint32_t)piece->offset,
            (uint32_t)piece->size,
            piece->command,
            oddness_of(stretch, piece),
            is_text,
            is_excused(run, stretch, piece),
            piece->symptom && entry_at(stretch, piece->symptom - 1)->is_on_purpose,
            piece->symptom && entry_at(stretch, piece->symptom - 1)->level == LEVEL_NOTE,
            leaves_nothing_waiting(run, stretch, piece),
            false};
        trial->odd_bits += part.bits;
        trial->content += is_content(stretch, piece);
        buffer_append(&trial->parts, &part, sizeof part);
    }
    for (size_t i = 0; i < entry_count(stretch); i++)
        add_fault(run, stretch, entry_at(stretch, i));
    for (size_t i = 0; i < offer_count(stretch); i++) {
        struct offer *offer = offer_at(stretch, i);
        offer->entry = (uint32_t)entry_at(stretch, offer->entry - 1)->offset;
        trial->offers.failed |= offer->edit.splices.failed;
        if (buffer_append(&trial->offers, offer, sizeof *offer))
            offer->edit = (struct edit){0};
    }
}

/* The next bytes of the edited job, and no more than `most`; none at its end. */
static struct bytes next_bytes(struct run *run, size_t most)
{
    while (run->edit && run->next_splice < splice_count(run->edit)) {
        const struct splice *splice = splice_at(run->edit, run->next_splice);
        if (run->read < splice->offset) {
            most = MIN(most, splice->offset - run->read);
            break;
        }
        const struct bytes added =
            first_bytes(bytes_after(added_bytes(run->edit, splice), run->added), most);
        run->added += added.size;
        if (added.size)
            return added;
        run->read += splice->removed;
        run->added = 0;
        run->next_splice++;
    }
    const struct bytes bytes = first_bytes(bytes_after(run->job, run->read), most);
    run->read += bytes.size;
    return bytes;
}

/* Goes on to the end of a command. False if the job ended first. */
static bool feed_until(struct run *run, size_t offset)
{
    for (;;) {
        const size_t wanted = run->fed < offset ? offset - run->fed : printer_awaits(run->printer);
        const struct bytes bytes = next_bytes(run, wanted);
        if (!bytes.size || escpos_refusal(run->printer))
            return !wanted;
        escpos_write(run->printer, bytes.at, bytes.size);
        run->fed += bytes.size;
    }
}

static void print(struct run *run, size_t horizon)
{
    struct escpos_event warning;
    const size_t stop = calm_point(run->job, horizon + LOOKAHEAD_BYTES);
    diagnoser_lend_reference(run->diagnoser, run->rig->reference);
    diagnoser_watch(run->diagnoser, on_stretch, run, !run->edit);
    if (run->rig->warns_of_dump && !run->edit && warn_of_dump(run->job, &warning))
        on_event(run, &warning);
    if (horizon < run->job.size && feed_until(run, offset_after(run->edit, horizon)))
        run->trial->end = run->fed;
    run->is_cut_short = feed_until(run, offset_after(run->edit, stop)) && next_bytes(run, 1).size;
    run->trial->was_refused = escpos_refusal(run->printer);
    /* A trial writes no files. */
    run->rig->budget_ns -=
        MAX((int64_t)printer_work_ns(run->printer) - (int64_t)run->cuts * FILES_WORK, 0);
    escpos_abandon_job(run->printer);
    run->rig->ran_out_of_memory |= diagnoser_ran_out_of_memory(run->diagnoser) ||
                                   is_lack_of_memory(escpos_refusal(run->printer));
}

static void drop_kept_offers(struct trial *trial)
{
    for (size_t at = 0; at < trial->offers.size; at += sizeof(struct offer))
        edit_free(&((struct offer *)(void *)(trial->offers.at + at))->edit);
    trial->offers.size = 0;
}

static int64_t size_of_start(const struct inheritance *start)
{
    size_t size = start->commands.size;
    for (size_t i = 0; i < COUNT_OF(start->nv.used_bytes); i++)
        size += start->nv.used_bytes[i];
    return (int64_t)size;
}

void trial_run(struct rig *rig, struct bytes job, const struct edit *edit, size_t horizon,
               struct trial *trial)
{
    struct run run = {.rig = rig, .trial = trial, .job = job, .edit = edit};
    drop_kept_offers(trial);
    trial->parts.size = trial->faults.size = trial->content = trial->outcome = 0;
    trial->odd_bits = trial->fault_bits = 0;
    trial->end = SIZE_MAX;
    rig->budget_ns -= RUN_NS + BYTE_NS * size_of_start(rig->start);
    run.printer = escpos_new(rig->profile, &rig->options,
                             &(struct escpos_callbacks){on_rows, on_line, on_event, NULL}, &run);
    if (run.printer && printer_inherit(run.printer, rig->start, NULL, NULL))
        run.diagnoser = diagnoser_new(run.printer, rig->profile, ignore_finding, NULL);
    if (run.diagnoser)
        print(&run, horizon);
    rig->ran_out_of_memory |=
        !run.diagnoser || trial->parts.failed || trial->faults.failed || trial->offers.failed;
    diagnoser_free(run.diagnoser);
    escpos_free(run.printer);
}

void trial_free(struct trial *trial)
{
    drop_kept_offers(trial);
    buffer_free(&trial->parts);
    buffer_free(&trial->faults);
    buffer_free(&trial->offers);
}

size_t part_holding(const struct trial *trial, size_t offset)
{
    size_t low = 0, high = part_count(trial);
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(part_at(trial, middle)->offset <= offset ? &low : &high) = middle;
    }
    return low;
}
