/* The receipts of a `run` against a folder of goldens, matched in order of name. */
#pragma once

#include "compare/case_options.h"
#include "compare/junit.h"

#include <time.h>

struct printed_receipt {
    uint64_t id, stream;
    bool ended_by_idle;
};

struct printed_receipts {
    const char *folder;
    struct paper paper; /* blank, and of the printer's kind */
    char profile_name[128];
    struct timespec started; /* by the clock that files are dated by */
    struct buffer list;      /* of struct printed_receipt */
    struct contents signals; /* pulses and beeps, for when no receipt is printed to hold them */
};

/* Says what differs, or with --update what it changed, and adds each verdict to `results`. False if
 * it could not begin. */
bool judge_receipts(const struct printed_receipts *printed, const struct options *options,
                    const struct case_options *file, struct results *results,
                    struct escpos_error *error);
