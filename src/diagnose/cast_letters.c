#include "diagnose/cast_letters.h"

#include "diagnose/cast_words.h"
#include "diagnose/letters.h"
#include "diagnose/patterns.h"
#include "diagnose/rules.h"

#include <pthread.h>
#include <stdio.h>

enum cast { AS_GREEK, AS_HEBREW, AS_VIETNAMESE, AS_CYRILLIC, AS_ARABIC, AS_THAI, AS_LATIN };
enum { FIRST_LOW = AS_CYRILLIC, CAST_COUNT = AS_LATIN + 1, MOST_WORDS = 48 };
enum { PERSIAN_KAF = 0x6a9, PERSIAN_GAF = 0x6af, PERSIAN_YEH = 0x6cc };

static const struct {
    const char *name, *pages; /* that have its letters */
    char16_t first, last;
    const char *vowels;
    int most_consonants;
} alphabets[CAST_COUNT] = {
    {"Greek", "cp1253|cp737", 0x386, 0x3ce, NULL, 0},
    {"Hebrew", "cp1255|cp862", 0x5d0, 0x5ea, NULL, 0},
    {"Vietnamese", "", 0x1ea0, 0x1ef9, NULL, 0},
    {"Cyrillic", "cp1251|cp866", 0x401, 0x45f, "058>CKLMNOQTVW\x10\x15\x18\x1e#+,/", 2},
    {"Arabic", "", 0x621, 0x64a, "\"#%'HJ\xcc", 3},
    {"Thai", "cp874", 0xe01, 0xe4c, "0123456789@ABCDGHIJKL-'", 3},
    {"accented", "", 0, 0, NULL, 0},
};

static struct code_page pages[AS_LATIN];

static void fill_pages(void)
{
    for (size_t i = 0; i < COUNT_OF(pages); i++) {
        snprintf(pages[i].name, sizeof pages[i].name, "%s", alphabets[i].name);
        for (char16_t c = alphabets[i].first; c <= alphabets[i].last; c++)
            pages[i].upper_half[c & 0x7f] = c;
    }
    /* Where two of its letters leave the same byte, this is the more frequent. */
    for (const char16_t *c = u"ưàáâãèéêìíòóôõùúý"; *c; c++)
        pages[AS_VIETNAMESE].upper_half[*c & 0x7f] = *c;
    for (const char16_t *c = u"\u05be\u05f3\u05f4"; *c; c++) /* its hyphen and quotes */
        pages[AS_HEBREW].upper_half[*c & 0x7f] = *c;
    pages[AS_ARABIC].upper_half[PERSIAN_YEH & 0x7f] = PERSIAN_YEH;
}

static const struct code_page *page_of(size_t cast)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_pages);
    return &pages[cast];
}

const struct code_page *cast_page(size_t index, int *bits)
{
    /* Vietnamese has so many letters that any Latin text reads as some of them. */
    *bits = index == AS_VIETNAMESE ? 16 : 2;
    return index < FIRST_LOW ? page_of(index) : NULL;
}

static size_t cast_of(struct reading reading)
{
    size_t cast = 0;
    while (cast < FIRST_LOW && reading.table != &pages[cast])
        cast++;
    return cast;
}

bool is_cast_reading(struct reading reading)
{
    return cast_of(reading) < FIRST_LOW;
}

/* The quote is left out where the bytes cannot say what was written. */
static uint32_t report(struct stretch *stretch, const struct piece *piece, size_t cast,
                       const char *quote)
{
    const escpos_profile *profile = stretch->profile;
    char example[QUOTE_SIZE + 24] = "", cure[96] = "";
    if (quote)
        snprintf(example, sizeof example, ", probably \"%s\",", quote);
    for (int number = 0; number < 256 && !*cure && *alphabets[cast].pages; number++) {
        const struct code_page *page = profile->pages[number];
        if (page && find_choice(alphabets[cast].pages, page->name) >= 0)
            snprintf(cure, sizeof cure, "as %s, and send ESC t %d first", page->name, number);
    }
    return add_cause(stretch, piece, "mangled-bytes",
                     "the %s letters of this text%s kept only their low byte, as when Unicode "
                     "characters are cast to bytes, so no code page can print them; encode the "
                     "text %s",
                     alphabets[cast].name, example,
                     *cure ? cure
                           : "in a code page that has them, and choose that page with ESC t");
}

uint32_t report_cast_text(struct stretch *stretch, const struct piece *piece,
                          struct reading reading)
{
    char quote[QUOTE_SIZE];
    const size_t cast = cast_of(reading);
    return report(stretch, piece, cast,
                  cast == AS_VIETNAMESE ? NULL
                                        : quote_text(reading, piece_bytes(stretch, piece), quote));
}

/* What the words of a stretch say for one alphabet. */
struct tally {
    int weight, words, best_gain;
    const struct piece *first;
    struct bytes best_word;
};

struct search {
    struct tally tallies[CAST_COUNT];
    int weak_weight;
    struct bytes words[MOST_WORDS]; /* that were weighed, each once */
    size_t word_count;
};

static void count_word(struct tally *tally, const struct piece *piece, struct bytes word, int gain)
{
    tally->weight += gain;
    tally->words += gain > 0;
    tally->first = tally->first || gain <= 0 ? tally->first : piece;
    if (gain > tally->best_gain) {
        tally->best_gain = gain;
        tally->best_word = word;
    }
}

static bool is_new_word(struct search *search, struct bytes word)
{
    for (size_t i = 0; i < search->word_count; i++) {
        if (search->words[i].size == word.size && !memcmp(search->words[i].at, word.at, word.size))
            return false;
    }
    search->words[search->word_count++] = word;
    return true;
}

static void weigh_word(struct search *search, const struct piece *piece, struct bytes word,
                       bool has_small_letters)
{
    enum { WORD_BITS = 3, MOST_LOST_BITS = 3, LEAST_BITS_A_BYTE = 5 };
    while (word.size && is_among(".,!\r", word.at[word.size - 1]))
        word.size--;
    if (word.size < 3 || search->word_count == MOST_WORDS)
        return;
    if (has_small_letters) {
        word.size -= is_among(":?", word.at[word.size - 1]);
        const struct latin_evidence evidence = weigh_as_latin(word);
        if ((evidence.strong || evidence.weak) && is_new_word(search, word)) {
            count_word(&search->tallies[AS_LATIN], piece, word, evidence.strong);
            search->weak_weight += evidence.weak;
        }
        return;
    }
    word = first_bytes(word, LONGEST_WORD);
    if (bits_as_ascii(word) <= LEAST_BITS_A_BYTE * (int)word.size || !is_new_word(search, word))
        return;
    for (size_t cast = FIRST_LOW; cast < AS_LATIN; cast++) {
        const struct low_alphabet alphabet = {page_of(cast), alphabets[cast].vowels,
                                              alphabets[cast].most_consonants};
        count_word(&search->tallies[cast], piece, word,
                   MAX(gain_as_alphabet(&alphabet, word) - WORD_BITS, -MOST_LOST_BITS));
    }
}

/* What a byte says of its word. This keeps ordinary text to one look-up a byte. */
enum {
    SMALL = 1,     /* or any other byte that no alphabet below 0x80 leaves */
    TELLTALE = 2,  /* of those alphabets: codes and numbers seldom have it */
    ODD_LATIN = 4, /* after a word's first byte */
    ENDS_WORD = 8,
};

static uint8_t kinds[256];

static void fill_kinds(void)
{
    for (int byte = 0; byte < 256; byte++) {
        const bool is_control = byte < ' ' && byte != '\r';
        kinds[byte] = (byte >= 'a' ? SMALL : 0) |
                      (is_control || is_among("\"'()*;<=>?@", (uint8_t)byte) ? TELLTALE : 0) |
                      (byte < ' ' || is_among("BDFHQY_|+[~1", (uint8_t)byte) ? ODD_LATIN : 0);
    }
    kinds[0] = kinds[' '] = kinds['\t'] = ENDS_WORD;
    kinds[PERSIAN_KAF & 0xff] = kinds[PERSIAN_GAF & 0xff] = kinds[PERSIAN_YEH & 0xff] = 0;
}

static void weigh_words(struct search *search, const struct piece *piece, struct bytes text)
{
    for (size_t at = 0; at < text.size; at++) {
        const size_t start = at;
        if (kinds[text.at[at]] & ENDS_WORD)
            continue;
        unsigned seen = kinds[text.at[at]] & (text.at[at] < ' ' ? ~0U : ~(unsigned)ODD_LATIN);
        while (++at < text.size && kinds[text.at[at]] != ENDS_WORD)
            seen |= kinds[text.at[at]];
        if (seen & (seen & SMALL ? ODD_LATIN : TELLTALE))
            weigh_word(search, piece, (struct bytes){text.at + start, at - start}, seen & SMALL);
    }
}

/* Text, and the control bytes that a letter may have become. */
static bool may_be_letters(const struct stretch *stretch, const struct piece *piece)
{
    if (piece->cause || piece->is_translated)
        return false;
    if (piece->kind == STEP_TEXT)
        return !piece->text.user_characters;
    return is_unknown(piece) ||
           (piece->command && piece->size == 1 && piece_bytes(stretch, piece).at[0] != '\n');
}

/* A voucher or a password can be any one word of printable ASCII. */
static bool could_be_code(struct bytes word)
{
    for (size_t i = 0; i < word.size; i++) {
        if (word.at[i] < ' ' || word.at[i] > '~')
            return false;
    }
    return true;
}

static size_t likeliest_cast(const struct search *search)
{
    enum { LEAST_BITS = 14, LEAST_LATIN_WEIGHT = 8, MOST_WEAK_WEIGHT = 4 };
    const struct tally *tallies = search->tallies;
    size_t best = FIRST_LOW;
    for (size_t cast = FIRST_LOW; cast < AS_LATIN; cast++)
        best = tallies[cast].weight > tallies[best].weight ? cast : best;
    if (tallies[best].weight >= LEAST_BITS + (tallies[best].words > 1 ? 0 : LEAST_BITS / 2))
        return best;
    if (tallies[AS_LATIN].words < 2 && could_be_code(tallies[AS_LATIN].best_word))
        return CAST_COUNT;
    return tallies[AS_LATIN].weight + MIN(search->weak_weight, MOST_WEAK_WEIGHT) >=
                   LEAST_LATIN_WEIGHT
               ? AS_LATIN
               : CAST_COUNT;
}

/* Encoding the text cures all of it, and the stray control bytes in it from `first` on. */
static void tie_to_cause(struct stretch *stretch, const struct piece *first, uint32_t cause)
{
    for (struct piece *piece = piece_at(stretch, 0); piece; piece = next_piece(stretch, piece)) {
        const struct piece *next = next_piece(stretch, piece);
        const bool follows_text = piece > first && piece[-1].cause == cause;
        const bool precedes_text = piece >= first && next && !next->command;
        const bool was_letter =
            is_unknown(piece) &&
            (piece->size == 1 ? follows_text || precedes_text : follows_text && precedes_text);
        if (!may_be_letters(stretch, piece) || (piece->kind != STEP_TEXT && !was_letter))
            continue;
        piece->cause = cause;
        /* It was excused as a control byte, but it was a letter. */
        struct entry *symptom = symptom_of(stretch, piece, "unknown-command");
        if (symptom && symptom->level == LEVEL_NOTE)
            symptom->level = LEVEL_WARNING;
    }
}

void find_cast_letters(struct stretch *stretch)
{
    enum { MOST_BYTES_READ = 1024 }; /* which bounds the cost of a long roll */
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    struct search search = {0};
    size_t read = 0;
    pthread_once(&once, fill_kinds);
    for (const struct piece *piece = piece_at(stretch, 0); piece && read < MOST_BYTES_READ;
         piece = next_piece(stretch, piece)) {
        const struct piece *first = piece;
        if (!may_be_letters(stretch, piece))
            continue;
        while (next_piece(stretch, piece) && may_be_letters(stretch, piece + 1))
            piece++;
        const size_t size = MIN(piece->at + piece->kept - first->at, MOST_BYTES_READ - read);
        weigh_words(&search, first, first_bytes(bytes_from(stretch, first), size));
        read += size;
    }
    const size_t cast = likeliest_cast(&search);
    if (cast == CAST_COUNT)
        return;
    const struct tally *tally = &search.tallies[cast];
    uint8_t raised[LONGEST_WORD];
    char quote[QUOTE_SIZE];
    for (size_t i = 0; i < tally->best_word.size; i++)
        raised[i] = tally->best_word.at[i] | 0x80;
    const uint32_t cause =
        report(stretch, tally->first, cast,
               cast == AS_LATIN ? NULL
                                : quote_text((struct reading){.table = page_of(cast)},
                                             (struct bytes){raised, tally->best_word.size}, quote));
    if (cause)
        tie_to_cause(stretch, tally->first, cause);
}
