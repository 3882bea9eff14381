#include "system/interruption.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

struct noted_file {
    struct noted_file *next;
    char path[];
};

enum { KILLED_BY_SIGNAL = 128 };

static const int ending_signals[] = {SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM};

/* The list only grows, so the handler can walk it at any moment. No name is used twice. */
static struct noted_file *_Atomic noted_files;
static bool is_watching;

static sigset_t ending_set(void)
{
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < COUNT_OF(ending_signals); i++)
        sigaddset(&set, ending_signals[i]);
    return set;
}

static void remove_and_end(int number)
{
    for (const struct noted_file *file = noted_files; file; file = file->next)
        unlink(file->path);
    sigset_t own;
    sigemptyset(&own);
    sigaddset(&own, number);
    signal(number, SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &own, NULL);
    raise(number);
    _exit(KILLED_BY_SIGNAL + number); /* only process 1 gets here */
}

static void catch_ending_signals(void)
{
    const struct sigaction action = {.sa_handler = remove_and_end, .sa_mask = ending_set()};
    struct sigaction old;
    for (size_t i = 0; i < COUNT_OF(ending_signals); i++) {
        /* What nohup or a shell has us ignore stays ignored. */
        if (sigaction(ending_signals[i], NULL, &old) == 0 && old.sa_handler != SIG_IGN)
            sigaction(ending_signals[i], &action, NULL);
    }
}

void interruption_allow(void)
{
    if (getpid() == 1)
        catch_ending_signals();
}

bool has_default_effect(int number)
{
    struct sigaction action;
    return sigaction(number, NULL, &action) == 0 &&
           (action.sa_handler == SIG_DFL || action.sa_handler == remove_and_end);
}

void interruption_watch(void)
{
    is_watching = true;
    catch_ending_signals();
}

bool interruption_note_file(const char *path)
{
    if (!is_watching)
        return true;
    const size_t size = strlen(path) + 1;
    struct noted_file *file = malloc(sizeof *file + size);
    if (!file)
        return false;
    memcpy(file->path, path, size);
    file->next = noted_files;
    noted_files = file;
    return true;
}

void interruption_hold(bool held)
{
    const sigset_t set = ending_set();
    sigprocmask(held ? SIG_BLOCK : SIG_UNBLOCK, &set, NULL);
}
