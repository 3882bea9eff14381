#include "head/energy.h"

#include <math.h>

static const double kelvin_at_zero = 273.15, kelvin_at_25 = 298.15;

/* The share of the limit that a pulse may plan to use. The rest is for a late wake-up. */
static const double planned_share = 0.85;

/* Both formulas are the manufacturers', and give microseconds for a microjoule. */
static double jx_us_per_uj(const struct wiring *wiring, int dots)
{
    const double ohms = 195 + (0.05 + wiring->wiring_ohms) * dots;
    return ohms * ohms / (176 * wiring->volts * wiring->volts);
}

static double ltp02_us_per_uj(const struct wiring *wiring, int dots, double since_last_us)
{
    const double ohms = 189 + (0.278 + wiring->wiring_ohms) * dots,
                 volts = 1.124 * wiring->volts - 1.182;
    /* A dot that was heated a moment ago needs less. The table stops at the motor's slowest. */
    const double period_us = fmin(since_last_us, 2 * wiring->mechanism.first_step_us);
    const double share =
        1 - (2230 * wiring->volts - 6429) / ((wiring->volts - 3.78) * (period_us + 2420) + 2100);
    return fmax(share, 0.1) * ohms * ohms / (180 * volts * volts);
}

struct pulse plan_pulse(const struct wiring *wiring, struct pulse_request request)
{
    const struct mechanism_facts *mechanism = &wiring->mechanism;
    const double us_per_uj = mechanism->formula == FORMULA_JX
                                 ? jx_us_per_uj(wiring, request.dots)
                                 : ltp02_us_per_uj(wiring, request.dots, request.since_last_us);
    const double percent = fmin(fmax(request.density_percent, 0) * wiring->density_percent / 100,
                                mechanism->max_density_percent);
    const double energy_uj = fmin(curve_at(&mechanism->energy_uj, request.celsius) * percent / 100,
                                  planned_share * mechanism->max_energy_uj);
    return (struct pulse){(uint64_t)(1000 * fmin(energy_uj * us_per_uj, mechanism->max_pulse_us)),
                          (uint64_t)(1000 * fmin(mechanism->max_energy_uj * us_per_uj,
                                                 mechanism->max_pulse_us / planned_share))};
}

/* The thermistor is the lower half of a divider. */
bool thermistor_celsius(const struct wiring *wiring, double millivolts, double *celsius)
{
    enum { COLDEST = -20, HOTTEST = 120 };
    const struct mechanism_facts *mechanism = &wiring->mechanism;
    const double share = millivolts / 1000 / wiring->divider_volts;
    if (!(share > 0 && share < 1))
        return false;
    const double ohms = wiring->divider_ohms * share / (1 - share);
    *celsius = 1 / (1 / kelvin_at_25 +
                    log(ohms / mechanism->thermistor_ohms) / mechanism->thermistor_beta) -
               kelvin_at_zero;
    return *celsius >= COLDEST && *celsius <= HOTTEST;
}

double thermistor_millivolts(const struct wiring *wiring, double celsius)
{
    const struct mechanism_facts *mechanism = &wiring->mechanism;
    const double ohms =
        mechanism->thermistor_ohms *
        exp(mechanism->thermistor_beta * (1 / (celsius + kelvin_at_zero) - 1 / kelvin_at_25));
    return 1000 * wiring->divider_volts * ohms / (ohms + wiring->divider_ohms);
}
