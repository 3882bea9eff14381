#include "core/profile/names.h"

#include "core/profile/catalogue.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum { MOST_TYPED_BYTES = 128 };

/* A word ends where the kind of character changes. A sign is never passed over: it may be the + of
 * another model, a Roman numeral in Unicode, or the slash of a path. */
enum character { END, GAP, DIGIT, LETTER, SIGN };

static enum character kind_of(int c)
{
    if (is_digit(c))
        return DIGIT;
    if ((c | 0x20) >= 'a' && (c | 0x20) <= 'z')
        return LETTER;
    if (!c)
        return END;
    return strchr(" \t-_.,:()[]", c) ? GAP : SIGN;
}

static const char *after_gaps(const char *text)
{
    while (kind_of(*text) == GAP)
        text++;
    return text;
}

static const char *next_word(const char *text)
{
    const enum character kind = kind_of(*text);
    while (*text && kind_of(*text) == kind)
        text++;
    return after_gaps(text);
}

/* What follows `phrase` at the start of `text`, or NULL. The text may join the phrase's words but
 * not split one, since "V-i" is not "VI". */
static const char *after_phrase(const char *text, struct bytes phrase)
{
    enum character last = GAP;
    for (size_t i = 0; i < phrase.size; i++) {
        const int wanted = phrase.at[i];
        const enum character kind = wanted == '#' ? DIGIT : kind_of(wanted);
        if (wanted == '*')
            return text;
        if (kind != last)
            text = after_gaps(text);
        last = kind;
        if (kind == GAP)
            continue;
        if (kind_of(*text) != kind || (wanted != '#' && (*text | 0x20) != (wanted | 0x20)))
            return NULL;
        text++;
    }
    return kind_of(*text) == last ? NULL : after_gaps(text);
}

static const char *further(const char *one, const char *other)
{
    return !one || (other && other > one) ? other : one;
}

/* What follows the longest of the phrases that start `text`, or NULL. */
static const char *after_any(const char *text, struct bytes phrases)
{
    const char *furthest = NULL;
    for (struct bytes phrase; (phrase = take_word(&phrases)).size;)
        furthest = further(furthest, after_phrase(text, phrase));
    return furthest;
}

bool take_table_line(const char **table, struct bytes *words, struct bytes *meaning)
{
    for (size_t size = 0; (size = strcspn(*table, "\n"));) {
        const char *line = *table;
        *table += size + 1;
        if (*line == ';')
            continue;
        *words = (struct bytes){(const uint8_t *)line, strcspn(line, ":")};
        *meaning = bytes_after((struct bytes){words->at, size}, words->size + strlen(": "));
        return true;
    }
    return false;
}

bool is_among(const char *name, struct bytes list)
{
    for (struct bytes word; (word = take_word(&list)).size;) {
        const bool is_start = word.at[word.size - 1] == '*';
        if (strncasecmp(name, (const char *)word.at, word.size - is_start) == 0 &&
            (is_start || !name[word.size]))
            return true;
    }
    return false;
}

/* A line of name-words.txt. */
struct side_words {
    struct bytes phrases, profiles;
    int paper_width_mm; /* in place of profiles, or 0 */
    bool is_filler;     /* they may stand beside any printer */
};

static const char *side_words_table(void)
{
    return profile_find_base(string_bytes("name-words.txt"))->bytes;
}

static bool take_side_words(const char **table, struct side_words *words)
{
    if (!take_table_line(table, &words->phrases, &words->profiles))
        return false;
    words->paper_width_mm = (int)strtol((const char *)words->profiles.at, NULL, 10);
    words->is_filler = *words->profiles.at == '*';
    return true;
}

/* What the words beside a model have said. */
struct said {
    bool maker, width;
};

/* What follows the longest phrase that may stand beside this printer's name, or NULL. */
static const char *after_side_words(const char *text, const struct printer_names *printer,
                                    struct said *said)
{
    const char *table = side_words_table(), *furthest = NULL;
    for (struct side_words words; take_side_words(&table, &words);) {
        const bool applies = words.paper_width_mm ? words.paper_width_mm == printer->paper_width_mm
                                                  : is_among(printer->name, words.profiles);
        const char *rest = applies ? after_any(text, words.phrases) : NULL;
        if (!rest)
            continue;
        furthest = further(furthest, rest);
        said->width |= words.paper_width_mm != 0;
        said->maker |= !words.paper_width_mm && !words.is_filler;
    }
    return furthest;
}

/* Whether `text` is `name` and then only side words. A name's closing width, as in "xy-1-58mm", may
 * be written in any way, before or after it. */
static bool starts_with_model(const char *text, struct bytes name,
                              const struct printer_names *printer, struct said said)
{
    char width[16];
    const size_t size = (size_t)snprintf(width, sizeof width, "%dmm", printer->paper_width_mm);
    const bool needs_width =
        name.size >= size && memcmp(name.at + name.size - size, width, size) == 0;
    name.size -= needs_width ? size : 0;
    const char *rest = after_phrase(text, name);
    /* After the maker, people leave out the letters of the series. */
    const uint8_t *dash = said.maker ? memchr(name.at, '-', name.size) : NULL;
    if (!rest && dash)
        rest = after_phrase(text, bytes_after(name, (size_t)(dash - name.at)));
    while (rest && *rest)
        rest = after_side_words(rest, printer, &said);
    return rest && (said.width || !needs_width);
}

bool name_means(const char *typed, const struct printer_names *printer)
{
    struct said said = {0};
    const char *text = strlen(typed) <= MOST_TYPED_BYTES ? after_gaps(typed) : NULL;
    for (; text; text = after_side_words(text, printer, &said)) {
        struct bytes aliases = printer->aliases;
        for (struct bytes name = string_bytes(printer->name); name.size;
             name = take_word(&aliases)) {
            if (starts_with_model(text, name, printer, said))
                return true;
        }
    }
    return false;
}

bool name_holds(const char *typed, struct bytes list)
{
    for (const char *word = after_gaps(typed); *word; word = next_word(word)) {
        if (after_any(word, list))
            return true;
    }
    return false;
}

int name_paper_width_mm(const char *typed)
{
    int hinted_mm = 0;
    const char *table = side_words_table();
    for (struct side_words words; take_side_words(&table, &words);) {
        if (!words.paper_width_mm)
            continue;
        if (name_holds(typed, words.phrases))
            return words.paper_width_mm;
        char model_number[16];
        snprintf(model_number, sizeof model_number, "%d##", words.paper_width_mm);
        hinted_mm =
            name_holds(typed, string_bytes(model_number)) ? words.paper_width_mm : hinted_mm;
    }
    return hinted_mm;
}

void name_without_filler(const char *typed, char *out, size_t size)
{
    *out = '\0';
    for (const char *word = after_gaps(typed), *rest = NULL; *word; word = rest) {
        const char *table = side_words_table();
        rest = word;
        for (struct side_words words; take_side_words(&table, &words);)
            rest = further(rest, words.is_filler ? after_any(word, words.phrases) : NULL);
        if (rest > word)
            continue;
        rest = next_word(word);
        const size_t used = strlen(out);
        snprintf(out + used, size - used, "%.*s", (int)(rest - word), word);
    }
}
