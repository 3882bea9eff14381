/* Pictures that are solid black, or white on black. Either may be meant, so they are notes. */
#include "diagnose/picture.h"
#include "diagnose/rules.h"

/* Anything smaller or flatter is a mark, a rule or a banner. */
enum { LEAST_WIDTH = 56, LEAST_HEIGHT = 40, MOST_WIDTHS_A_HEIGHT = 4 };

/* A picture whose top row is one black line, as far down as both ends of that line stay black. */
struct frame {
    struct picture first, last;
    struct ink top;
    int64_t height, ink;
    int rows_in_last;
};

static bool is_black_line(struct ink ink)
{
    return ink.runs == 1 && ink.count >= LEAST_WIDTH;
}

static void add_slice(struct frame *frame, const struct picture *slice)
{
    const struct dots *dots = &slice->dots;
    int rows = 0;
    while (rows < dots->height && has_dot(dots, frame->top.left, rows) &&
           has_dot(dots, frame->top.right - 1, rows))
        rows++;
    frame->last = *slice;
    frame->rows_in_last = rows;
    frame->height += rows;
    frame->ink += frame->height >= LEAST_HEIGHT || rows == dots->height
                      ? dots_count(dots->data, data_size(dots))
                      : 0;
}

/* White rows may pad the last slice. */
static bool is_closed(const struct frame *frame)
{
    const struct dots *dots = &frame->last.dots;
    const int rows = frame->rows_in_last;
    if (!rows || ink_of_row(dots, rows - 1).count != frame->top.count)
        return false;
    for (int y = rows; y < dots->height; y++) {
        if (ink_of_row(dots, y).count)
            return false;
    }
    return true;
}

static bool note_if_dark(struct stretch *stretch, const struct frame *frame)
{
    const int64_t area = frame->height * frame->top.count;
    char name[24];
    if (frame->height < LEAST_HEIGHT || frame->top.count > MOST_WIDTHS_A_HEIGHT * frame->height ||
        2 * frame->ink <= area || frame->ink > area || !is_closed(frame))
        return false;
    const struct piece *piece = frame->first.first;
    const char *command = command_plain_name(piece->command, name);
    const uint32_t note =
        frame->ink == area
            ? add_cause(stretch, piece, "image-dark",
                        "%s: this picture is solid black, as when a transparent background is read "
                        "as black; if that was not meant, draw the picture on white first",
                        command)
            : add_cause(stretch, piece, "image-dark",
                        "%s: this picture is white on black, as when it is inverted or its "
                        "background was transparent; if that was not meant, draw it on white, and "
                        "send a 1 bit for each black dot",
                        command);
    if (note)
        entry_at(stretch, note - 1)->level = LEVEL_NOTE;
    return true;
}

void find_dark_pictures(struct stretch *stretch)
{
    struct frame frame = {0};
    struct picture last = {0}, next;
    for (size_t i = 0; i < drawing_count(stretch); i++) {
        if (!read_picture(stretch, i, &next))
            continue;
        if (!last.first || gap_between(&last, &next) || !may_be_next_slice(stretch, &last, &next)) {
            if (frame.height && note_if_dark(stretch, &frame))
                return;
            frame = (struct frame){.first = next, .top = ink_of_row(&next.dots, 0)};
            if (is_black_line(frame.top))
                add_slice(&frame, &next);
        } else if (frame.height && frame.rows_in_last == last.dots.height) {
            add_slice(&frame, &next);
        } else {
            frame.height = 0;
        }
        last = next;
    }
    if (frame.height)
        note_if_dark(stretch, &frame);
}
