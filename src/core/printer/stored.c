/* What survives power-off, as the caller saves and restores it. */
#include "core/printer/printer.h"

static bool is_image(enum escpos_nv_kind kind)
{
    return kind <= ESCPOS_NV_GRAPHIC;
}

bool escpos_nv_get(const escpos_printer *p, size_t index, struct escpos_nv_item *item)
{
    if (index >= store_count(printer_own_nv(p)))
        return false;
    const struct stored_item *stored = store_item(printer_own_nv(p), index);
    const struct bitmap *data = &stored->data;
    const bool image = is_image(stored->kind);
    *item = (struct escpos_nv_item){stored->kind,
                                    stored->key,
                                    image ? data->width : 0,
                                    image ? data->height : 0,
                                    data->dots,
                                    data->stride * (size_t)data->height};
    return true;
}

static bool key_is_valid(enum escpos_nv_kind kind, unsigned key)
{
    switch (kind) {
    case ESCPOS_NV_BIT_IMAGE:
        return key >= 1 && key <= 255;
    case ESCPOS_NV_SLOT:
        return key <= 7;
    case ESCPOS_NV_GRAPHIC:
    case ESCPOS_NV_RECORD:
        return key >> 8 >= ' ' && key >> 8 <= '~' && (key & 0xff) >= ' ' && (key & 0xff) <= '~';
    case ESCPOS_NV_USER_AREA:
        return key == 0;
    case ESCPOS_NV_SETTING:
        return key <= 0xffff;
    }
    return false;
}

bool escpos_nv_put(escpos_printer *p, const struct escpos_nv_item *item, struct escpos_error *error)
{
    enum { MOST_WIDTH = 8192, MOST_HEIGHT = 2304 };
    struct store *nv = &p->memory.nv;
    if (!key_is_valid(item->kind, item->key))
        return failure(error, "key %u is out of range", item->key);
    if (!is_image(item->kind)) {
        const size_t least = item->kind == ESCPOS_NV_USER_AREA ? USER_AREA_BYTES : 1;
        if (item->size < least || item->size > RECORD_MEMORY_BYTES)
            return failure(error, "%zu bytes is the wrong size", item->size);
        return store_put_bytes(nv, item->kind, item->key,
                               (struct bytes){item->bytes, item->size}) ||
               failure(error, "out of memory");
    }
    if (item->width < 1 || item->width > MOST_WIDTH || item->height < 1 ||
        item->height > MOST_HEIGHT)
        return failure(error, "an image of %d by %d dots is outside the limit of %d by %d",
                       item->width, item->height, MOST_WIDTH, MOST_HEIGHT);
    if (item->size != bytes_for(item->width) * (size_t)item->height)
        return failure(error, "the image's bytes do not match its size");
    struct bitmap image;
    return (bitmap_from_rows(&image, item->width, item->height, item->bytes) &&
            store_put(nv, item->kind, item->key, image)) ||
           failure(error, "out of memory");
}

void escpos_get_counters(const escpos_printer *p, struct escpos_counters *counters)
{
    *counters = mechanism_counters(&p->mechanism);
}

void escpos_set_counters(escpos_printer *p, const struct escpos_counters *counters)
{
    p->mechanism.counters = *counters;
    p->mechanism.counters.lifetime[ESCPOS_POWERED_MS] -= p->mechanism.clock_ns / 1000000;
}
