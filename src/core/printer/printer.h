/* The whole printer. Each layer keeps its own part of it. */
#pragma once

#include "core/commands/macro.h"
#include "core/commands/test_print.h"
#include "core/layout/block.h"
#include "core/layout/line.h"
#include "core/layout/page.h"
#include "core/layout/text.h"
#include "core/mechanism/mechanism.h"
#include "core/mechanism/status.h"
#include "core/parser/parser.h"
#include "core/printer/memory.h"
#include "core/printer/warning.h"

#include <inttypes.h>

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

/* What counts against the limits. */
struct usage {
    uint64_t start_offset, rows, work;
    int warnings;
};

struct job {
    enum job_stage stage;
    uint64_t start_ns, start_row;
    struct usage used;
};

struct escpos_printer {
    const escpos_profile *profile;
    struct escpos_options options;
    struct escpos_callbacks callbacks;
    void *user;

    struct input input;
    struct job job;
    struct parser parser;
    uint64_t offset;                /* of the command or character being run */
    const struct command *realtime; /* the real-time command being run */
    bool announcing;                /* automatic status is being sent */
    bool running, refused;
    char refusal[160];

    struct settings settings;
    struct memory memory;
    struct macro macro;
    struct hex_dump dump;
    struct text text;
    struct line line;
    struct block block;
    struct page page;
    struct mechanism mechanism;
    struct conditions conditions;
};

/* Runs and prints whatever can be just now. */
void printer_run(escpos_printer *p);

/* Drops all that has not printed: the receive buffer, the line, the page and the queue. */
void printer_clear_buffers(escpos_printer *p);

/* Wakes a sleeping printer. True while it is not yet listening. */
bool sleep_swallows(escpos_printer *p);

/* Stamps the event with the time and sends it now. */
void emit_event(escpos_printer *p, struct escpos_event event);
