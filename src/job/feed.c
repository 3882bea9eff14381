#include "job/feed.h"

#include "files/output.h"
#include "files/whole_file.h"

#include <unistd.h>

static enum input_format format_of(const char *path, enum input_format format)
{
    if (format != INPUT_BY_NAME)
        return format;
    return has_suffix(path, ".hex")   ? INPUT_HEX
           : has_suffix(path, ".b64") ? INPUT_BASE64
                                      : INPUT_RAW;
}

bool decode_job(const char *path, enum input_format format, struct buffer *job,
                struct escpos_error *error)
{
    return decode_pasted(job, format_of(path, format), error) ||
           failure(error, "%s:%s", input_name(path), error->message);
}

bool load_job(const char *path, enum input_format format, struct buffer *job,
              struct escpos_error *error)
{
    return read_whole_file(path, job, error) && decode_job(path, format, job, error);
}

static bool stream_job(const char *path, byte_sink *sink, void *user, struct escpos_error *error)
{
    uint8_t bytes[32 << 10];
    const int descriptor = open_input(path, error);
    ssize_t size = -1;
    while (descriptor >= 0 && (size = read(descriptor, bytes, sizeof bytes)) > 0)
        sink(user, (struct bytes){bytes, (size_t)size});
    if (descriptor >= 0 && size < 0)
        system_failure(error, "read", input_name(path));
    close_input(descriptor);
    return size == 0;
}

bool read_job(const char *path, enum input_format format, byte_sink *sink, void *user,
              struct escpos_error *error)
{
    if (format_of(path, format) == INPUT_RAW)
        return stream_job(path, sink, user, error);
    struct buffer job = {0};
    const bool loaded = load_job(path, format, &job, error);
    if (loaded)
        sink(user, buffer_bytes(&job));
    buffer_free(&job);
    return loaded;
}

bool warn_of_dump(struct bytes start, struct escpos_event *warning)
{
    static const char *const messages[] = {
        [INPUT_HEX] = "this looks like a hex dump, and prints as text; use --input hex",
        [INPUT_BASE64] = "this looks like base64, and prints as text; use --input base64",
        [INPUT_ESCAPED] = "this looks like C escapes, and prints as text; use --input escaped",
    };
    const enum input_format format = guess_pasted_format(start);
    *warning = (struct escpos_event){.kind = ESCPOS_WARNING,
                                     .warning = {"looks-like-dump", messages[format]}};
    return format != INPUT_RAW;
}

void feed(escpos_printer *printer, struct bytes bytes)
{
    const struct bytes rest = bytes_after(bytes, escpos_write(printer, bytes.at, bytes.size));
    escpos_lose(printer, rest.at, rest.size);
}

bool feed_end(escpos_printer *printer, struct escpos_error *error)
{
    escpos_abandon_job(printer);
    return !escpos_refusal(printer) || failure(error, "%s", escpos_refusal(printer));
}
