/* Sensors and faults, and the status bytes that show them. */
#pragma once

#include "core/profile/profile.h"

enum condition { PAPER, COVER, DRAWER, HEAD, CUTTER, VOLTAGE, BUTTON, ROLL_MM };
enum { PAPER_NEAR_END = 1, PAPER_OUT, DRAWER_OPEN = 1, HEAD_HOT = 1, HEAD_MISSING };

struct conditions {
    int values[ROLL_MM]; /* by enum condition; 0 is the healthy default */
    bool roll_is_finite;
    uint64_t roll_rows;  /* left on it */
    bool press_is_taken; /* the button's press went to something other than feeding */
    bool press_tests;
};

void condition_change(escpos_printer *p, enum condition condition, int value);
void conditions_use_paper(escpos_printer *p, size_t rows);

/* A bit per enum signal. */
unsigned current_signals(const escpos_printer *p);
bool printer_is_online(const escpos_printer *p);
bool button_is_feeding(const escpos_printer *p);
const char *lamp_pattern(const escpos_printer *p);

/* "online", or "offline, paper-out". */
void describe_signals(const escpos_printer *p, char *text, size_t size);

/* Replies with status bytes and what they say: in turn, or at once as `to`. */
void send_status(escpos_printer *p, const struct status_byte *bytes, size_t count, const char *to);
void send_automatic_status(escpos_printer *p, const char *to);
void send_extended_status(escpos_printer *p, const char *to);
void send_offline_response(escpos_printer *p, const char *to);

/* Sends automatic status if a watched signal differs from `before`. */
void announce_status(escpos_printer *p, unsigned before);
