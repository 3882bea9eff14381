#include "head/opening.h"

#include <string.h>

bool head_open(struct head *head, struct wiring *wiring, const struct options *options,
               struct escpos_error *error)
{
    if (!options->wiring)
        return failure(error, "head needs --wiring FILE; escpos-emu-wiring(5) describes it");
    if (options->vcd && !options->dry_run)
        return failure(error, "--vcd needs --dry-run: writing a file would stretch the pulses");
    if (!wiring_load(options->wiring, wiring, error) ||
        (!options->off && !wiring_check(wiring, options->wiring, error)))
        return false;
    /* Switching off must not depend on anything else being there. */
    if (options->off) {
        memset(wiring->inputs, 0, sizeof wiring->inputs);
        *wiring->spi_device = '\0';
    }
    *head = head_on(wiring, options->dry_run ? dry_board_open(wiring, options->vcd, error)
                                             : real_board_open(wiring, error));
    return head->board != NULL;
}

bool head_fits_profile(const struct escpos_profile_info *profile, struct escpos_error *error)
{
    return profile->width_dots == HEAD_DOTS ||
           failure(error, "%s is %d dots wide and the head has %d; choose a 58 mm profile",
                   profile->name, profile->width_dots, HEAD_DOTS);
}
