/* Text in which bytes are escaped or marked, in quotes or bare. */
#pragma once

#include "input/reading.h"

/* How strings are written, where the text shows that it is not as in C. */
struct dialect {
    bool is_pascal, is_basic; /* both have no escapes */
    bool is_powershell;       /* escapes with a backtick */
    bool is_php, is_shell;    /* only double quotes hold variables */
    bool is_echo;             /* \0 takes three more digits */
    bool is_output;           /* a tool wrote the strings, so they hold no variables */
};

/* `prefix` is where the string starts, as at b", and `body` is what is between its quotes. */
bool read_string(struct reading *reading, const char *prefix, const struct event *body,
                 struct dialect dialect);

/* Fails if the last byte, which came from \x82 or chr(130), would be changed by the encoding. */
bool check_character_code(struct reading *reading, const char *at);

bool read_bare_escapes(struct reading *reading);

/* Text with <ESC>, [1B], %1B or the like for each control byte. The first ESC, GS or LF shows
 * which. */
const char *find_first_mark(const char *text);
bool read_marked_text(struct reading *reading);
