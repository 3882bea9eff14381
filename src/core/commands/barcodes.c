/* GS k and its settings. A printer checks the data byte by byte, and stops at the first bad one. */
#include "core/commands/handlers.h"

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

static enum verdict read_data(const escpos_printer *p, struct bytes arg, struct bytes *data)
{
    const struct barcode_dialect *dialect = &p->profile->barcode_dialect;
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

static bool becomes_data(const escpos_printer *p)
{
    return p->profile->mid_line_barcode_is_data && !line_is_empty(p);
}

struct extent barcode_length(const escpos_printer *p, struct bytes arg)
{
    const uint8_t form = arg.at[0];
    struct bytes data;
    if (!p->profile->barcode_types.has[form] || !(is_linear(form) || is_symbol(form)))
        return fault("this printer has no such barcode type (draw it, and send it with GS v 0)");
    if (becomes_data(p))
        return needs(1);
    if (is_linear(form))
        return needs(arg.size + (read_data(p, arg, &data) == INCOMPLETE));
    if (form >= COUNTED_SYMBOLS)
        return needs(arg.size < 5 ? 5 : 5 + (size_t)le16(arg.at + 3));
    return needs(arg.size +
                 (arg.size < 4 || (arg.at[arg.size - 1] && arg.size < MOST_SYMBOL_BYTES)));
}

static void feed_instead(escpos_printer *p, bool feeds)
{
    if (feeds && !p->page.on)
        line_print(p, p->settings.barcode.height_dots * p->profile->steps_per_dot);
}

static int width_at(const escpos_printer *p, const struct barcode *barcode, int module_dots)
{
    return barcode_draw(barcode, module_dots, p->profile->wide_bar_dots[module_dots - 1], NULL);
}

/* The widest module that keeps the barcode within `room`, or 0. */
static int fitting_module(const escpos_printer *p, const struct barcode *barcode, int room)
{
    for (int dots = MAX_MODULE_DOTS; dots >= p->profile->barcode_min_module_dots; dots--) {
        if (!barcode->too_long && width_at(p, barcode, dots) <= room)
            return dots;
    }
    return 0;
}

static void warn_too_wide(escpos_printer *p, const char *name, const struct barcode *barcode,
                          int module_dots, int room)
{
    const int fitting = p->settings.barcode.whole_width_dots ? 0 : fitting_module(p, barcode, room);
    struct buffer cure = {0};
    if (fitting)
        buffer_printf(&cure, "use GS w %d", fitting);
    else
        buffer_append_string(&cure, "shorten the data, or use a QR code");
    if (barcode->too_long || !module_dots)
        warn(p, SYMBOL_TOO_WIDE,
             "the %s barcode is too wide at any module, so it is not printed; %s", name,
             buffer_string(&cure));
    else
        warn(p, SYMBOL_TOO_WIDE,
             "the %s barcode is %d dots wide and there is room for %d, so it is "
             "not printed; %s",
             name, width_at(p, barcode, module_dots), room, buffer_string(&cure));
    free_checked(p, &cure);
}

static void print_bars(escpos_printer *p, const char *name, const struct barcode *barcode)
{
    const struct barcode_style *style = &p->settings.barcode;
    const int room = block_room(p) - style->indent_dots;
    const int module_dots = style->whole_width_dots
                                ? fitting_module(p, barcode, style->whole_width_dots)
                                : style->module_dots;
    struct bitmap bars;
    if (barcode->too_long || !module_dots || width_at(p, barcode, module_dots) > room) {
        warn_too_wide(p, name, barcode, module_dots, room);
        feed_instead(p, p->profile->wide_barcode_feeds);
        return;
    }
    if (!bitmap_init(&bars, width_at(p, barcode, module_dots), 1)) {
        out_of_memory(p);
        return;
    }
    barcode_draw(barcode, module_dots, p->profile->wide_bar_dots[module_dots - 1], bars.dots);
    const struct label label = {ESCPOS_SYMBOL, name, {barcode->data, barcode->data_size}};
    const struct caption caption = {barcode->caption, barcode->caption_size, style->caption_above,
                                    style->caption_below, style->caption_small};
    p->line.x += style->indent_dots;
    block_print_symbol(p, &bars, (struct scale){1, style->height_dots}, &label, &caption);
    bitmap_free(&bars);
}

static void encode_and_print(escpos_printer *p, enum barcode_type type, struct bytes data)
{
    const struct barcode_dialect *dialect = &p->profile->barcode_dialect;
    const char *name = barcode_facts(type)->name;
    struct barcode barcode;
    struct escpos_error cause;
    if (!spend(p, 20000 + data.size * 1000))
        return;
    const bool encoded = barcode_encode(type, dialect, data, &barcode, &cause);
    if (barcode.ran_out_of_memory) {
        out_of_memory(p);
        return;
    }
    if (!encoded) {
        warn(p, SYMBOL_DATA, "no %s barcode is printed (%s); it takes %s", name, cause.message,
             barcode_facts(type)->takes);
        feed_instead(p, p->profile->bad_barcode_feeds);
        return;
    }
    if (barcode.right_check_digit)
        warn(p, CHECK_DIGIT, "the check digit should be %c, %s; leave it for the printer to add",
             barcode.right_check_digit,
             dialect->corrects_check_digit ? "which this printer puts in"
                                           : "so the barcode will not scan");
    print_bars(p, name, &barcode);
}

static void print_linear(escpos_printer *p, struct bytes arg)
{
    const enum barcode_type type = type_of(arg.at[0]);
    const struct barcode_facts *facts = barcode_facts(type);
    struct bytes data;
    const enum verdict verdict = read_data(p, arg, &data);
    parser_note(p, "%s", facts->name);
    if (verdict == WHOLE && type == ITF && data.size % 2 && data.size > 1) {
        warn(p, SYMBOL_DATA,
             "ITF takes digits in pairs, so the last one is dropped; add a leading 0");
        data.size--;
    }
    if (verdict == BAD_BYTE) {
        warn(p, SYMBOL_DATA,
             "%s cannot hold byte %02x, so no barcode is printed and what follows "
             "is ordinary data; it takes %s",
             facts->name, arg.at[arg.size - 1], facts->takes);
        feed_instead(p, p->profile->bad_barcode_feeds);
    } else if (!barcode_size_is_valid(type, &p->profile->barcode_dialect, data.size)) {
        warn(p, SYMBOL_DATA, "%s cannot hold %zu bytes, so no barcode is printed%s; it takes %s",
             facts->name, verdict == BAD_SIZE ? arg.at[1] : data.size,
             verdict == BAD_SIZE ? " and they are ordinary data" : "", facts->takes);
    } else {
        if (arg.at[0] >= COUNTED_FORM && data.size < arg.at[1])
            warn(p, SYMBOL_DATA, "a star ends Code39, so the rest is ordinary data; leave it out");
        encode_and_print(p, type, data);
    }
}

static void print_symbol(escpos_printer *p, struct bytes arg)
{
    static const enum matrix_type types[] = {QR_CODE, DATA_MATRIX, PDF417};
    const bool counted = arg.at[0] >= COUNTED_SYMBOLS;
    const enum matrix_type type = types[arg.at[0] - (counted ? COUNTED_SYMBOLS : NUL_SYMBOLS)];
    struct bytes data = bytes_after(arg, counted ? 5 : 3);
    data.size -= !counted;
    if (type != QR_CODE || in_range(p, arg.at[2], 1, 4))
        print_direct_symbol(p, type, arg.at[1], arg.at[2] - (type == QR_CODE),
                            p->settings.barcode.module_dots, data);
}

void on_barcode(escpos_printer *p, struct bytes arg)
{
    if (becomes_data(p))
        warn(p, MID_LINE, "in mid-line its data prints as text; end the line with LF first");
    else if (!line_is_empty(p))
        warn_mid_line(p);
    else if (p->profile->ignored_barcode_types.has[arg.at[0]])
        warn(p, NO_EFFECT, "%s accepts type %d and prints nothing; use Code128, type 73",
             p->profile->name, arg.at[0]);
    else if (is_symbol(arg.at[0]))
        print_symbol(p, arg);
    else
        print_linear(p, arg);
    if (arg.at[0] <= CODABAR && p->profile->nul_barcode_resets)
        p->settings.barcode = default_barcode_style(p->profile);
}

void on_barcode_height(escpos_printer *p, struct bytes arg)
{
    if (in_range(p, arg.at[0], 1, 255))
        p->settings.barcode.height_dots = arg.at[0];
}

void on_barcode_height_in_24(escpos_printer *p, struct bytes arg)
{
    if (in_range(p, arg.at[0], 1, MAX_BARCODE_HEIGHT_DOTS / 24))
        p->settings.barcode.height_dots = arg.at[0] * 24;
}

void on_barcode_module(escpos_printer *p, struct bytes arg)
{
    if (in_range(p, arg.at[0], p->profile->barcode_min_module_dots, MAX_MODULE_DOTS))
        p->settings.barcode.module_dots = arg.at[0];
}

void on_barcode_whole_width(escpos_printer *p, struct bytes arg)
{
    if (in_range(p, arg.at[0], 1, 16))
        p->settings.barcode.whole_width_dots = arg.at[0] * 24;
}

void on_caption_position(escpos_printer *p, struct bytes arg)
{
    const int position = selector(p, arg.at[0], 3);
    if (position < 0)
        return;
    p->settings.barcode.caption_above = position & 1;
    p->settings.barcode.caption_below = position & 2;
}

void on_caption_font(escpos_printer *p, struct bytes arg)
{
    const int font = selector(p, arg.at[0], 1);
    if (font >= 0)
        p->settings.barcode.caption_small = font;
}

void on_barcode_indent(escpos_printer *p, struct bytes arg)
{
    p->settings.barcode.indent_dots = arg.at[0];
}
