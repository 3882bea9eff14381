/* How long to heat, and how hot the head is. */
#pragma once

#include "head/wiring.h"

struct pulse_request {
    int dots, density_percent;
    double celsius;
    double since_last_us; /* since the last firing began */
};

struct pulse {
    uint64_t width_ns;
    uint64_t limit_ns; /* a pulse that runs longer has overheated its dots */
};

struct pulse plan_pulse(const struct wiring *wiring, struct pulse_request request);

/* False if the reading is one that no working thermistor gives. */
bool thermistor_celsius(const struct wiring *wiring, double millivolts, double *celsius);
double thermistor_millivolts(const struct wiring *wiring, double celsius);
