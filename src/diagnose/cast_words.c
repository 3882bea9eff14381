/* The figures are estimates. */
#include "diagnose/cast_words.h"

#include "diagnose/language.h"
#include "diagnose/patterns.h"

static bool is_small(uint8_t byte)
{
    return byte >= 'a' && byte <= 'z';
}

static bool is_sign(uint8_t byte)
{
    return byte > ' ' && !is_alphanumeric(byte);
}

static int bits_of_sign(struct bytes word, size_t at)
{
    const uint8_t sign = word.at[at], last = word.at[word.size - 1];
    const bool is_enclosed = (word.at[0] == '<' && last == '>') ||
                             (is_among("'\"*", last) && word.at[0] == last) ||
                             (word.at[0] == '(' && memchr(word.at, ')', word.size));
    if (!at)
        return is_enclosed || is_among("#$*+-", sign) ? 5 : 10;
    if (at == word.size - 1)
        return is_enclosed || is_among(".,:!%", sign) ? 4 : 8;
    const bool joins_alike = is_digit(word.at[at - 1]) == is_digit(word.at[at + 1]);
    return (is_among(".,:-/", sign) ? (joins_alike ? 4 : 6) : 8) + 2 * is_sign(word.at[at - 1]);
}

int bits_as_ascii(struct bytes word)
{
    int bits = 0;
    for (size_t i = 0; i < word.size; i++) {
        const uint8_t byte = word.at[i], before = i ? word.at[i - 1] : ' ';
        if (byte == before || (i >= 3 && !memcmp(word.at + i - 1, word.at + i - 3, 2)))
            bits += 2;
        else if (byte < ' ')
            bits += 11;
        else if (is_sign(byte))
            bits += bits_of_sign(word, i);
        else
            bits += is_alphanumeric(before) && is_digit(before) != is_digit(byte) ? 6 : 4;
    }
    return bits;
}

static int bits_for_vowels(const struct low_alphabet *alphabet, struct bytes word)
{
    int bits = 0, consonants = 0, vowels = 0;
    for (size_t i = 0; i < word.size; i++) {
        const bool is_vowel = is_among(alphabet->vowels, word.at[i]);
        bits -= i && is_vowel == (consonants > 0);
        consonants = is_vowel ? 0 : consonants + 1;
        vowels = is_vowel ? vowels + 1 : 0;
        bits +=
            consonants > alphabet->most_consonants || vowels > alphabet->most_consonants ? 5 : 0;
    }
    return bits;
}

int gain_as_alphabet(const struct low_alphabet *alphabet, struct bytes word)
{
    uint8_t raised[LONGEST_WORD];
    word = first_bytes(word, LONGEST_WORD);
    for (size_t i = 0; i < word.size; i++)
        raised[i] = word.at[i] | 0x80;
    const struct surprise surprise = measure_surprise((struct reading){.table = alphabet->page},
                                                      (struct bytes){raised, word.size});
    return bits_as_ascii(word) - (surprise.bits - surprise.scripts_bits) -
           bits_for_vowels(alphabet, word);
}

static bool is_consonant(uint8_t byte)
{
    return !is_among("aeiouAEIOU", byte);
}

/* False if no Latin word has this byte here, cast or not. */
static bool weigh_byte(struct bytes word, size_t at, struct latin_evidence *evidence)
{
    const uint8_t byte = word.at[at], before = at ? word.at[at - 1] : 0;
    const uint8_t after = at + 1 < word.size ? word.at[at + 1] : 0;
    const bool is_inside = before && after;
    if (is_small(byte) || byte >= 0xc0 || (!at && is_letter(byte)))
        return true;
    if (byte == '\a' && !after) /* ć, or a beep */
        evidence->weak += 2;
    else if (is_among("\x01\x03\x05\x07\x11\x13\x17\x19\x1f", byte)) /* ā ă ą ć đ ē ė ę ğ */
        evidence->strong += is_inside ? 5 : 3;
    else if (is_among("\x0f\x1b[~", byte)) /* ď ě ś ž */
        evidence->strong += is_inside ? 3 : 0;
    else if (byte == '1' && is_consonant(before) && is_consonant(after)) /* ı */
        *(is_inside ? &evidence->strong : &evidence->weak) += is_inside ? 3 : 1;
    else if (is_among("QY", byte) && is_consonant(after) == (byte == 'Q')) /* ő ř */
        evidence->strong += byte == 'Q' ? 4 : 3;
    else if (is_among("BDFHQY_|+\r", byte)) /* ł ń ņ ň ő ř ş ż ī č */
        evidence->weak += is_inside ? 2 : byte != '\r';
    else
        return !at && is_among("\x04\x06\x10\x18^`{}0", byte); /* Ą Ć Đ Ș Ş Š Ż Ž İ */
    return true;
}

struct latin_evidence weigh_as_latin(struct bytes word)
{
    enum { LONGEST_LATIN_WORD = 20 };
    struct latin_evidence evidence = {0};
    size_t letters = 0;
    for (size_t i = 0; i < word.size; i++) {
        letters += is_letter(word.at[i]) || word.at[i] >= 0xc0;
        /* Among random codes, some look like words. */
        if (!weigh_byte(word, i, &evidence))
            return (struct latin_evidence){word.size > 5 && is_alphanumeric(word.at[i]) ? -2 : 0,
                                           0};
    }
    /* Code has no accents. */
    if (count_high_bytes(word) && (evidence.strong || memchr(word.at, '\r', word.size)))
        evidence.strong += 3;
    return letters >= 2 && 2 * letters > word.size && word.size <= LONGEST_LATIN_WORD
               ? evidence
               : (struct latin_evidence){0};
}
