/* The built-in profiles, looked up and compared without loading them. */
#pragma once

#include "base/common.h"
#include "base/embedded.h"

struct profile_summary {
    const char *name;
    int width_dots, paper_width_mm;
    int columns_a, columns_b; /* of fonts A and B */
};

/* In the order of escpos_profile_name; false past the last. */
bool profile_summarise(size_t index, struct profile_summary *summary);

/* The name of the built-in profile that is meant, however it is written (names.h), or NULL. */
const char *profile_proper_name(const char *name);

/* That profile's text. The error says why the printer is not here, or what to use instead. */
const struct embedded_file *profile_find(const char *name, struct escpos_error *error);

/* A profile or a file of profiles/shared, as a built-in profile names it after `inherits`. */
const struct embedded_file *profile_find_base(struct bytes name);

/* Takes the next word off a list with spaces between its words; empty at the end. */
struct bytes take_word(struct bytes *list);
