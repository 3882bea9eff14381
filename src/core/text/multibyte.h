/* Chinese, Japanese, Korean and UTF-8 byte sequences. */
#pragma once

#include "core/base/common.h"

#include <iconv.h>

/* In the order of enum escpos_encoding, whose first value has no name. */
#define ENCODING_CHOICES "|utf-8|gb18030|big5|shift-jis|euc-kr|gbk|gb12345"
#define ENCODING_COUNT 8

/* Start it zeroed. Converters open on first use, to keep start-up short. */
struct converters {
    iconv_t handles[ENCODING_COUNT];
    bool open[ENCODING_COUNT];
};

enum decoding { DECODED, NEEDS_MORE, BAD_LAST_BYTE, UNASSIGNED, NO_CONVERTER };

const char *encoding_name(enum escpos_encoding encoding);
bool starts_sequence(enum escpos_encoding encoding, uint8_t byte);

/* Judges the bytes so far; the first one passed starts_sequence. */
enum decoding multibyte_decode(struct converters *converters, enum escpos_encoding encoding,
                               struct bytes sequence, uint32_t *code_point);
void converters_close(struct converters *converters);
