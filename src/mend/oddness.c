#include "mend/oddness.h"

#include "diagnose/patterns.h"
#include "mend/forms.h"
#include "mend/remnants.h"

static const struct piece *previous_piece(const struct stretch *stretch, const struct piece *piece)
{
    return piece > first_piece(stretch) ? piece - 1 : NULL;
}

static bool is_dropped_byte(const struct piece *piece)
{
    return piece && is_unknown(piece) && piece->size == 1;
}

/* node-thermal-printer sends ESC p 0 ESC p 1. That opens the drawer, and nothing prints. */
static bool is_double_kick(const struct stretch *stretch, const struct piece *piece)
{
    return piece && matches(bytes_from(stretch, piece), "\x1bp`\x1bp\x01");
}

static int dropped_bits(const struct stretch *stretch, const struct piece *piece)
{
    const struct piece *previous = previous_piece(stretch, piece);
    if (piece->size > 1)
        return UNKNOWN_BITS;
    if (piece_bytes(stretch, piece).at[0])
        return is_double_kick(stretch, previous) ? 0 : STRAY_BITS;
    const struct piece *next = next_piece(stretch, piece);
    const bool follows_picture =
        previous && previous->command && is_picture(first_form(previous->command));
    if (follows_picture ||
        (previous && next && previous->kind == STEP_TEXT && next->kind == STEP_TEXT))
        return SUSPECT_BITS;
    return is_dropped_byte(previous) ? 0 : PADDING_BITS;
}

/* Whether nothing has been put on the line before it, as far as a few pieces tell. */
static bool starts_line(const struct stretch *stretch, const struct piece *piece)
{
    enum { MOST_PIECES_BACK = 12 };
    for (int i = 0; i < MOST_PIECES_BACK && (piece = previous_piece(stretch, piece)); i++) {
        if (piece->kind == STEP_TEXT)
            return false;
        if (ends_line(stretch, piece) || (piece->command && piece->command->flags & EMPTY_LINE))
            return true;
    }
    return true;
}

/* What is left of a command is short, or clings to the text beside it. */
static int text_bits(const struct stretch *stretch, const struct piece *piece)
{
    const struct bytes text = piece_bytes(stretch, piece);
    const uint8_t last = text.at[text.size - 1],
                  before = text.size > 1 ? text.at[text.size - 2] : 0;
    const bool is_scrap =
        text.size <= 3 && text.at[0] > ' ' && last > ' ' && !count_high_bytes(text);
    int bits = remnant_bits(text);
    if (text.size <= 3 && !is_scrap && count_high_bytes(text))
        bits += SCRAP_BITS;
    if (is_scrap)
        bits += text.size < 3 && starts_line(stretch, piece) ? SUSPECT_BITS : SCRAP_BITS;
    if (is_dropped_byte(next_piece(stretch, piece)) &&
        (is_scrap || (is_letter(last) && !is_letter(before) && before != ' ' && before < 0x80)))
        bits += SUSPECT_BITS;
    if (!piece->offset && text.at[0] == '@' && (text.size == 1 || is_upper_case(text.at[1])))
        bits += SUSPECT_BITS;
    return bits;
}

/* Whether a command starts among the parameters, and leaves no more than a scrap after them. */
static bool swallows_command(const struct stretch *stretch, const struct piece *piece,
                             const struct form *form)
{
    const struct bytes bytes = bytes_from(stretch, piece);
    const struct piece *next = next_piece(stretch, piece);
    const bool word_follows = next && next->kind == STEP_TEXT && next->size > 3;
    for (size_t i = piece->command->code_size; i < MIN(piece->kept, form->size); i++) {
        if (form->fields[i].kind != FIELD_COUNT && starts_everyday_command(bytes_after(bytes, i)) &&
            (i + 1 < piece->kept || !word_follows || bytes.at[i + 1] == '@'))
            return true;
    }
    return false;
}

/* Whether a picture's or a symbol's data holds what should have come after it. */
static bool swallows_job(struct bytes command, const struct form *form)
{
    static const struct bytes picture_starts[] = {LITERAL("\x1dv0\0"), LITERAL("\x1dv00"),
                                                  LITERAL("\x1d(L``0"), LITERAL("\n\x1b*")};
    enum { MOST_READ = 256 };
    const struct bytes data = bytes_after(command, MIN(command.size, form->size));
    const struct bytes end = bytes_after(data, data.size - MIN(data.size, MOST_READ));
    if (command.at[1] == '(' && command.at[2] == 'k')
        return find_pattern(data, (struct bytes)LITERAL("(k`\0")) != NOT_FOUND ||
               (data.size && (memchr(data.at, ESC, data.size) || memchr(data.at, 0, data.size)));
    for (size_t i = 0; i < COUNT_OF(picture_starts); i++) {
        if (find_pattern(data, picture_starts[i]) != NOT_FOUND)
            return true;
    }
    return calm_point(end, 0) < end.size;
}

/* Whether the last parameter is the first letter of a word, or the first digit of a number. */
static int taken_text_bits(const struct stretch *stretch, const struct piece *piece,
                           bool is_unusual)
{
    const struct bytes bytes = bytes_after(bytes_from(stretch, piece), piece->kept - 1);
    if (bytes.size > 3 && matches(bytes, "0x") && hex_value(bytes.at[2]) >= 0 &&
        hex_value(bytes.at[3]) >= 0)
        return STRAY_BITS;
    if (bytes.size > 1 && is_digit(bytes.at[0]) && is_digit(bytes.at[1]) && piece->size == 3 &&
        !strchr(piece->command->meaning, ':') && !strchr(piece->command->meaning, '?'))
        return is_unusual ||
                       best_form(piece->command, piece_bytes(stretch, piece))->bits >= SCRAP_BITS
                   ? SUSPECT_BITS
                   : SCRAP_BITS;
    if ((piece->size != 3 && !is_unusual) || bytes.size < 2 || !is_letter(bytes.at[0]) ||
        !is_letter(bytes.at[1]))
        return 0;
    return !is_upper_case(bytes.at[1]) ? SUSPECT_BITS : is_unusual ? SCRAP_BITS : 0;
}

static int lines_fed_before(const struct stretch *stretch, const struct piece *piece)
{
    int lines = 0;
    for (int i = 0; i < 8 && (piece = previous_piece(stretch, piece)) && piece->command; i++) {
        const struct bytes bytes = piece_bytes(stretch, piece);
        lines += matches(bytes, "\x1b"
                                "d`")
                     ? bytes.at[2]
                     : matches(bytes, "\n");
    }
    return lines;
}

/* A rare command seldom touches text, and a setting seldom comes where the cut should. */
static int placing_bits(const struct stretch *stretch, const struct piece *piece,
                        const struct form *form)
{
    const struct piece *previous = previous_piece(stretch, piece),
                       *next = next_piece(stretch, piece);
    const bool follows_feed =
        previous && (ends_line(stretch, previous) || matches(piece_bytes(stretch, previous), "\r"));
    struct bytes after = bytes_after(bytes_from(stretch, piece), piece->kept);
    if (form->bits >= SUSPECT_BITS)
        return follows_feed || (previous && previous->kind == STEP_TEXT) ||
                       (next && next->kind == STEP_TEXT)
                   ? SCRAP_BITS
                   : 0;
    for (int i = 0; i < 4 && after.size && is_among("\r\n", after.at[0]); i++)
        after = bytes_after(after, 1);
    const bool is_last = !after.size || matches(after, "\x1b@") || matches(after, "\x1bp");
    return piece->command->flags & SETS && form->bits == SCRAP_BITS && is_last &&
                   lines_fed_before(stretch, piece) >= 3
               ? SUSPECT_BITS
               : 0;
}

static int command_bits(const struct stretch *stretch, const struct piece *piece)
{
    const struct bytes bytes = piece_bytes(stretch, piece);
    const struct form *form = best_form(piece->command, bytes);
    const size_t unusual = count_unusual(form, bytes);
    const int bits = form->bits + UNUSUAL_BITS * (int)MIN(unusual, 2);
    if (!piece->is_whole)
        return form->bits;
    if (bytes.size < 3 || is_double_kick(stretch, piece))
        return bits;
    if (swallows_command(stretch, piece, form) ||
        (form->has_data && bytes.size > form->size && swallows_job(bytes, form)))
        return bits + SWALLOWED_BITS;
    /* A strip needs the line feed after it. */
    if (matches(bytes, "\x1b*") && bytes.at[bytes.size - 1] == '\n' &&
        !matches(bytes_after(bytes_from(stretch, piece), piece->kept), "\n"))
        return bits + UNKNOWN_BITS;
    return bits + (form->has_data ? 0 : taken_text_bits(stretch, piece, unusual)) +
           placing_bits(stretch, piece, form);
}

int oddness_of(const struct stretch *stretch, const struct piece *piece)
{
    if (piece->kind == STEP_SKIPPED || !piece->kept)
        return 0;
    const int bits = piece->kind == STEP_TEXT ? text_bits(stretch, piece)
                     : piece->command         ? command_bits(stretch, piece)
                                              : dropped_bits(stretch, piece);
    return MIN(bits, MOST_ODD_BITS);
}
