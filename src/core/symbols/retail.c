/* UPC and EAN. zint refuses a wrong check digit, which a printer prints, so these bars are ours. */
#include "core/symbols/barcode.h"

/* ISO/IEC 15420: element widths of number set A. Set B is the reverse, and C swaps the colours. */
static const char digit_runs[10][5] = {"3211", "2221", "2122", "1411", "1132",
                                       "1231", "1114", "1312", "1213", "3112"};
static const char *const ean_13_sets[10] = {"AAAAAA", "AABABB", "AABBAB", "AABBBA", "ABAABB",
                                            "ABBAAB", "ABBBAA", "ABABAB", "ABABBA", "ABBABA"};
static const char *const upc_e_sets[10] = {"BBBAAA", "BBABAA", "BBAABA", "BBAAAB", "BABBAA",
                                           "BAABBA", "BAAABB", "BABABA", "BABAAB", "BAABAB"};

static void add_digits(struct barcode *barcode, const uint8_t *digits, const char *sets)
{
    for (; *sets; sets++, digits++) {
        const char *runs = digit_runs[*digits - '0'];
        const char reversed[] = {runs[3], runs[2], runs[1], runs[0], '\0'};
        barcode_add_runs(barcode, *sets == 'B' ? reversed : runs, *sets == 'C');
    }
}

static uint8_t choose_check_digit(const struct barcode_dialect *dialect, struct bytes digits,
                                  uint8_t sent, struct barcode *barcode)
{
    const char right = gs1_check_digit(digits);
    if (sent && sent != (uint8_t)right)
        barcode->right_check_digit = right;
    return sent && !dialect->corrects_check_digit ? sent : (uint8_t)right;
}

/* The eleven UPC-A digits that six UPC-E digits stand for. */
static void expand_upc_e(const uint8_t six[6], uint8_t full[11])
{
    static const char layouts[4][12] = {"0abf0000cde", "0abc00000de", "0abcd00000e", "0abcde0000f"};
    const char *layout = layouts[six[5] <= '2' ? 0 : MIN(six[5] - '2', 3)];
    for (size_t i = 0; i < 11; i++)
        full[i] = layout[i] == '0' ? '0' : six[layout[i] - 'a'];
}

static bool compress_upc_e(const uint8_t full[11], uint8_t six[6])
{
    const uint8_t candidates[4][6] = {
        {full[1], full[2], full[8], full[9], full[10], full[3]},
        {full[1], full[2], full[3], full[9], full[10], '3'},
        {full[1], full[2], full[3], full[4], full[10], '4'},
        {full[1], full[2], full[3], full[4], full[5], full[10]},
    };
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        uint8_t again[11];
        memcpy(six, candidates[i], 6);
        expand_upc_e(six, again);
        if (memcmp(again, full, sizeof again) == 0)
            return true;
    }
    return false;
}

static bool encode_upc_e(const struct barcode_dialect *dialect, struct bytes data,
                         struct barcode *barcode, struct escpos_error *error)
{
    uint8_t digits[8] = {'0'}, full[11];
    if (data.size > 6 && data.at[0] != '0')
        return failure(error, "it does not start with 0");
    if (data.size <= 8)
        memcpy(digits + 1, data.at + (data.size > 6), 6);
    else if (!compress_upc_e(data.at, digits + 1))
        return failure(error, "the number has too few zeros to be shortened; use UPC-A");
    expand_upc_e(digits + 1, full);
    const uint8_t sent = data.size == 8 || data.size == 12 ? data.at[data.size - 1] : 0;
    digits[7] = choose_check_digit(dialect, (struct bytes){full, sizeof full}, sent, barcode);
    for (size_t i = 0; i < sizeof digits; i++)
        barcode_add_character(barcode, digits[i]);
    if (dialect->plain_captions) {
        barcode->caption_size = 6;
        memmove(barcode->caption, barcode->caption + 1, 6 * sizeof barcode->caption[0]);
    }
    barcode_add_runs(barcode, "111", true);
    add_digits(barcode, digits + 1, upc_e_sets[digits[7] - '0']);
    barcode_add_runs(barcode, "111111", false);
    return true;
}

bool encode_retail(enum barcode_type type, const struct barcode_dialect *dialect, struct bytes data,
                   struct barcode *barcode, struct escpos_error *error)
{
    if (type == UPC_E)
        return encode_upc_e(dialect, data, barcode, error);
    const size_t size = barcode_facts(type)->most_size;
    const struct bytes body = {data.at, size - 1};
    for (size_t i = 0; i < body.size; i++)
        barcode_add_character(barcode, body.at[i]);
    const uint8_t sent = data.size == size ? data.at[body.size] : 0;
    barcode_add_character(barcode, choose_check_digit(dialect, body, sent, barcode));

    const uint8_t *left = barcode->data + (type == EAN_13);
    const char *left_sets = ean_13_sets[type == EAN_13 ? data.at[0] - '0' : 0];
    const size_t skipped = 6 - size / 2;
    barcode_add_runs(barcode, "111", true);
    add_digits(barcode, left, left_sets + skipped);
    barcode_add_runs(barcode, "11111", false);
    add_digits(barcode, left + size / 2, &"CCCCCC"[skipped]);
    barcode_add_runs(barcode, "111", true);
    return true;
}
