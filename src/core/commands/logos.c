/* NV graphics that print by themselves, before and after each cut. */
#include "core/commands/handlers.h"

/* A logo's setting is its key's two letters and its justification as a digit. */
enum { SETTING_BYTES = 3 };

static const uint8_t *logo_setting(const escpos_printer *p, int logo)
{
    const struct bitmap *stored =
        store_find(&p->memory.nv, ESCPOS_NV_SETTING, LOGOS + (unsigned)logo);
    return stored && stored->stride == SETTING_BYTES ? stored->dots : NULL;
}

static void set_logo(escpos_printer *p, enum logo logo, struct bytes arg)
{
    if (read_key(p, arg.at + 1) && in_range(p, arg.at[3], '0', '2') &&
        !store_put_bytes(&p->memory.nv, ESCPOS_NV_SETTING, LOGOS + (unsigned)logo,
                         (struct bytes){arg.at + 1, SETTING_BYTES}))
        out_of_memory(p);
}

void on_top_logo(escpos_printer *p, struct bytes arg)
{
    set_logo(p, TOP_LOGO, arg);
    if (arg.at[4])
        warn(p, APPROXIMATED, "the %d lines that it removes after the logo are still shown",
             arg.at[4]);
}

void on_bottom_logo(escpos_printer *p, struct bytes arg)
{
    set_logo(p, BOTTOM_LOGO, arg);
}

void on_clear_logo(escpos_printer *p, struct bytes arg)
{
    const int logo = selector(p, arg.at[1], BOTTOM_LOGO);
    if (logo >= 0 && is_spelled(p, bytes_after(arg, 2), "CLR"))
        store_remove(&p->memory.nv, ESCPOS_NV_SETTING, LOGOS + (unsigned)logo);
}

void on_send_logo(escpos_printer *p, struct bytes arg)
{
    const int logo = selector(p, arg.at[1], BOTTOM_LOGO);
    const uint8_t *setting = logo >= 0 ? logo_setting(p, logo) : NULL;
    if (logo >= 0)
        reply_block(p, "7H", (struct bytes){setting, setting ? SETTING_BYTES : 0},
                    setting ? "the logo's key and justification" : "no logo is set");
}

void on_logo_occasions(escpos_printer *p, struct bytes arg)
{
    warn(p, APPROXIMATED, "the top logo is shown after each cut, and on no other occasion");
}

void on_enable_logo(escpos_printer *p, struct bytes arg)
{
    const int logo = selector(p, arg.at[1], BOTTOM_LOGO), off = selector(p, arg.at[2], 1);
    if (logo >= 0 && off >= 0)
        p->settings.logo_off[logo] = off;
}

void print_logo(escpos_printer *p, enum logo logo)
{
    const uint8_t *setting = p->settings.logo_off[logo] ? NULL : logo_setting(p, (int)logo);
    const struct bitmap *image =
        setting ? store_find(&p->memory.nv, ESCPOS_NV_GRAPHIC, setting[0] * 256U + setting[1])
                : NULL;
    if (!image)
        return;
    const int justification = p->settings.justification;
    p->settings.justification = setting[2] % 3;
    block_print_image(p, image, scale_of_mode(0), 0);
    p->settings.justification = justification;
}
