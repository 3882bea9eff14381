#include "input/pasted.h"

#include "input/reading.h"
#include "system/whole_file.h"

/* Newer dump tools and loggers colour their output. */
static void remove_colours(struct buffer *text)
{
    const char *at = buffer_string(text);
    size_t kept = 0;
    for (size_t i = 0; i < text->size; i++) {
        const size_t end =
            at[i] == '\033' && at[i + 1] == '[' ? i + 2 + strspn(at + i + 2, "0123456789;") : 0;
        if (end && at[end] == 'm')
            i = end;
        else
            text->at[kept++] = text->at[i];
    }
    text->size = kept;
}

static bool is_binary(struct bytes text)
{
    for (size_t i = 0; i < text.size; i++) {
        if (text.at[i] < ' ' && (!text.at[i] || !strchr("\t\n\f\r\x1a", text.at[i])))
            return true;
    }
    return false;
}

/* Leaves the form without a name if this is a job already. */
static bool read_text(struct buffer *text, struct reading *reading)
{
    const enum input_format format = reading->format;
    const bool is_text = text_to_utf8(text, &reading->error);
    if (format != INPUT_ESCAPED)
        remove_colours(text);
    if (format == INPUT_AUTO && (!is_text || is_binary(buffer_bytes(text))))
        return true;
    if (!is_text)
        return failure(&reading->error, "1: %s", reading->error.message);
    reading->text = buffer_string(text);
    if (strlen(reading->text) != text->size)
        return failure(&reading->error,
                       "1: it holds a NUL, so it is binary and not text; use --input raw");
    return recognise_and_read(reading);
}

bool read_pasted(struct buffer *text, enum input_format format, struct pasted_form *form,
                 struct escpos_error *error)
{
    struct buffer copy = {0};
    struct reading reading = {.format = format};
    const bool read = format <= INPUT_RAW ||
                      (buffer_append(&copy, text->at, text->size) && read_text(&copy, &reading));
    const bool had_room = !text->failed && !copy.failed && !reading.bytes.failed;
    buffer_free(&copy);
    if (reading.form.name && !reading.is_prose) {
        *form = reading.form;
        buffer_free(text);
        *text = reading.bytes;
    } else {
        *form = (struct pasted_form){.name = reading.is_prose ? "plain text" : "raw bytes"};
        buffer_free(&reading.bytes);
    }
    if (!read)
        *error = reading.error;

    return had_room ? read : failure(error, "1: out of memory");
}

bool decode_pasted(struct buffer *text, enum input_format format, struct escpos_error *error)
{
    return read_pasted(text, format, &(struct pasted_form){0}, error);
}

/* The form in which the text spells a job, or NULL. The start of a long one reads as cut short. */
static const char *form_of_job(struct bytes text, enum input_format format, bool is_whole)
{
    struct buffer copy = {0};
    struct reading reading = {.format = format};
    const bool read = buffer_append(&copy, text.at, text.size) && read_text(&copy, &reading);
    const struct bytes bytes = buffer_bytes(&reading.bytes);
    bool is_job = !reading.is_prose && (read ? bytes.size >= 2 : !is_whole && bytes.size > 16);
    /* A receipt may well hold nothing but numbers, with a 27 or a 10 among them. */
    if (is_job && strspn(buffer_string(&copy), "0123456789 .,:-\r\n") == copy.size)
        is_job = bytes.at[0] == 0x1b && bytes.at[1] == '@';
    else if (is_job && !holds_command(bytes))
        is_job = strstr(reading.form.name, "hex") && bytes.at[bytes.size - 1] == '\n';
    buffer_free(&copy);
    buffer_free(&reading.bytes);
    return is_job ? reading.form.name : NULL;
}

/* Every job of plain text pays for the guess, so it gets a few lines after any comments. */
static struct bytes sample_of(struct bytes text)
{
    for (const uint8_t *end;
         text.size && *text.at == '#' && (end = memchr(text.at, '\n', text.size - 1));)
        text = bytes_after(text, (size_t)(end + 1 - text.at));
    /* It ends with a whole line, or else a whole item. */
    size_t size = MIN(text.size, 256), item_end = 0;
    for (; size < text.size && size > 128 && text.at[size] != '\n'; size--)
        item_end = !item_end && strchr(",;+&.", text.at[size]) ? size : item_end;
    return (struct bytes){text.at, size == 128 && item_end ? item_end : size};
}

enum input_format guess_pasted_format(struct bytes start)
{
    static const enum input_format named[] = {INPUT_ESCAPED, INPUT_HEX, INPUT_BASE64};
    const struct bytes sample = sample_of(start);
    const bool is_whole = sample.at + sample.size == start.at + start.size;
    const char *form = holds_command((struct bytes){start.at, MIN(start.size, 4096)})
                           ? NULL
                           : form_of_job(sample, INPUT_AUTO, is_whole);
    for (size_t i = 0; form && i < COUNT_OF(named); i++) {
        if (form_of_job(sample, named[i], is_whole) == form && !strstr(form, "mnemonics") &&
            (named[i] != INPUT_HEX || strstr(form, "hex")))
            return named[i];
    }
    return form ? INPUT_AUTO : INPUT_RAW;
}
