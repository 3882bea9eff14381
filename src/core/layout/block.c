#include "core/layout/layout.h"

#include <stdio.h>

static const struct label image_label = {.kind = ESCPOS_IMAGE};

static void warn_clipped(struct layout *layout, int width, int room)
{
    const escpos_profile *profile = layout->profile;
    char cure[128] = "make it narrower";
    if (width <= profile->info.width_dots)
        snprintf(cure, sizeof cure, "start it further left, or widen the print area");
    else if (*profile->wider_profile)
        snprintf(cure, sizeof cure, "make it narrower, or try --profile %s",
                 profile->wider_profile);
    warn(layout->job, IMAGE_CLIPPED,
         "the image is %d dots wide and there is room for %d, so its right side is lost; %s", width,
         room, cure);
}

int block_room(const struct layout *layout)
{
    return MAX(line_width(layout) - layout->line.x, 0);
}

static void warn_if_top_is_lost(struct layout *layout, int top)
{
    if (top < 0)
        warn(layout->job, IMAGE_CLIPPED,
             "in page mode it stands on the baseline, so its top %d rows fall outside the area; "
             "move down first with GS $",
             -top);
}

static void note_landing(struct layout *layout, struct box box, bool is_turned)
{
    const escpos_profile *profile = layout->profile;
    const int spacing_steps = layout->settings->line_steps[layout->page.on];
    layout->landing = (struct landing){
        .box = box,
        .height_units = between_lines_units(layout, box.height * profile->steps_per_dot),
        .spacing_units = between_lines_units(layout, spacing_steps),
        .is_on_page = layout->page.on,
        .is_turned = is_turned && !layout->page.on,
        .has_default_spacing =
            spacing_steps == profile->line_spacing_dots * profile->steps_per_dot};
}

void block_begin(struct layout *layout, int width, int height, struct scale scale, unsigned flags)
{
    const escpos_profile *profile = layout->profile;
    const int full_width = width * scale.wide, head_dots = profile->info.width_dots;
    struct box box = {layout->line.x, 0, MIN(full_width, block_room(layout)), height * scale.tall};
    if (layout->page.on) {
        box.y = layout->page.baseline - box.height;
        warn_if_top_is_lost(layout, box.y);
    } else {
        box.x += line_justified_x(layout, layout->line.x + full_width);
        if (flags & RASTER)
            box.x -= line_margin(layout) % profile->raster_margin_step_dots;
        if (flags & WIDENS_AREA && profile->images_widen_area)
            box.width = MIN(full_width, head_dots);
        box.width = MAX(box.width, MIN(full_width, scale.wide));
        box.x = MIN(box.x, head_dots - box.width);
    }
    if (box.width < full_width)
        warn_clipped(layout, full_width, box.width);
    layout->block = (struct block){.box = box,
                                   .scale = scale,
                                   .keeps_cursor = flags & KEEPS_CURSOR,
                                   .turned = layout->settings->upside_down &&
                                             !(flags & STAYS_UPRIGHT) && !layout->page.on};
    note_landing(layout, box, layout->block.turned);
}

/* Most images are made as wide as the head, and their rows need no drawing. */
static bool fits_head_as_it_is(const struct block *block, const struct bitmap *rows, int head_dots)
{
    return block->box.x == 0 && block->box.width == head_dots && rows->width == head_dots &&
           rows->stride * 8 == (size_t)head_dots && block->scale.wide == 1 &&
           block->scale.tall == 1 && !block->turned;
}

static void burn_band(struct layout *layout, const struct bitmap *rows, int first, int count)
{
    const struct block *block = &layout->block;
    struct bitmap band = layout->line.placed, part = *rows;
    part.dots = bitmap_row(rows, first);
    part.height = count;
    if (fits_head_as_it_is(block, rows, band.width)) {
        queue_rows(layout->mechanism, part.dots, (size_t)count);
        return;
    }
    band.height = count * block->scale.tall;
    memset(band.dots, 0, band.stride * (size_t)band.height);
    bitmap_draw(&band, (struct box){block->box.x, 0, block->box.width, band.height}, &part,
                block->scale.wide, block->scale.tall);
    if (block->turned)
        bitmap_rotate_180(&band);
    queue_rows(layout->mechanism, band.dots, (size_t)band.height);
}

/* Stretching goes dot by dot, and on a page a few bytes can ask for it again and again. */
static bool spend_on_drawing(struct layout *layout, int width, int height, struct scale scale)
{
    const uint64_t dots = (uint64_t)width * (uint64_t)height;
    return spend(layout->job, scale.wide > 1
                                  ? dots * 3 / (uint64_t)(scale.wide * scale.tall) + dots / 16
                                  : dots / 16);
}

void block_draw(struct layout *layout, const struct bitmap *rows)
{
    struct block *block = &layout->block;
    struct box box = block->box;
    struct surface surface;
    box.y += block->rows_done;
    box.height = rows->height * block->scale.tall;
    block->rows_done += box.height;
    if (!spend_on_drawing(layout, box.width, box.height, block->scale))
        return;
    if (layout->page.on) {
        if (page_surface(layout, &surface))
            bitmap_draw(surface.bitmap, box, rows, block->scale.wide, block->scale.tall);
        return;
    }
    const int band_rows = layout->line.placed.height / block->scale.tall;
    for (int done = 0; done < rows->height && !layout->job->refused; done += band_rows) {
        const int count = MIN(band_rows, rows->height - done);
        burn_band(layout, rows, block->turned ? rows->height - done - count : done, count);
    }
}

void block_end(struct layout *layout, const struct label *label)
{
    const struct block *block = &layout->block;
    struct mark mark = {.box = block->box, .along = block->box.x, .is_turned = block->turned};
    mark.box.height = block->rows_done;
    if (block->turned)
        mark.box.x = layout->profile->info.width_dots - mark.box.x - mark.box.width;
    if (block->rows_done)
        transcript_add(layout, mark, label ? label : &image_label);
    if (layout->page.on) {
        if (!block->keeps_cursor)
            line_move_to(layout, block->box.x + block->box.width);
        return;
    }
    transcript_emit(layout, block->rows_done);
    line_discard(layout);
}

struct scale block_image_scale(const struct layout *layout, struct scale scale)
{
    const struct scale *own = &layout->settings->image_scale;
    return (struct scale){scale.wide * own->wide, scale.tall * own->tall};
}

void block_print_image(struct layout *layout, const struct bitmap *image, struct scale scale,
                       unsigned flags)
{
    block_begin(layout, image->width, image->height, block_image_scale(layout, scale), flags);
    block_draw(layout, image);
    block_end(layout, NULL);
}

/* Centres the caption on `bars`. In page mode it hangs below the baseline or sits above the bars.
 */
static void print_caption(struct layout *layout, const struct caption *caption, struct box bars,
                          bool below)
{
    const struct settings kept = *layout->settings;
    const int kept_x = layout->line.x, kept_baseline = layout->page.baseline;
    layout->settings->style = (struct text_style){.narrow = {{1, 1}, caption->font, false, 1}};
    const struct font_metrics font = font_metrics(text_font(layout, false));
    if (!layout->page.on) {
        layout->settings->margin_dots = 0;
        layout->settings->area_dots = layout->profile->info.width_dots;
        layout->settings->justification = JUSTIFY_LEFT;
    } else {
        layout->page.baseline =
            below ? bars.y + bars.height + font.ascent : bars.y - (font.height - font.ascent);
    }
    const int count = MIN((int)caption->size, line_width(layout) / font.width);
    const int gap = caption->is_spread ? MAX(bars.width - count * font.width, 0) / (count + 1) : 0;
    const int width = count * font.width;
    layout->settings->style.spacing_dots[layout->page.on] = gap;
    layout->line.x =
        MAX(MIN(bars.x + (gap ? gap : (bars.width - width) / 2), line_width(layout) - width), 0);
    layout->line.is_caption = true;
    for (int i = 0; i < count; i++)
        text_put(layout, caption->characters[i], false);
    layout->line.is_caption = false;
    if (layout->page.on) {
        layout->line.x = kept_x;
        layout->page.baseline = kept_baseline;
    } else {
        line_print(layout, 0);
    }
    *layout->settings = kept;
}

void block_print_symbol(struct layout *layout, const struct bitmap *modules, struct scale scale,
                        const struct label *label, const struct caption *caption)
{
    block_begin(layout, modules->width, modules->height, scale, 0);
    const struct block block = layout->block;
    if (caption && (block.turned ? caption->below : caption->above))
        print_caption(layout, caption, block.box, false);
    block_draw(layout, modules);
    block_end(layout, label);
    if (caption && (block.turned ? caption->above : caption->below))
        print_caption(layout, caption, block.box, true);
}

void strip_draw(struct layout *layout, const struct bitmap *strip, struct scale scale)
{
    /* A strip fills the same 24 rows as font A. */
    enum { DESCENT = 3 };
    const escpos_profile *profile = layout->profile;
    const int full_width = strip->width * scale.wide, height = strip->height * scale.tall;
    const int ascent = profile->sizes_share_bottom ? height : height - DESCENT;
    if (layout->page.on && layout->line.x >= line_width(layout))
        line_feed(layout, 1);
    const int limit = profile->images_widen_area && !layout->page.on ? profile->info.width_dots
                                                                     : line_width(layout);
    const int room = MAX(limit - layout->line.x, layout->line.x ? 0 : scale.wide);
    struct box box = {layout->line.x, layout->page.on ? layout->page.baseline - ascent : 0,
                      MIN(full_width, room), height};
    struct surface surface;
    note_landing(layout, box, layout->settings->upside_down);
    if (box.width < full_width)
        warn_clipped(layout, full_width, box.width);
    if (!box.width || !spend_on_drawing(layout, box.width, height, scale) ||
        !line_make_room(layout, ascent, height, &surface))
        return;
    box.y = surface.baseline - ascent;
    warn_if_top_is_lost(layout, box.y);
    bitmap_draw(surface.bitmap, box, strip, scale.wide, scale.tall);
    transcript_add(layout, (struct mark){.box = box, .along = box.x}, &image_label);
    line_move_to(layout, box.x + box.width);
    layout->line.has_base = false;
}
