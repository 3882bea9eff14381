/* One way in which a real printer may differ from the one that a job was meant for. */
#pragma once

#include "core/profile/profile.h"

enum quirk_kind {
    NO_QUIRK,
    OTHER_WIDTH,      /* value: dots; is_least */
    STARTS_MULTIBYTE, /* value: an encoding, or 0 for one that starts without */
    OTHER_ENCODING,   /* value: what its multibyte mode reads */
    OTHER_PAGE,       /* subject: an ESC t number; value: a place in code_pages, or NO_PAGE */
    STARTS_IN_PAGE,   /* value: a place in code_pages */
    STARTS_NATIONAL,  /* value: a national set */
    LACKS_COMMAND,    /* subject: a place in the survey's commands; value: enum omission */
    MISTAKES_COMMAND, /* subject: likewise; value: the table's row that it takes the command for */
    FEEDS_AT_CR,      /* subject: likewise */
    WHOLE_PRINTER,    /* value: a built-in profile's index */
};

/* What a printer does with a command that it does not know. */
enum omission { DROPS_PREFIX, DROPS_TWO_BYTES, SKIPS_WHOLE };

enum { NO_PAGE = -1 };

/* Those of one kind and subject are the same fact to the user, and have the same cure. */
struct quirk {
    enum quirk_kind kind;
    int subject, value;
    bool is_least; /* any greater value does as well */
};

static inline bool is_same_fact(struct quirk a, struct quirk b)
{
    return a.kind == b.kind && a.subject == b.subject;
}

/* The first two built-in profiles stand for any printer. */
enum { GENERIC_PROFILE_COUNT = 2 };
