/* The paper as people see it: margins, toothed edges at each cut, and dots as dark as the heat. */
#include "files/paper.h"
#include "files/png_writer.h"

#include <stdlib.h>

enum { CLEAR, SHEET, EDGE, FAINTEST_INK, INK_LEVELS = 13 };
enum { TOOTH_ROWS = 5, PADDING_ROWS = 20, GAP_ROWS = 12, END_ROWS = TOOTH_ROWS + PADDING_ROWS };
enum { JOINT_ROWS = 2 * END_ROWS + GAP_ROWS, MOST_MARGIN_DOTS = 256 };

struct styling {
    struct paper_reader reader;
    const struct paper_mark *marks, *marks_end;
    int width, margin, ink;
    int joint_row; /* how far into the end of one sheet, the gap and the start of the next */
    uint64_t sheet_start;
    uint8_t row[(ESCPOS_MAX_WIDTH_DOTS + 2 * MOST_MARGIN_DOTS) / 2 + 1];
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

/* `depth` counts rows from the tips of the teeth into the sheet. */
static void draw_sheet(struct styling *styling, int depth)
{
    memset(styling->row, SHEET << 4 | SHEET, (size_t)(styling->width + 1) / 2);
    pixel_set(styling->row, 0, EDGE);
    pixel_set(styling->row, styling->width - 1, EDGE);
    for (int x = 0; depth < TOOTH_ROWS && x < styling->width; x++) {
        const int notch = abs(x % (2 * TOOTH_ROWS - 2) - (TOOTH_ROWS - 1));
        if (depth <= notch)
            pixel_set(styling->row, x, depth == notch ? EDGE : CLEAR);
    }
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
            styling->ink = ink_for(styling->marks->density_percent);
        } else if (starts_sheet(styling->marks, styling->sheet_start, height)) {
            styling->sheet_start = y;
            styling->joint_row = 0;
        }
    }
    if (y == height && styling->joint_row == JOINT_ROWS)
        styling->joint_row = 0;
    if (styling->joint_row < JOINT_ROWS) {
        const int row = styling->joint_row++;
        draw_sheet(styling, MAX(END_ROWS - 1 - row, row - END_ROWS - GAP_ROWS));
        return styling->row;
    }
    const uint8_t *dots = paper_next_row(&styling->reader, error);
    draw_sheet(styling, END_ROWS);
    for (int x = 0; dots && x < styling->reader.paper->width_dots; x++) {
        if (!dots[x / 8])
            x |= 7;
        else if (dot_at(dots, x))
            pixel_set(styling->row, styling->margin + x, styling->ink);
    }
    return dots ? styling->row : NULL;
}

static int compare_marks(const void *left, const void *right)
{
    const struct paper_mark *a = left, *b = right;
    return (a->y > b->y) - (a->y < b->y);
}

bool paper_write_styled(const struct paper *paper, FILE *stream, struct escpos_error *error)
{
    struct paper_mark *marks = (void *)paper->marks.at;
    const size_t count = paper->marks.size / sizeof *marks;
    const int sheet_dots = paper->width_mm * paper->dots_per_metre / 1000;
    const int margin = MIN(MAX((sheet_dots - paper->width_dots) / 2, 8), MOST_MARGIN_DOTS);
    struct colour palette[FAINTEST_INK + INK_LEVELS];
    struct styling styling = {.reader.paper = paper,
                              .width = paper->width_dots + 2 * margin,
                              .margin = margin,
                              .ink = ink_for(100),
                              .joint_row = END_ROWS + GAP_ROWS};
    struct png_plan plan = {styling.width,
                            paper->height + 2 * (uint64_t)END_ROWS,
                            paper->dots_per_metre,
                            palette,
                            COUNT_OF(palette),
                            next_row,
                            &styling};
    if (paper->marks.failed)
        return failure(error, "out of memory");
    fill_palette(palette);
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
    return png_write_rows_of(&plan, stream, error);
}
