#include "core/symbols/gs1.h"

enum { IDENTIFIER_SIZE = 2, VARIABLE_SIZE = 0 };

/* GS1 General Specifications, figure 7.8.5-2: elements that need no FNC1 after them. */
static size_t predefined_size(const struct buffer *element)
{
    if (element->size < IDENTIFIER_SIZE)
        return VARIABLE_SIZE;
    const int prefix = (element->at[0] - '0') * 10 + element->at[1] - '0';
    if (prefix >= 0 && prefix <= 4)
        return prefix == 0 ? 20 : prefix == 4 ? 18 : 16;
    if (prefix >= 11 && prefix <= 20)
        return prefix == 20 ? 4 : 8;
    if (prefix >= 31 && prefix <= 36)
        return 10;
    return prefix == 41 ? 16 : VARIABLE_SIZE;
}

/* Moves an element, of which there may be none, to `out`. */
static bool add_element(struct buffer *element, bool is_last, struct buffer *out,
                        struct escpos_error *error)
{
    const char *text = buffer_string(element);
    const size_t size = element->size;
    if (!size)
        return true;
    if (!is_digit(text[0]) || !is_digit(text[1]))
        return failure(error, "a GS1 element does not start with the digits of an identifier");
    const bool is_alone = is_last && !out->size;
    if (is_alone && size == IDENTIFIER_SIZE)
        return failure(error, "the GS1 element (%.2s) has no data", text);
    /* zint puts no FNC1 after one that is short, and reads a leading date without counting. */
    const bool is_date = text[0] == '1' && (text[1] == '1' || text[1] == '7');
    if (size < predefined_size(element) && (!is_last || (is_alone && is_date)))
        return failure(error, "the GS1 element (%.2s) takes %zu more characters", text,
                       predefined_size(element) - size);
    /* zint 2.11 takes (23n) for an element of fixed size. An empty identifier keeps the FNC1. */
    if (text[0] == '2' && text[1] == '3')
        buffer_printf(out, "[]%s", text);
    else
        buffer_printf(out, "[%.2s]%s", text, text + IDENTIFIER_SIZE);
    element->size = 0;
    return true;
}

bool gs1_bracket(struct bytes data, struct buffer *out, struct escpos_error *error)
{
    struct buffer element = {0};
    bool valid = true, is_closed = false;
    for (size_t i = 0; valid && i < data.size; i++) {
        const bool escape = data.at[i] == '{' && i + 1 < data.size;
        const uint8_t byte = data.at[escape ? ++i : i];
        if (escape ? byte == '1' : byte == '(' || byte == ')') {
            is_closed |= escape;
        } else if (byte < ' ' || byte > '~' || byte == '[' || byte == ']') {
            valid = failure(error, "GS1 data cannot hold byte 0x%02x", byte);
        } else {
            valid = !is_closed || add_element(&element, false, out, error);
            buffer_append_byte(&element, byte);
            is_closed = element.size == predefined_size(&element);
        }
    }
    valid = valid && add_element(&element, true, out, error);
    out->failed |= element.failed;
    buffer_free(&element);
    return valid;
}
