#include "compare/align.h"
#include "core/base/embedded.h"
#include "core/text/code_page.h"
#include "core/text/font.h"
#include "core/text/multibyte.h"
#include "unit/suites.h"

extern const struct embedded_file embedded_atlas[];

/* Users' golden images depend on every glyph. If a font package has changed this, they break. */
START_TEST(the_atlas_is_the_released_one)
{
    ck_assert_uint_eq(hash_bytes(EMPTY_HASH, embedded_atlas[0].bytes, embedded_atlas[0].size),
                      63614054390468172U);
}
END_TEST

START_TEST(every_code_page_and_national_set_has_its_glyphs)
{
    struct escpos_glyph glyph;
    for (size_t page = 0; page < code_page_count; page++) {
        for (size_t i = 0; i < 128; i++) {
            const uint32_t code_point = code_pages[page].upper_half[i];
            ck_assert_msg(!code_point || font_glyph((enum font_id)_i, code_point, &glyph),
                          "U+%04X of %s", code_point, code_pages[page].name);
        }
    }
    for (int set = 0; set < NATIONAL_SET_COUNT; set++) {
        for (int byte = ' '; byte <= '~'; byte++)
            ck_assert(font_glyph((enum font_id)_i, national_character(set, (uint8_t)byte), &glyph));
    }
}
END_TEST

START_TEST(every_two_byte_character_has_a_glyph)
{
    struct converters converters = {0};
    struct escpos_glyph glyph;
    int count = 0;
    for (int code = 0x8140; code <= 0xfefe; code++) {
        const uint8_t pair[] = {(uint8_t)(code >> 8), (uint8_t)code};
        uint32_t code_point = 0;
        if (!starts_sequence((enum escpos_encoding)_i, pair[0]) ||
            multibyte_decode(&converters, (enum escpos_encoding)_i, (struct bytes){pair, 2},
                             &code_point) != DECODED ||
            (code_point >= 0xe000 && code_point < 0xf900) || code_point > 0xffff)
            continue;
        ck_assert_msg(font_glyph(FONT_24X24, code_point, &glyph), "U+%04X", code_point);
        count++;
    }
    ck_assert_int_gt(count, 6800);
    converters_close(&converters);
}
END_TEST

static uint32_t column_of(const struct escpos_glyph *glyph, int x)
{
    uint32_t column = 0;
    for (int y = 0; y < glyph->height; y++)
        column |= glyph->rows[y] << x >> 31 << y;
    return column;
}

START_TEST(box_drawing_joins_across_cells)
{
    /* A cross, with the rules that meet it: single, then double. */
    static const uint32_t sets[][3] = {{0x253c, 0x2500, 0x2502}, {0x256c, 0x2550, 0x2551}};
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        struct escpos_glyph cross, across, down;
        font_glyph((enum font_id)_i, sets[i][0], &cross);
        font_glyph((enum font_id)_i, sets[i][1], &across);
        font_glyph((enum font_id)_i, sets[i][2], &down);
        ck_assert(column_of(&across, 0) && down.rows[0]);
        ck_assert_uint_eq(column_of(&cross, cross.width - 1), column_of(&across, 0));
        ck_assert_uint_eq(column_of(&across, across.width - 1), column_of(&cross, 0));
        ck_assert_uint_eq(cross.rows[cross.height - 1], down.rows[0]);
        ck_assert_uint_eq(down.rows[down.height - 1], cross.rows[0]);
    }
}
END_TEST

TCase *font_tests(void)
{
    TCase *tests = tcase_create("fonts");
    tcase_add_test(tests, the_atlas_is_the_released_one);
    tcase_add_loop_test(tests, every_code_page_and_national_set_has_its_glyphs, FONT_12X24,
                        FONT_24X24);
    tcase_add_loop_test(tests, every_two_byte_character_has_a_glyph, ESCPOS_GB18030,
                        ESCPOS_GB12345);
    tcase_add_loop_test(tests, box_drawing_joins_across_cells, FONT_12X24, FONT_COUNT);
    return tests;
}
