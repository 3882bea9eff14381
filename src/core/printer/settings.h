/* What ESC @ resets. Distances are stored converted, so a later GS P leaves them alone. */
#pragma once

#include "core/profile/profile.h"
#include "core/symbols/matrix.h"

struct scale {
    int wide, tall;
};

enum justification { JUSTIFY_LEFT, JUSTIFY_CENTRE, JUSTIFY_RIGHT };
enum direction { RIGHTWARDS, UPWARDS, LEFTWARDS, DOWNWARDS };

/* Single-byte and multibyte characters each have their own. */
struct character_style {
    struct scale size;
    bool small_font, underlined;
    int underline_dots;
};

struct text_style {
    struct character_style narrow, hanzi;
    bool bold, double_strike, reversed, struck, rotated;
    bool wide_until_feed, user_characters;
    int spacing_dots[2]; /* in standard and in page mode */
    bool spacing_is_fixed;
    int hanzi_left_dots, hanzi_right_dots;
};

struct character_set {
    int page_number, national_set;
    const struct code_page *table; /* NULL when the page has none */
    enum escpos_encoding encoding;
    bool multibyte_on, multibyte_chosen; /* chosen by the job, not left over from power-on */
    bool shift_jis_on, utf8_on;
};

struct barcode_style {
    int height_dots, module_dots, whole_width_dots, indent_dots;
    bool caption_above, caption_below, caption_small;
};

struct heating {
    bool in_groups;
    int group_dots, on_us, off_us;
    int density_percent, speed_percent;
};

enum serial_padding { SERIAL_RIGHT, SERIAL_ZEROS, SERIAL_LEFT };

struct serial_number {
    int first, last, step, repeats, value, uses, digits;
    int padding;
};

struct settings {
    struct text_style style;
    struct character_set characters;
    struct barcode_style barcode;
    struct matrix_settings matrix[MATRIX_TYPE_COUNT];
    enum matrix_type direct_symbol;
    bool qr_model_1;
    int composite_caption;
    struct scale image_scale;

    int units_per_inch_x, units_per_inch_y;
    int line_steps[2]; /* in standard and in page mode */
    int margin_dots, area_dots;
    int justification;
    int upside_down;
    int tab_stops[MAX_TAB_STOPS];
    size_t tab_count;
    bool default_tabs;

    struct box page_area;
    int page_width_dots, page_height_dots;
    enum direction direction;

    struct heating heating;
    int sleep_ms;
    bool button_disabled, stops_at_near_end;
    bool realtime_disabled[2]; /* DLE DC4 1 and 2 */
    bool logo_off[2];
    unsigned watched_signals; /* a bit per enum signal, for automatic status */
    bool short_automatic_status, extended_status, offline_response;
    struct serial_number serial;
};

/* As ESC @ does: also drops the line, the page and what was defined in RAM. */
void printer_initialise(escpos_printer *p);
struct settings default_settings(const escpos_printer *p);
struct barcode_style default_barcode_style(const escpos_profile *profile);

/* Motion units in dots, or down the paper in motor steps. Page mode may swap the axes. */
int across_dots(const escpos_printer *p, int units);
int down_steps(const escpos_printer *p, int units);
int along_line_dots(const escpos_printer *p, int units);
int between_lines_steps(const escpos_printer *p, int units);
