#include "files/png_writer.h"

#include <png.h>
#include <zlib.h>

enum { SHORT_ROWS = 4000 };

static void on_error(png_structp png, png_const_charp message)
{
    failure(png_get_error_ptr(png), "cannot make the PNG: %s", message);
    png_longjmp(png, 1);
}

static void on_write(png_structp png, png_bytep bytes, size_t size)
{
    fwrite(bytes, 1, size, png_get_io_ptr(png));
}

static void set_palette(png_structp png, png_infop info, const struct png_plan *plan)
{
    png_color colours[16];
    png_byte alphas[16];
    for (int i = 0; i < plan->colour_count; i++) {
        const struct colour *colour = &plan->palette[i];
        colours[i] = (png_color){colour->red, colour->green, colour->blue};
        alphas[i] = colour->alpha;
    }
    png_set_PLTE(png, info, colours, plan->colour_count);
    png_set_tRNS(png, info, alphas, plan->colour_count, NULL);
}

static bool write_image(png_structp png, png_infop info, const struct png_plan *plan,
                        struct escpos_error *error)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, info, (png_uint_32)plan->width, (png_uint_32)MIN(plan->height, UINT32_MAX),
                 plan->palette ? 4 : 1,
                 plan->palette ? PNG_COLOR_TYPE_PALETTE : PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (plan->palette)
        set_palette(png, info, plan);
    if (plan->dots_per_metre)
        png_set_pHYs(png, info, (png_uint_32)plan->dots_per_metre,
                     (png_uint_32)plan->dots_per_metre, PNG_RESOLUTION_METER);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
    png_set_compression_level(png, Z_BEST_SPEED);
    /* For one receipt, touching zlib's usual 256 KB takes longer than compressing. */
    if (plan->height <= SHORT_ROWS && !plan->palette) {
        png_set_compression_window_bits(png, 12);
        png_set_compression_mem_level(png, 4);
    }
    png_write_info(png, info);
    for (uint64_t y = 0; y < plan->height; y++) {
        const uint8_t *row = plan->next_row(plan->user, error);
        if (!row)
            return false;
        png_write_row(png, row);
    }
    png_write_end(png, NULL);
    return true;
}

bool png_write_rows_of(const struct png_plan *plan, FILE *stream, struct escpos_error *error)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, error, on_error, NULL);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    if (info)
        png_set_write_fn(png, stream, on_write, NULL);
    const bool written =
        info ? write_image(png, info, plan, error) : failure(error, "out of memory");
    png_destroy_write_struct(&png, &info);
    return written;
}
