/* The layout of the glyph atlas, shared by tools/bake_atlas.c and its reader. Numbers are
 * little-endian, so one atlas serves every machine.
 *
 *   a header per font   width, height, 2 spare bytes, u32 offset of its directory, u32 of its
 * glyphs a directory         256 u32, one per block of 256 code points: the offset of its index, or
 * 0 an index            256 u16: the glyph's number plus one, or 0 a glyph             `height`
 * rows of whole bytes
 */
#pragma once

enum { ATLAS_HEADER_BYTES = 12, ATLAS_DIRECTORY_AT = 4, ATLAS_GLYPHS_AT = 8 };

enum font_id { FONT_12X24, FONT_9X17, FONT_8X16, FONT_6X12, FONT_24X24, FONT_16X16, FONT_COUNT };
