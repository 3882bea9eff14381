/* Each command of the table as a row of one-byte fields, with the values that receipts give them.
 */
#pragma once

#include "core/profile/profile.h"

enum field_kind {
    FIELD_CODE,  /* names the command */
    FIELD_COUNT, /* is part of a length, of the bytes after it */
    FIELD_VALUE,
};

enum { MOST_FIELDS = 20, MOST_GUESSES = 4 };

struct field {
    enum field_kind kind;
    bool starts_word; /* it is the low byte of a number, and the next field the high one */
    bool is_free;     /* any usual value gives the same paper */
    uint8_t guess_count, guesses[MOST_GUESSES]; /* what it would be if it were left out */
    uint64_t usual[4];
};

struct form {
    const struct command *command;
    int bits; /* how seldom receipts hold it */
    bool is_everyday;
    bool has_data; /* after its fields */
    size_t count_at, count_size, size;
    struct field fields[MOST_FIELDS];
};

/* A command has one form or more, and they lie together. NULL past the last. */
const struct form *form_at(size_t index);
const struct form *first_form(const struct command *command);
const struct form *next_form(const struct form *form);

/* Whether the command takes one parameter, and this is one of its commonest. */
bool is_typical(const struct command *command, uint8_t parameter);
bool is_picture(const struct form *form);

/* Whether it cuts, or opens the drawer. */
bool is_action(const struct command *command);

static inline bool is_usual(const struct field *field, uint8_t value)
{
    return field->usual[value / 64] >> value % 64 & 1;
}

/* How many of the command's parameters are unusual, in the form that fits it best. */
size_t count_unusual(const struct form *form, struct bytes command);
const struct form *best_form(const struct command *command, struct bytes bytes);
