#include "seen/folding.h"

#include "base/utf8.h"
#include "core/text/font.h"

#include <uchar.h>

// clang-format off
/* Unicode's compositions, for the letters that printers have: each base, then what it becomes. */
static const struct {
    char16_t mark;
    const char16_t *pairs;
} compositions[] = {
    {0x300, u"AÀEÈIÌOÒUÙYỲaàeèiìoòuùyỳÂẦÊỀÔỒâầêềôồĂẰăằƠỜơờƯỪưừЕЀИЍеѐиѝ"},
    {0x301, u"AÁCĆEÉIÍLĹNŃOÓRŔSŚUÚYÝZŹaácćeéiílĺnńoórŕsśuúyýzźÂẤÊẾÔỐâấêếôốĂẮăắƠỚơớƯỨưứΑΆΕΈ"
            u"ΗΉΙΊΟΌΥΎΩΏαάεέηήιίοόυύωώϊΐϋΰГЃКЌгѓкќ"},
    {0x302, u"AÂCĈEÊGĜHĤIÎJĴOÔSŜUÛWŴYŶaâcĉeêgĝhĥiîjĵoôsŝuûwŵyŷẠẬạậẸỆẹệỌỘọộ"},
    {0x303, u"AÃEẼIĨNÑOÕUŨYỸaãeẽiĩnñoõuũyỹÂẪÊỄÔỖâẫêễôỗĂẴăẵƠỠơỡƯỮưữ"},
    {0x304, u"AĀEĒIĪOŌUŪaāeēiīoōuū"},
    {0x306, u"AĂEĔGĞIĬOŎUŬaăeĕgğiĭoŏuŭИЙУЎийуўẠẶạặ"},
    {0x307, u"CĊEĖGĠIİZŻcċeėgġzż"},
    {0x308, u"AÄEËIÏOÖUÜYŸaäeëiïoöuüyÿΙΪΥΫιϊυϋІЇЕЁеёії"},
    {0x309, u"AẢEẺIỈOỎUỦYỶaảeẻiỉoỏuủyỷÂẨÊỂÔỔâẩêểôổĂẲăẳƠỞơởƯỬưử"},
    {0x30a, u"AÅUŮaåuů"},
    {0x30b, u"OŐUŰoőuű"},
    {0x30c, u"CČDĎEĚLĽNŇRŘSŠTŤZŽcčdďeělľnňrřsštťzž"},
    {0x31b, u"OƠUƯoơuưÒỜÓỚÕỠÙỪÚỨòờóớõỡùừúứŨỮũữỌỢọợỎỞỏởỤỰụựỦỬủử"},
    {0x323, u"AẠEẸIỊOỌUỤYỴaạeẹiịoọuụyỵÂẬÊỆÔỘâậêệôộĂẶăặƠỢơợƯỰưự"},
    {0x326, u"SȘTȚsștț"},
    {0x327, u"CÇGĢKĶLĻNŅRŖSŞTŢcçgģkķlļnņrŗsştţ"},
    {0x328, u"AĄEĘIĮUŲaąeęiįuų"},
    {0x3099, u"うゔかがきぎくぐけげこごさざしじすずせぜそぞただちぢつづてでとどはばひびふぶへべ"
            u"ほぼゝゞウヴカガキギクグケゲコゴサザシジスズセゼソゾタダチヂツヅテデトドハバヒビ"
            u"フブヘベホボ"},
    {0x309a, u"はぱひぴふぷへぺほぽハパヒピフプヘペホポ"},
};

/* Each character, then the one that is typed for it. */
static const char16_t letter_lookalikes[] =
    u"ΑAΒBΕEΖZΗHΙIΚKΜMΝNΟOΡPΤTΥYΧXοoβßμµ"
    u"АAВBГΓЕEЅSІIЈJКKМMНHОOПΠРPСCТTФΦХXаaеeѕsіiјjоoрpсcуyхx"
    u"ΆÁΈÉΊÍΌÓΎÝόóΪÏΫŸЀÈЁËЇÏѐèёëїï";
static const char16_t sign_lookalikes[] =
    u"\u00ad-‐-‑-–-—-−-─-━-═=│|‘'’'´'“\"”\"‚,º°∙·\u2126Ω∑Σ∈ε□\ufffd▯\ufffd☐\ufffd";
// clang-format on

/* Or 0. */
static uint32_t partner_of(const char16_t *pairs, uint32_t code_point)
{
    while (*pairs && *pairs != code_point)
        pairs += 2;
    return *pairs ? pairs[1] : 0;
}

static bool is_blank(uint32_t c)
{
    return c == ' ' || c == 0xa0 || c == 0x3000 || c == 0x202f || (c >= 0x2000 && c <= 0x200a) ||
           is_control(c) || is_invisible(c);
}

uint32_t fold_character(uint32_t code_point)
{
    enum { FULL_WIDTH_ASCII = 0xfee0 };
    if (code_point == '\n' || code_point == '\r')
        return '\n';
    if (is_blank(code_point))
        return 0;
    if (code_point > FULL_WIDTH_ASCII + ' ' && code_point <= FULL_WIDTH_ASCII + '~')
        return code_point - FULL_WIDTH_ASCII;
    if (code_point < 0x80 || code_point > 0x2610)
        return code_point;
    const bool is_letter = is_greek_or_cyrillic(code_point);
    const uint32_t typed = partner_of(is_letter ? letter_lookalikes : sign_lookalikes, code_point);
    return typed ? typed : code_point;
}

static uint32_t compose_hangul(uint32_t base, uint32_t jamo)
{
    enum { LEAD = 0x1100, VOWEL = 0x1161, TAIL = 0x11a7, SYLLABLE = 0xac00 };
    enum { LEADS = 19, VOWELS = 21, TAILS = 28 };
    if (base - LEAD < LEADS && jamo - VOWEL < VOWELS)
        return SYLLABLE + ((base - LEAD) * VOWELS + jamo - VOWEL) * TAILS;
    const bool is_open = base - SYLLABLE < LEADS * VOWELS * TAILS && (base - SYLLABLE) % TAILS == 0;
    return is_open && jamo > TAIL && jamo - TAIL < TAILS ? base + jamo - TAIL : 0;
}

/* The one character for the two, or 0. The base has been folded. */
static uint32_t compose(uint32_t base, uint32_t mark)
{
    for (size_t i = 0; i < COUNT_OF(compositions); i++) {
        for (const char16_t *pair = compositions[i].pairs; compositions[i].mark == mark && *pair;
             pair += 2) {
            if (fold_character(*pair) == base)
                return fold_character(pair[1]);
        }
    }
    return compose_hangul(base, mark);
}

void folded_add(struct buffer *text, uint32_t code_point)
{
    const uint32_t folded = fold_character(code_point);
    const struct folded before = folded_of(text);
    const uint32_t last = before.count ? before.at[before.count - 1] : 0;
    const uint32_t composed = folded >= compositions[0].mark ? compose(last, folded) : 0;
    if (composed)
        memcpy(text->at + text->size - sizeof composed, &composed, sizeof composed);
    else if (folded && (folded != '\n' || last != '\n'))
        buffer_append(text, &folded, sizeof folded);
}

bool folded_add_utf8(struct buffer *text, struct bytes utf8)
{
    while (utf8.size) {
        uint32_t code_point = utf8.at[0];
        const size_t size = code_point < 0x80 ? 1 : utf8_decode(utf8, &code_point);
        if (!size)
            return false;
        if (code_point != ' ')
            folded_add(text, code_point);
        utf8 = bytes_after(utf8, size);
    }
    return true;
}
