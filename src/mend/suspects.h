/* Where near a fault a command may have been miswritten. */
#pragma once

#include "mend/near_misses.h"

enum { STEP_NS = 15 };

/* `part` holds the fault, or is the odd one if `fault` is NULL. */
void add_slips_near(struct slip_search *search, const struct trial *reading,
                    const struct entry *fault, const struct part *part);

/* Whether the fault is itself a sign of a miswritten command. Others may follow from one too, but
 * then something in the job is odd. */
bool shows_slip(const struct entry *fault);

/* Whether the fault lies in how the whole job was made or sent, so that no one command is to blame.
 */
bool taints_job(const struct entry *fault);

/* Whether a part that has no warning is worth an experiment. */
bool is_suspect(const escpos_profile *profile, struct bytes job, const struct trial *reading,
                const struct part *part, const struct habits *habits);
