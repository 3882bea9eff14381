#include "serve/serial.h"

#include "files/output.h"
#include "serve/server.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum { XON = 0x11, XOFF = 0x13 };

static speed_t speed_of(long baud)
{
    static const struct {
        long baud;
        speed_t speed;
    } speeds[] = {{300, B300},      {600, B600},       {1200, B1200},     {2400, B2400},
                  {4800, B4800},    {9600, B9600},     {19200, B19200},   {38400, B38400},
                  {57600, B57600},  {115200, B115200}, {230400, B230400}, {460800, B460800},
                  {921600, B921600}};
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        if (speeds[i].baud == baud)
            return speeds[i].speed;
    }
    return B0;
}

bool serial_make_raw(int descriptor, long baud)
{
    struct termios modes;
    if (tcgetattr(descriptor, &modes) != 0)
        return false;
    cfmakeraw(&modes);
    modes.c_iflag &= ~(tcflag_t)IXOFF;
    modes.c_cflag = (modes.c_cflag | CLOCAL | CREAD) & ~(tcflag_t)CRTSCTS;
    return (!baud || cfsetspeed(&modes, speed_of(baud)) == 0) &&
           tcsetattr(descriptor, TCSANOW, &modes) == 0;
}

bool serial_open(struct server *server, const char *path, struct escpos_error *error)
{
    const long baud = server->options->printer.baud;
    if (baud && speed_of(baud) == B0)
        return failure(
            error, "a serial port cannot run at %ld baud; use a standard rate such as 9600", baud);
    const int descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return system_failure(error, "open the serial port", path);
    if (serial_make_raw(descriptor, baud))
        return connection_add(server, OVER_SERIAL, descriptor, path) ||
               failure(error, "out of memory");
    close(descriptor);
    return failure(error, "%s is not a serial port", path);
}

void serial_signal_flow(struct server *server, struct connection *connection)
{
    const int flow = server->options->flow;
    if (connection->descriptor < 0 || connection->kind == OVER_TCP || flow == FLOW_NONE)
        return;
    const struct escpos_progress progress = server_progress(server);
    const size_t capacity = progress.buffered_bytes + progress.room_bytes;
    const bool is_waiting = connection->ticket && connection != server->holder;
    const bool is_full =
        connection == server->holder &&
        progress.room_bytes < (connection->is_told_to_stop ? capacity / 2 : capacity / 8);
    if ((is_waiting || is_full) == connection->is_told_to_stop)
        return;
    connection->is_told_to_stop = is_waiting || is_full;
    if (flow == FLOW_XONXOFF)
        connection_reply(
            server, connection,
            (struct bytes){(const uint8_t[]){connection->is_told_to_stop ? XOFF : XON}, 1}, true);
    else if (connection->kind == OVER_SERIAL)
        ioctl(connection->descriptor, connection->is_told_to_stop ? TIOCMBIC : TIOCMBIS,
              &(int){TIOCM_DTR | TIOCM_RTS});
}
