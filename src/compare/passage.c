/* Gathers lines into passages. */
#include "compare/passage.h"

#include "system/output.h"

/* Bounds the text that a pattern is matched against, in a job with no line feeds. */
enum { MOST_JOINED_LINES = 32 };

struct box as_it_runs(struct box box, int direction)
{
    for (int turn = 0; turn < direction; turn++)
        box = (struct box){-box.y - box.height, box.x, box.height, box.width};
    return box;
}

static struct box box_around(struct box a, struct box b)
{
    const int x = MIN(a.x, b.x), y = MIN(a.y, b.y);
    return (struct box){x, y, MAX(a.x + a.width, b.x + b.width) - x,
                        MAX(a.y + a.height, b.y + b.height) - y};
}

static struct box running_piece(const struct passage *passage, size_t index)
{
    return as_it_runs(piece_at(passage, index)->box, passage->head.printed.direction);
}

/* Puts the image in among the pieces from `first` on, unless it lies behind one of them. */
static bool insert_image(struct passage *passage, size_t first, struct box image)
{
    const struct box box = as_it_runs(image, passage->head.printed.direction);
    const size_t count = piece_count(passage);
    size_t place = count;
    while (place > first && running_piece(passage, place - 1).x >= box.x + box.width)
        place--;
    const struct box before =
        place > first ? running_piece(passage, place - 1) : (struct box){.x = box.x};
    if (before.x + before.width > box.x || !buffer_extend(&passage->pieces, sizeof(struct piece)))
        return false;
    memmove(piece_at(passage, place + 1), piece_at(passage, place),
            (count - place) * sizeof(struct piece));
    *piece_at(passage, place) = (struct piece){.box = image};
    return true;
}

/* An image on a line of text comes just before that line, and a match may push it along. */
static void add_images(struct passage_reader *reader, size_t first_piece, struct box *line_box)
{
    const struct box *images = (const void *)reader->images.at;
    const int direction = reader->passage.head.printed.direction;
    const struct box text = as_it_runs(*line_box, direction);
    for (size_t i = 0; i < reader->images.size / sizeof *images; i++) {
        const struct box image = as_it_runs(images[i], direction);
        if (image.y < text.y + text.height && image.y + image.height > text.y &&
            insert_image(&reader->passage, first_piece, images[i]))
            *line_box = box_around(*line_box, images[i]);
    }
}

/* Sets the pieces from `first` on after those of the line before. */
static void unroll(struct passage *passage, size_t first, struct box line_box)
{
    const int direction = passage->head.printed.direction;
    const struct box before = as_it_runs(last_line_box(passage), direction);
    const int dots = piece_at(passage, first - 1)->unrolled_dots + before.x + before.width -
                     as_it_runs(line_box, direction).x;
    for (size_t i = first; i < piece_count(passage); i++)
        piece_at(passage, i)->unrolled_dots = dots;
}

static void add_line(struct passage_reader *reader, const struct escpos_line *line)
{
    struct passage *passage = &reader->passage;
    const size_t cell_count = reader->reading == AS_TRANSCRIPT ? 0 : line->cell_count;
    /* The indent of centred text is no part of it. */
    const size_t indent = cell_count && line->kind == ESCPOS_TEXT ? line->cells[0].text_start : 0;
    const size_t first_piece = piece_count(passage);
    struct passage_line added = {.at = passage->text.size};
    buffer_append(&passage->shown, line->text, strlen(line->text) + 1);
    buffer_append_string(&passage->text, line->text + indent);
    added.end = passage->text.size;
    for (size_t i = 0; i < cell_count; i++) {
        const struct escpos_cell *cell = &line->cells[i];
        const struct piece piece = {.box = cell_box(cell),
                                    .at = (uint32_t)(added.at + cell->text_start - indent),
                                    .size = cell->text_size};
        buffer_append(&passage->pieces, &piece, sizeof piece);
        added.box = i ? box_around(added.box, piece.box) : piece.box;
    }
    if (line->kind == ESCPOS_TEXT)
        add_images(reader, first_piece, &added.box);
    reader->images.size = 0;
    if (first_piece && passage->lines.size)
        unroll(passage, first_piece, added.box);
    buffer_append(&passage->lines, &added, sizeof added);
}

/* The next line that has anything to compare. */
static const struct content_line *next_line(struct passage_reader *reader)
{
    const bool as_transcript = reader->reading == AS_TRANSCRIPT;
    for (const struct content_line *line = NULL; (line = contents_next(&reader->lines));) {
        const struct escpos_line *printed = &line->printed;
        reader->line_count += is_transcribed(line);
        const bool is_in_tail = reader->tail_place && reader->lines.place > reader->tail_place;
        if ((line->is_slip && reader->reads_less) || (is_in_tail && !*printed->text))
            continue;
        if (as_transcript ? is_transcribed(line)
                          : printed->kind == ESCPOS_ACTION ||
                                (printed->kind != ESCPOS_IMAGE && printed->cell_count))
            return line;
        if (printed->kind == ESCPOS_IMAGE && reader->ignoring->pattern_count) {
            const struct box box = cell_box(printed->cells);
            buffer_append(&reader->images, &box, sizeof box);
        }
    }
    return NULL;
}

/* On a page the next line may be another column's, so it must start under this one. */
static bool continues(const struct passage *passage, const struct escpos_line *line)
{
    if (line->kind != ESCPOS_TEXT || line->is_caption ||
        line->direction != passage->head.printed.direction)
        return false;
    const struct box above = as_it_runs(last_line_box(passage), line->direction),
                     first = as_it_runs(cell_box(line->cells), line->direction),
                     last =
                         as_it_runs(cell_box(&line->cells[line->cell_count - 1]), line->direction);
    return !line->on_page || (first.x <= above.x && last.x + last.width > above.x);
}

/* Adds the lines that the first ran on into. */
static void join_lines(struct passage_reader *reader)
{
    struct passage *passage = &reader->passage;
    for (bool wraps = true;
         wraps && passage_line_count(passage) < MOST_JOINED_LINES && !passage->lines.failed;) {
        const uint64_t place = reader->lines.place;
        const size_t line_count = reader->line_count;
        const struct content_line *line = next_line(reader);
        if (!line || !continues(passage, &line->printed)) {
            reader->lines.place = place;
            reader->line_count = line_count;
            reader->images.size = 0;
            return;
        }
        add_line(reader, &line->printed);
        wraps = line->printed.wraps;
    }
}

static void each_buffer(struct passage_reader *reader,
                        void (*apply)(struct passage_reader *reader, struct buffer *buffer))
{
    struct passage *passage = &reader->passage;
    struct buffer *const all[] = {&passage->shown,   &passage->text,   &passage->lines,
                                  &passage->pieces,  &passage->key,    &passage->matches,
                                  &passage->details, &reader->matched, &reader->images};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        apply(reader, all[i]);
}

static void empty(struct passage_reader *reader, struct buffer *buffer)
{
    buffer->size = 0;
}

static void check(struct passage_reader *reader, struct buffer *buffer)
{
    if (buffer->failed)
        reader->failed = !failure(&reader->error, "out of memory");
}

static void release(struct passage_reader *reader, struct buffer *buffer)
{
    buffer_free(buffer);
}

/* A transcript has no kinds, only its brackets. */
static enum escpos_line_kind kind_by_text(const char *text)
{
    const bool is_symbol = strncmp(text, "[[", 2) == 0 && has_suffix(text, "]]") &&
                           strchr(text, ' ') && strncmp(text, "[[image ", strlen("[[image ")) != 0;
    return is_symbol ? ESCPOS_SYMBOL : ESCPOS_TEXT;
}

static bool read_passage(struct passage_reader *reader)
{
    struct passage *passage = &reader->passage;
    const bool joins = reader->reading == AS_PASSAGES && reader->ignoring->pattern_count &&
                       reader->lines.place >= reader->unjoined_until;
    each_buffer(reader, empty);
    const struct content_line *line = next_line(reader);
    if (!line)
        return false;
    passage->head = *line;
    if (reader->reading == AS_TRANSCRIPT)
        passage->head.printed.kind = kind_by_text(line->printed.text);
    passage->number = MAX(reader->line_count, 1);
    add_line(reader, &line->printed);
    if (joins && line->printed.kind == ESCPOS_TEXT && line->printed.wraps)
        join_lines(reader);
    each_buffer(reader, check);
    reader->failed = reader->failed || !passage_search(reader);
    if (!reader->failed)
        passage_spell(reader);
    each_buffer(reader, check);
    return !reader->failed;
}

const struct passage *passage_next(struct passage_reader *reader)
{
    const struct passage *passage = &reader->passage;
    for (;;) {
        const uint64_t place = reader->lines.place;
        const size_t line_count = reader->line_count;
        if (reader->failed || !read_passage(reader))
            return NULL;
        if (passage_line_count(passage) > 1 && !passage->matches.size) {
            /* With no match to span them, lines that wrapped are like any others. */
            reader->unjoined_until = reader->lines.place;
            reader->lines.place = place;
            reader->line_count = line_count;
        } else if (passage->key.size || reader->reading == AS_TRANSCRIPT) {
            return passage;
        }
    }
}

void passage_skip_tail(struct passage_reader *reader)
{
    for (const struct content_line *line = NULL; (line = contents_next(&reader->lines));) {
        const char *text = line->printed.text;
        if (!reader->tail_place && strcmp(text, "[[cut]]") == 0)
            reader->tail_place = reader->lines.place;
        else if (*text && find_choice("[[cut]]|[[pulse]]|[[beep]]", text) < 0)
            reader->tail_place = 0;
    }
    passage_rewind(reader);
}

void passage_rewind(struct passage_reader *reader)
{
    reader->lines.place = reader->unjoined_until = reader->line_count = 0;
}

bool passage_close(struct passage_reader *reader, struct escpos_error *error)
{
    each_buffer(reader, release);
    if (!contents_close(&reader->lines, error))
        return false;
    if (reader->failed)
        *error = reader->error;
    return !reader->failed;
}
