/* Prints a job and boils down all that came out, for properties that compare two runs. */
#pragma once

#include "core/base/buffer.h"

struct outcome {
    uint64_t dots_hash, text_hash, event_hash, command_hash;
    uint64_t rows, traced_bytes;
    size_t warnings, ends;
    const char *broken; /* a promise of escpos-emu.h that was not kept */
};

/* `piece_sizes` gives the size of each write in turn, again and again; empty means all at once. */
struct outcome print_in_pieces(const escpos_profile *profile, const struct escpos_options *options,
                               struct bytes job, struct bytes piece_sizes);
bool outcomes_match(const struct outcome *a, const struct outcome *b);
