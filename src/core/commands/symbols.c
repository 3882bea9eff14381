/* Stores, measures and prints two-dimensional symbols. */
#include "core/commands/handlers.h"

#include <stdio.h>

enum { MOST_CAPTION = 128 };

static void store_part(escpos_printer *p, struct buffer *part, struct bytes data)
{
    struct stored_symbol *symbol = &p->memory.symbol;
    const enum matrix_type type = addressed_symbol(p);
    /* One area serves every type. */
    if (symbol->type != type)
        symbol->data.size = symbol->linear_data.size = 0;
    memory_forget_symbol(symbol);
    symbol->type = type;
    part->size = 0;
    if (!buffer_append(part, data.at, data.size))
        out_of_memory(p);
}

void on_store_symbol(escpos_printer *p, struct bytes arg)
{
    if (in_range(p, arg.at[0], '0', '0'))
        store_part(p, &p->memory.symbol.data, bytes_after(arg, 1));
}

void on_store_databar(escpos_printer *p, struct bytes arg)
{
    if (arg.at[1] != 'H' && arg.at[1] != 'I' && arg.at[1] != 'L') {
        warn(p, BAD_PARAMETER, "type %d is not stacked, so nothing is stored; use 72, 73 or 76",
             arg.at[1]);
        return;
    }
    p->settings.matrix[STACKED_DATABAR].mode = arg.at[1];
    store_part(p, &p->memory.symbol.data, bytes_after(arg, 2));
}

void on_store_composite(escpos_printer *p, struct bytes arg)
{
    struct matrix_settings *settings = &p->settings.matrix[COMPOSITE];
    const bool linear = arg.at[1] == '0';
    if (!in_range(p, arg.at[1], '0', '1') || !in_range(p, arg.at[2], 'A', linear ? 'M' : 'B'))
        return;
    if (linear)
        settings->mode = arg.at[2];
    else
        settings->composite_mode = arg.at[2] == 'B';
    store_part(p, linear ? &p->memory.symbol.linear_data : &p->memory.symbol.data,
               bytes_after(arg, 3));
}

/* Warns and returns false if the data makes no symbol. */
static bool encode(escpos_printer *p, const struct matrix_request *request, struct matrix *matrix)
{
    struct escpos_error cause = {"out of memory"};
    if (!spend(p, 25000 + request->data.size * 2000))
        return false;
    const enum encode_result result = matrix_encode(request, matrix, &cause);
    if (result == NO_MEMORY)
        return out_of_memory(p);
    if (result != ENCODED) {
        spend(p, 1000000);
        return warn(p, SYMBOL_DATA, "no %s is printed: %s; %s",
                    matrix_name(request->type, &request->settings), cause.message,
                    result == TOO_MUCH_DATA ? "shorten the data, or allow a larger symbol"
                                            : "correct the data");
    }
    spend(p, (request->type == MAXICODE ? 10 : 100) * (uint64_t)matrix->modules.width *
                 (uint64_t)matrix->modules.height);
    return true;
}

static struct matrix_request request_for(const escpos_printer *p, enum matrix_type type,
                                         struct matrix_settings settings, struct bytes data)
{
    if (type == PDF417)
        settings.max_width_dots = block_room(p);
    return (struct matrix_request){type, settings, data,
                                   buffer_bytes(&p->memory.symbol.linear_data)};
}

static bool is_stored(const escpos_printer *p)
{
    return p->memory.symbol.type == addressed_symbol(p) && p->memory.symbol.data.size;
}

static const struct matrix *stored_matrix(escpos_printer *p)
{
    struct stored_symbol *symbol = &p->memory.symbol;
    const struct matrix_request request =
        request_for(p, symbol->type, p->settings.matrix[symbol->type], buffer_bytes(&symbol->data));
    if (!symbol->encoded ||
        memcmp(&symbol->encoded_settings, &request.settings, sizeof request.settings) != 0) {
        memory_forget_symbol(symbol);
        symbol->encoded = encode(p, &request, &symbol->matrix);
        symbol->encoded_settings = request.settings;
    }
    return symbol->encoded ? &symbol->matrix : NULL;
}

static void print_matrix(escpos_printer *p, const struct matrix *matrix, const struct label *label,
                         const struct caption *caption)
{
    const int width = matrix->modules.width * matrix->scale_x;
    const int fitting = block_room(p) / matrix->modules.width;
    char cure[48] = "shorten the data";
    if (width <= block_room(p)) {
        block_print_symbol(p, &matrix->modules, (struct scale){matrix->scale_x, matrix->scale_y},
                           label, caption);
        return;
    }
    if (fitting > 1)
        snprintf(cure, sizeof cure, "use a module of %d dots", fitting);
    warn(p, SYMBOL_TOO_WIDE,
         "the %s is %d dots wide and there is room for %d, so it is not "
         "printed; %s",
         label->name, width, block_room(p), cure);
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

void on_print_symbol(escpos_printer *p, struct bytes arg)
{
    const struct stored_symbol *symbol = &p->memory.symbol;
    if (!is_stored(p)) {
        warn(p, NOTHING_STORED, "no data is stored for this symbol; send function 80 first");
        return;
    }
    const struct matrix *matrix = stored_matrix(p);
    if (!matrix)
        return;
    if (symbol->type == QR_CODE && p->settings.qr_model_1)
        warn(p, APPROXIMATED, "a model 1 QR code is shown as model 2; few scanners read model 1");
    uint16_t characters[MOST_CAPTION + 1];
    const int font = symbol->type == COMPOSITE ? p->settings.composite_caption : 0;
    const struct caption caption = {characters, spell_linear_part(symbol, characters), false,
                                    font != 0, font == 2};
    const struct label label = {ESCPOS_SYMBOL, matrix_name(symbol->type, &symbol->encoded_settings),
                                buffer_bytes(&symbol->data)};
    print_matrix(p, matrix, &label, &caption);
}

void on_symbol_size(escpos_printer *p, struct bytes arg)
{
    static const char identifiers[MATRIX_TYPE_COUNT] = {0x2f, 0x36, 0x37, 0x4f, 0x50, 0x58, 0x59};
    const enum matrix_type type = addressed_symbol(p);
    const struct matrix *matrix = is_stored(p) ? stored_matrix(p) : NULL;
    const int width = matrix ? matrix->modules.width * matrix->scale_x : 0;
    const int height = matrix ? matrix->modules.height * matrix->scale_y : 0;
    const bool printable = matrix && width <= block_room(p) && line_is_empty(p);
    const char *error_code = printable ? "0000" : matrix ? "2002" : "1001";
    char body[48], meaning[64];
    const int size =
        snprintf(body, sizeof body,
                 "%c%d\x1f%d\x1f"
                 "1\x1f%d%s",
                 identifiers[type], width, height, !printable, type >= COMPOSITE ? error_code : "");
    snprintf(meaning, sizeof meaning, "%d by %d dots, %sprintable", width, height,
             printable ? "" : "not ");
    reply_block(p, "7", (struct bytes){(const uint8_t *)body, (size_t)size}, meaning);
}

void print_direct_symbol(escpos_printer *p, enum matrix_type type, int size, int level,
                         int module_dots, struct bytes data)
{
    struct matrix_settings settings = {.module_dots = module_dots};
    if (type == QR_CODE && in_range(p, size, 0, 40)) {
        settings.version = size;
        settings.level = level;
    } else if (type == PDF417 && in_range(p, size, 0, 30) && in_range(p, level, 0, 8)) {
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
    const struct matrix_request request = request_for(p, type, settings, data);
    struct matrix matrix;
    if (!data.size)
        warn(p, SYMBOL_DATA, "it has no data, so nothing is printed");
    if (!data.size || !encode(p, &request, &matrix))
        return;
    print_matrix(p, &matrix, &(struct label){ESCPOS_SYMBOL, matrix_name(type, &settings), data},
                 NULL);
    bitmap_free(&matrix.modules);
    if (p->profile->symbols_erase_downloads) {
        memory_forget_characters(&p->memory);
        bitmap_free(&p->memory.download);
    }
}

struct extent direct_symbol_length(const escpos_printer *p, struct bytes arg)
{
    return needs(5 + (size_t)le16(arg.at + 3));
}

void on_direct_symbol(escpos_printer *p, struct bytes arg)
{
    const enum matrix_type type = p->settings.direct_symbol;
    const int level =
        type == QR_CODE ? find_choice("L|M|Q|H", (const char[]){(char)arg.at[1], '\0'}) : arg.at[1];
    if (level < 0)
        warn(p, BAD_PARAMETER,
             "a QR code's level is the letter L, M, Q or H, so nothing is printed");
    else if (in_range(p, arg.at[2], 1, MAX_MODULE_DOTS))
        print_direct_symbol(p, type, arg.at[0], level, arg.at[2], bytes_after(arg, 5));
}
