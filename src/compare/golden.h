/* Holds one paper against its golden image, for `test` and `run`. */
#pragma once

#include "compare/comparison.h"

enum verdict { PASSED, FAILED, CREATED, UPDATED, BROKEN, VERDICT_COUNT };

struct golden {
    const char *path;
    const char *evidence_stem; /* a failure leaves STEM.actual.png and STEM.diff.png */
    bool may_update;
};

/* The comparison has its actual side and `ignoring`. The reasons for any verdict but PASSED go in
 * its report. */
enum verdict judge_against_golden(struct comparison *comparison, const struct golden *golden);

/* Whether the name is that of an image which a failure leaves. */
bool is_evidence(const char *name);
