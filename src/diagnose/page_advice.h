/* How to get some text printed right on one printer. */
#pragma once

#include "diagnose/reading.h"
#include "diagnose/stretch.h"

/* Appends the cure for `text`, which is written in `meant` and was read as `state` says. */
void advise_on_encoding(const escpos_profile *profile, const struct text_state *state,
                        struct reading meant, struct bytes text, struct buffer *out);

bool is_same_font(enum escpos_encoding a, enum escpos_encoding b);

/* Whether every language's library can encode it. */
bool is_well_known_page(const struct code_page *page);

/* The number of a page that has every character of the text, at the same bytes if `as_it_is`; or
 * NO_PAGE. Well-known pages come first. */
int page_for(const escpos_profile *profile, struct reading meant, struct bytes text, bool as_it_is);

struct page_elsewhere {
    const struct code_page *table;
    const char *printer; /* the first that has it under that number */
};

/* The pages that the built-in printers give an ESC t number, by index; false past the last. The
 * first call loads every profile. */
bool page_elsewhere(int number, size_t index, struct page_elsewhere *page);
