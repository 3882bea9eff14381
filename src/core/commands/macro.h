/* The one macro: recorded bytes that GS ^ feeds to the parser again. */
#pragma once

#include "core/base/common.h"

struct macro {
    uint8_t bytes[2048];
    size_t size;
    bool recording, overflowed;

    int repeats_left, pause_ms;
    bool waits_for_button;
    size_t replayed;        /* bytes of this repeat */
    bool replaying;         /* the parser is reading the macro, not the job */
    uint64_t replay_offset; /* of the GS ^ */
};

/* Adds text, or a command that has just ended, to a macro being recorded. */
void macro_record(escpos_printer *p, struct bytes bytes, bool is_command);
void macro_step(escpos_printer *p);
