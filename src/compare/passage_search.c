/* Finds a passage's matches. A line may have wrapped because its text was too long, or because a
 * program filled it in place of a line feed. A match may run on from the first kind only. */
#include "compare/passage.h"

static struct bytes text_between(const struct passage *passage, size_t from, size_t to)
{
    return (struct bytes){buffer_bytes(&passage->text).at + from, to - from};
}

static struct bytes line_text(const struct passage *passage, size_t index)
{
    return text_between(passage, passage_line(passage, index)->at,
                        passage_line(passage, index)->end);
}

static enum search search_span(struct passage_reader *reader, size_t pattern, size_t from,
                               size_t to)
{
    const enum search search =
        note_matches(reader->ignoring, pattern, text_between(&reader->passage, from, to),
                     matched_bytes(reader) + from, &reader->error);
    reader->failed |= search == SEARCH_FAILED;
    return search;
}

/* Lines [first, end) as one text, or if it is not found there, one by one for ^ and $. */
static void search_lines(struct passage_reader *reader, size_t pattern, size_t first, size_t end)
{
    const struct passage_line *lines = passage_line(&reader->passage, 0);
    const bool singly =
        search_span(reader, pattern, lines[first].at, lines[end - 1].end) == NOT_THERE &&
        end - first > 1;
    for (size_t i = first; singly && i < end && !reader->failed; i++)
        search_span(reader, pattern, lines[i].at, lines[i].end);
}

/* How many bytes before `end` the pattern would match, if it were given only [from, to). */
static size_t try_match(struct passage_reader *reader, size_t pattern, struct span span, size_t end)
{
    const pattern_set bit = (pattern_set)1 << pattern;
    pattern_set *matched = matched_bytes(reader);
    size_t start = end;
    search_span(reader, pattern, span.from, span.to);
    while (start > span.from && matched[start - 1] & bit)
        start--;
    for (size_t i = span.from; i < span.to; i++)
        matched[i] &= ~bit;
    return end - start;
}

/* The longest run of two or more spaces, or of three or more dots or dashes; or 0. */
static size_t padding_size(struct bytes text)
{
    size_t longest = 0;
    for (size_t i = 0, run = 0; i < text.size; i++) {
        run = i && text.at[i] == text.at[i - 1] ? run + 1 : 1;
        if (text.at[i] == ' ' ? run >= 2 : run >= 3 && strchr(".-_", text.at[i]))
            longest = MAX(longest, run);
    }
    return longest;
}

/* Whether it is padded, and at least as wide as the full line before it. */
static bool is_filled_row(const struct passage *passage, size_t index)
{
    const int direction = passage->head.printed.direction;
    return padding_size(line_text(passage, index)) &&
           as_it_runs(passage_line(passage, index)->box, direction).width >=
               as_it_runs(passage_line(passage, index - 1)->box, direction).width;
}

/* If the line starts with a word and has only spaces after that, where the word ends; or else 0.
 * The word may fill lines of its own. */
static size_t end_of_lone_word(const struct passage *passage, size_t index)
{
    const uint8_t *text = passage->text.at;
    const size_t start = passage_line(passage, index)->at;
    size_t end = start;
    while (end < passage->text.size && text[end] != ' ')
        end++;
    while (passage_line(passage, index)->end < end)
        index++;
    for (size_t i = end; i < passage_line(passage, index)->end; i++) {
        if (text[i] != ' ')
            return 0;
    }
    return end > start ? end : 0;
}

/* Whether no match may run on from line `last`, given the text from line `first` on. In doubt it
 * may not, since it would forgive the start of another row, such as a quantity. */
static bool ends_row(struct passage_reader *reader, size_t pattern, size_t first, size_t last)
{
    const struct passage *passage = &reader->passage;
    const struct bytes text = line_text(passage, last);
    const size_t from = passage_line(passage, first)->at, to = passage_line(passage, last)->end;
    const size_t padding = padding_size(text);
    if (text.size >= 2 && memcmp(text.at + text.size - 2, "  ", 2) == 0)
        return true;
    const size_t word_end = end_of_lone_word(passage, last + 1);
    const bool precedes_row = is_filled_row(passage, last + 1);
    if (!padding && !precedes_row)
        return false;
    if (padding && precedes_row && !word_end)
        return true;
    const size_t own_size = try_match(reader, pattern, (struct span){from, to}, to);
    /* A value that is too long for its row was not pushed there by padding. It leaves only its own
     * end, or is a word that takes up most of the row. */
    const bool leaves_its_end =
        word_end && own_size > padding &&
        try_match(reader, pattern, (struct span){from, word_end}, word_end) > word_end - to;
    const bool is_long_word = 3 * own_size >= 2 * text.size &&
                              !padding_size(line_text(passage, last + 1)) &&
                              !memchr(passage->text.at + to - own_size, ' ', own_size);
    return own_size && !leaves_its_end && !is_long_word;
}

static void search_text(struct passage_reader *reader, size_t pattern)
{
    const size_t count = passage_line_count(&reader->passage);
    for (size_t first = 0, last = 0; last < count && !reader->failed; last++) {
        if (last + 1 < count && !ends_row(reader, pattern, first, last))
            continue;
        search_lines(reader, pattern, first, last + 1);
        first = last + 1;
    }
}

/* Searches the data of "[[QRCode DATA]]". For a bare image, it is searched as it is spelled. */
static void search_symbol(struct passage_reader *reader, size_t pattern)
{
    const struct buffer *text = &reader->passage.text;
    const uint8_t *space = memchr(text->at, ' ', text->size);
    const size_t from = (size_t)(space + 1 - text->at), to = text->size - strlen("]]");
    if (reader->reading == LINE_BY_LINE)
        search_span(reader, pattern, from, to);
    else
        reader->failed |=
            note_matches_in_data(reader->ignoring, pattern, (struct bytes){space + 1, to - from},
                                 matched_bytes(reader) + from, &reader->error) == SEARCH_FAILED;
}

bool passage_search(struct passage_reader *reader)
{
    const enum escpos_line_kind kind = reader->passage.head.printed.kind;
    const size_t size = reader->passage.text.size * sizeof(pattern_set);
    if (!buffer_extend(&reader->matched, size))
        return failure(&reader->error, "out of memory");
    memset(reader->matched.at, 0, size);
    for (size_t i = 0; i < reader->ignoring->pattern_count && !reader->failed; i++) {
        if (kind == ESCPOS_SYMBOL)
            search_symbol(reader, i);
        else if (kind == ESCPOS_TEXT)
            search_text(reader, i);
    }
    return !reader->failed;
}
