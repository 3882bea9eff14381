/* The wired lines of one chip. gpio_v1.c, gpio_v2.c or gpio_none.c is built, to suit libgpiod. */
#pragma once

#include "head/wiring.h"

struct gpio;

/* Finds the chip by its label, and takes the outputs at their inactive levels. NULL on failure. */
struct gpio *gpio_open(const struct wiring *wiring, struct escpos_error *error);

/* Sets every output at once. It allocates nothing, so a signal handler may call it. */
bool gpio_write(struct gpio *gpio, uint32_t levels);
bool gpio_read(struct gpio *gpio, uint32_t *levels);
void gpio_close(struct gpio *gpio);

#define GPIO_CONSUMER "escpos-emu"
#define NO_CHIP_MESSAGE                                                                            \
    "no GPIO chip that this user may open has the label \"%s\"; gpiodetect lists them"
#define LINES_REFUSED_MESSAGE "cannot take the lines of %s: %s; gpioinfo shows who has them"
