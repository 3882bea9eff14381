/* A printer as data. man/escpos-emu-profile.5 explains each key. */
#pragma once

#include "base/buffer.h"
#include "core/profile/command.h"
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

/* What a profile rests on: its maker's manual, others' measurements, or only a database. */
enum evidence { BY_MANUAL, BY_MEASUREMENTS, BY_DATABASE };
#define EVIDENCE_NAMES "manual|measurements|database"

enum { MAX_TAB_STOPS = 32, MAX_MODULE_DOTS = 6, MAX_PROFILE_KEYS = 128, PREFIX_COUNT = 5 };

enum { MAX_BARCODE_HEIGHT_DOTS = 384, MAX_REPLY_BYTES = 15, NO_FONT = -1 };

struct number_set {
    bool has[256];
};

/* Keys that hold a choice are int, so that one reader can set them all. */
struct escpos_profile {
    struct escpos_profile_info info;
    int evidence;
    const char *model, *aliases, *source, *wider_profile;
    int dpi, steps_per_dot;
    int page_height_dots, max_page_height_dots; /* see profile_tallest_page */
    bool prints_unfinished_line, partial_cut_feeds;
    int button_role;

    int font_a, font_b, font_c, wide_font_b; /* font C may be NO_FONT */
    int line_spacing_dots, max_scale, mode_bits[8];
    bool sizes_share_bottom;
    int default_tab_columns, max_tab_stops, tab_unit;
    bool tab_without_stops_feeds, position_past_edge_feeds, moves_after_print;
    int margin_step_dots, national_set, max_national_set, stacked_marks, max_user_characters;
    bool short_user_characters;
    const struct code_page *pages[256];
    int power_on_page; /* never one that is missing */

    bool chinese_at_power_on, page_255_is_chinese;
    int encoding, encoding_choices[4], max_user_hanzi;
    bool hanzi_take_mode, hanzi_take_spacing, hanzi_take_underline, hanzi_mode_underlines;

    int raster_margin_step_dots, max_raster_rows, low_density_dot_height;
    int max_download_blocks;
    bool images_widen_area, raster_swallows_line_feed, downloads_share_memory;
    bool graphics_stay_upright;

    int barcode_height_dots, barcode_module_dots, barcode_min_module_dots, barcode_total_dots;
    int wide_bar_dots[MAX_MODULE_DOTS];
    struct number_set barcode_types, ignored_barcode_types, spread_captions;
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

    /* Replies by number, for profile_reply: to GS I, and to GS ( E 6, 12 and 16. */
    const char *identity_replies, *custom_values, *serial_settings, *usb_settings;
    const char *logo_occasions; /* what follows "7H22" in the reply to FS ( E 61 */

    const struct command *commands; /* the table */
    size_t command_count;
    uint64_t name_starts[MAX_COMMANDS]; /* for finding a row by its name */
    uint8_t support[MAX_COMMANDS];      /* enum support, by table row */
    bool support_is_assumed[MAX_COMMANDS];
    uint16_t by_control[32]; /* a row number plus one, or 0 */
    uint16_t by_second_byte[PREFIX_COUNT][256];
    bool has_third_byte[PREFIX_COUNT][256]; /* in any printer's command */

    /* Each key as it was written, in the order of profile_keys. */
    struct buffer values[MAX_PROFILE_KEYS];
    struct buffer notes[MAX_PROFILE_KEYS];
    bool is_default[MAX_PROFILE_KEYS]; /* inherited from the first built-in profile */
    char name[64];
    size_t share_count; /* its owners but one */
};

/* Gives it one more owner, who also calls escpos_profile_free, on the same thread. */
static inline escpos_profile *profile_share(escpos_profile *profile)
{
    profile->share_count++;
    return profile;
}

/* How far ESC W may reach. The area at power-on is `page_height_dots` tall. */
static inline int profile_tallest_page(const escpos_profile *profile)
{
    return MAX(profile->page_height_dots, profile->max_page_height_dots);
}

/* The text for `number` among pairs such as "5:100 6:13"; `at` is NULL if there is none. */
struct bytes profile_reply(const char *pairs, int number);

/* Whether no source gives the value of a member, such as &profile->info.width_dots. */
bool profile_assumes(const escpos_profile *profile, const void *member);

/* Whether the real printer may have more than a list says, such as `pages` or `barcode_types`. */
static inline bool profile_may_omit(const escpos_profile *profile, const void *member)
{
    return profile->evidence != BY_MANUAL || profile_assumes(profile, member);
}

/* From INI text, or without any from the built-in profile that `origin` names. */
escpos_profile *profile_create(const struct command *commands, size_t command_count,
                               const char *ini, const char *origin, struct escpos_error *error);

typedef bool text_file_reader(const char *path, struct buffer *text, struct escpos_error *error);

/* From a user's file, which may inherit from other files. */
escpos_profile *profile_create_from_file(const struct command *commands, size_t command_count,
                                         const char *path, text_file_reader *read_file,
                                         struct escpos_error *error);

/* Or else it names a built-in one. */
bool names_profile_file(const char *name);

/* Which of DLE, DC2, ESC, FS and GS the byte is, or -1. */
int prefix_index(uint8_t byte);

static inline enum support profile_support(const escpos_profile *profile,
                                           const struct command *command)
{
    return (enum support)profile->support[command - profile->commands];
}

/* Whether no source says if the printer has the command or lacks it. */
static inline bool profile_assumes_support(const escpos_profile *profile,
                                           const struct command *command)
{
    return profile->support_is_assumed[command - profile->commands];
}

/* Whether the printer has the command with this name, or one of its functions. */
bool profile_has(const escpos_profile *profile, struct bytes name);
