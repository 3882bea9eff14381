#include "input/reading.h"

#include "base/utf8.h"

static void describe(const struct reading *reading, const char *at, const char *why,
                     struct escpos_error *message)
{
    struct buffer quoted = {0};
    size_t line = 1;
    for (const char *before = reading->text; before < at; before++)
        line += *before == '\n' || (*before == '\r' && before[1] != '\n');
    append_escaped(&quoted, (struct bytes){(const uint8_t *)at, MIN(strcspn(at, " \t\r\n"), 16)});
    failure(message, "%zu: \"%s\" %s", line, buffer_string(&quoted), why);
    buffer_free(&quoted);
}

bool reject(struct reading *reading, const char *at, const char *why)
{
    describe(reading, at, why, &reading->error);
    return false;
}

bool check_rule(struct reading *reading, struct grammar *grammar, const char *rule, const char *at)
{
    parse_rule(grammar, rule, at, reading->step);
    const struct event *event = next_event(reading->step, NULL);
    return !event || reject(reading, event->at, grammar->rules[event->rule].why);
}

bool doubt(struct reading *reading, const char *at, const char *why)
{
    if (reading->form.why)
        return true;
    describe(reading, at, why, &reading->form.doubt);
    reading->form.why = why;
    return true;
}

bool repeat_bytes(struct reading *reading, const char *at, size_t size, uint64_t total)
{
    struct buffer *bytes = &reading->bytes;
    if (!size || size > bytes->size || total > MOST_REPEATED_BYTES)
        return reject(reading, at, "repeats nothing, or more than 32 MB");
    while (bytes->size < total && buffer_append_byte(bytes, bytes->at[bytes->size - size]))
        continue;
    return true;
}

bool holds_command(struct bytes bytes)
{
    return memchr(bytes.at, 0x1b, bytes.size) || memchr(bytes.at, 0x1d, bytes.size);
}

bool looks_like_job(struct bytes bytes)
{
    size_t text_size = 0;
    for (size_t i = 0; i < bytes.size; i++) {
        const uint8_t byte = bytes.at[i], next = i + 1 < bytes.size ? bytes.at[i + 1] : 0;
        if ((byte == 0x1b && next == '@') || (byte == 0x1d && next == 'V'))
            return true;
        text_size += byte >= ' ' ? byte < 0x7f : byte == '\n' || byte == '\r';
    }
    const bool is_text = text_size == bytes.size;
    return bytes.size >= 2 && (is_command_prefix(bytes.at[0]) ||
                               (is_text && (bytes.size > 8 || bytes.at[bytes.size - 1] == '\n')));
}
