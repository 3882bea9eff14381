#include "diagnose/guess.h"

#include "diagnose/cast_letters.h"
#include "diagnose/language.h"
#include "diagnose/letters.h"
#include "diagnose/page_advice.h"
#include "diagnose/patterns.h"

enum { KOREA = 13 }; /* of ESC R */

static void consider(struct guess *best, struct bytes text, struct guess guess)
{
    enum { GLANCE_BYTES = 48, HOPELESS_BITS_A_BYTE = 11 };
    if (text.size > 2 * (size_t)GLANCE_BYTES &&
        measure_surprise(guess.reading, first_bytes(text, GLANCE_BYTES)).bits >
            GLANCE_BYTES * HOPELESS_BITS_A_BYTE)
        return;
    const struct surprise surprise = measure_surprise(guess.reading, text);
    guess.bits += surprise.bits;
    if (!surprise.has_gaps && guess.bits < best->bits)
        *best = guess;
}

struct guess best_guess(const struct piece *piece, struct bytes text, int bits_to_beat)
{
    static const struct {
        char name[12];
        int bits;
    } pages[] = {{"cp1252", 0}, {"cp1251", 0}, {"cp866", 0},   {"cp437", 2},  {"cp858", 2},
                 {"cp1250", 3}, {"cp852", 4},  {"cp1253", 2},  {"cp737", 3},  {"cp1254", 4},
                 {"cp857", 5},  {"cp1255", 2}, {"cp862", 2},   {"cp1256", 1}, {"cp864", 3},
                 {"cp1257", 5}, {"cp874", 1},  {"katakana", 5}};
    static const enum escpos_encoding encodings[] = {ESCPOS_GB18030, ESCPOS_BIG5, ESCPOS_SHIFT_JIS,
                                                     ESCPOS_EUC_KR};
    struct guess best = {.bits = bits_to_beat};
    if (piece->text.encoding && piece->text.table)
        consider(
            &best, text,
            (struct guess){{.table = piece->text.table}, piece->asked_page > 0 ? -8 : 0, NULL});
    for (size_t i = 0; i < COUNT_OF(pages); i++)
        consider(&best, text,
                 (struct guess){{.table = code_page_find(pages[i].name)}, pages[i].bits, NULL});
    struct guess cast = {0};
    for (size_t i = 0; (cast.reading.table = cast_page(i, &cast.bits)); i++)
        consider(&best, text, cast);
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        const bool is_hinted = encodings[i] == ESCPOS_EUC_KR && piece->text.national_set == KOREA;
        if (encodings[i] != piece->text.encoding)
            consider(&best, text, (struct guess){{encodings[i], NULL}, is_hinted ? -16 : 0, NULL});
    }
    return best;
}

void prefer_other_numbering(struct guess *best, const struct piece *piece, struct bytes text)
{
    enum { LIKELIER_BITS = 8, LAST_AGREED_PAGE = 5 };
    struct page_elsewhere page;
    const int number = piece->asked_page;
    for (size_t i = 0; number > LAST_AGREED_PAGE && page_elsewhere(number, i, &page); i++) {
        if (page.table != piece->text.table && page.table->upper_half[0] != ' ')
            consider(best, text,
                     (struct guess){{.table = page.table}, -LIKELIER_BITS, page.printer});
    }
}

static bool is_beside_price(struct bytes text, size_t at)
{
    const struct bytes after = bytes_after(text, at + 1);
    if (at && text.at[at - 1] != ' ' && !is_digit(text.at[at - 1]))
        return false;
    if (matches(after, "~#,#") || (matches(after, "#") && (!at || text.at[at - 1] == ' ')) ||
        (matches(after, " #") && memchr(after.at, '.', MIN(after.size, 8))))
        return true;
    const size_t end = at - (at && text.at[at - 1] == ' ');
    return end >= 4 && (!after.size || after.at[0] == ' ') && is_among(".,", text.at[end - 3]) &&
           is_digit(text.at[end - 4]) && is_digit(text.at[end - 2]) && is_digit(text.at[end - 1]);
}

const struct code_page *guess_by_currency(const struct piece *piece, struct bytes text)
{
    static const struct {
        uint8_t byte;
        char page[12];
    } signs[] = {{0x80, "cp1252"}, {0xa3, "cp1252"}, {0xa5, "cp1252"},
                 {0xd5, "cp858"},  {0x9c, "cp858"},  {0xa4, "iso-8859-15"}};
    for (size_t i = 0; i < COUNT_OF(signs) && !piece->text.encoding && piece->text.table; i++) {
        const uint8_t *sign = memchr(text.at, signs[i].byte, text.size);
        if (!sign || !is_beside_price(text, (size_t)(sign - text.at)))
            continue;
        const uint32_t printed = piece->text.table->upper_half[*sign - 0x80];
        const enum script script = classify((struct character){printed, true}).script;
        if (script == ACCENTED || script == BOX || script == GAP || printed == u'¤')
            return code_page_find(signs[i].page);
    }
    return NULL;
}
