/* `profiles`: lists the printers, or shows one. */
#include "cli/commands.h"

#include <stdio.h>
#include <stdlib.h>

static int list_profiles(void)
{
    struct escpos_error error;
    for (size_t i = 0; escpos_profile_name(i); i++) {
        escpos_profile *profile = escpos_profile_builtin(escpos_profile_name(i), &error);
        if (!profile)
            return trouble(&error);
        const struct escpos_profile_info *info = escpos_profile_info(profile);
        show("%-14s %d dots  %s", info->name, info->width_dots, info->description);
        escpos_profile_free(profile);
    }
    return EXIT_DONE;
}

int cli_profiles(const struct options *options)
{
    struct escpos_error error = {"out of memory"};
    if (!options->operand_count)
        return list_profiles();
    escpos_profile *profile = load_profile(options->operands[0], &error);
    char *ini = profile ? escpos_profile_to_ini(profile) : NULL;
    const int status = ini ? EXIT_DONE : trouble(&error);
    if (ini)
        printf("; %s, with all that it inherits. Nothing was checked on real hardware.\n"
               "; \"assumed\" marks what no source gives, and \"our reading\" what one leaves "
               "unclear.\n%s",
               escpos_profile_info(profile)->name, ini);
    free(ini);
    escpos_profile_free(profile);
    return status;
}
