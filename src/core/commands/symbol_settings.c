/* The settings of two-dimensional symbols. */
#include "core/commands/handlers.h"

static struct matrix_settings *addressed(struct firmware *fw)
{
    return &fw->settings->matrix[addressed_symbol(fw)];
}

static void set_within(struct firmware *fw, int *setting, int value, int least, int most)
{
    if (in_range(fw->job, value, least, most))
        *setting = value;
}

/* For a value that is sent as the digit `first` or one after it, and counted from 0. */
static void set_by_digit(struct firmware *fw, int *setting, uint8_t value, char first, char last)
{
    if (in_range(fw->job, value, first, last))
        *setting = value - first;
}

void on_symbol_module(struct firmware *fw, struct bytes arg)
{
    const enum matrix_type type = addressed_symbol(fw);
    set_within(fw, &addressed(fw)->module_dots, arg.at[0], type == QR_CODE ? 1 : 2,
               type == QR_CODE || type >= AZTEC ? 16 : 8);
}

void on_symbol_max_width(struct firmware *fw, struct bytes arg)
{
    const int dots = le16(arg.at);
    set_within(fw, &addressed(fw)->max_width_dots, dots ? dots : fw->profile->info.width_dots,
               dots ? 106 : 0, 3952);
}

void on_pdf417_columns(struct firmware *fw, struct bytes arg)
{
    set_within(fw, &addressed(fw)->columns, arg.at[0], 0, 30);
}

void on_pdf417_rows(struct firmware *fw, struct bytes arg)
{
    set_within(fw, &addressed(fw)->rows, arg.at[0], arg.at[0] ? 3 : 0, 90);
}

void on_pdf417_row_height(struct firmware *fw, struct bytes arg)
{
    set_within(fw, &addressed(fw)->row_modules, arg.at[0], 2, 8);
}

void on_pdf417_correction(struct firmware *fw, struct bytes arg)
{
    struct matrix_settings *settings = addressed(fw);
    if (!in_range(fw->job, arg.at[0], '0', '1'))
        return;
    if (arg.at[0] == '1' && in_range(fw->job, arg.at[1], 1, 40)) {
        settings->level_percent = arg.at[1] * 10;
    } else if (arg.at[0] == '0' && in_range(fw->job, arg.at[1], '0', '8')) {
        settings->level = arg.at[1] - '0';
        settings->level_percent = 0;
    }
}

void on_pdf417_shape(struct firmware *fw, struct bytes arg)
{
    set_within(fw, &addressed(fw)->shape, arg.at[0], 0, 1);
}

void on_qr_model(struct firmware *fw, struct bytes arg)
{
    if (!in_range(fw->job, arg.at[0], '1', '3'))
        return;
    if (arg.at[0] == '3' && !fw->profile->has_micro_qr) {
        warn(fw->job, BAD_PARAMETER, "%s has no Micro QR, so the old model stays; use 50",
             fw->profile->name);
        return;
    }
    addressed(fw)->is_model_1 = arg.at[0] == '1';
    addressed(fw)->shape = arg.at[0] == '3';
}

void on_qr_correction(struct firmware *fw, struct bytes arg)
{
    set_by_digit(fw, &addressed(fw)->level, arg.at[0], '0', '3');
}

void on_maxicode_mode(struct firmware *fw, struct bytes arg)
{
    if (in_range(fw->job, arg.at[0], '2', '6'))
        addressed(fw)->mode = arg.at[0] - '0';
}

void on_composite_caption(struct firmware *fw, struct bytes arg)
{
    const int font = selector(fw->job, arg.at[0], 2);
    if (font >= 0)
        fw->settings->composite_caption = font;
}

void on_aztec_layers(struct firmware *fw, struct bytes arg)
{
    const int compact = selector(fw->job, arg.at[0], 1);
    if (compact < 0 || !in_range(fw->job, arg.at[1], 0, compact ? 4 : 32))
        return;
    addressed(fw)->shape = compact;
    addressed(fw)->version = arg.at[1];
}

void on_aztec_correction(struct firmware *fw, struct bytes arg)
{
    set_within(fw, &addressed(fw)->level_percent, arg.at[0], 5, 95);
}

void on_data_matrix_size(struct firmware *fw, struct bytes arg)
{
    const int oblong = selector(fw->job, arg.at[0], 1);
    if (oblong < 0)
        return;
    addressed(fw)->shape = oblong;
    addressed(fw)->rows = arg.at[1];
    addressed(fw)->columns = arg.at[2];
}

void on_symbol_type(struct firmware *fw, struct bytes arg)
{
    static const enum matrix_type types[] = {PDF417, DATA_MATRIX, QR_CODE};
    const int choice = selector(fw->job, arg.at[0], 2);
    if (choice >= 0)
        fw->settings->direct_symbol = types[choice];
}
