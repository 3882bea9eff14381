#include "files/pasted.h"

#include "core/base/utf8.h"
#include "files/whole_file.h"

#include <string.h>

bool take_line_end(struct pasted *text)
{
    const char *start = text->at;
    text->at += *text->at == '\r';
    text->at += *text->at == '\n';
    text->line += text->at != start;
    return text->at != start;
}

bool take_space(struct pasted *text)
{
    static const char spaces[][4] = {" ",      "\t",     "\f",     "\x1a",  "\u00a0",
                                     "\u200b", "\u202f", "\u3000", "\ufeff"};
    for (size_t i = 0; i < COUNT_OF(spaces); i++) {
        if (*text->at == spaces[i][0] && strncmp(text->at, spaces[i], strlen(spaces[i])) == 0) {
            text->at += strlen(spaces[i]);
            return true;
        }
    }
    return false;
}

bool reject(const struct pasted *text, const char *why)
{
    struct buffer quoted = {0};
    append_escaped(&quoted,
                   (struct bytes){(const uint8_t *)text->at, MIN(strcspn(text->at, " \r\n"), 16)});
    failure(text->error, "%d: \"%s\" %s", text->line, buffer_string(&quoted), why);
    buffer_free(&quoted);
    return false;
}

static int base64_value(char letter)
{
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const char *found = strchr(alphabet, letter == '-' ? '+' : letter == '_' ? '/' : letter);
    return found ? (int)(found - alphabet) : -1;
}

static bool decode_base64(struct pasted *text)
{
    const char *data_url = strstr(text->at, ";base64,");
    unsigned bits = 0;
    int count = 0;
    if (data_url && strncmp(text->at + strspn(text->at, "\"' "), "data:", 5) == 0)
        text->at = data_url + strlen(";base64,");
    while (*text->at) {
        if (take_line_end(text) || take_space(text))
            continue;
        const int value = base64_value(*text->at);
        if (value >= 0) {
            bits = bits << 6 | (unsigned)value;
            count += 6;
        } else if (*text->at == '=' && count != 6) {
            count = 0;
        } else if (*text->at != '"' && *text->at != '\'') {
            return reject(text, "is not base64");
        }
        if (count >= 8)
            buffer_append_byte(text->bytes, (uint8_t)(bits >> (count -= 8)));
        text->at++;
    }
    return count != 6 || failure(text->error, "%d: the base64 is cut short", text->line);
}

/* Returns how many digits there were. */
static int take_digits(struct pasted *text, int base, int most, uint32_t *value)
{
    int count = 0;
    for (*value = 0; count < most && hex_value(*text->at) >= 0 && hex_value(*text->at) < base;
         count++)
        *value = *value * (uint32_t)base + (uint32_t)hex_value(*text->at++);
    return count;
}

static bool take_escape(struct pasted *text)
{
    static const char letters[] = "abefnrtv\\\"'?/", meanings[] = "\a\b\033\f\n\r\t\v\\\"'?/";
    const struct pasted start = *text;
    const char kind = *++text->at;
    const char *letter = kind ? strchr(letters, kind) : NULL;
    uint32_t value = letter ? (uint8_t)meanings[letter - letters] : 0;
    if (take_line_end(text))
        return true;
    text->at += letter || kind == 'x' || kind == 'u';
    if (kind == 'u' && take_digits(text, 16, 4, &value) == 4) {
        utf8_append(text->bytes, value);
        return true;
    }
    const bool known = letter || (kind == 'x' ? take_digits(text, 16, 2, &value)
                                              : kind != 'u' && take_digits(text, 8, 3, &value));
    if (!known || value > 0xff)
        return reject(&start, "is not an escape; write a backslash as \\\\");
    buffer_append_byte(text->bytes, (uint8_t)value);
    return true;
}

/* Decodes up to `quote`, or with a NUL for it to the end. */
static bool take_escaped_run(struct pasted *text, char quote, bool keeps_line_ends)
{
    while (*text->at != quote) {
        if (!*text->at)
            return failure(text->error, "%d: a quote is never closed", text->line);
        if (take_line_end(text))
            buffer_append(text->bytes, "\n", keeps_line_ends);
        else if (*text->at != '\\')
            buffer_append_byte(text->bytes, (uint8_t)*text->at++);
        else if (!take_escape(text))
            return false;
    }
    text->at += quote != 0;
    return true;
}

static bool opens_literal(const char *at)
{
    at += *at == 'b';
    return *at == '"' || *at == '\'';
}

static void skip_between_literals(struct pasted *text)
{
    do
        text->at += strspn(text->at, "+,;.()");
    while (take_line_end(text) || take_space(text));
}

static bool decode_escaped(struct pasted *text)
{
    struct pasted literals = *text;
    skip_between_literals(&literals);
    /* Once line feeds are spelled out, the file's own line ends are only its layout. */
    if (!opens_literal(literals.at))
        return take_escaped_run(text, 0,
                                !strstr(text->at, "\\n") && !strstr(text->at, "\\x0a") &&
                                    !strstr(text->at, "\\x0A") && !strstr(text->at, "\\012"));
    for (; *literals.at; skip_between_literals(&literals)) {
        if (!opens_literal(literals.at))
            return reject(&literals, "is outside the quotes");
        literals.at += 1 + (*literals.at == 'b');
        if (!take_escaped_run(&literals, literals.at[-1], true))
            return false;
    }
    return true;
}

/* Newer dump tools colour their output. */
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

bool decode_pasted(struct buffer *text, enum input_format format, struct escpos_error *error)
{
    struct buffer bytes = {0};
    if (format <= INPUT_RAW)
        return true;
    if (!text_to_utf8(text, error))
        return failure(error, "1: %s", error->message);
    if (format == INPUT_HEX)
        remove_colours(text);
    struct pasted pasted = {buffer_string(text), 1, &bytes, error};
    if (strlen(pasted.at) != text->size)
        return failure(error, "1: it holds a NUL, so it is binary and not text; use --input raw");
    const bool decoded = format == INPUT_HEX      ? decode_hex(&pasted)
                         : format == INPUT_BASE64 ? decode_base64(&pasted)
                                                  : decode_escaped(&pasted);
    buffer_free(text);
    *text = bytes;
    return decoded && (!bytes.failed || failure(error, "1: out of memory"));
}

/* Whether the text spells bytes with commands among them. */
static bool spells_job(struct bytes text, enum input_format format)
{
    struct buffer bytes = {0};
    struct escpos_error ignored;
    buffer_append(&bytes, text.at, text.size);
    const bool spells =
        decode_pasted(&bytes, format, &ignored) && bytes.size >= 2 &&
        (format == INPUT_BASE64
             ? bytes.at[0] >= 0x1b && bytes.at[0] <= 0x1d && bytes.size > 3
             : memchr(bytes.at, 0x1b, bytes.size) || memchr(bytes.at, 0x1d, bytes.size) ||
                   bytes.at[bytes.size - 1] == '\n');
    buffer_free(&bytes);
    return spells;
}

/* The start of a long text, ending between lines or else between words. */
static struct bytes sample_of(struct bytes text)
{
    enum { SAMPLE_BYTES = 4096 };
    for (const char *end = "\n ,"; *end && text.size > SAMPLE_BYTES; end++) {
        for (size_t size = SAMPLE_BYTES; size > SAMPLE_BYTES / 2; size--) {
            if (text.at[size] == (uint8_t)*end)
                return (struct bytes){text.at, size};
        }
    }
    return (struct bytes){text.at, MIN(text.size, SAMPLE_BYTES)};
}

enum input_format guess_pasted_format(struct bytes start)
{
    start = sample_of(start);
    if (!start.size || memchr(start.at, 0x1b, start.size) || memchr(start.at, 0x1d, start.size))
        return INPUT_RAW;
    if (spells_job(start, INPUT_HEX))
        return INPUT_HEX;
    if (spells_job(start, INPUT_BASE64))
        return INPUT_BASE64;
    for (size_t i = 0; i + 4 <= start.size; i++) {
        if (start.at[i] == '\\' &&
            (memcmp(start.at + i + 1, "x1", 2) == 0 || memcmp(start.at + i + 1, "033", 3) == 0))
            return INPUT_ESCAPED;
    }
    return INPUT_RAW;
}
