/* A printer as data. man/escpos-emu-profile.5 explains each key. */
#pragma once

#include "core/base/buffer.h"
#include "core/parser/command.h"
#include "core/symbols/barcode.h"
#include "core/text/code_page.h"
#include "core/text/font.h"

/* What a status bit or the lamp can show. */
enum signal {
    SIGNAL_ALWAYS,
    SIGNAL_DRAWER_CLOSED,
    SIGNAL_OFFLINE,
    SIGNAL_COVER_OPEN,
    SIGNAL_BUTTON,
    SIGNAL_WAITING,
    SIGNAL_NEAR_END,
    SIGNAL_PAPER_OUT,
    SIGNAL_ERROR,
    SIGNAL_JAMMED,
    SIGNAL_HOT,
    SIGNAL_HIGH_VOLTAGE,
    SIGNAL_NO_HEAD,
    SIGNAL_HEAD_PRESENT,
    SIGNAL_DESELECTED,
    SIGNAL_COUNT,
};
#define SIGNAL_NAMES                                                                               \
    "always|drawer-closed|offline|cover-open|button|waiting|near-end|paper-out|error|jammed|hot|"  \
    "high-voltage|no-head|head-present|deselected"

struct status_byte {
    bool exists;
    uint8_t bits[SIGNAL_COUNT];
};

/* The first step whose signal is up gives the pattern. */
struct lamp {
    struct {
        enum signal signal;
        char pattern[16];
    } steps[SIGNAL_COUNT];
    size_t count;
};

enum mode_bit {
    MODE_UNUSED,
    MODE_FONT,
    MODE_BOLD,
    MODE_TALL,
    MODE_WIDE,
    MODE_UNDERLINE,
    MODE_REVERSE,
    MODE_UPSIDE_DOWN,
    MODE_STRIKE,
};
#define MODE_BIT_NAMES "none|font|bold|tall|wide|underline|reverse|upside-down|strike"

enum tab_unit { TAB_CELL, TAB_CURRENT_CELL, TAB_8_DOTS };
enum mark_stacking { STACK_NONE, STACK_THAI, STACK_ALL };
enum button_role { BUTTON_FEEDS, BUTTON_TESTS_AT_POWER_ON, BUTTON_TESTS };
enum support { ABSENT, PRESENT, IGNORED };

enum { MAX_TAB_STOPS = 32, MAX_MODULE_DOTS = 6, MAX_PROFILE_KEYS = 128, PREFIX_COUNT = 5 };

enum { MAX_BARCODE_HEIGHT_DOTS = 384 };

struct number_set {
    bool has[256];
};

/* Keys that hold a choice are int, so that one reader can set them all. */
struct escpos_profile {
    struct escpos_profile_info info;
    const char *model, *source, *wider_profile;
    int dpi, steps_per_dot, page_height_dots;
    bool prints_unfinished_line, partial_cut_feeds;
    int button_role;

    int font_a, font_b, wide_font_b;
    int line_spacing_dots, max_scale, mode_bits[8];
    bool sizes_share_bottom;
    int default_tab_columns, max_tab_stops, tab_unit;
    bool tab_without_stops_feeds, position_past_edge_feeds, moves_after_print;
    int margin_step_dots, national_set, max_national_set, stacked_marks, max_user_characters;
    bool short_user_characters;
    const struct code_page *pages[256];

    bool chinese_at_power_on, page_255_is_chinese;
    int encoding, encoding_choices[4], max_user_hanzi;
    bool hanzi_take_mode, hanzi_take_spacing, hanzi_take_underline, hanzi_mode_underlines;

    int raster_margin_step_dots, max_raster_rows, low_density_dot_height;
    int max_download_blocks;
    bool images_widen_area, raster_swallows_line_feed, downloads_share_memory;

    int barcode_height_dots, barcode_module_dots, barcode_min_module_dots, barcode_total_dots;
    int wide_bar_dots[MAX_MODULE_DOTS];
    struct number_set barcode_types, ignored_barcode_types;
    struct barcode_dialect barcode_dialect;
    bool wide_barcode_feeds, bad_barcode_feeds, mid_line_barcode_is_data, nul_barcode_resets;
    bool has_micro_qr, symbols_erase_downloads;

    int speed_mm_s, cut_ms;
    bool heats_in_groups;

    struct status_byte realtime_status[4], paper_status, drawer_status, short_status,
        auto_status[4];
    bool runs_commands_offline;
    struct lamp lamp;

    int model_id, type_id, version_id;
    const char *firmware, *maker, *serial, *font_name;

    uint8_t support[MAX_COMMANDS]; /* enum support, by table row */
    uint16_t by_control[32];       /* a row number plus one, or 0 */
    uint16_t by_second_byte[PREFIX_COUNT][256];
    bool has_third_byte[PREFIX_COUNT][256]; /* in any printer's command */

    /* Each key as it was written, in the order of profile_keys. */
    struct buffer values[MAX_PROFILE_KEYS];
    struct buffer notes[MAX_PROFILE_KEYS];
    char name[64];
};

struct profile_key;
typedef bool value_reader(const struct profile_key *key, char *value, void *field,
                          struct escpos_error *error);

struct profile_key {
    const char *section, *name;
    value_reader *read;
    size_t offset;
    int least, most; /* of a number */
    size_t count;    /* of a list with a fixed length */
    const char *choices;
    bool is_text; /* the field points at the value as it was written */
};

extern const struct profile_key profile_keys[];
extern const size_t profile_key_count;

/* Applies one line of [commands]. */
bool profile_edit_commands(escpos_profile *profile, const char *key, const char *list,
                           bool continues, struct escpos_error *error);
void profile_index_commands(escpos_profile *profile);
void profile_write_commands(const escpos_profile *profile, struct buffer *out);

/* Which of DLE, DC2, ESC, FS and GS the byte is, or -1. */
int prefix_index(uint8_t byte);

static inline enum support profile_support(const escpos_profile *profile,
                                           const struct command *command)
{
    return (enum support)profile->support[command - commands];
}

/* Whether the printer has the command with this name, or one of its functions. */
bool profile_has(const escpos_profile *profile, struct bytes name);
