#include "system/lazy_libraries.h"

#include "system/messages.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>

#define CANNOT_LOAD "cannot load a library that this needs: %s"

static struct library_setup *setups;

static bool is_for(const struct library_setup *setup, const char *library)
{
    return strncmp(library, setup->library, strlen(setup->library)) == 0;
}

void set_up_when_loaded(struct library_setup *setup)
{
    for (size_t i = 0; lazy_functions && lazy_functions[i].name[0]; i++) {
        if (!lazy_addresses[i] && is_for(setup, lazy_functions[i].library)) {
            setup->next = setups;
            setups = setup;
            return;
        }
    }
    setup->run();
}

/* All of a library's functions at once, so that no later call, from a signal handler perhaps,
 * enters the loader. Two threads may do it together: they store the same addresses. */
static bool load(const char *library, int binding)
{
    void *handle = dlopen(library, binding);
    for (size_t i = 0; handle && lazy_functions[i].name[0]; i++) {
        if (strcmp(lazy_functions[i].library, library) != 0)
            continue;
        void *address = dlsym(handle, lazy_functions[i].name);
        if (!address)
            return false;
        lazy_addresses[i] = address;
    }
    for (const struct library_setup *setup = setups; handle && setup; setup = setup->next) {
        if (is_for(setup, library))
            setup->run();
    }
    return handle != NULL;
}

/* RTLD_NOW also finds what a library itself lacks. */
bool load_lazy_libraries(struct escpos_error *error)
{
    for (size_t i = 0; lazy_functions && lazy_functions[i].name[0]; i++) {
        if (!lazy_addresses[i] && !load(lazy_functions[i].library, RTLD_NOW))
            return failure(error, CANNOT_LOAD, dlerror());
    }
    return true;
}

void *lazy_bind(size_t index)
{
    const int callers_errno = errno;
    if (!load(lazy_functions[index].library, RTLD_LAZY)) {
        say(CANNOT_LOAD, dlerror());
        exit(EXIT_TROUBLE);
    }
    errno = callers_errno;
    return lazy_addresses[index];
}
