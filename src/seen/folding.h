/* Text as a reader of paper can tell it apart: one spelling for all that looks the same. */
#pragma once

#include "base/buffer.h"

/* Folded text is a buffer of code points. */
struct folded {
    const uint32_t *at;
    size_t count;
};

static inline struct folded folded_of(const struct buffer *text)
{
    return (struct folded){(const void *)text->at, text->size / sizeof(uint32_t)};
}

static inline bool is_greek_or_cyrillic(uint32_t code_point)
{
    return code_point >= 0x386 && code_point < 0x460;
}

/* The character that stands for this one and its lookalikes, or 0 for a blank. Every line ending is
 * '\n', and every box REPLACEMENT_CHARACTER. */
uint32_t fold_character(uint32_t code_point);

/* Leaves out blanks and blank lines, and joins accents to their letters. */
void folded_add(struct buffer *text, uint32_t code_point);

/* The same for each character of `utf8`. False at the first that is malformed. */
bool folded_add_utf8(struct buffer *text, struct bytes utf8);
