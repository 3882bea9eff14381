/* Prints a job that is in memory, and keeps what came out. */
#pragma once

#include "core/printer/inheritance.h"
#include "diagnose/diagnoser.h"
#include "input/job_input.h"
#include "paper/contents.h"
#include "paper/kept_lines.h"
#include "paper/paper.h"
#include "report/warnings.h"
#include "setup/setup.h"

/* Set what is wanted, and zero the rest. */
struct capture {
    bool wants_paper, wants_lines, wants_contents, warns_of_dialect, notes_oddness;
    struct escpos_callbacks watcher; /* is told of the printer's own events and commands */
    finding_sink *on_finding;        /* and of each finding, unfolded */
    void *user;
    struct buffer *assumed;              /* for diagnoser_list_assumed, if it is wanted */
    const escpos_printer *nv_source;     /* whose stored images the printer starts with */
    const struct inheritance *inherited; /* and what else */

    const char *source;
    struct paper paper;
    struct kept_lines lines;
    struct contents contents; /* needs the paper too */
    char profile_name[128];
    struct warnings warnings;
    bool refused;
    bool has_odd_piece; /* that is worth an experiment */
    /* An inherited ESC t is sent again ahead of the job, for the diagnoser to judge with the text.
     * So offsets are too high by `lead_size`. */
    uint8_t lead[3];
    size_t lead_size;
    struct diagnoser *diagnoser; /* while the job prints */
};

/* Fits the job to the printer and prints it. Call capture_free whatever the outcome. */
bool capture_input(struct capture *capture, const struct printer_flags *flags,
                   struct job_input *job, struct escpos_error *error);
void capture_free(struct capture *capture);

/* `from` may be NULL. */
bool copy_nv(const escpos_printer *from, escpos_printer *to, struct escpos_error *error);
