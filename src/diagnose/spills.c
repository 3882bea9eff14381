/* Parameters and image data that the printer takes for text. */
#include "diagnose/patterns.h"
#include "diagnose/rules.h"

/* How long the first command is to a printer that knows every common one; 0 if it never ends. */
static size_t usual_size(struct stretch *stretch, struct bytes bytes)
{
    const escpos_profile *generic = generic_profile(stretch);
    escpos_printer *printer = generic ? escpos_new(generic, NULL, NULL, NULL) : NULL;
    size_t size = 0, wanted = 1;
    stretch->ran_out_of_memory |= !printer;
    for (; printer && wanted && wanted <= bytes.size - size; wanted = printer_awaits(printer)) {
        escpos_receive(printer, bytes.at + size, wanted);
        size += wanted;
        if (escpos_refusal(printer))
            break;
    }
    stretch->ran_out_of_memory |= printer && is_lack_of_memory(escpos_refusal(printer));
    escpos_free(printer);
    return wanted ? 0 : size;
}

bool find_spilled_parameters(struct stretch *stretch, struct piece *piece)
{
    if (!piece->symptom || piece->kind != STEP_COMMAND || !piece->is_whole)
        return false;

    struct entry *symptom = entry_at(stretch, piece->symptom - 1);
    if (symptom->level != LEVEL_WARNING ||
        find_choice("unknown-command|other-meaning|bad-parameter|mid-line", symptom->code) < 0)
        return false;
    const bool has_prefix = piece->kept > 1 || prefix_index(piece_bytes(stretch, piece).at[0]) >= 0;
    const size_t size = has_prefix ? usual_size(stretch, bytes_from(stretch, piece)) : 1;
    if (size && has_code(symptom, "unknown-command") &&
        excuse_unknown_command(stretch, piece, MAX(size, piece->kept)))
        return true;
    if (size && size <= piece->size + (piece->kept == 1))
        return false;
    const uint64_t until = size ? piece->offset + size : TO_THE_CUT;
    const uint32_t earlier =
        has_code(symptom, "mid-line") ? cause_of_waiting_text(stretch, piece->offset) : 0;
    if (earlier && entry_at(stretch, earlier - 1)->level == LEVEL_CAUSE)
        return explain_until(stretch, earlier, until);
    symptom->level = LEVEL_CAUSE;
    symptom->size = size;
    return explain_until(stretch, piece->symptom, until);
}

bool find_missing_parameter(struct stretch *stretch, struct piece *piece)
{
    const struct bytes bytes = bytes_from(stretch, piece), taken = bytes_after(bytes, 2);
    char name[24];
    if (piece->size != 3 || taken.size < 2 ||
        !(bytes.at[0] == ESC ? is_among("!EGa-M{", bytes.at[1])
                             : bytes.at[0] == GS && is_among("!BV", bytes.at[1])))
        return false;
    /* Any byte is a print mode, so after ESC ! a word such as "Espresso" proves nothing. */
    const bool may_be_word =
        bytes.at[1] == '!' && taken.size > 2 && taken.at[2] >= ' ' && !is_digit(taken.at[2]);
    const bool takes_command = starts_everyday_command(taken) && !may_be_word;
    const bool takes_letter =
        matches(bytes, "\033E") && is_letter(taken.at[0]) && is_letter(taken.at[1]);
    if (!takes_command && !takes_letter)
        return false;
    return explain_until(
        stretch,
        add_cause(stretch, piece, "wrong-length",
                  "%s: it has no parameter, so it takes the first byte of the %s; send one, and "
                  "see that nothing on the way removes NULs",
                  command_plain_name(piece->command, name),
                  takes_command ? "next command, whose rest prints as text" : "text"),
        piece->offset + piece->size + (takes_command ? 2 : 0));
}

static bool is_stray_control(const struct piece *piece)
{
    return is_unknown(piece) && piece->symptom && !piece->cause;
}

void find_binary_as_text(struct stretch *stretch)
{
    enum { LEAST_STRAYS = 8, LEAST_KINDS = 3, LONGEST_GAP = 256 };
    struct piece *first = NULL, *last = NULL;
    size_t count = 0;
    uint32_t kinds = 0;
    if (entry_count(stretch) < LEAST_STRAYS)
        return;
    for (struct piece *piece = piece_at(stretch, 0); piece; piece = next_piece(stretch, piece)) {
        if (!is_stray_control(piece))
            continue;
        const bool is_enough = count >= LEAST_STRAYS && __builtin_popcount(kinds) >= LEAST_KINDS;
        if (!last || (!is_enough && piece->offset - last->offset > LONGEST_GAP)) {
            first = piece;
            count = kinds = 0;
        }
        last = piece;
        count++;
        kinds |= 1U << (piece_bytes(stretch, piece).at[0] & 31);
    }
    if (count < LEAST_STRAYS || __builtin_popcount(kinds) < LEAST_KINDS ||
        count_high_bytes((struct bytes){stretch->bytes.at + first->at, last->at - first->at}) <
            count / 2)
        return;
    while (first > first_piece(stretch) && !first[-1].command && !first[-1].cause)
        first--;
    const uint32_t cause = add_cause(
        stretch, first, "binary-as-text",
        "binary data, such as an image's dots, prints as text here; put an image "
        "command such as GS v 0 before it, or check the length fields of the one that is");
    for (struct piece *piece = first; piece; piece = next_piece(stretch, piece))
        piece->cause = piece->cause ? piece->cause : cause;
    explain_until(stretch, cause, TO_THE_CUT);
}
