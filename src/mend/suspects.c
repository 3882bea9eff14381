#include "mend/suspects.h"

#include "diagnose/patterns.h"
#include "mend/oddness.h"
#include "mend/remnants.h"
#include "mend/spellings.h"

enum {
    MOST_PARTS_BACK = 48,
    MOST_ODD_PARTS = 8,
    DOUBT_BITS = 4,
    NEVER_BITS = 100,
};

struct scene {
    const escpos_profile *profile;
    struct bytes job;
    const struct trial *reading;
    const struct entry *fault;
};

/* The command that the part is on some printer, or NULL. */
static const struct command *command_anywhere(const struct scene *scene, const struct part *part)
{
    const struct bytes bytes = bytes_after(scene->job, part->offset);
    const struct command *command = part->command;
    for (size_t size = MIN(bytes.size, 3); !part->is_text && !command && size > 1; size--)
        command = command_find_usual(scene->profile, first_bytes(bytes, size));
    return command;
}

/* A command that is whole and usual was meant, whether or not this printer likes it. */
static int bits_to_rename(const struct scene *scene, const struct part *part,
                          const struct candidate *candidate)
{
    const struct command *command = command_anywhere(scene, part);
    if (!command || command->code_size == 1)
        return 0;
    /* A command that takes any parameter would quieten any other. */
    const bool fits_well =
        candidate->form->bits <= SCRAP_BITS && candidate->value_bits >= SCRAP_BITS;
    if (candidate->slips & BLIND || (first_form(command)->is_everyday && !fits_well))
        return NEVER_BITS;
    const struct bytes bytes = bytes_after(scene->job, part->offset);
    const struct form *form = best_form(command, bytes);
    if (!form->is_everyday && !command_has_functions(command))
        return part->command ? 0 : DOUBT_BITS;
    if (count_unusual(form, bytes) || (part->command && part->bits >= SUSPECT_BITS))
        return candidate->slips & 1U << SLIP_OTHER_PREFIX ? 0 : SCRAP_BITS;
    const bool is_at_fault = scene->fault && scene->fault->offset == part->offset;
    return is_at_fault || !part->command ? NEVER_BITS : DOUBT_BITS;
}

/* A command that lost its prefix is at one end of some text, and should not read as a word. */
static int bits_to_take_text(const struct scene *scene, const struct part *part,
                             const struct candidate *candidate)
{
    const struct splice *splice = splice_at(&candidate->edit, 0);
    const uint8_t *taken = scene->job.at + splice->offset;
    const size_t end = splice->offset + splice->removed, part_end = part->offset + part->size;
    if (candidate->is_spelt_out) /* a row of numbers is taken whole, or not at all */
        return is_digit(taken[0]) && end + 1 < part_end && is_among(" ,", taken[splice->removed]) &&
                       is_digit(taken[splice->removed + 1]) && taken[splice->removed + 1] > '2'
                   ? DOUBT_BITS
                   : 0;
    if ((splice->offset > part->offset && end < part_end) ||
        (splice->offset && (taken[-1] == (uint8_t)candidate->form->command->code[0] ||
                            (taken[-1] == ' ' && taken[0] == ' '))))
        return NEVER_BITS;
    /* A lone sign before it may be what became of the prefix. */
    if (splice->offset > part->offset && taken[-1] != ' ' && !is_digit(taken[-1]) &&
        (splice->offset == part->offset + 1 || taken[-2] == ' ') &&
        candidate->slips & 1U << SLIP_NO_PREFIX)
        return DOUBT_BITS;
    if (end > part_end || !splice->removed || !is_alphanumeric(taken[0]))
        return 0;
    const uint8_t last = taken[splice->removed - 1];
    if (splice->offset > part->offset || (end < part_end && !candidate->form->has_data))
        return DOUBT_BITS;
    const bool is_round = last % 10 == 0 || last % 8 == 0;
    return (splice->removed == 1 ? is_digit(last) : is_alphanumeric(last) && !is_round) ? DOUBT_BITS
                                                                                        : 0;
}

/* A parameter that was left out would hardly have set what was set already, unless that is the
 * job's habit. */
static int bits_of_idle_guess(const struct scene *scene, const struct candidate *candidate)
{
    const struct splice *splice = splice_at(&candidate->edit, 0);
    const struct command *command = candidate->form->command;
    uint8_t value = 0, value_here = 0;
    if (!(candidate->slips & 1U << SLIP_NO_PARAMETER) || !(command->flags & SETS) ||
        splice->added != 3)
        return 0;
    for (size_t i = 0; i < part_count(scene->reading); i++) {
        const struct part *part = part_at(scene->reading, i);
        const struct bytes bytes = bytes_after(scene->job, part->offset);
        if (part->offset == splice->offset) {
            value_here = value;
            value = UINT8_MAX;
        } else if (matches(bytes, "\x1b@")) {
            value = 0;
        } else if (part->command == command && part->size == 3 && part->bits < SUSPECT_BITS) {
            const uint8_t next = bytes.at[2] - (is_digit(bytes.at[2]) ? '0' : 0);
            if (next == value)
                return 0;
            value = next;
        }
    }
    /* A row of settings is sent whether it is needed or not. */
    const struct bytes after = bytes_after(scene->job, splice->offset + splice->removed);
    const bool is_in_row = !value_here && (!after.size || after.at[0] < ' ');
    return added_bytes(&candidate->edit, splice).at[2] == value_here && !is_in_row ? DOUBT_BITS : 0;
}

/* Of two commands that differ only in their prefix, a job keeps to one. */
static int bits_of_twin(const struct scene *scene, const struct candidate *candidate)
{
    const struct command *own = candidate->form->command;
    bool has_twin = false;
    for (size_t i = 0; own->code_size == 2 && i < part_count(scene->reading); i++) {
        const struct part *part = part_at(scene->reading, i);
        const bool is_apart =
            !part->is_mended && part->offset != splice_at(&candidate->edit, 0)->offset;
        if (part->command == own && is_apart)
            return 0;
        has_twin |= is_apart && part->command && part->command->code[1] == own->code[1] &&
                    part->bits < SCRAP_BITS;
    }
    return has_twin && own->flags & SETS ? SCRAP_BITS : 0;
}

/* Bytes that stand elsewhere too, with nothing odd about them, were meant as they are. */
static int bits_of_precedent(const struct scene *scene, const struct part *own)
{
    for (size_t i = 0; own->command && i < part_count(scene->reading); i++) {
        const struct part *part = part_at(scene->reading, i);
        if (part->command == own->command && part->size == own->size &&
            part->bits + SCRAP_BITS < own->bits &&
            memcmp(scene->job.at + part->offset, scene->job.at + own->offset, own->size) == 0)
            return DOUBT_BITS;
    }
    return 0;
}

/* Whether the job ends words with NULs, as a C string does. */
static bool sends_terminators(const struct scene *scene)
{
    for (size_t i = 0; i + 1 < part_count(scene->reading); i++) {
        const struct part *part = part_at(scene->reading, i);
        const uint8_t *end = scene->job.at + part->offset + part->size;
        if (part->is_text && part->size > 3 && !*end && is_alphanumeric(end[-1]) &&
            is_letter(end[-1]) == is_letter(end[-2]) && end[-2] != ' ')
            return true;
    }
    return false;
}

/* With no warning to go by, an edit must take up what the printer dropped or misread, and leave
 * what it obeyed. */
static int bits_without_fault(const struct scene *scene, const struct candidate *candidate)
{
    const struct splice *splice = splice_at(&candidate->edit, 0);
    const struct part *first =
        part_at(scene->reading, part_holding(scene->reading, splice->offset));
    const struct part *last = part_at(
        scene->reading, part_holding(scene->reading, splice->offset + MAX(splice->removed, 1) - 1));
    /* Hardly anyone writes a parameter as "01", and 48 before a digit is a common one. */
    if (first->command && first->size == 3 && splice->removed == 4 &&
        scene->job.at[first->offset + 2] == '0' &&
        !count_unusual(best_form(first->command, bytes_after(scene->job, first->offset)),
                       bytes_after(scene->job, first->offset)))
        return NEVER_BITS;
    if (first->command)
        return first->command == candidate->form->command ||
                       candidate->slips == 1U << SLIP_OTHER_PREFIX
                   ? 0
                   : NEVER_BITS;
    if (!(candidate->slips & 1U << SLIP_NO_PREFIX) || candidate->form->has_data ||
        candidate->form->count_size)
        return 0;
    for (const struct part *part = first + 1; part <= last; part++) {
        if (part->command && part->size > 1)
            return NEVER_BITS;
    }
    if (last->is_text || last->command)
        return is_alphanumeric(scene->job.at[splice->offset]) && last <= first + 1 ? NEVER_BITS : 0;
    return last == first + 1 && !scene->job.at[last->offset] && sends_terminators(scene)
               ? DOUBT_BITS
               : 0;
}

static int bits_against(const struct scene *scene, const struct candidate *candidate)
{
    const struct splice *splice = splice_at(&candidate->edit, 0);
    int bits = bits_of_idle_guess(scene, candidate) + bits_of_twin(scene, candidate);
    for (size_t i = part_holding(scene->reading, splice->offset); i < part_count(scene->reading);
         i++) {
        const struct part *part = part_at(scene->reading, i);
        const struct command *command = command_anywhere(scene, part);
        const bool is_first = part->offset <= splice->offset;
        if (!is_first && part->offset >= splice->offset + splice->removed)
            break;
        const bool is_odd =
            part->bits >= SUSPECT_BITS || !part->command || command_has_functions(part->command);
        const bool keeps_code =
            is_first && command &&
            (is_odd ? memcmp(command->code, candidate->form->command->code, 2) == 0
                    : command == candidate->form->command && !(candidate->slips & BLIND));
        if (part->is_on_purpose)
            return NEVER_BITS;
        if (is_first && part->is_text)
            bits += bits_to_take_text(scene, part, candidate);
        else if (keeps_code && is_picture(candidate->form) && !is_odd &&
                 i + 1 < part_count(scene->reading) && part[1].command &&
                 !(scene->fault && scene->fault->offset == part->offset))
            return NEVER_BITS; /* it ended just where the job goes on */
        else if (keeps_code)
            bits += (scene->fault ? 0 : bits_of_precedent(scene, part)) +
                    (part->command && part->bits < SCRAP_BITS &&
                             !(scene->fault && scene->fault->offset == part->offset) &&
                             candidate->slips & ~AS_TEXT
                         ? DOUBT_BITS
                         : 0);
        else
            bits += bits_to_rename(scene, part, candidate);
    }
    if (candidate->is_habit && bits < NEVER_BITS)
        return 0;
    return bits + (scene->fault ? 0 : bits_without_fault(scene, candidate));
}

static void add_at_part(struct slip_search *search, const struct part *part)
{
    enum { HEAD_BYTES = 4, TAIL_BYTES = 10, MOST_BYTES = 256 };
    const struct bytes bytes = first_bytes(bytes_after(search->job, part->offset), part->size);
    for (size_t at = 0; at < (part->is_text ? bytes.size : 1); at++) {
        const bool may_be_spelt = (part->is_explained || part->bits) && at < MOST_BYTES &&
                                  is_among("\\012/%$&#<[{^cCEeGgFfLunNA?", bytes.at[at]);
        if ((bytes.at[at] < 0x80 || stand_in_size(bytes_after(bytes, at))) &&
            (at < HEAD_BYTES || at + TAIL_BYTES >= bytes.size || may_be_spelt))
            add_near_misses(search, part->offset + at);
    }
}

bool shows_slip(const struct entry *fault)
{
    /* A rule has found that the printer read these as they were written. */
    if (fault->level == LEVEL_CAUSE && !fault->spills &&
        find_choice("symbol-data|mid-line", fault->code) >= 0)
        return false;
    return find_choice(
               "unknown-command|bad-parameter|truncated|wrong-length|missing-nul|mid-line|"
               "unprinted|"
               "symbol-data|nothing-stored|wrong-mode|binary-as-text|no-effect|other-meaning|"
               "image-clipped|outside-area|deselected|memory-full|spelt-out",
               fault->code) >= 0;
}

bool taints_job(const struct entry *fault)
{
    return fault->spills &&
           find_choice("not-escpos|looks-like-dump|mangled-bytes", fault->code) >= 0;
}

/* A rule that reads the text can be quietened by any change to it, so that is no proof. */
static bool can_explain(const struct entry *fault, const struct candidate *candidate)
{
    return !has_code(fault, "spelt-out") || !(candidate->slips & ~AS_TEXT);
}

void add_slips_near(struct slip_search *search, const struct trial *reading,
                    const struct entry *fault, const struct part *part)
{
    const struct scene scene = {search->profile, search->job, reading, fault};
    const size_t first = candidate_count(&search->candidates);
    if (!part || (fault && (taints_job(fault) || has_code(fault, "right-to-left"))))
        return;
    /* A slip shows in its own command, or in the part or two after it. */
    const size_t index = (size_t)(part - part_at(reading, 0));
    const size_t last = MIN(index + (fault != NULL), part_count(reading) - 1);
    size_t owed = !fault || shows_slip(fault) ? 3 + last - index : 0, odd = 0;
    for (size_t i = last + 1;
         i-- > (fault ? 0 : index - MIN(index, search->reach == SLIPS_MADE_EVERYWHERE ? 0 : 2));) {
        const struct part *each = part_at(reading, i);
        const int least_bits = i + MOST_PARTS_BACK < index ? SUSPECT_BITS
                               : each->command             ? SCRAP_BITS
                                                           : 1;
        if (fault && each->bits >= least_bits && !each->is_mended && odd++ < MOST_ODD_PARTS)
            owed = 3;
        if (owed)
            add_at_part(search, each);
        owed -= owed > 0;
    }
    size_t kept = first;
    for (size_t i = first; i < candidate_count(&search->candidates); i++) {
        struct candidate candidate = *candidate_at(&search->candidates, i);
        const int bits = bits_against(&scene, &candidate);
        candidate.bits += bits;
        candidate.least_bits += bits;
        const struct splice *splice = splice_at(&candidate.edit, 0);
        const bool touches =
            splice->offset + splice->removed + candidate.form->has_data > part->offset;
        if ((fault ? can_explain(fault, &candidate) : touches) &&
            candidate.least_bits <= search->most_bits + DOUBT_BITS * (fault != NULL))
            *candidate_at(&search->candidates, kept++) = candidate;
        else
            edit_free(&candidate.edit);
    }
    search->candidates.size = kept * sizeof(struct candidate);
}

bool is_suspect(const escpos_profile *profile, struct bytes job, const struct trial *reading,
                const struct part *part, const struct habits *habits)
{
    const struct scene scene = {profile, job, reading, NULL};
    const int bits_before = part > part_at(reading, 0) ? part[-1].bits : 0;
    if (!(habits->slips ? part->bits >= SUSPECT_BITS : is_odd_enough(bits_before, part->bits)) ||
        part->is_explained)
        return false;
    /* A command that this printer lacks drops its parameters, and that is no slip. */
    while (part > part_at(reading, 0) && !part->command && !part->is_text && part->size == 1)
        part--;
    return !part->is_on_purpose && (part->command || !command_anywhere(&scene, part));
}
