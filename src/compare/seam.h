/* What lies between two receipts. Bytes that come in one stream are divided into jobs by pauses and
 * closes, and so by timing. These give an actual receipt its golden's share of that seam, if the
 * printer did the same either way. */
#pragma once

#include "compare/side.h"

/* The pulses and beeps between one's cut and the next one's ink. The goldens need not exist. */
bool seam_share_signals(struct side *before, struct side *after, const char *golden_before,
                        const char *golden_after, struct escpos_error *error);

/* The blank paper above its first line, which is in no image if a job ended after feeding it. */
bool seam_share_margin(struct side *side, const struct side *golden, struct escpos_error *error);
