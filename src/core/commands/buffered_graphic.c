/* GS ( L's print buffer: one graphic, stored and then printed. */
#include "core/commands/handlers.h"

void on_graphics_density(escpos_printer *p, struct bytes arg)
{
    if (arg.at[0] != '2' || arg.at[1] != '2')
        warn(p, NO_EFFECT, "the head prints graphics at its own density; leave it out");
}

static void print_graphic(escpos_printer *p)
{
    struct memory *memory = &p->memory;
    block_begin(p, memory->graphic_width, memory->graphic.height, memory->graphic_scale, 0);
    block_draw(p, &memory->graphic);
    block_end(p, NULL);
    bitmap_free(&memory->graphic);
}

static void store_row(escpos_printer *p, const uint8_t *row)
{
    const struct bitmap *graphic = &p->memory.graphic;
    dots_or(bitmap_row(graphic, p->memory.graphic_filled++), 0, row, graphic->width);
}

static void store_column(escpos_printer *p, const uint8_t *column)
{
    const struct bitmap *graphic = &p->memory.graphic;
    const int x = p->memory.graphic_filled++;
    for (int y = 0; x < graphic->width && y < graphic->height; y++) {
        if (dot_at(column, y))
            dot_set(bitmap_row(graphic, y), x);
    }
}

static void end_storing(escpos_printer *p)
{
    if (p->parser.body_left)
        bitmap_free(&p->memory.graphic);
    else if (p->page.on)
        print_graphic(p);
}

static bool accept_plane(escpos_printer *p, uint8_t tone, uint8_t plane)
{
    if (tone != '0' && !in_range(p, tone, '4', '4'))
        return false;
    if (!in_range(p, plane, '1', '4'))
        return false;
    if (tone == '4' && plane == '1')
        warn(p, APPROXIMATED, "a multi-tone graphic is shown by its strongest plane alone");
    else if (tone == '0' && plane != '1')
        warn(p, NO_EFFECT, "this printer has only black, so colour %d is skipped", plane - '0');
    return plane == '1';
}

static void buffer_graphic(escpos_printer *p, struct bytes arg, bool in_columns)
{
    struct memory *memory = &p->memory;
    const int width = le16(arg.at + 4), height = le16(arg.at + 6);
    const size_t run_bytes = bytes_for(in_columns ? height : width);
    const uint64_t size = (uint64_t)run_bytes * (uint64_t)(in_columns ? width : height);
    if (!accept_plane(p, arg.at[0], arg.at[3]) || !in_range(p, arg.at[1], 1, 2) ||
        !in_range(p, arg.at[2], 1, 2))
        return;
    if (!size || size != p->parser.body_left) {
        warn(p, BAD_PARAMETER,
             "%d by %d dots take %" PRIu64 " bytes and the length field leaves %" PRIu64
             ", so it is skipped; past 65535 bytes use GS 8 L, or slice the image",
             width, height, size, p->parser.body_left);
        return;
    }
    if (memory->graphic.dots)
        warn(p, UNPRINTED, "it replaces a graphic that was never printed; send function 50 first");
    bitmap_free(&memory->graphic);
    /* What is past the edge is never printed, so it is not kept. */
    const int kept_width = MIN(width, MAX(line_width(p), p->profile->info.width_dots));
    if (!bitmap_init(&memory->graphic, kept_width, height)) {
        out_of_memory(p);
        return;
    }
    memory->graphic_scale = (struct scale){arg.at[1], arg.at[2]};
    memory->graphic_width = width;
    memory->graphic_filled = 0;
    parser_stream(p, run_bytes, in_columns ? store_column : store_row, end_storing);
}

void on_buffer_raster(escpos_printer *p, struct bytes arg)
{
    buffer_graphic(p, arg, false);
}

void on_buffer_columns(escpos_printer *p, struct bytes arg)
{
    buffer_graphic(p, arg, true);
}

void on_print_buffered_graphic(escpos_printer *p, struct bytes arg)
{
    if (p->page.on)
        return;
    if (p->memory.graphic.dots)
        print_graphic(p);
    else
        warn(p, NOTHING_STORED, "no graphic is buffered; store one with function 112 first");
}
