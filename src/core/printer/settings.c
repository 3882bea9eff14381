#include "core/printer/printer.h"

struct barcode_style default_barcode_style(const escpos_profile *profile)
{
    return (struct barcode_style){.height_dots = profile->barcode_height_dots,
                                  .module_dots = profile->barcode_module_dots,
                                  .whole_width_dots = profile->barcode_total_dots};
}

struct settings default_settings(const escpos_printer *p)
{
    const escpos_profile *profile = p->profile;
    const struct character_style plain = {.size = {1, 1}, .underline_dots = 1};
    const int line_steps = profile->line_spacing_dots * profile->steps_per_dot;
    const enum escpos_encoding asked = p->options.encoding;
    struct settings settings = {
        .style = {.narrow = plain, .hanzi = plain},
        .characters = {.national_set = profile->national_set,
                       .table = code_page_table(profile->pages[0]),
                       .encoding = asked ? asked : (enum escpos_encoding)profile->encoding,
                       .multibyte_on = asked || profile->chinese_at_power_on,
                       .multibyte_chosen = asked},
        .barcode = default_barcode_style(profile),
        .image_scale = {1, 1},
        .units_per_inch_x = profile->dpi,
        .units_per_inch_y = profile->dpi * profile->steps_per_dot,
        .line_steps = {line_steps, line_steps},
        .area_dots = profile->info.width_dots,
        .default_tabs = true,
        .page_area = {0, 0, profile->info.width_dots, profile->page_height_dots},
        .page_width_dots = profile->info.width_dots,
        .page_height_dots = profile->page_height_dots,
        /* ESC 7's defaults are 9, 80, 2. */
        .heating = {profile->heats_in_groups, 80, 800, 20, 100, 100},
        .serial = {.first = 1, .last = 65535, .step = 1, .repeats = 1, .value = 1},
    };
    for (int type = 0; type < MATRIX_TYPE_COUNT; type++)
        settings.matrix[type] = matrix_defaults((enum matrix_type)type);
    return settings;
}

void printer_initialise(escpos_printer *p)
{
    page_leave(p);
    line_discard(p);
    memory_initialise(&p->memory);
    const bool saved = p->memory.has_saved_settings && p->memory.resets_to_saved;
    p->settings = saved ? p->memory.saved_settings : default_settings(p);
}

static int convert(int units, int per_inch, int units_per_inch)
{
    return (int)((int64_t)units * per_inch / units_per_inch);
}

int across_dots(const escpos_printer *p, int units)
{
    return convert(units, p->profile->dpi, p->settings.units_per_inch_x);
}

int down_steps(const escpos_printer *p, int units)
{
    return convert(units, p->profile->dpi * p->profile->steps_per_dot,
                   p->settings.units_per_inch_y);
}

int along_line_dots(const escpos_printer *p, int units)
{
    return page_is_sideways(p) ? down_steps(p, units) / p->profile->steps_per_dot
                               : across_dots(p, units);
}

int between_lines_steps(const escpos_printer *p, int units)
{
    return page_is_sideways(p) ? across_dots(p, units) * p->profile->steps_per_dot
                               : down_steps(p, units);
}
