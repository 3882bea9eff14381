/* What a printer prints about itself: the self-test page and the hex dump. */
#pragma once

#include "base/common.h"

struct firmware;

struct hex_dump {
    bool on;
    uint8_t bytes[10]; /* of the line being filled */
    size_t size;
    int presses;
};

void print_self_test(struct firmware *fw);
void hex_dump_begin(struct firmware *fw);
void hex_dump_byte(struct firmware *fw, uint8_t byte);
void hex_dump_flush(struct firmware *fw);

/* The first press of the button prints what is waiting, and the second ends the dump. */
void hex_dump_press(struct firmware *fw);
