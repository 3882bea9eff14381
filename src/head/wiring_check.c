/* What a wiring file as a whole must say before the head may be heated. */
#include "head/wiring.h"

static const char *first_missing(const struct wiring *wiring)
{
    const struct gpio_line *outputs = wiring->outputs;
    const bool by_spi = *wiring->spi_device;
    const struct {
        bool is_given;
        const char *key;
    } needs[] = {
        {*wiring->preset, "[mechanism] preset"},
        {wiring->volts > 0, "[supply] volts"},
        {*wiring->chip, "[gpio] chip"},
        {by_spi || outputs[LINE_DATA].is_wired, "[gpio] data"},
        {by_spi || outputs[LINE_CLOCK].is_wired, "[gpio] clock"},
        {outputs[LINE_LATCH].is_wired, "[gpio] latch"},
        {outputs[LINE_STROBE].is_wired, "[gpio] strobes"},
        {outputs[LINE_POWER].is_wired, "[gpio] power, the switch in the head's supply"},
        {outputs[LINE_MOTOR].is_wired, "[gpio] motor"},
        {wiring->inputs[LINE_PAPER_OUT].is_wired, "[gpio] paper_out"},
        {!*wiring->iio_path || wiring->divider_ohms > 0, "[temperature] divider_ohms"},
    };
    for (size_t i = 0; i < COUNT_OF(needs); i++) {
        if (!needs[i].is_given)
            return needs[i].key;
    }
    return NULL;
}

static const struct gpio_line *line_at(const struct wiring *wiring, size_t index)
{
    return index < OUTPUT_COUNT ? &wiring->outputs[index] : &wiring->inputs[index - OUTPUT_COUNT];
}

static bool check_lines(const struct wiring *wiring, struct escpos_error *error)
{
    const int strobes = wiring_strobe_count(wiring),
              head_strobes = (int)wiring->mechanism.strobe_count;
    for (size_t i = 0; i < OUTPUT_COUNT + INPUT_COUNT; i++) {
        for (size_t j = 0; j < i; j++) {
            const struct gpio_line *one = line_at(wiring, i), *other = line_at(wiring, j);
            if (one->is_wired && other->is_wired && one->offset == other->offset)
                return failure(error, "GPIO %u is given two jobs", one->offset);
        }
    }
    if (*wiring->spi_device &&
        (wiring->outputs[LINE_DATA].is_wired || wiring->outputs[LINE_CLOCK].is_wired))
        return failure(error, "with [spi] device, leave data and clock out of [gpio]");
    return (strobes && head_strobes % strobes == 0 && HEAD_DOTS % (8 * strobes) == 0) ||
           failure(error, "%d strobe lines cannot share the mechanism's %d strobes evenly", strobes,
                   head_strobes);
}

static bool check(const struct wiring *wiring, struct escpos_error *error)
{
    const struct mechanism_facts *mechanism = &wiring->mechanism;
    const char *missing = first_missing(wiring);
    if (missing)
        return failure(error, "the wiring is incomplete: %s is missing", missing);
    if (wiring->volts < mechanism->min_volts || wiring->volts > mechanism->max_volts)
        return failure(error, "%s takes %g to %g volts, not %g", wiring->preset,
                       mechanism->min_volts, mechanism->max_volts, wiring->volts);
    if (mechanism->resume_celsius >= mechanism->too_hot_celsius)
        return failure(error, "resume_celsius must be below too_hot_celsius");
    if ((int)mechanism->steps_per_row % (int)mechanism->firings_per_row)
        return failure(error, "steps_per_row must be a multiple of firings_per_row");
    if (!*wiring->iio_path && !wiring->inputs[LINE_TOO_HOT].is_wired &&
        !wiring->allows_no_temperature_sensor)
        return failure(
            error,
            "there is no temperature sensor; give [temperature] iio or [gpio] too_hot, or take "
            "the risk with [safety] allow_no_temperature_sensor = yes");
    return check_lines(wiring, error);
}

bool wiring_check(const struct wiring *wiring, const char *origin, struct escpos_error *error)
{
    return check(wiring, error) || failure(error, "%s: %s", origin, error->message);
}
