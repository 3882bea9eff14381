/* The printer's status as ePOS gives it: ours, or with --forward the real one's. */
#pragma once

#include "epos/epos.h"
#include "serve/way_in.h"

enum status_bit {
    STATUS_NO_ANSWER = 0x1,
    STATUS_PRINTED = 0x2,
};

/* Asks a real printer with DLE EOT, or else with ESC v, or else only whether it can be reached.
 * Start it zeroed. */
struct probe {
    struct host host;
    struct connection *connection; /* while it waits */
    const struct status_byte *asked[4];
    uint8_t replies[4];
    size_t asked_count, reply_count;
    uint64_t started_count, finished_count, next_us;

    /* What the last one found. */
    bool was_reached, was_answered;
    unsigned signals;
};

/* Whether the real printer answers it even while it prints. */
bool probe_is_realtime(const struct server *server);
void probe_start(struct probe *probe, struct server *server);

uint32_t read_status(const struct server *server, const struct probe *probe);

/* The error code that a status calls for, or NULL. */
const char *fault_code(uint32_t status);
