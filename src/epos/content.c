/* Decodes the text that an element holds. */
#include "base/base64.h"
#include "base/utf8.h"
#include "core/text/multibyte.h"
#include "epos/schema.h"

static bool is_space(uint8_t byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n';
}

/* The byte that two hex digits give, or UNSET. */
static int hex_pair(struct bytes text)
{
    const bool is_pair = text.size >= 2 && hex_value(text.at[0]) >= 0 && hex_value(text.at[1]) >= 0;
    return is_pair ? hex_value(text.at[0]) * 16 + hex_value(text.at[1]) : UNSET;
}

/* False if Shift JIS lacks the character. */
static bool append_shift_jis(struct buffer *out, uint32_t code_point)
{
    enum { FIRST_HALF_WIDTH = 0xff61, LAST_HALF_WIDTH = 0xff9f, FIRST_KANA_BYTE = 0xa1 };
    /* Yen, overline, minus and wave dash, which the table has under Microsoft's code points. */
    static const uint32_t forms[][2] = {
        {0xa5, '\\'}, {0x203e, '~'}, {0x2212, 0xff0d}, {0x301c, 0xff5e}};
    uint8_t bytes[4];
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        code_point = forms[i][0] == code_point ? forms[i][1] : code_point;
    size_t size = 1;
    if (code_point < 0x80)
        bytes[0] = (uint8_t)code_point;
    else if (code_point >= FIRST_HALF_WIDTH && code_point <= LAST_HALF_WIDTH)
        bytes[0] = (uint8_t)(code_point - FIRST_HALF_WIDTH + FIRST_KANA_BYTE);
    else
        size = multibyte_encode(ESCPOS_SHIFT_JIS, code_point, bytes);
    buffer_append(out, bytes, size);
    return size > 0;
}

/* A code's data has \xNN for a byte, and \\ for a backslash. Returns the first character that
 * Shift JIS was wanted for and lacks, or 0. */
static uint32_t decode_escapes(struct bytes text, bool wants_shift_jis, struct buffer *out)
{
    out->size = 0;
    for (size_t size = 0; text.size; text = bytes_after(text, size)) {
        const uint8_t kind = *text.at == '\\' && text.size > 1 ? text.at[1] : 0;
        const int byte = kind == 'x' ? hex_pair(bytes_after(text, 2)) : UNSET;
        uint32_t code_point = 0;
        if (wants_shift_jis && *text.at >= 0x80 && (size = utf8_decode(text, &code_point))) {
            if (!append_shift_jis(out, code_point))
                return code_point;
        } else {
            buffer_append_byte(out, byte == UNSET ? *text.at : (uint8_t)byte);
            size = byte != UNSET ? 4 : 1 + (kind == '\\');
        }
    }
    return 0;
}

/* Epson's manual has QR text sent in JIS. It does not say what becomes of other characters, so a
 * text that has any stays whole, in UTF-8. */
static void decode_code(struct element *code, struct bytes text, struct buffer *out)
{
    code->beyond_jis = decode_escapes(text, is_qr_code(code), out);
    if (code->beyond_jis)
        decode_escapes(text, false, out);
}

static bool decode_hex(struct bytes text, struct buffer *out)
{
    for (size_t i = 0; i < text.size; i++) {
        const int byte = hex_pair(bytes_after(text, i));
        if (byte == UNSET && !is_space(text.at[i]))
            return false;
        if (byte != UNSET)
            buffer_append_byte(out, (uint8_t)byte);
        i += byte != UNSET;
    }
    return true;
}

static bool decode_base64(struct bytes text, struct buffer *out)
{
    struct base64 decoder = {0};
    for (size_t i = 0; i < text.size; i++) {
        if (!is_space(text.at[i]) && !base64_take(&decoder, (char)text.at[i], out))
            return false;
    }
    return !base64_is_cut_short(&decoder);
}

/* Rows that were not padded to whole bytes are a little short, and only shear. */
static bool has_image_data(const struct element *image, struct escpos_error *error)
{
    const size_t size = image_row_size(image) * (size_t)image->values[HEIGHT];
    return image->content_size >= size / 2 ||
           failure(error, "<image> of %d by %d dots needs %zu bytes, and has %zu",
                   image->values[WIDTH], image->values[HEIGHT], size, image->content_size);
}

bool element_decode(struct element *element, struct buffer *contents, struct escpos_error *error)
{
    const enum content content = element_content(element->kind);
    const struct bytes text = bytes_after(buffer_bytes(contents), element->content_start);
    struct buffer decoded = {0};
    element->content_size = text.size;
    if (content <= TEXT_CONTENT)
        return true;
    if (content == ESCAPED_CONTENT)
        decode_code(element, text, &decoded);
    const bool is_valid = content == ESCAPED_CONTENT ||
                          (content == HEX_CONTENT ? decode_hex : decode_base64)(text, &decoded);
    element->content_size = decoded.size;
    contents->size = element->content_start;
    buffer_append(contents, decoded.at, decoded.size);
    contents->failed |= decoded.failed;
    buffer_free(&decoded);
    if (!is_valid)
        return failure(error, "<%s> must hold %s", element_name(element->kind),
                       content == HEX_CONTENT ? "pairs of hex digits" : "base64");
    return element->kind != EPOS_IMAGE || contents->failed || has_image_data(element, error);
}
