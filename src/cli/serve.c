/* `serve`: a live printer, until a signal ends it. */
#include "cli/commands.h"
#include "http/http.h"

#include <signal.h>
#include <sys/resource.h>

static void on_signal(evutil_socket_t number, short what, void *server)
{
    server_stop(server, STOPPING);
}

static void announce(struct server *server)
{
    struct buffer line = {0};
    append_json(&line, server_addresses(server));
    puts(buffer_string(&line));
    fflush(stdout);
    buffer_free(&line);
    if (!server->options->quiet && server->http)
        server_say(server, "%s is ready; watch it at http://%s/", server->setup.info->name,
                   http_address(server->http));
}

static void allow_many_connections(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return;
    limit.rlim_cur = MAX(limit.rlim_cur, MIN(limit.rlim_max, (rlim_t)8 * MOST_CONNECTIONS));
    setrlimit(RLIMIT_NOFILE, &limit);
}

int cli_serve(const struct options *given)
{
    static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP};
    struct options options = *given;
    struct server server = {.options = &options,
                            .writer.folder = options.out ? options.out : "receipts"};
    struct event *signal_events[COUNT_OF(stop_signals)] = {0};
    struct escpos_error error;
    if (!options.tcp && !options.pty && !options.serial && !options.http) {
        options.tcp = "9100";
        options.http = "9180";
    }
    allow_many_connections();
    int status = server_open(&server, &error) ? EXIT_DONE : trouble(&error);
    for (size_t i = 0; status == EXIT_DONE && i < COUNT_OF(stop_signals); i++) {
        /* Under nohup a hang-up is to stay ignored. */
        if (stop_signals[i] == SIGHUP && signal(SIGHUP, SIG_IGN) == SIG_IGN)
            continue;
        signal_events[i] = evsignal_new(server.base, stop_signals[i], on_signal, &server);
        if (signal_events[i])
            evsignal_add(signal_events[i], NULL);
    }
    if (status == EXIT_DONE) {
        announce(&server);
        status = server_run(&server) ? EXIT_DONE : EXIT_TROUBLE;
    }
    for (size_t i = 0; i < COUNT_OF(stop_signals); i++) {
        if (signal_events[i])
            event_free(signal_events[i]);
    }
    server_close(&server);
    return status;
}
