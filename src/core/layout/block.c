#include "core/printer/printer.h"

#include <stdio.h>

static const struct label image_label = {.kind = ESCPOS_IMAGE};

static void warn_clipped(escpos_printer *p, int width, int room)
{
    const escpos_profile *profile = p->profile;
    char cure[128] = "make it narrower";
    if (width <= profile->info.width_dots)
        snprintf(cure, sizeof cure, "start it further left, or widen the print area");
    else if (*profile->wider_profile)
        snprintf(cure, sizeof cure, "make it narrower, or try --profile %s",
                 profile->wider_profile);
    warn(p, IMAGE_CLIPPED,
         "the image is %d dots wide and there is room for %d, so its right side "
         "is lost; %s",
         width, room, cure);
}

int block_room(const escpos_printer *p)
{
    return MAX(line_width(p) - p->line.x, 0);
}

static void warn_if_top_is_lost(escpos_printer *p, int top)
{
    if (top < 0)
        warn(p, IMAGE_CLIPPED,
             "in page mode it stands on the baseline, so its top %d rows fall "
             "outside the area; move down first with GS $",
             -top);
}

void block_begin(escpos_printer *p, int width, int height, struct scale scale, unsigned flags)
{
    const escpos_profile *profile = p->profile;
    const int full_width = width * scale.wide, head_dots = profile->info.width_dots;
    struct box box = {p->line.x, 0, MIN(full_width, block_room(p)), height * scale.tall};
    if (p->page.on) {
        box.y = p->page.baseline - box.height;
        warn_if_top_is_lost(p, box.y);
    } else {
        box.x += line_justified_x(p, p->line.x + full_width);
        if (flags & RASTER)
            box.x -= line_margin(p) % profile->raster_margin_step_dots;
        if (flags & WIDENS_AREA && profile->images_widen_area)
            box.width = MIN(full_width, head_dots);
        box.width = MAX(box.width, MIN(full_width, scale.wide));
        box.x = MIN(box.x, head_dots - box.width);
    }
    if (box.width < full_width)
        warn_clipped(p, full_width, box.width);
    p->block = (struct block){.box = box,
                              .scale = scale,
                              .turned = p->settings.upside_down && !(flags & STAYS_UPRIGHT) &&
                                        !p->page.on};
}

static void burn_band(escpos_printer *p, const struct bitmap *rows, int first, int count)
{
    const struct block *block = &p->block;
    struct bitmap band = p->line.placed, part = *rows;
    part.dots = bitmap_row(rows, first);
    part.height = count;
    band.height = count * block->scale.tall;
    memset(band.dots, 0, band.stride * (size_t)band.height);
    bitmap_draw(&band, (struct box){block->box.x, 0, block->box.width, band.height}, &part,
                block->scale.wide, block->scale.tall);
    if (block->turned)
        bitmap_rotate_180(&band);
    queue_rows(p, band.dots, (size_t)band.height);
}

/* Stretching goes dot by dot, and on a page a few bytes can ask for it again and again. */
static bool spend_on_drawing(escpos_printer *p, int width, int height, struct scale scale)
{
    const uint64_t dots = (uint64_t)width * (uint64_t)height;
    return spend(p, scale.wide > 1 ? dots * 3 / (uint64_t)(scale.wide * scale.tall) + dots / 16
                                   : dots / 16);
}

void block_draw(escpos_printer *p, const struct bitmap *rows)
{
    struct block *block = &p->block;
    struct box box = block->box;
    struct surface surface;
    box.y += block->rows_done;
    box.height = rows->height * block->scale.tall;
    block->rows_done += box.height;
    if (!spend_on_drawing(p, box.width, box.height, block->scale))
        return;
    if (p->page.on) {
        if (page_surface(p, &surface))
            bitmap_draw(surface.bitmap, box, rows, block->scale.wide, block->scale.tall);
        return;
    }
    const int band_rows = p->line.placed.height / block->scale.tall;
    for (int done = 0; done < rows->height && !p->refused; done += band_rows) {
        const int count = MIN(band_rows, rows->height - done);
        burn_band(p, rows, block->turned ? rows->height - done - count : done, count);
    }
}

void block_end(escpos_printer *p, const struct label *label)
{
    const struct block *block = &p->block;
    struct mark mark = {.box = block->box, .along = block->box.x};
    mark.box.height = block->rows_done;
    if (block->turned)
        mark.box.x = p->profile->info.width_dots - mark.box.x - mark.box.width;
    if (block->rows_done)
        transcript_add(p, mark, label ? label : &image_label);
    if (p->page.on) {
        line_move_to(p, block->box.x + block->box.width);
        return;
    }
    transcript_emit(p, block->rows_done);
    line_discard(p);
}

struct scale block_image_scale(const escpos_printer *p, struct scale scale)
{
    const struct scale *own = &p->settings.image_scale;
    return (struct scale){scale.wide * own->wide, scale.tall * own->tall};
}

void block_print_image(escpos_printer *p, const struct bitmap *image, struct scale scale,
                       unsigned flags)
{
    block_begin(p, image->width, image->height, block_image_scale(p, scale), flags);
    block_draw(p, image);
    block_end(p, NULL);
}

/* Centres the caption on `bars`. In page mode it hangs below the baseline or sits above the bars.
 */
static void print_caption(escpos_printer *p, const struct caption *caption, struct box bars,
                          bool below)
{
    const struct settings kept = p->settings;
    const int kept_x = p->line.x, kept_baseline = p->page.baseline;
    p->settings.style = (struct text_style){.narrow = {{1, 1}, caption->small_font, false, 1}};
    const struct font_metrics font = font_metrics(text_font(p, false));
    if (!p->page.on) {
        p->settings.margin_dots = 0;
        p->settings.area_dots = p->profile->info.width_dots;
        p->settings.justification = JUSTIFY_LEFT;
    } else {
        p->page.baseline =
            below ? bars.y + bars.height + font.ascent : bars.y - (font.height - font.ascent);
    }
    const int count = MIN((int)caption->size, line_width(p) / font.width);
    const int width = count * font.width;
    p->line.x = MAX(MIN(bars.x + (bars.width - width) / 2, line_width(p) - width), 0);
    for (int i = 0; i < count; i++)
        text_put(p, caption->characters[i], false);
    if (p->page.on) {
        p->line.x = kept_x;
        p->page.baseline = kept_baseline;
    } else {
        line_print(p, 0);
    }
    p->settings = kept;
}

void block_print_symbol(escpos_printer *p, const struct bitmap *modules, struct scale scale,
                        const struct label *label, const struct caption *caption)
{
    block_begin(p, modules->width, modules->height, scale, 0);
    const struct block block = p->block;
    if (caption && (block.turned ? caption->below : caption->above))
        print_caption(p, caption, block.box, false);
    block_draw(p, modules);
    block_end(p, label);
    if (caption && (block.turned ? caption->above : caption->below))
        print_caption(p, caption, block.box, true);
}

void strip_draw(escpos_printer *p, const struct bitmap *strip, struct scale scale)
{
    /* Beside font A a strip fills the same 24 rows; on a page it stands on the baseline. */
    enum { DESCENT = 3 };
    const escpos_profile *profile = p->profile;
    const int full_width = strip->width * scale.wide, height = strip->height * scale.tall;
    const int ascent = p->page.on || profile->sizes_share_bottom ? height : height - DESCENT;
    const int limit =
        profile->images_widen_area && !p->page.on ? profile->info.width_dots : line_width(p);
    const int room = MAX(limit - p->line.x, p->line.x ? 0 : scale.wide);
    struct box box = {p->line.x, 0, MIN(full_width, room), height};
    struct surface surface;
    if (box.width < full_width)
        warn_clipped(p, full_width, box.width);
    if (!box.width || !spend_on_drawing(p, box.width, height, scale) ||
        !line_make_room(p, ascent, height, &surface))
        return;
    box.y = surface.baseline - ascent;
    warn_if_top_is_lost(p, box.y);
    bitmap_draw(surface.bitmap, box, strip, scale.wide, scale.tall);
    transcript_add(p, (struct mark){.box = box, .along = box.x}, &image_label);
    line_move_to(p, box.x + box.width);
    p->text.has_base = false;
}
