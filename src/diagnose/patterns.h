/* Recognising runs of bytes. */
#pragma once

#include "base/common.h"

#define NOT_FOUND SIZE_MAX

/* The bytes of a string literal, which may hold NULs. */
#define LITERAL(text)                                                                              \
    {                                                                                              \
        (const uint8_t *)(text), sizeof(text) - 1                                                  \
    }

static inline bool is_letter(int c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline bool is_alphanumeric(int c)
{
    return is_letter(c) || is_digit(c);
}

static inline bool is_among(const char *set, uint8_t byte)
{
    return byte && strchr(set, byte);
}

static inline struct bytes first_bytes(struct bytes bytes, size_t most)
{
    return (struct bytes){bytes.at, MIN(bytes.size, most)};
}

/* In a pattern, # is a number, ~ any spaces or none, and ` any one byte. */
bool matches_bytes(struct bytes bytes, struct bytes pattern);
bool matches(struct bytes bytes, const char *pattern);

/* Both return where it first starts, or NOT_FOUND. A pattern starts with a plain byte. */
size_t find_pattern(struct bytes bytes, struct bytes pattern);
size_t find_bytes(struct bytes bytes, struct bytes wanted);

size_t count_high_bytes(struct bytes bytes);

/* How many characters the bytes are as UTF-8, or NOT_FOUND if they are not that. */
size_t count_utf8_characters(struct bytes bytes);

/* Whether one of the commands that receipts are made of starts here. */
bool starts_everyday_command(struct bytes bytes);

/* Whether a job could go on so after an image: with line feeds, a command, text, or nothing. */
bool resumes_job(struct bytes bytes);

/* Whether the bytes end with words or a price, and perhaps a CR. */
bool ends_like_prose(struct bytes before);

/* The first place from `start` on where a line of text ends or a cut has been made, which is seldom
 * within a picture; or else the end. */
size_t calm_point(struct bytes bytes, size_t start);

/* The byte that Latin-1 or Windows-1252 reads as this character, or 0. */
unsigned byte_read_as(uint32_t code_point);
