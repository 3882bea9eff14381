#include "seen/sighting.h"

#include "base/utf8.h"

/* A shell passes \n on as two characters. */
static void unescape_line_feeds(struct bytes typed, struct buffer *out)
{
    for (size_t i = 0; i < typed.size; i++) {
        const bool is_escape = typed.at[i] == '\\' && i + 1 < typed.size &&
                               (typed.at[i + 1] == 'n' || typed.at[i + 1] == 'r');
        buffer_append_byte(out, is_escape ? '\n' : typed.at[i]);
        i += is_escape;
    }
}

static void note_foreign_letters(struct sighting *sighting, struct bytes typed)
{
    uint32_t code_point = 0;
    for (size_t size = 0; typed.size && (size = utf8_decode(typed, &code_point));
         typed = bytes_after(typed, size)) {
        const uint32_t folded = fold_character(code_point);
        if (is_greek_or_cyrillic(code_point) && folded < COUNT_OF(sighting->is_foreign))
            sighting->is_foreign[folded] = true;
    }
}

bool sighting_read(struct sighting *sighting, struct bytes typed, struct escpos_error *error)
{
    struct buffer unescaped = {0};
    note_foreign_letters(sighting, typed);
    unescape_line_feeds(typed, &unescaped);
    const bool is_utf8 = folded_add_utf8(&sighting->text, buffer_bytes(&unescaped));
    if (unescaped.size != typed.size)
        folded_add_utf8(&sighting->literal, typed);
    const bool ran_out = unescaped.failed || sighting->text.failed || sighting->literal.failed;
    buffer_free(&unescaped);
    const struct folded text = folded_of(&sighting->text);
    if (ran_out)
        return failure(error, "out of memory");
    if (!is_utf8)
        return failure(error, "the seen text is not UTF-8; type the characters that the paper "
                              "shows, and not the job's bytes");
    if (!text.count || (text.count == 1 && text.at[0] == '\n'))
        return failure(error, "the seen text is blank; type a few characters from the paper, "
                              "around the place that is wrong");
    return text.count <= MOST_SEEN_CHARACTERS ||
           failure(error, "the seen text has over %d characters; a line or two is enough",
                   MOST_SEEN_CHARACTERS);
}

void sighting_free(struct sighting *sighting)
{
    buffer_free(&sighting->text);
    buffer_free(&sighting->literal);
}

/* Where we draw a box, a real printer prints a box, a question mark or a blank. */
static bool is_same(uint32_t typed, uint32_t printed)
{
    return typed == printed || (printed == REPLACEMENT_CHARACTER && typed == '?');
}

static bool starts_at(struct folded typed, struct folded paper, size_t at, bool heeds_breaks,
                      uint64_t *steps)
{
    for (size_t i = 0; i < typed.count; ++*steps) {
        if (!heeds_breaks && typed.at[i] == '\n') {
            i++;
            continue;
        }
        if (at == paper.count)
            return false;
        const uint32_t printed = paper.at[at++];
        const bool is_blank_line = printed == '\n' && i && typed.at[i - 1] == '\n';
        const bool may_skip =
            printed == REPLACEMENT_CHARACTER || is_blank_line || (printed == '\n' && !heeds_breaks);
        if (is_same(typed.at[i], printed))
            i++;
        else if (!may_skip)
            return false;
    }
    return true;
}

static bool occurs(struct folded typed, struct folded paper, bool heeds_breaks, uint64_t *steps)
{
    const uint32_t first = typed.count ? typed.at[!heeds_breaks && typed.at[0] == '\n'] : 0;
    for (size_t at = 0; first && at < paper.count; at++) {
        if (is_same(first, paper.at[at]) && starts_at(typed, paper, at, heeds_breaks, steps))
            return true;
    }
    return false;
}

static enum resemblance compare(struct folded typed, struct folded paper, uint64_t *steps)
{
    if (!occurs(typed, paper, false, steps))
        return UNLIKE;
    return occurs(typed, paper, true, steps) ? ALIKE : BUT_FOR_LINE_BREAKS;
}

enum resemblance sighting_compare(const struct sighting *sighting, struct folded paper,
                                  uint64_t *steps)
{
    const enum resemblance usual = compare(folded_of(&sighting->text), paper, steps);
    const enum resemblance literal = compare(folded_of(&sighting->literal), paper, steps);
    return MAX(usual, literal);
}

enum { HASH_BITS = 15 };

static bool is_certain(uint32_t character)
{
    return character != '\n' && character != '?' && character != REPLACEMENT_CHARACTER;
}

static uint32_t hash_pair(uint32_t first, uint32_t second)
{
    return (first * 0x10001fU + second) * 0x9e3779b1U >> (32 - HASH_BITS);
}

struct gaps sighting_gaps(const struct sighting *sighting, struct folded paper)
{
    const struct folded typed = folded_of(&sighting->text);
    uint8_t printed[(1 << HASH_BITS) / 8] = {0};
    struct gaps gaps = {0};
    uint32_t last = 0;
    for (size_t i = 0; i < paper.count; i++) {
        if (!is_certain(paper.at[i]))
            continue;
        const uint32_t hash = hash_pair(last, paper.at[i]);
        printed[hash / 8] |= 1U << hash % 8;
        last = paper.at[i];
    }
    last = 0;
    for (size_t i = 0; i < typed.count; i++) {
        if (!is_certain(typed.at[i]))
            continue;
        const uint32_t hash = hash_pair(last, typed.at[i]);
        if (last && !(printed[hash / 8] & 1U << hash % 8))
            gaps.bits[i / 64] |= 1ULL << i % 64;
        last = typed.at[i];
    }
    return gaps;
}

int count_shared_gaps(const struct gaps *a, const struct gaps *b)
{
    int count = 0;
    for (size_t i = 0; i < COUNT_OF(a->bits); i++) {
        for (uint64_t shared = a->bits[i] & b->bits[i]; shared; shared &= shared - 1)
            count++;
    }
    return count;
}

bool folded_holds(struct folded text, uint32_t character)
{
    for (size_t i = 0; i < text.count; i++) {
        if (text.at[i] == character)
            return true;
    }
    return false;
}
