#include "head/model.h"

#include <stdlib.h>
#include <string.h>

enum { HALF_STEPS_A_ROW = 4, LTP02_BACKLASH_STEPS = 48 };

struct model *model_new(bool is_ltp02, double volts, int strobe_lines)
{
    struct model *model = calloc(1, sizeof *model);
    if (!model)
        abort();
    model->is_ltp02 = is_ltp02;
    model->volts = volts;
    model->strobe_lines = strobe_lines;
    model->pins = PIN_LATCH;
    model->phase = -1;
    model->half_steps = is_ltp02 ? -LTP02_BACKLASH_STEPS : 0;
    for (int x = 0; x < MODEL_DOTS; x++)
        model->shifted[x] = model->latched[x] = x % 3; /* it powers up holding anything */
    return model;
}

static void require(struct model *model, bool kept, const char *violation)
{
    if (!kept && !model->violation)
        model->violation = violation;
}

static bool is_heating(const struct model *model, int x)
{
    return model->latched[x] &&
           model->pins >> (STROBE_SHIFT + x * model->strobe_lines / MODEL_DOTS) & 1;
}

static double watts_a_dot(const struct model *model, int dots)
{
    const double volts = model->is_ltp02 ? 1.124 * model->volts - 1.182 : model->volts;
    const double ohms = model->is_ltp02 ? 189 + 0.278 * dots : 195 + 0.05 * dots;
    return volts * volts * (model->is_ltp02 ? 180 : 176) / (ohms * ohms);
}

static void end_pulse(struct model *model, uint64_t time_ns)
{
    const int row = model->half_steps / HALF_STEPS_A_ROW;
    const uint8_t halves = model->is_ltp02 ? 1 << model->half_steps % HALF_STEPS_A_ROW / 2 : 3;
    int dots = 0;
    require(model, model->half_steps >= 0 && row < MODEL_ROWS, "heating off the paper");
    for (int x = 0; x < MODEL_DOTS && !model->violation; x++) {
        if (!is_heating(model, x))
            continue;
        require(model, !(model->burns[row][x] & halves), "a dot is burnt twice");
        require(model, model->heated_from_ns >= model->cooled_from_ns[x] + 500000,
                "a dot has no rest between pulses");
        model->burns[row][x] |= halves;
        model->cooled_from_ns[x] = time_ns;
        dots++;
    }
    const double pulse_ms = (double)(time_ns - model->heated_from_ns) / 1e6;
    const double energy_mj = watts_a_dot(model, dots) * pulse_ms;
    require(model, dots <= (model->is_ltp02 ? 45 : 64), "too many dots at once");
    require(model, model->is_ltp02 ? energy_mj <= 0.41 && pulse_ms <= 1.84 : energy_mj <= 0.20,
            "too much energy");
    model->most_energy_mj = energy_mj > model->most_energy_mj ? energy_mj : model->most_energy_mj;
    model->strobe_ended_ns = time_ns;
}

/* The ramp, as far as Seiko's table is known, and then the top rate. */
static double shortest_step_us(const struct model *model)
{
    static const double ramp_us[] = {4291, 2652, 2048, 1719, 1507};
    const double volts = model->volts, ltp02_rate = 534 * volts - 1339;
    const double rate = model->is_ltp02 ? (ltp02_rate < 3200 ? ltp02_rate : 3200)
                        : volts > 7.8   ? 1320
                        : volts > 5     ? 1200
                                        : 980;
    return (model->steps_since_rest < 5 ? ramp_us[model->steps_since_rest] : 1e6 / rate) - 2;
}

static void move_motor(struct model *model, uint64_t time_ns, uint32_t old_coils, uint32_t coils)
{
    /* A+, A+B-, B-, A-B-, A-, A-B+, B+, A+B+, where the bits are A+, A-, B+, B-. */
    static const uint8_t order[] = {1, 9, 8, 10, 2, 6, 4, 5};
    const uint8_t *found = memchr(order, (int)coils, sizeof order);
    const int phase = found ? (int)(found - order) : -1;
    require(model, !coils || found, "both ends of a coil are driven");
    if (!old_coils) {
        require(model, model->phase < 0 || phase == model->phase,
                "the motor starts in another phase than it stopped");
        model->energised_ns = time_ns;
        model->steps_since_rest = 0;
    } else if (coils) {
        require(model, phase == (model->phase + 1) % 8,
                "the motor skips a phase or runs backwards");
        require(model, (double)(time_ns - model->stepped_ns) / 1000 >= shortest_step_us(model),
                "the motor steps too fast");
        model->half_steps++;
        model->steps_since_rest++;
    }
    require(model, time_ns - model->energised_ns <= (model->is_ltp02 ? 10 : 30) * 1000000000ULL,
            "the motor runs too long");
    model->phase = coils ? phase : model->phase;
    model->stepped_ns = time_ns;
}

void model_set_pins(struct model *model, uint64_t time_ns, uint32_t pins)
{
    const uint32_t changed = pins ^ model->pins, rose = changed & pins,
                   strobes = pins >> STROBE_SHIFT;
    const bool heaters_are_off = !strobes && time_ns >= model->strobe_ended_ns + 36000;
    if (changed >> STROBE_SHIFT && model->pins >> STROBE_SHIFT)
        end_pulse(model, time_ns);
    if (rose >> STROBE_SHIFT) {
        require(model, time_ns >= model->strobe_ended_ns + 36000,
                "a pulse overlaps the last one's lag");
        require(model, model->pins & PIN_POWER && model->pins & PIN_LATCH,
                "a strobe without power, or while latching");
        require(model, !model->must_not_heat, "heating although it must not");
        model->heated_from_ns = time_ns;
    }
    if (rose & PIN_CLOCK) {
        require(model, !(changed & PIN_DATA), "data changes on the rising edge");
        memmove(model->shifted, model->shifted + 1, MODEL_DOTS - 1);
        model->shifted[MODEL_DOTS - 1] = pins & PIN_DATA;
    }
    if (!(pins & PIN_LATCH)) {
        require(model, heaters_are_off, "latching while heating");
        memcpy(model->latched, model->shifted, MODEL_DOTS);
    }
    require(model, !(rose & PIN_POWER) || (!strobes && !memchr(model->latched, true, MODEL_DOTS)),
            "power comes on over a latch that is not clear");
    if (changed >> MOTOR_SHIFT & 15) {
        require(model, !strobes, "stepping while heating");
        move_motor(model, time_ns, model->pins >> MOTOR_SHIFT & 15, pins >> MOTOR_SHIFT & 15);
    }
    model->pins = pins;
}

void model_expect_off(struct model *model)
{
    require(model, !(model->pins & PIN_POWER) && !(model->pins >> MOTOR_SHIFT),
            "power, a coil or a strobe is left on");
}

int model_rows(const struct model *model)
{
    return model->half_steps > 0 ? model->half_steps / HALF_STEPS_A_ROW : 0;
}

bool model_dot(const struct model *model, int x, int y)
{
    return model->burns[y][x] == 3;
}
