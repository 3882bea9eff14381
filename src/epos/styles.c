/* Attributes that last past their element. Each is sent when something is printed with it. */
#include "epos/translator.h"

static const int defaults[STYLE_COUNT] = {
    [WIDTH_SCALE] = 1, [HEIGHT_SCALE] = 1, [TEXT_COLOUR] = FIRST_COLOUR, [LINE_SPACING] = 30};

static const struct {
    const char *command, *what;
    uint8_t code[2];
    enum mode_bit bit; /* of ESC !, for a printer without the command */
} styles[STYLE_COUNT] = {
    [FONT] = {"ESC M", "such font", {ESC, 'M'}, MODE_FONT},
    [SMOOTH] = {"GS b", NULL, {GS, 'b'}, MODE_UNUSED},
    [WIDTH_SCALE] = {"GS !", "such width of text", {GS, '!'}, MODE_WIDE},
    [HEIGHT_SCALE] = {"GS !", "such height of text", {GS, '!'}, MODE_TALL},
    [REVERSE] = {"GS B", "white on black", {GS, 'B'}, MODE_REVERSE},
    [UNDERLINE] = {"ESC -", "underline", {ESC, '-'}, MODE_UNDERLINE},
    [EMPHASIS] = {"ESC E", "bold", {ESC, 'E'}, MODE_BOLD},
    [TEXT_COLOUR] = {"GS ( N 48", "other colour", {0}, MODE_UNUSED},
    [ALIGN] = {"ESC a", "alignment", {ESC, 'a'}, MODE_UNUSED},
    [ROTATE] = {"ESC {", "upside-down text", {ESC, '{'}, MODE_UPSIDE_DOWN},
    [LINE_SPACING] = {"ESC 3", "line spacing", {ESC, '3'}, MODE_UNUSED},
    [LANGUAGE] = {"ESC R", NULL, {ESC, 'R'}, MODE_UNUSED},
};

/* As an Epson has them from the start: every eight characters. */
static void put_tab_stops(struct translator *t)
{
    const escpos_profile *profile = t->target->profile;
    const int dots = 8 * font_metrics((enum font_id)profile->font_a).width;
    const int step = profile->tab_unit == TAB_8_DOTS ? dots / 8 : 8;
    PUT(t, ESC, 'D');
    for (int i = 1; i <= profile->max_tab_stops && i * dots < profile->info.width_dots; i++)
        PUT(t, i * step);
    PUT(t, 0);
}

void start_target(struct translator *t)
{
    struct target *target = t->target;
    const escpos_profile *profile = target->profile;
    *target = (struct target){.profile = profile,
                              .out = target->out,
                              .units_per_dot = profile->steps_per_dot,
                              .code_page = UNSET,
                              .chosen_encoding = (enum escpos_encoding)profile->encoding};
    memcpy(target->sent, defaults, sizeof defaults);
    target->sent[LINE_SPACING] = profile->line_spacing_dots;
    target->sent[LANGUAGE] = profile->national_set ? UNSET : ONE_BYTE_TEXT;
    if (has(t, "ESC @"))
        PUT(t, ESC, '@');
    if (profile->default_tab_columns != 8 && has(t, "ESC D"))
        put_tab_stops(t);
    if (target->units_per_dot > 1 && profile->dpi <= 255 && has(t, "GS P")) {
        PUT(t, GS, 'P', profile->dpi, profile->dpi);
        target->units_per_dot = 1;
    }
}

static void take_style(struct translator *t, enum attribute style, int value)
{
    const bool needs_line_start = style == ALIGN || style == ROTATE;
    if (value == UNSET || (needs_line_start && t->in_page))
        return;
    if (needs_line_start && t->line_has_text && t->element->kind == EPOS_TEXT) {
        if (value != t->wanted[style])
            warn_of_element(t, "epos-ignored",
                            "%s counts only at the start of a line; move it there",
                            style == ALIGN ? "align" : "rotate");
        return;
    }
    t->wanted[style] = value;
    if (t->follows_command)
        t->printer.sent[style] = UNSET;
}

/* Without an element, takes those with which a document starts. */
void take_styles(struct translator *t, const struct element *element)
{
    if (!element) {
        memcpy(t->wanted, defaults, sizeof defaults);
        t->other_mode_spacing = defaults[LINE_SPACING];
        return;
    }
    const int *values = element->values;
    take_style(t, WIDTH_SCALE, values[DOUBLE_WIDTH] + (values[DOUBLE_WIDTH] != UNSET));
    take_style(t, HEIGHT_SCALE, values[DOUBLE_HEIGHT] + (values[DOUBLE_HEIGHT] != UNSET));
    for (enum attribute style = 0; style < STYLE_COUNT; style++)
        take_style(t, style, values[style]);
}

static bool is_on(const struct target *target, enum attribute style)
{
    return target->sent[style] > defaults[style];
}

static int mode_mask(const escpos_profile *profile, enum attribute style)
{
    for (int bit = 0; styles[style].bit != MODE_UNUSED && bit < 8; bit++) {
        if (profile->mode_bits[bit] == (int)styles[style].bit)
            return 1 << bit;
    }
    return 0;
}

/* The nearest that the printer has. */
static int nearest_value(const struct translator *t, enum attribute style, int value)
{
    enum { FONT_B = 1, FONT_C };
    const escpos_profile *profile = t->target->profile;
    const bool has_command = has(t, styles[style].command);
    if (!has_command)
        return mode_mask(profile, style) && has(t, "ESC !") ? MIN(value, defaults[style] + 1)
                                                            : defaults[style];
    switch (style) {
    case FONT:
        return MIN(value, profile->font_c == NO_FONT ? FONT_B : FONT_C);
    case WIDTH_SCALE:
    case HEIGHT_SCALE:
        return MIN(value, profile->max_scale);
    case LINE_SPACING:
        return MIN(value, 255 / t->target->units_per_dot);
    default:
        return value;
    }
}

static void put_style(struct translator *t, enum attribute style)
{
    /* Epson's manual has a language change the sign for \ or $. */
    static const int national_sets[] = {
        [JAPANESE] = 8, [KOREAN] = 13, [SIMPLIFIED_CHINESE] = 15, [MULTILINGUAL] = 0};
    const struct target *target = t->target;
    const int *sent = target->sent;
    int value = sent[style];
    if (style == WIDTH_SCALE || style == HEIGHT_SCALE)
        value = (MAX(sent[WIDTH_SCALE], 1) - 1) << 4 | (MAX(sent[HEIGHT_SCALE], 1) - 1);
    else if (style == LINE_SPACING)
        value *= target->units_per_dot;
    else if (style == LANGUAGE)
        value =
            national_sets[value] <= target->profile->max_national_set ? national_sets[value] : 0;
    if (style == TEXT_COLOUR)
        PUT(t, GS, '(', 'N', 2, 0, '0', '0' + value);
    else
        PUT(t, styles[style].code[0], styles[style].code[1], value);
}

/* ESC ! sets several styles at once, so those that need more than its one bit are sent again. */
static void put_print_mode(struct translator *t)
{
    const struct target *target = t->target;
    int mode = 0;
    for (enum attribute style = 0; style < STYLE_COUNT; style++)
        mode |= is_on(target, style) ? mode_mask(target->profile, style) : 0;
    PUT(t, ESC, '!', mode);
    for (enum attribute style = FONT; style <= HEIGHT_SCALE; style++) {
        if (is_on(target, style) && has(t, styles[style].command))
            put_style(t, style);
    }
}

void send_style(struct translator *t, enum attribute style, int value)
{
    enum { SPECIAL_A = 5 }; /* the special fonts have the cells of A and B */
    struct target *target = t->target;
    value -= style == FONT && value >= SPECIAL_A ? SPECIAL_A : 0;
    if (value == target->sent[style])
        return;
    const int nearest = nearest_value(t, style, value);
    if (nearest != value && styles[style].what && !t->has_warned_of[style]) {
        warn_of_lack(t, styles[style].what, "it prints more plainly");
        t->has_warned_of[style] = true;
    }
    if (nearest == target->sent[style])
        return;
    target->sent[style] = nearest;
    if (has(t, styles[style].command))
        put_style(t, style);
    else if (mode_mask(target->profile, style) && has(t, "ESC !"))
        put_print_mode(t);
}

void send_styles(struct translator *t, enum attribute first, enum attribute last)
{
    for (enum attribute style = first; style <= last; style++)
        send_style(t, style, t->wanted[style] ^ (style == ROTATE && is_turning(t)));
}

void send_default_styles(struct translator *t)
{
    for (enum attribute style = 0; style < STYLE_COUNT; style++)
        send_style(t, style, defaults[style]);
    leave_multibyte(t);
    t->target->code_page = UNSET;
}
