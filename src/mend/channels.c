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
    rig->ran_out_of_memory |= decoder.characters.failed || decoder.bytes.failed;
    buffer_free(&decoder.characters);
    buffer_free(&decoder.bytes);
    escpos_free(decoder.printer);
}

/* It becomes UTF-8, which loses nothing. Later edits tell bytes from characters. */
static void undo_utf16(struct bytes job, size_t start, size_t end, bool is_big_endian,
                       struct buffer *candidates)
{
    struct candidate candidate = {0};
    struct buffer text = {0};
    size_t at = start;
    for (; at + 1 < end; at += 2) {
        const uint32_t unit =
            (uint32_t)job.at[at + !is_big_endian] << 8 | job.at[at + is_big_endian];
        if (unit >= 0xd800 && unit < 0xe000)
            break;
        text.size = 0;
        if (unit != 0xfeff)
            utf8_append(&text, unit);
        edit_splice(&candidate.edit, at, 2, buffer_bytes(&text));
    }
    candidates->failed |= text.failed;
    buffer_free(&text);
    if (at == end)
        add_channel(candidates, candidate);
    else
        edit_free(&candidate.edit);
}

/* A job in UTF-16 has a NUL beside each prefix and each line feed. */
static bool is_all_utf16(struct bytes job, bool is_big_endian)
{
    size_t narrow = 0;
    for (size_t at = !is_big_endian; at < job.size; at += 2) {
        if (starts_everyday_command(bytes_after(job, at - !is_big_endian)))
            return false;
        narrow += !job.at[at];
    }
    return job.size % 2 == 0 && narrow;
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
    for (int is_big_endian = 0; is_big_endian <= 1; is_big_endian++) {
        if (has_code(fault, "mangled-bytes") && is_all_utf16(job, is_big_endian))
            undo_utf16(job, 0, job.size, is_big_endian, candidates);
    }
    undo_utf8(rig, job, candidates);
    undo_returns(job, candidates);
}
