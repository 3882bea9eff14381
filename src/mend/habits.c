#include "mend/habits.h"

#include "mend/oddness.h"
#include "mend/spellings.h"

static bool is_written_rightly(struct bytes job, const struct trial *reading,
                               const struct habit *habit, size_t but_for_offset)
{
    const struct command *command = habit->command;
    for (size_t i = 0; i < part_count(reading); i++) {
        const struct part *part = part_at(reading, i);
        const uint8_t first =
            part->size > command->code_size ? job.at[part->offset + command->code_size] : 0;
        /* A parameter that is text may be the same slip. */
        if (part->command == command && !part->is_mended && part->offset != but_for_offset &&
            part->bits < SUSPECT_BITS &&
            (first < ' ' || first > '9' || !(habit->slips & IN_PARAMETERS)))
            return true;
    }
    return false;
}

bool learn_from(struct habits *habits, struct bytes job, const struct trial *reading,
                const struct candidate *proven)
{
    const unsigned old_slips = habits->slips;
    size_t index = 0;
    if (!proven->form || proven->slips & (BLIND | 1U << SLIP_COUNT))
        return false;
    habits->slips |= proven->slips;
    while (index < habits->count && (habits->of_commands[index].command != proven->form->command ||
                                     habits->of_commands[index].slips != proven->slips))
        index++;
    if (index < habits->count || index == MOST_HABITS)
        return false;
    struct habit *habit = &habits->of_commands[habits->count++];
    *habit = (struct habit){proven->form->command, proven->slips,
                            job.at[splice_at(&proven->edit, 0)->offset], false};
    habit->is_everywhere =
        !(proven->slips & GUESSING) &&
        !is_written_rightly(job, reading, habit, splice_at(&proven->edit, 0)->offset);
    return habit->is_everywhere || habits->slips != old_slips;
}

void doubt_habits(struct habits *habits, struct bytes job, const struct trial *reading)
{
    for (struct habit *habit = habits->of_commands; habit < habits->of_commands + habits->count;
         habit++)
        habit->is_everywhere =
            habit->is_everywhere && !is_written_rightly(job, reading, habit, SIZE_MAX);
}
