#include "forward/usb_transfer.h"

#include "ports/thread.h"

#include <errno.h>
#include <signal.h>
#include <sys/sysmacros.h>
#include <unistd.h>

enum { USB_MAJOR = 180, CANCEL_SIGNAL = SIGURG, CANCEL_AGAIN_US = 500 };

bool is_usb_printer(const struct stat *device)
{
    return S_ISCHR(device->st_mode) && major(device->st_rdev) == USB_MAJOR;
}

static void *run(void *argument)
{
    struct usb_transfer *transfer = argument;
    sigset_t cancel;
    sigemptyset(&cancel);
    sigaddset(&cancel, CANCEL_SIGNAL);
    pthread_sigmask(SIG_UNBLOCK, &cancel, NULL);
    const ssize_t count = transfer->kind == TRANSFER_IN
                              ? read(transfer->descriptor, transfer->bytes, transfer->size)
                              : write(transfer->descriptor, transfer->bytes, transfer->size);
    transfer->moved = count < 0 ? 0 : (size_t)count;
    transfer->error = count < 0 ? errno : 0;
    transfer->is_over = true;
    return NULL;
}

void usb_transfer_start(struct usb_transfer *transfer, enum transfer_kind kind, int descriptor,
                        size_t size)
{
    struct escpos_error error;
    transfer->kind = kind;
    transfer->descriptor = descriptor;
    transfer->size = size;
    transfer->is_over = false;
    transfer->is_started = thread_start(&transfer->thread, run, transfer, &error);
}

bool usb_transfer_collect(struct usb_transfer *transfer)
{
    if (!transfer->is_started || !transfer->is_over)
        return false;
    pthread_join(transfer->thread, NULL);
    transfer->is_started = false;
    return true;
}

static void interrupt(int number)
{
    /* Ending the call with EINTR is all that it is for. */
}

/* pthread_cancel would need libgcc_s at run time. */
void usb_transfer_cancel(struct usb_transfer *transfer)
{
    if (transfer->is_started)
        sigaction(CANCEL_SIGNAL, &(struct sigaction){.sa_handler = interrupt}, NULL);
    while (transfer->is_started && !usb_transfer_collect(transfer)) {
        pthread_kill(transfer->thread, CANCEL_SIGNAL);
        usleep(CANCEL_AGAIN_US);
    }
}
