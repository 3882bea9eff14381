/* Decodes text bytes, and notices the usual encoding mistakes. */
#include "core/base/utf8.h"
#include "core/printer/printer.h"

enum { DEL = 0x7f, GETA_MARK = 0x3013, RUN_BYTES = 64 };

enum escpos_encoding text_encoding(const escpos_printer *p)
{
    const struct character_set *set = &p->settings.characters;
    if (set->utf8_on)
        return ESCPOS_UTF8;
    if (set->shift_jis_on)
        return ESCPOS_SHIFT_JIS;
    return set->multibyte_on ? set->encoding : ESCPOS_ENCODING_DEFAULT;
}

/* Scripts and signs that receipts use. Other valid sequences are more likely chance. */
static bool is_likely_text(uint32_t code_point)
{
    return code_point < 0x1b1 || (code_point >= 0x386 && code_point < 0x492) ||
           (code_point >= 0x5d0 && code_point < 0x6fa) ||
           (code_point >= 0x900 && code_point < 0xe60) ||
           (code_point >= 0x1e00 && code_point < 0x27c0) || code_point >= 0x3000;
}

static void watch_for_utf8(escpos_printer *p, uint8_t byte)
{
    struct utf8_watch *watch = &p->text.utf8;
    uint32_t code_point = 0;
    if (watch->refuted)
        return;
    if (!watch->size && !watch->short_sequences && !watch->long_sequences)
        watch->offset = parser_offset(p);
    watch->bytes[watch->size++] = byte;
    if (watch->size < utf8_size(watch->bytes[0]))
        return;
    watch->refuted = !utf8_decode((struct bytes){watch->bytes, watch->size}, &code_point) ||
                     !is_likely_text(code_point);
    *(watch->size > 2 ? &watch->long_sequences : &watch->short_sequences) += 1;
    watch->size = 0;
}

static const char *utf8_cure(const escpos_printer *p)
{
    if (p->options.encoding == ESCPOS_UTF8)
        return "the job turned multibyte mode off with FS .; turn it on again with FS &";
    return "if the printer is set to UTF-8 use --encoding utf-8, or else encode the text in a code "
           "page chosen with ESC t";
}

static void judge_utf8(escpos_printer *p)
{
    struct utf8_watch *watch = &p->text.utf8;
    /* Two bytes of Chinese or katakana pass for UTF-8 too easily to count. */
    const bool pairs_count = !text_encoding(p) && p->settings.characters.page_number != 1;
    const bool evident =
        pairs_count ? watch->short_sequences || watch->long_sequences : watch->long_sequences >= 2;
    if (evident && !watch->refuted && !watch->size && !watch->warned) {
        const uint64_t interrupted_offset = p->offset;
        p->offset = watch->offset;
        watch->warned = true;
        warn_plainly(p, LOOKS_LIKE_UTF8,
                     "this text looks like UTF-8, and the printer is not reading "
                     "UTF-8, so it comes out garbled; %s",
                     utf8_cure(p));
        p->offset = interrupted_offset;
    }
    *watch = (struct utf8_watch){.warned = watch->warned};
}

void text_end_line(escpos_printer *p)
{
    const struct utf8_watch *watch = &p->text.utf8;
    /* A line that wraps is judged whole, when a command ends it. */
    if (p->parser.command || p->job.stage > JOB_OPEN) {
        if (watch->short_sequences || watch->long_sequences || watch->size || watch->refuted)
            judge_utf8(p);
    }
}

static void end_run(escpos_printer *p)
{
    struct text *text = &p->text;
    if (!text->run_bytes.size)
        return;
    const struct escpos_command run = {
        text->run_offset, text->run_bytes.size,          text->run_bytes.at, text->run_bytes.size,
        "text",           buffer_string(&text->run_text)};
    p->callbacks.command(p->user, &run);
    text->run_bytes.size = text->run_text.size = 0;
}

static void trace_character(escpos_printer *p, struct bytes bytes, uint32_t code_point)
{
    struct text *text = &p->text;
    if (p->macro.replaying)
        return;
    if (!text->run_bytes.size)
        text->run_offset = p->offset;
    if (!buffer_append(&text->run_bytes, bytes.at, bytes.size) ||
        !utf8_append(&text->run_text, code_point))
        out_of_memory(p);
    if (text->run_bytes.size >= RUN_BYTES)
        end_run(p);
}

static const struct escpos_glyph *user_glyph(const escpos_printer *p, uint8_t byte)
{
    if (!p->settings.style.user_characters || !p->memory.user_glyphs || byte >= DEL)
        return NULL;
    const size_t font_start = p->settings.style.narrow.small_font ? USER_CHARACTERS : 0;
    const struct escpos_glyph *glyph = &p->memory.user_glyphs[font_start + byte - ' '];
    return glyph->width ? glyph : NULL;
}

/* Both return the character, for the trace. */
static uint32_t put_upper_half(escpos_printer *p, uint8_t byte)
{
    const struct character_set *set = &p->settings.characters;
    const bool is_kana = text_encoding(p) == ESCPOS_SHIFT_JIS && byte >= 0xa1 && byte <= 0xdf;
    const uint32_t code_point = is_kana      ? 0xff61U + byte - 0xa1
                                : set->table ? set->table->upper_half[byte - 0x80]
                                             : 0;
    if (code_point) {
        text_put(p, code_point, false);
        return code_point;
    }
    if (set->table)
        warn_plainly(p, BAD_ENCODING,
                     "byte %02x has no character in code page %d (%s), so a box is "
                     "shown; choose the text's own page with ESC t",
                     byte, set->page_number, set->table->name);
    text_put_box(p, false);
    return REPLACEMENT_CHARACTER;
}

static uint32_t put_single_byte(escpos_printer *p, uint8_t byte)
{
    const int national_set = p->settings.characters.national_set;
    const struct escpos_glyph *glyph = user_glyph(p, byte);
    if (byte > DEL)
        return put_upper_half(p, byte);
    const uint32_t code_point = byte == DEL    ? ' '
                                : national_set ? national_character(national_set, byte)
                                               : byte;
    if (glyph)
        text_put_glyph(p, code_point, false, glyph);
    else
        text_put(p, code_point, false);
    if (p->options.warn_of_dialect && code_point != byte && byte != DEL && !glyph &&
        national_set == p->profile->national_set)
        warn_plainly(p, OTHER_MEANING,
                     "%s starts with the national set of %s, where %c prints as "
                     "another character; send ESC R 0",
                     p->profile->name, national_set_name(national_set), byte);
    return code_point;
}

static const struct escpos_glyph *user_hanzi(const escpos_printer *p, struct bytes sequence)
{
    const struct user_hanzi *all = (const void *)p->memory.user_hanzi.at;
    for (size_t i = 0; sequence.size == 2 && i < p->memory.user_hanzi.size / sizeof *all; i++) {
        if (all[i].code == le16(sequence.at))
            return &all[i].glyph;
    }
    return NULL;
}

static void warn_if_page_was_meant(escpos_printer *p)
{
    const struct character_set *set = &p->settings.characters;
    if (set->multibyte_chosen || p->text.warned_of_chinese || !set->page_number)
        return;
    p->text.warned_of_chinese = true;
    warn_plainly(p, CHINESE_MODE,
                 "%s starts in Chinese mode, so this text is read as %s and not in "
                 "code page %d; send FS . first",
                 p->profile->name, encoding_name(text_encoding(p)), set->page_number);
}

static void put_bad_sequence(escpos_printer *p, enum decoding why)
{
    const enum escpos_encoding encoding = text_encoding(p);
    if (why == NO_CONVERTER)
        refuse(p, "this system's iconv cannot read %s", encoding_name(encoding));
    else
        warn_plainly(p, BAD_ENCODING,
                     "byte %02x starts no %s character, so a box is shown; check "
                     "the text's encoding, or leave multibyte mode with FS .",
                     p->text.pending[0], encoding_name(encoding));
    text_put_box(p, encoding != ESCPOS_UTF8);
}

static void put_sequence(escpos_printer *p, enum decoding result, uint32_t code_point)
{
    struct text *text = &p->text;
    const struct bytes sequence = {text->pending, text->pending_size};
    const bool utf8 = text_encoding(p) == ESCPOS_UTF8;
    const struct escpos_glyph *glyph = utf8 ? NULL : user_hanzi(p, sequence);
    p->offset = text->pending_offset;
    text->pending_size = 0;
    warn_if_page_was_meant(p);
    if (glyph)
        text_put_glyph(p, code_point = GETA_MARK, true, glyph);
    else if (result == DECODED)
        text_put(p, code_point, !utf8 || is_wide_character(code_point));
    else
        put_bad_sequence(p, result);
    if (p->callbacks.command)
        trace_character(p, sequence,
                        glyph || result == DECODED ? code_point : REPLACEMENT_CHARACTER);
}

/* False if the byte ends a broken sequence and has to be read again. */
static bool take_sequence_byte(escpos_printer *p, uint8_t byte)
{
    struct text *text = &p->text;
    uint32_t code_point = 0;
    if (!text->pending_size)
        text->pending_offset = p->offset;
    text->pending[text->pending_size++] = byte;
    const enum decoding result =
        multibyte_decode(&text->converters, text_encoding(p),
                         (struct bytes){text->pending, text->pending_size}, &code_point);
    text->pending_size -= result == BAD_LAST_BYTE;
    if (result != NEEDS_MORE)
        put_sequence(p, result, code_point);
    return result != BAD_LAST_BYTE;
}

static void warn_if_overprinting(escpos_printer *p)
{
    const struct command *previous = p->parser.previous;
    if (previous && previous->code[0] == '\r' && !p->line.x && !line_is_empty(p))
        warn_plainly(p, OTHER_MEANING,
                     "CR: here it returns to the start of the line, so the text after "
                     "it overprints; an Epson ignores it. End lines with LF");
}

size_t text_step(escpos_printer *p, struct bytes input)
{
    const enum escpos_encoding encoding = text_encoding(p);
    size_t used = 0;
    if (p->options.warn_of_dialect)
        warn_if_overprinting(p);
    p->parser.previous = NULL;
    /* Stop after a wrap that has to wait, or that used up the roll. */
    for (const uint64_t rows = p->job.used.rows;
         used < input.size && input.at[used] >= ' ' && p->job.used.rows == rows && !p->refused;) {
        const uint8_t byte = input.at[used];
        p->offset = parser_offset(p);
        if (p->text.pending_size || (encoding && starts_sequence(encoding, byte))) {
            if (!take_sequence_byte(p, byte))
                continue;
        } else {
            const uint32_t code_point = put_single_byte(p, byte);
            if (p->callbacks.command)
                trace_character(p, (struct bytes){&byte, 1}, code_point);
        }
        if ((byte > DEL || p->text.utf8.size) && encoding != ESCPOS_UTF8)
            watch_for_utf8(p, byte);
        parser_advance(p, 1);
        used++;
    }
    macro_record(p, (struct bytes){input.at, used}, false);
    return used;
}

void text_interrupt(escpos_printer *p)
{
    if (p->text.pending_size)
        put_sequence(p, UNASSIGNED, 0);
    end_run(p);
}

void text_open_job(escpos_printer *p)
{
    p->text.utf8 = (struct utf8_watch){0};
    p->text.warned_of_chinese = false;
}

void text_discard(escpos_printer *p)
{
    p->text.pending_size = 0;
    end_run(p);
}

void text_free(struct text *text)
{
    converters_close(&text->converters);
    buffer_free(&text->run_bytes);
    buffer_free(&text->run_text);
}
