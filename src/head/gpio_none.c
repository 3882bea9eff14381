#include "head/gpio.h"

struct gpio *gpio_open(const struct wiring *wiring, struct escpos_error *error)
{
    failure(error, "this escpos-emu was built without libgpiod, so only --dry-run works; install "
                   "libgpiod-dev and build it again");
    return NULL;
}

bool gpio_write(struct gpio *gpio, uint32_t levels)
{
    return false;
}

bool gpio_read(struct gpio *gpio, uint32_t *levels)
{
    *levels = 0;
    return false;
}

void gpio_close(struct gpio *gpio)
{
}
