/* The bipolar stepper: half steps, a ramp, and rests that keep it from overheating. */
#include "head/head.h"

#include <math.h>

enum { A_PLUS = 1, A_MINUS = 2, B_PLUS = 4, B_MINUS = 8, PHASE_COUNT = 8 };

static void drive(struct head *head, unsigned coils)
{
    head_set(head, 15U << LINE_MOTOR, coils << LINE_MOTOR);
}

static void drive_phase(struct head *head)
{
    static const uint8_t phases[PHASE_COUNT] = {
        A_PLUS,  A_PLUS | B_MINUS, B_MINUS, A_MINUS | B_MINUS,
        A_MINUS, A_MINUS | B_PLUS, B_PLUS,  A_PLUS | B_PLUS};
    drive(head, phases[head->motor.phase]);
}

static void count_heat(struct head *head)
{
    struct motor *motor = &head->motor;
    const double duty =
        curve_at(&head->wiring->mechanism.motor_duty_percent, head->wiring->volts) / 100;
    const uint64_t now_ns = head_now_ns(head);
    const double elapsed_s = (double)(now_ns - motor->heat_counted_ns) / 1e9;
    motor->heat_s =
        fmax(motor->heat_s + (motor->is_energised ? elapsed_s : -elapsed_s * duty / (1 - duty)), 0);
    motor->heat_counted_ns = now_ns;
}

bool motor_needs_rest(struct head *head)
{
    /* Stopping takes a moment too, and the limit includes it. */
    const double most_s = head->wiring->mechanism.motor_on_s - 0.25;
    struct motor *motor = &head->motor;
    count_heat(head);
    motor->is_cooling = motor->heat_s > (motor->is_cooling ? 0 : most_s);
    return motor->is_cooling;
}

/* Constant acceleration from the speed that the last step really had. From 4291 us this gives 2652,
 * 2048, 1719 and so on, which is Seiko's table. */
static uint64_t next_interval_ns(const struct head *head)
{
    const struct mechanism_facts *mechanism = &head->wiring->mechanism;
    const double first_rate = 1e6 / mechanism->first_step_us;
    const double rate = head->motor.interval_ns ? 1e9 / (double)head->motor.interval_ns : 0;
    const double faster = (rate + sqrt(rate * rate + 4 * first_rate * first_rate)) / 2;
    return (uint64_t)ceil(1e9 / fmin(faster, curve_at(&mechanism->step_rate, head->wiring->volts)));
}

void motor_step(struct head *head, int half_steps)
{
    struct motor *motor = &head->motor;
    if (half_steps && !motor->is_energised) {
        count_heat(head);
        drive_phase(head);
        motor->is_energised = true;
        motor->stepped_ns = head_now_ns(head);
        motor->interval_ns = 0;
    }
    for (; half_steps > 0; half_steps--) {
        head->board->wait_until(head->board, motor->stepped_ns + next_interval_ns(head), false);
        motor->phase =
            (motor->phase + (head->wiring->motor_is_reversed ? PHASE_COUNT - 1 : 1)) % PHASE_COUNT;
        drive_phase(head);
        const uint64_t now_ns = head_now_ns(head);
        motor->interval_ns = now_ns - motor->stepped_ns;
        motor->stepped_ns = now_ns;
    }
}

void motor_release(struct head *head)
{
    struct motor *motor = &head->motor;
    if (!motor->is_energised)
        return;
    /* The rotor has to settle before it is let go, or the paper creeps. */
    head->board->wait_until(head->board,
                            motor->stepped_ns + (uint64_t)head->wiring->mechanism.hold_ms * 1000000,
                            false);
    count_heat(head);
    drive(head, 0);
    motor->is_energised = false;
}
