/* The readers of pasted bytes. Besides taking any text, they must give back any job written out. */
#include "input/pasted.h"
#include "fuzz/fuzz.h"

static void check_round_trip(struct bytes job, const char *start, const char *each, const char *end)
{
    struct buffer text = {0};
    buffer_append_string(&text, start);
    for (size_t i = 0; i < job.size; i++) {
        buffer_append_string(&text, each);
        if (*each == ',')
            buffer_printf(&text, "%d", (int8_t)job.at[i]);
        else if (*each == '\\' && job.at[i] >= ' ' && job.at[i] < 0x7f && !strchr("\\'", job.at[i]))
            text.size -= strlen(each), buffer_append_byte(&text, job.at[i]);
        else
            buffer_printf(&text, "%02x", job.at[i]);
    }
    buffer_append_string(&text, end);
    if (!decode_pasted(&text, INPUT_AUTO, &(struct escpos_error){""}) ||
        text.size != job.size + 2 || memcmp(text.at + 2, job.at, job.size) != 0)
        abort();
    buffer_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct bytes bytes = {data, size};
    for (int format = INPUT_HEX; format <= INPUT_AUTO; format++) {
        struct buffer text = copy_of(data, size);
        decode_pasted(&text, (enum input_format)format, &(struct escpos_error){""});
        buffer_free(&text);
    }
    guess_pasted_format(bytes);
    check_round_trip(bytes, "[27,64", ",", "]");
    check_round_trip(bytes, "1b 40", " ", "\n");
    check_round_trip(bytes, "b'\\x1b@", "\\x", "'");
    check_round_trip(bytes, "12:30:45 TX: 1b 40", "\n12:30:46 TX: ", "\n");
    return 0;
}
