/* Graphics stored under a two-letter key, in NV or in download memory. */
#include "core/base/bmp.h"
#include "core/commands/handlers.h"

enum { MOST_WIDTH = 8192, MOST_HEIGHT = 2304, BMP_AT = 7, MOST_BMP_BYTES = 2 << 20 };

static uint64_t room_bytes(const escpos_printer *p, const struct store *store)
{
    const size_t capacity = (size_t)p->profile->info.nv_image_bytes;
    return capacity - MIN(store->used_bytes[ESCPOS_NV_GRAPHIC], capacity);
}

void on_nv_capacity(escpos_printer *p, struct bytes arg)
{
    reply_number(p, "70", (uint64_t)p->profile->info.nv_image_bytes, "bytes in all");
}

void on_nv_room(escpos_printer *p, struct bytes arg)
{
    reply_number(p, "71", room_bytes(p, &p->memory.nv), "bytes free");
}

void on_download_room(escpos_printer *p, struct bytes arg)
{
    reply_number(p, "72", room_bytes(p, &p->memory.download_graphics), "bytes free");
}

void on_list_nv_graphics(escpos_printer *p, struct bytes arg)
{
    if (is_spelled(p, arg, "KC"))
        reply_keys(p, 'r', &p->memory.nv, ESCPOS_NV_GRAPHIC);
}

void on_list_download_graphics(escpos_printer *p, struct bytes arg)
{
    if (is_spelled(p, arg, "KC"))
        reply_keys(p, 's', &p->memory.download_graphics, ESCPOS_NV_GRAPHIC);
}

void on_clear_nv_graphics(escpos_printer *p, struct bytes arg)
{
    if (is_spelled(p, arg, "CLR"))
        store_clear(&p->memory.nv, ESCPOS_NV_GRAPHIC);
}

void on_clear_download_graphics(escpos_printer *p, struct bytes arg)
{
    if (is_spelled(p, arg, "CLR"))
        store_clear(&p->memory.download_graphics, ESCPOS_NV_GRAPHIC);
}

void on_delete_nv_graphic(escpos_printer *p, struct bytes arg)
{
    store_remove(&p->memory.nv, ESCPOS_NV_GRAPHIC, read_key(p, arg.at));
}

void on_delete_download_graphic(escpos_printer *p, struct bytes arg)
{
    store_remove(&p->memory.download_graphics, ESCPOS_NV_GRAPHIC, read_key(p, arg.at));
}

/* Takes over `image`. */
static void keep_graphic(escpos_printer *p, struct store *store, unsigned key, struct bitmap image)
{
    const uint64_t room =
        room_bytes(p, store) + stored_size(store_find(store, ESCPOS_NV_GRAPHIC, key));
    if (stored_size(&image) > room) {
        warn(p, MEMORY_FULL,
             "the graphic takes %zu bytes and %" PRIu64 " are free, so it is not "
             "stored; delete others first",
             stored_size(&image), room);
        bitmap_free(&image);
        return;
    }
    store_clear(store, ESCPOS_NV_BIT_IMAGE); /* they share the memory */
    if (!store_put(store, ESCPOS_NV_GRAPHIC, key, image))
        out_of_memory(p);
}

static void define_graphic(escpos_printer *p, struct store *store, struct bytes arg,
                           bool in_columns)
{
    const int planes = arg.at[3], width = le16(arg.at + 4), height = le16(arg.at + 6);
    const size_t plane_bytes =
        in_columns ? bytes_for(height) * (size_t)width : bytes_for(width) * (size_t)height;
    const unsigned key = read_key(p, arg.at + 1);
    if (!key || !in_range(p, planes, 1, 4) || !in_range(p, width, 1, MOST_WIDTH) ||
        !in_range(p, height, 1, MOST_HEIGHT))
        return;
    if (arg.size != 8 + (size_t)planes * (1 + plane_bytes)) {
        warn(p, BAD_PARAMETER, "its length field does not match %d by %d dots, so it is skipped",
             width, height);
        return;
    }
    if (planes > 1)
        warn(p, APPROXIMATED, "only the first of its %d planes is kept", planes);
    struct bitmap image;
    if ((in_columns ? bitmap_from_columns : bitmap_from_rows)(&image, width, height, arg.at + 9))
        keep_graphic(p, store, key, image);
    else
        out_of_memory(p);
}

void on_define_nv_raster(escpos_printer *p, struct bytes arg)
{
    define_graphic(p, &p->memory.nv, arg, false);
}

void on_define_nv_columns(escpos_printer *p, struct bytes arg)
{
    define_graphic(p, &p->memory.nv, arg, true);
}

void on_define_download_raster(escpos_printer *p, struct bytes arg)
{
    define_graphic(p, &p->memory.download_graphics, arg, false);
}

void on_define_download_columns(escpos_printer *p, struct bytes arg)
{
    define_graphic(p, &p->memory.download_graphics, arg, true);
}

static void print_graphic(escpos_printer *p, const struct store *store, struct bytes arg,
                          const char *cure)
{
    const unsigned key = read_key(p, arg.at);
    if (!key || !in_range(p, arg.at[2], 1, 2) || !in_range(p, arg.at[3], 1, 2))
        return;
    const struct bitmap *image = store_find(store, ESCPOS_NV_GRAPHIC, key);
    if (image)
        block_print_image(p, image, (struct scale){arg.at[2], arg.at[3]}, 0);
    else
        warn(p, NOTHING_STORED, "no graphic has the key \"%c%c\"; %s", arg.at[0], arg.at[1], cure);
}

void on_print_nv_graphic(escpos_printer *p, struct bytes arg)
{
    print_graphic(p, &p->memory.nv, arg,
                  "define it with function 67, or load it with `escpos-emu logo` and use --state");
}

void on_print_download_graphic(escpos_printer *p, struct bytes arg)
{
    print_graphic(p, &p->memory.download_graphics, arg, "define it with function 83");
}

struct extent bmp_length(const escpos_printer *p, struct bytes arg)
{
    /* What each byte up to the file's size may be; an empty entry is a key letter. */
    static const char allowed[BMP_AT + 2][3] = {"0", "CS", "0", "", "", "04", "1", "B", "M"};
    const size_t last = arg.size - 1;
    if (last < COUNT_OF(allowed) && *allowed[last] &&
        (!arg.at[last] || !strchr(allowed[last], arg.at[last])))
        return fault("expected 48, 67 or 83, 48, a key, 48 or 52, 49 and a BMP file");
    if (arg.size < BMP_AT + 6)
        return needs(arg.size + 1);
    const size_t size = le32(arg.at + BMP_AT + 2);
    return size < 6 || size > MOST_BMP_BYTES ? fault("the BMP file's size is out of range")
                                             : needs(BMP_AT + size);
}

void on_define_bmp(escpos_printer *p, struct bytes arg)
{
    const bool to_nv = arg.at[1] == 'C';
    const unsigned key = read_key(p, arg.at + 3);
    struct escpos_error cause;
    struct bitmap image;
    if (!key)
        return;
    if (to_nv && !line_is_at_start(p))
        warn_mid_line(p);
    else if (bmp_read(bytes_after(arg, BMP_AT), MOST_WIDTH, MOST_HEIGHT, &image, &cause))
        keep_graphic(p, to_nv ? &p->memory.nv : &p->memory.download_graphics, key, image);
    else
        warn(p, BAD_PARAMETER, "the BMP file is skipped: %s", cause.message);
}
