#include "core/printer/printer.h"

enum { FIRST_BASELINE = 21 };

bool page_is_sideways(const escpos_printer *p)
{
    return p->page.on && (p->settings.direction == UPWARDS || p->settings.direction == DOWNWARDS);
}

struct box page_frame_size(const escpos_printer *p)
{
    const struct box *area = &p->settings.page_area;
    return page_is_sideways(p) ? (struct box){0, 0, area->height, area->width}
                               : (struct box){0, 0, area->width, area->height};
}

static struct box onto_sheet(const escpos_printer *p, struct box box)
{
    const struct box *area = &p->settings.page_area;
    const int right = area->x + area->width, bottom = area->y + area->height;
    switch (p->settings.direction) {
    case UPWARDS:
        return (struct box){area->x + box.y, bottom - box.x - box.width, box.height, box.width};
    case LEFTWARDS:
        return (struct box){right - box.x - box.width, bottom - box.y - box.height, box.width,
                            box.height};
    case DOWNWARDS:
        return (struct box){right - box.y - box.height, area->y + box.x, box.height, box.width};
    default:
        return (struct box){area->x + box.x, area->y + box.y, box.width, box.height};
    }
}

static void home_cursor(escpos_printer *p)
{
    p->page.baseline = FIRST_BASELINE;
    line_discard(p);
}

static void include_area(escpos_printer *p)
{
    p->page.bottom = MAX(p->page.bottom, p->settings.page_area.y + p->settings.page_area.height);
}

void page_enter(escpos_printer *p)
{
    p->page.on = true;
    home_cursor(p);
}

void page_leave(escpos_printer *p)
{
    struct settings *settings = &p->settings;
    if (!p->page.on)
        return;
    bitmap_free(&p->page.sheet);
    bitmap_free(&p->page.frame);
    p->page = (struct page){0};
    settings->page_area = (struct box){0, 0, settings->page_width_dots, settings->page_height_dots};
    line_discard(p);
}

static bool allocate(escpos_printer *p, struct bitmap *bitmap, int width, int height)
{
    if (bitmap->dots)
        return true;
    return spend(p, bytes_for(width) * (uint64_t)height / 2) &&
           (bitmap_init(bitmap, width, height) || out_of_memory(p));
}

static bool allocate_sheet(escpos_printer *p)
{
    return allocate(p, &p->page.sheet, p->profile->info.width_dots, p->profile->page_height_dots);
}

bool page_surface(escpos_printer *p, struct surface *surface)
{
    const struct box size = page_frame_size(p);
    *surface = (struct surface){&p->page.frame, p->page.baseline};
    p->page.has_unprinted = true;
    p->page.items += 1;
    include_area(p);
    return allocate(p, &p->page.frame, size.width, size.height);
}

void page_move_baseline(escpos_printer *p, int dots)
{
    /* Far past any page, where everything is clipped, it may as well stop. */
    p->page.baseline = MIN(p->page.baseline + dots, 1 << 20);
}

static void turn_row(escpos_printer *p, int y)
{
    const struct bitmap *frame = &p->page.frame;
    const uint8_t *row = bitmap_row(frame, y);
    spend(p, 5 * (uint64_t)frame->width);
    for (int x = 0; x < frame->width; x++) {
        if (dot_at(row, x)) {
            const struct box dot = onto_sheet(p, (struct box){x, y, 1, 1});
            dot_set(bitmap_row(&p->page.sheet, dot.y), dot.x);
        }
    }
}

static void merge_frame(escpos_printer *p)
{
    struct bitmap *frame = &p->page.frame;
    if (frame->dots && allocate_sheet(p)) {
        for (int y = 0; y < frame->height; y++) {
            if (!dots_are_blank(bitmap_row(frame, y), frame->stride))
                turn_row(p, y);
        }
    }
    bitmap_free(frame);
}

void page_set_area(escpos_printer *p, struct box area, enum direction direction)
{
    const bool resized = memcmp(&area, &p->settings.page_area, sizeof area) != 0;
    merge_frame(p);
    p->settings.page_area = area;
    p->settings.direction = direction;
    if (p->page.on && resized)
        include_area(p);
    if (p->page.on)
        home_cursor(p);
}

static bool contains_centre(const struct box *area, const struct box *box)
{
    const int x = box->x + box->width / 2, y = box->y + box->height / 2;
    return x >= area->x && x < area->x + area->width && y >= area->y && y < area->y + area->height;
}

void page_erase_area(escpos_printer *p)
{
    const struct box *area = &p->settings.page_area;
    struct transcript *transcript = &p->line.transcript;
    struct mark *marks = transcript_marks(transcript);
    size_t kept = 0;
    bitmap_free(&p->page.frame);
    spend(p, 10 * (uint64_t)p->page.items);
    if (p->page.sheet.dots && spend(p, (uint64_t)area->width * (uint64_t)area->height / 2))
        bitmap_erase(&p->page.sheet, *area);
    for (size_t i = 0; i < transcript_count(transcript); i++) {
        if (!contains_centre(area, &marks[i].box))
            marks[kept++] = marks[i];
    }
    transcript->marks.size = kept * sizeof *marks;
    p->page.has_unprinted &= p->page.sheet.dots != NULL;
}

void page_print(escpos_printer *p)
{
    merge_frame(p);
    include_area(p);
    if (!allocate_sheet(p) || !spend(p, 100 * (uint64_t)p->page.items))
        return;
    queue_rows(p, p->page.sheet.dots, (size_t)p->page.bottom);
    transcript_emit(p, p->page.bottom);
    p->page.has_unprinted = false;
}

bool page_place_mark(escpos_printer *p, struct mark *mark)
{
    const struct box size = page_frame_size(p), *area = &p->settings.page_area;
    struct box *box = &mark->box;
    const int top = MAX(box->y, 0);
    box->height = MIN(box->y + box->height, size.height) - top;
    box->width = MIN(box->width, size.width - box->x);
    box->y = top;
    if (box->width <= 0 || box->height <= 0)
        return false;
    /* Measured on the whole sheet, so that areas side by side share their lines. */
    const int right = area->x + area->width, bottom = area->y + area->height;
    const int origins[4][2] = {
        {area->x, area->y}, {-bottom, area->x}, {-right, -bottom}, {area->y, -right}};
    mark->direction = (int)p->settings.direction;
    mark->along += origins[mark->direction][0];
    mark->across = origins[mark->direction][1] + p->page.baseline;
    *box = onto_sheet(p, *box);
    return true;
}
