#include "diagnose/rules.h"

#include "diagnose/patterns.h"

static void tie_symptoms_to_pieces(struct stretch *stretch)
{
    for (size_t i = entry_count(stretch); i-- > 0;) {
        struct entry *symptom = entry_at(stretch, i);
        struct piece *piece = symptom->is_done ? NULL : piece_holding(stretch, symptom->offset);
        if (!piece)
            continue;
        piece->symptom = (uint32_t)i + 1;
        symptom->size =
            piece->kind == STEP_TEXT ? 1 : piece->offset + piece->size - symptom->offset;
    }
}

static void ask_about(struct stretch *stretch, struct piece *piece)
{
    /* The likelier explanation comes first: a length is often wrong because it was mangled. */
    static piece_rule *const for_commands[] = {find_foreign_format,
                                               find_star_commands,
                                               find_mangled_binary,
                                               find_wrong_symbol_length,
                                               find_wrong_barcode_length,
                                               find_wrong_image_length,
                                               find_missing_parameter,
                                               find_endless_tab_stops,
                                               find_spilled_parameters,
                                               find_text_in_set_c,
                                               NULL};
    static piece_rule *const for_data[] = {find_foreign_format,     find_utf16,
                                           find_star_commands,      find_spelt_out_commands,
                                           find_spilled_parameters, NULL};
    if (piece->kind == STEP_SKIPPED || (piece->command && piece->size == 1 && piece->at))
        return;
    for (piece_rule *const *rule = piece->command && piece->size > 1 ? for_commands : for_data;
         *rule && !(*rule)(stretch, piece); rule++)
        continue;
}

static void find_lost_steps(struct stretch *stretch)
{
    for (struct piece *piece = piece_at(stretch, 0); piece; piece = next_piece(stretch, piece)) {
        if (piece->offset >= stretch->reach.until)
            ask_about(stretch, piece);
        if (piece->offset < stretch->reach.until)
            piece->cause = stretch->reach.cause;
    }
}

static uint32_t cause_of(const struct stretch *stretch, const struct entry *symptom)
{
    const struct piece *piece = piece_holding(stretch, symptom->offset);
    if (piece && piece->cause)
        return piece->cause;
    const bool is_reached =
        symptom->offset < stretch->reach.until ||
        (symptom->offset == stretch->reach.until && has_code(symptom, "unprinted"));
    if (!piece && is_reached && stretch->reach.cause &&
        symptom->offset >= entry_at(stretch, stretch->reach.cause - 1)->offset)
        return stretch->reach.cause;
    return has_code(symptom, "mid-line") || has_code(symptom, "unprinted")
               ? cause_of_waiting_text(stretch, symptom->offset)
               : 0;
}

static void fold_consequences(struct stretch *stretch)
{
    for (size_t i = 0; i < entry_count(stretch); i++) {
        struct entry *symptom = entry_at(stretch, i);
        if (symptom->level != LEVEL_WARNING)
            continue;
        const uint32_t cause = cause_of(stretch, symptom);
        if (!cause || entry_at(stretch, cause - 1)->level != LEVEL_CAUSE)
            continue;
        symptom->cause = cause;
        symptom->level = LEVEL_CONSEQUENCE;
    }
}

/* A piece at a time, since an image has one near its start. */
static bool has_high_byte(struct bytes bytes)
{
    while (bytes.size && !count_high_bytes(first_bytes(bytes, 256)))
        bytes = bytes_after(bytes, MIN(bytes.size, 256));
    return bytes.size;
}

void judge_stretch(struct stretch *stretch)
{
    stretch->has_high_bytes = has_high_byte(buffer_bytes(&stretch->bytes));
    tie_symptoms_to_pieces(stretch);
    find_lost_steps(stretch);
    find_binary_as_text(stretch);
    find_cast_letters(stretch);
    find_lost_characters(stretch);
    find_wrong_encodings(stretch);
    find_logical_order(stretch);
    find_lone_returns(stretch);
    find_unprinted_symbols(stretch);
    find_wrapped_rows(stretch);
    find_parted_slices(stretch);
    find_dark_pictures(stretch);
    fold_consequences(stretch);
    find_mid_line_alignment(stretch);
    find_harmless_warnings(stretch);
}
