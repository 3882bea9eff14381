#include "head/gpio.h"

#include <errno.h>
#include <gpiod.h>
#include <stdlib.h>
#include <string.h>

struct gpio {
    const struct wiring *wiring;
    struct gpiod_chip *chip;
    struct gpiod_line_bulk outputs;
    struct gpiod_line *inputs[INPUT_COUNT];
};

static void spread_levels(const struct wiring *wiring, uint32_t levels,
                          int values[static OUTPUT_COUNT])
{
    for (size_t i = 0, count = 0; i < OUTPUT_COUNT; i++) {
        if (wiring->outputs[i].is_wired)
            values[count++] = (int)(levels >> i & 1);
    }
}

static bool request_outputs(struct gpio *gpio)
{
    const struct gpio_line *outputs = gpio->wiring->outputs;
    int values[OUTPUT_COUNT];
    for (size_t i = 0; i < OUTPUT_COUNT; i++) {
        struct gpiod_line *line =
            outputs[i].is_wired ? gpiod_chip_get_line(gpio->chip, outputs[i].offset) : NULL;
        if (outputs[i].is_wired && !line)
            return false;
        if (line)
            gpiod_line_bulk_add(&gpio->outputs, line);
    }
    spread_levels(gpio->wiring, active_low_lines(outputs, OUTPUT_COUNT), values);
    return gpiod_line_request_bulk_output(&gpio->outputs, GPIO_CONSUMER, values) == 0;
}

static bool request_inputs(struct gpio *gpio)
{
    static const int flags[] = {[BIAS_PULL_UP] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP,
                                [BIAS_PULL_DOWN] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN};
    for (size_t i = 0; i < INPUT_COUNT; i++) {
        const struct gpio_line *input = &gpio->wiring->inputs[i];
        if (!input->is_wired)
            continue;
        gpio->inputs[i] = gpiod_chip_get_line(gpio->chip, input->offset);
        if (!gpio->inputs[i] ||
            gpiod_line_request_input_flags(gpio->inputs[i], GPIO_CONSUMER, flags[input->bias]) != 0)
            return false;
    }
    return true;
}

struct gpio *gpio_open(const struct wiring *wiring, struct escpos_error *error)
{
    struct gpio *gpio = calloc(1, sizeof *gpio);
    if (!gpio) {
        failure(error, "out of memory");
        return NULL;
    }
    *gpio = (struct gpio){.wiring = wiring, .chip = gpiod_chip_open_by_label(wiring->chip)};
    const bool opened = (gpio->chip || failure(error, NO_CHIP_MESSAGE, wiring->chip)) &&
                        ((request_outputs(gpio) && request_inputs(gpio)) ||
                         failure(error, LINES_REFUSED_MESSAGE, wiring->chip, strerror(errno)));
    if (!opened)
        gpio_close(gpio);
    return opened ? gpio : NULL;
}

/* Always the whole request: in 1.x, setting one line of several sets the first and clears the rest.
 */
bool gpio_write(struct gpio *gpio, uint32_t levels)
{
    int values[OUTPUT_COUNT];
    spread_levels(gpio->wiring, levels, values);
    return gpiod_line_set_value_bulk(&gpio->outputs, values) == 0;
}

bool gpio_read(struct gpio *gpio, uint32_t *levels)
{
    *levels = 0;
    for (size_t i = 0; i < INPUT_COUNT; i++) {
        const int level = gpio->inputs[i] ? gpiod_line_get_value(gpio->inputs[i]) : 0;
        if (level < 0)
            return false;
        *levels |= (uint32_t)level << i;
    }
    return true;
}

void gpio_close(struct gpio *gpio)
{
    if (gpio->chip)
        gpiod_chip_close(gpio->chip);
    free(gpio);
}
