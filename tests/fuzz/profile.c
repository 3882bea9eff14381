/* The profile reader; and whatever it accepts has to be a printer that can print. */
#include "fuzz/fuzz.h"
#include "support/outcome.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char job[] =
        "\x1b@\x1b!\xff\x1d!wA\t\xb0\xae\n\x1b@\x1dH\3\x1dkE\1A\x1dk\2"
        "400638133393\0\x1b*\0\1\0\xff\n"
        "\x1dL\xff\1\x1dv0\3\1\0\1\0\xff\x1b@\x1bLA\x1bT\1B\f\x12T\x1dVB\1\x1dI\1\x1dIC\x10\4\1\x1d"
        "a\xff";
    struct buffer text = copy_of(data, size);
    escpos_profile *profile =
        escpos_profile_parse(buffer_string(&text), "fuzz.ini", &(struct escpos_error){""});
    if (profile) {
        free(escpos_profile_to_ini(profile));
        if (print_in_pieces(profile, NULL, (struct bytes){(const uint8_t *)job, sizeof job - 1},
                            (struct bytes){0})
                .broken)
            abort();
    }
    escpos_profile_free(profile);
    buffer_free(&text);
    return 0;
}
