/* What an ESC a in mid-line was meant to do, which decides its cure. */
#include "diagnose/patterns.h"
#include "diagnose/rules.h"

enum { MOST_PIECES_A_LINE = 64 };

/* The line that an ESC a stands in. Any of these may be NULL. */
struct line_parts {
    const struct piece *first_text, *text_before, *last_text, *end;
    bool has_more; /* than text, such as a tab, an image or a second place */
};

static int alignment_of(const struct stretch *stretch, const struct piece *piece)
{
    const struct bytes bytes = piece_bytes(stretch, piece);
    return piece->command && matches(bytes, "\033a`") ? bytes.at[2] & 3 : -1;
}

static bool moves_or_draws(const struct stretch *stretch, const struct piece *piece)
{
    const struct bytes bytes = piece_bytes(stretch, piece);
    return piece->command &&
           (bytes.at[0] == '\t' || piece->command->flags & EMPTY_LINE || matches(bytes, "\x1dk") ||
            (bytes.size > 1 && bytes.at[0] == ESC && is_among("$\\*", bytes.at[1])));
}

static struct line_parts read_line(const struct stretch *stretch, const struct piece *command)
{
    struct line_parts line = {0};
    for (const struct piece *piece = command; piece > first_piece(stretch) &&
                                              command - piece < MOST_PIECES_A_LINE &&
                                              !ends_line(stretch, piece - 1);) {
        if ((--piece)->kind != STEP_TEXT)
            continue;
        line.first_text = piece;
        line.text_before = line.text_before ? line.text_before : piece;
    }
    for (const struct piece *piece = next_piece(stretch, command);
         piece && !line.end && piece - command < MOST_PIECES_A_LINE;
         piece = next_piece(stretch, piece)) {
        line.last_text = piece->kind == STEP_TEXT ? piece : line.last_text;
        line.end = ends_line(stretch, piece) ? piece : NULL;
        line.has_more |= moves_or_draws(stretch, piece);
    }
    return line;
}

/* The next ESC a that comes before any text does, or NULL. */
static const struct piece *next_alignment(const struct stretch *stretch, const struct piece *from)
{
    for (const struct piece *piece = next_piece(stretch, from);
         piece && piece - from < MOST_PIECES_A_LINE && piece->kind != STEP_TEXT &&
         !moves_or_draws(stretch, piece);
         piece = next_piece(stretch, piece)) {
        if (alignment_of(stretch, piece) >= 0)
            return piece;
    }
    return NULL;
}

/* The last text that it was meant to place: another ESC a may start a third column. */
static const struct piece *last_placed(const struct stretch *stretch, const struct piece *command,
                                       const struct line_parts *line)
{
    const struct piece *last = NULL;
    for (const struct piece *piece = command + 1;
         piece <= line->last_text && !(last && alignment_of(stretch, piece) >= 0); piece++)
        last = piece->kind == STEP_TEXT ? piece : last;
    return last;
}

/* Spaces go straight after the text before, where their width is known. */
static void offer_padding(struct stretch *stretch, uint32_t entry, const struct piece *command,
                          const struct line_parts *line)
{
    const struct piece *before = line->text_before, *last = last_placed(stretch, command, line);
    if (!before || !last || line->has_more || line->last_text->text.wrapped_dots)
        return;
    const int width = last->text.end_dots - before->text.end_dots;
    const int start =
        (last->text.room_dots - width) * alignment_of(stretch, command) / JUSTIFY_RIGHT;
    const int count = (start - before->text.end_dots) / MAX(before->text.cell_dots, 1);
    char spaces[256];
    if (count < 0 || count > (int)sizeof spaces)
        return;
    memset(spaces, ' ', sizeof spaces);
    struct edit *edit = offer_edit(stretch, entry);
    edit_splice(edit, before->offset + before->size, 0,
                (struct bytes){(const uint8_t *)spaces, (size_t)count});
    edit_splice(edit, command->offset, command->size, string_bytes(""));
}

static void offer_move(struct stretch *stretch, uint32_t entry, const struct piece *command,
                       uint64_t offset)
{
    struct edit *edit = offer_edit(stretch, entry);
    if (offset < command->offset)
        edit_splice(edit, offset, 0, piece_bytes(stretch, command));
    edit_splice(edit, command->offset, command->size, string_bytes(""));
    if (offset > command->offset)
        edit_splice(edit, offset, 0, piece_bytes(stretch, command));
}

static void reword(struct stretch *stretch, uint32_t index, const char *outcome, const char *cure)
{
    struct entry *entry = entry_at(stretch, index - 1);
    entry->message[0] = '\0';
    entry->cure_at =
        advise(entry->message, "ESC a: it aligns whole lines and is ignored in mid-line, so %s; %s",
               outcome, cure);
}

static void advise_on_alignment(struct stretch *stretch, uint32_t entry,
                                const struct piece *command)
{
    const struct line_parts line = read_line(stretch, command);
    const int alignment = alignment_of(stretch, command);
    if (line.last_text && alignment != JUSTIFY_LEFT) {
        reword(stretch, entry,
               alignment == JUSTIFY_RIGHT ? "the rest of this line does not move to the right"
                                          : "the rest of this line is not centred",
               stretch->profile->moves_after_print
                   ? "to keep it on this line, place it with spaces, a tab or ESC $ instead"
                   : "to keep it on this line, place it with spaces instead");
        offer_padding(stretch, entry, command, &line);
        return;
    }
    if (line.last_text || line.has_more || !line.end)
        return;
    /* If another takes over before anything is printed, it can only have been for this line. */
    if (alignment != JUSTIFY_LEFT && line.first_text && next_alignment(stretch, line.end)) {
        reword(stretch, entry, "this line stays where it was", "send it before the line's text");
        offer_move(stretch, entry, command, line.first_text->offset);
        return;
    }
    reword(stretch, entry, "the next lines keep the old alignment", "send it after this line's LF");
    offer_move(stretch, entry, command, line.end->offset + line.end->size);
}

void find_mid_line_alignment(struct stretch *stretch)
{
    for (size_t i = 0; i < entry_count(stretch); i++) {
        const struct entry *warning = entry_at(stretch, i);
        if (warning->level != LEVEL_WARNING || !has_code(warning, "mid-line"))
            continue;
        const struct piece *piece = piece_holding(stretch, warning->offset);
        if (piece && alignment_of(stretch, piece) >= 0)
            advise_on_alignment(stretch, (uint32_t)i + 1, piece);
    }
}
