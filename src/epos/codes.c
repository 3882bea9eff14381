/* Barcodes and two-dimensional symbols. */
#include "epos/translator.h"

#include <stdio.h>

enum family {
    PDF417_FAMILY = 48,
    QR_FAMILY,
    MAXICODE_FAMILY,
    DATABAR_FAMILY,
    AZTEC_FAMILY = 53,
    MATRIX_FAMILY
};
enum { MICRO_QR = 51, STORE = 80, PRINT = 81, MOST_SYMBOL_BYTES = 65531 };

/* In the order of the schema's types. */
static const struct symbol_type {
    enum family family;
    int variant;
} symbol_types[] = {
    {PDF417_FAMILY, 0},    {PDF417_FAMILY, 1},    {QR_FAMILY, 49},       {QR_FAMILY, 50},
    {QR_FAMILY, MICRO_QR}, {MAXICODE_FAMILY, 50}, {MAXICODE_FAMILY, 51}, {MAXICODE_FAMILY, 52},
    {MAXICODE_FAMILY, 53}, {MAXICODE_FAMILY, 54}, {DATABAR_FAMILY, 72},  {DATABAR_FAMILY, 73},
    {DATABAR_FAMILY, 76},  {AZTEC_FAMILY, 0},     {AZTEC_FAMILY, 1},     {MATRIX_FAMILY, 0},
    {MATRIX_FAMILY, 8},    {MATRIX_FAMILY, 12},   {MATRIX_FAMILY, 16},
};

/* The m of GS k. The schema ends with JAN, which is EAN by another name. */
static int barcode_system(const struct element *barcode)
{
    const int type = barcode->values[TYPE];
    return type < 15 ? 65 + type : 67 + type - 15;
}

bool has_barcode(const escpos_profile *profile, const struct element *barcode)
{
    const int system = barcode_system(barcode);
    const char *const needed[] = {"GS k", "GS h", "GS w", "GS H",
                                  value_or(barcode, CAPTION_FONT, 0) ? "GS f" : "GS k"};
    bool has_all =
        profile->barcode_types.has[system] && !profile->ignored_barcode_types.has[system];
    for (size_t i = 0; i < COUNT_OF(needed); i++)
        has_all = has_all && profile_has(profile, string_bytes(needed[i]));
    return has_all;
}

static bool has_data(struct translator *t, struct bytes data, size_t most)
{
    const bool fits = data.size && data.size <= most;
    if (!fits)
        warn_of_element(t, "bad-parameter",
                        "it has %zu bytes of data, so it is left out; give it 1 to %zu", data.size,
                        most);
    return fits;
}

void translate_barcode(struct translator *t, const struct element *barcode)
{
    const struct bytes data = content_of(t, barcode);
    const int font = value_or(barcode, CAPTION_FONT, 0);
    if (!has_data(t, data, 255))
        return;
    begin_block(t);
    PUT(t, GS, 'H', value_or(barcode, CAPTION, 0));
    if (has(t, "GS f"))
        PUT(t, GS, 'f', font != 0 && font != 5); /* font_a and special_a */
    PUT(t, GS, 'w', value_or(barcode, WIDTH, 3), GS, 'h', value_or(barcode, HEIGHT, 162));
    PUT(t, GS, 'k', barcode_system(barcode), (int)data.size);
    buffer_append(t->target->out, data.at, data.size);
    end_block(t);
}

static bool has_function(const escpos_profile *profile, enum family family, int function)
{
    char name[16];
    snprintf(name, sizeof name, "GS ( k %d %d", (int)family, function);
    return profile_has(profile, string_bytes(name));
}

bool has_symbol(const escpos_profile *profile, const struct element *symbol)
{
    const struct symbol_type *type = &symbol_types[symbol->values[TYPE]];
    const bool is_micro = type->family == QR_FAMILY && type->variant == MICRO_QR;
    return has_function(profile, type->family, PRINT) &&
           (!is_micro || (profile->has_micro_qr && has_function(profile, QR_FAMILY, 65)));
}

/* The values are a function and its parameters. */
static void put_setting(struct translator *t, enum family family, const int *values, size_t count)
{
    if (!has_function(t->target->profile, family, values[0]))
        return;
    PUT(t, GS, '(', 'k', (int)count + 1, 0, (int)family);
    put_values(t, values, count);
}
#define SET(...)                                                                                   \
    put_setting(t, type->family, (const int[]){__VA_ARGS__},                                       \
                sizeof((const int[]){__VA_ARGS__}) / sizeof(int))

/* Clients send 0 for a size that they leave to the printer. */
static int size_or(const struct element *symbol, enum attribute attribute, int fallback)
{
    return symbol->values[attribute] > 0 ? symbol->values[attribute] : fallback;
}

/* A level of another type of symbol means the default. */
static int level_within(const struct element *symbol, int least, int most, int fallback)
{
    const int level = symbol->values[LEVEL];
    return level >= least && level <= most ? level : fallback;
}

static void put_settings(struct translator *t, const struct element *symbol,
                         const struct symbol_type *type)
{
    switch (type->family) {
    case PDF417_FAMILY:
        SET(65, MIN(size_or(symbol, SIZE, 0), 255));
        SET(67, size_or(symbol, WIDTH, 3));
        SET(68, size_or(symbol, HEIGHT, 3));
        SET(69, '0', '0' + level_within(symbol, LEVEL_0, LEVEL_8, LEVEL_0 + 1) - LEVEL_0);
        SET(70, type->variant);
        break;
    case QR_FAMILY:
        SET(65, type->variant, 0);
        SET(67, size_or(symbol, WIDTH, 3));
        SET(69, '0' + level_within(symbol, LEVEL_L, LEVEL_H, LEVEL_L + 1) - LEVEL_L);
        break;
    case MAXICODE_FAMILY:
        SET(65, type->variant);
        break;
    case DATABAR_FAMILY:
        SET(67, size_or(symbol, WIDTH, 2));
        SET(71, WORD(size_or(symbol, SIZE, 0)));
        break;
    case AZTEC_FAMILY:
        SET(66, type->variant, 0);
        SET(67, size_or(symbol, WIDTH, 3));
        SET(69, level_within(symbol, 5, 95, 23));
        break;
    case MATRIX_FAMILY:
        SET(66, type->variant != 0, type->variant, 0);
        SET(67, size_or(symbol, WIDTH, 3));
        break;
    }
}

void translate_symbol(struct translator *t, const struct element *symbol)
{
    const struct symbol_type *type = &symbol_types[symbol->values[TYPE]];
    const struct bytes data = content_of(t, symbol);
    const bool is_databar = type->family == DATABAR_FAMILY;
    if (!has_data(t, data, MOST_SYMBOL_BYTES))
        return;
    if (symbol->beyond_jis)
        warn_of_element(t, "approximated",
                        "a printer converts QR text to Shift JIS, which lacks U+%04X, so here it "
                        "stays UTF-8; to be sure of the bytes, write each as \\xNN",
                        (unsigned)symbol->beyond_jis);
    begin_block(t);
    put_settings(t, symbol, type);
    PUT(t, GS, '(', 'k', WORD((int)data.size + 3 + is_databar), (int)type->family, STORE, '0');
    if (is_databar)
        PUT(t, type->variant);
    buffer_append(t->target->out, data.at, data.size);
    SET(PRINT, '0');
    end_block(t);
}
