/* Warnings about what changes neither the paper nor the replies. */
#include "diagnose/language.h"
#include "diagnose/patterns.h"
#include "diagnose/rules.h"

#include <stdio.h>

/* Commands that a printer may lack, or ignore, with no dot the worse. */
static const char inert[] =
    "GS b|DC2 #|ESC 7|ESC 8|GS ( K|GS E|ESC U|ESC <|ESC c 3|ESC c 4|ESC c 5|"
    "ESC B|ESC ( A|GS ( D|FS .|ESC S|CAN|CR|ESC q|GS j|GS z 0";

/* With parameters of 0 these turn off what such a printer never had on. */
static const char switches[] = "GS B|ESC {|ESC V|ESC -|ESC E|ESC G|ESC M|GS !|FS C|FS S|FS -|FS !|"
                               "FS W|ESC %|ESC R|ESC r|GS a|ESC SP|GS L|GS f|GS P|ESC t";

/* What the bytes mean on most printers, or NULL. */
static const struct command *usual_command(const struct stretch *stretch, struct bytes bytes)
{
    const struct command *command = NULL;
    for (size_t size = MIN(bytes.size, 3); size && !command; size--)
        command = command_find_usual(stretch->profile, first_bytes(bytes, size));
    return command;
}

static bool changes_no_dot(const struct stretch *stretch, struct bytes bytes)
{
    const struct command *command = usual_command(stretch, bytes);
    bool is_off = bytes.size > 2;
    for (size_t i = 2; i < bytes.size; i++)
        is_off &= !bytes.at[i];
    /* The name of GS | cannot stand in a list. */
    return command && (find_choice(inert, command->name) >= 0 || matches(bytes, "\x1d|") ||
                       (is_off && find_choice(switches, command->name) >= 0));
}

static void make_note(struct entry *entry, const char *message)
{
    entry->level = LEVEL_NOTE;
    if (!message)
        return;
    const struct escpos_event note = fixed_warning(entry->code, message);
    snprintf(entry->message, sizeof entry->message, "%s", message);
    entry->cure_at = cure_place(&note);
    entry->is_on_purpose = true;
}

static bool is_dropped_byte(const struct piece *piece)
{
    return piece && is_unknown(piece) && piece->size == 1;
}

/* What libraries send on purpose to printers that may not know it. */
static const char *known_habit(struct bytes bytes)
{
    if (matches(bytes, "\x1b\x06\x01"))
        return "ESC ACK SOH looks for a Star printer, and this one rightly gives no answer";
    if (matches(bytes, "\0334") || matches(bytes, "\0335"))
        return "ESC 4 and ESC 5 turn italics on and off, and this printer has none, so the text "
               "prints upright";
    if (matches(bytes, "\x1b\x0f"))
        return "ESC SI asks for condensed text, which this printer ignores; for smaller text, use "
               "ESC M 1";
    return NULL;
}

/* A digit is the parameter of ESC 4 when the other digit follows ESC 4 nearby. */
static bool spills_italic_digit(struct bytes bytes)
{
    return (matches(bytes, "\03341") &&
            find_bytes(first_bytes(bytes, 256), string_bytes("\03340")) != NOT_FOUND) ||
           matches(bytes, "\03340\n") || matches(bytes, "\03340\x1b");
}

/* Nobody knows its length, so it is harmless only if no byte that could be a parameter prints. */
static bool is_harmless_stranger(const struct stretch *stretch, const struct piece *piece)
{
    const struct piece *next = next_piece(stretch, piece);
    const struct bytes bytes = bytes_from(stretch, piece);
    if (known_habit(bytes))
        return !spills_italic_digit(bytes);
    if (piece->size == 1)
        return is_among("\a\x0e\x0f\x12\x14", bytes.at[0]) ||
               !count_high_bytes(
                   (struct bytes){bytes.at - !!piece->at, !!piece->at + MIN(bytes.size, 2)});
    for (int i = 0; i < 8 && is_dropped_byte(next); i++)
        next = next_piece(stretch, next);
    if (!next || (next->command && next->size > 1))
        return true;
    const bool had_parameters = next != next_piece(stretch, piece);
    const struct bytes after = piece_bytes(stretch, next);
    return had_parameters &&
           (next->command || (after.size > 1 && is_letter(after.at[0]) && is_letter(after.at[1])));
}

bool excuse_unknown_command(struct stretch *stretch, struct piece *piece, size_t size)
{
    const struct bytes bytes = bytes_from(stretch, piece);
    const bool is_known = usual_command(stretch, bytes);
    if (is_known ? !changes_no_dot(stretch, first_bytes(bytes, size))
                 : !is_harmless_stranger(stretch, piece))
        return false;
    struct piece *next = next_piece(stretch, piece);
    for (; is_known && next && next->offset < piece->offset + size;
         next = next_piece(stretch, next)) {
        if (!is_dropped_byte(next))
            return false;
    }
    struct entry *note = entry_at(stretch, piece->symptom - 1);
    drop_cure(note->message, &note->cure_at);
    char *outcome = is_known ? strstr(note->message, "): ") : NULL;
    if (outcome) {
        *outcome = '\0';
        advise(note->message, "), which changes no dot here");
    }
    make_note(note, known_habit(bytes));
    return true;
}

/* Whether text follows, and none of it needs a code page before the next ESC t. */
static bool page_goes_unused(const struct stretch *stretch, const struct piece *choice)
{
    bool has_text = false;
    for (const struct piece *piece = next_piece(stretch, choice); piece;
         piece = next_piece(stretch, piece)) {
        const struct bytes bytes = piece_bytes(stretch, piece);
        if (piece->kind == STEP_TEXT && count_high_bytes(bytes))
            return false;
        if (piece->command && matches(bytes, "\x1bt"))
            return true;
        has_text |= piece->kind == STEP_TEXT;
    }
    return has_text;
}

/* How many bytes the two pages read unlike each other. A euro sign is what newer pages add. */
static size_t count_differences(const struct code_page *own, const struct code_page *usual,
                                struct bytes text)
{
    size_t count = 0;
    for (size_t i = 0; i < text.size; i++) {
        const uint32_t code_point = text.at[i] >= 0x80 ? own->upper_half[text.at[i] - 0x80] : 0;
        count += code_point && code_point != u'€' &&
                 (!usual || code_point != usual->upper_half[text.at[i] - 0x80]);
    }
    return count;
}

/* Whether the text after ESC t was written for this printer's page, and not for an Epson's. */
static bool page_suits_text(struct stretch *stretch, const struct piece *choice)
{
    enum { MOST_BYTES_READ = 512, LEAST_GAIN_BITS = 12 };
    const escpos_profile *generic = generic_profile(stretch);
    const struct code_page *page =
        generic ? generic->pages[piece_bytes(stretch, choice).at[2]] : NULL;
    const struct reading usual = {.table = page ? code_page_table(page) : NULL};
    size_t read = 0, differences = 0;
    int gain_bits = 0;
    for (const struct piece *piece = next_piece(stretch, choice);
         piece && piece->asked_page == choice[1].asked_page && read < MOST_BYTES_READ;
         piece = next_piece(stretch, piece)) {
        const struct bytes text = first_bytes(piece_bytes(stretch, piece), MOST_BYTES_READ);
        if (piece->command && matches(text, "\x1bt"))
            break;
        if (piece->kind != STEP_TEXT || !count_high_bytes(text))
            continue;
        const struct surprise here =
            measure_surprise((struct reading){.table = piece->text.table}, text);
        if (piece->text.encoding || !piece->text.table || here.has_gaps)
            return false;
        read += text.size;
        differences += count_differences(piece->text.table, usual.table, text);
        gain_bits += usual.table ? measure_surprise(usual, text).bits - here.bits : 0;
    }
    /* A word or so can read well in both. */
    return read && (!usual.table || !differences || gain_bits >= LEAST_GAIN_BITS);
}

static void excuse_command(struct stretch *stretch, const struct piece *piece,
                           struct entry *warning)
{
    const struct bytes bytes = piece_bytes(stretch, piece);
    if (matches(bytes, "\x1b?\n"))
        make_note(warning, "ESC ? LF NUL is a reset on Star printers, and does nothing here; to "
                           "reset this one, use ESC @");
    else if ((has_code(warning, "no-effect") && changes_no_dot(stretch, bytes)) ||
             (matches(bytes, "\x1bt") && page_goes_unused(stretch, piece)))
        make_note(warning, NULL);
    else if (has_code(warning, "other-meaning") && matches(bytes, "\x1bt`") &&
             page_suits_text(stretch, piece))
        make_note(warning, "ESC t: the text suits this printer's page, but an Epson has another "
                           "page at that number");
}

bool is_blank_text(const struct stretch *stretch, const struct piece *piece)
{
    const struct bytes text = piece_bytes(stretch, piece);
    size_t spaces = 0;
    while (spaces < text.size && text.at[spaces] == ' ')
        spaces++;
    return piece->kind == STEP_TEXT && spaces == piece->size && !piece->text.inks_spaces &&
           !piece->text.user_characters;
}

/* Whether spaces are all that the stretch's last line holds. */
static bool ends_with_spaces_alone(const struct stretch *stretch)
{
    const struct piece *first = NULL;
    for (size_t i = stretch->piece_count; i-- > 0 && !ends_line(stretch, piece_at(stretch, i));) {
        const struct piece *piece = piece_at(stretch, i);
        if (piece->kind == STEP_COMMAND ? matches(piece_bytes(stretch, piece), "\x1b*")
                                        : !is_blank_text(stretch, piece))
            return false;
        first = piece->kind == STEP_TEXT ? piece : first;
        if (piece->command && matches(piece_bytes(stretch, piece), "\x1dV") && !piece->symptom)
            break;
    }
    /* An earlier job, or a macro, may have begun the line. */
    return first && (uint64_t)first->text.end_dots == first->size * (uint64_t)first->text.cell_dots;
}

void find_harmless_warnings(struct stretch *stretch)
{
    for (size_t i = 0; i < entry_count(stretch); i++) {
        struct entry *warning = entry_at(stretch, i);
        const struct piece *piece = piece_holding(stretch, warning->offset);
        if (warning->level != LEVEL_WARNING)
            continue;
        if (has_code(warning, "no-paper") && stretch->has_acted)
            make_note(warning, NULL);
        else if (has_code(warning, "realtime-in-data") &&
                 matches(string_bytes(warning->message), "DLE ENQ"))
            make_note(warning, "DLE ENQ: its bytes lie inside another command's data, and the "
                               "printer obeys them, which matters only while it has an error");
        else if (has_code(warning, "unprinted") &&
                 matches(string_bytes(warning->message), "the last line") &&
                 ends_with_spaces_alone(stretch))
            make_note(warning, "spaces are left in the printer's buffer, where they lose nothing "
                               "but may indent the next job; leave them out");
        else if (piece && piece->command && piece->is_whole)
            excuse_command(stretch, piece, warning);
    }
}
