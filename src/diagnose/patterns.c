#include "diagnose/patterns.h"

#include "base/utf8.h"
#include "diagnose/stretch.h"

enum { LONGEST_RUN = 16 }; /* of digits or spaces in a pattern, which keeps a search linear */

bool matches_bytes(struct bytes bytes, struct bytes pattern)
{
    size_t at = 0;
    for (size_t i = 0; i < pattern.size; i++) {
        const uint8_t wanted = pattern.at[i];
        const size_t start = at, end = MIN(bytes.size, at + LONGEST_RUN);
        if (wanted == '~') {
            while (at < end && bytes.at[at] == ' ')
                at++;
            continue;
        }
        if (wanted == '#') {
            while (at < end && (is_digit(bytes.at[at]) || (at > start && bytes.at[at] == '.')))
                at++;
        } else {
            at += at < end && (wanted == '`' || wanted == bytes.at[at]);
        }
        if (at == start)
            return false;
    }
    return true;
}

bool matches(struct bytes bytes, const char *pattern)
{
    return matches_bytes(bytes, string_bytes(pattern));
}

static bool starts_exactly(struct bytes bytes, struct bytes wanted)
{
    return bytes.size >= wanted.size && memcmp(bytes.at, wanted.at, wanted.size) == 0;
}

static size_t search(struct bytes bytes, struct bytes wanted,
                     bool (*starts)(struct bytes, struct bytes))
{
    for (size_t at = 0; at < bytes.size; at++) {
        const uint8_t *first = memchr(bytes.at + at, wanted.at[0], bytes.size - at);
        if (!first)
            break;
        at = (size_t)(first - bytes.at);
        if (starts(bytes_after(bytes, at), wanted))
            return at;
    }
    return NOT_FOUND;
}

size_t find_pattern(struct bytes bytes, struct bytes pattern)
{
    return search(bytes, pattern, matches_bytes);
}

size_t find_bytes(struct bytes bytes, struct bytes wanted)
{
    return search(bytes, wanted, starts_exactly);
}

size_t count_high_bytes(struct bytes bytes)
{
    size_t count = 0, at = 0;
    for (uint64_t word = 0; at + sizeof word <= bytes.size; at += sizeof word) {
        memcpy(&word, bytes.at + at, sizeof word);
        count += (size_t)((word >> 7 & 0x0101010101010101U) * 0x0101010101010101U >> 56);
    }
    for (; at < bytes.size; at++)
        count += bytes.at[at] >> 7;
    return count;
}

size_t count_utf8_characters(struct bytes bytes)
{
    size_t count = 0;
    for (uint32_t code_point = 0; bytes.size; count++) {
        const size_t size = utf8_decode(bytes, &code_point);
        if (!size)
            return NOT_FOUND;
        bytes = bytes_after(bytes, size);
    }
    return count;
}

bool starts_everyday_command(struct bytes bytes)
{
    if (bytes.size < 2)
        return false;
    return (bytes.at[0] == ESC && is_among("@!aEdJ23-MtpimG*${RZ", bytes.at[1])) ||
           (bytes.at[0] == GS && is_among("V!(vkhwHfBL", bytes.at[1])) ||
           (bytes.at[0] == FS && is_among("p.&", bytes.at[1]));
}

/* Dithering makes printable bytes too, but seldom a word of them that a line feed ends. */
static bool starts_line_of_text(struct bytes bytes)
{
    enum { LONGEST_LINE = 100 };
    size_t size = 0, in_words = 0;
    for (; size < MIN(bytes.size, LONGEST_LINE) && bytes.at[size] >= ' '; size++) {
        const uint8_t byte = bytes.at[size];
        if (byte > '~')
            return false;
        in_words += is_alphanumeric(byte) && !is_among("UDHIJRTVZj", byte);
    }
    const struct bytes rest = bytes_after(bytes, size);
    return in_words >= 2 && rest.size &&
           (is_among("\r\n", rest.at[0]) || starts_everyday_command(rest));
}

bool resumes_job(struct bytes bytes)
{
    enum { MOST_FEEDS = 16 };
    for (int i = 0; i < MOST_FEEDS && bytes.size && is_among("\r\n", bytes.at[0]); i++)
        bytes = bytes_after(bytes, 1);
    return !bytes.size || starts_everyday_command(bytes) || starts_line_of_text(bytes);
}

bool ends_like_prose(struct bytes before)
{
    enum { LEAST_BYTES = 8, MOST_BYTES = 32 };
    size_t size = 0, spaces = 0;
    before.size -= before.size && before.at[before.size - 1] == '\r';
    for (; size < MIN(before.size, MOST_BYTES); size++) {
        const uint8_t byte = before.at[before.size - 1 - size];
        if (byte < ' ' || byte == 0xff || (size < 2 && !is_alphanumeric(byte) && byte != '.'))
            break;
        spaces += byte == ' ';
    }
    return size >= LEAST_BYTES && spaces;
}

size_t calm_point(struct bytes bytes, size_t start)
{
    for (size_t at = start; at < bytes.size; at++) {
        if (bytes.at[at] == '\n' && ends_like_prose(first_bytes(bytes, at)))
            return at + 1;
        if (bytes.at[at] == ESC && at >= 3 && matches(bytes_after(bytes, at), "\x1b@") &&
            (matches(bytes_after(bytes, at - 3), "\x1dV") ||
             (at > 3 && matches(bytes_after(bytes, at - 4), "\x1dV"))))
            return at;
    }
    return bytes.size;
}

unsigned byte_read_as(uint32_t code_point)
{
    const struct code_page *page = code_point > 0xff ? code_page_find("cp1252") : NULL;
    for (unsigned i = 0; page && i < 0x20; i++) {
        if (page->upper_half[i] == code_point)
            return 0x80 + i;
    }
    return page ? 0 : code_point;
}
