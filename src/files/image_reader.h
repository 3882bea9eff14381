/* Reads PNG and PBM files of any kind as dots. */
#pragma once

#include "core/base/bitmap.h"

bool is_image_file(struct bytes file);

/* What is darker than mid-grey on white becomes a dot; with `dither`, greys become patterns.
 * The caller frees `image` after success. The message gives the cause alone. */
bool image_decode(struct bytes file, bool dither, struct bitmap *image, struct escpos_error *error);
bool image_load(const char *path, bool dither, struct bitmap *image, struct escpos_error *error);
