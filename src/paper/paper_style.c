/* The paper as people see it: margins, toothed edges at each cut, and dots as dark as the heat. */
#include "image/png_writer.h"
#include "paper/paper.h"

#include <stdlib.h>

enum { CLEAR, SHEET, EDGE, FAINTEST_INK, INK_LEVELS = 13 };
enum { TOOTH_ROWS = 5, PADDING_ROWS = 20, GAP_ROWS = 12, END_ROWS = TOOTH_ROWS + PADDING_ROWS };
enum { JOINT_ROWS = 2 * END_ROWS + GAP_ROWS };
enum { MOST_SHEET_DOTS = ESCPOS_MAX_WIDTH_DOTS + 2 * MOST_PAPER_MARGIN_DOTS };

struct styling {
    struct paper_reader reader;
    const struct paper_mark *marks, *marks_end;
    int width, margin, bits_per_pixel;
    int joint_row; /* how far into the end of one sheet, the gap and the start of the next */
    uint64_t sheet_start;
    uint8_t ink_masks[256][4];         /* eight dots as pixels, with every bit of a black one set */
    uint32_t sheet_pixels, ink_pixels; /* a colour, repeated */
    uint8_t row[MOST_SHEET_DOTS / 2 + 8];
};

static int ink_for(int density_percent)
{
    return FAINTEST_INK + MIN(MAX(density_percent / 10 - 1, 0), INK_LEVELS - 1);
}

static void fill_palette(struct colour palette[static FAINTEST_INK + INK_LEVELS])
{
    /* Grey at 10 to 130 percent of normal heat: the paper darkens fast, then saturates. */
    static const uint8_t greys[INK_LEVELS] = {240, 228, 208, 182, 154, 126, 100,
                                              78,  58,  42,  26,  12,  0};
    palette[CLEAR] = (struct colour){255, 255, 255, 0};
    palette[SHEET] = (struct colour){253, 252, 248, 255};
    palette[EDGE] = (struct colour){196, 193, 184, 255};
    for (int level = 0; level < INK_LEVELS; level++)
        palette[FAINTEST_INK + level] =
            (struct colour){greys[level], greys[level], greys[level], 255};
}

static uint32_t repeated(const struct styling *styling, int colour)
{
    return (uint32_t)colour * (styling->bits_per_pixel == 2 ? 0x55555555U : 0x11111111U);
}

static void set_pixel(struct styling *styling, int x, int colour)
{
    packed_pixel_set(styling->row, styling->bits_per_pixel, x, colour);
}

static void draw_edges(struct styling *styling)
{
    set_pixel(styling, 0, EDGE);
    set_pixel(styling, styling->width - 1, EDGE);
}

/* `depth` counts rows from the tips of the teeth into the sheet. */
static void draw_sheet_end(struct styling *styling, int depth)
{
    memset(styling->row, (uint8_t)styling->sheet_pixels,
           bytes_for(styling->width * styling->bits_per_pixel));
    draw_edges(styling);
    for (int x = 0; depth < TOOTH_ROWS && x < styling->width; x++) {
        const int notch = abs(x % (2 * TOOTH_ROWS - 2) - (TOOTH_ROWS - 1));
        if (depth <= notch)
            set_pixel(styling, x, depth == notch ? EDGE : CLEAR);
    }
}

/* Eight dots a step. They take as many bytes as a pixel takes bits. */
static void draw_dots(struct styling *styling, const uint8_t *dots)
{
    uint8_t placed[MOST_SHEET_DOTS / 8 + 8];
    const size_t size = bytes_for(styling->width), step = (size_t)styling->bits_per_pixel;
    const uint32_t sheet = styling->sheet_pixels, to_ink = sheet ^ styling->ink_pixels;
    memset(placed, 0, size + 8);
    dots_or(placed, styling->margin, dots, styling->reader.paper->width_dots);
    for (size_t i = 0; i < size; i++) {
        uint32_t pixels = 0;
        memcpy(&pixels, styling->ink_masks[placed[i]], sizeof pixels);
        pixels = sheet ^ (pixels & to_ink);
        memcpy(styling->row + i * step, &pixels, sizeof pixels);
    }
    draw_edges(styling);
}

static bool starts_sheet(const struct paper_mark *mark, uint64_t sheet_start, uint64_t height)
{
    return mark->is_cut && mark->y > sheet_start && mark->y < height;
}

static const uint8_t *next_row(void *user, struct escpos_error *error)
{
    struct styling *styling = user;
    const uint64_t y = styling->reader.y, height = styling->reader.paper->height;
    for (; styling->marks < styling->marks_end && styling->marks->y <= y; styling->marks++) {
        if (!styling->marks->is_cut) {
            styling->ink_pixels = repeated(styling, ink_for(styling->marks->density_percent));
        } else if (starts_sheet(styling->marks, styling->sheet_start, height)) {
            styling->sheet_start = y;
            styling->joint_row = 0;
        }
    }
    if (y == height && styling->joint_row == JOINT_ROWS)
        styling->joint_row = 0;
    if (styling->joint_row < JOINT_ROWS) {
        const int row = styling->joint_row++;
        draw_sheet_end(styling, MAX(END_ROWS - 1 - row, row - END_ROWS - GAP_ROWS));
        return styling->row;
    }
    const uint8_t *dots = paper_next_row(&styling->reader, error);
    if (!dots)
        return NULL;
    draw_dots(styling, dots);
    return styling->row;
}

/* Most paper has one density. It needs four colours, which leaves half as much to compress. */
static void choose_colours(struct styling *styling, struct png_plan *plan,
                           struct colour palette[static FAINTEST_INK + INK_LEVELS])
{
    const struct paper_mark *mark = styling->marks;
    int ink = ink_for(100);
    while (mark < styling->marks_end && mark->is_cut)
        mark++;
    fill_palette(palette);
    plan->palette = palette;
    plan->colour_count = FAINTEST_INK + INK_LEVELS;
    if (mark == styling->marks_end) {
        palette[FAINTEST_INK] = palette[ink];
        ink = FAINTEST_INK;
        plan->colour_count = FAINTEST_INK + 1;
    }
    const int bits = styling->bits_per_pixel = png_bits_per_pixel(plan);
    styling->sheet_pixels = repeated(styling, SHEET);
    styling->ink_pixels = repeated(styling, ink);
    for (int dots = 0; dots < 256; dots++) {
        for (int x = 0; x < 8; x++)
            packed_pixel_set(styling->ink_masks[dots], bits, x,
                             dots & 0x80 >> x ? (1 << bits) - 1 : 0);
    }
}

static int compare_marks(const void *left, const void *right)
{
    const struct paper_mark *a = left, *b = right;
    return (a->y > b->y) - (a->y < b->y);
}

static bool write_sheets(const struct paper *paper, FILE *stream, struct escpos_error *error)
{
    struct paper_mark *marks = (void *)paper->marks.at;
    const size_t count = paper->marks.size / sizeof *marks;
    const int margin = paper_margin_dots(paper);
    struct colour palette[FAINTEST_INK + INK_LEVELS];
    struct styling styling = {.reader.paper = paper,
                              .width = paper->width_dots + 2 * margin,
                              .margin = margin,
                              .joint_row = END_ROWS + GAP_ROWS};
    struct png_plan plan = {.width = styling.width,
                            .height = paper->height + 2 * (uint64_t)END_ROWS,
                            .dots_per_metre = paper->dots_per_metre,
                            .next_row = next_row,
                            .user = &styling};
    if (paper->marks.failed)
        return failure(error, "out of memory");
    if (count) {
        /* The blade is behind the head, so a cut is marked after rows that it comes before. */
        qsort(marks, count, sizeof *marks, compare_marks);
        styling.marks = marks;
        styling.marks_end = marks + count;
    }
    for (uint64_t i = 0, sheet_start = 0; i < count; i++) {
        if (starts_sheet(&marks[i], sheet_start, paper->height)) {
            sheet_start = marks[i].y;
            plan.height += JOINT_ROWS;
        }
    }
    choose_colours(&styling, &plan, palette);
    return png_write_rows_of(&plan, stream, error);
}

/* Blank paper after the last cut is still on the roll, so it is not shown. */
bool paper_write_styled(const struct paper *paper, FILE *stream, struct escpos_error *error)
{
    const struct paper_mark *marks = (const void *)paper->marks.at;
    struct paper shown = *paper;
    uint64_t cut_y = 0, ink_end = 0;
    for (size_t i = 0; i < paper->marks.size / sizeof *marks; i++)
        cut_y = marks[i].is_cut ? MAX(cut_y, marks[i].y) : cut_y;
    if (cut_y && !paper_find_ink_end(paper, &ink_end, error))
        return false;
    if (cut_y && cut_y >= ink_end)
        shown.height = MIN(shown.height, cut_y);
    return write_sheets(&shown, stream, error);
}
