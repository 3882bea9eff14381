#include "input/text.h"

#include <strings.h>

bool take_prefix(const char **at, const char *prefix)
{
    const bool found = starts_with(*at, prefix);
    *at += found ? strlen(prefix) : 0;
    return found;
}

bool take_line_end(const char **at)
{
    const bool has_return = take_prefix(at, "\r");
    return take_prefix(at, "\n") || has_return;
}

size_t take_spaces(const char **at)
{
    for (size_t count = 0;; count++) {
        if (**at == ' ' || **at == '\t' || **at == '\f' || **at == '\x1a')
            ++*at;
        else if (!(**at & 0x80) || !(take_prefix(at, "\u00a0") || take_prefix(at, "\u200b") ||
                                     take_prefix(at, "\u202f") || take_prefix(at, "\u3000") ||
                                     take_prefix(at, "\ufeff")))
            return count;
    }
}

uint64_t take_digits(const char **at, int base, size_t most)
{
    uint64_t value = 0;
    for (; most && hex_value(**at) >= 0 && hex_value(**at) < base; most--, ++*at)
        value = MIN(value * (uint64_t)base + (uint64_t)hex_value(**at), (uint64_t)1 << 32);
    return value;
}

int control_named(const char *at, const char *end)
{
    const size_t size = (size_t)(end - at);
    for (int value = 0; (size == 2 || size == 3) && value <= ' '; value++) {
        const char *name = &CONTROL_NAMES[4 * value];
        if (strncasecmp(at, name, size) == 0 && name[size] == ' ')
            return value;
    }
    return -1;
}
