/* The printer's conditions and identity, and jobs sent over HTTP. */
#include "http/routes.h"

#include <stdlib.h>
#include <strings.h>

json_t *state_as_json(const struct server *server)
{
    const struct escpos_progress progress = server_progress(server);
    json_t *state = json_object();
    char value[ESCPOS_VALUE_SIZE];
    for (size_t i = 0; escpos_condition_name(i); i++) {
        escpos_get_condition(server->setup.printer, escpos_condition_name(i), value);
        json_object_set_new(state, escpos_condition_name(i),
                            is_digit(value[0])           ? json_integer(strtol(value, NULL, 10))
                            : strcmp(value, "none") == 0 ? json_null()
                                                         : json_string(value));
    }
    json_object_update_new(state, json_pack("{sssbsI}", "lamp", progress.lamp, "online",
                                            progress.online, "rows", (json_int_t)progress.rows));
    return state;
}

void get_state(struct call *call)
{
    send_json(call->request, HTTP_OK, state_as_json(call->server));
}

static const char *value_as_text(const json_t *value, char text[static 32])
{
    if (json_is_string(value))
        return json_string_value(value);
    if (json_is_number(value))
        snprintf(text, 32, "%.15g", json_number_value(value));
    else
        snprintf(text, 32, "%s", json_is_null(value) ? "none" : "this kind of value");
    return text;
}

/* What GET shows and nothing can set is passed over, so that its answer can be posted back. */
static bool check_changes(json_t *changes, struct escpos_error *error)
{
    const char *key = NULL;
    json_t *value = NULL;
    char text[32];
    json_object_foreach(changes, key, value)
    {
        if (find_choice("lamp|online|rows", key) < 0 &&
            !escpos_check_condition(key, value_as_text(value, text), error))
            return false;
    }
    return true;
}

static void apply_change(struct server *server, const json_t *changes, const char *key)
{
    const json_t *value = json_object_get(changes, key);
    char text[32];
    if (value)
        escpos_set_condition(server->setup.printer, key, value_as_text(value, text), NULL);
}

/* The paper waits until all are made, so that "paper=ok roll_mm=50" is one new roll. */
static void apply_changes(struct server *server, const json_t *changes)
{
    if (server->hold == ESCPOS_RUN)
        escpos_set_hold(server->setup.printer, server->hold = ESCPOS_HOLD);
    for (size_t i = 0; escpos_condition_name(i); i++) {
        if (strcmp(escpos_condition_name(i), "button") != 0)
            apply_change(server, changes, escpos_condition_name(i));
    }
    server_update_hold(server);
    apply_change(server, changes, "button");
}

void post_state(struct call *call)
{
    const char *type = request_header(call->request, "Content-Type");
    const struct bytes body = request_body(call->request);
    json_t *changes = json_loadb((const char *)body.at, body.size, 0, NULL);
    struct escpos_error error;
    if (!type || strncasecmp(type, "application/json", strlen("application/json")) != 0) {
        send_error(call->request, 415, "send it with Content-Type: application/json");
    } else if (!json_is_object(changes)) {
        send_error(call->request, HTTP_BADREQUEST,
                   "the body is a JSON object, such as {\"paper\":\"out\"}");
    } else if (!check_changes(changes, &error)) {
        send_error(call->request, HTTP_BADREQUEST, "%s", error.message);
    } else {
        apply_changes(call->server, changes);
        get_state(call);
    }
    json_decref(changes);
}

void get_printer(struct call *call)
{
    const struct server *server = call->server;
    const struct escpos_profile_info *info = server->setup.info;
    json_t *printer = server_addresses(server), *names = json_array();
    for (size_t i = 0; escpos_profile_name(i); i++)
        json_array_append_new(names, json_string(escpos_profile_name(i)));
    json_object_update_new(printer,
                           json_pack("{sssssosisisisbsiso}", "version", ESCPOS_VERSION, "profile",
                                     info->name, "description", json_safe_string(info->description),
                                     "width_dots", info->width_dots, "dots_per_metre",
                                     info->dots_per_metre, "paper_width_mm", info->paper_width_mm,
                                     "realtime", server->options->realtime, "max_upload_bytes",
                                     MOST_UPLOAD_BYTES, "profiles", names));
    send_json(call->request, HTTP_OK, printer);
}

void post_print(struct call *call)
{
    struct server *server = call->server;
    const char *input = evhttp_find_header(&call->query, "input");
    const struct bytes body = request_body(call->request);
    const bool guesses = input && strcmp(input, "auto") == 0;
    const int format = guesses ? (int)guess_pasted_format(body)
                               : find_choice(INPUT_FORMAT_NAMES, input ? input : "raw");
    struct buffer job = {0};
    struct escpos_error error;
    struct connection *connection = NULL;
    buffer_append(&job, body.at, body.size);
    if (format < 0) {
        send_error(call->request, HTTP_BADREQUEST,
                   "input is one of raw, hex, base64, escaped and auto");
    } else if (!decode_pasted(&job, (enum input_format)format, &error)) {
        send_error(call->request, HTTP_BADREQUEST, "line %s", error.message);
    } else if (job.failed || !server_can_queue(server, job.size) ||
               !(connection = connection_add(server, UPLOADED, -1, "upload"))) {
        send_error(call->request, HTTP_SERVUNAVAIL, "too much is waiting for the printer already");
    } else {
        connection_take(server, connection, buffer_bytes(&job));
        connection_hang_up(connection);
        send_json(call->request, 202, json_pack("{sI}", "bytes", (json_int_t)job.size));
    }
    buffer_free(&job);
}
