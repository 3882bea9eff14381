#include "diagnose/recoding.h"

#include "base/utf8.h"
#include "core/text/font.h"
#include "core/text/multibyte.h"
#include "diagnose/language.h"
#include "diagnose/page_advice.h"
#include "diagnose/patterns.h"

/* How the printer reads text. */
struct mode {
    enum escpos_encoding encoding;
    int page;
};

struct recoder {
    const escpos_profile *profile;
    struct reading meant;
    struct mode mode;                /* once the edit so far has run */
    bool knows_page, knows_encoding; /* or else they are as the job was read */
    struct buffer out;
};

static bool read_alike(struct reading a, struct reading b, struct bytes text)
{
    for (struct bytes same = text; text.size && same.size;) {
        if (read_character(a, &text).code_point != read_character(b, &same).code_point)
            return false;
    }
    return true;
}

static bool has_rival(struct reading meant, struct bytes sample)
{
    const int margin_bits = meant.table && !is_well_known_page(meant.table) ? 12 : 4;
    const int bits = measure_surprise(meant, sample).bits;
    for (size_t i = 0; meant.encoding != ESCPOS_UTF8 && i < code_page_count; i++) {
        const struct reading other = {.table = &code_pages[i]};
        if (is_well_known_page(other.table) && !read_alike(meant, other, sample) &&
            measure_surprise(other, sample).bits < bits + margin_bits)
            return true;
    }
    return false;
}

static bool send(struct recoder *recoder, const char *name, struct bytes command)
{
    return profile_has(recoder->profile, string_bytes(name)) &&
           buffer_append(&recoder->out, command.at, command.size);
}

static bool enter(struct recoder *recoder, struct mode mode)
{
    const struct mode old = recoder->mode;
    recoder->mode = (struct mode){mode.encoding, mode.encoding ? old.page : mode.page};
    recoder->knows_page = recoder->knows_encoding = true;
    if (mode.encoding)
        return old.encoding || send(recoder, "FS &", string_bytes("\x1c&"));
    return (!old.encoding || send(recoder, "FS .", string_bytes("\x1c."))) &&
           (old.page == mode.page ||
            send(recoder, "ESC t",
                 (struct bytes){(const uint8_t[]){ESC, 't', (uint8_t)mode.page}, 3}));
}

static int byte_in_page(const escpos_profile *profile, int number, uint32_t code_point)
{
    const struct code_page *page = number == NO_PAGE ? NULL : profile->pages[number];
    for (int i = 0; page && code_page_table(page) == page && i < 0x80; i++) {
        if (page->upper_half[i] == code_point)
            return 0x80 + i;
    }
    return -1;
}

/* `text` starts with the character, which takes `size` bytes of it. */
static bool put(struct recoder *recoder, uint32_t code_point, struct bytes text, size_t size)
{
    const escpos_profile *profile = recoder->profile;
    const enum escpos_encoding own =
        recoder->mode.encoding ? recoder->mode.encoding : (enum escpos_encoding)profile->encoding;
    const bool is_wide = (code_point >= 0x3000 && code_point < 0xd800) ||
                         (code_point >= 0xff00 && code_point <= 0xff60);
    uint8_t sequence[4];
    if (code_point < 0x80 || is_invisible(code_point))
        return code_point >= 0x80 ||
               (code_point >= ' ' && buffer_append_byte(&recoder->out, (uint8_t)code_point));
    if (own == ESCPOS_UTF8 && recoder->mode.encoding)
        return utf8_append(&recoder->out, code_point);
    int page =
        byte_in_page(profile, recoder->mode.page, code_point) < 0 ? NO_PAGE : recoder->mode.page;
    /* A page for the rest of the line saves changing again. */
    page = page != NO_PAGE ? page : page_for(profile, recoder->meant, text, false);
    page =
        page != NO_PAGE ? page : page_for(profile, recoder->meant, first_bytes(text, size), false);
    const size_t sequence_size = is_wide ? multibyte_encode(own, code_point, sequence) : 0;
    if (sequence_size == 2) /* a printer has no glyphs for the longer ones */
        return enter(recoder, (struct mode){own, 0}) &&
               buffer_append(&recoder->out, sequence, sequence_size);
    if (page == NO_PAGE)
        return (code_point == 0x202f || code_point == 0x2009) &&
               buffer_append_byte(&recoder->out, ' ');
    return enter(recoder, (struct mode){.page = page}) &&
           buffer_append_byte(&recoder->out, (uint8_t)byte_in_page(profile, page, code_point));
}

static bool recode(struct recoder *recoder, struct bytes text)
{
    enum { MOST_LOOKED_AHEAD = 128 };
    while (text.size) {
        const struct bytes start = text;
        const uint32_t code_point = read_character(recoder->meant, &text).code_point;
        if (!put(recoder, code_point, first_bytes(start, MOST_LOOKED_AHEAD),
                 start.size - text.size))
            return false;
    }
    return true;
}

/* Keeps the bytes if the printer has their page. */
static bool choose_page(struct recoder *recoder, int page, struct bytes text)
{
    return enter(recoder, (struct mode){.page = page}) &&
           buffer_append(&recoder->out, text.at, text.size);
}

static bool choose_multibyte(struct recoder *recoder, struct bytes text)
{
    const bool needs_system =
        recoder->meant.encoding == ESCPOS_SHIFT_JIS && recoder->mode.encoding != ESCPOS_SHIFT_JIS;
    const enum escpos_encoding own = recoder->mode.encoding
                                         ? recoder->mode.encoding
                                         : (enum escpos_encoding)recoder->profile->encoding;
    return (needs_system || is_same_font(own, recoder->meant.encoding)) &&
           enter(recoder, (struct mode){recoder->meant.encoding, 0}) &&
           (!needs_system || send(recoder, "FS C",
                                  string_bytes("\x1c"
                                               "C\x01"))) &&
           buffer_append(&recoder->out, text.at, text.size);
}

static void splice_difference(struct edit *edit, uint64_t offset, struct bytes old,
                              struct bytes new)
{
    while (old.size && new.size && old.at[old.size - 1] == new.at[new.size - 1]) {
        old.size--;
        new.size--;
    }
    if (old.size || new.size)
        edit_splice(edit, offset, old.size, new);
}

/* The job's own commands set the mode as they did before. */
static void follow(struct recoder *recoder, struct bytes command)
{
    const bool resets = matches(command, "\x1b@");
    if (resets || (matches(command, "\x1bt`") && recoder->profile->pages[command.at[2]]))
        recoder->knows_page = false;
    if (resets || matches(command, "\x1c.") || matches(command, "\x1c&"))
        recoder->knows_encoding = false;
}

/* Whether the byte that ESC t took may be the first of the text, or of a number in digits. */
static bool may_be_text(struct bytes number)
{
    return (number.at[0] >= 0x80 && number.at[0] < 0xfe) ||
           (number.size > 1 &&
            (is_digit(number.at[0]) ? is_digit(number.at[1])
                                    : is_letter(number.at[0]) && is_letter(number.at[1])));
}

/* Such as a rule that a library drew in the printer's own page, among the user's strings. */
static bool is_right_as_read(const struct piece *piece, struct reading meant, struct bytes text)
{
    enum { MARGIN_BITS = 16 };
    const struct surprise as_read =
        measure_surprise((struct reading){piece->text.encoding, piece->text.table}, text);
    return as_read.bits + MARGIN_BITS < measure_surprise(meant, text).bits &&
           as_read.is_of_one_kind;
}

void offer_recoding(struct stretch *stretch, uint32_t cause, struct reading meant,
                    struct bytes sample)
{
    struct recoder recoder = {stretch->profile, meant, .knows_page = false};
    if (!stretch->wants_offers || !cause || has_rival(meant, sample))
        return;
    const int own_page = meant.encoding ? NO_PAGE : page_for(stretch->profile, meant, sample, true);
    struct edit edit = {0};
    bool is_possible = true;
    for (const struct piece *piece = piece_at(stretch, 0); piece && is_possible;
         piece = next_piece(stretch, piece)) {
        const struct bytes bytes = piece_bytes(stretch, piece);
        const struct mode as_read = {piece->text.encoding, piece->text.page_number};
        recoder.out.size = 0;
        const bool chooses_page = piece->command && piece->cause == cause && bytes.size == 3;
        if (chooses_page && may_be_text(bytes_after(bytes_from(stretch, piece), 2))) {
            is_possible = false;
        } else if (chooses_page && own_page != NO_PAGE) {
            edit_splice(&edit, piece->offset, 3,
                        (struct bytes){(const uint8_t[]){ESC, 't', (uint8_t)own_page}, 3});
            recoder.mode.page = own_page;
            recoder.knows_page = true;
        } else if (piece->command) {
            follow(&recoder, bytes);
        }
        if (piece->kind != STEP_TEXT || !count_high_bytes(bytes))
            continue;
        recoder.mode =
            (struct mode){recoder.knows_encoding ? recoder.mode.encoding : as_read.encoding,
                          recoder.knows_page ? recoder.mode.page : as_read.page};
        if (piece->cause != cause || (meant.table && is_right_as_read(piece, meant, bytes)))
            is_possible =
                enter(&recoder, as_read) && buffer_append(&recoder.out, bytes.at, bytes.size);
        else if (own_page != NO_PAGE && page_for(stretch->profile, meant, bytes, true) == own_page)
            is_possible = choose_page(&recoder, own_page, bytes);
        else if (meant.encoding && meant.encoding != ESCPOS_UTF8)
            is_possible = choose_multibyte(&recoder, bytes);
        else
            is_possible = recode(&recoder, bytes);
        splice_difference(&edit, piece->offset, bytes, buffer_bytes(&recoder.out));
    }
    struct edit *offer = is_possible ? offer_edit(stretch, cause) : NULL;
    if (offer)
        *offer = edit;
    else
        edit_free(&edit);
    stretch->ran_out_of_memory |= recoder.out.failed;
    buffer_free(&recoder.out);
}
