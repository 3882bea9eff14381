/* NV graphics that print by themselves, before and after each cut. */
#include "core/commands/handlers.h"

/* A logo's setting is its key's two letters and its justification as a digit. */
enum { SETTING_BYTES = 3 };

static const uint8_t *logo_setting(struct firmware *fw, int logo)
{
    const struct bitmap *stored =
        use_stored(fw, &fw->memory->nv, ESCPOS_NV_SETTING, LOGOS + (unsigned)logo);
    return stored && stored->stride == SETTING_BYTES ? stored->dots : NULL;
}

static void set_logo(struct firmware *fw, enum logo logo, struct bytes arg)
{
    if (read_key(fw, arg.at + 1) && in_range(fw->job, arg.at[3], '0', '2') &&
        !store_put_bytes(&fw->memory->nv, ESCPOS_NV_SETTING, LOGOS + (unsigned)logo,
                         (struct bytes){arg.at + 1, SETTING_BYTES}))
        out_of_memory(fw->job);
}

void on_top_logo(struct firmware *fw, struct bytes arg)
{
    set_logo(fw, TOP_LOGO, arg);
    if (arg.at[4])
        warn(fw->job, APPROXIMATED, "the %d lines that it removes after the logo are still shown",
             arg.at[4]);
}

void on_bottom_logo(struct firmware *fw, struct bytes arg)
{
    set_logo(fw, BOTTOM_LOGO, arg);
}

void on_clear_logo(struct firmware *fw, struct bytes arg)
{
    const int logo = selector(fw->job, arg.at[1], BOTTOM_LOGO);
    if (logo >= 0 && is_spelled(fw, bytes_after(arg, 2), "CLR"))
        store_remove(&fw->memory->nv, ESCPOS_NV_SETTING, LOGOS + (unsigned)logo);
}

void on_send_logo(struct firmware *fw, struct bytes arg)
{
    enum { OCCASIONS = 2 };
    /* Only a model whose own replies are known repeats the question's two parameters. */
    const char *occasions = fw->profile->logo_occasions;
    const int logo = selector(fw->job, arg.at[1], *occasions ? OCCASIONS : BOTTOM_LOGO);
    if (logo < 0)
        return;
    const char header[] = {'7', 'H', *occasions ? '2' : '\0', (char)('0' + logo), '\0'};
    const uint8_t *setting = logo_setting(fw, logo);
    if (logo == OCCASIONS)
        reply_block(fw, header, string_bytes(occasions), "when the top logo prints");
    else
        reply_block(fw, header, (struct bytes){setting, setting ? SETTING_BYTES : 0},
                    setting ? "the logo's key and justification" : "no logo is set");
}

void on_logo_occasions(struct firmware *fw, struct bytes arg)
{
    warn(fw->job, APPROXIMATED, "the top logo is shown after each cut, and on no other occasion");
}

void on_enable_logo(struct firmware *fw, struct bytes arg)
{
    const int logo = selector(fw->job, arg.at[1], BOTTOM_LOGO),
              off = selector(fw->job, arg.at[2], 1);
    if (logo >= 0 && off >= 0)
        fw->settings->logo_off[logo] = off;
}

void print_logo(struct firmware *fw, enum logo logo)
{
    const uint8_t *setting = fw->settings->logo_off[logo] ? NULL : logo_setting(fw, (int)logo);
    const struct bitmap *image =
        setting ? use_stored(fw, &fw->memory->nv, ESCPOS_NV_GRAPHIC, setting[0] * 256U + setting[1])
                : NULL;
    if (!image)
        return;
    const int justification = fw->settings->justification;
    fw->settings->justification = setting[2] % 3;
    block_print_image(fw->layout, image, scale_of_mode(0), 0);
    fw->settings->justification = justification;
}
