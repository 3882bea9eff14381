/* The regular expressions of --ignore-text. */
#pragma once

#include "base/buffer.h"

/* Start it zeroed, and call pattern_free whatever happens. */
struct pattern {
    const char *source;
    void *code, *match; /* PCRE2's */
    bool takes_longest;
};

/* Bytes [from, to) of a text. */
struct span {
    size_t from, to;
};

enum search { FOUND, NOT_THERE, SEARCH_FAILED };

/* What \<, \>, \` and \' stand for. */
enum anchor_reading { AS_ANCHORS, AS_CHARACTERS };

/* Whether the reading makes a difference to it. */
bool pattern_has_anchors(const char *source);

/* `source` must outlive the pattern. */
bool pattern_compile(struct pattern *pattern, const char *source, enum anchor_reading reading,
                     struct escpos_error *error);

/* The first match that is not empty, from `from` on. `text` is valid UTF-8. */
enum search pattern_find(const struct pattern *pattern, struct bytes text, size_t from,
                         struct span *found, struct escpos_error *error);
void pattern_free(struct pattern *pattern);

/* pattern_syntax.c: appends the pattern in PCRE2's syntax. Returns whether it is one that POSIX
 * reads too, so that the longest match is the one that counts. */
bool translate_pattern(const char *source, enum anchor_reading reading, struct buffer *out);
