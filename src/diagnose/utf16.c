/* A job, or only its text, that was written as UTF-16. */
#include "diagnose/letters.h"
#include "diagnose/patterns.h"
#include "diagnose/rules.h"

enum { LAST_ALPHABET = 6 /* Arabic is U+06xx */, LEAST_UNITS = 5, JUDGED_BYTES = 128 };

/* Counts the characters of one alphabet, each beside a byte that is 0 or names that alphabet. */
static size_t count_utf16_units(struct bytes bytes, size_t high_byte)
{
    size_t count = 0;
    for (uint8_t alphabet = 0; 2 * count + 1 < bytes.size; count++) {
        const uint8_t high = bytes.at[2 * count + high_byte];
        const uint8_t low = bytes.at[2 * count + 1 - high_byte];
        const bool repeats = high && count >= 2 && low == bytes.at[2 * count - 1 - high_byte] &&
                             low == bytes.at[2 * count - 3 - high_byte];
        if (high > LAST_ALPHABET || repeats || (high && alphabet && high != alphabet) ||
            (low == high && low != 4))
            break;
        alphabet = high ? high : alphabet;
    }
    return count;
}

/* An image's bytes can alternate too, but they are not mostly letters, and of several kinds. */
static bool is_utf16_text(struct bytes units, size_t high_byte)
{
    bool seen[256] = {false};
    size_t kinds = 0, odd = 0;

    for (size_t i = 0; i + 1 < units.size; i += 2) {
        const uint8_t high = units.at[i + high_byte], low = units.at[i + 1 - high_byte];
        const bool is_text = high         ? high >= 3 && low >= 0x10
                             : low >= ' ' ? low <= '~'
                                          : is_among("\r\n\x1b\x1d", low);
        odd += !is_text;
        kinds += is_text && !seen[low];
        seen[low] = true;
    }
    return kinds >= 4 && odd * 8 <= units.size;
}

static bool is_plain(uint32_t c)
{
    return (c >= ' ' && c <= '~') || c == '\n' || c == '\r' || c == '\t';
}

/* Roughly what a byte costs in a job that is right. Rules and leaders repeat themselves. */
static int bits_as_byte(const uint8_t *at, size_t offset)
{
    const uint8_t byte = at[offset];
    if (offset >= 2 && byte == at[offset - 2] &&
        (byte == at[offset - 1] || (offset >= 4 && !memcmp(at + offset - 2, at + offset - 4, 3))))
        return 2;
    if (!byte && !offset) /* it may have ended a C string */
        return 2;
    if (byte < ' ')
        return !byte ? 8 : is_plain(byte) ? 4 : 11;
    if (byte >= 0x80 || (byte >= 'A' && byte <= 'Z'))
        return 6;
    return byte == ' ' || is_alphanumeric(byte) ? 5 : 8;
}

/* What a unit costs as a character, or 0 if no receipt has it. */
static int bits_as_unit(uint32_t unit)
{
    if (unit < 0x80)
        return is_plain(unit) ? 5 : 0;
    const struct letter letter = classify((struct character){unit, true});
    if (letter.script == GAP || letter.script == OTHER_LETTER ||
        (letter.script == SIGN && letter.bits >= RARE_BITS))
        return 0;
    return letter.bits + (letter.script < HAN || letter.bits >= RARE_BITS);
}

/* The start of some bytes, as far as it gains most from being read as UTF-16 text. */
struct text {
    size_t size;
    int gain_bits;
    bool is_likely, is_ascii;
};

static struct text read_as_text(struct bytes bytes, size_t high_byte)
{
    enum { MARK_BITS = 20, HOPELESS_BITS = 6, LEAST_GAIN_BITS = 16, WITHOUT_NUL_BITS = 8 };
    struct text best = {0};
    int gain_bits = 0, characters = 0;
    bool is_ascii = true, has_nul = false, has_odd_byte = false;
    for (size_t at = 0; at + 1 < bytes.size && gain_bits > best.gain_bits - 4 * HOPELESS_BITS &&
                        gain_bits > -HOPELESS_BITS;
         at += 2) {
        const uint8_t high = bytes.at[at + high_byte], low = bytes.at[at + 1 - high_byte];
        const uint32_t unit = (uint32_t)high << 8 | low;
        const bool is_mark = unit == 0xfeff && !at;
        const int bits = bits_as_unit(unit);
        if (!bits || starts_everyday_command(bytes_after(bytes, at)))
            break;
        gain_bits += is_mark ? MARK_BITS
                             : bits_as_byte(bytes.at, at) + bits_as_byte(bytes.at, at + 1) - bits;
        characters += unit > ' ';
        is_ascii &= unit < 0x80;
        has_nul |= (!high && at) || is_mark;
        has_odd_byte |= !is_plain(high) || !is_plain(low);
        if (gain_bits <= best.gain_bits || is_mark)
            continue;
        /* A few letters with NULs between them may be a command's parameters. */
        const bool is_enough = characters >= 2 && (!is_ascii || unit == '\n' || best.is_likely);
        best = (struct text){at + 2, gain_bits,
                             is_enough && has_odd_byte &&
                                 gain_bits >= LEAST_GAIN_BITS + (has_nul ? 0 : WITHOUT_NUL_BITS),
                             is_ascii};
    }
    return best;
}

/* Whether text starts here that has a control byte in or after it. Some characters have none in
 * either half, which is worth the look only in the first lines. */
static bool starts_odd_text(const struct stretch *stretch, const struct piece *piece)
{
    enum { FIRST_BYTES = 256 };
    const struct piece *next = next_piece(stretch, piece);
    const struct bytes bytes = piece_bytes(stretch, piece);
    if ((piece->at && !piece[-1].command) || (is_unknown(piece) && piece->size > 1))
        return false;
    if (piece->kind != STEP_TEXT || (next && !next->command) || bytes.at[0] >= 0xfe ||
        (piece->at < FIRST_BYTES && count_high_bytes(bytes)))
        return true;
    const struct piece *after = next && next->size == 1 ? next_piece(stretch, next) : NULL;
    return after && is_unknown(after);
}

static struct text likeliest_text(struct bytes bytes)
{
    const struct text big = read_as_text(bytes, 0), little = read_as_text(bytes, 1);
    return big.is_likely && (!little.is_likely || big.gain_bits > little.gain_bits) ? big : little;
}

/* The size of the units that start here, when commands or one alphabet give them away; or 0. */
static size_t size_of_alternation(struct bytes bytes, bool *prints_right)
{
    const size_t high_byte = bytes.at[0] > LAST_ALPHABET;
    const bool is_command = bytes.size > 3 && (bytes.at[0] == ESC || bytes.at[0] == GS) &&
                            !bytes.at[1] && bytes.at[2] > ' ' && !bytes.at[3];
    const size_t units = count_utf16_units(first_bytes(bytes, JUDGED_BYTES), high_byte);
    if (!is_command &&
        (units < LEAST_UNITS || !is_utf16_text(first_bytes(bytes, 2 * units), high_byte)))
        return 0;
    const size_t size = 2 * count_utf16_units(bytes, high_byte);
    for (size_t i = 0; i < size; i++)
        *prints_right &= !bytes.at[i] || is_plain(bytes.at[i]);
    return size;
}

bool find_utf16(struct stretch *stretch, struct piece *piece)
{
    enum { MOST_TEXT_BYTES = 4096 };
    const struct bytes bytes = bytes_from(stretch, piece);
    const bool has_mark = stretch->starts_job && !piece->at && bytes.size > 3 &&
                          (le16(bytes.at) == 0xfeff || le16(bytes.at) == 0xfffe);
    /* The printer drops the NULs, so plain ASCII comes out right. */
    bool prints_right = !has_mark;
    size_t size = piece->size <= 2 ? size_of_alternation(bytes, &prints_right) : 0;
    if (size || starts_odd_text(stretch, piece)) {
        const struct text text = likeliest_text(first_bytes(bytes, MOST_TEXT_BYTES));
        prints_right &= !text.is_likely || text.is_ascii;
        size = MAX(size, text.is_likely ? text.size : 0);
    }
    if (!size && !has_mark)
        return false;
    const uint32_t cause =
        add_cause(stretch, piece, "mangled-bytes",
                  "this was written as UTF-16 (Encoding.Unicode, or > in Windows PowerShell), so "
                  "each byte has another beside it; " KEEP_AS_BYTES ", in a code page");
    if (cause && prints_right)
        entry_at(stretch, cause - 1)->level = LEVEL_NOTE;
    return explain_until(stretch, cause, prints_right ? piece->offset + size : TO_THE_CUT);
}
