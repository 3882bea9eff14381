/* The stopwatch of bench.py, in C so that it adds little to what it times.
 *   probe run COUNT OUTPUT COMMAND...   prints nanoseconds and peak kilobytes, a line a run
 *   probe ping COUNT PORT               prints nanoseconds, a line a round trip of DLE EOT 1
 *   probe watch PORT                    pings from its first line until stdin ends, and prints the
 * longest */
#include <arpa/inet.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

extern char **environ;

static long long now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* `check` has done all its work when it exits 1. */
static bool is_finding(char **command, int status)
{
    return command[1] && strcmp(command[1], "check") == 0 && WEXITSTATUS(status) == 1;
}

static int time_runs(long count, const char *output, char **command)
{
    for (; count > 0; count--) {
        posix_spawn_file_actions_t actions;
        struct rusage usage;
        pid_t child = 0;
        int status = 0;
        unlink(output);
        const int descriptor = open(output, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, descriptor, STDOUT_FILENO);
        const long long start_ns = now_ns();
        if (posix_spawn(&child, command[0], &actions, NULL, command, environ) != 0 ||
            wait4(child, &status, 0, &usage) != child ||
            (status != 0 && !is_finding(command, status)))
            return 1;
        printf("%lld %ld\n", now_ns() - start_ns, usage.ru_maxrss);
        posix_spawn_file_actions_destroy(&actions);
        close(descriptor);
    }
    return 0;
}

static int connect_to(const char *port)
{
    const struct sockaddr_in address = {.sin_family = AF_INET,
                                        .sin_port = htons((uint16_t)strtol(port, NULL, 10)),
                                        .sin_addr = {htonl(INADDR_LOOPBACK)}};
    const int descriptor = socket(AF_INET, SOCK_STREAM, 0);
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    if (connect(descriptor, (const struct sockaddr *)&address, sizeof address) != 0)
        exit(1);
    return descriptor;
}

static long long ping_ns(int descriptor)
{
    char reply[8];
    nanosleep(&(struct timespec){.tv_nsec = 300000}, NULL);
    const long long start_ns = now_ns();
    if (write(descriptor, "\x10\4\1", 3) != 3 || read(descriptor, reply, sizeof reply) <= 0)
        exit(1);
    return now_ns() - start_ns;
}

static int time_pings(long count, int descriptor)
{
    for (; count > 0; count--)
        printf("%lld\n", ping_ns(descriptor));
    return 0;
}

static int watch_pings(int descriptor)
{
    long long longest_ns = 0;
    printf("%lld\n", ping_ns(descriptor));
    fflush(stdout);
    do {
        const long long time_ns = ping_ns(descriptor);
        longest_ns = time_ns > longest_ns ? time_ns : longest_ns;
    } while (poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, 0) == 0);
    printf("%lld\n", longest_ns);
    return 0;
}

int main(int argc, char **argv)
{
    if (argc > 4 && strcmp(argv[1], "run") == 0)
        return time_runs(strtol(argv[2], NULL, 10), argv[3], argv + 4);
    if (argc == 4 && strcmp(argv[1], "ping") == 0)
        return time_pings(strtol(argv[2], NULL, 10), connect_to(argv[3]));
    if (argc == 3 && strcmp(argv[1], "watch") == 0)
        return watch_pings(connect_to(argv[2]));
    return 2;
}
