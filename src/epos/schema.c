#include "epos/schema.h"

struct rule {
    const char *name;
    enum attribute attribute;
    const char *choices;
    int least, most;
    bool is_required;
};

static const char booleans[] = "false|true|0|1";
static const char levels[] = "default|level_0|level_1|level_2|level_3|level_4|level_5|level_6|"
                             "level_7|level_8|level_l|level_m|level_q|level_h";

/* clang-format off */
#define FONTS "font_a|font_b|font_c|font_d|font_e|special_a|special_b"
#define COLOURS "none|color_1|color_2|color_3|color_4"
#define BOOLEAN(name, attribute) {name, attribute, booleans, 0, 0, false}
#define CHOICE(name, attribute, choices) {name, attribute, choices, 0, 0, false}
#define NUMBER(name, attribute, least, most) {name, attribute, NULL, least, most, false}
#define NEEDED(name, attribute, most) {name, attribute, NULL, 0, most, true}
#define NEEDED_CHOICE(name, choices) {name, TYPE, choices, 0, 0, true}
#define ALIGNED CHOICE("align", ALIGN, "left|center|right")
#define STYLED CHOICE("style", TYPE, "thin|medium|thick|thin_double|medium_double|thick_double")
#define CORNERS NEEDED("x1", X1, 65535), NEEDED("y1", Y1, 65535), NEEDED("x2", X2, 65535), NEEDED("y2", Y2, 65535)
#define RULES(...) (const struct rule[]){__VA_ARGS__, {0}}

enum place { OUTSIDE = 1, IN_PAGE, ANYWHERE };

/* Sizes within a symbol have wide ranges here, since clients send 0 for those that a type ignores. */
static const struct {
    const char *name;
    enum place place;
    enum content content;
    const struct rule *rules;
} kinds[EPOS_KIND_COUNT] = {
    [EPOS_TEXT] = {"text", ANYWHERE, TEXT_CONTENT, RULES(
        NUMBER("lang", LANGUAGE, 0, 0), CHOICE("font", FONT, FONTS), BOOLEAN("smooth", SMOOTH),
        BOOLEAN("dw", DOUBLE_WIDTH), BOOLEAN("dh", DOUBLE_HEIGHT), NUMBER("width", WIDTH_SCALE, 1, 8),
        NUMBER("height", HEIGHT_SCALE, 1, 8), BOOLEAN("reverse", REVERSE), BOOLEAN("ul", UNDERLINE),
        BOOLEAN("em", EMPHASIS), CHOICE("color", TEXT_COLOUR, COLOURS), NUMBER("x", X1, 0, 65535),
        NUMBER("y", Y1, 0, 65535), ALIGNED, BOOLEAN("rotate", ROTATE), NUMBER("linespc", LINE_SPACING, 0, 255))},
    [EPOS_FEED] = {"feed", ANYWHERE, NO_CONTENT, RULES(
        NUMBER("unit", FEED_DOTS, 0, 255), NUMBER("line", FEED_LINES, 0, 255), NUMBER("linespc", LINE_SPACING, 0, 255),
        CHOICE("pos", TYPE, "peeling|cutting|current_tof|next_tof"))},
    [EPOS_IMAGE] = {"image", ANYWHERE, BASE64_CONTENT, RULES(
        NEEDED("width", WIDTH, 65535), NEEDED("height", HEIGHT, 65535), CHOICE("color", COLOUR, COLOURS), ALIGNED,
        CHOICE("mode", TYPE, "mono|gray16"))},
    [EPOS_LOGO] = {"logo", ANYWHERE, NO_CONTENT, RULES(NEEDED("key1", KEY1, 255), NEEDED("key2", KEY2, 255), ALIGNED)},
    [EPOS_BARCODE] = {"barcode", ANYWHERE, ESCAPED_CONTENT, RULES(
        NEEDED_CHOICE("type", "upc_a|upc_e|ean13|ean8|code39|itf|codabar|code93|code128|gs1_128|"
            "gs1_databar_omnidirectional|gs1_databar_truncated|gs1_databar_limited|gs1_databar_expanded|"
            "code128_auto|jan13|jan8"),
        CHOICE("hri", CAPTION, "none|above|below|both"), CHOICE("font", CAPTION_FONT, FONTS),
        NUMBER("width", WIDTH, 0, 255), NUMBER("height", HEIGHT, 0, 255), ALIGNED, BOOLEAN("rotate", ROTATE))},
    [EPOS_SYMBOL] = {"symbol", ANYWHERE, ESCAPED_CONTENT, RULES(
        NEEDED_CHOICE("type", "pdf417_standard|pdf417_truncated|qrcode_model_1|qrcode_model_2|qrcode_micro|"
            "maxicode_mode_2|maxicode_mode_3|maxicode_mode_4|maxicode_mode_5|maxicode_mode_6|gs1_databar_stacked|"
            "gs1_databar_stacked_omnidirectional|gs1_databar_expanded_stacked|azteccode_fullrange|azteccode_compact|"
            "datamatrix_square|datamatrix_rectangle_8|datamatrix_rectangle_12|datamatrix_rectangle_16"),
        CHOICE("level", LEVEL, levels), NUMBER("width", WIDTH, 0, 255), NUMBER("height", HEIGHT, 0, 255),
        NUMBER("size", SIZE, 0, 65535), ALIGNED, BOOLEAN("rotate", ROTATE))},
    [EPOS_COMMAND] = {"command", ANYWHERE, HEX_CONTENT, NULL},
    [EPOS_HLINE] = {"hline", OUTSIDE, NO_CONTENT, RULES(NEEDED("x1", X1, 65535), NEEDED("x2", X2, 65535), STYLED)},
    [EPOS_VLINE_BEGIN] = {"vline-begin", OUTSIDE, NO_CONTENT, RULES(NEEDED("x", X1, 65535), STYLED)},
    [EPOS_VLINE_END] = {"vline-end", OUTSIDE, NO_CONTENT, RULES(NEEDED("x", X1, 65535), STYLED)},
    [EPOS_PAGE] = {"page", OUTSIDE, NO_CONTENT, NULL},
    [EPOS_AREA] = {"area", IN_PAGE, NO_CONTENT, RULES(
        NEEDED("x", X1, 65535), NEEDED("y", Y1, 65535), NEEDED("width", WIDTH, 65535), NEEDED("height", HEIGHT, 65535))},
    [EPOS_DIRECTION] = {"direction", IN_PAGE, NO_CONTENT, RULES(
        NEEDED_CHOICE("dir", "left_to_right|bottom_to_top|right_to_left|top_to_bottom"))},
    [EPOS_POSITION] = {"position", IN_PAGE, NO_CONTENT, RULES(NUMBER("x", X1, 0, 65535), NUMBER("y", Y1, 0, 65535))},
    [EPOS_LINE] = {"line", IN_PAGE, NO_CONTENT, RULES(CORNERS, STYLED)},
    [EPOS_RECTANGLE] = {"rectangle", IN_PAGE, NO_CONTENT, RULES(CORNERS, STYLED)},
    [EPOS_CUT] = {"cut", OUTSIDE, NO_CONTENT, RULES(
        CHOICE("type", TYPE, "feed|no_feed|reserve|feed_fullcut|no_feed_fullcut|reserve_fullcut"))},
    [EPOS_PULSE] = {"pulse", OUTSIDE, NO_CONTENT, RULES(
        CHOICE("drawer", TYPE, "drawer_1|drawer_2"), CHOICE("time", TIME, "pulse_100|pulse_200|pulse_300|pulse_400|pulse_500"))},
    [EPOS_SOUND] = {"sound", OUTSIDE, NO_CONTENT, RULES(
        CHOICE("pattern", TYPE, "none|pattern_a|pattern_b|pattern_c|pattern_d|pattern_e|error|paper_end|pattern_0|"
            "pattern_1|pattern_2|pattern_3|pattern_4|pattern_5|pattern_6|pattern_7|pattern_8|pattern_9|pattern_10"),
        NUMBER("repeat", REPEAT, 0, 255), NUMBER("cycle", TIME, 1000, 25500))},
    [EPOS_LAYOUT] = {"layout", OUTSIDE, NO_CONTENT, RULES(
        CHOICE("type", TYPE, "receipt|receipt_bm|label|label_bm"), NUMBER("width", UNUSED, 0, 65535),
        NUMBER("height", UNUSED, 0, 65535), NUMBER("margin-top", UNUSED, -32768, 32767),
        NUMBER("margin-bottom", UNUSED, -32768, 32767), NUMBER("offset-cut", UNUSED, -32768, 32767),
        NUMBER("offset-label", UNUSED, -32768, 32767))},
    [EPOS_RECOVERY] = {"recovery", OUTSIDE, NO_CONTENT, NULL},
    [EPOS_RESET] = {"reset", OUTSIDE, NO_CONTENT, NULL},
    [EPOS_BATCH_BEGIN] = {"batch-begin", OUTSIDE, NO_CONTENT, NULL},
    [EPOS_BATCH_END] = {"batch-end", OUTSIDE, NO_CONTENT, NULL},
    [EPOS_ROTATE_BEGIN] = {"rotate-begin", OUTSIDE, NO_CONTENT, NULL},
    [EPOS_ROTATE_END] = {"rotate-end", OUTSIDE, NO_CONTENT, NULL},
    [EPOS_PAGE_END] = {"/page", 0, NO_CONTENT, NULL},
    [EPOS_FOREIGN] = {"?", 0, NO_CONTENT, NULL},
};
/* clang-format on */

const char *element_name(enum element_kind kind)
{
    return kinds[kind].name;
}

enum content element_content(enum element_kind kind)
{
    return kinds[kind].content;
}

int read_boolean(const char *text)
{
    const int choice = find_choice(booleans, text);
    return choice < 0 ? UNSET : choice % 2;
}

static enum language read_language(const char *code)
{
    static const char *const codes[] = {
        [JAPANESE] = "ja|ja-jp|ja-ex",
        [KOREAN] = "ko|ko-kr",
        [SIMPLIFIED_CHINESE] = "zh-hans|zh-cn",
        [TRADITIONAL_CHINESE] = "zh-hant|zh-tw",
        [MULTILINGUAL] = "mul",
    };
    for (enum language language = JAPANESE; language <= MULTILINGUAL; language++) {
        if (find_choice(codes[language], code) >= 0)
            return language;
    }
    return ONE_BYTE_TEXT;
}

static bool read_value(const struct rule *rule, const char *text, int *value)
{
    long number = 0;
    if (rule->attribute == LANGUAGE) {
        *value = (int)read_language(text);
        return true;
    }
    const bool is_number =
        parse_number(text, rule->least, rule->choices ? 255 : rule->most, &number);
    if (!rule->choices || (is_number && rule->choices == levels)) {
        *value = (int)number;
        return is_number;
    }
    const int choice =
        rule->choices == booleans ? read_boolean(text) : find_choice(rule->choices, text);
    *value = choice + (rule->choices == levels ? LEVEL_DEFAULT : 0);
    return choice >= 0;
}

static bool read_attribute(struct element *element, const char *name, const char *text,
                           struct escpos_error *error)
{
    const char *tag = element_name(element->kind);
    const struct rule *rule = kinds[element->kind].rules;
    while (rule && rule->name && strcmp(rule->name, name) != 0)
        rule++;
    if (!rule || !rule->name)
        return failure(error, "<%s> has no attribute %.40s", tag, name);
    if (read_value(rule, text, &element->values[rule->attribute]))
        return true;
    return rule->choices ? failure(error, "<%s> %s=\"%.40s\" is not one of %s", tag, name, text,
                                   rule->choices)
                         : failure(error, "<%s> %s=\"%.40s\" is not a number from %d to %d", tag,
                                   name, text, rule->least, rule->most);
}

bool element_read(struct element *element, const char *name, const char **attributes, bool in_page,
                  struct escpos_error *error)
{
    enum element_kind kind = 0;
    while (kind < EPOS_PAGE_END && strcmp(kinds[kind].name, name) != 0)
        kind++;
    if (kind == EPOS_PAGE_END)
        return failure(error, "<%.40s> is not an element of ePOS-Print", name);
    if (!(kinds[kind].place & (in_page ? IN_PAGE : OUTSIDE)))
        return failure(error, "<%s> belongs %s a <page>", name, in_page ? "outside" : "in");
    element->kind = kind;
    for (; *attributes; attributes += 2) {
        const bool is_of_other_namespace = strchr(*attributes, ' ');
        if (!is_of_other_namespace && !read_attribute(element, attributes[0], attributes[1], error))
            return false;
    }
    for (const struct rule *rule = kinds[kind].rules; rule && rule->name; rule++) {
        if (rule->is_required && element->values[rule->attribute] == UNSET)
            return failure(error, "<%s> needs the attribute %s", name, rule->name);
    }
    return true;
}
