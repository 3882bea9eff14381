#include "export/inheritance_json.h"

static void write_hex(const char *prefix, struct bytes bytes, struct buffer *out)
{
    buffer_printf(out, "%s\"", prefix);
    buffer_append_hex(out, bytes, false);
    buffer_append_byte(out, '"');
}

static void write_item(const struct stored_item *item, struct buffer *out)
{
    const struct bitmap *data = &item->data;
    buffer_printf(out, "{\"kind\": %d, \"key\": %u, \"width\": %d, \"height\": %d, ", item->kind,
                  item->key, data->width, data->height);
    write_hex("\"hex\": ", (struct bytes){data->dots, data->stride * (size_t)data->height}, out);
    buffer_append_byte(out, '}');
}

void inheritance_write(const struct inheritance *inherited, struct buffer *out)
{
    const size_t count = store_count(&inherited->nv);
    if (!inherited->commands.size && !inherited->macro.size && !inherited->spare_steps &&
        !inherited->dumps_hex && !count)
        return;
    write_hex(",\n  \"inherited\": {\"commands\": ", buffer_bytes(&inherited->commands), out);
    if (inherited->macro.size)
        write_hex(", \"macro\": ", buffer_bytes(&inherited->macro), out);
    if (inherited->spare_steps)
        buffer_printf(out, ", \"steps\": %d", inherited->spare_steps);
    buffer_append_string(out, inherited->dumps_hex ? ", \"hex_dump\": true" : "");
    for (size_t i = 0; i < count; i++) {
        buffer_append_string(out, i ? ", " : ", \"nv\": [");
        write_item(store_item(&inherited->nv, i), out);
    }
    buffer_append_string(out, count ? "]}" : "}");
}

static bool read_hex(const json_t *object, const char *name, struct buffer *out)
{
    const char *hex = json_string_value(json_object_get(object, name));
    for (; hex && hex_value(hex[0]) >= 0 && hex_value(hex[1]) >= 0; hex += 2)
        buffer_append_byte(out, (uint8_t)(hex_value(hex[0]) << 4 | hex_value(hex[1])));
    return !out->failed;
}

static bool read_item(json_t *object, struct store *nv)
{
    enum { MOST_DOTS = 8192 };
    struct buffer dots = {0};
    struct bitmap data;
    int kind = -1, key = 0, width = 0, height = 0;
    json_unpack(object, "{sisisisi}", "kind", &kind, "key", &key, "width", &width, "height",
                &height);
    bool is_read = read_hex(object, "hex", &dots);
    const bool is_printable = (kind >= 0 && kind <= ESCPOS_NV_GRAPHIC) || kind == ESCPOS_NV_SETTING;
    if (is_read && is_printable && key >= 0 && MIN(width, height) > 0 &&
        MAX(width, height) <= MOST_DOTS && dots.size == bytes_for(width) * (size_t)height)
        is_read = bitmap_from_rows(&data, width, height, dots.at) &&
                  store_put(nv, (enum escpos_nv_kind)kind, (unsigned)key, data);
    buffer_free(&dots);
    return is_read;
}

bool inheritance_read(json_t *object, struct inheritance *inherited)
{
    const json_t *items = json_object_get(object, "nv");
    inherited->dumps_hex = json_is_true(json_object_get(object, "hex_dump"));
    inherited->spare_steps = (int)(json_integer_value(json_object_get(object, "steps")) & 0xff);
    for (size_t i = 0; i < json_array_size(items); i++) {
        if (!read_item(json_array_get(items, i), &inherited->nv))
            return false;
    }
    return read_hex(object, "commands", &inherited->commands) &&
           read_hex(object, "macro", &inherited->macro);
}
