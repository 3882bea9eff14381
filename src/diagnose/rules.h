/* The families of causes. docs/warnings.md describes what each one finds. */
#pragma once

#include "diagnose/stretch.h"

#define KEEP_AS_BYTES "keep the job in a byte array from start to end, and encode only its text"

/* Runs every rule, and ties each warning to its cause. */
void judge_stretch(struct stretch *stretch);

/* These find where the printer loses step with the job. They are asked about each piece that
 * nothing explains yet, and return whether they explain it. */
typedef bool piece_rule(struct stretch *stretch, struct piece *piece);
piece_rule find_foreign_format, find_star_commands, find_spelt_out_commands, find_utf16,
    find_mangled_binary, find_wrong_symbol_length, find_wrong_barcode_length,
    find_wrong_image_length, find_missing_parameter, find_endless_tab_stops,
    find_spilled_parameters;

/* This finds a fault after which the printer is still in step, so it explains nothing. */
piece_rule find_text_in_set_c;

/* These read the text and the pictures that are left. */
typedef void stretch_rule(struct stretch *stretch);
stretch_rule find_binary_as_text, find_cast_letters, find_lost_characters, find_wrong_encodings,
    find_logical_order, find_lone_returns, find_unprinted_symbols, find_wrapped_rows,
    find_parted_slices, find_dark_pictures, find_mid_line_alignment, find_harmless_warnings;

/* Whether it is spaces that leave no dots. */
bool is_blank_text(const struct stretch *stretch, const struct piece *piece);

/* Whether an unknown or absent command of `size` bytes, its parameters counted, changes nothing.
 * If so, its warnings become notes. */
bool excuse_unknown_command(struct stretch *stretch, struct piece *piece, size_t size);
