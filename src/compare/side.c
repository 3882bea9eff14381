#include "compare/side.h"

#include "files/image_reader.h"
#include "files/output.h"
#include "files/whole_file.h"
#include "job/feed.h"

#include <limits.h>
#include <unistd.h>

static bool take_transcript(struct side *side, struct buffer *text, struct escpos_error *error)
{
    if (!text_to_utf8(text, error))
        return false;
    buffer_string(text);
    for (char *line = (char *)text->at, *next = NULL; line && *line; line = next) {
        const size_t size = strcspn(line, "\r\n");
        next = line + size + (line[size] == '\r');
        next += *next == '\n';
        line[size] = '\0';
        layout_add(&side->layout, &(struct escpos_line){.text = line}, 0);
    }
    side->has_lines = true;
    return !layout_failed(&side->layout) || failure(error, "out of memory");
}

static bool take_transcript_beside(struct side *side, const char *image_path,
                                   struct escpos_error *error)
{
    const char *dot = strrchr(image_path, '.');
    char path[PATH_MAX];
    struct buffer text = {0};

    snprintf(path, sizeof path, "%.*s.txt", dot ? (int)(dot - image_path) : 0, image_path);
    const bool taken = !dot || access(path, R_OK) != 0 ||
                       (read_whole_file(path, &text, error) && take_transcript(side, &text, error));
    buffer_free(&text);
    return taken;
}

static bool take_job(struct side *side, const char *path, const struct printer_flags *flags,
                     struct buffer *job, struct escpos_error *error)
{
    struct capture capture = {.wants_paper = true, .wants_layout = true};
    const bool taken = decode_job(path, (enum input_format)flags->input, job, error) &&
                       capture_job(&capture, flags, input_name(path), buffer_bytes(job), error) &&
                       paper_to_bitmap(&capture.paper, &side->dots, error);
    side->has_lines = side->has_cells = true;
    side->dots_per_metre = capture.paper.dots_per_metre;
    side->layout = capture.layout;
    side->warnings = capture.warnings;
    paper_free(&capture.paper);
    return taken;
}

bool side_load(struct side *side, const char *path, const struct printer_flags *flags,
               struct escpos_error *error)
{
    struct buffer file = {0};
    bool loaded = read_whole_file(path, &file, error);
    if (loaded && (is_image_file(buffer_bytes(&file)) || has_suffix(path, ".png") ||
                   has_suffix(path, ".pbm"))) {
        loaded = image_decode(buffer_bytes(&file), false, &side->dots, error) ||
                 failure(error, "%s: %s", input_name(path), error->message);
        loaded = loaded && take_transcript_beside(side, path, error);
    } else if (loaded && has_suffix(path, ".txt") && !flags->input) {
        loaded = take_transcript(side, &file, error);
    } else if (loaded) {
        loaded = take_job(side, path, flags, &file, error);
    }
    buffer_free(&file);
    return loaded;
}

bool side_load_image(struct side *side, const char *path, struct escpos_error *error)
{
    return image_load(path, false, &side->dots, error) && take_transcript_beside(side, path, error);
}

bool side_load_job(struct side *side, const char *path, const struct printer_flags *flags,
                   struct escpos_error *error)
{
    struct buffer file = {0};
    const bool loaded =
        read_whole_file(path, &file, error) && take_job(side, path, flags, &file, error);
    buffer_free(&file);
    return loaded;
}

bool side_save(const struct side *side, const char *path, struct escpos_error *error)
{
    const struct bitmap *dots = &side->dots;
    const struct paper paper = {
        .width_dots = dots->width,
        .dots_per_metre = side->dots_per_metre,
        .rows.tail = {.at = dots->dots, .size = dots->stride * (size_t)dots->height},
        .height = (uint64_t)dots->height};
    return paper_save(&paper, PNG_DOTS, path, error);
}

void side_free(struct side *side)
{
    bitmap_free(&side->dots);
    layout_free(&side->layout);
    warnings_free(&side->warnings);
}
