/* Prints on a generic printer what the real one has no commands for, and sends it as a picture. */
#include "epos/translator.h"

enum { MOST_SKETCH_MM = 20000 };

static void on_rows(void *user, const struct escpos_rows *rows)
{
    struct sketch *sketch = &((struct translator *)user)->sketch;
    const size_t row_size = bytes_for(sketch->profile->info.width_dots);
    for (size_t y = 0; y < rows->count; y++) {
        uint8_t *row = buffer_extend(&sketch->rows, row_size);
        if (row && rows->dots)
            memcpy(row, rows->dots + y * rows->stride, row_size);
        else if (row)
            memset(row, 0, row_size);
    }
}

static void on_event(void *user, const struct escpos_event *event)
{
    if (event->kind == ESCPOS_WARNING)
        pass_warning_on(user, *event);
}

static bool open_sketch(struct translator *t)
{
    struct sketch *sketch = &t->sketch;
    const escpos_profile *real = t->printer.profile;
    escpos_profile *profile = sketch->profile =
        escpos_profile_builtin(escpos_profile_name(0), t->error);
    if (!profile)
        return false;
    profile->info.width_dots = real->info.width_dots;
    profile->max_page_height_dots = profile_tallest_page(real);
    profile->font_a = real->font_a;
    profile->font_b = real->font_b;
    profile->font_c = real->font_c;
    profile->wider_profile = real->wider_profile;
    memcpy(profile->name, real->name, sizeof profile->name);
    sketch->target = (struct target){.profile = profile, .out = &sketch->bytes};
    sketch->printer = escpos_new(profile, &(struct escpos_options){.max_length_mm = MOST_SKETCH_MM},
                                 &(struct escpos_callbacks){.rows = on_rows, .event = on_event}, t);
    return sketch->printer;
}

void print_sketch(struct translator *t)
{
    struct sketch *sketch = &t->sketch;
    if (!sketch->bytes.size)
        return;
    escpos_write(sketch->printer, sketch->bytes.at, sketch->bytes.size);
    sketch->bytes.size = 0;
    if (sketch->bytes.failed || sketch->rows.failed)
        fail(t, "memory ran out");
    else if (escpos_refusal(sketch->printer))
        fail(t, "more must be drawn as pictures than the 20 m that are allowed");
}

static void send_sketch(struct translator *t)
{
    struct buffer *rows = &t->sketch.rows;
    const int width = t->printer.profile->info.width_dots,
              height = (int)(rows->size / bytes_for(width));
    struct bitmap picture;
    rows->size = 0;
    if (!height || t->failed)
        return;
    if (!bitmap_from_rows(&picture, width, height, rows->at)) {
        fail(t, "memory ran out");
        return;
    }
    for (size_t i = 0; i < t->vline_count; i++)
        draw_rule(&picture, (struct box){t->vlines[i].x, 0, 0, height}, t->vlines[i].style);
    put_picture(t, &picture, ALIGN_LEFT);
    bitmap_free(&picture);
}

void use_sketch(struct translator *t, bool wanted)
{
    struct sketch *sketch = &t->sketch;
    if (wanted == (t->target == &sketch->target))
        return;
    end_line(t);
    if (!wanted) {
        print_sketch(t);
        t->target = &t->printer;
        send_sketch(t);
    } else if (sketch->printer) {
        t->target = &sketch->target;
    } else if (open_sketch(t)) {
        t->target = &sketch->target;
        start_target(t);
    } else {
        fail(t, "memory ran out");
    }
}

void sketch_free(struct sketch *sketch)
{
    escpos_free(sketch->printer);
    escpos_profile_free(sketch->profile);
    buffer_free(&sketch->bytes);
    buffer_free(&sketch->rows);
}

/* Returns whether a line ran there. */
static bool stop_vline(struct translator *t, int x)
{
    use_sketch(t, false);
    for (size_t i = 0; i < t->vline_count; i++) {
        if (t->vlines[i].x == x) {
            t->vlines[i] = t->vlines[--t->vline_count];
            return true;
        }
    }
    return false;
}

void begin_vline(struct translator *t, const struct element *element)
{
    stop_vline(t, element->values[X1]);
    if (t->vline_count == MOST_VLINES) {
        fail(t, "more than 64 lines run at once");
        return;
    }
    t->vlines[t->vline_count].x = element->values[X1];
    t->vlines[t->vline_count++].style = value_or(element, TYPE, 0);
}

void end_vline(struct translator *t, const struct element *element)
{
    if (!stop_vline(t, element->values[X1]))
        warn_of_element(t, "epos-ignored", "no line was begun at that x; give both the same");
}
