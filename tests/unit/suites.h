#pragma once

#include "base/buffer.h"

#include <check.h>

TCase *commands_tests(void), *splitting_tests(void), *library_tests(void), *font_tests(void),
    *align_tests(void), *wiring_tests(void), *head_tests(void), *fate_tests(void);

/* xorshift64, so that a seed means the same on every machine. */
static inline unsigned random_below(uint64_t *state, size_t bound)
{
    *state ^= *state << 13;
    *state ^= *state >> 7;
    *state ^= *state << 17;
    return (unsigned)((*state >> 20) % bound);
}

static inline uint64_t seeded(int seed)
{
    return (uint64_t)(seed + 1) * 0x9e3779b97f4a7c15U;
}

/* Fails the test if there is none of that name. */
escpos_profile *profile_named(const char *name);
