/* Jobs sent over HTTP. */
#include "http/upload.h"

#include "input/job_input.h"

#include <stdlib.h>

/* One that has more to do at its turn than to print. */
struct upload {
    struct host host;
    struct server *server;
    struct job_input job;
    char profile_name[64]; /* that the job has been fitted to */
};

/* The profile may have changed while it waited. */
static bool begin(struct host *host, struct buffer *bytes)
{
    struct upload *upload = (struct upload *)host;
    struct escpos_error error;
    struct escpos_event warning;
    const struct setup *setup = server_setup(upload->server);
    const bool is_stale =
        upload->job.is_epos && strcmp(upload->profile_name, setup->info->name) != 0;
    if (is_stale && !job_input_fit(&upload->job, setup->profile, &error)) {
        server_report_loss(upload->server, "upload: %s, so it is not printed", error.message);
        return false;
    }
    if (job_input_is_translated(&upload->job))
        server_note_translated(upload->server);
    for (size_t i = 0; job_input_warning(&upload->job, i, &warning); i++)
        server_add_event(upload->server, warning);
    if (!is_stale)
        return true;
    buffer_free(bytes);
    *bytes = upload->job.bytes;
    upload->job.bytes = (struct buffer){0};
    return true;
}

static void finish(struct host *host, bool is_printed)
{
    job_input_free(&((struct upload *)host)->job);
    free(host);
}

/* May take over the job. */
static bool submit(struct call *call)
{
    struct server *server = call->http->server;
    struct job_input *job = &call->job;
    struct escpos_event warning;
    if (!job->is_epos && !job_input_warning(job, 0, &warning))
        return server_submit_buffer(server, "upload", &job->bytes, NULL);
    struct upload *upload = malloc(sizeof *upload);
    if (!upload)
        return false;
    *upload =
        (struct upload){{.has_left = true, .begin = begin, .finish = finish}, server, *job, ""};
    memcpy(upload->profile_name, call->job_profile, sizeof upload->profile_name);
    if (!server_submit_buffer(server, "upload", &upload->job.bytes, &upload->host)) {
        free(upload);
        return false;
    }
    *job = (struct job_input){0};
    return true;
}

void answer_submission(struct call *call, bool is_queued, size_t size, const char *form)
{
    if (is_queued)
        send_json(call->request, 202,
                  json_pack("{sIss?}", "bytes", (json_int_t)size, "form", form));
    else
        send_error(call->request, HTTP_SERVUNAVAIL,
                   server_mode(call->http->server) == SERVING
                       ? "too much is waiting for the printer already"
                       : "the printer is stopping");
}

static void read_job(struct call *call)
{
    const struct setup *printer = &call->copy;
    const char *input = evhttp_find_header(&call->query, "input");
    const struct bytes body = request_body(call->request);
    const int format = find_choice(INPUT_FORMAT_NAMES, input ? input : "raw");
    struct escpos_error error;
    snprintf(call->job_profile, sizeof call->job_profile, "%s", printer->info->name);
    if (format < 0) {
        send_error(call->request, HTTP_BADREQUEST, "input is one of %s", INPUT_FORMAT_NAMES);
    } else if (!buffer_append(&call->job.bytes, body.at, body.size)) {
        send_error(call->request, HTTP_SERVUNAVAIL, "out of memory");
    } else if (!job_input_decode(&call->job, (enum input_format)format, &error) ||
               !job_input_fit(&call->job, printer->profile, &error)) {
        send_error(call->request, HTTP_BADREQUEST, "%s%s", is_digit(*error.message) ? "line " : "",
                   error.message);
    }
}

static void queue_job(struct call *call)
{
    const struct job_input taken = call->job;
    answer_submission(call, submit(call), taken.bytes.size, taken.form);
}

void post_print(struct call *call)
{
    if (evhttp_find_header(&call->query, "receipt"))
        print_again(call);
    else
        work_aside(call, read_job, queue_job);
}
