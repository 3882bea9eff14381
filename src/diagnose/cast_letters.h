/* Letters that lost their high byte, as when a Unicode character is cast to a byte. */
#pragma once

#include "diagnose/reading.h"
#include "diagnose/stretch.h"

/* Greek, Hebrew and Vietnamese leave bytes from 0x80 up, which read like a code page that no
 * printer has. These are those pages, with how unlikely each is beforehand; NULL past the last. */
const struct code_page *cast_page(size_t index, int *bits);
bool is_cast_reading(struct reading reading);

/* Returns the cause, for text that reads best in such a page. */
uint32_t report_cast_text(struct stretch *stretch, const struct piece *piece,
                          struct reading reading);
