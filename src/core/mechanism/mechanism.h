/* The head, motor, cutter and clock. Commands queue actions here, and each happens when the printer
 * is able to: that is how paper can run out in mid-line and nothing be lost. */
#pragma once

#include "core/mechanism/status.h"
#include "core/state/job.h"
#include "core/state/settings.h"

struct action;

struct mechanism {
    const escpos_profile *profile;
    const struct escpos_options *options;
    const struct settings *settings;
    const struct settings *watch_settings; /* for automatic status: the same, unless it is lent */
    struct job *job;

    struct conditions conditions;
    struct escpos_counters counters;
    bool deselected;
    bool announcing; /* automatic status is being sent */

    struct action *first, *last;
    size_t queued_bytes;
    enum escpos_hold hold;
    struct buffer cells; /* scratch for the line being reported */

    uint64_t clock_ns;
    uint64_t now_ns;  /* the caller's time */
    uint64_t line_ns; /* when the serial line delivered the last byte read */

    uint64_t rows;    /* fed since power-on */
    uint64_t ink_end; /* the row after the last one with a dot */
    uint64_t last_cut_y;
    int spare_steps; /* fed, short of a whole row */

    bool cut_booked, booked_partial;
    uint64_t booked_at_row;
    bool waiting_for_button;
};

enum cut_kind { CUT_HERE, CUT_PULLED_BACK, CUT_BOOKED };

/* `dots` holds rows as wide as the head, or is NULL for blank paper. */
void queue_rows(struct mechanism *m, const uint8_t *dots, size_t count);

/* Feeds blank paper. */
void queue_steps(struct mechanism *m, int steps);

/* `line`'s y values count from `height` rows back. */
void queue_line(struct mechanism *m, const struct escpos_line *line, int height);
void queue_cut(struct mechanism *m, enum cut_kind kind, bool partial, int booked_rows);
void queue_pulse(struct mechanism *m, int pin, int on_ms, int off_ms);
void queue_beep(struct mechanism *m, int count, int duration_ms);
void queue_pause(struct mechanism *m, int duration_ms);
void queue_wait_for_button(struct mechanism *m);

/* Answers the running command: at once if it is real-time, or else in its turn. */
void reply(struct mechanism *m, struct bytes bytes, const char *meaning);
void reply_now(struct mechanism *m, const char *to, struct bytes bytes, const char *meaning);

void mechanism_run(struct mechanism *m);
void mechanism_clear(struct mechanism *m);
struct escpos_counters mechanism_counters(const struct mechanism *m);
uint64_t mechanism_due_us(const struct mechanism *m);
uint64_t mechanism_waiting_offset(const struct mechanism *m);

/* A press feeds a line, and a paced printer goes on for as long as the button is down. */
void mechanism_press_button(struct mechanism *m, uint64_t offset);
void mechanism_feed_by_button(struct mechanism *m, uint64_t offset);

/* Holds the clock back until a serial line could have delivered these bytes. */
void clock_wait_for_bytes(struct mechanism *m, size_t size);
