/* Prints a stored receipt as it printed the first time, and leaves the printer as it found it. */
#include "core/printer/step.h"
#include "http/stored_sheet.h"
#include "http/upload.h"
#include "ports/receipt_folder.h"

#include <stdlib.h>

struct reprint_job {
    struct host host;
    struct server *server;
    struct inheritance inherited;
    bool knows_inheritance;
};

/* A real printer cannot set its settings aside, so it is sent the receipt's and then its own. */
static void add_settings(const escpos_printer *printer, const struct inheritance *before,
                         const struct inheritance *after, struct buffer *job)
{
    struct buffer whole = {0};
    buffer_append_string(&whole, printer_is_deselected(printer) ? "\x1b=\x01\x1b@" : "\x1b@");
    buffer_append(&whole, before->commands.at, before->commands.size);
    buffer_append(&whole, job->at, job->size);
    buffer_append_string(&whole, "\x1b@");
    buffer_append(&whole, after->commands.at, after->commands.size);
    buffer_free(job);
    *job = whole;
}

static bool begin(struct host *host, struct buffer *job)
{
    struct reprint_job *reprint = (struct reprint_job *)host;
    escpos_printer *printer = server_setup(reprint->server)->printer;
    struct inheritance present = {0};
    const struct inheritance *inherited =
        reprint->knows_inheritance ? &reprint->inherited : &present;
    bool is_ready = printer_get_inheritance(printer, &present);
    if (server_options(reprint->server)->forward)
        add_settings(printer, inherited, &present, job);
    is_ready = is_ready && !job->failed && printer_lend(printer, inherited);
    inheritance_free(&present);
    if (!is_ready)
        server_report_loss(reprint->server, "out of memory, so a receipt is not printed again");
    return is_ready;
}

static void finish(struct host *host, bool is_printed)
{
    inheritance_free(&((struct reprint_job *)host)->inherited);
    free(host);
}

/* May take over the call's job and inheritance. */
static bool submit(struct call *call)
{
    struct server *server = call->http->server;
    struct reprint_job *reprint = malloc(sizeof *reprint);
    if (reprint)
        *reprint = (struct reprint_job){{.has_left = true, .begin = begin, .finish = finish},
                                        server,
                                        call->inherited,
                                        call->knows_inheritance};
    if (!reprint || !server_submit_buffer(server, "upload", &call->job.bytes, &reprint->host)) {
        free(reprint);
        return false;
    }
    call->inherited = (struct inheritance){0};
    return true;
}

static void read_receipt(struct call *call)
{
    const char *id_text = evhttp_find_header(&call->query, "receipt");
    const uint64_t id = strtoull(id_text, NULL, 10);
    struct stored_sheet sheet = {0};
    struct escpos_error error;
    if (request_body(call->request).size)
        send_error(call->request, HTTP_BADREQUEST, "give a receipt's number or a job, not both");
    else if (id_text[strspn(id_text, "0123456789")] || !receipt_exists(call->http->folder, id))
        send_error(call->request, HTTP_NOTFOUND, "there is no such receipt");
    else if (!stored_sheet_load(call->http, id, &sheet, &error) ||
             !stored_sheet_read_job(call->http, id, &call->job.bytes, &error))
        send_error(call->request, 422, "%s", error.message);
    call->knows_inheritance = stored_sheet_has_inheritance(&sheet);
    call->inherited = sheet.inherited;
    sheet.inherited = (struct inheritance){0};
    stored_sheet_free(&sheet);
}

static void queue_receipt(struct call *call)
{
    const size_t size = call->job.bytes.size;
    answer_submission(call, submit(call), size, NULL);
}

void print_again(struct call *call)
{
    work_aside(call, read_receipt, queue_receipt);
}
