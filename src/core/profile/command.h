/* A row of the command table: a command's bytes, length, name and effect. The table itself lies
 * above, with its handlers, and is given to a profile when that is loaded. */
#pragma once

#include "base/buffer.h"

/* How long a command is, as far as its arguments so far tell. */
struct extent {
    size_t args;       /* argument bytes needed; the rule is asked again once they are in */
    uint64_t body;     /* image data after them, which streams through */
    const char *fault; /* why the command stops at its last byte */
};

struct firmware;
typedef struct extent length_rule(const struct firmware *fw, struct bytes arg);
typedef void command_handler(struct firmware *fw, struct bytes arg);

enum command_flag {
    EPSON = 1 << 0,         /* in the set "epson" */
    CLONE = 1 << 1,         /* in the set "clone": not Epson's, and colliding with nothing */
    LINE_START = 1 << 2,    /* ignored in mid-line */
    EMPTY_LINE = 1 << 3,    /* ignored while the line holds characters or images */
    STANDARD_MODE = 1 << 4, /* ignored in page mode */
    PAGE_MODE = 1 << 5,     /* ignored in standard mode */
    UNRECORDED = 1 << 6,    /* never part of a macro */
    REALTIME = 1 << 7,      /* runs on arrival, and not again when its turn comes */
    STREAMED = 1 << 8,      /* a function whose bytes after `args` stream through */
    COUNTED = 1 << 9,       /* a 16-bit length follows the code */
    LONG_LENGTH = 1 << 10,  /* a 32-bit one does, and the functions are those of GS ( L */
    NEAR_EPSON = 1 << 11, /* a variant that mostly acts as Epson's, and says so when it does not */
    SETS = 1 << 12,       /* prints nothing, and leaves a setting or data in RAM for later */
    SETS_IMAGE = 1 << 13, /* the same, but only a command that is RECALLS reads what it leaves */
    RECALLS = 1 << 14,    /* uses such an image, or the macro */
};

/* A counted command with a `selector_size` is a family. Its functions are the rows after it, whose
 * codes add the selector. */
struct command {
    const char *name; /* "ESC V/magnify" is a variant: the bytes of ESC V with another meaning */
    const char *code;
    uint8_t code_size;
    uint8_t args; /* with a rule or a count, the fewest it can have */
    uint8_t selector_size;
    uint16_t flags;
    command_handler *run;
    length_rule *rule;
    /* In braces, an argument's place and how to show it: {0} a byte, {0w} 16 bits, {0s} signed,
     * {0x} hex, {0t} text from there on, {0:a|b} a choice, {0?a|b} a choice by the lowest bit. */
    const char *meaning;
    const char *instead; /* "GS v 0|ESC *": where it is missing, the first that the printer has */
};

#define MAX_COMMANDS 320

static inline bool command_has_functions(const struct command *command)
{
    return command->selector_size && !(command->flags & LONG_LENGTH);
}

bool command_is_variant(const struct command *command);

/* The name without its variant, in `name`. */
const char *command_plain_name(const struct command *command, char name[static 24]);

/* The meaning with the arguments filled in; with placeholders if `arg.at` is NULL. */
void command_describe(const struct command *command, struct bytes arg, struct buffer *out);

/* The row with this code that the printer has, and the most widely known one. NULL if none. */
const struct command *command_find(const escpos_profile *profile, struct bytes code);
const struct command *command_find_usual(const escpos_profile *profile, struct bytes code);

/* "ESC" for 27. It is empty past the space. */
struct bytes control_name(uint8_t byte);

/* "ESC 4", "GS 0xf9": bytes that name no command. */
void command_spell(struct bytes code, struct buffer *out);

/* By a row's number plus one, as a profile indexes them; NULL for 0. */
const struct command *command_at(const escpos_profile *profile, uint16_t number);
