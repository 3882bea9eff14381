/* What a job can store in the printer: in RAM until ESC @ or power-off, or in flash. */
#pragma once

#include "core/state/settings.h"

/* Keyed items, kept in order of kind and key. */
struct store {
    struct buffer items; /* of struct stored_item */
    uint64_t changes;
    size_t used_bytes[ESCPOS_NV_SETTING + 1];
};

struct stored_item {
    enum escpos_nv_kind kind;
    unsigned key;
    struct bitmap data; /* what is not an image has one row, of `stride` bytes */
};

struct user_hanzi {
    uint16_t code;
    struct escpos_glyph glyph;
};

struct stored_symbol {
    enum matrix_type type;
    struct buffer data, linear_data;
    /* The last encoding, so that asking the size and printing copies encode once. */
    bool encoded;
    struct matrix_settings encoded_settings;
    struct matrix matrix;
};

enum { USER_CHARACTERS = 95, RECORD_MEMORY_BYTES = 65536, USER_AREA_BYTES = 1024 };

struct memory {
    struct escpos_glyph *user_glyphs; /* font A's, then font B's; width 0 where there is none */
    struct buffer user_hanzi;         /* of struct user_hanzi */
    struct bitmap download;           /* GS * */
    struct bitmap graphic;            /* GS ( L's print buffer */
    struct scale graphic_scale;
    int graphic_width, graphic_filled;
    struct stored_symbol symbol;

    struct store download_graphics, nv;
    bool in_setup;
    struct settings saved_settings; /* by GS ( M */
    bool has_saved_settings, resets_to_saved;
};

void memory_initialise(struct memory *memory);
void memory_forget_characters(struct memory *memory);
void memory_forget_symbol(struct stored_symbol *symbol);
void memory_free(struct memory *memory);

static inline size_t store_count(const struct store *store)
{
    return store->items.size / sizeof(struct stored_item);
}

static inline struct stored_item *store_item(const struct store *store, size_t index)
{
    return (struct stored_item *)(void *)store->items.at + index;
}

const struct bitmap *store_find(const struct store *store, enum escpos_nv_kind kind, unsigned key);

/* Takes over `data`, and frees it on failure. */
bool store_put(struct store *store, enum escpos_nv_kind kind, unsigned key, struct bitmap data);
bool store_put_bytes(struct store *store, enum escpos_nv_kind kind, unsigned key,
                     struct bytes data);
bool store_put_copy(struct store *store, enum escpos_nv_kind kind, unsigned key,
                    const struct bitmap *data);

/* Puts every item of `store` in `copy`. */
bool store_copy(struct store *copy, const struct store *store);
void store_free(struct store *store);
void store_remove(struct store *store, enum escpos_nv_kind kind, unsigned key);
void store_clear(struct store *store, enum escpos_nv_kind kind);

/* The room that an item takes, with its header; 0 for NULL. */
size_t stored_size(const struct bitmap *data);
