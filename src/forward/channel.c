#include "forward/channel.h"

#include "ports/events.h"
#include "ports/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

enum {
    RETRY_US = 250000,
    CONNECTING_US = 3000000,
    OLD_REPLIES_US = 50000,
    SOONEST_LOOK_US = 1000,
    LATEST_LOOK_US = 50000,
    PIECE_BYTES = 4096,
    SERIAL_PIECE_BYTES = 256,
};

static void enter(struct channel *channel, enum channel_state state)
{
    channel->state = state;
    channel->changed_us = server_now_us(channel->server);
    server_wake_at(channel->server, 0);
}

static void end(struct channel *channel, int error)
{
    channel->error = error;
    enter(channel, CHANNEL_ENDED);
}

static bool is_up(const struct channel *channel)
{
    return channel->state == CHANNEL_OPEN || channel->state == CHANNEL_FINISHING;
}

/* POLLOUT, POLLERR and POLLHUP. */
static short poll_for_writing(const struct channel *channel)
{
    struct pollfd polled = {channel->descriptor, POLLOUT, 0};
    poll(&polled, 1, 0);
    return polled.revents;
}

/* The others are looked at in turns. */
static bool has_events(const struct channel *channel)
{
    return channel->kind == TCP_CHANNEL || channel->kind == SERIAL_CHANNEL;
}

/* This and the next return why they failed, or NULL. */
static const char *open_socket(struct channel *channel)
{
    /* Keep-alive notices a printer that was switched off, in about 25 s. */
    static const int options[][3] = {
        {IPPROTO_TCP, TCP_NODELAY, 1},   {IPPROTO_TCP, TCP_NOTSENT_LOWAT, PIECE_BYTES},
        {SOL_SOCKET, SO_KEEPALIVE, 1},   {IPPROTO_TCP, TCP_KEEPIDLE, 10},
        {IPPROTO_TCP, TCP_KEEPINTVL, 5}, {IPPROTO_TCP, TCP_KEEPCNT, 3}};
    channel->descriptor =
        socket(channel->address.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (channel->descriptor < 0)
        return strerror(errno);
    for (size_t i = 0; i < COUNT_OF(options); i++)
        setsockopt(channel->descriptor, options[i][0], options[i][1], &options[i][2], sizeof(int));
    const int status =
        connect(channel->descriptor, (struct sockaddr *)&channel->address, channel->address_size);
    return status == 0 || errno == EINPROGRESS ? NULL : strerror(errno);
}

static const char *open_device(struct channel *channel)
{
    const struct options *options = server_options(channel->server);
    struct stat status;
    struct termios modes;
    if (stat(channel->name, &status) != 0)
        return strerror(errno);
    if (!S_ISCHR(status.st_mode) && !S_ISFIFO(status.st_mode))
        return "it is no device";
    channel->is_one_way = S_ISFIFO(status.st_mode);
    channel->descriptor = open(channel->name, (channel->is_one_way ? O_WRONLY : O_RDWR) | O_NOCTTY |
                                                  O_NONBLOCK | O_CLOEXEC);
    if (channel->descriptor < 0)
        return strerror(errno);
    channel->kind = channel->is_one_way           ? PIPE_CHANNEL
                    : is_usb_printer(&status)     ? USB_CHANNEL
                    : isatty(channel->descriptor) ? SERIAL_CHANNEL
                                                  : DEVICE_CHANNEL;
    if (channel->kind == USB_CHANNEL && fcntl(channel->descriptor, F_SETFL, 0) != 0)
        return strerror(errno);
    if (channel->kind != SERIAL_CHANNEL)
        return NULL;
    if (!serial_make_raw(channel->descriptor, options->printer.baud) ||
        tcgetattr(channel->descriptor, &modes) != 0)
        return "the port does not take these settings; check --baud";
    modes.c_iflag = (modes.c_iflag & ~(tcflag_t)IXANY) | (options->flow == FLOW_XONXOFF ? IXON : 0);
    /* Or a printer that is being switched off would seem to answer 00. */
    modes.c_iflag |= IGNBRK | INPCK | IGNPAR;
    modes.c_cflag |= options->flow == FLOW_DTR ? CRTSCTS : 0;
    return tcsetattr(channel->descriptor, TCSANOW, &modes) == 0 ? NULL : strerror(errno);
}

static const char *start_connecting(struct channel *channel)
{
    const char *cause = channel->kind == TCP_CHANNEL ? open_socket(channel) : open_device(channel);
    enter(channel, CHANNEL_CONNECTING);
    if (cause || !has_events(channel))
        return cause;
    struct event_base *base = server_base(channel->server);
    channel->read_event =
        event_new(base, channel->descriptor, EV_READ | EV_PERSIST, note_ready, NULL);
    channel->write_event =
        event_new(base, channel->descriptor, EV_WRITE | EV_PERSIST, note_ready, NULL);
    watch_event(channel->read_event, true);
    watch_event(channel->write_event, true);
    return channel->read_event && channel->write_event ? NULL : "out of memory";
}

static const char *go_on_connecting(struct channel *channel)
{
    int error = 0;
    if (channel->kind == TCP_CHANNEL && !poll_for_writing(channel))
        return has_elapsed(channel->server, channel->changed_us, CONNECTING_US) ? "no answer"
                                                                                : NULL;
    if (channel->kind == TCP_CHANNEL)
        getsockopt(channel->descriptor, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error});
    if (error)
        return strerror(error);
    if (channel->is_unreachable)
        server_say(channel->server, "the printer at %s is back", channel->name);
    channel->is_unreachable = channel->has_finished = false;
    watch_event(channel->write_event, false);
    enter(channel, CHANNEL_OPEN);
    return NULL;
}

void channel_connect(struct channel *channel)
{
    const char *cause = NULL;
    const bool failed = channel->is_unreachable || channel->error;
    if (channel->state == CHANNEL_CLOSED &&
        (!failed || has_elapsed(channel->server, channel->changed_us, RETRY_US))) {
        channel->error = 0;
        cause = start_connecting(channel);
    }
    if (!cause && channel->state == CHANNEL_CONNECTING)
        cause = go_on_connecting(channel);
    if (!cause)
        return;
    if (!channel->is_unreachable)
        server_say(channel->server, "cannot reach the printer at %s: %s; jobs wait for it",
                   channel->name, cause);
    channel->is_unreachable = true;
    channel_close(channel);
}

/* No event tells when bytes have gone, so it looks again: soon at first, and then less often. */
static void look_again(const struct channel *channel)
{
    const uint64_t now_us = server_now_us(channel->server), still_us = now_us - channel->moved_us;
    server_wake_at(channel->server,
                   now_us + MIN(MAX(still_us / 4, SOONEST_LOOK_US), LATEST_LOOK_US));
}

static void note_delivered(struct channel *channel, uint64_t delivered)
{
    if (delivered <= channel->delivered)
        return;
    channel->delivered = delivered;
    channel->moved_us = server_now_us(channel->server);
}

static void collect_usb_write(struct channel *channel)
{
    const struct usb_transfer *writing = &channel->writing;
    if (!usb_transfer_collect(&channel->writing))
        return;
    note_delivered(channel, channel->delivered + writing->moved);
    if (writing->moved < writing->size)
        end(channel, writing->error ? writing->error : EIO);
}

static void count_delivered(struct channel *channel)
{
    int waiting = 0;
    if (channel->delivered == channel->written)
        return;
    if (channel->kind == USB_CHANNEL) {
        collect_usb_write(channel);
        return;
    }
    const short state = has_events(channel) ? 0 : poll_for_writing(channel);
    /* For a socket it counts what has not been acknowledged, even after a reset. */
    const unsigned long request = channel->kind == PIPE_CHANNEL ? FIONREAD : TIOCOUTQ;
    if (channel->kind == DEVICE_CHANNEL ? state == POLLOUT
                                        : ioctl(channel->descriptor, request, &waiting) == 0)
        note_delivered(channel, channel->written - MIN(channel->written, (uint64_t)waiting));
    if (state & (POLLERR | POLLHUP))
        end(channel, EPIPE);
}

/* As read(2) on a descriptor that does not block. */
static ssize_t read_some(struct channel *channel, uint8_t *bytes, size_t size)
{
    struct usb_transfer *reading = &channel->reading;
    if (channel->kind != USB_CHANNEL)
        return read(channel->descriptor, bytes, size);
    if (!reading->is_started)
        usb_transfer_start(reading, TRANSFER_IN, channel->descriptor, size);
    if (!usb_transfer_collect(reading))
        return 0;
    memcpy(bytes, reading->bytes, reading->moved);
    errno = reading->error;
    return reading->error ? -1 : (ssize_t)reading->moved;
}

/* As write(2) on one. */
static ssize_t write_some(struct channel *channel, struct bytes bytes)
{
    struct usb_transfer *writing = &channel->writing;
    if (channel->kind != USB_CHANNEL)
        return write(channel->descriptor, bytes.at, bytes.size);
    if (writing->is_started)
        return 0;
    const size_t size = MIN(bytes.size, sizeof writing->bytes);
    memcpy(writing->bytes, bytes.at, size);
    usb_transfer_start(writing, TRANSFER_OUT, channel->descriptor, size);
    return writing->is_started ? (ssize_t)size : 0;
}

size_t channel_read(struct channel *channel, uint8_t *bytes, size_t size)
{
    if (!is_up(channel))
        return 0;
    const ssize_t count = channel->is_one_way ? 0 : read_some(channel, bytes, size);
    const int error = count < 0 ? errno : 0;
    channel->is_one_way |= !has_events(channel) && error == EINVAL;
    if (error ? error != EAGAIN && error != EINTR && !channel->is_one_way
              : !count && has_events(channel))
        end(channel, error);
    /* A device that has gone may look as if it had taken all. */
    if (is_up(channel) || channel->kind != DEVICE_CHANNEL)
        count_delivered(channel);
    if (!has_events(channel) || channel->delivered < channel->written)
        look_again(channel);
    if (count <= 0)
        return 0;
    channel->moved_us = server_now_us(channel->server);
    server_wake_at(channel->server, 0);
    return (size_t)count;
}

/* A USB printer keeps replies that nobody has read, and a port may open in the middle of one. They
 * must be out of the way before anything is asked. */
bool channel_is_ready(const struct channel *channel)
{
    return channel->state == CHANNEL_OPEN &&
           ((channel->kind != USB_CHANNEL && channel->kind != SERIAL_CHANNEL) ||
            has_elapsed(channel->server, channel->changed_us, OLD_REPLIES_US));
}

size_t channel_room(const struct channel *channel)
{
    if (!channel_is_ready(channel))
        return 0;
    if (channel->kind != SERIAL_CHANNEL)
        return PIECE_BYTES;
    return channel->written - channel->delivered <= SERIAL_PIECE_BYTES ? SERIAL_PIECE_BYTES : 0;
}

size_t channel_write(struct channel *channel, struct bytes bytes)
{
    const bool writes = channel->state == CHANNEL_OPEN && bytes.size;
    const ssize_t count = writes ? write_some(channel, bytes) : 0;
    if (count < 0 && errno != EAGAIN && errno != EINTR)
        end(channel, errno);
    if (channel->state == CHANNEL_ENDED && channel->kind != DEVICE_CHANNEL)
        count_delivered(channel);
    watch_event(channel->write_event, writes && count < (ssize_t)bytes.size);
    if (count <= 0)
        return 0;
    if (channel->delivered == channel->written)
        channel->moved_us = server_now_us(channel->server);
    channel->written += (uint64_t)count;
    server_wake_at(channel->server, 0);
    return (size_t)count;
}

void channel_finish(struct channel *channel)
{
    shutdown(channel->descriptor, SHUT_WR);
    channel->has_finished = true;
    enter(channel, CHANNEL_FINISHING);
}

void channel_close(struct channel *channel)
{
    free_event(&channel->read_event);
    free_event(&channel->write_event);
    usb_transfer_cancel(&channel->reading);
    usb_transfer_cancel(&channel->writing);
    if (channel->delivered < channel->written && channel->kind == TCP_CHANNEL)
        setsockopt(channel->descriptor, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0},
                   sizeof(struct linger));
    if (channel->delivered < channel->written && channel->kind == SERIAL_CHANNEL)
        tcflush(channel->descriptor, TCOFLUSH);
    if (channel->descriptor >= 0)
        close(channel->descriptor);
    channel->descriptor = -1;
    channel->delivered = channel->written;
    enter(channel, CHANNEL_CLOSED);
}
