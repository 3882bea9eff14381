#include "files/side_by_side.h"

#include "core/text/font.h"
#include "files/output.h"
#include "files/png_writer.h"

#include <string.h>

enum { GUTTER = 16, LABEL_TOP = 10, LABEL_ROWS = 42 };

struct drawing {
    const struct side_by_side *picture;
    int y;
    uint8_t row[MOST_PANELS * (MOST_PANEL_WIDTH + GUTTER)];
};

static void draw_label_row(const char *label, int y, int width, uint8_t *colours)
{
    const struct font_metrics cell = font_metrics(FONT_12X24);
    struct escpos_glyph glyph;
    for (int left = 0; y >= 0 && y < cell.height && *label && left + cell.width <= width;
         left += cell.width) {
        font_glyph(FONT_12X24, (uint8_t)*label++, &glyph);
        for (int x = 0; x < cell.width; x++)
            colours[left + x] = glyph.rows[y] << x >> 31 ? PANEL_BLACK : PANEL_BACKGROUND;
    }
}

static const uint8_t *next_row(void *user, struct escpos_error *error)
{
    struct drawing *drawing = user;
    const struct side_by_side *picture = drawing->picture;
    const int y = drawing->y++ - LABEL_ROWS;
    uint8_t colours[GUTTER + MOST_PANEL_WIDTH + GUTTER];
    int left = 0;
    for (size_t panel = 0; panel < picture->count; panel++) {
        const int width = picture->panels[panel].width;
        memset(colours, PANEL_BACKGROUND, sizeof colours);
        if (y < 0)
            draw_label_row(picture->panels[panel].label, y + LABEL_ROWS - LABEL_TOP, width,
                           colours + GUTTER);
        else if (y < picture->height)
            picture->draw_row(picture->user, panel, y, colours + GUTTER);
        for (int x = 0; x < width + 2 * GUTTER; x++)
            pixel_set(drawing->row, left + x, colours[x]);
        left += width + GUTTER;
    }
    return drawing->row;
}

bool side_by_side_save(const struct side_by_side *picture, const char *path,
                       struct escpos_error *error)
{
    static const struct colour palette[] = {
        [PANEL_WHITE] = {255, 255, 255, 255},      [PANEL_BLACK] = {0, 0, 0, 255},
        [PANEL_BACKGROUND] = {214, 217, 222, 255}, [PANEL_FAINT] = {190, 190, 190, 255},
        [PANEL_RED] = {220, 20, 30, 255},          [PANEL_GREEN] = {0, 140, 90, 255},
        [PANEL_MASKED] = {214, 230, 255, 255},
    };
    struct drawing drawing = {.picture = picture};
    struct png_plan plan = {GUTTER,
                            (uint64_t)picture->height + LABEL_ROWS + GUTTER,
                            0,
                            palette,
                            COUNT_OF(palette),
                            next_row,
                            &drawing};
    struct output output;
    for (size_t panel = 0; panel < picture->count; panel++)
        plan.width += picture->panels[panel].width + GUTTER;
    return output_open(&output, path, error) &&
           output_finish(&output, png_write_rows_of(&plan, output.stream, error), error);
}
