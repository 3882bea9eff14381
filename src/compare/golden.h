/* Holds one receipt against its golden, for `test` and `run`. */
#pragma once

#include "compare/comparison.h"

enum verdict { PASSED, FAILED, CREATED, UPDATED, BROKEN, VERDICT_COUNT };

struct golden {
    const char *path;          /* of its image */
    const char *evidence_stem; /* a failure leaves STEM.actual.png, its JSON, and STEM.diff.png */
    bool may_update;
};

/* The comparison has its actual side and `ignoring`. The reasons for any verdict but PASSED go in
 * its report. */
enum verdict judge_against_golden(struct comparison *comparison, const struct golden *golden);

/* Goldens that hold less than --update would write. Start it zeroed. */
struct lax_goldens {
    size_t bare_count, old_count;
};

/* Counts the golden if it is one, and was left so. */
void count_if_lax(struct lax_goldens *lax, const struct comparison *comparison,
                  enum verdict verdict);

/* Says, if there were any, that --update would make them stricter. */
void note_lax_goldens(const struct lax_goldens *lax, void (*print)(const char *format, ...));
