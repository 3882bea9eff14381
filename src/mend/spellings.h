/* The ways in which people miswrite one byte of a command, as they turn a manual into code. */
#pragma once

#include "mend/forms.h"

enum slip {
    SLIP_OTHER_PREFIX,
    SLIP_NO_PREFIX,
    SLIP_NO_PARAMETER,
    SLIP_NO_LETTER,
    SLIP_DECIMAL,
    SLIP_HEX,
    SLIP_ESCAPE,
    SLIP_GREEDY_ESCAPE,
    SLIP_NAME,
    SLIP_STAND_IN,
    SLIP_BASE,
    SLIP_CASE,
    SLIP_NUMBER_FOR_DIGIT,
    SLIP_LOOKALIKE,
    SLIP_SIGNED,
    SLIP_SWAP,
    SLIP_UNITS,
    SLIP_SEPARATOR,
    SLIP_WIDE,
    SLIP_TWICE,
    SLIP_PLACEHOLDER,
    SLIP_EXTRA,
    SLIP_NO_COUNT,
    SLIP_COUNT,
    SLIP_OTHER_BYTE,
    SLIP_KINDS,
};

/* What `size` bytes of the job may stand for: no field, one, or two. */
struct meaning {
    size_t size, value_count;
    uint8_t values[2];
    int bits;         /* on top of the slip's own */
    bool needs_count; /* the values are a length that is still to be worked out */
};

enum { MOST_MEANINGS = 12 };

/* The job from where `field` of `form` should stand. */
struct place {
    struct bytes bytes;
    const struct form *form;
    const struct field *field;
    uint8_t previous; /* what the field before it meant */
    struct meaning meanings[MOST_MEANINGS];
    size_t count;
};

struct slip_facts {
    void (*read)(struct place *place); /* adds the meanings that are usual for the field */
    int bits;                          /* how unlikely it is: an estimate */
    const char *code, *words;
};

extern const struct slip_facts slips[SLIP_KINDS];

/* Those that fit any bytes, so that the rest of the command must be their proof. */
enum { BLIND = 1U << SLIP_NO_LETTER | 1U << SLIP_EXTRA | 1U << SLIP_OTHER_BYTE };

/* Those that make up what the job does not hold. */
enum { GUESSING = BLIND | 1U << SLIP_NO_PARAMETER | 1U << SLIP_NO_COUNT | 1U << SLIP_COUNT };

enum { IN_DIGITS = 1U << SLIP_DECIMAL | 1U << SLIP_HEX };

/* Those after which a command can still be whole, with a wrong parameter. */
enum { IN_PARAMETERS = IN_DIGITS | 1U << SLIP_ESCAPE | 1U << SLIP_SEPARATOR };

/* Those that go together, when a command is typed as the manual shows it. */
enum { AS_TEXT = IN_PARAMETERS | 1U << SLIP_NAME | 1U << SLIP_STAND_IN | 1U << SLIP_SIGNED };
