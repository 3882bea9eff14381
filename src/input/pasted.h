/* Bytes as programmers hold them: hex, dumps, lists, strings, base64, log lines and mnemonics. */
#pragma once

#include "base/buffer.h"

enum input_format {
    INPUT_BY_NAME,
    INPUT_RAW,
    INPUT_HEX,
    INPUT_BASE64,
    INPUT_ESCAPED,
    INPUT_DECIMAL,
    INPUT_AUTO,
    INPUT_EPOS, /* job_input.h reads this one */
};
#define INPUT_FORMAT_NAMES "|raw|hex|base64|escaped|decimal|auto|epos"

struct pasted_form {
    const char *name;          /* such as "a hex dump" */
    struct escpos_error doubt; /* why the bytes may not be the ones meant, or empty */
    const char *why;           /* the fixed words that end the doubt */
};

/* Replaces the text with the bytes it spells. A failure's message starts "LINE: ". */
bool read_pasted(struct buffer *text, enum input_format format, struct pasted_form *form,
                 struct escpos_error *error);

/* The same, for a caller that knows what it wrote. */
bool decode_pasted(struct buffer *text, enum input_format format, struct escpos_error *error);

/* The format that the start of a raw job seems to be written in, or INPUT_RAW. */
enum input_format guess_pasted_format(struct bytes start);
