/* What earlier bytes have left in a printer, so that later ones can be printed again by themselves.
 * It is kept as commands, which mean the same in every release and can be given to any printer. */
#pragma once

#include "core/state/memory.h"

/* All zeros is what a printer has at power-on. */
struct inheritance {
    struct buffer commands; /* they print nothing */
    struct buffer macro;    /* apart, since recording one prints it */
    struct store nv;
    int spare_steps; /* fed, short of a whole row */
    bool dumps_hex;
};

void inheritance_free(struct inheritance *inheritance);

/* Call it before the first byte, for the next two. */
void printer_keep_journal(escpos_printer *printer);

/* What the bytes since the last call started with, less what they did not use of images, NV memory
 * and the macro. It may be called from an event. `out` starts zeroed. False when out of memory. */
bool printer_take_inheritance(escpos_printer *printer, struct inheritance *out);

/* All that the next byte would start with. */
bool printer_get_inheritance(escpos_printer *printer, struct inheritance *out);

/* For a printer that has just been switched on. Nothing comes out, but `on_command`, which may be
 * NULL, is told of each command. False when out of memory. */
bool printer_inherit(escpos_printer *printer, const struct inheritance *inheritance,
                     void (*on_command)(void *user, const struct escpos_command *command),
                     void *user);

/* Between jobs: the next job starts with the inheritance, and when it ends all is as it was before.
 * Meanwhile escpos_nv_get gives the printer's own NV memory. False when out of memory. */
bool printer_lend(escpos_printer *printer, const struct inheritance *inheritance);
