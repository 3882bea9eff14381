/* Lines, lists and symbols that lack what ends them. */
#include "core/text/font.h"
#include "diagnose/patterns.h"
#include "diagnose/rules.h"

bool find_endless_tab_stops(struct stretch *stretch, struct piece *piece)
{
    const struct bytes bytes = piece_bytes(stretch, piece);
    for (size_t at = 3; matches(bytes, "\033D") && at + 1 < bytes.size; at++) {
        /* As a stop, a letter would be past the edge of the paper. */
        if (starts_everyday_command(bytes_after(bytes, at)) && is_letter(bytes.at[at + 1]) &&
            bytes.at[at + 1] * font_metrics(FONT_9X17).width > stretch->profile->info.width_dots)
            return explain_until(
                stretch,
                offer_splice(stretch,
                             add_cause(stretch, piece, "missing-nul",
                                       "ESC D: no NUL ends its tab stops, so it swallows the "
                                       "next command; send 0x00 after the last stop"),
                             piece, at, 0, (struct bytes)LITERAL("\0")),
                piece->offset + piece->size);
    }
    return false;
}

static bool is_unexplained_text(const struct piece *piece)
{
    return piece && piece->kind == STEP_TEXT && !piece->cause;
}

static bool is_ignored_return(const struct stretch *stretch, const struct piece *piece)
{
    return piece && piece->command && !piece->command->run &&
           matches(piece_bytes(stretch, piece), "\r");
}

/* Then the next line wraps to where it was meant to be. */
static bool fills_its_lines(const struct piece *piece)
{
    const size_t columns = (size_t)(piece->text.room_dots / MAX(piece->text.cell_dots, 1));
    return !columns || piece->size % columns == 0;
}

static void offer_line_feeds(const struct stretch *stretch, struct edit *edit)
{
    for (const struct piece *piece = piece_at(stretch, 0); edit && piece;
         piece = next_piece(stretch, piece)) {
        const struct bytes bytes = bytes_from(stretch, piece);
        if (is_ignored_return(stretch, piece) && !matches(bytes, "\r\n") &&
            !(piece->at && bytes.at[-1] == '\n'))
            edit_splice(edit, piece->offset, 1, string_bytes("\n"));
    }
}

void find_lone_returns(struct stretch *stretch)
{
    for (struct piece *text = piece_at(stretch, 0); text; text = next_piece(stretch, text)) {
        const struct piece *end = is_unexplained_text(text) ? next_piece(stretch, text) : NULL;
        if (!is_ignored_return(stretch, end) || !is_unexplained_text(next_piece(stretch, end)) ||
            fills_its_lines(text))
            continue;
        const uint32_t cause = add_cause(
            stretch, end, "no-effect",
            "CR: this printer ignores it, so the lines before and after it run together; end "
            "each line with LF");
        offer_line_feeds(stretch, offer_edit(stretch, cause));
        return;
    }
}

static bool is_symbol_function(const struct stretch *stretch, const struct piece *piece,
                               const char *letters)
{
    const struct bytes bytes = piece_bytes(stretch, piece);
    return piece->command && piece->is_whole && bytes.size > 7 && matches(bytes, "\x1d(k") &&
           is_among(letters, bytes.at[6]);
}

/* A job that only stores one may leave it for the next. One that goes on to cut has forgotten it.
 */
void find_unprinted_symbols(struct stretch *stretch)
{
    const struct piece *store = NULL, *last_setting = NULL;
    for (const struct piece *piece = piece_at(stretch, 0); piece && stretch->ends_at_cut;
         piece = next_piece(stretch, piece)) {
        /* After any fault, the function that prints it may have been lost. */
        if (piece->cause || is_symbol_function(stretch, piece, "QR") ||
            (is_unknown(piece) && piece->size > 1) ||
            (piece->symptom && entry_at(stretch, piece->symptom - 1)->level != LEVEL_NOTE) ||
            (piece->kind == STEP_TEXT &&
             find_bytes(piece_bytes(stretch, piece), string_bytes("1Q0")) != NOT_FOUND))
            store = NULL;
        else if (is_symbol_function(stretch, piece, "P") && !piece->symptom)
            store = last_setting = piece;
        else if (store && piece == last_setting + 1 &&
                 is_symbol_function(stretch, piece, "ABCDEFGH"))
            last_setting = piece;
    }
    if (!store)
        return;
    const uint8_t print[] = {GS, '(', 'k', 3, 0, piece_bytes(stretch, store).at[5], 'Q', '0'};
    const uint32_t cause = add_cause(stretch, store, "unprinted",
                                     "GS ( k: the symbol is stored, and never printed before the "
                                     "cut; send function 81 after it");
    offer_splice(stretch, cause, last_setting, (size_t)last_setting->size, 0,
                 (struct bytes){print, sizeof print});
}
