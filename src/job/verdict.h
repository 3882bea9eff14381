/* Whether a job's warnings fail a run. */
#pragma once

#include "report/warnings.h"
#include "setup/setup.h"

/* Any warning does, but for a note and those that --allow names. */
bool warning_fails(const struct folded_warning *warning, const struct repeated *allowed_codes);

/* For `check`, what only the emulator cannot show exactly is no fault of the job's. */
bool is_problem(const struct folded_warning *warning, const struct repeated *allowed_codes);

/* The first that fails, which is a root cause if there is one; or NULL. */
const struct folded_warning *first_failing(const struct warnings *warnings,
                                           const struct repeated *allowed_codes);
