/* Says what an experiment found. */
#include "diagnose/patterns.h"
#include "mend/mend.h"
#include "mend/spellings.h"

#include <assert.h>
#include <stdio.h>

enum { MOST_SHOWN_BYTES = 24, MOST_BYTES_BEFORE_ADVICE = 10 };

static size_t end_of(const struct edit *edit)
{
    const struct splice *last = splice_at(edit, splice_count(edit) - 1);
    return last->offset + last->removed;
}

static bool is_short(const struct edit *edit, size_t most_bytes)
{
    return splice_count(edit) == 1 &&
           MAX(splice_at(edit, 0)->removed, edit->bytes.size) <= most_bytes;
}

/* "1b 6d (partial cut)" */
static void append_meant(const struct candidate *candidate, struct buffer *out)
{
    const struct bytes added = buffer_bytes(&candidate->edit.bytes);
    const struct form *form = candidate->form;
    buffer_append_hex(out, added, true);
    if (!form)
        return;
    const size_t first = form->command->code_size + (form->count_size > 1 ? 2 : 0);
    buffer_append_string(out, " (");
    if (form->has_data && strstr(form->command->meaning, "t}"))
        command_describe(form->command, (struct bytes){0}, out);
    else
        command_describe(form->command, bytes_after(added, MIN(first, added.size)), out);
    buffer_append_byte(out, ')');
}

static void append_edit(const struct draft *draft, const struct candidate *candidate,
                        struct buffer *out)
{
    const struct splice *splice = splice_at(&candidate->edit, 0);
    const struct bytes removed = {draft_rest(draft).at + splice->offset, splice->removed};
    if (!is_short(&candidate->edit, MOST_SHOWN_BYTES)) {
        buffer_printf(out, "change the bytes from offset %u on",
                      (unsigned)draft_origin(draft, splice->offset));
    } else if (removed.size && splice->added) {
        buffer_append_string(out, "in hex, ");
        buffer_append_hex(out, removed, true);
        buffer_append_string(out, " should be ");
        append_meant(candidate, out);
    } else {
        buffer_append_string(out, removed.size ? "remove hex " : "insert hex ");
        buffer_append_hex(out, removed.size ? removed : buffer_bytes(&candidate->edit.bytes), true);
        buffer_printf(out, " at offset %u", (unsigned)draft_origin(draft, splice->offset));
    }
}

/* The rule for commands that are written out tells what the program did, which an edit cannot. */
static bool keeps_words(const struct entry *fault, const struct candidate *candidate)
{
    return fault && (!candidate->form || has_code(fault, "spelt-out"));
}

static void append_cause(const struct entry *fault, const struct candidate *candidate,
                         struct buffer *out)
{
    char name[24];
    const char *joint = ": ";
    if (keeps_words(fault, candidate)) {
        const struct bytes cause = candidate->cause && !has_code(fault, candidate->code)
                                       ? string_bytes(candidate->cause)
                                       : cause_in(fault->message, fault->cure_at);
        buffer_append(out, cause.at, cause.size);
        return;
    }
    buffer_append_string(out, command_plain_name(candidate->form->command, name));
    for (size_t slip = 0; slip < SLIP_KINDS; slip++) {
        if (candidate->slips >> slip & 1) {
            buffer_printf(out, "%s%s", joint, slips[slip].words);
            joint = ", and ";
        }
    }
}

static bool guesses_freely(const struct candidate *candidate)
{
    const struct form *form = candidate->form;
    return form && candidate->slips & 1U << SLIP_NO_PARAMETER &&
           form->fields[form->size - 1].is_free;
}

static void append_cure(const struct draft *draft, const struct entry *fault,
                        const struct choice *choice, struct buffer *out)
{
    const struct candidate *best = &choice->best, *rival = &choice->rival;
    const char *advice = best->cure ? best->cure
                         : keeps_words(fault, best) && fault->cure_at
                             ? fault->message + fault->cure_at
                             : NULL;
    if (choice->outcome == RIVALS) {
        buffer_append_string(out, "the job does not show which was meant: ");
        append_edit(draft, best, out);
        buffer_append_string(out, ", or ");
        const struct splice *own = splice_at(&best->edit, 0), *other = splice_at(&rival->edit, 0);
        if (rival->form && own->offset == other->offset && own->removed == other->removed)
            append_meant(rival, out);
        else
            append_edit(draft, rival, out);
        return;
    }
    if (advice && !is_short(&best->edit, MOST_BYTES_BEFORE_ADVICE)) {
        buffer_append_string(out, advice);
        return;
    }
    append_edit(draft, best, out);
    if (advice)
        buffer_printf(out, ": %s", advice);
    else if (guesses_freely(best))
        buffer_append_string(out, ", with usual values for those that are missing");
}

bool is_symptom(const char *code)
{
    return find_choice("bad-parameter|unknown-command|truncated|mid-line|unprinted|nothing-stored|"
                       "image-clipped|"
                       "wrong-length",
                       code) >= 0;
}

/* A fault keeps its code, so that --allow does, unless the slip is about a length. */
static const char *code_of(const struct entry *fault, const struct candidate *candidate)
{
    const char *code = candidate->changes_count ? "wrong-length"
                       : candidate->slips       ? slips[__builtin_ctz(candidate->slips)].code
                                                : candidate->code;
    if (!fault || candidate->is_channel)
        return code || !fault ? code : fault->code;
    /* The job may have been cut short there. */
    if (has_code(fault, "truncated") && candidate->form && is_action(candidate->form->command))
        return fault->code;
    return (is_symptom(fault->code) || candidate->changes_count) && code &&
                   strcmp(code, "wrong-length") == 0
               ? code
               : fault->code;
}

static struct proven_edit summarise(const struct draft *draft, const struct edit *edit)
{
    const uint32_t start = draft_origin(draft, splice_at(edit, 0)->offset);
    struct proven_edit summary = {start, draft_origin(draft, end_of(edit)) - start,
                                  .places = splice_count(edit)};
    summary.has_bytes = summary.places == 1 && edit->bytes.size <= sizeof summary.bytes;
    summary.byte_count = summary.has_bytes ? edit->bytes.size : 0;
    memcpy(summary.bytes, buffer_bytes(&edit->bytes).at, summary.byte_count);
    return summary;
}

bool describe_choice(const struct draft *draft, struct site site, const struct choice *choice,
                     struct remedy *remedy)
{
    const struct entry *fault = site.fault;
    *remedy = (struct remedy){choice->outcome, .fault_offset = NO_FAULT};
    struct buffer cause = {0}, cure = {0};
    assert(fault || choice->best.form); /* only a fault has cures, offers and channels */
    if (fault) {
        remedy->offset = remedy->fault_offset = draft_origin(draft, fault->offset);
        remedy->size = draft_origin(draft, fault->offset + fault->size) - remedy->offset;
        memcpy(remedy->fault_code, fault->code, sizeof remedy->fault_code);
    }
    if (choice->outcome == REFUTED)
        return true;
    remedy->edit = summarise(draft, &choice->best.edit);
    if (choice->best.form) {
        remedy->offset = (uint32_t)remedy->edit.offset;
        remedy->size = (uint32_t)remedy->edit.size;
    }
    snprintf(remedy->code, sizeof remedy->code, "%s", code_of(fault, &choice->best));
    append_cause(fault, &choice->best, &cause);
    append_cure(draft, fault, choice, &cure);
    remedy->cure_at =
        advise(remedy->message, "%s; %s", buffer_string(&cause), buffer_string(&cure));
    const bool is_whole = !cause.failed && !cure.failed;
    buffer_free(&cause);
    buffer_free(&cure);
    return is_whole;
}
