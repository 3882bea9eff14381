/* Text whose letters became question marks on the way. */
#include "diagnose/guess.h"
#include "diagnose/letters.h"
#include "diagnose/patterns.h"
#include "diagnose/rules.h"

/* As a currency sign stands: ?12.50, ? 12.50 or 12,50 ?. */
static bool is_beside_price(struct bytes text, size_t at)
{
    const struct bytes after = bytes_after(text, at + 1);
    if (at && text.at[at - 1] != ' ')
        return false;
    if (after.size)
        return matches(after, "~#") &&
               (find_pattern(first_bytes(after, 10), string_bytes(".#")) != NOT_FOUND ||
                matches(after, "~#,#"));
    return at >= 5 && is_among(".,", text.at[at - 4]) && is_digit(text.at[at - 5]) &&
           is_digit(text.at[at - 2]);
}

/* Chinese and Thai put no space after a question, so only other letters count. */
static struct letter letter_at(struct reading reading, struct bytes text, size_t at)
{
    if (at >= text.size || (text.at[at] >= 0x80 && !reading.table))
        return (struct letter){0};
    text = bytes_after(text, at);
    const struct letter letter = classify(read_character(reading, &text));
    return letter.script < THAI ? letter : (struct letter){0};
}

/* Marks that stand where a letter would: inside a word, or at its start. */
static size_t weigh_as_letters(struct letter before, struct letter after, bool is_alone)
{
    if (after.script < ASCII)
        return 0;
    if (before.script < ASCII && before.script != DIGIT)
        return is_alone && after.is_small ? 3 : 0;
    if (before.is_small && after.is_capital)
        return 2;
    return before.script >= ASCII && after.is_small ? 4 : 3;
}

/* As in a link or a setting. */
static bool is_address(struct bytes word)
{
    return memchr(word.at, '/', word.size) || memchr(word.at, '=', word.size) ||
           memchr(word.at, '&', word.size) || matches(word, "www.") ||
           find_bytes(word, string_bytes(".com?")) != NOT_FOUND;
}

/* Words of question marks, and question marks inside words or beside prices. */
static size_t weigh_question_marks(struct reading reading, struct bytes text)
{
    size_t runs = 0, in_runs = 0, weight = 0;
    for (size_t at = 0, end = 0; at < text.size; at = MAX(end, at + 1)) {
        end = at;
        if (!at || text.at[at - 1] == ' ') {
            const uint8_t *space = memchr(text.at + at, ' ', text.size - at);
            const struct bytes word = {text.at + at,
                                       space ? (size_t)(space - text.at) - at : text.size - at};
            end += is_address(word) ? word.size : 0;
        }
        if (end > at || text.at[at] != '?')
            continue;
        while (end < text.size && text.at[end] == '?')
            end++;
        const bool ends_word = at && (is_alphanumeric(text.at[at - 1]) || text.at[at - 1] >= 0x80);
        runs += end - at >= 2 && !ends_word;
        in_runs += end - at >= 2 && !ends_word ? end - at : 0;
        weight += weigh_as_letters(at ? letter_at(reading, text, at - 1) : (struct letter){0},
                                   letter_at(reading, text, end), end == at + 1);
        weight += end == at + 1 && is_beside_price(text, at) ? 3 : 0;
    }
    if (count_high_bytes(text)) /* among letters that survived, a run is a placeholder */
        return weight;
    /* A Chinese or Japanese word is often two or three characters. */
    return weight + (in_runs >= 4 || matches(text, "??") ? MIN(in_runs, 4 * runs) : 0);
}

static bool is_unexplained_text(const struct piece *piece)
{
    return piece->kind == STEP_TEXT && !piece->cause && !piece->text.user_characters &&
           !piece->is_translated;
}

/* The letters that survived are in the page that lacks the others, so to choose it is no cure. */
static void tie_survivors(struct stretch *stretch, uint32_t cause)
{
    for (struct piece *piece = piece_at(stretch, 0); piece; piece = next_piece(stretch, piece)) {
        if (is_unexplained_text(piece) &&
            count_utf8_characters(piece_bytes(stretch, piece)) == NOT_FOUND)
            piece->cause = cause;
    }
}

void find_lost_characters(struct stretch *stretch)
{
    enum { ENOUGH = 7 };
    const struct piece *first = NULL;
    size_t weight = 0;
    if (!memchr(buffer_bytes(&stretch->bytes).at, '?', stretch->bytes.size))
        return;
    for (struct piece *piece = piece_at(stretch, 0); piece && weight < ENOUGH;
         piece = next_piece(stretch, piece)) {
        const struct bytes text = piece_bytes(stretch, piece);
        if (!is_unexplained_text(piece) || !memchr(text.at, '?', text.size))
            continue;
        const bool is_multibyte = piece->text.encoding || count_utf8_characters(text) != NOT_FOUND;
        weight +=
            weigh_question_marks(is_multibyte ? (struct reading){0} : reading_of(piece), text);
        first = first || !weight ? first : piece;
    }
    if (weight < ENOUGH)
        return;
    tie_survivors(
        stretch, add_cause(stretch, first, "mangled-bytes",
                           "characters became \"?\" before they were sent, as when text is encoded "
                           "as ASCII or in a code page that lacks them; encode it in a page that "
                           "has them, and choose that page with ESC t"));
}
