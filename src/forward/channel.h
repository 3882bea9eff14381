/* The way to the real printer: a TCP connection, a serial port or a device such as /dev/usb/lp0. */
#pragma once

#include "forward/usb_transfer.h"
#include "serve/way_out.h"

#include <sys/socket.h>

enum channel_kind { TCP_CHANNEL, SERIAL_CHANNEL, USB_CHANNEL, PIPE_CHANNEL, DEVICE_CHANNEL };

enum channel_state {
    CHANNEL_CLOSED,
    CHANNEL_CONNECTING,
    CHANNEL_OPEN,
    CHANNEL_FINISHING, /* we have said that no more will come */
    CHANNEL_ENDED,     /* by the far end, with `error`. It waits for channel_close. */
};

struct channel {
    struct server *server;
    const char *name;
    enum channel_kind kind;
    struct sockaddr_storage address;
    socklen_t address_size;

    enum channel_state state;
    int descriptor, error; /* an errno, or 0 for an orderly end */
    struct event *read_event, *write_event;
    struct usb_transfer reading, writing;
    bool is_unreachable;         /* the last attempt failed */
    bool has_finished;           /* as CHANNEL_FINISHING, and still after its end */
    bool is_one_way;             /* no reply can come */
    uint64_t written, delivered; /* since the start; the second have left this machine for good */
    uint64_t changed_us;         /* when the state did */
    uint64_t moved_us;           /* when a byte was last delivered or read, or began to wait */
};

/* Checks what --forward names. Call channel_close whatever the outcome. */
bool channel_prepare(struct channel *channel, struct server *server, struct escpos_error *error);

/* Call it in every step while a channel that is closed or connecting is wanted. */
void channel_connect(struct channel *channel);

/* Both return how many bytes, which is 0 unless the channel is up. Reading also updates
 * `delivered`.
 */
size_t channel_read(struct channel *channel, uint8_t *bytes, size_t size);
size_t channel_write(struct channel *channel, struct bytes bytes);

/* Whether it may be sent anything. */
bool channel_is_ready(const struct channel *channel);

/* How much to write at once. Little waits in the kernel, where no query could pass it. */
size_t channel_room(const struct channel *channel);
void channel_finish(struct channel *channel);

/* What has not been delivered never is. */
void channel_close(struct channel *channel);

/* Whether that long has passed. If not, a step is asked for when it has. */
static inline bool has_elapsed(struct server *server, uint64_t since_us, uint64_t duration_us)
{
    const bool passed = server_now_us(server) >= since_us + duration_us;
    if (!passed)
        server_wake_at(server, since_us + duration_us);
    return passed;
}
