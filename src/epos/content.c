/* Decodes the text that an element holds. */
#include "base/base64.h"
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

/* A code's data has \xNN for a byte, and \\ for a backslash. */
static void decode_escapes(struct bytes text, struct buffer *out)
{
    for (size_t i = 0; i < text.size; i++) {
        const uint8_t kind = text.at[i] == '\\' && i + 1 < text.size ? text.at[i + 1] : 0;
        const int byte = kind == 'x' ? hex_pair(bytes_after(text, i + 2)) : UNSET;
        buffer_append_byte(out, byte == UNSET ? text.at[i] : (uint8_t)byte);
        i += byte != UNSET ? 3 : kind == '\\';
    }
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
        decode_escapes(text, &decoded);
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
