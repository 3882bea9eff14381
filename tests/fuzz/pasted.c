/* The hex, base64 and escape readers. */
#include "files/pasted.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (int format = INPUT_HEX; format <= INPUT_ESCAPED; format++) {
        struct buffer text = copy_of(data, size);
        decode_pasted(&text, (enum input_format)format, &(struct escpos_error){""});
        buffer_free(&text);
    }
    guess_pasted_format((struct bytes){data, size});
    return 0;
}
