/* Code 128 and GS1-128. ESC/POS mostly dictates the code sets, which zint 2.11 cannot be told. */
#include "core/symbols/barcode.h"

enum code_set { SET_A, SET_B, SET_C, NO_SET };
enum { FNC3 = 96, FNC2 = 97, SHIFT = 98, FNC1 = 102, START_A = 103, STOP = 106 };
enum { FUNCTION = 0xc0, GROUP_SEPARATOR = 0x1d }; /* FUNCTION + n stands for FNCn among ASCII */

/* ISO/IEC 15417, table 1: bar and space widths of the values 0 to 106. */
static const char value_runs[][8] = {
    "212222", "222122", "222221", "121223", "121322", "131222", "122213", "122312",  "132212",
    "221213", "221312", "231212", "112232", "122132", "122231", "113222", "123122",  "123221",
    "223211", "221132", "221231", "213212", "223112", "312131", "311222", "321122",  "321221",
    "312212", "322112", "322211", "212123", "212321", "232121", "111323", "131123",  "131321",
    "112313", "132113", "132311", "211313", "231113", "231311", "112133", "112331",  "132131",
    "113123", "113321", "133121", "313121", "211331", "231131", "213113", "213311",  "213131",
    "311123", "311321", "331121", "312113", "312311", "332111", "314111", "221411",  "431111",
    "111224", "111422", "121124", "121421", "141122", "141221", "112214", "112412",  "122114",
    "122411", "142112", "142211", "241211", "221114", "413111", "241112", "134111",  "111242",
    "121142", "121241", "114212", "124112", "124211", "411212", "421112", "421211",  "212141",
    "214121", "412121", "111143", "111341", "131141", "114113", "114311", "411113",  "411311",
    "113141", "114131", "311141", "411131", "211412", "211214", "211232", "2331112",
};

struct encoder {
    struct barcode *barcode; /* NULL when only checking */
    enum code_set set;
    int count, sum;
};

static void add_value(struct encoder *encoder, int value)
{
    encoder->sum = (encoder->sum + value * MAX(encoder->count, 1)) % 103;
    encoder->count++;
    if (encoder->barcode)
        barcode_add_runs(encoder->barcode, value_runs[value], true);
}

static void select_set(struct encoder *encoder, enum code_set set)
{
    if (set != encoder->set)
        add_value(encoder, encoder->set == NO_SET ? START_A + (int)set : 101 - (int)set);
    encoder->set = set;
}

static bool add_function(struct encoder *encoder, int number)
{
    const int values[] = {FNC1, FNC2, FNC3, 101 - (int)encoder->set};
    if (encoder->set == SET_C && number != 1)
        return false;
    struct barcode *barcode = encoder->barcode;
    if (barcode && number < 4 && (number > 1 || encoder->count == 1))
        barcode->has_function[number - 1] = true;
    add_value(encoder, values[number - 1]);
    return true;
}

static bool add_byte(struct encoder *encoder, enum code_set set, uint8_t byte)
{
    if (set == SET_C ? byte > 99 : set == SET_A ? byte > 95 : byte < 32 || byte > 127)
        return false;
    add_value(encoder, set == SET_C ? byte : byte < 32 ? byte + 64 : byte - 32);
    return true;
}

static void finish(struct encoder *encoder)
{
    add_value(encoder, encoder->sum);
    add_value(encoder, STOP);
}

/* A function is a space in the caption, and a scanner reports FNC1 inside the data as GS. */
static void note_unit(struct barcode *barcode, const struct barcode_dialect *dialect, int unit)
{
    const bool separator = unit == FUNCTION + 1 && barcode->data_size;
    barcode_add_character(barcode, separator ? GROUP_SEPARATOR : (uint8_t)unit);
    barcode->data_size -= unit > FUNCTION && !separator;
    barcode->caption_size -= dialect->hides_controls && (unit < 0x20 || unit >= 0x7f);
}

static bool add_escape(struct encoder *encoder, const struct barcode_dialect *dialect,
                       uint8_t letter)
{
    if (letter >= 'A' && letter <= 'C') {
        select_set(encoder, (enum code_set)(letter - 'A'));
        return true;
    }
    if (encoder->set == NO_SET || letter < '1' || letter > '4' ||
        !add_function(encoder, letter - '0'))
        return false;
    if (encoder->barcode)
        note_unit(encoder->barcode, dialect, FUNCTION + letter - '0');
    return true;
}

bool encode_code_128(const struct barcode_dialect *dialect, struct bytes data,
                     struct barcode *barcode)
{
    struct encoder encoder = {.barcode = barcode, .set = NO_SET};
    bool shifted = false;
    for (size_t i = 0; i < data.size; i++) {
        const bool escape = data.at[i] == '{';
        if (escape && ++i == data.size)
            return !barcode;
        const uint8_t byte = data.at[i];
        if (escape && byte == 'S' && encoder.set <= SET_B && !shifted) {
            add_value(&encoder, SHIFT);
            shifted = true;
            continue;
        }
        if (escape && byte != '{') {
            if (shifted || !add_escape(&encoder, dialect, byte))
                return false;
            continue;
        }
        const enum code_set set = shifted ? SET_B - encoder.set : encoder.set;
        shifted = false;
        if (set == NO_SET || !add_byte(&encoder, set, byte))
            return false;
        if (barcode && set == SET_C)
            note_unit(barcode, dialect, '0' + byte / 10);
        if (barcode)
            note_unit(barcode, dialect, set == SET_C ? '0' + byte % 10 : byte);
    }
    finish(&encoder);
    return !barcode || !shifted;
}

static size_t digits_ahead(struct bytes units)
{
    size_t count = 0;
    while (count < units.size && is_digit(units.at[count]))
        count++;
    return count;
}

/* Chooses sets as the standard's annex E does, without its use of SHIFT. */
static void encode_with_own_sets(struct bytes units, bool is_gs1, struct barcode *barcode)
{
    struct encoder encoder = {.barcode = barcode, .set = NO_SET};
    select_set(&encoder, digits_ahead(units) >= 4 ? SET_C : SET_B);
    if (is_gs1)
        add_function(&encoder, 1);
    while (units.size) {
        const bool is_extended = !is_gs1 && units.at[0] == FUNCTION + 4;
        const uint8_t unit = units.at[is_extended];
        const size_t digits = digits_ahead(units);
        if (encoder.set == SET_C ? digits >= 2 : digits >= 4 && digits % 2 == 0) {
            select_set(&encoder, SET_C);
            add_value(&encoder, (unit - '0') * 10 + units.at[1] - '0');
            units = bytes_after(units, 2);
            continue;
        }
        if (unit < 32)
            select_set(&encoder, SET_A);
        else if (unit != FUNCTION + 1 && (encoder.set == SET_C || unit > 95))
            select_set(&encoder, SET_B);
        if (is_extended)
            add_function(&encoder, 4);
        if (unit > FUNCTION)
            add_function(&encoder, unit - FUNCTION);
        else
            add_byte(&encoder, encoder.set, unit);
        units = bytes_after(units, 1 + is_extended);
    }
    finish(&encoder);
}

void encode_gs1_128(const struct barcode_dialect *dialect, struct bytes data,
                    struct barcode *barcode)
{
    uint8_t units[MAX_BARCODE_DATA];
    size_t count = 0, field_start = 0;
    bool in_identifier = true;
    for (size_t i = 0; i < data.size; i++) {
        uint8_t unit = data.at[i];
        if (dialect->function_bytes) {
            /* Every byte is itself. */
        } else if (unit == '{' && i + 1 < data.size) {
            unit = data.at[++i];
            if (unit >= 'A' && unit <= 'C') /* client libraries add a code set out of habit */
                continue;
            unit = unit >= '1' && unit <= '4' ? FUNCTION + unit - '0' : unit;
            in_identifier |= unit == FUNCTION + 1;
        } else if (unit == '(' || unit == ')' || unit == ' ') {
            field_start = in_identifier || unit == ')' ? count : field_start;
            in_identifier = unit == '(';
            barcode->caption[barcode->caption_size++] = unit;
            continue;
        } else if (unit == '*') {
            unit =
                (uint8_t)gs1_check_digit((struct bytes){units + field_start, count - field_start});
        }
        if (unit == FUNCTION + 1 && !count) /* the leading one is automatic */
            continue;
        units[count++] = unit;
        note_unit(barcode, dialect, unit);
    }
    encode_with_own_sets((struct bytes){units, count}, true, barcode);
}

/* The value whose bars start at module `x`. */
static int value_at(const struct barcode *barcode, int x)
{
    char runs[7] = "000000";
    for (size_t run = 0; run < 6; run++) {
        for (; x < barcode->module_count && dot_at(barcode->modules, x) == (run % 2 == 0); x++)
            runs[run]++;
    }
    int value = 0;
    while (value < STOP && strcmp(value_runs[value], runs) != 0)
        value++;
    return value;
}

/* Whether a scanner would read the bars as the barcode's data. One FNC4 inverts the top bit of the
 * next byte, and two that of all that follow. */
static bool reads_back(const struct barcode *barcode)
{
    enum { VALUE_MODULES = 11, END_MODULES = 24 };
    int set = value_at(barcode, 0) - START_A, latch = 0, shift = 0;
    bool is_shifted = false, agrees = true;
    size_t size = 0;
    for (int x = VALUE_MODULES; x < barcode->module_count - END_MODULES; x += VALUE_MODULES) {
        const int value = value_at(barcode, x);
        if (set == SET_C && value < 100) {
            agrees &= barcode->data[size++] == '0' + value / 10;
            agrees &= barcode->data[size++] == '0' + value % 10;
        } else if (value < FNC3) {
            const bool is_control = (set == SET_A) != is_shifted && value >= 64;
            agrees &=
                barcode->data[size++] == ((is_control ? value - 64 : value + 32) | (latch ^ shift));
            is_shifted = false;
            shift = 0;
        } else if (value == SHIFT) {
            is_shifted = true;
        } else if (value == 101 - set) {
            latch ^= shift;
            shift ^= 0x80;
        } else {
            set = 101 - value;
        }
    }
    return agrees && size == barcode->data_size;
}

void mend_code_128(struct barcode *barcode)
{
    uint8_t units[2 * MAX_BARCODE_DATA];
    size_t count = 0;
    for (size_t i = 0; i < barcode->data_size; i++) {
        if (barcode->data[i] >= 0x80)
            units[count++] = FUNCTION + 4;
        units[count++] = barcode->data[i] & 0x7f;
    }
    if (count == barcode->data_size || barcode->too_long || reads_back(barcode))
        return;
    memset(barcode->modules, 0, sizeof barcode->modules);
    barcode->module_count = 0;
    encode_with_own_sets((struct bytes){units, count}, false, barcode);
}
