/* Pulse widths and temperatures against the manufacturers' figures. */
#include "head/energy.h"
#include "unit/suites.h"

#include <stdio.h>

static struct wiring wiring_of(const char *preset, double volts)
{
    char ini[128];
    struct wiring wiring;
    struct escpos_error error;
    snprintf(
        ini, sizeof ini,
        "[mechanism]\npreset = %s\n[supply]\nvolts = %g\n[temperature]\ndivider_ohms = 30000\n",
        preset, volts);
    ck_assert_msg(wiring_parse(ini, "test", &wiring, &error), "%s", error.message);
    return wiring;
}

START_TEST(jx_pulses)
{
    static const double rows[][5] = {
        {5, 1.43, 1.16, 0.98, 1.79}, {7.2, 0.69, 0.56, 0.47, 0.86}, {8.5, 0.49, 0.40, 0.34, 0.62}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const struct wiring wiring = wiring_of("ftp-628", rows[i][0]);
        for (int column = 0; column < 3; column++) {
            const struct pulse pulse =
                plan_pulse(&wiring, (struct pulse_request){64, 100, 5 + 20 * column, 0});
            ck_assert_double_eq_tol((double)pulse.width_ns / 1e6, rows[i][1 + column], 0.006);
            ck_assert_double_eq_tol((double)pulse.limit_ns / 1e6, rows[i][4], 0.006);
        }
    }
}
END_TEST

START_TEST(ltp02_pulses_at_640_steps_a_second)
{
    static const double pulses_ms[] = {1.37, 0.97, 0.71, 0.55, 0.43};
    for (size_t i = 0; i < COUNT_OF(pulses_ms); i++) {
        const struct wiring wiring = wiring_of("ltp02", 5.5 + (double)i);
        const struct pulse pulse =
            plan_pulse(&wiring, (struct pulse_request){45, 100, 20, 2e6 / 640});
        ck_assert_double_eq_tol((double)pulse.width_ns / 1e6, pulses_ms[i], 0.011);
    }
}
END_TEST

START_TEST(thermistor)
{
    const struct wiring wiring = wiring_of("jx-2r-01", 7.2);
    double celsius = 0;
    ck_assert(thermistor_celsius(&wiring, 3300 * 6.2 / 36.2, &celsius)); /* 6.2 kilohms */
    ck_assert_double_eq_tol(celsius, 65, 0.5);
    for (int open = 0; open < 2; open++)
        ck_assert(!thermistor_celsius(&wiring, open ? 3290 : 10, &celsius));
}
END_TEST

TCase *wiring_tests(void)
{
    TCase *tests = tcase_create("wiring");
    tcase_add_test(tests, jx_pulses);
    tcase_add_test(tests, ltp02_pulses_at_640_steps_a_second);
    tcase_add_test(tests, thermistor);
    return tests;
}
