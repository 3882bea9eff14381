#include "mend/proof.h"

#include "diagnose/patterns.h"
#include "mend/draft.h"
#include "mend/oddness.h"
#include "mend/spellings.h"
#include "mend/suspects.h"

enum { LEAST_GAIN_BITS = 5 };

static int oddness_between(const struct trial *trial, size_t start, size_t end)
{
    int bits = 0;
    for (size_t i = part_holding(trial, start);
         i < part_count(trial) && part_at(trial, i)->offset < end; i++)
        bits += part_at(trial, i)->bits;
    return bits;
}

static bool has_fault_between(const struct trial *trial, size_t start, size_t end,
                              const struct entry *old, bool only_its_code)
{
    for (size_t i = 0; i < fault_count(trial); i++) {
        const struct entry *fault = fault_at(trial, i);
        if (fault->offset >= start && fault->offset < end &&
            ((old && has_code(fault, old->code)) || (!only_its_code && is_misreading(fault))))
            return true;
    }
    return false;
}

static size_t count_misreadings_before(const struct trial *trial, size_t offset)
{
    size_t count = 0;
    for (size_t i = 0; i < fault_count(trial) && fault_at(trial, i)->offset < offset; i++)
        count += is_misreading(fault_at(trial, i));
    return count;
}

/* Only a symbol's data can rightly take in what was read as prose. The text that an edit starts in
 * may have been a command written out. */
static bool loses_content(const struct trial *reading, const struct candidate *candidate,
                          const struct trial *trial)
{
    const size_t start = splice_at(&candidate->edit, 0)->offset;
    const struct form *form = candidate->form;
    const bool is_symbol = form && form->has_data && form->is_everyday && form->count_size &&
                           !candidate->changes_count;
    const struct command *first =
        part_count(reading) ? part_at(reading, part_holding(reading, start))->command : NULL;
    const bool resizes_picture = first && is_picture(first_form(first));
    const bool starts_in_text =
        part_count(reading) && part_at(reading, part_holding(reading, start))->is_text;
    return (part_count(trial) &&
            part_at(trial, part_holding(trial, start))->bits >= SWALLOWED_BITS) ||
           (!is_symbol && (!candidate->is_offer || resizes_picture) &&
            trial->content + starts_in_text < reading->content);
}

/* An edit among a picture's dots, or just before them, has not found the picture. */
static bool leaves_garbage(const struct trial *trial, size_t end)
{
    for (size_t i = 0; i < fault_count(trial) && fault_at(trial, i)->offset < end + NEAR_BYTES;
         i++) {
        if (has_code(fault_at(trial, i), "binary-as-text"))
            return true;
    }
    return false;
}

/* A job that was cut short has lost more than its last command, unless that ends a job. */
static bool hides_loss(struct site site, const struct candidate *candidate,
                       const struct trial *trial)
{
    if (!site.fault || !has_code(site.fault, "truncated") || !candidate->form)
        return false;
    const struct command *written = site.part->command;
    const bool renames =
        written ? written != candidate->form->command && first_form(written)->is_everyday
                : site.part->size <= 3;
    if (renames && site.part->offset == splice_at(&candidate->edit, 0)->offset)
        return true;
    return part_holding(trial, splice_at(&candidate->edit, 0)->offset) + 1 == part_count(trial) &&
           (candidate->slips & (GUESSING | 1U << SLIP_UNITS) || candidate->form->has_data) &&
           !is_action(candidate->form->command);
}

/* Any bytes are dots, so a picture's size is proven only by what follows it. */
static bool ends_astray(struct bytes job, const struct candidate *candidate,
                        const struct trial *trial)
{
    enum { LONGEST_LINE = 100 };
    const struct splice *splice = splice_at(&candidate->edit, 0);
    if (!candidate->form || !is_picture(candidate->form))
        return false;
    const struct part *picture = part_at(trial, part_holding(trial, splice->offset));
    const struct bytes after = bytes_after(
        job, MIN(picture->offset + picture->size + splice->removed - splice->added, job.size));
    size_t line = 0;
    while (line < MIN(after.size, LONGEST_LINE) && after.at[line] >= ' ')
        line++;
    return !resumes_job(after) && after.at[0] != '\n' &&
           !(line < after.size && is_among("\r\n\x1b\x1d", after.at[line]) &&
             memchr(after.at, ' ', line));
}

/* What undoes a channel or takes a rule's offer may be just the first step of a cure, so other
 * faults may show in its place. */
bool works(const struct search *search, struct site site, const struct candidate *candidate,
           const struct trial *trial)
{
    const struct trial *reading = search->reading;
    const struct splice *first = splice_at(&candidate->edit, 0);
    const size_t start = first->offset, end = start + MAX(first->added, 1);
    const size_t old_offset = site.fault ? site.fault->offset : site.part->offset;
    const size_t at = offset_after(&candidate->edit, old_offset), earliest = MIN(start, at);
    const bool is_step = candidate->is_channel || candidate->is_offer;
    if (trial->was_refused || has_fault_between(trial, at, at + 1, site.fault, is_step))
        return false;
    if (candidate->is_channel)
        return true;
    if (leaves_garbage(trial, end) || hides_loss(site, candidate, trial) ||
        ends_astray(search->job, candidate, trial))
        return false;
    if (has_fault_between(trial, start, end, site.fault, is_step) ||
        loses_content(reading, candidate, trial) ||
        count_misreadings_before(trial, earliest) > count_misreadings_before(reading, earliest))
        return false;
    return !site.fault || !candidate->form || shows_slip(site.fault) ||
           reading->odd_bits - trial->odd_bits + MIN(candidate->form->bits, 1) >=
               MAX(candidate->bits - SCRAP_BITS, 1);
}

bool waits_for_line(const struct candidate *candidate, const struct trial *trial)
{
    const size_t start = splice_at(&candidate->edit, 0)->offset;
    return candidate->form && !(candidate->slips & GUESSING) &&
           has_fault_between(trial, start, start + 1, &(struct entry){.code = "mid-line"}, true);
}

bool keeps_fault(const struct entry *fault, const struct candidate *candidate,
                 const struct trial *trial)
{
    const size_t at = offset_after(&candidate->edit, fault->offset);
    return has_fault_between(trial, at, at + 1, fault, true);
}

int local_bits_of(const struct candidate *candidate, const struct trial *trial)
{
    const struct splice *first = splice_at(&candidate->edit, 0);
    return candidate->bits +
           (candidate->is_channel || candidate->is_offer
                ? 0
                : oddness_between(trial, first->offset, first->offset + MAX(first->added, 1)));
}

bool gains_enough(const struct trial *reading, const struct part *odd,
                  const struct candidate *candidate, const struct trial *trial)
{
    /* What a picture gives back may have faults of its own. */
    const struct part *mended = part_at(trial, part_holding(trial, odd->offset));
    if (odd->size > 2 * NEAR_BYTES && odd->bits >= SWALLOWED_BITS &&
        mended->command == odd->command)
        return oddness_between(trial, odd->offset, mended->offset + mended->size + NEAR_BYTES / 4) <
               SUSPECT_BITS;
    const int gain = reading->odd_bits - trial->odd_bits;
    const struct splice *splice = splice_at(&candidate->edit, 0);
    /* Bytes that lost their prefix could be part of a word, unless something shows otherwise. */
    if (candidate->is_habit)
        return gain + candidate->form->bits >=
               (candidate->slips & 1U << SLIP_NO_PREFIX &&
                (splice->offset > odd->offset || splice->removed < 2 ||
                 is_letter(candidate->edit.bytes.at[splice->added - 1])));
    /* A far-fetched slip needs more. */
    return gain - candidate->bits - MAX(candidate->least_bits - 8, 0) -
               MAX(trial->fault_bits - reading->fault_bits - 2, 0) >=
           LEAST_GAIN_BITS;
}
