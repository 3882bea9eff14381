/* The whole printer, which only this folder sees. */
#pragma once

#include "core/commands/firmware.h"
#include "core/printer/inheritance.h"
#include "core/printer/step.h"

/* The receive buffer. */
struct input {
    struct buffer bytes;
    size_t read; /* how many of them have run */
    size_t capacity;
    uint64_t received;
    uint64_t lost_since_received;
    struct escpos_scanner scanner;
    uint64_t active_ns; /* when it last had something to do, for ESC 8 */
    uint64_t waking_until_ns;
    uint64_t lost_asleep;
};

enum job_stage { JOB_OVER, JOB_OPEN, JOB_ENDING, JOB_DRAINING };

/* What there was at the last printer_take_inheritance. */
struct receipt_start {
    uint64_t offset;
    struct inheritance whole;
    struct buffer plain_commands; /* without the images */
};

struct escpos_printer {
    const escpos_profile *profile;
    struct escpos_options options;
    struct input input;
    enum job_stage stage;
    uint64_t job_start_ns, job_start_row;
    bool running;
    bool press_tests; /* letting go of the button prints the self-test */
    step_watcher *watcher;
    void *watcher_user;
    struct receipt_start start;
    struct set_aside *aside; /* while it is lent */

    struct firmware firmware;
    struct parser parser;
    struct layout layout;
    struct mechanism mechanism;
    struct job job;
    struct memory memory;
    struct settings settings;
};

/* Runs and prints whatever can be just now. */
void printer_run(escpos_printer *p);

/* Wakes a sleeping printer. True while it is not yet listening. */
bool sleep_swallows(escpos_printer *p);

/* inheritance.c. The first leaves what the commands set, and no other trace; false if it could not.
 */
bool printer_run_silently(escpos_printer *p, struct bytes commands,
                          const struct escpos_callbacks *callbacks, void *user);
const struct store *printer_own_nv(const escpos_printer *p);
void printer_end_loan(escpos_printer *p);
void printer_free_journal(escpos_printer *p);

/* tidy_journal.c */
void printer_tidy_journal(escpos_printer *p);
