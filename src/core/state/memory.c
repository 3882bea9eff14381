#include "core/state/memory.h"

#include <stdlib.h>

void memory_forget_characters(struct memory *memory)
{
    free(memory->user_glyphs);
    memory->user_glyphs = NULL;
}

void memory_forget_symbol(struct stored_symbol *symbol)
{
    bitmap_free(&symbol->matrix.modules);
    symbol->encoded = false;
}

void memory_initialise(struct memory *memory)
{
    memory_forget_characters(memory);
    memory_forget_symbol(&memory->symbol);
    buffer_free(&memory->user_hanzi);
    buffer_free(&memory->symbol.data);
    buffer_free(&memory->symbol.linear_data);
    bitmap_free(&memory->download);
    bitmap_free(&memory->graphic);
}

void store_free(struct store *store)
{
    for (size_t i = 0; i < store_count(store); i++)
        bitmap_free(&store_item(store, i)->data);
    buffer_free(&store->items);
}

void memory_free(struct memory *memory)
{
    memory_initialise(memory);
    store_free(&memory->download_graphics);
    store_free(&memory->nv);
}

/* The place of the first item that does not come before this kind and key. */
static size_t place_of(const struct store *store, enum escpos_nv_kind kind, unsigned key)
{
    size_t low = 0, high = store_count(store);
    while (low < high) {
        const size_t middle = (low + high) / 2;
        const struct stored_item *item = store_item(store, middle);
        if (item->kind < kind || (item->kind == kind && item->key < key))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void remove_items(struct store *store, size_t first, size_t end)
{
    if (first == end)
        return;
    store->changes++;
    for (size_t i = first; i < end; i++) {
        store->used_bytes[store_item(store, i)->kind] -= stored_size(&store_item(store, i)->data);
        bitmap_free(&store_item(store, i)->data);
    }
    memmove(store_item(store, first), store_item(store, end),
            (store_count(store) - end) * sizeof(struct stored_item));
    store->items.size -= (end - first) * sizeof(struct stored_item);
}

const struct bitmap *store_find(const struct store *store, enum escpos_nv_kind kind, unsigned key)
{
    const size_t place = place_of(store, kind, key);
    return place < place_of(store, kind, key + 1) ? &store_item(store, place)->data : NULL;
}

void store_remove(struct store *store, enum escpos_nv_kind kind, unsigned key)
{
    remove_items(store, place_of(store, kind, key), place_of(store, kind, key + 1));
}

void store_clear(struct store *store, enum escpos_nv_kind kind)
{
    remove_items(store, place_of(store, kind, 0), place_of(store, kind, UINT32_MAX));
}

bool store_put(struct store *store, enum escpos_nv_kind kind, unsigned key, struct bitmap data)
{
    store_remove(store, kind, key);
    const size_t place = place_of(store, kind, key), count = store_count(store);
    if (!buffer_extend(&store->items, sizeof(struct stored_item))) {
        bitmap_free(&data);
        return false;
    }
    memmove(store_item(store, place + 1), store_item(store, place),
            (count - place) * sizeof(struct stored_item));
    *store_item(store, place) = (struct stored_item){kind, key, data};
    store->changes++;
    store->used_bytes[kind] += stored_size(&data);
    return true;
}

bool store_put_bytes(struct store *store, enum escpos_nv_kind kind, unsigned key, struct bytes data)
{
    struct bitmap row;
    return bitmap_from_rows(&row, (int)data.size * 8, 1, data.at) &&
           store_put(store, kind, key, row);
}

bool store_put_copy(struct store *store, enum escpos_nv_kind kind, unsigned key,
                    const struct bitmap *data)
{
    struct bitmap copy;
    return bitmap_from_rows(&copy, data->width, data->height, data->dots) &&
           store_put(store, kind, key, copy);
}

bool store_copy(struct store *copy, const struct store *store)
{
    for (size_t i = 0; i < store_count(store); i++) {
        const struct stored_item *item = store_item(store, i);
        if (!store_put_copy(copy, item->kind, item->key, &item->data))
            return false;
    }
    return true;
}

size_t stored_size(const struct bitmap *data)
{
    enum { HEADER_BYTES = 4 };
    return data ? data->stride * (size_t)data->height + HEADER_BYTES : 0;
}
