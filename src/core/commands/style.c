/* How characters look. */
#include "core/commands/handlers.h"

static void apply_mode_bit(escpos_printer *p, struct character_style *own, int meaning, bool on)
{
    struct text_style *style = &p->settings.style;
    switch ((enum mode_bit)meaning) {
    case MODE_FONT:
        own->small_font = on;
        break;
    case MODE_BOLD:
        style->bold = on;
        break;
    case MODE_TALL:
        own->size.tall = 1 + on;
        break;
    case MODE_WIDE:
        own->size.wide = 1 + on;
        break;
    case MODE_UNDERLINE:
        own->underlined = on;
        break;
    case MODE_REVERSE:
        style->reversed = on;
        break;
    case MODE_UPSIDE_DOWN:
        set_upside_down(p, on);
        break;
    case MODE_STRIKE:
        style->struck = on;
        break;
    case MODE_UNUSED:
        break;
    }
}

static void warn_of_mode_bit(escpos_printer *p, int bit)
{
    static const int epson[8] = {MODE_FONT, [3] = MODE_BOLD, MODE_TALL,
                                 MODE_WIDE, [7] = MODE_UNDERLINE};
    const int meaning = p->profile->mode_bits[bit];
    const struct bytes here = choice_at(MODE_BIT_NAMES, (size_t)meaning);
    const struct bytes usual = choice_at(MODE_BIT_NAMES, (size_t)epson[bit]);
    if (meaning == MODE_UNUSED && epson[bit] != MODE_UNUSED)
        warn(p, NO_EFFECT, "%s ignores bit %d, which is \"%.*s\" on an Epson; leave it clear",
             p->profile->name, bit, (int)usual.size, usual.at);
    else if (meaning != epson[bit] && p->options.warn_of_dialect)
        warn(p, OTHER_MEANING,
             "here bit %d means \"%.*s\", and an Epson ignores it; clear it "
             "unless that is meant",
             bit, (int)here.size, here.at);
}

void on_print_mode(escpos_printer *p, struct bytes arg)
{
    struct text_style *style = &p->settings.style;
    for (int bit = 0; bit < 8; bit++) {
        const int meaning = p->profile->mode_bits[bit];
        const bool on = arg.at[0] >> bit & 1;
        apply_mode_bit(p, &style->narrow, meaning, on);
        if (p->profile->hanzi_take_mode && meaning != MODE_UPSIDE_DOWN)
            apply_mode_bit(p, &style->hanzi, meaning, on);
        if (!on)
            continue;
        const struct bytes name = choice_at(MODE_BIT_NAMES, (size_t)meaning);
        if (meaning != MODE_UNUSED)
            parser_note(p, "%.*s%s", (int)name.size, name.at, meaning == MODE_FONT ? " B" : "");
        warn_of_mode_bit(p, bit);
    }
}

void on_character_size(escpos_printer *p, struct bytes arg)
{
    const struct scale size = {(arg.at[0] >> 4) + 1, (arg.at[0] & 15) + 1};
    parser_note(p, "%d wide, %d tall", size.wide, size.tall);
    if (MAX(size.wide, size.tall) <= p->profile->max_scale)
        p->settings.style.narrow.size = p->settings.style.hanzi.size = size;
    else
        warn(p, BAD_PARAMETER, "a size of %d by %d is ignored; %s goes up to %d", size.wide,
             size.tall, p->profile->name, p->profile->max_scale);
}

void on_font(escpos_printer *p, struct bytes arg)
{
    /* 97 and 98 are Epson's special fonts A and B, whose cells are those of the plain ones. */
    const int font =
        arg.at[0] == 97 || arg.at[0] == 98 ? arg.at[0] - 97 : selector(p, arg.at[0], 1);
    if (font < 0)
        return;
    p->settings.style.narrow.small_font = font;
    if (p->profile->hanzi_take_mode)
        p->settings.style.hanzi.small_font = font;
}

void on_bold(escpos_printer *p, struct bytes arg)
{
    p->settings.style.bold = arg.at[0] & 1;
}

void on_double_strike(escpos_printer *p, struct bytes arg)
{
    p->settings.style.double_strike = arg.at[0] & 1;
}

static void set_underline(struct character_style *style, int dots)
{
    if (dots >= 0)
        style->underlined = dots;
    if (dots > 0)
        style->underline_dots = dots;
}

void on_underline(escpos_printer *p, struct bytes arg)
{
    const int dots = selector(p, arg.at[0], 2);
    set_underline(&p->settings.style.narrow, dots);
    if (p->profile->hanzi_take_underline)
        set_underline(&p->settings.style.hanzi, dots);
}

void on_reverse(escpos_printer *p, struct bytes arg)
{
    p->settings.style.reversed = arg.at[0] & 1;
}

void on_rotate(escpos_printer *p, struct bytes arg)
{
    const int turned = selector(p, arg.at[0], 2);
    if (turned >= 0)
        p->settings.style.rotated = turned;
}

void on_magnify_width(escpos_printer *p, struct bytes arg)
{
    struct settings *settings = &p->settings;
    if (in_range(p, arg.at[0], 1, 8))
        settings->style.narrow.size.wide = settings->style.hanzi.size.wide =
            settings->image_scale.wide = arg.at[0];
}

static void magnify_height(struct settings *settings, int times)
{
    settings->style.narrow.size.tall = settings->style.hanzi.size.tall =
        settings->image_scale.tall = times;
}

void on_magnify_height(escpos_printer *p, struct bytes arg)
{
    if (in_range(p, arg.at[0], 1, p->profile->max_scale))
        magnify_height(&p->settings, arg.at[0]);
}

void on_magnify(escpos_printer *p, struct bytes arg)
{
    if (!in_range(p, arg.at[0], 1, 8))
        return;
    on_magnify_width(p, arg);
    magnify_height(&p->settings, MIN(arg.at[0], p->profile->max_scale));
}

/* A space wider than 255 dots is cut down, as Epson's reference has it. */
static int spacing_dots(const escpos_printer *p, uint8_t units)
{
    return MIN(along_line_dots(p, units), 255);
}

void on_character_spacing(escpos_printer *p, struct bytes arg)
{
    p->settings.style.spacing_dots[p->page.on] = spacing_dots(p, arg.at[0]);
}

void on_fixed_spacing(escpos_printer *p, struct bytes arg)
{
    const int dots = MIN(arg.at[0], 96) / 4 * 4;
    if (dots != arg.at[0] && p->options.warn_of_dialect)
        warn(p, OTHER_MEANING, "here it gives %d dots; use a multiple of 4, up to 96", dots);
    p->settings.style.spacing_dots[p->page.on] = dots;
    p->settings.style.spacing_is_fixed = true;
}

static void warn_of_colour(escpos_printer *p)
{
    warn(p, NO_EFFECT, "this printer has only black; stress the text with ESC E or GS B");
}

void on_colour(escpos_printer *p, struct bytes arg)
{
    if (!is_selector(arg.at[0], 0))
        warn_of_colour(p);
}

void on_character_colour(escpos_printer *p, struct bytes arg)
{
    if (arg.at[0] != '1')
        warn_of_colour(p);
}

void on_wide_until_feed(escpos_printer *p, struct bytes arg)
{
    p->settings.style.wide_until_feed = true;
}

void on_end_wide(escpos_printer *p, struct bytes arg)
{
    p->settings.style.wide_until_feed = false;
}

void on_hanzi_mode(escpos_printer *p, struct bytes arg)
{
    struct character_style *hanzi = &p->settings.style.hanzi;
    hanzi->size = scale_of_mode(arg.at[0] >> 2);
    if (p->profile->hanzi_mode_underlines)
        hanzi->underlined = arg.at[0] & 0x80;
}

void on_hanzi_underline(escpos_printer *p, struct bytes arg)
{
    set_underline(&p->settings.style.hanzi, selector(p, arg.at[0], 2));
}

void on_hanzi_spacing(escpos_printer *p, struct bytes arg)
{
    p->settings.style.hanzi_left_dots = spacing_dots(p, arg.at[0]);
    p->settings.style.hanzi_right_dots = spacing_dots(p, arg.at[1]);
}

void on_hanzi_quadruple(escpos_printer *p, struct bytes arg)
{
    p->settings.style.hanzi.size = scale_of_mode(arg.at[0] & 1 ? 3 : 0);
}

void on_hanzi_font(escpos_printer *p, struct bytes arg)
{
    const int font = in_range(p, arg.at[0], '0', '0') ? selector(p, arg.at[1], 2) : -1;
    if (font >= 0)
        p->settings.style.hanzi.small_font = font;
}
