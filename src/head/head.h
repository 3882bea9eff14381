/* Drives a bare mechanism. docs/raspberry-pi.md lists the safety rules that it keeps. */
#pragma once

#include "head/board.h"

struct sensors {
    bool paper_out, platen_open, too_hot;
    bool temperature_is_implausible;
    double celsius;
};

struct motor {
    bool is_energised;
    int phase;
    uint64_t stepped_ns, interval_ns; /* the last step, and the time before it */
    double heat_s;                    /* running time that resting has not made up for */
    uint64_t heat_counted_ns;
    bool is_cooling;
};

/* One thread at a time may use it. */
struct head {
    const struct wiring *wiring;
    struct board *board;
    uint32_t active; /* the outputs that are on, whatever their polarity */
    bool is_powered, has_taken_up_backlash;
    uint8_t latched[HEAD_BYTES];
    uint64_t firing_began_ns, firing_ended_ns;
    struct motor motor;
    struct sensors sensors;
    uint64_t temperature_due_ns;
    uint64_t rows, writes;
    bool has_failed; /* it never heats again */
    struct escpos_error fault;
};

enum row_outcome {
    ROW_PRINTED,
    ROW_WAITING,     /* see `sensors`. All is off and the row untouched: offer it again. */
    ROW_INTERRUPTED, /* a signal is waiting to end the process. All is off. */
    ROW_FAILED,      /* see `fault`. All is off. */
};

/* Takes over the board. */
struct head head_on(const struct wiring *wiring, struct board *board);

/* Burns a row, or with NULL feeds a blank one. */
enum row_outcome head_print_row(struct head *head, const uint8_t *dots, int density_percent);

/* Reads the sensors into `sensors`, and returns whether they allow printing. */
bool head_sense(struct head *head);

/* Why it is waiting, in words. */
const char *head_obstacle(const struct head *head);

/* Switches strobes, coils and head power off, until the next row. */
void head_rest(struct head *head);

/* Rests, and closes the board. False if the head has failed at any time. */
bool head_close(struct head *head, struct escpos_error *error);

/* For the files of the driver. */

/* Sets the outputs in `lines` to `active`. After a failure it sets nothing. */
void head_set(struct head *head, uint32_t lines, uint32_t active);
void head_fail(struct head *head, const char *format, ...) PRINTF_LIKE(2);
uint64_t head_now_ns(const struct head *head);
void head_sleep_ns(const struct head *head, uint64_t duration_ns);

/* burn.c */
void burn_latch(struct head *head, const uint8_t dots[static HEAD_BYTES]);
void burn_row(struct head *head, const uint8_t dots[static HEAD_BYTES], int density_percent);

/* motor.c */
void motor_step(struct head *head, int half_steps);
void motor_release(struct head *head);

/* Whether it has run for as long as it may, and has to cool. */
bool motor_needs_rest(struct head *head);
