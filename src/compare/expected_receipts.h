/* The receipts of a `run` against a folder of images, matched in order of name. */
#pragma once

#include "compare/ignoring.h"

struct printed_receipt {
    uint64_t id;
    struct layout layout;
};

struct printed_receipts {
    const char *folder;
    int dots_per_metre;
    struct buffer list; /* of struct printed_receipt */
};

/* Says what differs, or with --update what it changed, and returns the exit status. It takes over
 * the layouts. */
int judge_receipts(struct printed_receipts *printed, const struct options *options,
                   const struct ignoring *ignoring);
