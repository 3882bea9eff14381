/* Images whose header disagrees with their data. */
#include "diagnose/patterns.h"
#include "diagnose/rules.h"
#include "input/pasted.h"

#include <inttypes.h>
#include <stdio.h>

/* An image as a number of rows or columns of one size. */
struct image {
    const char *name, *unit_name, *field;
    size_t unit_bytes, units;
    struct bytes data; /* to the end of the stretch */
};

static size_t swapped(size_t value)
{
    return value >> 8 | (value & 0xff) << 8;
}

static bool ends_after(const struct image *image, size_t size)
{
    return size && size <= image->data.size && resumes_job(bytes_after(image->data, size));
}

static uint32_t report(struct stretch *stretch, const struct piece *piece,
                       const struct image *image, size_t size, const char *slip, const char *cure)
{
    const size_t announced = image->unit_bytes * image->units;
    const uint32_t cause =
        add_cause(stretch, piece, "wrong-length",
                  "%s: its header gives a length of %zu bytes and the image has "
                  "%zu%s, so %s; send %s",
                  image->name, announced, size, slip,
                  size < announced ? "it swallows what follows" : "the rest prints as text", cure);
    explain_until(stretch, cause, TO_THE_CUT);
    return cause;
}

/* The number of units is the last field of the header. */
static bool offer_units(struct stretch *stretch, uint32_t cause, const struct piece *piece,
                        const struct image *image, size_t units)
{
    const size_t header_size = (size_t)(image->data.at - bytes_from(stretch, piece).at);
    return offer_number(stretch, cause, piece, header_size - 2, 2, units);
}

/* Whether the bytes after the image, which the printer took for text, are more dots. */
static bool spills_dots(const struct stretch *stretch, const struct piece *image, size_t size)
{
    enum { MOST_READ = 256 };
    size_t read = 0, unlike_text = 0, inked = 0;
    size = MIN(size, MOST_READ);
    for (const struct piece *piece = next_piece(stretch, image); piece && read < size;
         piece = next_piece(stretch, piece)) {
        const struct bytes bytes = first_bytes(piece_bytes(stretch, piece), size - read);
        for (size_t i = 0; i < bytes.size && !piece->command; i++) {
            unlike_text += is_unknown(piece) || bytes.at[i] == 0xff;
            inked += bytes.at[i] >= ' ';
        }
        read += bytes.size;
    }
    return image->is_whole && inked && unlike_text >= 2 && unlike_text * 20 >= read;
}

/* Whether bytes that the printer took for dots are the rest of the job. */
static bool looks_like_job(struct bytes bytes)
{
    const struct bytes start = first_bytes(bytes, 16);
    size_t feeds = 0;
    while (feeds < start.size && start.at[feeds] == '\n')
        feeds++;
    const struct bytes rest = bytes_after(bytes, feeds);
    if (matches(rest, "\x1dv0") || matches(rest, "\x1b*!") || matches(rest, "\x1d(L"))
        return true;
    return bytes.size && resumes_job(bytes) && count_high_bytes(start) <= 1;
}

/* The end of an image that is followed by text needs more proof. */
static bool is_swallowed_job(struct bytes bytes)
{
    const struct bytes start = first_bytes(bytes, 128);
    return starts_everyday_command(bytes_after(start, start.at[0] == '\n')) ||
           (!count_high_bytes(start) && memchr(start.at + 1, '\n', start.size - 1));
}

static bool judge_units(struct stretch *stretch, const struct piece *piece,
                        const struct image *image)
{
    enum { MOST_UNITS = 0xffff, MOST_SEARCHES = 16 };
    const size_t announced = image->unit_bytes * image->units;
    const bool spills = piece->is_whole && announced < image->data.size &&
                        !resumes_job(bytes_after(image->data, announced)) &&
                        spills_dots(stretch, piece, SIZE_MAX);
    /* Each search can run to the end of the stretch, so only the first few are made. */
    if (spills && stretch->image_searches++ >= MOST_SEARCHES)
        return false;
    const size_t most =
        MIN(image->data.size / image->unit_bytes, spills ? MOST_UNITS : image->units - 1);
    for (size_t units = spills ? image->units + 1 : 1; units <= most; units++) {
        const size_t size = units * image->unit_bytes;
        const struct bytes rest = bytes_after(image->data, size);
        if (spills ? rest.size && !looks_like_job(rest) : !looks_like_job(rest))
            continue;
        if (!spills && piece->is_whole && !is_swallowed_job(first_bytes(rest, announced - size)))
            continue;
        if (units & 0x80 && !stretch->has_high_bytes &&
            (image->units == (units ^ 0x80) || image->units == (units >> 8 << 8 | '?')))
            return explain_until(
                stretch,
                add_cause(stretch, piece, "mangled-bytes",
                          "%s: its bytes went through ASCII or a 7-bit port, so 0x%02zx in its "
                          "header became 0x%02zx and the dots are spoilt too; " KEEP_AS_BYTES,
                          image->name, units & 0xff, image->units & 0xff),
                TO_THE_CUT);
        char cure[96];
        snprintf(cure, sizeof cure, "%sL = %zu and %sH = %zu, for %zu %s", image->field,
                 units & 0xff, image->field, units >> 8, units, image->unit_name);
        return offer_units(stretch, report(stretch, piece, image, size, "", cure), piece, image,
                           units);
    }
    return false;
}

/* Hex, base64 or a list of numbers takes at least a third more room than the bytes. */
static bool is_written_out(struct bytes data, size_t size)
{
    enum { LEAST_EXCESS = 64 };
    size_t run = 0;
    while (run < data.size && (is_alphanumeric(data.at[run]) || is_among("+/=, ", data.at[run])))
        run++;
    return run >= size + MAX(size / 3, LEAST_EXCESS);
}

static uint32_t offer_decoding(struct stretch *stretch, const struct piece *piece,
                               const struct image *image, uint32_t cause)
{
    const size_t size = image->unit_bytes * image->units;
    const struct {
        enum input_format format;
        size_t size;
    } forms[] = {
        {INPUT_HEX, 2 * size}, {INPUT_HEX, 3 * size - 1}, {INPUT_BASE64, (size + 2) / 3 * 4}};
    for (size_t i = 0; stretch->wants_offers && i < COUNT_OF(forms); i++) {
        struct buffer dots = {0};
        if (forms[i].size <= image->data.size &&
            buffer_append(&dots, image->data.at, forms[i].size) &&
            decode_pasted(&dots, forms[i].format, &(struct escpos_error){""}) && dots.size == size)
            offer_splice(stretch, cause, piece, 8, forms[i].size, buffer_bytes(&dots));
        stretch->ran_out_of_memory |= dots.failed;
        buffer_free(&dots);
    }
    return cause;
}

static bool has_byte_for_each_dot(const struct image *image, size_t size)
{
    bool spills_ink = false;
    if (size > image->data.size / 8)
        return false;
    for (size_t i = size; i < 8 * size; i++) {
        if (image->data.at[i] > 1 && image->data.at[i] != 0xff)
            return false;
        spills_ink |= image->data.at[i];
    }
    return spills_ink && size >= 16 && ends_after(image, 8 * size);
}

/* The header is right, and what follows it is not packed dots. */
static bool judge_packing(struct stretch *stretch, const struct piece *piece,
                          const struct image *image)
{
    const size_t size = image->unit_bytes * image->units;
    if (is_written_out(image->data, size))
        return explain_until(
            stretch,
            offer_decoding(
                stretch, piece, image,
                add_cause(
                    stretch, piece, "spelt-out",
                    "%s: its dots are written out as characters, such as hex or base64, so they "
                    "print as noise and then as text; send the bytes themselves",
                    image->name)),
            TO_THE_CUT);
    if (!has_byte_for_each_dot(image, size))
        return false;
    struct edit *edit =
        offer_edit(stretch, report(stretch, piece, image, 8 * size, " (a byte for each dot)",
                                   "eight dots in each byte, the leftmost in the top bit"));
    for (size_t i = 0; edit && i < size; i++) {
        uint8_t dots = 0;
        for (size_t dot = 0; dot < 8; dot++)
            dots = (uint8_t)(dots << 1 | (image->data.at[8 * i + dot] & 1));
        edit_splice(edit, piece->offset + 8 + 8 * i, 8, (struct bytes){&dots, 1});
    }
    return true;
}

static bool judge_raster(struct stretch *stretch, const struct piece *piece, struct bytes bytes)
{
    const size_t width = (size_t)le16(bytes.at + 4), height = (size_t)le16(bytes.at + 6);
    const struct image image = {"GS v 0", "rows", "y", width, height, bytes_after(bytes, 8)};
    const bool is_too_wide = width * 8 > (size_t)stretch->profile->info.width_dots;
    const struct {
        bool is_possible;
        size_t width, height;
        const char *slip;
    } slips[] = {
        {is_too_wide || (!piece->is_whole && width % 8 == 0), (width + 7) / 8, height,
         " (the width is in dots, not bytes)"},
        {is_too_wide, swapped(width), swapped(height), " (high and low bytes are swapped)"},
        {height > 8, width + 1, height, " (the width in bytes was rounded down)"},
        {height > 8 && !piece->is_whole && image.data.size > (width - 1) * height, width - 1,
         height, " (each row is a byte short)"},
    };
    if (!width || !height ||
        (piece->is_whole && ends_after(&image, width * height) && !is_too_wide &&
         !is_followed_by_data(stretch, piece)))
        return false;
    if (piece->is_whole && is_followed_by_data(stretch, piece) &&
        judge_packing(stretch, piece, &image))
        return true;
    for (size_t i = 0; i < COUNT_OF(slips); i++) {
        const size_t size = slips[i].width * slips[i].height;
        if (!slips[i].is_possible || !ends_after(&image, size) ||
            ends_after(&image, width * height) ||
            (size > width * height && (height < 16 || image.data.at[width * height]) &&
             !spills_dots(stretch, piece, size - width * height)))
            continue;
        char cure[96];
        snprintf(cure, sizeof cure, "xL = %zu, xH = %zu, yL = %zu and yH = %zu",
                 slips[i].width & 0xff, slips[i].width >> 8, slips[i].height & 0xff,
                 slips[i].height >> 8);
        return offer_number(stretch, report(stretch, piece, &image, size, slips[i].slip, cure),
                            piece, 4, 4, slips[i].width | (uint64_t)slips[i].height << 16);
    }
    return judge_units(stretch, piece, &image);
}

/* A strip is printed by a line feed, which no dots follow. */
static bool ends_strip(const struct image *image, size_t size)
{
    return size < image->data.size && image->data.at[size] == '\n' && ends_after(image, size);
}

static bool judge_strip(struct stretch *stretch, const struct piece *piece, struct bytes bytes)
{
    const struct image image = {"ESC *",
                                "columns",
                                "n",
                                bytes.at[2] >= 32 ? 3 : 1,
                                (size_t)le16(bytes.at + 3),
                                bytes_after(bytes, 5)};
    if (!image.units || (piece->is_whole && !is_followed_by_data(stretch, piece)))
        return false;
    char cure[96];
    if (image.unit_bytes == 3 && image.units % 3 == 0 && ends_strip(&image, image.units)) {
        snprintf(cure, sizeof cure, "nL = %zu and nH = %zu, for %zu columns",
                 image.units / 3 & 0xff, image.units / 3 >> 8, image.units / 3);
        return offer_units(
            stretch,
            report(stretch, piece, &image, image.units, " (it counts bytes, not columns)", cure),
            piece, &image, image.units / 3);
    }
    if (image.unit_bytes == 1 && ends_strip(&image, 3 * image.units) &&
        !ends_after(&image, image.units)) {
        snprintf(cure, sizeof cure, "m = %d", bytes.at[2] + 32);
        return offer_number(stretch,
                            report(stretch, piece, &image, 3 * image.units,
                                   " (its columns have 24 dots, and its mode takes 8)", cure),
                            piece, 2, 1, bytes.at[2] + 32U);
    }
    return judge_units(stretch, piece, &image);
}

/* A graphic gives its size twice: in its length field, and as a width and a height. */
static bool judge_graphic(struct stretch *stretch, const struct piece *piece, struct bytes bytes)
{
    const bool is_long = bytes.at[1] == '8';
    const struct bytes body = bytes_after(bytes, is_long ? 7 : 5);
    if (!is_among("pqCDST", body.at[1]))
        return false;
    const bool is_keyed = body.at[1] < 'p', has_columns = is_among("qDT", body.at[1]);
    const uint64_t field = is_long ? le32(bytes.at + 3) : (uint32_t)le16(bytes.at + 3);
    const uint64_t width = (uint64_t)le16(body.at + 6), height = (uint64_t)le16(body.at + 8);
    const uint64_t plane = has_columns ? width * ((height + 7) / 8) : (width + 7) / 8 * height;
    const uint64_t right = 10 + (is_keyed ? body.at[5] * (plane + 1) : plane);
    if (body.at[1] == 'p' && width > 1 && field == 10 + width * height)
        return explain_until(
            stretch,
            offer_number(stretch,
                         add_cause(stretch, piece, "wrong-length",
                                   "GS %c L: its width is in bytes and must be in dots, so the "
                                   "graphic is lost; send xL = %" PRIu64 " and xH = %" PRIu64,
                                   bytes.at[1], width * 8 & 0xff, width * 8 >> 8),
                         piece, is_long ? 13 : 11, 2, width * 8),
            TO_THE_CUT);
    const bool overflows = !is_long && right > 0xffff;
    if (field == right || !plane ||
        !((overflows && field == (right & 0xffff)) ||
          (right <= body.size && resumes_job(bytes_after(body, (size_t)right)))))
        return false;
    const uint8_t p[4] = {right & 0xff, right >> 8 & 0xff, right >> 16 & 0xff, right >> 24 & 0xff};
    char cure[128];
    if (overflows || is_long)
        snprintf(cure, sizeof cure, "%ssend GS 8 L with the length, in hex, %02x %02x %02x %02x",
                 overflows ? "two bytes cannot hold that, so " : "", p[0], p[1], p[2], p[3]);
    else
        snprintf(cure, sizeof cure, "send pL = %u and pH = %u", p[0], p[1]);
    const uint32_t cause = add_cause(stretch, piece, "wrong-length",
                                     "GS %c L: its length field says %" PRIu64 " where %" PRIu64
                                     " by %" PRIu64 " dots need %" PRIu64
                                     ", so the graphic is lost and the printer loses its place; %s",
                                     bytes.at[1], field, width, height, right, cure);
    const uint8_t header[] = {GS, overflows ? '8' : bytes.at[1], 'L', p[0], p[1], p[2], p[3]};
    offer_splice(stretch, cause, piece, 0, is_long ? 7 : 5,
                 (struct bytes){header, is_long || overflows ? 7 : 5});
    return explain_until(stretch, cause, TO_THE_CUT);
}

/* A raster's xH is 0, as is the pH of the function that prints a graphic. A strip's nH is small. */
static bool has_lost_nuls(const struct piece *piece, struct bytes bytes)
{
    enum { LEAST_BYTES = 32, MOST_BYTES = 0x10100, MOST_NH = 3 };
    const bool is_graphic = piece->symptom && matches(bytes, "\x1d(L");
    bytes = first_bytes(bytes, MOST_BYTES);
    if (bytes.size < LEAST_BYTES || !(is_graphic || matches(bytes, "\x1dv0") ||
                                      (matches(bytes, "\x1b*!") && bytes.at[4] > MOST_NH)))
        return false;
    return !memchr(bytes.at, 0, bytes.size) &&
           (!is_graphic || find_bytes(bytes, string_bytes("\x1d(L\00202")) != NOT_FOUND);
}

bool find_wrong_image_length(struct stretch *stretch, struct piece *piece)
{
    const struct bytes bytes = bytes_from(stretch, piece);
    if (has_lost_nuls(piece, bytes))
        return explain_until(stretch,
                             add_cause(stretch, piece, "mangled-bytes",
                                       "this image has no byte 0x00, even in its header, so "
                                       "something on the way removes NULs; " KEEP_AS_BYTES),
                             TO_THE_CUT);
    if (piece->kept < 5)
        return false;
    if (matches(bytes, "\x1dv0``````"))
        return judge_raster(stretch, piece, bytes);
    if (matches(bytes, "\x1b*"))
        return judge_strip(stretch, piece, bytes);
    return (matches(bytes, "\x1d(L``0``````````") || matches(bytes, "\0358L````0``````````")) &&
           judge_graphic(stretch, piece, bytes);
}
