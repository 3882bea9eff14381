/* A printer's name as people write it. The facts are in profiles/shared/name-words.txt. */
#pragma once

#include "base/common.h"

struct printer_names {
    const char *name;
    struct bytes aliases;
    int paper_width_mm;
};

/* Whether `typed` is one of these names, in any letter case and punctuation, with nothing else but
 * words that may stand beside it. */
bool name_means(const char *typed, const struct printer_names *printer);

/* Whether one of a list of names stands anywhere in `typed`. One that ends with * is a start. */
bool name_holds(const char *typed, struct bytes list);

/* The paper width that `typed` states or hints at, as XY-5802 does; 0 if none. */
int name_paper_width_mm(const char *typed);

/* Copies `typed` without the words that say nothing of the model. */
void name_without_filler(const char *typed, char *out, size_t size);

/* Takes the next line off a table of "WORD WORD...: meaning"; false at the end. */
bool take_table_line(const char **table, struct bytes *words, struct bytes *meaning);

/* Whether `name` is in a list, in any letter case. A word that ends with * is a start. */
bool is_among(const char *name, struct bytes list);
