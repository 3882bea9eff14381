/* Loading every shared library would take longer than printing a receipt. So the program is linked
 * with stubs in place of their functions, and a library is loaded at the first call into it.
 * tools/lazy-stubs writes the stubs. */
#pragma once

#include "base/common.h"

/* Loads them all now, or says which cannot be. For a program that runs long, and must not end half
 * way through a receipt for the lack of one. */
bool load_lazy_libraries(struct escpos_error *error);

struct library_setup {
    const char *library; /* how its name starts, such as "libjansson" */
    void (*run)(void);
    struct library_setup *next;
};

/* For a constructor that would otherwise load a library. `run` is called once the library is
 * there, which may be now. The struct must last. */
void set_up_when_loaded(struct library_setup *setup);

/* For the stubs. The names are arrays because pointers would be relocated at every start. */
struct lazy_function {
    char library[40], name[64];
};

/* Both are missing from a program that has no stubs. An empty name ends the list. */
extern const struct lazy_function lazy_functions[] __attribute__((weak));
extern void *_Atomic lazy_addresses[] __attribute__((weak));

/* Returns the function's address, or says why it cannot and exits. */
void *lazy_bind(size_t index);
