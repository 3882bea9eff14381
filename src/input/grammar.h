/* The grammar of pasted numbers, strings and code, and the events that source.c gets from it. */
#pragma once

#include "input/reading.h"

#define CALCULATION "is part of a calculation or an index" GET_HEX
#define NEVER_CLOSED "is never closed, so the bytes were cut short"

enum action {
    NUMERAL = FIRST_ACTION,
    PREFIX, /* of the STRING that follows */
    STRING,
    ESCAPES, /* it has some that hex and base64 never need */
    CONTROL,
    LETTER,    /* the a of ESC a, or if it is empty, echo's line feed */
    CHARACTER, /* the last byte was a character's code */
    ECHO,      /* the last byte may be gdb's repeat of the one before it */
    REPEATS,

    BEGIN, /* a part, to which these apply at its END */
    LENGTH,
    FROM_HEX,
    FROM_BASE64,
    IN_UTF8, /* in the order of enum encoding */
    IN_CODE_PAGE,
    IN_LATIN1,
    END,

    DECLARED,
    DEFINED, /* ESC = 27 */
    TARGET,
    INDEX,
    HOLDS_TEXT,
    ADDS_NUMBER,
    SEPARATOR,
    BESIDE,
    BASIC_REMARK,

    /* These say that the text is code, and some in which language. */
    CALL,
    AMPERSAND,
    BASIC,
    PASCAL,
    PHP,
    POWERSHELL,
    SHELL,
    ACTION_COUNT,
};

/* They differ only in whether #27 is a comment. */
extern struct grammar source_grammar, pascal_grammar;
