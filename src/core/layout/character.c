/* Draws one character in the current style. */
#include "core/printer/printer.h"

#include "core/base/utf8.h"

/* How a character is set. */
struct setting {
    struct scale scale;
    int left_dots, right_dots;
    int underline_dots;
};

enum font_id text_font(const escpos_printer *p, bool wide)
{
    const struct text_style *style = &p->settings.style;
    if (wide)
        return style->hanzi.small_font ? (enum font_id)p->profile->wide_font_b : FONT_24X24;
    return (enum font_id)(style->narrow.small_font ? p->profile->font_b : p->profile->font_a);
}

static struct setting current_setting(const escpos_printer *p, bool wide)
{
    const struct text_style *style = &p->settings.style;
    struct character_style own = wide ? style->hanzi : style->narrow;
    /* A UTF-8 host does not know which of its characters the printer counts as multibyte. */
    if (wide && text_encoding(p) == ESCPOS_UTF8 && p->profile->stacked_marks == STACK_ALL) {
        own.size.wide = MAX(own.size.wide, style->narrow.size.wide);
        own.size.tall = MAX(own.size.tall, style->narrow.size.tall);
        own.underlined |= style->narrow.underlined;
    }
    if (style->wide_until_feed)
        own.size.wide = MAX(own.size.wide, 2);
    const bool rotated = style->rotated && !p->page.on;
    struct setting setting = {.scale = rotated ? (struct scale){own.size.tall, own.size.wide}
                                               : own.size};
    if (!wide || p->profile->hanzi_take_spacing)
        setting.right_dots =
            style->spacing_dots[p->page.on] * (style->spacing_is_fixed ? 1 : setting.scale.wide);
    if (wide) {
        setting.left_dots = style->hanzi_left_dots * setting.scale.wide;
        setting.right_dots += style->hanzi_right_dots * setting.scale.wide;
    }
    if (own.underlined && !rotated && !style->reversed)
        setting.underline_dots = own.underline_dots;
    return setting;
}

int text_cell_width(const escpos_printer *p)
{
    const struct setting setting = current_setting(p, false);
    return font_metrics(text_font(p, false)).width * setting.scale.wide + setting.right_dots;
}

static void find_ink(struct cached_glyph *entry)
{
    entry->top = 0;
    entry->bottom = entry->glyph.height;
    while (entry->bottom > 0 && !entry->glyph.rows[entry->bottom - 1])
        entry->bottom--;
    while (entry->top < entry->bottom && !entry->glyph.rows[entry->top])
        entry->top++;
}

static bool load_glyph(escpos_printer *p, enum font_id font, uint32_t code_point,
                       struct escpos_glyph *glyph)
{
    enum { OUTLINE_WORK = 20000, ATLAS_WORK = 100 };
    const struct font_metrics cell = font_metrics(font);
    *glyph = (struct escpos_glyph){.width = cell.width, .height = cell.height};
    spend(p, p->options.draw_glyph ? OUTLINE_WORK : ATLAS_WORK);
    if (!p->options.draw_glyph || !p->options.draw_glyph(p->options.font, code_point, glyph))
        return font_glyph(font, code_point, glyph);
    for (int y = 0; y < cell.height; y++)
        glyph->rows[y] &= glyph_row_mask(cell.width);
    return true;
}

static const struct cached_glyph *find_glyph(escpos_printer *p, uint32_t code_point, bool wide)
{
    const enum font_id font = text_font(p, wide);
    const uint32_t key = code_point << 3 | font;
    struct cached_glyph *entry = &p->text.cache[(code_point + font * 96) % GLYPH_CACHE_SIZE];
    if (entry->key != key) {
        entry->key = key;
        entry->found = load_glyph(p, font, code_point, &entry->glyph);
        find_ink(entry);
    }
    return entry;
}

static void draw_unscaled(const struct bitmap *bitmap, int x, int y,
                          const struct cached_glyph *entry)
{
    uint8_t *at = bitmap_row(bitmap, y + entry->top) + x / 8;
    const size_t stride = bitmap->stride;
    const int shift = 32 - x % 8, bottom = entry->bottom;
    for (int row = entry->top; row < bottom; row++, at += stride)
        dots_or_word(at, (uint64_t)entry->glyph.rows[row] << shift);
}

static void draw_glyph(struct bitmap *bitmap, struct box box, const struct cached_glyph *entry,
                       struct scale scale)
{
    const struct escpos_glyph *glyph = &entry->glyph;
    if (scale.wide == 1 && scale.tall == 1 && box.y >= 0 && box.y + box.height <= bitmap->height &&
        box.x + box.width <= bitmap->width) {
        draw_unscaled(bitmap, box.x, box.y, entry);
        return;
    }
    uint8_t dots[COUNT_OF(glyph->rows) * sizeof glyph->rows[0] + 8] = {0};
    const struct bitmap source = {glyph->width, glyph->height, sizeof glyph->rows[0], dots};
    for (int y = 0; y < glyph->height; y++)
        dots_or_word(bitmap_row(&source, y), (uint64_t)glyph->rows[y] << 32);
    bitmap_draw(bitmap, box, &source, scale.wide, scale.tall);
}

static void apply_style(const escpos_printer *p, struct cached_glyph *entry, bool reversed)
{
    const struct text_style *style = &p->settings.style;
    struct escpos_glyph *glyph = &entry->glyph;
    for (int y = 0; (style->bold || style->double_strike) && y < glyph->height; y++)
        glyph->rows[y] |= glyph->rows[y] >> 1 & glyph_row_mask(glyph->width);
    if (style->struck)
        glyph->rows[glyph->height * 9 / 16] = glyph_row_mask(glyph->width);
    if (style->rotated && !p->page.on)
        glyph_rotate_clockwise(glyph);
    for (int y = 0; reversed && y < glyph->height; y++)
        glyph->rows[y] ^= glyph_row_mask(glyph->width);
    find_ink(entry);
}

/* Reverse and underline reach across the spacing too. */
static void decorate(struct bitmap *bitmap, struct box box, const struct setting *setting,
                     bool reversed)
{
    const int left = box.x - setting->left_dots, right = box.x + box.width;
    if (reversed) {
        bitmap_fill(bitmap, (struct box){left, box.y, setting->left_dots, box.height});
        bitmap_fill(bitmap, (struct box){right, box.y, setting->right_dots, box.height});
    }
    if (setting->underline_dots)
        bitmap_fill(bitmap,
                    (struct box){left, box.y + box.height - setting->underline_dots,
                                 right + setting->right_dots - left, setting->underline_dots});
}

static void wrap(escpos_printer *p)
{
    const int wrapped_dots = p->line.wrapped_dots + p->line.x;
    const bool wide_until_feed = p->settings.style.wide_until_feed;
    line_feed(p, 1);
    p->line.wrapped_dots = MIN(wrapped_dots, 1 << 20);
    p->settings.style.wide_until_feed = wide_until_feed;
}

static bool stacks(const escpos_printer *p, uint32_t code_point)
{
    const int stacked = p->profile->stacked_marks;
    return code_point >= 0x300 && p->text.has_base && stacked != STACK_NONE &&
           (stacked == STACK_ALL ? is_combining(code_point) : is_thai_mark(code_point));
}

/* A mark on white-on-black text has to take dots away from its base. */
static void erase_glyph(struct bitmap *bitmap, struct box box, const struct escpos_glyph *glyph,
                        struct scale scale)
{
    for (int y = 0; y < glyph->height; y++) {
        for (int x = 0; glyph->rows[y] && x < glyph->width; x++) {
            if (glyph->rows[y] << x & 0x80000000U)
                bitmap_erase(bitmap, (struct box){box.x + x * scale.wide, box.y + y * scale.tall,
                                                  scale.wide, scale.tall});
        }
    }
}

static void put(escpos_printer *p, uint32_t code_point, bool wide, const struct cached_glyph *entry)
{
    const struct text_style *style = &p->settings.style;
    const struct setting setting = current_setting(p, wide);
    const bool stacked = stacks(p, code_point), rotated = style->rotated && !p->page.on;
    struct cached_glyph styled;
    if (style->bold || style->double_strike || style->struck || rotated || style->reversed) {
        styled = *entry;
        apply_style(p, &styled, style->reversed && !stacked);
        entry = &styled;
    }
    struct box box = {0, 0, entry->glyph.width * setting.scale.wide,
                      entry->glyph.height * setting.scale.tall};
    const int advance = stacked ? 0 : setting.left_dots + box.width + setting.right_dots;
    if (!stacked && p->line.x && p->line.x + advance > line_width(p))
        wrap(p);
    const struct font_metrics font = font_metrics(text_font(p, wide));
    const int ascent =
        rotated || p->profile->sizes_share_bottom ? box.height : font.ascent * setting.scale.tall;
    struct surface surface;
    const bool large = rotated || box.height > font.height || advance > font.width;
    if ((large && !spend(p, 500 + (uint64_t)box.height * (uint64_t)(40 + advance / 2))) ||
        !line_make_room(p, ascent, box.height, &surface))
        return;
    const int x = stacked ? p->text.base_x : p->line.x;
    box.x = x + setting.left_dots;
    box.y = surface.baseline - ascent;
    if (stacked && style->reversed)
        erase_glyph(surface.bitmap, box, &entry->glyph, setting.scale);
    else
        draw_glyph(surface.bitmap, box, entry, setting.scale);
    if (!stacked && (style->reversed || setting.underline_dots))
        decorate(surface.bitmap, box, &setting, style->reversed);
    if (p->callbacks.line)
        transcript_add(p,
                       (struct mark){.box = {x, box.y, MAX(advance, box.width), box.height},
                                     .along = x,
                                     .advance = advance,
                                     .code_point = code_point,
                                     .space_dots = font_metrics(text_font(p, false)).width},
                       NULL);
    p->text.has_base = true;
    p->text.base_x = x;
    line_move_to(p, p->line.x + advance);
}

void text_put(escpos_printer *p, uint32_t code_point, bool wide)
{
    if (code_point >= 0x200b && is_invisible(code_point) && text_encoding(p) == ESCPOS_UTF8)
        return;
    const struct cached_glyph *entry = find_glyph(p, code_point, wide);
    if (!entry->found)
        warn_plainly(p, MISSING_GLYPH,
                     "no font has U+%04" PRIX32 ", so a box is shown; give one "
                     "that does with --font, or leave the character out",
                     code_point);
    put(p, code_point, wide, entry);
}

void text_put_glyph(escpos_printer *p, uint32_t code_point, bool wide,
                    const struct escpos_glyph *glyph)
{
    const struct cached_glyph entry = {.bottom = glyph->height, .glyph = *glyph};
    put(p, code_point, wide, &entry);
}

void text_put_box(escpos_printer *p, bool wide)
{
    const struct font_metrics cell = font_metrics(text_font(p, wide));
    struct escpos_glyph box = {.width = cell.width, .height = cell.height};
    glyph_draw_box(&box);
    text_put_glyph(p, REPLACEMENT_CHARACTER, wide, &box);
}

void text_put_ascii(escpos_printer *p, const char *text)
{
    for (; *text; text++)
        text_put(p, *text >= ' ' && *text <= '~' ? (uint32_t)*text : '.', false);
}
