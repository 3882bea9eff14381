#include "core/layout/layout.h"

static int convert(int units, int per_inch, int units_per_inch)
{
    return (int)((int64_t)units * per_inch / units_per_inch);
}

int across_dots(const struct layout *layout, int units)
{
    return convert(units, layout->profile->dpi, layout->settings->units_per_inch_x);
}

int down_steps(const struct layout *layout, int units)
{
    return convert(units, layout->profile->dpi * layout->profile->steps_per_dot,
                   layout->settings->units_per_inch_y);
}

int along_line_dots(const struct layout *layout, int units)
{
    return page_is_sideways(layout) ? down_steps(layout, units) / layout->profile->steps_per_dot
                                    : across_dots(layout, units);
}

int between_lines_steps(const struct layout *layout, int units)
{
    return page_is_sideways(layout) ? across_dots(layout, units) * layout->profile->steps_per_dot
                                    : down_steps(layout, units);
}

int between_lines_dots(const struct layout *layout, int units)
{
    return between_lines_steps(layout, units) / layout->profile->steps_per_dot;
}

int between_lines_units(const struct layout *layout, int steps)
{
    const int64_t per_inch = page_is_sideways(layout) ? layout->settings->units_per_inch_x
                                                      : layout->settings->units_per_inch_y;
    const int steps_per_inch = layout->profile->dpi * layout->profile->steps_per_dot;
    return (int)((steps * per_inch + steps_per_inch - 1) / steps_per_inch);
}
