/* Any bytes, on any profile. The first byte chooses the profile and the second the options. */
#include "fuzz/fuzz.h"
#include "support/outcome.h"

#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static escpos_profile *profiles[32];
    static size_t count;
    for (; escpos_profile_name(count); count++)
        profiles[count] = escpos_profile_builtin(escpos_profile_name(count), NULL);
    if (size < 2 || !count)
        return 0;
    const escpos_profile *profile = profiles[data[0] % count];
    const struct escpos_options options = {.encoding = (enum escpos_encoding)(data[1] & 7),
                                           .max_length_mm = 1500,
                                           .warn_of_dialect = data[1] & 8};
    const struct bytes job = {data + 2, size - 2};
    const struct outcome whole = print_in_pieces(profile, &options, job, (struct bytes){0});
    const struct outcome pieces = print_in_pieces(
        profile, &options, job, (struct bytes){(const uint8_t[]){0, data[1] >> 4}, 2});
    if (whole.broken || !outcomes_match(&whole, &pieces)) {
        fprintf(stderr, "%s\n", whole.broken ? whole.broken : "splitting changes the outcome");
        abort();
    }
    return 0;
}
