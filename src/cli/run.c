/* `run`: a private printer for one command. */
#include "cli/commands.h"
#include "cli/live_printer.h"
#include "compare/expected_receipts.h"
#include "job/verdict.h"
#include "system/output.h"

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
    struct options options;
    struct case_options file;
    struct server *server;
    struct printed_receipts printed;
    struct results results;
    struct folded_warning failing; /* the first that fails --strict, if it has a code */
    bool has_failed;
    pid_t child; /* 0 once it has ended */
    int status;
    int interruption; /* the signal that asked us to stop, or 0 */
};

static void note_receipt(void *user, struct receipt *receipt)
{
    struct running *running = user;
    const struct printed_receipt kept = {receipt->id, receipt->stream, receipt->ended_by_idle};
    running->has_failed |= !buffer_append(&running->printed.list, &kept, sizeof kept);
}

static void note_event(void *user, const struct escpos_event *event)
{
    struct running *running = user;
    struct content_line signal;
    if (event->kind != ESCPOS_CUT && !running->printed.list.size && action_line(event, 0, &signal))
        contents_add(&running->printed.signals, &signal, 0);
}

static void note_finding(void *user, const struct finding *finding)
{
    struct running *running = user;
    struct warnings one = {0};
    const struct folded_warning *warning = warnings_add_finding(&one, "", 0, finding);
    if (warning && !*running->failing.code &&
        warning_fails(warning, &running->options.allowed_codes))
        running->failing = *warning;
    running->has_failed |= one.list.failed || strcmp(finding->event.warning.code, "limit") == 0;
    warnings_free(&one);
}

static void on_signal(evutil_socket_t descriptor, short what, void *user)
{
    struct running *running = user;
    struct signalfd_siginfo signal;
    int status = 0;
    while (read(descriptor, &signal, sizeof signal) == sizeof signal) {
        if (signal.ssi_signo != SIGCHLD &&
            (!running->child || (signal.ssi_signo != SIGUSR1 && signal.ssi_signo != SIGUSR2)))
            running->interruption = (int)signal.ssi_signo;
        /* What the terminal sends has reached the command already. */
        if (signal.ssi_signo != SIGCHLD && running->child && signal.ssi_code != SI_KERNEL)
            kill(running->child, (int)signal.ssi_signo);
        else if (signal.ssi_signo != SIGCHLD && !running->child)
            server_stop(running->server, STOPPING);
    }
    if (running->child && waitpid(running->child, &status, WNOHANG) == running->child) {
        running->child = 0;
        running->status =
            WIFSIGNALED(status) ? KILLED_BY_SIGNAL + WTERMSIG(status) : WEXITSTATUS(status);
        server_stop(running->server, DRAINING);
    }
}

static void start_command(struct running *running, char **command, const sigset_t *mask)
{
    const struct server *server = running->server;
    posix_spawnattr_t attributes;
    sigset_t ignored_here;
    sigemptyset(&ignored_here);
    sigaddset(&ignored_here, SIGPIPE);
    sigaddset(&ignored_here, SIGXFSZ);
    setenv("ESCPOS_HOST", "127.0.0.1", 1);
    setenv("ESCPOS_PORT", strrchr(server_address(server, "tcp"), ':') + 1, 1);
    setenv("ESCPOS_TTY", server_address(server, "pty"), 1);
    setenv("ESCPOS_HTTP", server_address(server, "http"), 1);
    if (server_address(server, "epos"))
        setenv("ESCPOS_EPOS", server_address(server, "epos"), 1);
    else
        unsetenv("ESCPOS_EPOS");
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
    server_stop(running->server, STOPPING);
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
                                         : event_new(server_base(running->server), descriptor,
                                                     EV_READ | EV_PERSIST, on_signal, running);
    if (!event) {
        say("cannot watch for signals: %s", strerror(errno));
        return EXIT_TROUBLE;
    }
    event_add(event, NULL);
    start_command(running, command, &mask);
    const bool whole = server_run(running->server) && !running->has_failed;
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

/* The patterns are tried now, so that a mistake in one does not cost a run. */
static bool read_options(struct running *running, struct escpos_error *error)
{
    struct options *options = &running->options;
    struct ignoring ignoring = {0};
    options->tcp = options->http = "0";
    options->pty = "";
    options->quiet = true;
    const bool read =
        (!options->expect || (case_options_read(&running->file, options->expect, error) &&
                              case_options_check_shared(&running->file, error) &&
                              case_options_apply(&running->file, NULL, options, error))) &&
        ignoring_parse(&ignoring, options, error);
    ignoring_free(&ignoring);
    return read;
}

static int print_privately(struct running *running, struct escpos_error *error)
{
    struct observer observer = {
        .event = note_event, .finding = note_finding, .receipt = note_receipt, .user = running};
    struct printed_receipts *printed = &running->printed;
    clock_gettime(CLOCK_REALTIME_COARSE, &printed->started);
    running->server = live_printer_open(&running->options, printed->folder, &observer, error);
    if (!running->server)
        return trouble(error);
    int status = serve_command(running, running->options.operands);
    printed->paper = paper_for(server_setup(running->server)->info);
    snprintf(printed->profile_name, sizeof printed->profile_name, "%s",
             server_setup(running->server)->info->name);
    server_close(running->server);
    if (status == EXIT_DONE && running->interruption && running->options.expect) {
        failure(error, "interrupted, so nothing is compared or updated");
        trouble(error);
        return KILLED_BY_SIGNAL + running->interruption;
    }
    failure(error,
            running->status ? "the command failed with status %d"
                            : "the printer lost some of what was sent",
            status);
    return status;
}

/* What is not about one receipt is a case of its own, named after the command. */
static int judge_run(struct running *running, int status, struct escpos_error *error)
{
    const struct options *options = &running->options;
    const char *command = options->operands[0];
    struct results *results = &running->results;
    if (status == EXIT_DONE && options->expect &&
        !judge_receipts(&running->printed, options, &running->file, results, error))
        status = trouble(error);
    if (status != EXIT_DONE) {
        results_add(results, command, BROKEN, error->message);
    } else if (options->strict && *running->failing.code) {
        failure(error, "with strict, a warning fails: %s [%s]", running->failing.message,
                running->failing.code);
        results_add(results, command, FAILED, error->message);
    } else if (!results->total) {
        results_add(results, command, PASSED, "");
    }
    const char *suite = options->expect ? options->expect : command;
    const bool saved = !options->junit || results_save_junit(results, suite, options->junit, error);
    const int own_status = saved ? results_status(results) : trouble(error);
    return status ? status : own_status;
}

int cli_run(const struct options *given)
{
    struct escpos_error error;
    char scratch[PATH_MAX] = "";
    struct running running = {.options = *given,
                              .printed.folder = given->out ? given->out : scratch};
    const bool ready =
        read_options(&running, &error) && prepare_folders(&running.options, scratch, &error);
    const int status =
        judge_run(&running, ready ? print_privately(&running, &error) : trouble(&error), &error);
    buffer_free(&running.printed.list);
    contents_free(&running.printed.signals);
    buffer_free(&running.results.cases);
    case_options_free(&running.file);
    if (*scratch)
        nftw(scratch, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    return status;
}
