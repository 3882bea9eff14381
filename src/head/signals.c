#include "head/signals.h"

#include "system/interruption.h"

#include <pthread.h>
#include <signal.h>

static const int pausing[] = {SIGTSTP, SIGTTIN, SIGTTOU};
static const int stopping[] = {SIGINT, SIGTERM, SIGHUP};
static const int crashes[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGSYS};
static const int harmless[] = {SIGCHLD, SIGCONT, SIGURG, SIGWINCH};

static bool is_among(int number, const int *numbers, size_t count)
{
    while (count && numbers[count - 1] != number)
        count--;
    return count > 0;
}

void block_signals(bool but_for_stop)
{
    sigset_t blocked;
    sigfillset(&blocked);
    for (size_t i = 0; i < COUNT_OF(crashes); i++)
        sigdelset(&blocked, crashes[i]);
    for (size_t i = 0; but_for_stop && i < COUNT_OF(stopping); i++)
        sigdelset(&blocked, stopping[i]);
    pthread_sigmask(SIG_SETMASK, &blocked, NULL);
}

void catch_crashes(void (*handler)(int number))
{
    const struct sigaction action = {.sa_handler = handler, .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; i < COUNT_OF(crashes); i++)
        sigaction(crashes[i], &action, NULL);
}

enum waiting_signal waiting_signal(void)
{
    enum waiting_signal found = NO_SIGNAL;
    sigset_t pending;
    sigpending(&pending);
    for (int number = 1; number <= SIGRTMAX && found != ENDING_SIGNAL; number++) {
        if (sigismember(&pending, number) == 1 && !is_among(number, harmless, COUNT_OF(harmless)) &&
            has_default_effect(number))
            found = is_among(number, pausing, COUNT_OF(pausing)) ? PAUSING_SIGNAL : ENDING_SIGNAL;
    }
    return found;
}

void deliver_pausing_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(pausing); i++)
        sigaddset(&signals, pausing[i]);
    pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
}

void deliver_signals(void)
{
    sigset_t none;
    sigemptyset(&none);
    pthread_sigmask(SIG_SETMASK, &none, NULL);
}
