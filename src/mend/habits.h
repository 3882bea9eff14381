/* What a job has been shown to do. A program that slips once is likely to slip so again. */
#pragma once

#include "mend/candidate.h"

enum { MOST_HABITS = 24 };

struct habits {
    unsigned slips;
    size_t count;
    struct habit {
        const struct command *command;
        unsigned slips;
        uint8_t first_byte; /* as it is written */
        bool is_everywhere; /* it never writes the command rightly */
    } of_commands[MOST_HABITS];
};

/* Call it before the edit is made. True if places that were passed over may now be mended too. */
bool learn_from(struct habits *habits, struct bytes job, const struct trial *reading,
                const struct candidate *proven);

/* For each new stretch of the job: a command that is right in it is not always miswritten. */
void doubt_habits(struct habits *habits, struct bytes job, const struct trial *reading);
