/* Mends a stored receipt by experiment, as `check` and `fix` do a job. */
#include "http/stored_sheet.h"
#include "job/checkup.h"
#include "report/trace_entry.h"

struct fixing {
    struct stored_sheet sheet;
    struct reprint reprint; /* of its own bytes */
    struct job_input job, mended;
    struct checkup before, after;
    struct bitmap mended_dots;
};

static const struct repeated no_codes;

/* A receipt is a piece of a stream. An experiment on it proves nothing unless, alone, it prints
 * as it did there. */
static bool suits_experiments(const struct fixing *fixing, bool is_own_printer,
                              struct escpos_error *error)
{
    if (fixing->sheet.parsed.origin.is_translated)
        return failure(error,
                       "the receipt came as ePOS-Print XML, and only ESC/POS bytes are mended");
    if (fixing->reprint.capture.refused)
        return failure(error, "the receipt is too long to mend here; download its bytes and use "
                              "`escpos-emu fix`");
    return !is_own_printer || fixing->reprint.as_printed ||
           failure(error, "the receipt's bytes print differently by themselves, since they relied "
                          "on something that was not stored with them");
}

static bool remains(const struct folded_warning *warning)
{
    return !warning->edit.places && is_problem(warning, &no_codes);
}

static bool any_remains(const struct warnings *warnings)
{
    for (size_t i = 0; i < warnings_count(warnings); i++) {
        if (remains(warning_at(warnings, i)))
            return true;
    }
    return false;
}

static bool run_experiments(const struct call *call, struct fixing *fixing, const char *other,
                            struct escpos_error *error)
{
    const struct stored_sheet *sheet = &fixing->sheet;
    const struct printer_flags flags =
        reprint_flags(call->http, other ? other : stored_sheet_profile(call->http, sheet));
    struct checkup *before = &fixing->before, *after = &fixing->after;
    *before = *after = (struct checkup){.inherited = &sheet->inherited,
                                        .nv_source = stored_sheet_nv_source(call, sheet),
                                        .accepts_dialect = !other};
    before->experiment.mended.wants_paper = true;
    fixing->reprint.capture.warns_of_dialect = other != NULL;
    if (!stored_sheet_reprint(call, sheet, flags.profile, &fixing->reprint, error) ||
        !suits_experiments(fixing, !other, error) ||
        !stored_sheet_read_job(call->http, sheet->id, &fixing->job.bytes, error) ||
        !checkup_run(before, &flags, &no_codes, &fixing->job, 0, error))
        return false;
    if (!before->experiment.mending.edit_count)
        return true;
    const struct bytes result = mended_job(&before->experiment.mending);
    if (!buffer_append(&fixing->mended.bytes, result.at, result.size))
        return failure(error, "out of memory");
    /* As in `fix`, the result passes only if it passes a checkup of its own. */
    return (any_remains(&before->warnings) ||
            checkup_run(after, &flags, &no_codes, &fixing->mended, 0, error) || after->refused) &&
           paper_to_bitmap(&before->experiment.mended.paper, &fixing->mended_dots, error);
}

/* The row of the first thing that was printed from this byte on, or else the end of the paper. */
static uint64_t row_of(const struct capture *capture, uint64_t offset)
{
    for (size_t i = 0; i < kept_lines_count(&capture->lines); i++) {
        const struct escpos_line line = kept_line_at(&capture->lines, i);
        for (size_t k = 0; k < line.cell_count; k++) {
            if (line.cells[k].offset >= offset + capture->lead_size)
                return line.cells[k].y;
        }
    }
    return capture->paper.height;
}

static bool is_inherited(const struct capture *reprinted, const struct folded_warning *warning)
{
    for (size_t i = 0; !warning->offset && i < warnings_count(&reprinted->warnings); i++) {
        const struct folded_warning *first = warning_at(&reprinted->warnings, i);
        if (first->offset < reprinted->lead_size && strcmp(first->code, warning->code) == 0)
            return !warning->edit.places;
    }
    return false;
}

/* Fits the findings to the stored receipt. */
static void place_warnings(struct warnings *warnings, const struct reprint *reprint)
{
    for (size_t i = 0; i < warnings_count(warnings); i++) {
        struct folded_warning *warning = warning_at(warnings, i);
        const struct folded_warning own = *warning;
        /* A slip that raised no warning has no row. */
        if (!own.y && own.level == LEVEL_CAUSE)
            warning->y = row_of(&reprint->capture, own.offset);
        warning->y += (uint64_t)reprint->top_row;
        if (!is_inherited(&reprint->capture, &own))
            continue;
        snprintf(warning->message, sizeof warning->message, FROM_EARLIER "%.*s",
                 (int)(sizeof own.message - sizeof FROM_EARLIER), own.message);
        warning->cure_at =
            own.cure_at ? MIN(own.cure_at + strlen(FROM_EARLIER), strlen(warning->message)) : 0;
    }
}

static json_t *mended_as_json(const struct fixing *fixing)
{
    const struct checkup *verdict = fixing->after.problems ? &fixing->after : &fixing->before;
    json_t *json = paper_as_json(&fixing->before.experiment.mended.paper, &fixing->mended_dots);
    json_t *left = json_array();
    bool ok = true;
    for (size_t i = 0; i < warnings_count(&verdict->warnings); i++) {
        const struct folded_warning *warning = warning_at(&verdict->warnings, i);
        if (verdict == &fixing->after ? is_problem(warning, &no_codes) : remains(warning)) {
            json_array_append_new(left,
                                  json_safe_bytes(cause_in(warning->message, warning->cure_at)));
            ok = false;
        }
    }
    if (json_object_update_new(json, json_pack("{sbso}", "ok", ok, "left", left)) == 0)
        return json;
    json_decref(json);
    return NULL;
}

static json_t *answer_as_json(struct fixing *fixing)
{
    struct checkup *before = &fixing->before;
    const struct mending *mending = &before->experiment.mending;
    const struct reprint *reprint = &fixing->reprint;
    json_t *edits = json_array();
    place_warnings(&before->warnings, reprint);
    for (size_t i = 0; i < remedy_count(mending); i++) {
        const struct folded_warning edit = remedy_warning(remedy_at(mending, i), fixing->job.name);
        if (!edit.edit.places)
            continue;
        json_t *entry = edit_entry(&edit);
        const uint64_t y = row_of(&reprint->capture, edit.offset) + (uint64_t)reprint->top_row;
        json_object_set_new(entry, "y", json_integer((json_int_t)y));
        json_array_append_new(edits, entry);
    }
    return json_pack("{sbsososbsiso}", "ok", !before->problems, "warnings",
                     warning_entries(&before->warnings), "edits", edits, "complete",
                     !mending->ran_out_of_budget, "top", reprint->top_row, "mended",
                     mending->edit_count ? mended_as_json(fixing) : json_null());
}

void send_fix(struct call *call, uint64_t id, bool as_bytes)
{
    const char *other = NULL;
    struct fixing fixing = {.job.name = "the receipt", .mended.name = "the mended job"};
    struct escpos_error error;
    if (!query_profile(call, &other))
        return;
    if (!stored_sheet_load(call->http, id, &fixing.sheet, &error) ||
        !run_experiments(call, &fixing, other, &error))
        send_error(call->request, 422, "%s", error.message);
    else if (!as_bytes)
        send_json(call->request, HTTP_OK, answer_as_json(&fixing));
    else if (fixing.before.experiment.mending.edit_count)
        send_bytes(call->request, HTTP_OK, "application/octet-stream",
                   buffer_bytes(&fixing.mended.bytes));
    else
        send_error(call->request, 422, "no edit was proven, so there is no mended job");
    checkup_free(&fixing.before);
    checkup_free(&fixing.after);
    bitmap_free(&fixing.mended_dots);
    job_input_free(&fixing.job);
    job_input_free(&fixing.mended);
    reprint_free(&fixing.reprint);
    stored_sheet_free(&fixing.sheet);
}
