/* The settings of two-dimensional symbols. */
#include "core/commands/handlers.h"

static struct matrix_settings *addressed(escpos_printer *p)
{
    return &p->settings.matrix[addressed_symbol(p)];
}

static void set_within(escpos_printer *p, int *setting, int value, int least, int most)
{
    if (in_range(p, value, least, most))
        *setting = value;
}

/* For a value that is sent as the digit `first` or one after it, and counted from 0. */
static void set_by_digit(escpos_printer *p, int *setting, uint8_t value, char first, char last)
{
    if (in_range(p, value, first, last))
        *setting = value - first;
}

void on_symbol_module(escpos_printer *p, struct bytes arg)
{
    const enum matrix_type type = addressed_symbol(p);
    set_within(p, &addressed(p)->module_dots, arg.at[0], type == QR_CODE ? 1 : 2,
               type == QR_CODE || type >= AZTEC ? 16 : 8);
}

void on_symbol_max_width(escpos_printer *p, struct bytes arg)
{
    const int dots = le16(arg.at);
    set_within(p, &addressed(p)->max_width_dots, dots ? dots : p->profile->info.width_dots,
               dots ? 106 : 0, 3952);
}

void on_pdf417_columns(escpos_printer *p, struct bytes arg)
{
    set_within(p, &addressed(p)->columns, arg.at[0], 0, 30);
}

void on_pdf417_rows(escpos_printer *p, struct bytes arg)
{
    set_within(p, &addressed(p)->rows, arg.at[0], arg.at[0] ? 3 : 0, 90);
}

void on_pdf417_row_height(escpos_printer *p, struct bytes arg)
{
    set_within(p, &addressed(p)->row_modules, arg.at[0], 2, 8);
}

void on_pdf417_correction(escpos_printer *p, struct bytes arg)
{
    struct matrix_settings *settings = addressed(p);
    if (!in_range(p, arg.at[0], '0', '1'))
        return;
    if (arg.at[0] == '1' && in_range(p, arg.at[1], 1, 40)) {
        settings->level_percent = arg.at[1] * 10;
    } else if (arg.at[0] == '0' && in_range(p, arg.at[1], '0', '8')) {
        settings->level = arg.at[1] - '0';
        settings->level_percent = 0;
    }
}

void on_pdf417_shape(escpos_printer *p, struct bytes arg)
{
    set_within(p, &addressed(p)->shape, arg.at[0], 0, 1);
}

void on_qr_model(escpos_printer *p, struct bytes arg)
{
    if (!in_range(p, arg.at[0], '1', '3'))
        return;
    if (arg.at[0] == '3' && !p->profile->has_micro_qr) {
        warn(p, BAD_PARAMETER, "%s has no Micro QR, so the old model stays; use 50",
             p->profile->name);
        return;
    }
    p->settings.qr_model_1 = arg.at[0] == '1';
    addressed(p)->shape = arg.at[0] == '3';
}

void on_qr_correction(escpos_printer *p, struct bytes arg)
{
    set_by_digit(p, &addressed(p)->level, arg.at[0], '0', '3');
}

void on_maxicode_mode(escpos_printer *p, struct bytes arg)
{
    if (in_range(p, arg.at[0], '2', '6'))
        addressed(p)->mode = arg.at[0] - '0';
}

void on_composite_caption(escpos_printer *p, struct bytes arg)
{
    const int font = selector(p, arg.at[0], 2);
    if (font >= 0)
        p->settings.composite_caption = font;
}

void on_aztec_layers(escpos_printer *p, struct bytes arg)
{
    const int compact = selector(p, arg.at[0], 1);
    if (compact < 0 || !in_range(p, arg.at[1], 0, compact ? 4 : 32))
        return;
    addressed(p)->shape = compact;
    addressed(p)->version = arg.at[1];
}

void on_aztec_correction(escpos_printer *p, struct bytes arg)
{
    set_within(p, &addressed(p)->level_percent, arg.at[0], 5, 95);
}

void on_data_matrix_size(escpos_printer *p, struct bytes arg)
{
    const int oblong = selector(p, arg.at[0], 1);
    if (oblong < 0)
        return;
    addressed(p)->shape = oblong;
    addressed(p)->rows = arg.at[1];
    addressed(p)->columns = arg.at[2];
}

void on_symbol_type(escpos_printer *p, struct bytes arg)
{
    static const enum matrix_type types[] = {PDF417, DATA_MATRIX, QR_CODE};
    const int choice = selector(p, arg.at[0], 2);
    if (choice >= 0)
        p->settings.direct_symbol = types[choice];
}
