/* What speaks against a near miss, in the job around it. */
#pragma once

#include "mend/candidate.h"

enum { DOUBT_BITS = 4, NEVER_BITS = 100 };

struct scene {
    const escpos_profile *profile;
    struct bytes job;
    const struct trial *reading;
    const struct entry *fault; /* or NULL, if only something odd is being looked into */
};

/* The bits to add to its own. */
int objections_to(const struct scene *scene, const struct candidate *candidate);

/* The command that the part is on some printer, or NULL. */
const struct command *command_anywhere(const struct scene *scene, const struct part *part);
