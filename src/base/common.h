/* Small things that every layer uses. */
#pragma once

#include "escpos-emu.h"

#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

struct bytes {
    const uint8_t *at;
    size_t size;
};

static inline struct bytes string_bytes(const char *text)
{
    return (struct bytes){(const uint8_t *)text, strlen(text)};
}

static inline struct bytes bytes_after(struct bytes bytes, size_t count)
{
    return (struct bytes){bytes.at + count, bytes.size - count};
}

static inline int le16(const uint8_t *at)
{
    return at[0] | at[1] << 8;
}

static inline uint32_t le32(const uint8_t *at)
{
    return (uint32_t)le16(at) | (uint32_t)le16(at + 2) << 16;
}

static inline bool is_digit(int c)
{
    return c >= '0' && c <= '9';
}

/* The value of a hex digit, or -1. */
static inline int hex_value(int c)
{
    if (is_digit(c))
        return c - '0';
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

/* Fills `error` and returns false, so that a failure is one statement. */
bool failure(struct escpos_error *error, const char *format, ...) PRINTF_LIKE(2);

/* Whether a failure's message, or a printer's refusal, is that and no fault of the job. */
static inline bool is_lack_of_memory(const char *message)
{
    return message && strcmp(message, "out of memory") == 0;
}

/* Reads a whole string as a decimal number within the bounds. */
bool parse_number(const char *text, long least, long most, long *number);

/* The place of `word` among "one|two|three", or -1. */
int find_choice(const char *choices, const char *word);

/* The word at a place among "one|two|three"; empty past the last. */
struct bytes choice_at(const char *choices, size_t index);
