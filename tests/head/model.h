/* A thermal mechanism as its pins see it: shift register, latch, strobes and stepper. It is written
 * from the data sheets' figures and includes nothing of the driver's. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { MODEL_DOTS = 384, MODEL_ROWS = 16384 };

/* Electrical levels. The latch is active low and all else active high. */
enum {
    PIN_DATA = 1,
    PIN_CLOCK = 2,
    PIN_LATCH = 4,
    PIN_POWER = 8,
    MOTOR_SHIFT = 4,
    STROBE_SHIFT = 8
};

struct model {
    bool is_ltp02; /* or else a JX-2R-01 */
    double volts;
    int strobe_lines;
    bool must_not_heat;

    uint32_t pins;
    bool shifted[MODEL_DOTS], latched[MODEL_DOTS];
    uint64_t heated_from_ns, strobe_ended_ns, cooled_from_ns[MODEL_DOTS];
    int phase, half_steps, steps_since_rest;
    uint64_t stepped_ns, energised_ns;
    uint8_t burns[MODEL_ROWS][MODEL_DOTS]; /* a bit for each half of the row */
    double most_energy_mj;
    const char *violation; /* the first */
};

/* The caller frees it. */
struct model *model_new(bool is_ltp02, double volts, int strobe_lines);
void model_set_pins(struct model *model, uint64_t time_ns, uint32_t pins);

/* Notes a violation if anything is still on. */
void model_expect_off(struct model *model);
int model_rows(const struct model *model);
bool model_dot(const struct model *model, int x, int y);
