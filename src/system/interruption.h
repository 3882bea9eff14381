/* Has Ctrl-C and its kin end the program, and in a command with one thread leave no temporary
 * files. */
#pragma once

#include "base/common.h"

/* The kernel drops a signal that process 1, as in a container, has no handler for. This gives it
 * handlers that end it. */
void interruption_allow(void);

/* Whether the signal is neither ignored nor handled, but for the handlers here. */
bool has_default_effect(int number);

/* From now on a signal that ends the program first removes the files noted below. */
void interruption_watch(void);

/* Call it before the file is made. False when out of memory. Without a watch it does nothing. */
bool interruption_note_file(const char *path);

/* While they are held, such signals wait, so that several files can be renamed as one step. */
void interruption_hold(bool held);
