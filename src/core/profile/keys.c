/* The keys of a profile, and how each value is read. */
#include "core/base/ini_text.h"
#include "core/profile/profile.h"
#include "core/text/multibyte.h"

#include <stdlib.h>

static const char separators[] = ", \t";

static bool read_text(const struct profile_key *key, char *value, void *field,
                      struct escpos_error *error)
{
    for (const char *c = value; *c; c++) {
        if ((uint8_t)*c < 0x20)
            return failure(error, "it holds a control character");
    }
    return true; /* the loader points the field at its own copy */
}

static bool read_switch(const struct profile_key *key, char *value, void *field,
                        struct escpos_error *error)
{
    return ini_parse_switch(value, field) || failure(error, "expected yes or no");
}

static bool read_one(const struct profile_key *key, const char *word, int *field,
                     struct escpos_error *error)
{
    long number = key->choices && *word ? find_choice(key->choices, word) : -1;
    if (key->choices && number < 0)
        return failure(error, "expected one of %s", key->choices + strspn(key->choices, "|"));
    if (!key->choices && !parse_number(word, key->least, key->most, &number))
        return failure(error, "expected a whole number from %d to %d", key->least, key->most);
    *field = (int)number;
    return true;
}

static bool read_int(const struct profile_key *key, char *value, void *field,
                     struct escpos_error *error)
{
    return read_one(key, value, field, error);
}

static bool read_ints(const struct profile_key *key, char *value, void *field,
                      struct escpos_error *error)
{
    size_t count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(value, separators, &rest); word;
         word = strtok_r(NULL, separators, &rest), count++) {
        if (count < key->count && !read_one(key, word, (int *)field + count, error))
            return false;
    }
    return count == key->count || failure(error, "expected %zu values", key->count);
}

/* Splits "left:right" or "left-right"; the right side is NULL when there is none. */
static char *split_at(char *word, char separator)
{
    char *right = strchr(word, separator);
    if (right)
        *right++ = '\0';
    return right;
}

typedef bool word_reader(char *word, void *field, struct escpos_error *error);

static bool read_words(char *value, word_reader *read, void *field, struct escpos_error *error)
{
    char *rest = NULL;
    if (strcmp(value, "none") == 0)
        return true;
    for (char *word = strtok_r(value, separators, &rest); word;
         word = strtok_r(NULL, separators, &rest)) {
        if (!read(word, field, error))
            return false;
    }
    return true;
}

static bool read_range(char *word, void *field, struct escpos_error *error)
{
    const char *right = split_at(word, '-');
    long first = 0, last = 0;
    if (!parse_number(word, 0, 255, &first) ||
        !parse_number(right ? right : word, first, 255, &last))
        return failure(error, "expected numbers and ranges, such as 0-6 65");
    while (first <= last)
        ((struct number_set *)field)->has[first++] = true;
    return true;
}

static bool read_set(const struct profile_key *key, char *value, void *field,
                     struct escpos_error *error)
{
    *(struct number_set *)field = (struct number_set){0};
    return read_words(value, read_range, field, error);
}

static bool read_page(char *word, void *field, struct escpos_error *error)
{
    const char *name = split_at(word, ':');
    long number = 0;
    if (!name || !parse_number(word, 0, 255, &number))
        return failure(error, "expected pairs such as 16:cp1252");
    const struct code_page *page = code_page_find(name);
    ((const struct code_page **)field)[number] = page;
    return page || strcmp(name, "none") == 0 || failure(error, "no code page is called %s", name);
}

static bool read_page_changes(const struct profile_key *key, char *value, void *field,
                              struct escpos_error *error)
{
    return read_words(value, read_page, field, error) &&
           (*(const struct code_page **)field || failure(error, "page 0 is missing"));
}

static bool read_pages(const struct profile_key *key, char *value, void *field,
                       struct escpos_error *error)
{
    for (size_t number = 0; number < 256; number++)
        ((const struct code_page **)field)[number] = NULL;
    return read_page_changes(key, value, field, error);
}

static bool read_signal(const char *word, enum signal *signal, struct escpos_error *error)
{
    const int found = find_choice(SIGNAL_NAMES, word);
    *signal = (enum signal)MAX(found, 0);
    return found >= 0 || failure(error, "%s is not one of " SIGNAL_NAMES, word);
}

static bool read_status_bits(char *word, void *field, struct escpos_error *error)
{
    struct status_byte *status = field;
    const char *right = split_at(word, ':'), *hex = right ? right : word;
    enum signal signal = SIGNAL_ALWAYS;
    if (right && !read_signal(word, &signal, error))
        return false;
    if (strlen(hex) != 2 || hex_value(hex[0]) < 0 || hex_value(hex[1]) < 0)
        return failure(error, "expected two hex digits, then pairs such as offline:08");
    status->bits[signal] |= (uint8_t)(hex_value(hex[0]) * 16 + hex_value(hex[1]));
    status->exists = true;
    return true;
}

static bool read_status(const struct profile_key *key, char *value, void *field,
                        struct escpos_error *error)
{
    *(struct status_byte *)field = (struct status_byte){0};
    return read_words(value, read_status_bits, field, error);
}

static bool read_lamp_step(char *word, void *field, struct escpos_error *error)
{
    struct lamp *lamp = field;
    const char *pattern = split_at(word, ':');
    const size_t size = pattern ? strlen(pattern) : 0;
    if (!size || size >= sizeof lamp->steps[0].pattern || lamp->count == COUNT_OF(lamp->steps) ||
        strspn(pattern, "abcdefghijklmnopqrstuvwxyz0123456789-") != size)
        return failure(error, "expected pairs such as paper-out:blink-3");
    memcpy(lamp->steps[lamp->count].pattern, pattern, size + 1);
    return read_signal(word, &lamp->steps[lamp->count++].signal, error);
}

static bool read_lamp(const struct profile_key *key, char *value, void *field,
                      struct escpos_error *error)
{
    ((struct lamp *)field)->count = 0;
    return read_words(value, read_lamp_step, field, error);
}

#define KEY(in, called, field, reader)                                                             \
    .section = (in), .name = (called), .read = (reader), .offset = offsetof(escpos_profile, field)
#define TEXT(in, called, field)                                                                    \
    {                                                                                              \
        KEY(in, called, field, read_text), .is_text = true                                         \
    }
#define SWITCH(in, called, field)                                                                  \
    {                                                                                              \
        KEY(in, called, field, read_switch)                                                        \
    }
#define NUMBER(in, called, field, low, high)                                                       \
    {                                                                                              \
        KEY(in, called, field, read_int), .least = (low), .most = (high)                           \
    }
#define CHOICE(in, called, field, names)                                                           \
    {                                                                                              \
        KEY(in, called, field, read_int), .choices = (names)                                       \
    }
#define STATUS(called, field)                                                                      \
    {                                                                                              \
        KEY("status", called, field, read_status)                                                  \
    }

// clang-format off
const struct profile_key profile_keys[] = {
    TEXT("printer", "description", info.description),
    TEXT("printer", "model", model),
    TEXT("printer", "source", source),
    NUMBER("printer", "width_dots", info.width_dots, 96, ESCPOS_MAX_WIDTH_DOTS),
    NUMBER("printer", "paper_width_mm", info.paper_width_mm, 20, 150),
    NUMBER("printer", "dpi", dpi, 100, 400),
    NUMBER("printer", "dots_per_metre", info.dots_per_metre, 3900, 16000),
    NUMBER("printer", "steps_per_dot", steps_per_dot, 1, 4),
    NUMBER("printer", "page_height_dots", page_height_dots, 100, 4096),
    SWITCH("printer", "cutter", info.has_cutter),
    NUMBER("printer", "cutter_gap_dots", info.cutter_gap_dots, 0, 400),
    SWITCH("printer", "partial_cut_feeds", partial_cut_feeds),
    SWITCH("printer", "prints_unfinished_line", prints_unfinished_line),
    CHOICE("printer", "button", button_role, "feed|self-test-at-power-on|self-test"),
    TEXT("printer", "wider_profile", wider_profile),

    CHOICE("text", "font_a", font_a, NARROW_FONT_NAMES),
    CHOICE("text", "font_b", font_b, NARROW_FONT_NAMES),
    NUMBER("text", "line_spacing_dots", line_spacing_dots, 1, 255),
    {KEY("text", "mode_bits", mode_bits, read_ints), .count = 8, .choices = MODE_BIT_NAMES},
    NUMBER("text", "max_scale", max_scale, 1, 8),
    SWITCH("text", "sizes_share_bottom", sizes_share_bottom),
    NUMBER("text", "default_tab_columns", default_tab_columns, 0, 255),
    NUMBER("text", "max_tab_stops", max_tab_stops, 1, MAX_TAB_STOPS),
    CHOICE("text", "tab_unit", tab_unit, "cell|current-cell|8-dots"),
    SWITCH("text", "tab_without_stops_feeds", tab_without_stops_feeds),
    SWITCH("text", "position_past_edge_feeds", position_past_edge_feeds),
    SWITCH("text", "moves_after_print", moves_after_print),
    NUMBER("text", "margin_step_dots", margin_step_dots, 1, 64),
    {KEY("text", "code_pages", pages, read_pages)},
    {KEY("text", "code_page_changes", pages, read_page_changes)},
    NUMBER("text", "national_set", national_set, 0, NATIONAL_SET_COUNT - 1),
    NUMBER("text", "max_national_set", max_national_set, 0, NATIONAL_SET_COUNT - 1),
    CHOICE("text", "stacked_marks", stacked_marks, "none|thai|all"),
    NUMBER("text", "max_user_characters", max_user_characters, 0, 95),
    SWITCH("text", "short_user_characters", short_user_characters),

    SWITCH("chinese", "on_at_power_on", chinese_at_power_on),
    CHOICE("chinese", "encoding", encoding, ENCODING_CHOICES),
    {KEY("chinese", "encoding_choices", encoding_choices, read_ints), .count = 4,
     .choices = "none" ENCODING_CHOICES},
    SWITCH("chinese", "page_255_turns_on", page_255_is_chinese),
    CHOICE("chinese", "font_b", wide_font_b, WIDE_FONT_NAMES),
    SWITCH("chinese", "takes_print_mode", hanzi_take_mode),
    SWITCH("chinese", "takes_spacing", hanzi_take_spacing),
    SWITCH("chinese", "takes_underline", hanzi_take_underline),
    SWITCH("chinese", "mode_has_underline", hanzi_mode_underlines),
    NUMBER("chinese", "max_user_characters", max_user_hanzi, 0, 256),

    NUMBER("images", "raster_margin_step_dots", raster_margin_step_dots, 1, 64),
    NUMBER("images", "max_raster_rows", max_raster_rows, 1, 65535),
    SWITCH("images", "raster_swallows_line_feed", raster_swallows_line_feed),
    NUMBER("images", "low_density_dot_height", low_density_dot_height, 1, 3),
    SWITCH("images", "widen_print_area", images_widen_area),
    NUMBER("images", "max_download_blocks", max_download_blocks, 1, 12240),
    SWITCH("images", "downloads_share_memory", downloads_share_memory),
    NUMBER("images", "nv_bytes", info.nv_image_bytes, 0, 1 << 20),

    {KEY("barcodes", "types", barcode_types, read_set)},
    {KEY("barcodes", "ignored_types", ignored_barcode_types, read_set)},
    NUMBER("barcodes", "height_dots", barcode_height_dots, 1, MAX_BARCODE_HEIGHT_DOTS),
    NUMBER("barcodes", "module_dots", barcode_module_dots, 1, MAX_MODULE_DOTS),
    NUMBER("barcodes", "min_module_dots", barcode_min_module_dots, 1, MAX_MODULE_DOTS),
    NUMBER("barcodes", "total_width_dots", barcode_total_dots, 0, ESCPOS_MAX_WIDTH_DOTS),
    {KEY("barcodes", "wide_bar_dots", wide_bar_dots, read_ints), .count = MAX_MODULE_DOTS,
     .least = 2, .most = 24},
    SWITCH("barcodes", "too_wide_feeds", wide_barcode_feeds),
    SWITCH("barcodes", "bad_data_feeds", bad_barcode_feeds),
    SWITCH("barcodes", "mid_line_is_data", mid_line_barcode_is_data),
    SWITCH("barcodes", "nul_form_resets", nul_barcode_resets),
    SWITCH("barcodes", "short_upc_e", barcode_dialect.short_upc_e),
    SWITCH("barcodes", "corrects_check_digit", barcode_dialect.corrects_check_digit),
    SWITCH("barcodes", "function_bytes", barcode_dialect.function_bytes),
    SWITCH("barcodes", "plain_captions", barcode_dialect.plain_captions),
    SWITCH("barcodes", "captions_hide_controls", barcode_dialect.hides_controls),
    SWITCH("barcodes", "micro_qr", has_micro_qr),
    SWITCH("barcodes", "symbols_erase_downloads", symbols_erase_downloads),

    NUMBER("timing", "speed_mm_s", speed_mm_s, 1, 1000),
    SWITCH("timing", "heats_in_groups", heats_in_groups),
    NUMBER("timing", "cut_ms", cut_ms, 0, 10000),
    NUMBER("timing", "receive_buffer_bytes", info.receive_buffer_bytes, 16, 1 << 20),

    STATUS("dle_eot_1", realtime_status[0]),
    STATUS("dle_eot_2", realtime_status[1]),
    STATUS("dle_eot_3", realtime_status[2]),
    STATUS("dle_eot_4", realtime_status[3]),
    STATUS("paper", paper_status),
    STATUS("drawer", drawer_status),
    STATUS("short", short_status),
    STATUS("automatic_1", auto_status[0]),
    STATUS("automatic_2", auto_status[1]),
    STATUS("automatic_3", auto_status[2]),
    STATUS("automatic_4", auto_status[3]),
    SWITCH("status", "runs_commands_offline", runs_commands_offline),
    {KEY("status", "lamp", lamp, read_lamp)},

    NUMBER("identity", "model_id", model_id, 0, 255),
    NUMBER("identity", "type_id", type_id, 0, 255),
    NUMBER("identity", "version_id", version_id, -1, 255),
    TEXT("identity", "firmware", firmware),
    TEXT("identity", "maker", maker),
    TEXT("identity", "serial", serial),
    TEXT("identity", "font", font_name),
};
// clang-format on

const size_t profile_key_count = COUNT_OF(profile_keys);
_Static_assert(COUNT_OF(profile_keys) <= MAX_PROFILE_KEYS, "raise MAX_PROFILE_KEYS");
