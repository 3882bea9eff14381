/* All that the driver touches: pins, a converter and a clock. */
#pragma once

#include "head/wiring.h"

/* Levels are electrical, a bit for each enum output_line or input_line. */
struct board {
    bool (*write)(struct board *board, uint32_t levels);
    bool (*read)(struct board *board, uint32_t *levels);
    bool (*shift)(struct board *board, const uint8_t dots[HEAD_BYTES]); /* NULL without SPI */
    bool (*read_millivolts)(struct board *board, double *millivolts);
    uint64_t (*now_ns)(struct board *board);

    /* With `spin` it makes no system call that could give up the processor. */
    void (*wait_until)(struct board *board, uint64_t time_ns, bool spin);

    /* Asks for real-time priority and locked memory, for the calling thread. */
    bool (*claim_processor)(struct board *board, struct escpos_error *error);
    bool (*close)(struct board *board, struct escpos_error *error);
};

/* Both start with every output inactive, and return NULL on failure. The wiring must outlive them.
 */
struct board *real_board_open(const struct wiring *wiring, struct escpos_error *error);

/* No hardware: healthy sensors, a clock that takes no time, and the waveform in a file if named. */
struct board *dry_board_open(const struct wiring *wiring, const char *vcd_path,
                             struct escpos_error *error);
