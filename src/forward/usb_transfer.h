/* A read or a write on Linux's usblp driver, which only a blocking call tells the outcome of. A
 * non-blocking write only submits the transfer, and one that fails sets POLLOUT like any other. So
 * each call blocks in a thread of its own. */
#pragma once

#include "base/common.h"

#include <pthread.h>
#include <sys/stat.h>
#include <sys/types.h>

enum transfer_kind { TRANSFER_IN, TRANSFER_OUT };

/* Start it zeroed. */
struct usb_transfer {
    pthread_t thread;
    bool is_started;
    _Atomic bool is_over;
    enum transfer_kind kind;
    int descriptor, error; /* an errno, or 0 */
    uint8_t bytes[4096];
    size_t size, moved;
};

bool is_usb_printer(const struct stat *device);

/* For `size` of its bytes. */
void usb_transfer_start(struct usb_transfer *transfer, enum transfer_kind kind, int descriptor,
                        size_t size);

/* True once for each transfer, when it is over. `moved` and `error` then say how it went. */
bool usb_transfer_collect(struct usb_transfer *transfer);
void usb_transfer_cancel(struct usb_transfer *transfer);
