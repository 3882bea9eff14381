/* Becoming another printer. The change waits in the queue like a job, so every job prints on the
 * printer that it was sent to. */
#include "serve/internal.h"

/* Stored images that do not fit are left behind, unless that would erase them from --state. */
static escpos_printer *successor(struct server *server, const escpos_profile *profile,
                                 struct escpos_error *error)
{
    const escpos_printer *old = server->setup.printer;
    escpos_printer *printer =
        escpos_new(profile, &server->setup.options, &server_callbacks, server);
    struct escpos_counters counters;
    struct escpos_nv_item item;
    if (!printer) {
        failure(error, "out of memory");
        return NULL;
    }
    escpos_get_counters(old, &counters);
    escpos_set_counters(printer, &counters);
    for (size_t i = 0; escpos_nv_get(old, i, &item); i++) {
        if (!escpos_nv_put(printer, &item, error) && server->options->printer.state) {
            failure(error, "what --state holds does not fit that printer: %s", error->message);
            escpos_free(printer);
            return NULL;
        }
    }
    return printer;
}

static void copy_conditions(const escpos_printer *old, escpos_printer *printer)
{
    char value[ESCPOS_VALUE_SIZE];
    for (size_t i = 0; escpos_condition_name(i); i++) {
        const char *key = escpos_condition_name(i);
        if (strcmp(key, "button") != 0 && escpos_get_condition(old, key, value))
            escpos_set_condition(printer, key, value, NULL);
    }
}

void profile_change_now(struct server *server, escpos_profile *profile)
{
    struct escpos_error error = {"out of memory"};
    const struct setup old = server->setup;
    escpos_printer *printer = successor(server, profile, &error);
    struct diagnoser *diagnoser =
        printer ? diagnoser_new(printer, profile, server_note_finding, server) : NULL;
    if (!diagnoser) {
        server_say(server, "the printer stays %s: %s", old.info->name, error.message);
        escpos_free(printer);
        escpos_profile_free(profile);
        return;
    }
    diagnoser_free(server->diagnoser);
    server->diagnoser = diagnoser;
    server->setup.printer = printer;
    server->setup.profile = profile;
    server->setup.info = escpos_profile_info(profile);
    server->saved_nv_changes = UINT64_MAX;
    recorder_start(&server->recorder, server->setup.info, server->options->printer.font);
    recorder_watch(&server->recorder, printer);
    escpos_set_time(printer, server->now_us + server->skipped_us);
    escpos_set_hold(printer, server->hold);
    copy_conditions(old.printer, printer);
    escpos_free(old.printer);
    escpos_profile_free(old.profile);
    if (!server->options->quiet)
        server_say(server, "the printer is now %s", server->setup.info->name);
}

bool server_change_profile(struct server *server, escpos_profile *profile,
                           struct escpos_error *error)
{
    escpos_printer *trial = NULL;
    struct connection *change = NULL;
    if (server_has_real_paper(server))
        failure(error, "a real printer or head is attached, so the profile stays as it is");
    else if ((trial = successor(server, profile, error)) &&
             !(change = server_takes_connections(server) ? connection_new(server, "", NULL) : NULL))
        failure(error, "too much is waiting for the printer already");
    escpos_free(trial);
    if (!change) {
        escpos_profile_free(profile);
        return false;
    }
    change->next_profile = profile;
    change->ended = true;
    connection_set_queued(change, change->has_job = true);
    turns_step(server);
    return true;
}

const struct escpos_profile_info *server_next_profile(const struct server *server)
{
    const struct connection *last = TAILQ_LAST(&server->queue, connections);
    while (last && !last->next_profile)
        last = TAILQ_PREV(last, connections, in_queue);
    return last ? escpos_profile_info(last->next_profile) : NULL;
}
