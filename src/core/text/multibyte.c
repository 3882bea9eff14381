#include "core/text/multibyte.h"

#include "core/base/utf8.h"

#include <string.h>

static const struct {
    char name[10];
    char iconv_name[8];
} encodings[ENCODING_COUNT] = {
    [ESCPOS_UTF8] = {"UTF-8", ""},
    [ESCPOS_GB18030] = {"GB18030", "GB18030"},
    [ESCPOS_BIG5] = {"Big5", "BIG5"},
    [ESCPOS_SHIFT_JIS] = {"Shift JIS", "CP932"},
    [ESCPOS_EUC_KR] = {"EUC-KR", "EUC-KR"},
    [ESCPOS_GBK] = {"GBK", "GBK"},
    /* iconv lacks it. It is GB2312 with traditional forms at the same codes. */
    [ESCPOS_GB12345] = {"GB12345", "GBK"},
};

const char *encoding_name(enum escpos_encoding encoding)
{
    return encodings[encoding].name;
}

bool starts_sequence(enum escpos_encoding encoding, uint8_t byte)
{
    switch (encoding) {
    case ESCPOS_UTF8:
        return byte >= 0x80;
    case ESCPOS_SHIFT_JIS:
        return (byte >= 0x81 && byte <= 0x9f) || (byte >= 0xe0 && byte <= 0xfc);
    case ESCPOS_EUC_KR:
        return byte >= 0xa1 && byte <= 0xfe;
    default:
        return byte >= 0x81 && byte <= 0xfe;
    }
}

static enum decoding decode_utf8(struct bytes sequence, uint32_t *code_point)
{
    if (sequence.size > 1 && (sequence.at[sequence.size - 1] & 0xc0) != 0x80)
        return BAD_LAST_BYTE;
    if (sequence.size < utf8_size(sequence.at[0]))
        return NEEDS_MORE;
    return utf8_decode(sequence, code_point) && !is_control(*code_point) ? DECODED : UNASSIGNED;
}

static enum decoding convert(struct converters *converters, enum escpos_encoding encoding,
                             struct bytes sequence, uint32_t *code_point)
{
    if (!converters->open[encoding]) {
        converters->handles[encoding] = iconv_open("UTF-8", encodings[encoding].iconv_name);
        if ((intptr_t)converters->handles[encoding] == -1)
            return NO_CONVERTER;
        converters->open[encoding] = true;
    }
    char in[4], out[8], *in_at = in, *out_at = out;
    size_t in_left = sequence.size, out_left = sizeof out;
    memcpy(in, sequence.at, sequence.size);
    if (iconv(converters->handles[encoding], &in_at, &in_left, &out_at, &out_left) == (size_t)-1)
        return UNASSIGNED;
    const struct bytes text = {(const uint8_t *)out, sizeof out - out_left};
    return utf8_decode(text, code_point) && !is_control(*code_point) ? DECODED : UNASSIGNED;
}

enum decoding multibyte_decode(struct converters *converters, enum escpos_encoding encoding,
                               struct bytes sequence, uint32_t *code_point)
{
    if (encoding == ESCPOS_UTF8)
        return decode_utf8(sequence, code_point);
    if (sequence.size == 1)
        return NEEDS_MORE;
    const uint8_t last = sequence.at[sequence.size - 1];
    const bool four_bytes = encoding == ESCPOS_GB18030 && is_digit(sequence.at[1]);
    if (!four_bytes && last < 0x40)
        return BAD_LAST_BYTE;
    if (four_bytes && !(sequence.size == 3 ? starts_sequence(encoding, last) : is_digit(last)))
        return BAD_LAST_BYTE;
    if (four_bytes && sequence.size < 4)
        return NEEDS_MORE;
    return convert(converters, encoding, sequence, code_point);
}

void converters_close(struct converters *converters)
{
    for (size_t i = 0; i < ENCODING_COUNT; i++) {
        if (converters->open[i])
            iconv_close(converters->handles[i]);
    }
}
