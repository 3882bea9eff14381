/* The elements and attributes of ePOS-Print XML. */
#pragma once

#include "base/buffer.h"

enum element_kind {
    EPOS_TEXT,
    EPOS_FEED,
    EPOS_IMAGE,
    EPOS_LOGO,
    EPOS_BARCODE,
    EPOS_SYMBOL,
    EPOS_COMMAND,
    EPOS_HLINE,
    EPOS_VLINE_BEGIN,
    EPOS_VLINE_END,
    EPOS_PAGE,
    EPOS_AREA,
    EPOS_DIRECTION,
    EPOS_POSITION,
    EPOS_LINE,
    EPOS_RECTANGLE,
    EPOS_CUT,
    EPOS_PULSE,
    EPOS_SOUND,
    EPOS_LAYOUT,
    EPOS_RECOVERY,
    EPOS_RESET,
    EPOS_BATCH_BEGIN,
    EPOS_BATCH_END,
    EPOS_ROTATE_BEGIN,
    EPOS_ROTATE_END,
    EPOS_PAGE_END, /* stands for </page> */
    EPOS_FOREIGN,  /* outside the namespace; its content is its name */
    EPOS_KIND_COUNT,
};

/* A value is a number, 0 or 1 for a boolean, or a place among the attribute's choices. */
enum attribute {
    /* These last past their element. */
    FONT,
    SMOOTH,
    WIDTH_SCALE,
    HEIGHT_SCALE,
    REVERSE,
    UNDERLINE,
    EMPHASIS,
    TEXT_COLOUR,
    ALIGN,
    ROTATE,
    LINE_SPACING,
    LANGUAGE,
    STYLE_COUNT,

    DOUBLE_WIDTH = STYLE_COUNT,
    DOUBLE_HEIGHT,
    X1,
    Y1,
    X2,
    Y2,
    WIDTH,
    HEIGHT,
    SIZE,
    TYPE, /* the element's main choice: also style, mode, dir, pos, pattern and drawer */
    COLOUR,
    CAPTION,
    CAPTION_FONT,
    LEVEL,
    FEED_DOTS,
    FEED_LINES,
    KEY1,
    KEY2,
    TIME,
    REPEAT,
    UNUSED,
    ATTRIBUTE_COUNT,
};

enum { UNSET = -1 };
enum alignment { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT };
enum colour { NO_COLOUR, FIRST_COLOUR };
enum language {
    ONE_BYTE_TEXT,
    JAPANESE,
    KOREAN,
    SIMPLIFIED_CHINESE,
    TRADITIONAL_CHINESE,
    MULTILINGUAL
};

/* A level is a percentage for Aztec, or else one of these. */
enum { LEVEL_DEFAULT = 256, LEVEL_0, LEVEL_8 = LEVEL_0 + 8, LEVEL_L, LEVEL_H = LEVEL_L + 3 };

enum content { NO_CONTENT, TEXT_CONTENT, ESCAPED_CONTENT, BASE64_CONTENT, HEX_CONTENT };

struct element {
    enum element_kind kind;
    int line;
    int values[ATTRIBUTE_COUNT];
    size_t content_start, content_size; /* decoded, in the document's contents */
    uint32_t beyond_jis; /* a character that has kept a QR code's text in UTF-8, or 0 */
};

const char *element_name(enum element_kind kind);
enum content element_content(enum element_kind kind);

/* Fills in the kind and the values. `attributes` holds names and values in turn, then NULL. */
bool element_read(struct element *element, const char *name, const char **attributes, bool in_page,
                  struct escpos_error *error);

/* content.c: decodes the element's text, which ends `contents`, in place. */
bool element_decode(struct element *element, struct buffer *contents, struct escpos_error *error);

/* 0 or 1, or UNSET if it is neither. */
int read_boolean(const char *text);

static inline int value_or(const struct element *element, enum attribute attribute, int fallback)
{
    return element->values[attribute] == UNSET ? fallback : element->values[attribute];
}

static inline bool is_qr_code(const struct element *element)
{
    enum { MODEL_1 = 2, MICRO = 4 }; /* their places among the types */
    return element->kind == EPOS_SYMBOL && element->values[TYPE] >= MODEL_1 &&
           element->values[TYPE] <= MICRO;
}

/* The size of an image's row, in bytes. */
static inline size_t image_row_size(const struct element *image)
{
    return ((size_t)image->values[WIDTH] * (image->values[TYPE] == 1 ? 4 : 1) + 7) / 8;
}
