#include "mend/objections.h"

#include "diagnose/patterns.h"
#include "mend/oddness.h"
#include "mend/spellings.h"

const struct command *command_anywhere(const struct scene *scene, const struct part *part)
{
    const struct bytes bytes = bytes_after(scene->job, part->offset);
    const struct command *command = part->command;
    for (size_t size = MIN(bytes.size, 3); !part->is_text && !command && size > 1; size--)
        command = command_find_usual(scene->profile, first_bytes(bytes, size));
    return command;
}

static bool is_at_fault(const struct scene *scene, const struct part *part)
{
    return scene->fault && scene->fault->offset == part->offset;
}

/* The last part that the edit takes bytes from. */
static const struct part *last_taken(const struct scene *scene, const struct candidate *candidate)
{
    const struct splice *splice = splice_at(&candidate->edit, 0);
    return part_at(scene->reading,
                   part_holding(scene->reading, splice->offset + MAX(splice->removed, 1) - 1));
}

static bool is_stray(const struct part *part)
{
    return !part->command && !part->is_text && part->bits >= STRAY_BITS;
}

/* A command that is whole and usual was meant, whether or not this printer likes it. */
static int bits_to_rename(const struct scene *scene, const struct part *part,
                          const struct candidate *candidate)
{
    const struct command *command = command_anywhere(scene, part);
    if (!command || command->code_size == 1)
        return 0;
    const struct bytes bytes = bytes_after(scene->job, part->offset);
    const struct form *form = best_form(command, bytes), *other = candidate->form;
    /* A command that takes any parameter would quieten any other. */
    const bool fits_well = other->bits <= SCRAP_BITS &&
                           (candidate->value_bits >= 2 || other->size == other->command->code_size);
    if (candidate->slips & BLIND || (form->is_everyday && !fits_well))
        return NEVER_BITS;
    if (!form->is_everyday && !command_has_functions(command))
        return part->command ? 0 : DOUBT_BITS;
    if (count_unusual(form, bytes) || (part->command && part->bits >= UNUSUAL_BITS) ||
        (part->command && is_stray(last_taken(scene, candidate))))
        return 0;
    return is_at_fault(scene, part) || !part->command || !part->bits ? NEVER_BITS : DOUBT_BITS;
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
    if (candidate->slips & 1U << SLIP_SWAP && splice->offset > part->offset && is_digit(taken[0]) &&
        is_digit(taken[-1]))
        return NEVER_BITS; /* that is the end of the user's number */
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
    enum { MOST_BYTES_READ = 4096 };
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
    const bool is_in_row = !value_here && (!after.size || after.at[0] <= ' ');
    const uint8_t guess = added_bytes(&candidate->edit, splice).at[2];
    /* A job with no NUL at all has probably lost them. */
    if (value_here && !memchr(scene->job.at, 0, MIN(scene->job.size, MOST_BYTES_READ)))
        return guess ? DOUBT_BITS : 0;
    return guess == value_here && !is_in_row ? DOUBT_BITS : 0;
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

/* For an edit that keeps a command, and changes its parameters. */
static int bits_to_rewrite(const struct scene *scene, const struct part *part,
                           const struct candidate *candidate)
{
    const struct part *last = last_taken(scene, candidate);
    const bool seems_right = part->command && part->bits < SCRAP_BITS && !is_at_fault(scene, part);
    const bool job_goes_on =
        part + 1 < part_at(scene->reading, part_count(scene->reading)) && part[1].command;
    if (seems_right && is_picture(candidate->form) && job_goes_on)
        return NEVER_BITS;
    /* Whatever this printer makes of a usual parameter, it is there. */
    if (part->command && part->bits < SCRAP_BITS && part->size == 3 && is_at_fault(scene, part) &&
        has_code(scene->fault, "no-effect") && candidate->slips & GUESSING)
        return NEVER_BITS;
    const bool takes_oddness =
        last > part && last->bits >= SCRAP_BITS && (!last->is_text || last->size <= 3);
    return (scene->fault ? 0 : bits_of_precedent(scene, part)) +
           (seems_right && !takes_oddness && candidate->slips & ~AS_TEXT ? DOUBT_BITS : 0);
}

/* With no warning to go by, an edit must take up what the printer dropped or misread, and leave
 * what it obeyed. */
static int bits_without_fault(const struct scene *scene, const struct part *first,
                              const struct candidate *candidate)
{
    const struct splice *splice = splice_at(&candidate->edit, 0);
    const struct part *last = last_taken(scene, candidate);
    const struct bytes bytes = bytes_after(scene->job, first->offset);
    if (first->command) {
        const bool is_unusual =
            count_unusual(best_form(first->command, bytes), bytes) || first->bits >= SWALLOWED_BITS;
        /* Hardly anyone writes a parameter as "01", and 48 before a digit is a common one. */
        const bool has_leading_zero =
            first->size == 3 && splice->removed == 4 && bytes.at[2] == '0';
        const bool renames = first->command != candidate->form->command &&
                             candidate->slips != 1U << SLIP_OTHER_PREFIX;
        const bool drops_parameter = candidate->slips & 1U << SLIP_EXTRA && last->is_text;
        return drops_parameter ||
                       (!is_unusual && (has_leading_zero || (renames && !is_stray(last))))
                   ? NEVER_BITS
                   : 0;
    }
    if (!first->is_text || candidate->is_spelt_out || candidate->form->has_data ||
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

static bool keeps_command(const struct scene *scene, const struct part *part,
                          const struct candidate *candidate)
{
    const struct command *command = command_anywhere(scene, part),
                         *meant = candidate->form->command;
    /* In a family, a slip can have chosen another function. */
    if (command &&
        (part->bits >= SUSPECT_BITS || !part->command || command_has_functions(part->command)))
        return memcmp(command->code, meant->code, 2) == 0;
    return command == meant && !(candidate->slips & BLIND);
}

int objections_to(const struct scene *scene, const struct candidate *candidate)
{
    const struct part *first = part_at(
        scene->reading, part_holding(scene->reading, splice_at(&candidate->edit, 0)->offset));
    int bits = bits_of_idle_guess(scene, candidate) + bits_of_twin(scene, candidate);
    for (const struct part *part = first; part <= last_taken(scene, candidate); part++) {
        if (part->is_on_purpose)
            return NEVER_BITS;
        if (part == first && part->is_text)
            bits += bits_to_take_text(scene, part, candidate);
        else if (part == first && keeps_command(scene, part, candidate))
            bits += bits_to_rewrite(scene, part, candidate);
        else
            bits += bits_to_rename(scene, part, candidate);
    }
    if (candidate->is_habit && bits < NEVER_BITS)
        return 0;
    return bits + (scene->fault ? 0 : bits_without_fault(scene, first, candidate));
}
