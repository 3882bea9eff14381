/* GS k and its settings. A printer checks the data byte by byte, and stops at the first bad one. */
#include "core/commands/handlers.h"

#include <stdio.h>

enum { COUNTED_FORM = 65, NUL_SYMBOLS = 32, COUNTED_SYMBOLS = 97, MOST_SYMBOL_BYTES = 8000 };

enum verdict { INCOMPLETE, WHOLE, BAD_SIZE, BAD_BYTE };

static bool is_symbol(uint8_t form)
{
    return (form >= NUL_SYMBOLS && form < NUL_SYMBOLS + 3) ||
           (form >= COUNTED_SYMBOLS && form < COUNTED_SYMBOLS + 3);
}

static enum barcode_type type_of(uint8_t form)
{
    return (enum barcode_type)(form >= COUNTED_FORM ? form - COUNTED_FORM : form);
}

static bool is_linear(uint8_t form)
{
    return form <= CODABAR || (form >= COUNTED_FORM && type_of(form) < BARCODE_TYPE_COUNT);
}

static enum verdict read_data(const struct firmware *fw, struct bytes arg, struct bytes *data)
{
    const struct barcode_dialect *dialect = &fw->profile->barcode_dialect;
    const enum barcode_type type = type_of(arg.at[0]);
    const bool counted = arg.at[0] >= COUNTED_FORM;
    const uint8_t last = arg.at[arg.size - 1];
    *data = bytes_after(arg, MIN(arg.size, 1 + (size_t)counted));
    if (counted && arg.size == 2 && !barcode_size_is_valid(type, dialect, last))
        return BAD_SIZE;
    if (!data->size)
        return INCOMPLETE;
    if (!counted && !last) {
        data->size--;
        return WHOLE;
    }
    if (!barcode_accepts(type, dialect, *data))
        return BAD_BYTE;
    const bool stops = type == CODE_39 && last == '*' && data->size > 1;
    return stops || data->size == (counted ? arg.at[1] : barcode_facts(type)->most_size)
               ? WHOLE
               : INCOMPLETE;
}

static bool becomes_data(const struct firmware *fw)
{
    return fw->profile->mid_line_barcode_is_data && !line_is_empty(fw->layout);
}

struct extent barcode_length(const struct firmware *fw, struct bytes arg)
{
    const uint8_t form = arg.at[0];
    struct bytes data;
    if (form >= '0' && form <= '0' + CODABAR)
        return fault("its type is written as a digit, and must be a byte from 0 to 6");
    if (!fw->profile->barcode_types.has[form] || !(is_linear(form) || is_symbol(form)))
        return fault(
            profile_may_omit(fw->profile, &fw->profile->barcode_types)
                ? "no source gives this printer that barcode type (draw it, and send it with GS v "
                  "0)"
                : "this printer has no such barcode type (draw it, and send it with GS v 0)");
    if (becomes_data(fw))
        return needs(1);
    if (is_linear(form))
        return needs(arg.size + (read_data(fw, arg, &data) == INCOMPLETE));
    if (form >= COUNTED_SYMBOLS)
        return needs(arg.size < 5 ? 5 : 5 + (size_t)le16(arg.at + 3));
    return needs(arg.size +
                 (arg.size < 4 || (arg.at[arg.size - 1] && arg.size < MOST_SYMBOL_BYTES)));
}

static void feed_instead(struct firmware *fw, bool feeds)
{
    if (feeds && !fw->layout->page.on)
        line_print(fw->layout, fw->settings->barcode.height_dots * fw->profile->steps_per_dot);
}

static int width_at(const struct firmware *fw, const struct barcode *barcode, int module_dots)
{
    return barcode_draw(barcode, module_dots, fw->profile->wide_bar_dots[module_dots - 1], NULL);
}

/* The widest module that keeps the barcode within `room`, or 0. */
static int fitting_module(const struct firmware *fw, const struct barcode *barcode, int room)
{
    for (int dots = MAX_MODULE_DOTS; dots >= fw->profile->barcode_min_module_dots; dots--) {
        if (!barcode->too_long && width_at(fw, barcode, dots) <= room)
            return dots;
    }
    return 0;
}

static void warn_too_wide(struct firmware *fw, const char *name, const struct barcode *barcode,
                          int module_dots, int room)
{
    const int fitting =
        fw->settings->barcode.whole_width_dots ? 0 : fitting_module(fw, barcode, room);
    struct buffer cure = {0};
    if (fitting)
        buffer_printf(&cure, "use GS w %d", fitting);
    else
        buffer_append_string(&cure, "shorten the data, or use a QR code");
    if (barcode->too_long || !module_dots)
        warn(fw->job, SYMBOL_TOO_WIDE,
             "the %s barcode is too wide at any module, so it is not printed; %s", name,
             buffer_string(&cure));
    else
        warn(fw->job, SYMBOL_TOO_WIDE,
             "the %s barcode is %d dots wide and there is room for %d, so it is not printed; %s",
             name, width_at(fw, barcode, module_dots), room, buffer_string(&cure));
    free_checked(fw->job, &cure);
}

static void spell_settings(const struct firmware *fw, const struct barcode *barcode,
                           int module_dots, struct buffer *out)
{
    const struct barcode_style *style = &fw->settings->barcode;
    buffer_printf(out, "%s=%d height=%d", style->whole_width_dots ? "width" : "module",
                  style->whole_width_dots ? style->whole_width_dots : module_dots,
                  style->height_dots);
    for (size_t i = 0; i < COUNT_OF(barcode->has_function); i++) {
        if (barcode->has_function[i])
            buffer_printf(out, "; FNC%zu", i + 1);
    }
    if (barcode->right_check_digit && !fw->profile->barcode_dialect.corrects_check_digit)
        buffer_append_string(out, "; wrong check digit");
}

static void print_bars(struct firmware *fw, const char *name, const struct barcode *barcode,
                       bool spreads_caption)
{
    const struct barcode_style *style = &fw->settings->barcode;
    const int room = block_room(fw->layout) - style->indent_dots;
    const int module_dots = style->whole_width_dots
                                ? fitting_module(fw, barcode, style->whole_width_dots)
                                : style->module_dots;
    struct bitmap bars;
    if (barcode->too_long || !module_dots || width_at(fw, barcode, module_dots) > room) {
        warn_too_wide(fw, name, barcode, module_dots, room);
        feed_instead(fw, fw->profile->wide_barcode_feeds);
        return;
    }
    if (!bitmap_init(&bars, width_at(fw, barcode, module_dots), 1)) {
        out_of_memory(fw->job);
        return;
    }
    barcode_draw(barcode, module_dots, fw->profile->wide_bar_dots[module_dots - 1], bars.dots);
    struct buffer settings = {0};
    if (fw->job->callbacks.line)
        spell_settings(fw, barcode, module_dots, &settings);
    const struct label label = {
        ESCPOS_SYMBOL, name, {barcode->data, barcode->data_size}, buffer_bytes(&settings)};
    const struct caption caption = {barcode->caption,     barcode->caption_size,
                                    style->caption_above, style->caption_below,
                                    style->caption_font,  spreads_caption};
    fw->layout->line.x += style->indent_dots;
    block_print_symbol(fw->layout, &bars, (struct scale){1, style->height_dots}, &label, &caption);
    bitmap_free(&bars);
    free_checked(fw->job, &settings);
}

static void encode_and_print(struct firmware *fw, uint8_t form, struct bytes data)
{
    const enum barcode_type type = type_of(form);
    const struct barcode_dialect *dialect = &fw->profile->barcode_dialect;
    const char *name = barcode_facts(type)->name;
    struct barcode barcode;
    struct escpos_error cause;
    if (!spend(fw->job, 20000 + data.size * 1000))
        return;
    const bool encoded = barcode_encode(type, dialect, data, &barcode, &cause);
    if (barcode.ran_out_of_memory) {
        out_of_memory(fw->job);
        return;
    }
    if (!encoded) {
        warn(fw->job, SYMBOL_DATA, "no %s barcode is printed (%s); it takes %s", name,
             cause.message, barcode_facts(type)->takes);
        feed_instead(fw, fw->profile->bad_barcode_feeds);
        return;
    }
    if (barcode.right_check_digit)
        warn(fw->job, CHECK_DIGIT,
             "the check digit should be %c, %s; leave it for the printer to add",
             barcode.right_check_digit,
             dialect->corrects_check_digit ? "which this printer puts in"
                                           : "so the barcode will not scan");
    print_bars(fw, name, &barcode, fw->profile->spread_captions.has[form]);
}

static void print_linear(struct firmware *fw, struct bytes arg)
{
    const enum barcode_type type = type_of(arg.at[0]);
    const struct barcode_facts *facts = barcode_facts(type);
    struct bytes data;
    const enum verdict verdict = read_data(fw, arg, &data);
    parser_note(fw->parser, "%s", facts->name);
    parser_note_data(fw->parser, data);
    if (verdict == WHOLE && type == ITF && data.size % 2 && data.size > 1) {
        warn(fw->job, SYMBOL_DATA,
             "ITF takes digits in pairs, so the last one is dropped; add a leading 0");
        data.size--;
    }
    if (verdict == BAD_BYTE) {
        warn(fw->job, SYMBOL_DATA,
             "%s cannot hold byte 0x%02x, so no barcode is printed and what follows is ordinary "
             "data; it takes %s",
             facts->name, arg.at[arg.size - 1], facts->takes);
        feed_instead(fw, fw->profile->bad_barcode_feeds);
    } else if (!barcode_size_is_valid(type, &fw->profile->barcode_dialect, data.size)) {
        warn(fw->job, SYMBOL_DATA,
             "%s cannot hold %zu bytes, so no barcode is printed%s; it takes %s", facts->name,
             verdict == BAD_SIZE ? arg.at[1] : data.size,
             verdict == BAD_SIZE ? " and they are ordinary data" : "", facts->takes);
    } else {
        if (arg.at[0] >= COUNTED_FORM && data.size < arg.at[1])
            warn(fw->job, SYMBOL_DATA,
                 "a star ends Code39, so the rest is ordinary data; leave it out");
        encode_and_print(fw, arg.at[0], data);
    }
}

static void print_symbol(struct firmware *fw, struct bytes arg)
{
    static const enum matrix_type types[] = {QR_CODE, DATA_MATRIX, PDF417};
    const bool counted = arg.at[0] >= COUNTED_SYMBOLS;
    const enum matrix_type type = types[arg.at[0] - (counted ? COUNTED_SYMBOLS : NUL_SYMBOLS)];
    struct bytes data = bytes_after(arg, counted ? 5 : 3);
    data.size -= !counted;
    parser_note(fw->parser, "%s", matrix_name(type, &(struct matrix_settings){0}));
    parser_note_data(fw->parser, data);
    if (type != QR_CODE || in_range(fw->job, arg.at[2], 1, 4))
        print_direct_symbol(fw, type, arg.at[1], arg.at[2] - (type == QR_CODE),
                            fw->settings->barcode.module_dots, data);
}

void on_barcode(struct firmware *fw, struct bytes arg)
{
    if (becomes_data(fw))
        warn(fw->job, MID_LINE, "in mid-line its data prints as text; end the line with LF first");
    else if (!line_is_empty(fw->layout))
        warn_mid_line(fw->job);
    else if (fw->profile->ignored_barcode_types.has[arg.at[0]])
        warn(fw->job, NO_EFFECT, "%s accepts type %d and prints nothing; use Code128, type 73",
             fw->profile->name, arg.at[0]);
    else if (is_symbol(arg.at[0]))
        print_symbol(fw, arg);
    else
        print_linear(fw, arg);
    if (arg.at[0] <= CODABAR && fw->profile->nul_barcode_resets)
        fw->settings->barcode = default_barcode_style(fw->profile);
}

void on_barcode_height(struct firmware *fw, struct bytes arg)
{
    if (in_range(fw->job, arg.at[0], 1, 255))
        fw->settings->barcode.height_dots = arg.at[0];
}

void on_barcode_height_in_24(struct firmware *fw, struct bytes arg)
{
    if (in_range(fw->job, arg.at[0], 1, MAX_BARCODE_HEIGHT_DOTS / 24))
        fw->settings->barcode.height_dots = arg.at[0] * 24;
}

void on_barcode_module(struct firmware *fw, struct bytes arg)
{
    if (in_range(fw->job, arg.at[0], fw->profile->barcode_min_module_dots, MAX_MODULE_DOTS))
        fw->settings->barcode.module_dots = arg.at[0];
}

void on_barcode_whole_width(struct firmware *fw, struct bytes arg)
{
    if (in_range(fw->job, arg.at[0], 1, 16))
        fw->settings->barcode.whole_width_dots = arg.at[0] * 24;
}

void on_caption_position(struct firmware *fw, struct bytes arg)
{
    const int position = selector(fw->job, arg.at[0], 3);
    if (position < 0)
        return;
    fw->settings->barcode.caption_above = position & 1;
    fw->settings->barcode.caption_below = position & 2;
}

void on_caption_font(struct firmware *fw, struct bytes arg)
{
    const int font = selector(fw->job, arg.at[0], last_font(fw));
    if (font >= 0)
        fw->settings->barcode.caption_font = (enum font_letter)font;
}

void on_barcode_indent(struct firmware *fw, struct bytes arg)
{
    fw->settings->barcode.indent_dots = arg.at[0];
}
