/* Lets the diagnoser see how the printer reads each byte, at far less cost than a trace. */
#pragma once

#include "core/layout/block.h"
#include "core/profile/command.h"
#include "core/text/code_page.h"

enum step_kind {
    STEP_TEXT,
    STEP_COMMAND, /* or a control byte that starts none */
    STEP_SKIPPED, /* by a printer that is deselected, or dumping hex */
};

/* How a step of text was read, and where it left the line. */
struct text_state {
    enum escpos_encoding encoding; /* the multibyte mode, if one is on */
    const struct code_page *table; /* NULL when the page has none */
    int page_number, national_set;
    bool user_characters, inks_spaces;
    int wrapped_dots; /* the whole line's width once it has wrapped, outside page mode; or 0 */
    int room_dots, cell_dots, end_dots;
};

/* Some bytes of one command, or of text. It comes after their warnings. */
struct step {
    enum step_kind kind;
    struct bytes bytes;
    uint64_t offset, y, time_us;   /* before the step */
    bool continues, ends;          /* a command */
    const struct command *command; /* NULL while, or if, it is unknown */
    bool is_low_on_warnings;       /* the job has had most of its share */
    struct text_state text;
    const struct landing *landing; /* of what the command drew, once it ends; or NULL */
};

typedef void step_watcher(void *user, const struct step *step);

/* NULL stops the watching. What a macro replays is not shown. */
void printer_watch_steps(escpos_printer *printer, step_watcher *watcher, void *user);

/* Gives the job its share of warnings again. */
void printer_forget_warnings(escpos_printer *printer);

/* For the run loop: does what firmware_step does, and tells the watcher. */
size_t printer_step_watched(escpos_printer *printer, struct bytes input);

/* How many more bytes the command that is being read is sure to need; 0 between commands. */
size_t printer_awaits(const escpos_printer *printer);

/* The costly work that the job has asked for, in rough nanoseconds. */
uint64_t printer_work_ns(const escpos_printer *printer);

/* Whether it will skip all but ESC =. */
bool printer_is_deselected(const escpos_printer *printer);
