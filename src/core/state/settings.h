/* What ESC @ resets. Distances are stored converted, so a later GS P leaves them alone. */
#pragma once

#include "core/profile/profile.h"
#include "core/symbols/matrix.h"

struct scale {
    int wide, tall;
};

enum justification { JUSTIFY_LEFT, JUSTIFY_CENTRE, JUSTIFY_RIGHT };
enum direction { RIGHTWARDS, UPWARDS, LEFTWARDS, DOWNWARDS };

enum font_letter { FONT_A, FONT_B, FONT_C };

/* Single-byte and multibyte characters each have their own. */
struct character_style {
    struct scale size;
    enum font_letter font;
    bool underlined;
    int underline_dots;
};

struct text_style {
    struct character_style narrow, hanzi;
    bool bold, double_strike, reversed, struck, rotated;
    bool wide_until_feed, user_characters;
    bool spacing_is_fixed;
    int spacing_dots[2];                         /* in standard and in page mode */
    int hanzi_left_dots[2], hanzi_right_dots[2]; /* likewise */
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
    bool caption_above, caption_below;
    enum font_letter caption_font;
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
    struct box page_limits; /* by GS ( P */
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

/* `asked` is a multibyte mode that the user has on at power-on. */
struct settings default_settings(const escpos_profile *profile, enum escpos_encoding asked);
struct barcode_style default_barcode_style(const escpos_profile *profile);

/* The multibyte encoding in force, or ESCPOS_ENCODING_DEFAULT for none. */
enum escpos_encoding text_encoding(const struct settings *settings);
