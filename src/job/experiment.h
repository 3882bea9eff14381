/* Mends a job that has been printed, and lets what that shows correct its findings. */
#pragma once

#include "job/capture.h"
#include "mend/mend.h"

/* Start it zeroed, and free it whatever the outcome. */
struct experiment {
    struct buffer sightings; /* of the job's findings, unfolded */
    struct mending mending;
    struct capture mended; /* printed again, if there was an edit */
};

/* Call it before the capture prints the job. */
void experiment_watch(struct experiment *experiment, struct capture *printed);

/* Then `printed->warnings` has each proven edit as a cause, and the findings that remain once the
 * edits are made. Their offsets are the job's own. */
bool experiment_run(struct experiment *experiment, struct capture *printed,
                    const struct printer_flags *flags, const struct repeated *allowed_codes,
                    struct job_input *job, struct escpos_error *error);
void experiment_free(struct experiment *experiment);

struct folded_warning remedy_warning(const struct remedy *remedy, const char *source);
