/* bake_atlas CHAINS FONT_FOLDER writes the glyph atlas that fonts/chains.txt describes. */
#include "core/text/atlas.h"

#include <ft2build.h>
#include FT_FREETYPE_H
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CODE_POINTS = 0x10000, MAX_HEIGHT = 24, MARGIN = 16, ATLAS_CAPACITY = 16 << 20 };

struct font {
    int width, height;
    int baseline; /* 0 centres the source's cell */
    bool known[CODE_POINTS];
    uint32_t rows[CODE_POINTS][MAX_HEIGHT];
};

/* A glyph on its way into a cell, with room above and below. Row MARGIN is the cell's top. */
struct draft {
    uint32_t rows[MAX_HEIGHT + 2 * MARGIN];
};

static _Noreturn void die(const char *what, const char *why)
{
    fprintf(stderr, "bake_atlas: %s: %s\n", what, why);
    exit(1);
}

static bool is_line_graphic(unsigned code_point)
{
    return (code_point >= 0x2500 && code_point <= 0x259f) || (code_point | 1) == 0x2321 ||
           (code_point >= 0x25e2 && code_point <= 0x25e5);
}

static bool is_arabic(unsigned code_point)
{
    return (code_point >= 0x600 && code_point <= 0x6ff) ||
           (code_point >= 0xfb50 && code_point <= 0xfefc);
}

/* Shortens a descender that overhangs the cell by dropping its least distinct row. */
static void squeeze_descender(const struct font *font, struct draft *draft)
{
    const int bottom = MARGIN + font->height, last = MAX_HEIGHT + 2 * MARGIN - 1;
    for (int tries = 0; tries < 3 && (draft->rows[bottom] | draft->rows[bottom + 1]); tries++) {
        int dullest = 0, least_change = 33;
        for (int y = MARGIN + font->baseline - 3; y <= bottom; y++) {
            const int change = __builtin_popcount(draft->rows[y] ^ draft->rows[y - 1]);
            if (change <= least_change) {
                dullest = y;
                least_change = change;
            }
        }
        memmove(draft->rows + dullest, draft->rows + dullest + 1,
                (size_t)(last - dullest) * sizeof(uint32_t));
    }
}

/* Carries strokes that touch the edge of a narrower source on to the edge of the cell. */
static uint32_t extend_sideways(uint32_t row, int left, int source_width, int width)
{
    for (int x = left; x > 0; x--)
        row |= (row & 0x80000000U >> x) << 1;
    for (int x = left + source_width - 1; x < width - 1; x++)
        row |= (row & 0x80000000U >> x) >> 1;
    return row;
}

/* One source's Latin letters float above its own baseline, and would not line up with the rest. */
static int latin_float_rows(FT_Face face)
{
    if (FT_Load_Char(face, 'x', FT_LOAD_DEFAULT))
        return 0;
    const FT_Bitmap *bitmap = &face->glyph->bitmap;
    int foot = (int)bitmap->rows;
    while (foot > 0 && !bitmap->buffer[(ptrdiff_t)(foot - 1) * bitmap->pitch])
        foot--;
    return face->glyph->bitmap_top - foot;
}

static bool is_latin(unsigned code_point)
{
    return code_point < 0x250 || (code_point >= 0x1e00 && code_point <= 0x1eff);
}

static void take_glyph(struct font *font, FT_Face face, unsigned code_point, int drop_rows)
{
    const FT_GlyphSlotRec *slot = face->glyph;
    const int source_width = (int)(slot->advance.x / 64);
    if (source_width > font->width || (!font->baseline && source_width < font->width))
        return;
    const int ascent = (int)(face->size->metrics.ascender / 64);
    const int source_height = ascent - (int)(face->size->metrics.descender / 64);
    const bool centred = !font->baseline || is_line_graphic(code_point);
    const int cell_top = MARGIN + (font->height - source_height) / 2;
    const int baseline = centred ? cell_top + ascent : MARGIN + font->baseline + drop_rows;
    const int left = (font->width - source_width) / 2;

    struct draft draft = {0};
    for (int y = 0; y < (int)slot->bitmap.rows; y++) {
        const uint8_t *bits = slot->bitmap.buffer + (ptrdiff_t)y * slot->bitmap.pitch;
        uint32_t row = 0;
        for (int x = 0; x < (int)slot->bitmap.width; x++) {
            const int to = left + slot->bitmap_left + x;
            if (bits[x / 8] & 0x80 >> x % 8 && to >= 0 && to < font->width)
                row |= 0x80000000U >> to;
        }
        if (is_line_graphic(code_point) || is_arabic(code_point))
            row = extend_sideways(row, left, source_width, font->width);
        draft.rows[baseline - slot->bitmap_top + y] = row;
    }
    if (is_line_graphic(code_point)) {
        for (int y = cell_top; y > MARGIN; y--)
            draft.rows[y - 1] = draft.rows[y];
        for (int y = cell_top + source_height; y < MARGIN + font->height; y++)
            draft.rows[y] = draft.rows[y - 1];
    } else if (!centred) {
        squeeze_descender(font, &draft);
    }
    memcpy(font->rows[code_point], draft.rows + MARGIN, sizeof font->rows[0]);
    font->known[code_point] = true;
}

/* Takes the characters of a list like ":5186,5e74" from a source half as tall as the cell. */
static void take_doubled(struct font *font, FT_Face face, const char *list)
{
    for (char *end = NULL; *list; list = end) {
        const unsigned code_point = strtoul(list + 1, &end, 16) % CODE_POINTS;
        if (FT_Load_Char(face, code_point, FT_LOAD_DEFAULT))
            die(list, "not in the font");
        const FT_Bitmap *bitmap = &face->glyph->bitmap;
        const int top = (int)(face->size->metrics.ascender / 64) - face->glyph->bitmap_top;
        for (int y = 0; y < 2 * (int)bitmap->rows && 2 * top + y < font->height; y++) {
            const uint8_t *bits = bitmap->buffer + (ptrdiff_t)(y / 2) * bitmap->pitch;
            font->rows[code_point][2 * top + y] = (uint32_t)(bits[0] << 8 | bits[1]) << 16;
        }
        font->known[code_point] = true;
    }
}

static void take_source(struct font *font, FT_Library library, const char *path, const char *list)
{
    /* FreeType seeks to and fro, which is slow in a gzip stream; the Makefile unpacks the fonts. */
    FT_Face face = NULL;
    if (FT_New_Face(library, path, 0, &face) || FT_Select_Size(face, 0))
        die(path, "cannot read the font; `make deps` installs it");
    if (list)
        take_doubled(font, face, list);
    const int float_rows = latin_float_rows(face);
    for (unsigned code_point = 0x20; !list && code_point < CODE_POINTS; code_point++) {
        const FT_UInt index = FT_Get_Char_Index(face, code_point);
        if (index && !font->known[code_point] && !FT_Load_Glyph(face, index, FT_LOAD_DEFAULT))
            take_glyph(font, face, code_point, is_latin(code_point) ? float_rows : 0);
    }
    FT_Done_Face(face);
}

static void put_number(uint8_t *at, size_t value, int size)
{
    for (int i = 0; i < size; i++)
        at[i] = (uint8_t)(value >> 8 * i);
}

/* Returns the atlas's new size. */
static size_t append_font(uint8_t *atlas, size_t size, uint8_t *header, const struct font *font)
{
    const size_t directory = size;
    size += 256 * sizeof(uint32_t);
    size_t number = 0;
    for (size_t block = 0; block < 256; block++) {
        if (!memchr(font->known + block * 256, true, 256))
            continue;
        put_number(atlas + directory + block * 4, size, 4);
        for (size_t i = 0; i < 256; i++, size += 2)
            put_number(atlas + size, font->known[block * 256 + i] ? ++number : 0, 2);
    }
    header[0] = (uint8_t)font->width;
    header[1] = (uint8_t)font->height;
    put_number(header + ATLAS_DIRECTORY_AT, directory, 4);
    put_number(header + ATLAS_GLYPHS_AT, size, 4);
    for (size_t code_point = 0; code_point < CODE_POINTS; code_point++) {
        for (int y = 0; font->known[code_point] && y < font->height; y++) {
            for (int x = 0; x < font->width; x += 8)
                atlas[size++] = (uint8_t)(font->rows[code_point][y] >> (24 - x));
        }
    }
    return size;
}

static int next_number(char *line)
{
    const char *word = strtok(line, " \n");
    return word ? (int)strtol(word, NULL, 10) : 0;
}

static void read_chain(struct font *font, char *line, FT_Library library, const char *folder)
{
    memset(font, 0, sizeof *font);
    font->width = next_number(line);
    font->height = next_number(NULL);
    font->baseline = next_number(NULL);
    for (const char *source = NULL; (source = strtok(NULL, " \n"));) {
        char path[1024];
        snprintf(path, sizeof path, "%s/%.*s.pcf", folder, (int)strcspn(source, ":"), source);
        take_source(font, library, path, strchr(source, ':'));
    }
}

int main(int argc, char **argv)
{
    static struct font font;
    static uint8_t atlas[ATLAS_CAPACITY];
    FT_Library library = NULL;
    if (argc != 3 || FT_Init_FreeType(&library))
        die("usage", "bake_atlas CHAINS FONT_FOLDER");
    char line[1024];
    FILE *chains = fopen(argv[1], "r");
    if (!chains)
        die(argv[1], "cannot read it");
    size_t size = (size_t)FONT_COUNT * ATLAS_HEADER_BYTES;
    for (size_t id = 0; id < FONT_COUNT && fgets(line, sizeof line, chains);) {
        if (line[0] == '#')
            continue;
        read_chain(&font, line, library, argv[2]);
        size = append_font(atlas, size, atlas + id++ * ATLAS_HEADER_BYTES, &font);
    }
    fclose(chains);
    FT_Done_FreeType(library);
    /* Four spare bytes let the reader load any row as one word. */
    return fwrite(atlas, size + 4, 1, stdout) != 1 || fflush(stdout) != 0;
}
