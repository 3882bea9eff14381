/* What a whole job can go through on its way to the printer, undone. */
#include "base/utf8.h"
#include "diagnose/language.h"
#include "diagnose/patterns.h"
#include "diagnose/rules.h"
#include "mend/candidate.h"

enum { CHANNEL_BYTE_NS = 150, MOST_TEXT_READ = 1024 };

static void add_channel(struct buffer *candidates, struct candidate candidate)
{
    candidate.code = "mangled-bytes";
    candidate.is_channel = true;
    add_candidate(candidates, candidate);
}

/* Reads a job that is UTF-8 throughout. Within commands its characters stand for bytes. Its text
 * may be bytes too, or real characters that still need a code page. */
struct decoder {
    escpos_printer *printer;
    struct edit all, commands;
    struct buffer characters, bytes; /* the text in hand, both ways */
    struct text_state state;
    int characters_bits, bytes_bits;
    size_t text_read;
    bool has_real_characters;
};

static void on_step(void *user, const struct step *step)
{
    if (step->kind == STEP_TEXT)
        ((struct decoder *)user)->state = step->text;
}

static void weigh_text(struct decoder *decoder)
{
    const struct bytes bytes = buffer_bytes(&decoder->bytes);
    if (decoder->text_read < MOST_TEXT_READ && count_high_bytes(bytes)) {
        const struct reading printed = {decoder->state.encoding, decoder->state.table};
        decoder->bytes_bits += measure_surprise(printed, bytes).bits;
        decoder->characters_bits += measure_surprise((struct reading){ESCPOS_UTF8, NULL},
                                                     buffer_bytes(&decoder->characters))
                                        .bits;
        decoder->text_read += bytes.size;
    }
    decoder->characters.size = decoder->bytes.size = 0;
}

static void decode_character(struct decoder *decoder, struct bytes sequence, size_t offset,
                             uint32_t code_point)
{
    const uint8_t byte = (uint8_t)byte_read_as(code_point);
    const bool is_text = !printer_awaits(decoder->printer) && code_point >= ' ';
    const struct bytes meant = byte ? (struct bytes){&byte, 1} : sequence;
    if (sequence.size > 1 && byte) {
        edit_splice(&decoder->all, offset, sequence.size, meant);
        edit_splice(is_text ? NULL : &decoder->commands, offset, sequence.size, meant);
    }
    decoder->has_real_characters |= is_text && !byte;
    if (is_text && decoder->bytes.size < MOST_TEXT_READ) {
        buffer_append(&decoder->characters, sequence.at, sequence.size);
        buffer_append(&decoder->bytes, meant.at, meant.size);
    } else if (decoder->bytes.size) {
        weigh_text(decoder);
    }
    escpos_write(decoder->printer, meant.at, meant.size);
}

static void undo_utf8(struct rig *rig, struct bytes job, struct buffer *candidates)
{
    if (!count_high_bytes(job) || count_utf8_characters(job) == NOT_FOUND)
        return;
    struct decoder decoder = {.printer = escpos_new(rig->profile, &rig->options, NULL, NULL)};
    rig->ran_out_of_memory |=
        !decoder.printer || !printer_inherit(decoder.printer, rig->start, NULL, NULL);
    if (decoder.printer)
        printer_watch_steps(decoder.printer, on_step, &decoder);
    for (size_t at = 0, size = 0; decoder.printer && at < job.size; at += size) {
        uint32_t code_point = 0;
        size = utf8_decode(bytes_after(job, at), &code_point);
        decode_character(&decoder, (struct bytes){job.at + at, size}, at, code_point);
    }
    weigh_text(&decoder);
    const bool text_is_bytes =
        !decoder.has_real_characters && decoder.bytes_bits <= decoder.characters_bits;
    add_channel(candidates,
                (struct candidate){text_is_bytes ? decoder.all : decoder.commands,
                                   .cause = "the job's bytes were held in a string and written as "
                                            "UTF-8, so each from 0x80 up became two or three",
                                   .cure = KEEP_AS_BYTES ", or write the string as Latin-1"});
    edit_free(text_is_bytes ? &decoder.commands : &decoder.all);
    rig->ran_out_of_memory |=
        (decoder.printer && is_lack_of_memory(escpos_refusal(decoder.printer))) ||
        decoder.characters.failed || decoder.bytes.failed;
    buffer_free(&decoder.characters);
    buffer_free(&decoder.bytes);
    escpos_free(decoder.printer);
}

/* One reading of a job in which all, or only the text, is UTF-16. */
struct widening {
    struct edit edit;
    size_t units, narrow_units; /* the second are of the alphabets before Syriac */
    bool is_sound;
};

/* Feeds the printer the command that starts at `at`, and returns where it ends. */
static size_t pass_command(escpos_printer *printer, struct bytes job, size_t at)
{
    for (size_t size = 1; size && size <= job.size - at && !escpos_refusal(printer);
         size = printer_awaits(printer))
        at += escpos_write(printer, job.at + at, size) ? size : 1;
    return at;
}

/* It becomes UTF-8, which loses nothing. Later edits tell bytes from characters. */
static struct widening read_utf16(struct rig *rig, struct bytes job, bool is_big_endian)
{
    enum { FIRST_WIDE = 0x700, BYTE_ORDER_MARK = 0xfeff };
    struct widening widening = {.is_sound = true};
    escpos_printer *printer = escpos_new(rig->profile, &rig->options, NULL, NULL);
    struct buffer text = {0};
    for (size_t at = 0; printer && widening.is_sound && at < job.size;) {
        const struct bytes rest = bytes_after(job, at);
        const bool is_bare_feed =
            rest.at[0] == '\n' && (is_big_endian || rest.size < 2 || rest.at[1] >= FIRST_WIDE >> 8);
        if (is_bare_feed || starts_everyday_command(rest)) {
            at = pass_command(printer, job, at);
            continue;
        }
        const uint32_t unit = rest.size > 1
                                  ? (uint32_t)rest.at[!is_big_endian] << 8 | rest.at[is_big_endian]
                                  : 0xd800;
        widening.is_sound = unit < 0xd800 || unit >= 0xe000;
        widening.units++;
        widening.narrow_units += unit < FIRST_WIDE || unit == BYTE_ORDER_MARK;
        text.size = 0;
        if (unit != BYTE_ORDER_MARK && widening.is_sound)
            utf8_append(&text, unit);
        edit_splice(&widening.edit, at, 2, buffer_bytes(&text));
        at += 2;
    }
    rig->ran_out_of_memory |= !printer || is_lack_of_memory(escpos_refusal(printer)) || text.failed;
    buffer_free(&text);
    escpos_free(printer);
    return widening;
}

/* Any two bytes are some Chinese character, so most must be of an alphabet. */
static void undo_utf16(struct rig *rig, struct bytes job, bool is_big_endian,
                       struct buffer *candidates)
{
    struct widening widening = read_utf16(rig, job, is_big_endian);
    if (widening.is_sound && 10 * widening.narrow_units >= 9 * widening.units)
        add_channel(candidates, (struct candidate){.edit = widening.edit, .makes_utf8 = true});
    else
        edit_free(&widening.edit);
}

static void undo_returns(struct bytes job, struct buffer *candidates)
{
    struct candidate candidate = {0};
    for (size_t at = 0; at < job.size; at++) {
        if (job.at[at] != '\n')
            continue;
        if (!at || job.at[at - 1] != '\r') {
            edit_free(&candidate.edit);
            return;
        }
        edit_splice(&candidate.edit, at - 1, 1, string_bytes(""));
    }
    candidate.cause =
        "each byte 0x0a became hex 0d 0a, as in a text file, so the rest are out of place";
    candidate.cure = "open the file in binary mode, or make the serial port raw (stty -opost)";
    add_channel(candidates, candidate);
}

static void undo_writing_out(struct bytes job, enum input_format format, struct buffer *candidates)
{
    struct candidate candidate = {.is_channel = true};
    struct buffer bytes = {0};
    struct pasted_form form = {0};
    struct escpos_error error;
    if (buffer_append(&bytes, job.at, job.size) && read_pasted(&bytes, format, &form, &error) &&
        !form.why && bytes.size && bytes.size < job.size)
        edit_splice(&candidate.edit, 0, job.size, buffer_bytes(&bytes));
    /* In a form, + stands for a space, and in a URL for itself. */
    candidate.is_only_rival = memchr(job.at, '+', job.size) &&
                              find_bytes(job, string_bytes("%1")) != NOT_FOUND &&
                              find_bytes(job, string_bytes("%20")) == NOT_FOUND;
    candidates->failed |= bytes.failed;
    buffer_free(&bytes);
    add_candidate(candidates, candidate);
}

void add_channels(struct rig *rig, struct bytes job, const struct entry *fault,
                  struct buffer *candidates)
{
    rig->budget_ns -= CHANNEL_BYTE_NS * (int64_t)job.size;
    if (has_code(fault, "looks-like-dump"))
        undo_writing_out(job, INPUT_AUTO, candidates);
    if (has_code(fault, "mangled-bytes") && memchr(job.at, 0, job.size)) {
        undo_utf16(rig, job, false, candidates);
        undo_utf16(rig, job, true, candidates);
    }
    undo_utf8(rig, job, candidates);
    undo_returns(job, candidates);
}
