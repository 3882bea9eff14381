/* Prints a job that is in memory, and keeps what came out. */
#pragma once

#include "files/paper.h"
#include "job/layout.h"
#include "job/messages.h"
#include "job/setup.h"

/* Set what is wanted, and zero the rest. */
struct capture {
    bool wants_paper, wants_layout, warns_of_dialect;
    struct escpos_callbacks watcher; /* is told of events and commands as well */
    void *user;
    const escpos_printer *nv_source; /* whose stored images the printer starts with */

    const char *source;
    struct paper paper;
    struct layout layout;
    struct warnings warnings;
    bool refused;
};

/* `source` names the job in warnings. Call capture_free whatever the outcome. */
bool capture_job(struct capture *capture, const struct printer_flags *flags, const char *source,
                 struct bytes job, struct escpos_error *error);
void capture_free(struct capture *capture);
