#include "core/symbols/zint_modules.h"

#include "core/base/buffer.h"

#include <stdio.h>

/* GS1 General Specifications, figure 7.8.5-2: elements that need no FNC1 after them. */
static size_t predefined_size(const uint8_t *identifier)
{
    const int prefix = (identifier[0] - '0') * 10 + identifier[1] - '0';
    if (prefix >= 0 && prefix <= 4)
        return prefix == 0 ? 20 : prefix == 4 ? 18 : 16;
    if (prefix >= 11 && prefix <= 20)
        return prefix == 20 ? 4 : 8;
    if (prefix >= 31 && prefix <= 36)
        return 10;
    return prefix == 41 ? 16 : SIZE_MAX;
}

/* zint wants "[01]...[10]..." and adds FNC1 itself. In ESC/POS parentheses only format the caption,
 * and {1 is FNC1. */
static void bracket_gs1(struct bytes data, struct buffer *out)
{
    uint8_t identifier[2] = {0};
    size_t element_size = 0;
    for (size_t i = 0; i < data.size; i++) {
        const bool escape = data.at[i] == '{' && i + 1 < data.size;
        const uint8_t byte = data.at[escape ? ++i : i];
        if (escape ? byte == '1' : byte == '(' || byte == ')') {
            element_size = escape ? 0 : element_size;
            continue;
        }
        if (element_size >= 2 && element_size == predefined_size(identifier))
            element_size = 0;
        if (element_size < 2)
            identifier[element_size] = byte;
        buffer_append_string(out, element_size ? "" : "[");
        buffer_append_byte(out, byte);
        buffer_append_string(out, ++element_size == 2 ? "]" : "");
    }
}

static int row_height(const struct zint_symbol *symbol, const struct zint_request *request, int row)
{
    if (!request->bar_height_modules)
        return 1;
    /* Separators and composite rows have a small height of their own; rows of bars are set by it.
     */
    const int fixed = (int)symbol->row_height[row];
    const bool stacked_pair =
        symbol->symbology == BARCODE_DBAR_STK || symbol->symbology == BARCODE_DBAR_STK_CC;
    return fixed > 0 && (fixed <= 3 || stacked_pair) ? fixed : request->bar_height_modules;
}

static bool copy_modules(const struct zint_symbol *symbol, const struct zint_request *request,
                         struct bitmap *modules)
{
    int height = 0;
    for (int row = 0; row < symbol->rows; row++)
        height += row_height(symbol, request, row);
    if (!bitmap_init(modules, symbol->width, height))
        return false;
    for (int row = 0, y = 0; row < symbol->rows; row++) {
        for (int copies = row_height(symbol, request, row); copies > 0; copies--, y++) {
            for (size_t i = 0; i < modules->stride; i++)
                bitmap_row(modules, y)[i] = reverse_bits(symbol->encoded_data[row][i]);
        }
    }
    return true;
}

static enum encode_result encode(struct zint_symbol *symbol, const struct zint_request *request,
                                 struct bytes data, struct escpos_error *error)
{
    symbol->symbology = request->symbology;
    symbol->input_mode = request->gs1 ? GS1_MODE | GS1NOCHECK_MODE : DATA_MODE;
    symbol->option_1 = request->option_1 || request->option_1_is_zero ? request->option_1 : -1;
    symbol->option_2 = request->option_2;
    symbol->option_3 = request->option_3;
    if (!data.size) {
        failure(error, "there is no data");
        return BAD_DATA;
    }
    const int status = ZBarcode_Encode(symbol, data.at, (int)data.size);
    /* "Invalid option" is how zint says that it outgrew the rows or columns asked for. */
    if (status < ZINT_ERROR && status != ZINT_WARN_INVALID_OPTION)
        return ENCODED;
    const char *colon = strstr(symbol->errtxt, ": ");
    failure(error, "%s", colon ? colon + 2 : symbol->errtxt);
    if (status == ZINT_ERROR_MEMORY)
        return NO_MEMORY;
    return status == ZINT_ERROR_TOO_LONG || status < ZINT_ERROR ? TOO_MUCH_DATA : BAD_DATA;
}

enum encode_result zint_modules(const struct zint_request *request, struct bitmap *modules,
                                struct escpos_error *error)
{
    struct buffer data = {0}, primary = {0};
    if (request->gs1)
        bracket_gs1(request->data, &data);
    if (request->gs1_primary)
        bracket_gs1(request->primary, &primary);
    else if (request->primary.size)
        buffer_append(&primary, request->primary.at, request->primary.size);

    struct zint_symbol *symbol = ZBarcode_Create();
    enum encode_result result = NO_MEMORY;
    failure(error, "out of memory");
    if (symbol && primary.size >= sizeof symbol->primary) {
        failure(error, "its linear part is too long");
        result = TOO_MUCH_DATA;
    } else if (symbol && !data.failed && !primary.failed) {
        snprintf(symbol->primary, sizeof symbol->primary, "%s", buffer_string(&primary));
        result = encode(symbol, request, request->gs1 ? buffer_bytes(&data) : request->data, error);
    }
    if (result == ENCODED && !copy_modules(symbol, request, modules))
        result = NO_MEMORY;
    if (symbol)
        ZBarcode_Delete(symbol);
    buffer_free(&data);
    buffer_free(&primary);
    return result;
}
