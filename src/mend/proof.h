/* What the trial of an edit must show. Many edits quieten a warning, and few of them mend it. */
#pragma once

#include "mend/search.h"

/* Whether the site's fault is gone, and neither hidden nor paid for with any of the job. */
bool works(const struct search *search, struct site site, const struct candidate *candidate,
           const struct trial *trial);

/* Whether the very same fault is still there. */
bool keeps_fault(const struct entry *fault, const struct candidate *candidate,
                 const struct trial *trial);

/* The edit's own bits, and the oddness that it leaves in its place. */
int local_bits_of(const struct candidate *candidate, const struct trial *trial);

/* Whether an edit for a part that had no warning explains enough to call the job broken. */
bool gains_enough(const struct trial *reading, const struct part *odd,
                  const struct candidate *candidate, const struct trial *trial);

/* Whether the command that it makes is ignored only since something, such as the remains of another
 * slip, is on its line. */
bool waits_for_line(const struct candidate *candidate, const struct trial *trial);
