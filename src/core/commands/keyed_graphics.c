/* Graphics stored under a two-letter key, in NV or in download memory. */
#include "base/bmp.h"
#include "core/commands/handlers.h"

enum { MOST_WIDTH = 8192, MOST_HEIGHT = 2304, BMP_AT = 7, MOST_BMP_BYTES = 2 << 20 };

/* The running GS ( L function's number. Those for download memory are 52, and 80 onwards. */
static int function(const struct firmware *fw)
{
    return fw->job->command->code[4];
}

static bool is_for_nv(const struct firmware *fw)
{
    return function(fw) != 52 && function(fw) < 80;
}

static struct store *addressed(const struct firmware *fw)
{
    return is_for_nv(fw) ? &fw->memory->nv : &fw->memory->download_graphics;
}

static uint64_t room_bytes(const struct firmware *fw, const struct store *store)
{
    const size_t capacity = (size_t)fw->profile->info.nv_image_bytes;
    return capacity - MIN(store->used_bytes[ESCPOS_NV_GRAPHIC], capacity);
}

void on_nv_capacity(struct firmware *fw, struct bytes arg)
{
    reply_number(fw, "70", (uint64_t)fw->profile->info.nv_image_bytes, "bytes in all");
}

void on_graphics_room(struct firmware *fw, struct bytes arg)
{
    reply_number(fw, is_for_nv(fw) ? "71" : "72", room_bytes(fw, addressed(fw)), "bytes free");
}

void on_list_graphics(struct firmware *fw, struct bytes arg)
{
    if (is_spelled(fw, arg, "KC"))
        reply_keys(fw, is_for_nv(fw) ? 'r' : 's', addressed(fw), ESCPOS_NV_GRAPHIC);
}

void on_clear_graphics(struct firmware *fw, struct bytes arg)
{
    if (is_spelled(fw, arg, "CLR"))
        store_clear(addressed(fw), ESCPOS_NV_GRAPHIC);
}

void on_delete_graphic(struct firmware *fw, struct bytes arg)
{
    store_remove(addressed(fw), ESCPOS_NV_GRAPHIC, read_key(fw, arg.at));
}

/* Takes over `image`. */
static void keep_graphic(struct firmware *fw, struct store *store, unsigned key,
                         struct bitmap image)
{
    const uint64_t room =
        room_bytes(fw, store) + stored_size(store_find(store, ESCPOS_NV_GRAPHIC, key));
    if (stored_size(&image) > room) {
        warn(fw->job, MEMORY_FULL,
             "the graphic takes %zu bytes and %" PRIu64
             " are free, so it is not stored; delete others first",
             stored_size(&image), room);
        bitmap_free(&image);
        return;
    }
    store_clear(store, ESCPOS_NV_BIT_IMAGE); /* they share the memory */
    if (!store_put(store, ESCPOS_NV_GRAPHIC, key, image))
        out_of_memory(fw->job);
}

void on_define_graphic(struct firmware *fw, struct bytes arg)
{
    const bool in_columns = function(fw) == 68 || function(fw) == 84;
    const int planes = arg.at[3], width = le16(arg.at + 4), height = le16(arg.at + 6);
    const size_t plane_bytes =
        in_columns ? bytes_for(height) * (size_t)width : bytes_for(width) * (size_t)height;
    const unsigned key = read_key(fw, arg.at + 1);
    if (!key || !in_range(fw->job, planes, 1, 4) || !in_range(fw->job, width, 1, MOST_WIDTH) ||
        !in_range(fw->job, height, 1, MOST_HEIGHT))
        return;
    if (arg.size != 8 + (size_t)planes * (1 + plane_bytes)) {
        warn(fw->job, BAD_PARAMETER,
             "its length field does not match %d by %d dots, so it is skipped", width, height);
        return;
    }
    if (planes > 1)
        warn(fw->job, APPROXIMATED, "only the first of its %d planes is kept", planes);
    struct bitmap image;
    if ((in_columns ? bitmap_from_columns : bitmap_from_rows)(&image, width, height, arg.at + 9))
        keep_graphic(fw, addressed(fw), key, image);
    else
        out_of_memory(fw->job);
}

void on_print_graphic(struct firmware *fw, struct bytes arg)
{
    const unsigned key = read_key(fw, arg.at);
    if (!key || !in_range(fw->job, arg.at[2], 1, 2) || !in_range(fw->job, arg.at[3], 1, 2))
        return;
    const struct bitmap *image = use_stored(fw, addressed(fw), ESCPOS_NV_GRAPHIC, key);
    if (image)
        block_print_image(fw->layout, image, (struct scale){arg.at[2], arg.at[3]}, 0);
    else
        warn(fw->job, NOTHING_STORED, "no graphic has the key \"%c%c\"; %s", arg.at[0], arg.at[1],
             is_for_nv(fw)
                 ? "define it with function 67, or load it with `escpos-emu logo` and use --state"
                 : "define it with function 83");
}

struct extent bmp_length(const struct firmware *fw, struct bytes arg)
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

void on_define_bmp(struct firmware *fw, struct bytes arg)
{
    const bool to_nv = arg.at[1] == 'C';
    const unsigned key = read_key(fw, arg.at + 3);
    struct escpos_error cause;
    struct bitmap image;
    if (!key)
        return;
    if (to_nv && !line_is_at_start(fw->layout))
        warn_mid_line(fw->job);
    else if (bmp_read(bytes_after(arg, BMP_AT), MOST_WIDTH, MOST_HEIGHT, &image, &cause))
        keep_graphic(fw, to_nv ? &fw->memory->nv : &fw->memory->download_graphics, key, image);
    else
        warn(fw->job, BAD_PARAMETER, "the BMP file is skipped: %s", cause.message);
}
