/* Sends what comes out of the printer to hosts, receipts, logs and the terminal. */
#pragma once

#include "escpos-emu.h"

/* Their user pointer is the server. */
extern const struct escpos_callbacks server_callbacks;
