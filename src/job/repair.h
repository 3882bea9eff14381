/* Makes the edits that a checkup has proven, and checks the result. */
#pragma once

#include "job/checkup.h"

/* Start it zeroed, and free it whatever the outcome. */
struct repair {
    struct bytes result; /* the job's own bytes if there was no edit */
    struct checkup before, after;
    struct job_input mended;
};

bool repair_job(struct repair *repair, const struct printer_flags *flags,
                const struct repeated *allowed_codes, struct job_input *job,
                struct escpos_error *error);
void repair_free(struct repair *repair);

/* What is left. It has no problem only if the result itself passed a checkup. */
static inline const struct checkup *repair_verdict(const struct repair *repair)
{
    return repair->after.problems ? &repair->after : &repair->before;
}

static inline const struct mending *repair_edits(const struct repair *repair)
{
    return &repair->before.experiment.mending;
}
