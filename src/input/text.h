/* Stepping through text that ends with a NUL and holds no other. */
#pragma once

#include "base/common.h"

#define HEX_DIGITS "0123456789abcdefABCDEF"
#define CONTROL_NAMES                                                                              \
    "nul soh stx etx eot enq ack bel bs  ht  lf  vt  ff  cr  so  si  dle dc1 dc2 dc3 dc4 nak syn " \
    "etb can em  sub esc fs  gs  rs  us  sp "

bool take_prefix(const char **at, const char *prefix);

/* Takes one line end, of any system's kind. */
bool take_line_end(const char **at);

/* Takes spaces and tabs, and those that word processors and web pages put in. Returns how many. */
size_t take_spaces(const char **at);

/* Reads at most `most` digits. A value past 32 bits stays there. */
uint64_t take_digits(const char **at, int base, size_t most);

static inline uint64_t decimal_at(const char *at)
{
    return take_digits(&at, 10, 10);
}

/* The value of ESC, LF and the other ASCII names, or -1. */
int control_named(const char *at, const char *end);

/* Whether commands start with this byte. */
static inline bool is_command_prefix(int byte)
{
    return byte == 0x10 || (byte >= 0x1b && byte <= 0x1d);
}

static inline bool starts_with(const char *at, const char *prefix)
{
    return *at == *prefix && strncmp(at, prefix, strlen(prefix)) == 0;
}

static inline bool is_letter(char c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline bool is_alphanumeric(char c)
{
    return is_letter(c) || is_digit(c);
}

static inline const char *end_of_line(const char *at)
{
    return at + strcspn(at, "\r\n");
}

static inline const char *next_line(const char *at)
{
    at = end_of_line(at);
    take_line_end(&at);
    return at;
}
