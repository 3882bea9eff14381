/* Bytes as people paste them: hex in its many spellings, base64, and C escapes. */
#pragma once

#include "core/base/buffer.h"

enum input_format { INPUT_BY_NAME, INPUT_RAW, INPUT_HEX, INPUT_BASE64, INPUT_ESCAPED };
#define INPUT_FORMAT_NAMES "|raw|hex|base64|escaped"

/* Replaces the text with the bytes it spells. A failure's message starts "LINE: ". */
bool decode_pasted(struct buffer *text, enum input_format format, struct escpos_error *error);

/* The format that the start of a raw job seems to be written in, or INPUT_RAW. */
enum input_format guess_pasted_format(struct bytes start);

/* For the decoders. `text` ends with a NUL and holds no other. */
struct pasted {
    const char *at;
    int line;
    struct buffer *bytes;
    struct escpos_error *error;
};

bool decode_hex(struct pasted *text);

/* Takes one line end, of any system's kind. */
bool take_line_end(struct pasted *text);

/* Takes one space or tab, including those that word processors and web pages put in. */
bool take_space(struct pasted *text);

/* Fails, quoting the text from the current place. */
bool reject(const struct pasted *text, const char *why);
