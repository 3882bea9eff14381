/* The master sees a close only while nobody has opened the port again, so inotify reports opens,
 * writes and closes in their order. Where bytes could be either client's, they stay in one job. */
#include "files/output.h"
#include "serve/serial.h"
#include "serve/server.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

/* The kernel passes a long write on in 2 KB parts, and reports it only after the last. */
enum { READ_BYTES = 4096, WHOLE_WRITE_BYTES = 1024, NEW_CLIENT_BYTES = 64 };

static bool make_link(struct pty *pty, const char *link, struct escpos_error *error)
{
    char target[PATH_MAX] = "";
    struct stat status;
    if (lstat(link, &status) == 0) {
        /* A link to a pty is taken for one that a killed run left behind. */
        if (readlink(link, target, sizeof target - 1) < 0 ||
            (strncmp(target, "/dev/pts/", 9) != 0 && stat(link, &status) == 0))
            return failure(error, "%s exists and is not a link to a pty, so it is left alone",
                           link);
        unlink(link);
    }
    if (symlink(pty->path, link) != 0)
        return system_failure(error, "make the link", link);
    pty->link = link;
    return true;
}

bool pty_open(struct server *server, const char *link, struct escpos_error *error)
{
    struct pty *pty = &server->pty;
    pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    pty->watcher = -1;
    if (pty->master < 0 || grantpt(pty->master) != 0 || unlockpt(pty->master) != 0 ||
        !ptsname(pty->master))
        return system_failure(error, "open", "a pty");
    snprintf(pty->path, sizeof pty->path, "%s", ptsname(pty->master));
    if (!serial_make_raw(pty->master, 0))
        return system_failure(error, "set up", pty->path);
    /* A user may have only so many inotify instances. Without one, the port is polled. */
    pty->watcher = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    if (pty->watcher >= 0 &&
        inotify_add_watch(pty->watcher, pty->path, IN_OPEN | IN_MODIFY | IN_CLOSE) >= 0)
        pty->watcher_event =
            event_new(server->base, pty->watcher, EV_READ | EV_PERSIST, note_ready, &pty->ready);
    pty->master_event =
        event_new(server->base, pty->master, EV_READ | EV_PERSIST, note_ready, &pty->ready);
    watch_event(pty->watcher_event, true);
    return (pty->master_event || failure(error, "out of memory")) &&
           (!link || make_link(pty, link, error));
}

static void note_activity(struct pty *pty, uint32_t mask)
{
    if (mask & IN_OPEN) {
        pty->reopened |= pty->closed;
        pty->hung_up = false;
        pty->openers++;
    }
    if (mask & IN_MODIFY)
        *(pty->reopened ? &pty->new_client_wrote : &pty->old_client_wrote) = true;
    if (mask & IN_CLOSE && pty->openers > 0)
        pty->closed |= --pty->openers == 0;
}

static void read_activity(struct pty *pty)
{
    struct inotify_event event;
    while (pty->watcher_event && read(pty->watcher, &event, sizeof event) == sizeof event)
        note_activity(pty, event.mask);
}

/* Replies that the last client never read would be the next one's first. */
static void drop_unread_replies(struct pty *pty)
{
    if (!pty->client || !pty->client->has_been_written_to)
        return;
    const int slave = open(pty->path, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (slave >= 0) {
        tcflush(slave, TCIFLUSH);
        close(slave);
    }
}

static void forget_activity(struct pty *pty)
{
    pty->closed = pty->reopened = pty->old_client_wrote = pty->new_client_wrote = false;
}

static void end_client(struct pty *pty)
{
    drop_unread_replies(pty);
    if (pty->client)
        connection_hang_up(pty->client);
    pty->client = NULL;
    forget_activity(pty);
}

static void deliver(struct server *server, struct bytes bytes)
{
    struct pty *pty = &server->pty;
    if (bytes.size && !pty->client)
        pty->client =
            connection_add(server, OVER_PTY, pty->master, pty->link ? pty->link : pty->path);
    if (bytes.size && pty->client)
        connection_take(server, pty->client, bytes);
}

static size_t room_now(struct server *server)
{
    if (server->pty.client)
        return MIN(connection_room(server, server->pty.client), READ_BYTES);
    if (server->connection_count >= MOST_CONNECTIONS)
        return 0;
    return server->options->realtime ? NEW_CLIENT_BYTES : READ_BYTES;
}

static void read_port(struct server *server, size_t room)
{
    struct pty *pty = &server->pty;
    uint8_t at[READ_BYTES];
    struct bytes bytes = {at, 0};
    ssize_t size = 0;
    while (bytes.size < room && (size = read(pty->master, at + bytes.size, room - bytes.size)) > 0)
        bytes.size += (size_t)size;
    const bool drained = size < 0, nobody = drained && errno == EIO;
    if (nobody) {
        pty->hung_up = true;
        pty->openers = 0;
    }
    const bool unread_old_bytes = pty->old_client_wrote;
    read_activity(pty);
    const bool all_old =
        nobody || (drained && !pty->new_client_wrote && bytes.size < WHOLE_WRITE_BYTES);
    const bool changed = nobody || pty->reopened;
    if (changed && !all_old && !unread_old_bytes && !pty->old_client_wrote)
        end_client(pty);
    deliver(server, bytes);
    if ((changed && all_old) || (server->mode != SERVING && drained)) {
        end_client(pty);
    } else if (pty->reopened) {
        drop_unread_replies(pty);
        forget_activity(pty);
    }
    pty->old_client_wrote = !drained || (pty->old_client_wrote && !unread_old_bytes);
    pty->ready = !drained;
}

void pty_step(struct server *server)
{
    struct pty *pty = &server->pty;
    if (!pty->master_event)
        return;
    if (pty->ready)
        read_activity(pty);
    const size_t room = room_now(server);
    const bool polls = pty->hung_up && !pty->watcher_event;
    if (server->mode == STOPPING && server->now_us > server->stop_reading_us) {
        end_client(pty);
        pty->ready = false;
    } else if (room && (pty->ready || polls || server->mode != SERVING)) {
        pty->hung_up = false;
        read_port(server, room);
    }
    watch_event(pty->master_event, room && !pty->hung_up);
    if (room && pty->ready)
        server_wake_at(server, 0);
    if (pty->hung_up && !pty->watcher_event)
        server_wake_at(server, server->now_us + 20000);
}

void pty_close(struct pty *pty)
{
    char target[PATH_MAX] = "";
    if (pty->link && readlink(pty->link, target, sizeof target - 1) > 0 &&
        strcmp(target, pty->path) == 0)
        unlink(pty->link);
    if (pty->master_event)
        event_free(pty->master_event);
    if (pty->watcher_event)
        event_free(pty->watcher_event);
    if (*pty->path) {
        close(pty->master);
        close(pty->watcher);
    }
}
