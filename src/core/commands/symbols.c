/* Stores, measures and prints two-dimensional symbols. */
#include "core/commands/handlers.h"

#include <stdio.h>

enum { MOST_CAPTION = 128 };

static void store_part(struct firmware *fw, struct buffer *part, struct bytes data)
{
    struct stored_symbol *symbol = &fw->memory->symbol;
    const enum matrix_type type = addressed_symbol(fw);
    /* One area serves every type. */
    if (symbol->type != type)
        symbol->data.size = symbol->linear_data.size = 0;
    memory_forget_symbol(symbol);
    symbol->type = type;
    part->size = 0;
    if (!buffer_append(part, data.at, data.size))
        out_of_memory(fw->job);
}

void on_store_symbol(struct firmware *fw, struct bytes arg)
{
    if (in_range(fw->job, arg.at[0], '0', '0'))
        store_part(fw, &fw->memory->symbol.data, bytes_after(arg, 1));
}

void on_store_databar(struct firmware *fw, struct bytes arg)
{
    if (arg.at[1] != 'H' && arg.at[1] != 'I' && arg.at[1] != 'L') {
        warn(fw->job, BAD_PARAMETER,
             "type %d is not stacked, so nothing is stored; use 72, 73 or 76", arg.at[1]);
        return;
    }
    fw->settings->matrix[STACKED_DATABAR].mode = arg.at[1];
    store_part(fw, &fw->memory->symbol.data, bytes_after(arg, 2));
}

void on_store_composite(struct firmware *fw, struct bytes arg)
{
    struct matrix_settings *settings = &fw->settings->matrix[COMPOSITE];
    const bool linear = arg.at[1] == '0';
    if (!in_range(fw->job, arg.at[1], '0', '1') ||
        !in_range(fw->job, arg.at[2], 'A', linear ? 'M' : 'B'))
        return;
    if (linear)
        settings->mode = arg.at[2];
    else
        settings->composite_mode = arg.at[2] == 'B';
    store_part(fw, linear ? &fw->memory->symbol.linear_data : &fw->memory->symbol.data,
               bytes_after(arg, 3));
}

/* Warns and returns false if the data makes no symbol. */
static bool encode(struct firmware *fw, const struct matrix_request *request, struct matrix *matrix)
{
    struct escpos_error cause = {"out of memory"};
    if (!spend(fw->job, 25000 + request->data.size * 2000))
        return false;
    const enum encode_result result = matrix_encode(request, matrix, &cause);
    if (result == NO_MEMORY)
        return out_of_memory(fw->job);
    if (result != ENCODED) {
        spend(fw->job, 1000000);
        return warn(fw->job, SYMBOL_DATA, "no %s is printed: %s; %s",
                    matrix_name(request->type, &request->settings), cause.message,
                    result == TOO_MUCH_DATA ? "shorten the data, or allow a larger symbol"
                                            : "correct the data");
    }
    spend(fw->job, (request->type == MAXICODE ? 10 : 100) * (uint64_t)matrix->modules.width *
                       (uint64_t)matrix->modules.height);
    return true;
}

static struct matrix_request request_for(const struct firmware *fw, enum matrix_type type,
                                         struct matrix_settings settings, struct bytes data)
{
    if (type == PDF417)
        settings.max_width_dots = block_room(fw->layout);
    return (struct matrix_request){type, settings, data,
                                   buffer_bytes(&fw->memory->symbol.linear_data)};
}

static bool is_stored(const struct firmware *fw)
{
    return fw->memory->symbol.type == addressed_symbol(fw) && fw->memory->symbol.data.size;
}

static const struct matrix *stored_matrix(struct firmware *fw)
{
    struct stored_symbol *symbol = &fw->memory->symbol;
    const struct matrix_request request = request_for(
        fw, symbol->type, fw->settings->matrix[symbol->type], buffer_bytes(&symbol->data));
    if (!symbol->encoded ||
        memcmp(&symbol->encoded_settings, &request.settings, sizeof request.settings) != 0) {
        memory_forget_symbol(symbol);
        symbol->encoded = encode(fw, &request, &symbol->matrix);
        symbol->encoded_settings = request.settings;
    }
    return symbol->encoded ? &symbol->matrix : NULL;
}

static void spell_settings(const struct matrix_request *request, struct buffer *out)
{
    const struct matrix_settings *settings = &request->settings;
    const struct {
        char name[12];
        int value;
    } all[] = {{"columns", settings->columns},
               {"rows", settings->rows},
               {"row-height", settings->row_modules},
               {"level", settings->level},
               {"percent", settings->level_percent},
               {"version", settings->version},
               {"shape", settings->shape},
               {"mode", settings->mode},
               {"cc-c", settings->composite_mode},
               {"max-width", request->type == PDF417 ? 0 : settings->max_width_dots}};
    buffer_printf(out, "module=%d", settings->module_dots);
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        if (all[i].value)
            buffer_printf(out, " %s=%d", all[i].name, all[i].value);
    }
    if (request->type == COMPOSITE) {
        buffer_append_string(out, " linear=");
        buffer_append(out, request->linear_data.at, request->linear_data.size);
    }
    /* The encoders have no model 1, and round Aztec's error correction to four levels. */
    if (settings->is_model_1)
        buffer_append_string(out, "; model=1");
    if (request->type == AZTEC && !settings->version)
        buffer_printf(out, "; correction=%d%%", settings->level_percent);
}

static void warn_too_wide(struct firmware *fw, const struct matrix_request *request,
                          const struct matrix *matrix)
{
    const int room = block_room(fw->layout), fitting = room / matrix->modules.width;
    char cure[72] = "shorten the data";
    const int columns = request->type == PDF417
                            ? (room / matrix->scale_x - (request->settings.shape ? 35 : 69)) / 17
                            : 0;
    if (request->settings.columns && columns > 0)
        snprintf(cure, sizeof cure, "use at most %d columns, or 0 to let the printer choose",
                 columns);
    else if (fitting > 1)
        snprintf(cure, sizeof cure, "use a module of %d dots", fitting);
    warn(fw->job, SYMBOL_TOO_WIDE,
         "the %s is %d dots wide and there is room for %d, so it is not printed; %s",
         matrix_name(request->type, &request->settings), matrix->modules.width * matrix->scale_x,
         room, cure);
}

static void print_matrix(struct firmware *fw, const struct matrix_request *request,
                         const struct matrix *matrix, const struct caption *caption)
{
    struct buffer settings = {0};
    if (matrix->modules.width * matrix->scale_x > block_room(fw->layout)) {
        warn_too_wide(fw, request, matrix);
        if (request->type == AZTEC && !fw->layout->page.on)
            line_print(fw->layout,
                       matrix->modules.height * matrix->scale_y * fw->profile->steps_per_dot);
        return;
    }
    if (fw->job->callbacks.line)
        spell_settings(request, &settings);
    const struct label label = {ESCPOS_SYMBOL, matrix_name(request->type, &request->settings),
                                request->data, buffer_bytes(&settings)};
    block_print_symbol(fw->layout, &matrix->modules,
                       (struct scale){matrix->scale_x, matrix->scale_y}, &label, caption);
    free_checked(fw->job, &settings);
}

/* A composite's caption. Returns its size. */
static size_t spell_linear_part(const struct stored_symbol *symbol,
                                uint16_t characters[static MOST_CAPTION + 1])
{
    /* By type from 65: how many digits it has before its check digit. */
    static const uint8_t digit_counts[] = {7, 12, 11, 0, 0, 13, 13, 13, 13, 13};
    const struct bytes data = buffer_bytes(&symbol->linear_data);
    const size_t type = (size_t)symbol->encoded_settings.mode - 'A';
    size_t size = 0;
    for (; size < MIN(data.size, MOST_CAPTION); size++)
        characters[size] = (uint16_t)MIN(MAX(data.at[size], ' '), '~');
    if (type < COUNT_OF(digit_counts) && size == digit_counts[type])
        characters[size++] = (uint8_t)gs1_check_digit(data);
    return size;
}

void on_print_symbol(struct firmware *fw, struct bytes arg)
{
    const struct stored_symbol *symbol = &fw->memory->symbol;
    if (!is_stored(fw)) {
        warn(fw->job, NOTHING_STORED, "no data is stored for this symbol; send function 80 first");
        return;
    }
    const struct matrix *matrix = stored_matrix(fw);
    if (!matrix)
        return;
    if (symbol->encoded_settings.is_model_1)
        warn(fw->job, APPROXIMATED,
             "a model 1 QR code is shown as model 2; few scanners read model 1");
    uint16_t characters[MOST_CAPTION + 1];
    const int font = symbol->type == COMPOSITE ? fw->settings->composite_caption : 0;
    const struct caption caption = {characters, spell_linear_part(symbol, characters), false,
                                    font != 0,  font == 2 ? FONT_B : FONT_A,           false};
    const struct matrix_request request =
        request_for(fw, symbol->type, symbol->encoded_settings, buffer_bytes(&symbol->data));
    print_matrix(fw, &request, matrix, &caption);
}

/* Epson's codes. Only a Composite's are known in this detail. */
static const char *size_error(const struct firmware *fw, const struct matrix *matrix)
{
    const bool is_composite = addressed_symbol(fw) == COMPOSITE;
    if (!matrix)
        return is_composite && !is_stored(fw) ? "1006" : "1001";
    return is_composite && !line_is_empty(fw->layout) ? "2001" : "2002";
}

static int caption_height(const struct firmware *fw)
{
    const int font = addressed_symbol(fw) == COMPOSITE ? fw->settings->composite_caption : 0;
    return font
               ? font_metrics((enum font_id)(font == 2 ? fw->profile->font_b : fw->profile->font_a))
                     .height
               : 0;
}

void on_symbol_size(struct firmware *fw, struct bytes arg)
{
    static const char identifiers[MATRIX_TYPE_COUNT] = {0x2f, 0x36, 0x37, 0x4f, 0x50, 0x58, 0x59};
    const enum matrix_type type = addressed_symbol(fw);
    const struct matrix *matrix = is_stored(fw) ? stored_matrix(fw) : NULL;
    const int width = matrix ? matrix->modules.width * matrix->scale_x : 0;
    const int height = matrix ? matrix->modules.height * matrix->scale_y + caption_height(fw) : 0;
    const bool printable = matrix && width <= block_room(fw->layout) && line_is_empty(fw->layout);
    const char *error_code = printable ? "0000" : size_error(fw, matrix);
    char body[48], meaning[64];
    const int size =
        snprintf(body, sizeof body,
                 "%c%d\x1f%d\x1f"
                 "1\x1f%d%s",
                 identifiers[type], width, height, !printable, type >= COMPOSITE ? error_code : "");
    snprintf(meaning, sizeof meaning, "%d by %d dots, %sprintable", width, height,
             printable ? "" : "not ");
    reply_block(fw, "7", (struct bytes){(const uint8_t *)body, (size_t)size}, meaning);
}

void print_direct_symbol(struct firmware *fw, enum matrix_type type, int size, int level,
                         int module_dots, struct bytes data)
{
    struct matrix_settings settings = {.module_dots = module_dots};
    if (type == QR_CODE && in_range(fw->job, size, 0, 40)) {
        settings.version = size;
        settings.level = level;
    } else if (type == PDF417 && in_range(fw->job, size, 0, 30) && in_range(fw->job, level, 0, 8)) {
        settings.columns = size;
        settings.level = level;
        settings.row_modules = 3;
    } else if (type == DATA_MATRIX) {
        settings.rows = size;
        settings.columns = size ? level : 0;
        settings.shape = size && level && size != level;
    } else {
        return;
    }
    const struct matrix_request request = request_for(fw, type, settings, data);
    struct matrix matrix;
    if (!data.size)
        warn(fw->job, SYMBOL_DATA, "it has no data, so nothing is printed");
    if (!data.size || !encode(fw, &request, &matrix))
        return;
    print_matrix(fw, &request, &matrix, NULL);
    bitmap_free(&matrix.modules);
    if (fw->profile->symbols_erase_downloads) {
        memory_forget_characters(fw->memory);
        bitmap_free(&fw->memory->download);
    }
}

struct extent direct_symbol_length(const struct firmware *fw, struct bytes arg)
{
    return needs(5 + (size_t)le16(arg.at + 3));
}

void on_direct_symbol(struct firmware *fw, struct bytes arg)
{
    const enum matrix_type type = fw->settings->direct_symbol;
    const int level =
        type == QR_CODE ? find_choice("L|M|Q|H", (const char[]){(char)arg.at[1], '\0'}) : arg.at[1];
    if (level < 0)
        warn(fw->job, BAD_PARAMETER,
             "a QR code's level is the letter L, M, Q or H, so nothing is printed");
    else if (in_range(fw->job, arg.at[2], 1, MAX_MODULE_DOTS))
        print_direct_symbol(fw, type, arg.at[0], level, arg.at[2], bytes_after(arg, 5));
}
