/* Text in Code 128's set C, where each byte is a number from 0 to 99. */
#include "diagnose/patterns.h"
#include "diagnose/rules.h"

/* One pair in ten is a digit's byte, and four in ten are a digit's, a capital's or a dash's. */
enum { LEAST_DIGITS = 4, LEAST_CHARACTERS = 10, HEADER_SIZE = 4 };

/* The next run of bytes in set C from `*at` on, which is left at its end; empty if there is none.
 */
static struct bytes next_run(struct bytes data, size_t *at, bool *is_in_set_c)
{
    while (*at < data.size && (data.at[*at] == '{' || !*is_in_set_c)) {
        const bool is_escape = data.at[*at] == '{' && *at + 1 < data.size;
        if (is_escape && is_among("ABC", data.at[*at + 1]))
            *is_in_set_c = data.at[*at + 1] == 'C';
        *at += 1 + is_escape;
    }
    const size_t start = *at;
    while (*at < data.size && data.at[*at] != '{')
        ++*at;
    return (struct bytes){data.at + start, *at - start};
}

struct tally {
    size_t bytes, digits, characters;
    struct bytes first;
};

static struct tally tally_set_c(struct bytes data)
{
    struct tally tally = {0};
    bool is_in_set_c = false;
    size_t at = 0;
    for (struct bytes run; (run = next_run(data, &at, &is_in_set_c)).size;) {
        tally.first = tally.bytes ? tally.first : run;
        tally.bytes += run.size;
        for (size_t i = 0; i < run.size; i++) {
            tally.digits += is_digit(run.at[i]);
            tally.characters +=
                is_digit(run.at[i]) || run.at[i] == '-' || (run.at[i] >= 'A' && run.at[i] <= 'Z');
        }
    }
    return tally;
}

static void offer_set_b(struct edit *edit, const struct piece *piece, struct bytes data)
{
    for (size_t at = 0; at + 1 < data.size; at += 1 + (data.at[at] == '{')) {
        if (matches(bytes_after(data, at), "{C"))
            edit_splice(edit, piece->offset + HEADER_SIZE + at + 1, 1, string_bytes("B"));
    }
}

/* An odd digit at the end of a run goes into set B. */
static void offer_pairs(struct stretch *stretch, uint32_t cause, const struct piece *piece,
                        struct bytes data)
{
    struct buffer packed = {0};
    bool is_in_set_c = false;
    size_t at = 0, copied = 0;
    buffer_append_byte(&packed, 0);
    for (struct bytes run; (run = next_run(data, &at, &is_in_set_c)).size; copied = at) {
        buffer_append(&packed, data.at + copied, at - run.size - copied);
        for (size_t i = 0; i + 1 < run.size; i += 2)
            buffer_append_byte(&packed, (uint8_t)((run.at[i] - '0') * 10 + run.at[i + 1] - '0'));
        if (run.size % 2)
            buffer_printf(&packed, "{B%c%s", run.at[run.size - 1],
                          matches(bytes_after(data, at), "{1") ? "{C" : "");
    }
    buffer_append(&packed, data.at + copied, data.size - copied);
    if (!packed.failed && packed.size - 1 <= MAX_BARCODE_DATA) {
        packed.at[0] = (uint8_t)(packed.size - 1);
        edit_splice(offer_edit(stretch, cause), piece->offset + HEADER_SIZE - 1, 1 + data.size,
                    buffer_bytes(&packed));
    }
    stretch->ran_out_of_memory |= packed.failed;
    buffer_free(&packed);
}

static void judge_code_128(struct stretch *stretch, struct piece *piece)
{
    const struct bytes data = bytes_after(piece_bytes(stretch, piece), HEADER_SIZE);
    const struct tally tally = tally_set_c(data);
    const bool has_only_digits = tally.digits == tally.bytes;
    if (has_only_digits ? tally.digits < LEAST_DIGITS
                        : tally.characters < MAX(tally.bytes, LEAST_CHARACTERS))
        return;
    /* Set B is as wide as this, and pairs are narrower. */
    const bool is_too_wide = symptom_of(stretch, piece, "symbol-too-wide");
    const uint8_t first = tally.first.at[0];
    const uint32_t cause = add_cause(
        stretch, piece, "symbol-data",
        "GS k: after {C each byte stands for a pair of digits, and these bytes are ASCII text, so "
        "\"%c\" scans as %d; %s",
        first, first,
        !has_only_digits ? "use {B in place of {C"
        : is_too_wide    ? "send each pair of digits as one byte from 0 to 99"
                         : "use {B in place of {C, or send each pair of digits as one byte from 0 "
                           "to 99");
    if (!stretch->wants_offers)
        return;
    if (!is_too_wide || !has_only_digits)
        offer_set_b(offer_edit(stretch, cause), piece, data);
    if (has_only_digits)
        offer_pairs(stretch, cause, piece, data);
}

bool find_text_in_set_c(struct stretch *stretch, struct piece *piece)
{
    const struct bytes bytes = piece_bytes(stretch, piece);
    if (bytes.at[0] == GS && matches(bytes, "\x1dkI`{") &&
        bytes.size == (size_t)HEADER_SIZE + bytes.at[3] &&
        (!piece->symptom || symptom_of(stretch, piece, "symbol-too-wide")))
        judge_code_128(stretch, piece);
    return false;
}
