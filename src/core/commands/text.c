/* Decodes text bytes, and notices the usual encoding mistakes. */
#include "base/utf8.h"
#include "core/commands/firmware.h"

enum { DEL = 0x7f, GETA_MARK = 0x3013, RUN_BYTES = 64 };

/* Scripts and signs that receipts use. Other valid sequences are more likely chance. */
static bool is_likely_text(uint32_t code_point)
{
    return code_point < 0x1b1 || (code_point >= 0x386 && code_point < 0x492) ||
           (code_point >= 0x5d0 && code_point < 0x6fa) ||
           (code_point >= 0x900 && code_point < 0xe60) ||
           (code_point >= 0x1e00 && code_point < 0x27c0) || code_point >= 0x3000;
}

static void watch_for_utf8(struct firmware *fw, uint8_t byte)
{
    struct utf8_watch *watch = &fw->text.utf8;
    uint32_t code_point = 0;
    if (watch->refuted)
        return;
    if (!watch->size && !watch->short_sequences && !watch->long_sequences)
        watch->offset = parser_offset(fw->parser);
    watch->bytes[watch->size++] = byte;
    if (watch->size < utf8_size(watch->bytes[0]))
        return;
    watch->refuted = !utf8_decode((struct bytes){watch->bytes, watch->size}, &code_point) ||
                     !is_likely_text(code_point);
    *(watch->size > 2 ? &watch->long_sequences : &watch->short_sequences) += 1;
    watch->size = 0;
}

static const char *utf8_cure(const struct firmware *fw)
{
    if (fw->options->encoding == ESCPOS_UTF8)
        return "the job turned multibyte mode off with FS .; turn it on again with FS &";
    return "if the printer is set to UTF-8 use --encoding utf-8, or else encode the text in a code "
           "page chosen with ESC t";
}

static void judge_utf8(struct firmware *fw)
{
    struct utf8_watch *watch = &fw->text.utf8;
    /* Two bytes of Chinese or katakana pass for UTF-8 too easily to count. */
    const bool pairs_count =
        !text_encoding(fw->settings) && fw->settings->characters.page_number != 1;
    const bool evident =
        pairs_count ? watch->short_sequences || watch->long_sequences : watch->long_sequences >= 2;
    if (evident && !watch->refuted && !watch->size && !watch->warned) {
        const uint64_t interrupted_offset = fw->job->offset;
        fw->job->offset = watch->offset;
        watch->warned = true;
        warn_plainly(fw->job, LOOKS_LIKE_UTF8,
                     "this text looks like UTF-8, and the printer is not reading UTF-8, so it "
                     "comes out garbled; %s",
                     utf8_cure(fw));
        fw->job->offset = interrupted_offset;
    }
    *watch = (struct utf8_watch){.warned = watch->warned};
}

void text_end_line(struct firmware *fw)
{
    const struct utf8_watch *watch = &fw->text.utf8;
    if (watch->short_sequences || watch->long_sequences || watch->size || watch->refuted)
        judge_utf8(fw);
}

static void end_run(struct firmware *fw)
{
    struct text *text = &fw->text;
    if (!text->run_bytes.size)
        return;
    const struct escpos_command run = {
        text->run_offset, text->run_bytes.size,          text->run_bytes.at, text->run_bytes.size,
        "text",           buffer_string(&text->run_text)};
    fw->job->callbacks.command(fw->job->user, &run);
    text->run_bytes.size = text->run_text.size = 0;
}

static void trace_character(struct firmware *fw, struct bytes bytes, uint32_t code_point)
{
    struct text *text = &fw->text;
    if (fw->parser->replaying)
        return;
    if (!text->run_bytes.size)
        text->run_offset = fw->job->offset;
    if (!buffer_append(&text->run_bytes, bytes.at, bytes.size) ||
        !utf8_append(&text->run_text, code_point))
        out_of_memory(fw->job);
    if (text->run_bytes.size >= RUN_BYTES)
        end_run(fw);
}

static const struct escpos_glyph *user_glyph(const struct firmware *fw, uint8_t byte)
{
    if (!fw->settings->style.user_characters || !fw->memory->user_glyphs || byte >= DEL)
        return NULL;
    const size_t font_start = fw->settings->style.narrow.font ? USER_CHARACTERS : 0;
    const struct escpos_glyph *glyph = &fw->memory->user_glyphs[font_start + byte - ' '];
    return glyph->width ? glyph : NULL;
}

/* Both return the character, for the trace. */
static uint32_t put_upper_half(struct firmware *fw, uint8_t byte)
{
    const struct character_set *set = &fw->settings->characters;
    const bool is_kana =
        text_encoding(fw->settings) == ESCPOS_SHIFT_JIS && byte >= 0xa1 && byte <= 0xdf;
    const uint32_t code_point = is_kana      ? 0xff61U + byte - 0xa1
                                : set->table ? set->table->upper_half[byte - 0x80]
                                             : 0;
    if (code_point) {
        text_put(fw->layout, code_point, false);
        return code_point;
    }
    if (set->table)
        warn_plainly(fw->job, BAD_ENCODING,
                     "byte 0x%02x has no character in code page %d (%s), so a box is shown; choose "
                     "the text's own page with ESC t",
                     byte, set->page_number, set->table->name);
    text_put_box(fw->layout, false);
    return REPLACEMENT_CHARACTER;
}

static uint32_t put_single_byte(struct firmware *fw, uint8_t byte)
{
    const int national_set = fw->settings->characters.national_set;
    const struct escpos_glyph *glyph = user_glyph(fw, byte);
    if (byte > DEL)
        return put_upper_half(fw, byte);
    const uint32_t code_point = byte == DEL    ? ' '
                                : national_set ? national_character(national_set, byte)
                                               : byte;
    if (glyph)
        text_put_glyph(fw->layout, code_point, false, glyph);
    else
        text_put(fw->layout, code_point, false);
    if (fw->options->warn_of_dialect && code_point != byte && byte != DEL && !glyph &&
        national_set == fw->profile->national_set)
        warn_plainly(fw->job, OTHER_MEANING,
                     "%s starts with the national set of %s, where %c prints as another character; "
                     "send ESC R 0",
                     fw->profile->name, national_set_name(national_set), byte);
    return code_point;
}

static const struct escpos_glyph *user_hanzi(const struct firmware *fw, struct bytes sequence)
{
    const struct user_hanzi *all = (const void *)fw->memory->user_hanzi.at;
    for (size_t i = 0; sequence.size == 2 && i < fw->memory->user_hanzi.size / sizeof *all; i++) {
        if (all[i].code == le16(sequence.at))
            return &all[i].glyph;
    }
    return NULL;
}

static void warn_if_page_was_meant(struct firmware *fw)
{
    const struct character_set *set = &fw->settings->characters;
    if (set->multibyte_chosen || fw->text.warned_of_chinese ||
        set->page_number == fw->profile->power_on_page)
        return;
    fw->text.warned_of_chinese = true;
    warn_plainly(fw->job, CHINESE_MODE,
                 "%s starts in Chinese mode, so this text is read as %s and not in code page %d; "
                 "send FS . first",
                 fw->profile->name, encoding_name(text_encoding(fw->settings)), set->page_number);
}

static void put_bad_sequence(struct firmware *fw)
{
    const enum escpos_encoding encoding = text_encoding(fw->settings);
    warn_plainly(fw->job, BAD_ENCODING,
                 "byte 0x%02x starts no %s character, so a box is shown; check the text's "
                 "encoding, or leave multibyte mode with FS .",
                 fw->text.pending[0], encoding_name(encoding));
    text_put_box(fw->layout, encoding != ESCPOS_UTF8);
}

static void put_sequence(struct firmware *fw, enum decoding result, uint32_t code_point)
{
    struct text *text = &fw->text;
    const struct bytes sequence = {text->pending, text->pending_size};
    const bool utf8 = text_encoding(fw->settings) == ESCPOS_UTF8;
    const struct escpos_glyph *glyph = utf8 ? NULL : user_hanzi(fw, sequence);
    fw->job->offset = text->pending_offset;
    text->pending_size = 0;
    warn_if_page_was_meant(fw);
    if (glyph)
        text_put_glyph(fw->layout, code_point = GETA_MARK, true, glyph);
    else if (result == DECODED)
        text_put(fw->layout, code_point, !utf8 || is_wide_character(code_point));
    else
        put_bad_sequence(fw);
    if (fw->job->callbacks.command)
        trace_character(fw, sequence,
                        glyph || result == DECODED ? code_point : REPLACEMENT_CHARACTER);
}

/* False if the byte ends a broken sequence and has to be read again. */
static bool take_sequence_byte(struct firmware *fw, uint8_t byte)
{
    struct text *text = &fw->text;
    uint32_t code_point = 0;
    if (!text->pending_size)
        text->pending_offset = fw->job->offset;
    text->pending[text->pending_size++] = byte;
    const enum decoding result =
        multibyte_read(text_encoding(fw->settings),
                       (struct bytes){text->pending, text->pending_size}, &code_point);
    text->pending_size -= result == BAD_LAST_BYTE;
    if (result != NEEDS_MORE)
        put_sequence(fw, result, code_point);
    return result != BAD_LAST_BYTE;
}

static void warn_if_overprinting(struct firmware *fw)
{
    const struct command *previous = fw->parser->previous;
    if (previous && previous->code[0] == '\r' && !fw->layout->line.x && !line_is_empty(fw->layout))
        warn_plainly(fw->job, OTHER_MEANING,
                     "CR: here it returns to the start of the line, so the text after it "
                     "overprints, where an Epson ignores it; end lines with LF");
}

/* Whether ASCII stands for itself, and nothing needs to see each of its bytes. */
static bool may_hurry(const struct firmware *fw)
{
    return !fw->text.pending_size && !fw->text.utf8.size &&
           !fw->settings->characters.national_set && !fw->parser->replaying &&
           !fw->job->callbacks.command;
}

size_t text_step(struct firmware *fw, struct bytes input)
{
    const enum escpos_encoding encoding = text_encoding(fw->settings);
    size_t used = 0;
    if (fw->options->warn_of_dialect)
        warn_if_overprinting(fw);
    fw->parser->previous = NULL;
    /* Stop after a wrap that has to wait, or that used up the roll. */
    for (const uint64_t rows = fw->job->used.rows; used < input.size && input.at[used] >= ' ' &&
                                                   fw->job->used.rows == rows &&
                                                   !fw->job->refused;) {
        const uint8_t byte = input.at[used];
        fw->job->offset = parser_offset(fw->parser);
        const size_t plain =
            byte < DEL && may_hurry(fw) ? text_put_plain(fw->layout, bytes_after(input, used)) : 0;
        if (plain) {
            parser_advance(fw->parser, plain);
            used += plain;
            continue;
        }
        if (fw->text.pending_size || (encoding && starts_sequence(encoding, byte))) {
            if (!take_sequence_byte(fw, byte))
                continue;
        } else {
            const uint32_t code_point = put_single_byte(fw, byte);
            if (fw->job->callbacks.command)
                trace_character(fw, (struct bytes){&byte, 1}, code_point);
        }
        if ((byte > DEL || fw->text.utf8.size) && encoding != ESCPOS_UTF8)
            watch_for_utf8(fw, byte);
        parser_advance(fw->parser, 1);
        used++;
    }
    macro_record(fw, (struct bytes){input.at, used}, false);
    return used;
}

void text_interrupt(struct firmware *fw)
{
    if (fw->text.pending_size)
        put_sequence(fw, UNASSIGNED, 0);
    end_run(fw);
}

void text_open_job(struct firmware *fw)
{
    fw->text.utf8 = (struct utf8_watch){0};
    fw->text.warned_of_chinese = false;
}

void text_discard(struct firmware *fw)
{
    fw->text.pending_size = 0;
    end_run(fw);
}

void text_free(struct text *text)
{
    buffer_free(&text->run_bytes);
    buffer_free(&text->run_text);
}
