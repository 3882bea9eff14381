/* What the bytes mean. A command's handler acts through this on the layers below. */
#pragma once

#include "core/commands/journal.h"
#include "core/commands/macro.h"
#include "core/commands/test_print.h"
#include "core/commands/text.h"
#include "core/layout/layout.h"
#include "core/parser/parser.h"
#include "core/state/memory.h"

struct firmware {
    const escpos_profile *profile;
    const struct escpos_options *options;
    struct settings *settings;
    struct memory *memory;
    struct job *job;
    struct mechanism *mechanism;
    struct layout *layout;
    struct parser *parser;

    struct text text;
    struct macro macro;
    struct journal journal;
    struct journal_uses uses;
    struct hex_dump dump;
    bool after_escape;        /* while deselected */
    uint64_t discarded_bytes; /* likewise */
    bool has_cleared;         /* the receive buffer is to be emptied too */
};

/* Runs up to one command or run of text, and returns how many bytes that took. */
size_t firmware_step(struct firmware *fw, struct bytes input);

/* For the parser: runs a complete command's handler, if the printer's mode allows it. */
void firmware_dispatch(struct firmware *fw, const struct command *command, struct bytes arg);

/* At the end of a job: prints what is waiting, or warns of it. */
void firmware_finish(struct firmware *fw);

/* As ESC @ does: also drops the line, the page and what was defined in RAM. */
void firmware_initialise(struct firmware *fw);

/* Drops all that has not printed: half a command, the line, the page and the queue. */
void firmware_clear_buffers(struct firmware *fw);

/* Starts the limits afresh, where they count per receipt. */
void firmware_begin_receipt(struct firmware *fw);
