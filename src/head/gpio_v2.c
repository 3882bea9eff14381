#include "head/gpio.h"

#include <errno.h>
#include <glob.h>
#include <gpiod.h>
#include <stdlib.h>
#include <string.h>

struct gpio {
    const struct wiring *wiring;
    struct gpiod_line_request *request;
};

static bool has_label(struct gpiod_chip *chip, const char *label)
{
    struct gpiod_chip_info *info = gpiod_chip_get_info(chip);
    const bool has = info && strcmp(gpiod_chip_info_get_label(info), label) == 0;
    gpiod_chip_info_free(info);
    return has;
}

static struct gpiod_chip *open_by_label(const char *label)
{
    struct gpiod_chip *chip = NULL;
    glob_t paths = {0};
    glob("/dev/gpiochip*", 0, NULL, &paths);
    for (size_t i = 0; !chip && i < paths.gl_pathc; i++) {
        chip = gpiod_chip_open(paths.gl_pathv[i]);
        if (chip && !has_label(chip, label)) {
            gpiod_chip_close(chip);
            chip = NULL;
        }
    }
    globfree(&paths);
    return chip;
}

static bool add_lines(struct gpiod_line_config *config, const struct gpio_line *lines, size_t count,
                      bool are_outputs)
{
    static const enum gpiod_line_bias biases[] = {GPIOD_LINE_BIAS_AS_IS, GPIOD_LINE_BIAS_PULL_UP,
                                                  GPIOD_LINE_BIAS_PULL_DOWN};
    struct gpiod_line_settings *settings = gpiod_line_settings_new();
    bool added = settings != NULL;
    for (const struct gpio_line *line = lines; added && line < lines + count; line++) {
        gpiod_line_settings_set_direction(settings, are_outputs ? GPIOD_LINE_DIRECTION_OUTPUT
                                                                : GPIOD_LINE_DIRECTION_INPUT);
        if (are_outputs)
            gpiod_line_settings_set_output_value(settings,
                                                 (enum gpiod_line_value)line->is_active_low);
        else
            gpiod_line_settings_set_bias(settings, biases[line->bias]);
        added = !line->is_wired ||
                gpiod_line_config_add_line_settings(config, &line->offset, 1, settings) == 0;
    }
    gpiod_line_settings_free(settings);
    return added;
}

static struct gpiod_line_request *
request_lines(struct gpiod_chip *chip, const struct wiring *wiring, struct escpos_error *error)
{
    struct gpiod_request_config *request_config = gpiod_request_config_new();
    struct gpiod_line_config *config = gpiod_line_config_new();
    struct gpiod_line_request *request = NULL;
    if (request_config && config && add_lines(config, wiring->outputs, OUTPUT_COUNT, true) &&
        add_lines(config, wiring->inputs, INPUT_COUNT, false)) {
        gpiod_request_config_set_consumer(request_config, GPIO_CONSUMER);
        request = gpiod_chip_request_lines(chip, request_config, config);
    }
    if (!request)
        failure(error, LINES_REFUSED_MESSAGE, wiring->chip, strerror(errno));
    gpiod_line_config_free(config);
    gpiod_request_config_free(request_config);
    return request;
}

struct gpio *gpio_open(const struct wiring *wiring, struct escpos_error *error)
{
    struct gpio *gpio = malloc(sizeof *gpio);
    struct gpiod_chip *chip = gpio ? open_by_label(wiring->chip) : NULL;
    if (chip) {
        *gpio = (struct gpio){wiring, request_lines(chip, wiring, error)};
        gpiod_chip_close(chip);
    } else {
        failure(error, gpio ? NO_CHIP_MESSAGE : "out of memory for %s", wiring->chip);
    }
    if (chip && gpio->request)
        return gpio;
    free(gpio);
    return NULL;
}

bool gpio_write(struct gpio *gpio, uint32_t levels)
{
    unsigned offsets[OUTPUT_COUNT];
    enum gpiod_line_value values[OUTPUT_COUNT];
    size_t count = 0;
    for (size_t i = 0; i < OUTPUT_COUNT; i++) {
        offsets[count] = gpio->wiring->outputs[i].offset;
        values[count] = (enum gpiod_line_value)(levels >> i & 1);
        count += gpio->wiring->outputs[i].is_wired;
    }
    return gpiod_line_request_set_values_subset(gpio->request, count, offsets, values) == 0;
}

bool gpio_read(struct gpio *gpio, uint32_t *levels)
{
    *levels = 0;
    for (size_t i = 0; i < INPUT_COUNT; i++) {
        const struct gpio_line *input = &gpio->wiring->inputs[i];
        const enum gpiod_line_value level =
            input->is_wired ? gpiod_line_request_get_value(gpio->request, input->offset)
                            : GPIOD_LINE_VALUE_INACTIVE;
        if (level == GPIOD_LINE_VALUE_ERROR)
            return false;
        *levels |= (uint32_t)level << i;
    }
    return true;
}

void gpio_close(struct gpio *gpio)
{
    gpiod_line_request_release(gpio->request);
    free(gpio);
}
