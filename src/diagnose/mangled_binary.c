/* Parameters and images that went through a string, or a stream that edits text. */
#include "base/utf8.h"
#include "diagnose/patterns.h"
#include "diagnose/rules.h"

#include <stdio.h>

enum { LONGEST_HEADER = 18, PLENTY = 16 };

/* The part of a command that is not text. */
static struct bytes binary_part(struct bytes command)
{
    if (matches(command, "\x1d(k") || matches(command, "\x1d(C") || matches(command, "\x1d(E"))
        return first_bytes(command, 5);
    if (matches(command, "\x1bZ") || matches(command, "\x1dka"))
        return first_bytes(command, 7);
    if (matches(command, "\x1dk") || matches(command, "\x1cg"))
        return first_bytes(command, command.size > 2 && command.at[2] >= 'A' ? 4 : 3);
    return command;
}

struct sequences {
    size_t count, lost; /* of all, and of U+FFFD */
    struct bytes first; /* that stands for a byte */
    unsigned meant;
    size_t end; /* the last one may run past the command */
};

/* False if a byte from 0x80 up is not part of a UTF-8 sequence. */
static bool read_sequences(struct bytes onwards, size_t size, struct sequences *found)
{
    while (found->end < size) {
        uint32_t code_point = onwards.at[found->end];
        if (code_point < 0x80) {
            found->end++;
            continue;
        }
        const struct bytes rest = bytes_after(onwards, found->end);
        const struct bytes sequence = {rest.at, utf8_decode(rest, &code_point)};
        if (!sequence.size)
            return false;
        found->count++;
        found->lost += code_point == REPLACEMENT_CHARACTER;
        found->end += sequence.size;
        if (!found->meant && (found->meant = byte_read_as(code_point)))
            found->first = sequence;
    }
    return true;
}

/* A few sequences can be chance, unless the bytes that they add are seen to spill. */
static bool confirms(const struct stretch *stretch, const struct piece *piece,
                     const struct sequences *found)
{
    const struct piece *next = next_piece(stretch, piece);
    if (found->count >= PLENTY || found->lost)
        return true;
    if (!found->meant)
        return false;
    if (piece->size > LONGEST_HEADER)
        return !piece->is_whole || symptom_of(stretch, piece, "bad-parameter") ||
               is_followed_by_data(stretch, piece);
    if (!next || next->kind != STEP_TEXT)
        return true;
    const struct bytes text = piece_bytes(stretch, next);
    const size_t taken = MIN(found->end - MIN(found->end, piece->kept), text.size);
    return count_utf8_characters(bytes_after(text, taken)) != NOT_FOUND ||
           count_utf8_characters(text) != NOT_FOUND;
}

static uint32_t report_utf8(struct stretch *stretch, const struct piece *piece,
                            const struct sequences *found)
{
    char name[24], change[56] = "each byte from 0x80 up became two or three";
    const uint8_t *first = found->first.at;
    if (found->lost)
        return add_cause(
            stretch, piece, "mangled-bytes",
            "%s: its bytes were read as UTF-8 text, so those from 0x80 up became hex ef bf "
            "bd (U+FFFD) and are lost; " KEEP_AS_BYTES,
            command_plain_name(piece->command, name));
    if (found->first.size == 2)
        snprintf(change, sizeof change, "byte 0x%02x became hex %02x %02x", found->meant, first[0],
                 first[1]);
    return add_cause(stretch, piece, "mangled-bytes",
                     "%s: its bytes were held in a string and written as UTF-8, so %s and the "
                     "rest are out of place; " KEEP_AS_BYTES ", or write the string as Latin-1",
                     command_plain_name(piece->command, name), change);
}

/* Solid black is ff, so an image with much 3f or 7f and nothing higher has lost its top bits. */
static bool is_striped_with(const struct stretch *stretch, struct bytes command, uint8_t stripe)
{
    const bool has_columns = command.at[0] == ESC;
    const struct bytes data = bytes_after(command, has_columns ? 5 : LONGEST_HEADER);
    size_t inked = 0, stripes = 0, pairs = 0, kinds = 0;
    bool seen[0x80] = {true};
    for (size_t i = 0; i < data.size; i++) {
        const uint8_t byte = data.at[i];
        if (byte >= 0x80)
            return false;
        inked += byte != 0;
        stripes += byte == stripe;
        pairs += i && byte == stripe && data.at[i - 1] == stripe;
        kinds += !seen[byte];
        seen[byte] = true;
    }
    if (kinds > PLENTY && stripes >= PLENTY && stripe == '?' && stripes * 5 >= inked)
        return true;
    if (pairs < PLENTY / 2 || stripes * 3 < inked)
        return false;
    /* A plain pattern, or a rule across the paper, could be meant. */
    const bool is_rule = has_columns && kinds == 1 && command.at[2] < 32;
    return kinds > 4 || (!is_rule && !stretch->has_high_bytes);
}

static uint32_t find_stripes(struct stretch *stretch, const struct piece *piece,
                             struct bytes binary)
{
    char name[24];
    if (binary.size <= LONGEST_HEADER)
        return 0;
    if (is_striped_with(stretch, binary, '?'))
        return add_cause(stretch, piece, "mangled-bytes",
                         "%s: its bytes went through an ASCII string, so those from 0x80 up became "
                         "\"?\" (0x3f) and the image is striped; " KEEP_AS_BYTES,
                         command_plain_name(piece->command, name));
    if (is_striped_with(stretch, binary, 0x7f))
        return add_cause(stretch, piece, "mangled-bytes",
                         "%s: every byte has lost its top bit, as in 7-bit ASCII, so the image is "
                         "striped; set the serial port to 8 data bits, and " KEEP_AS_BYTES,
                         command_plain_name(piece->command, name));
    return 0;
}

static bool has_gained_returns(const struct stretch *stretch, const struct piece *piece,
                               struct bytes binary)
{
    size_t count = 0, at = 0;
    for (const uint8_t *feed; (feed = memchr(binary.at + at, '\n', binary.size - at)); count++) {
        if (feed[-1] != '\r')
            return false;
        at = (size_t)(feed - binary.at) + 1;
    }
    const struct bytes after = bytes_after(bytes_from(stretch, piece), piece->kept);
    if (!count || !piece->is_whole)
        return count && at < LONGEST_HEADER / 2;
    if (binary.size <= LONGEST_HEADER || !after.size || starts_everyday_command(after))
        return false;
    return count >= 4 || (count <= after.size && is_followed_by_data(stretch, piece) &&
                          !resumes_job(after) && resumes_job(bytes_after(after, count)));
}

bool find_mangled_binary(struct stretch *stretch, struct piece *piece)
{
    const struct bytes binary = binary_part(piece_bytes(stretch, piece));
    const bool has_data = piece->command->rule || piece->command->flags & (COUNTED | LONG_LENGTH) ||
                          piece->size > LONGEST_HEADER;
    struct sequences found = {0};
    char name[24];
    uint32_t cause = 0;
    if (read_sequences(bytes_from(stretch, piece), binary.size, &found) && found.count &&
        confirms(stretch, piece, &found)) {
        const bool is_local = !has_data || is_among("pV", binary.at[1]);
        return explain_until(stretch, report_utf8(stretch, piece, &found),
                             is_local ? piece->offset + piece->size + found.count + found.lost
                                      : TO_THE_CUT);
    }
    if (has_data && has_gained_returns(stretch, piece, binary))
        cause =
            add_cause(stretch, piece, "mangled-bytes",
                      "%s: each byte 0x0a in it became hex 0d 0a, as in a text file, so the rest "
                      "are out of place; open the file in binary mode, or make the serial "
                      "port raw (stty -opost)",
                      command_plain_name(piece->command, name));
    else
        cause = find_stripes(stretch, piece, binary);
    return cause && explain_until(stretch, cause, TO_THE_CUT);
}
