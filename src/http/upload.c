/* Jobs sent over HTTP. */
#include "http/upload.h"

#include "input/job_input.h"

#include <stdlib.h>

/* One that has more to do at its turn than to print. */
struct upload {
    struct host host;
    struct server *server;
    struct job_input job;
};

/* The profile may have changed while it waited. */
static bool begin(struct host *host, struct buffer *bytes)
{
    struct upload *upload = (struct upload *)host;
    struct escpos_error error;
    struct escpos_event warning;
    if (!job_input_fit(&upload->job, server_setup(upload->server)->profile, &error)) {
        server_report_loss(upload->server, "upload: %s, so it is not printed", error.message);
        return false;
    }
    if (job_input_is_translated(&upload->job))
        server_note_translated(upload->server);
    for (size_t i = 0; job_input_warning(&upload->job, i, &warning); i++)
        server_add_event(upload->server, warning);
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
static bool submit(struct server *server, struct job_input *job)
{
    struct escpos_event warning;
    if (!job->is_epos && !job_input_warning(job, 0, &warning))
        return server_submit(server, "upload", buffer_bytes(&job->bytes), NULL);
    struct upload *upload = malloc(sizeof *upload);
    if (upload)
        *upload =
            (struct upload){{.has_left = true, .begin = begin, .finish = finish}, server, *job};
    if (!upload || !server_submit(server, "upload", buffer_bytes(&job->bytes), &upload->host)) {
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

void post_print(struct call *call)
{
    struct server *server = call->http->server;
    const char *input = evhttp_find_header(&call->query, "input");
    const char *receipt = evhttp_find_header(&call->query, "receipt");
    const struct bytes body = request_body(call->request);
    const int format = find_choice(INPUT_FORMAT_NAMES, input ? input : "raw");
    struct job_input job = {0};
    struct escpos_error error;
    if (receipt) {
        print_again(call, receipt);
    } else if (format < 0) {
        send_error(call->request, HTTP_BADREQUEST, "input is one of %s", INPUT_FORMAT_NAMES);
    } else if (!buffer_append(&job.bytes, body.at, body.size)) {
        send_error(call->request, HTTP_SERVUNAVAIL, "out of memory");
    } else if (!job_input_decode(&job, (enum input_format)format, &error) ||
               !job_input_fit(&job, server_setup(server)->profile, &error)) {
        send_error(call->request, HTTP_BADREQUEST, "%s%s", is_digit(*error.message) ? "line " : "",
                   error.message);
    } else {
        const struct job_input taken = job;
        answer_submission(call, submit(server, &job), taken.bytes.size, taken.form);
    }
    job_input_free(&job);
}
