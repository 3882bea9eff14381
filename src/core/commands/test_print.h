/* What a printer prints about itself: the self-test page and the hex dump. */
#pragma once

#include "core/base/common.h"

struct hex_dump {
    bool on;
    uint8_t bytes[10]; /* of the line being filled */
    size_t size;
    int presses;
};

void print_self_test(escpos_printer *p);
void hex_dump_byte(escpos_printer *p, uint8_t byte);
void hex_dump_flush(escpos_printer *p);

/* The first press of the button prints what is waiting, and the second ends the dump. */
void hex_dump_press(escpos_printer *p);
