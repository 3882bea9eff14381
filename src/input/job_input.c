#include "input/job_input.h"

#include "epos/warning_list.h"
#include "system/messages.h"
#include "system/output.h"
#include "system/whole_file.h"

#include <unistd.h>

static enum input_format format_of(const char *path, enum input_format format)
{
    if (format != INPUT_BY_NAME)
        return format;
    return has_suffix(path, ".hex")   ? INPUT_HEX
           : has_suffix(path, ".b64") ? INPUT_BASE64
           : has_suffix(path, ".xml") ? INPUT_EPOS
                                      : INPUT_RAW;
}

bool names_job_file(const char *name)
{
    return has_suffix(name, ".bin") || format_of(name, INPUT_BY_NAME) != INPUT_RAW;
}

/* It may be in UTF-16, as Windows saves XML. */
static bool holds_epos(struct bytes bytes)
{
    struct buffer start = {0};
    buffer_append(&start, bytes.at, MIN(bytes.size, 8192));
    const bool holds =
        text_to_utf8(&start, &(struct escpos_error){""}) && is_epos_document(buffer_bytes(&start));
    buffer_free(&start);
    return holds;
}

static bool decode_epos(struct job_input *job, struct escpos_error *error)
{
    job->form = "ePOS-Print XML";
    job->is_epos = true;
    const bool parsed = text_to_utf8(&job->bytes, error)
                            ? epos_parse(&job->document, buffer_bytes(&job->bytes), error)
                            : failure(error, "1: %s", error->message);
    buffer_free(&job->bytes);
    return parsed;
}

static void add_doubt(struct job_input *job, const struct pasted_form *form)
{
    char message[MESSAGE_SIZE] = "";
    const char *cure = fixed_warning("", form->why).warning.cure;
    advise(message, "line %s", form->doubt.message);
    const struct escpos_event warning =
        warning_event(0, "doubtful-input", message, cure ? strlen(message) - strlen(cure) : 0);
    warning_list_add(&job->warnings, &warning);
}

bool job_input_decode(struct job_input *job, enum input_format format, struct escpos_error *error)
{
    if (format == INPUT_EPOS || (format == INPUT_AUTO && holds_epos(buffer_bytes(&job->bytes))))
        return decode_epos(job, error);
    struct pasted_form form;
    const bool read = read_pasted(&job->bytes, format, &form, error);
    job->form = form.name;
    if (form.doubt.message[0])
        add_doubt(job, &form);
    return read && (!job->warnings.failed || failure(error, "1: out of memory"));
}

bool job_input_take(struct job_input *job, const char *path, enum input_format format,
                    struct escpos_error *error)
{
    job->name = input_name(path);
    if (!job_input_decode(job, format_of(path, format), error))
        return failure(error, "%s:%s", job->name, error->message);
    if (format == INPUT_AUTO)
        say("%s: read as %s", job->name, job->form);
    return true;
}

bool job_input_load(struct job_input *job, const char *path, enum input_format format,
                    struct escpos_error *error)
{
    return read_whole_file(path, &job->bytes, error) && job_input_take(job, path, format, error);
}

bool job_input_fit(struct job_input *job, const escpos_profile *profile, struct escpos_error *error)
{
    return !job->is_epos ||
           epos_translate(&job->document, profile, &job->bytes, &job->warnings, error) ||
           (job->name && failure(error, "%s:%s", job->name, error->message));
}

bool job_input_warning(const struct job_input *job, size_t index, struct escpos_event *warning)
{
    return warning_list_get(&job->warnings, index, warning);
}

void job_input_free(struct job_input *job)
{
    buffer_free(&job->bytes);
    epos_document_free(&job->document);
    buffer_free(&job->warnings);
}

static bool stream_raw_job(const char *path, bool may_be_dump, const struct job_sink *sink,
                           struct escpos_error *error)
{
    uint8_t bytes[32 << 10];
    const int descriptor = open_input(path, error);
    ssize_t size = -1;
    while (descriptor >= 0 && (size = read(descriptor, bytes, sizeof bytes)) > 0) {
        const struct bytes piece = {bytes, (size_t)size};
        struct escpos_event warning;
        if (may_be_dump && warn_of_dump(piece, &warning))
            sink->warning(sink->user, &warning);
        may_be_dump = false;
        sink->bytes(sink->user, piece, false);
    }
    if (descriptor >= 0 && size < 0)
        system_failure(error, "read", input_name(path));
    close_input(descriptor);
    return size == 0;
}

bool stream_job(const char *path, enum input_format format, const struct job_sink *sink,
                struct escpos_error *error)
{
    if (format_of(path, format) == INPUT_RAW)
        return stream_raw_job(path, format == INPUT_BY_NAME, sink, error);
    struct job_input job = {0};
    struct escpos_event warning;
    const bool loaded =
        job_input_load(&job, path, format, error) && job_input_fit(&job, sink->profile, error);
    for (size_t i = 0; loaded && job_input_warning(&job, i, &warning); i++)
        sink->warning(sink->user, &warning);
    if (loaded)
        sink->bytes(sink->user, buffer_bytes(&job.bytes), job_input_is_translated(&job));
    job_input_free(&job);
    return loaded;
}

bool warn_of_dump(struct bytes start, struct escpos_event *warning)
{
    static const char *const messages[] = {
        [INPUT_HEX] = "this looks like a hex dump, and prints as text; use --input hex",
        [INPUT_BASE64] = "this looks like base64, and prints as text; use --input base64",
        [INPUT_ESCAPED] = "this looks like C escapes, and prints as text; use --input escaped",
        [INPUT_AUTO] = "this looks like bytes written out, and prints as text; use --input auto",
    };
    const enum input_format format = guess_pasted_format(start);
    if (format != INPUT_RAW)
        *warning = fixed_warning("looks-like-dump", messages[format]);
    return format != INPUT_RAW;
}
