/* `run`: a private printer for one command. */
#include "cli/commands.h"
#include "compare/expected_receipts.h"
#include "files/output.h"
#include "http/http.h"

#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

enum { NOT_RUNNABLE = 126, NOT_FOUND = 127, KILLED_BY_SIGNAL = 128 };

struct running {
    struct server server;
    struct printed_receipts printed;
    pid_t child; /* 0 once it has ended */
    int status;
};

static void keep_receipt(void *user, struct receipt *receipt)
{
    struct running *running = user;
    const struct printed_receipt kept = {receipt->id, receipt->sheet.layout};
    if (buffer_append(&running->printed.list, &kept, sizeof kept))
        receipt->sheet.layout = (struct layout){0};
    else
        running->server.failed = true;
}

static void on_signal(evutil_socket_t descriptor, short what, void *user)
{
    struct running *running = user;
    struct signalfd_siginfo signal;
    int status = 0;
    while (read(descriptor, &signal, sizeof signal) == sizeof signal) {
        /* What the terminal sends has reached the command already. */
        if (signal.ssi_signo != SIGCHLD && running->child && signal.ssi_code != SI_KERNEL)
            kill(running->child, (int)signal.ssi_signo);
        else if (signal.ssi_signo != SIGCHLD && !running->child)
            server_stop(&running->server, STOPPING);
    }
    if (running->child && waitpid(running->child, &status, WNOHANG) == running->child) {
        running->child = 0;
        running->status =
            WIFSIGNALED(status) ? KILLED_BY_SIGNAL + WTERMSIG(status) : WEXITSTATUS(status);
        server_stop(&running->server, DRAINING);
    }
}

static void start_command(struct running *running, char **command, const sigset_t *mask)
{
    const struct server *server = &running->server;
    posix_spawnattr_t attributes;
    sigset_t ignored_here;
    sigemptyset(&ignored_here);
    sigaddset(&ignored_here, SIGPIPE);
    sigaddset(&ignored_here, SIGXFSZ);
    setenv("ESCPOS_HOST", "127.0.0.1", 1);
    setenv("ESCPOS_PORT", strrchr(server->tcp.name, ':') + 1, 1);
    setenv("ESCPOS_TTY", server->pty.path, 1);
    setenv("ESCPOS_HTTP", http_address(server->http), 1);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, mask);
    posix_spawnattr_setsigdefault(&attributes, &ignored_here);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    const int cause =
        posix_spawnp(&running->child, command[0], NULL, &attributes, command, environ);
    posix_spawnattr_destroy(&attributes);
    if (cause == 0)
        return;
    say("cannot run %s: %s", command[0], strerror(cause));
    running->child = 0;
    running->status = cause == ENOENT ? NOT_FOUND : NOT_RUNNABLE;
    server_stop(&running->server, STOPPING);
}

/* Returns the command's exit status, or ours if the printer failed. */
static int serve_command(struct running *running, char **command)
{
    static const int watched[] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2};
    sigset_t signals, mask;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(watched); i++)
        sigaddset(&signals, watched[i]);
    signal(SIGCHLD, SIG_DFL);
    pthread_sigmask(SIG_BLOCK, &signals, &mask);
    const int descriptor = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
    struct event *event = descriptor < 0 ? NULL
                                         : event_new(running->server.base, descriptor,
                                                     EV_READ | EV_PERSIST, on_signal, running);
    if (!event) {
        say("cannot watch for signals: %s", strerror(errno));
        return EXIT_TROUBLE;
    }
    watch_event(event, true);
    start_command(running, command, &mask);
    const bool whole = server_run(&running->server) && !running->server.refusal_count;
    event_free(event);
    close(descriptor);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    return running->status ? running->status : whole ? EXIT_DONE : EXIT_TROUBLE;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    return remove(path);
}

static bool prepare_folders(const struct options *options, char scratch[static PATH_MAX],
                            struct escpos_error *error)
{
    if (options->update && !options->expect)
        return failure(error, "--update needs --expect DIR, the folder to bring up to date");
    if (options->update && !make_folders(options->expect, error))
        return false;
    if (options->expect && access(options->expect, R_OK) != 0)
        return failure(error, "cannot read %s: %s; create it with --update", options->expect,
                       strerror(errno));
    if (options->out)
        return !options->expect || !is_same_file(options->out, options->expect) ||
               failure(error, "--out and --expect are one folder, so receipts would be compared "
                              "with themselves");
    snprintf(scratch, PATH_MAX, "%s/escpos-emu-XXXXXX", temporary_folder());
    if (mkdtemp(scratch))
        return true;
    *scratch = '\0';
    return system_failure(error, "create a folder in", temporary_folder());
}

int cli_run(const struct options *given)
{
    struct options options = *given;
    struct ignoring ignoring = {0};
    struct escpos_error error;
    char scratch[PATH_MAX] = "";
    const char *folder = options.out ? options.out : scratch;
    struct running running = {
        .server = {.options = &options,
                   .writer = {.folder = folder, .on_receipt = keep_receipt, .user = &running}},
        .printed.folder = folder};
    options.tcp = options.http = "0";
    options.pty = "";
    options.quiet = true;
    const bool ready = ignoring_parse(&ignoring, &options, &error) &&
                       prepare_folders(&options, scratch, &error) &&
                       server_open(&running.server, &error);
    int status = ready ? serve_command(&running, options.operands) : trouble(&error);
    running.printed.dots_per_metre = ready ? running.server.setup.info->dots_per_metre : 0;
    server_close(&running.server);
    if (status == EXIT_DONE && options.expect)
        status = judge_receipts(&running.printed, &options, &ignoring);
    if (status == EXIT_DONE && options.strict && running.server.warning_count)
        status = EXIT_FINDING;
    struct printed_receipt *receipts = (void *)running.printed.list.at;
    for (size_t i = 0; i < running.printed.list.size / sizeof *receipts; i++)
        layout_free(&receipts[i].layout);
    buffer_free(&running.printed.list);
    ignoring_free(&ignoring);
    if (*scratch)
        nftw(scratch, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    return status;
}
