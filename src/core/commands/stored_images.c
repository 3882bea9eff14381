/* Images stored by number: the downloaded one, NV bit images, and slots loaded from outside. */
#include "core/commands/handlers.h"

struct extent download_length(const struct firmware *fw, struct bytes arg)
{
    if (!arg.at[0])
        return fault("the image has no width");
    if (arg.size < 2)
        return needs(2);
    if (!arg.at[1] || arg.at[1] > 48)
        return fault("the height is 1 to 48 bytes");
    if (arg.at[0] * arg.at[1] > fw->profile->max_download_blocks)
        return fault("the image is larger than this printer's memory for it");
    return needs(2 + 8 * (size_t)arg.at[0] * arg.at[1]);
}

void on_define_download(struct firmware *fw, struct bytes arg)
{
    if (fw->profile->downloads_share_memory)
        memory_forget_characters(fw->memory);
    bitmap_free(&fw->memory->download);
    if (!bitmap_from_columns(&fw->memory->download, arg.at[0] * 8, arg.at[1] * 8, arg.at + 2))
        out_of_memory(fw->job);
}

void on_print_download(struct firmware *fw, struct bytes arg)
{
    const int mode = selector(fw->job, arg.at[0], 3);
    if (!fw->memory->download.dots)
        warn(fw->job, NOTHING_STORED,
             "no image is downloaded; define it with GS *, again after any ESC @");
    else if (mode >= 0)
        block_print_image(fw->layout, &fw->memory->download, scale_of_mode(mode), WIDENS_AREA);
}

/* With its four bytes of header. */
static size_t nv_image_size(const uint8_t *header)
{
    return 4 + 8 * (size_t)le16(header) * (size_t)le16(header + 2);
}

/* FS q ends at the header of an image that is out of range or does not fit. */
static bool nv_image_fits(const struct firmware *fw, struct bytes arg, size_t place)
{
    const int columns = le16(arg.at + place), rows = le16(arg.at + place + 2);
    return columns >= 1 && columns <= 1023 && rows >= 1 && rows <= 288 &&
           place - 1 + nv_image_size(arg.at + place) <= (size_t)fw->profile->info.nv_image_bytes;
}

struct extent nv_images_length(const struct firmware *fw, struct bytes arg)
{
    size_t place = 1;
    if (!arg.at[0])
        return fault("it defines no image");
    for (int number = 1; number <= arg.at[0]; number++) {
        if (place + 4 > arg.size)
            return needs(place + 4);
        if (!nv_image_fits(fw, arg, place))
            return number > 1 ? needs(arg.size)
                              : fault("the image is empty or larger than NV memory");
        place += nv_image_size(arg.at + place);
    }
    return needs(place);
}

void on_define_nv_images(struct firmware *fw, struct bytes arg)
{
    struct store *nv = &fw->memory->nv;
    store_clear(nv, ESCPOS_NV_BIT_IMAGE);
    store_clear(nv, ESCPOS_NV_GRAPHIC);
    for (size_t number = 1, place = 1; number <= arg.at[0]; number++) {
        const uint8_t *header = arg.at + place;
        struct bitmap image;
        if (!nv_image_fits(fw, arg, place)) {
            warn(fw->job, MEMORY_FULL,
                 "image %zu is empty or does not fit the %d bytes of NV memory, so the command "
                 "stops there and what follows is ordinary data",
                 number, fw->profile->info.nv_image_bytes);
            break;
        }
        if (!bitmap_from_columns(&image, le16(header) * 8, le16(header + 2) * 8, header + 4) ||
            !store_put(nv, ESCPOS_NV_BIT_IMAGE, (unsigned)number, image))
            out_of_memory(fw->job);
        place += nv_image_size(header);
    }
    firmware_initialise(fw);
}

void on_print_nv_image(struct firmware *fw, struct bytes arg)
{
    const struct bitmap *image = use_stored(fw, &fw->memory->nv, ESCPOS_NV_BIT_IMAGE, arg.at[0]);
    const int mode = selector(fw->job, arg.at[1], 3);
    if (!image)
        warn(fw->job, NOTHING_STORED,
             "there is no NV image %d; define it with FS q, or load it with `escpos-emu logo` and "
             "use --state",
             arg.at[0]);
    else if (mode >= 0)
        block_print_image(fw->layout, image, scale_of_mode(mode), WIDENS_AREA);
}

void on_print_slot(struct firmware *fw, struct bytes arg)
{
    const struct bitmap *image = use_stored(fw, &fw->memory->nv, ESCPOS_NV_SLOT, arg.at[0]);
    if (image)
        block_print_image(fw->layout, image, scale_of_mode(0), 0);
    else if (in_range(fw->job, arg.at[0], 0, 7))
        warn(fw->job, NOTHING_STORED,
             "slot %d is empty; load it with `escpos-emu logo --slot %d` and use --state",
             arg.at[0], arg.at[0]);
}
