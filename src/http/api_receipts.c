/* The receipts on disk. */
#include "http/receipt_document.h"
#include "http/routes.h"
#include "ports/receipt_folder.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_WAIT_S = 3600 };

static void send_ids(struct evhttp_request *request, const struct buffer *ids)
{
    struct buffer text = {0};
    buffer_append_byte(&text, '[');
    for (size_t i = 0; i < ids->size / sizeof(uint64_t); i++)
        buffer_printf(&text, "%s{\"id\":%" PRIu64 "}", i ? "," : "",
                      ((const uint64_t *)(const void *)ids->at)[i]);
    buffer_append_string(&text, "]\n");
    if (text.failed)
        send_error(request, HTTP_INTERNAL, "out of memory");
    else
        send_bytes(request, HTTP_OK, "application/json", buffer_bytes(&text));
    buffer_free(&text);
}

static void find_receipts(struct call *call)
{
    struct buffer ids = {0};
    struct escpos_error error;
    if (!listing_find(&call->listing, call->http->folder, call->last_id, &ids, &error))
        send_error(call->request, ids.failed ? HTTP_INTERNAL : HTTP_BADREQUEST, "%s",
                   error.message);
    else if (ids.size || !call->due_us)
        send_ids(call->request, &ids);
    buffer_free(&ids);
}

static void wait_for_receipt(struct call *call)
{
    /* A search need not read the same transcripts again. */
    call->listing.after = MAX(call->listing.after, call->last_id);
    if (call->http->is_closing || !evhttp_request_get_connection(call->request))
        send_ids(call->request, &(struct buffer){0});
    else
        hold_request(call, WAITS_FOR_RECEIPT);
}

void list_receipts(struct call *call)
{
    work_aside(call, find_receipts, wait_for_receipt);
}

void get_receipts(struct call *call)
{
    const char *text = evhttp_find_header(&call->query, "q");
    double after = 0, before = 1e15, wait_s = 0, limit = 1e15;
    if (!query_number(call, "after", &after) || !query_number(call, "before", &before) ||
        !query_number(call, "wait", &wait_s) || !query_number(call, "limit", &limit))
        return;
    struct listing *listing = &call->listing;
    *listing = (struct listing){(uint64_t)after, (uint64_t)before, (uint64_t)limit, ""};
    if (wait_s > 0)
        call->due_us =
            server_now_us(call->http->server) + (uint64_t)(MIN(wait_s, LONGEST_WAIT_S) * 1e6);
    if (text &&
        snprintf(listing->text, sizeof listing->text, "%s", text) >= (int)sizeof listing->text)
        send_error(call->request, HTTP_BADREQUEST, "q takes at most %zu bytes",
                   sizeof listing->text - 1);
    else
        list_receipts(call);
}

static void remove_receipts(struct call *call)
{
    struct escpos_error error;
    if (!receipt_folder_empty(call->http->folder, &error))
        send_error(call->request, HTTP_INTERNAL, "%s", error.message);
}

static void confirm_removal(struct call *call)
{
    call->http->has_removed = true;
    send_json(call->request, HTTP_OK, json_array());
}

void delete_receipts(struct call *call)
{
    const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(call->request));
    /* Or DELETE with a search or a number in it would remove far more than was meant. */
    if (query && *query)
        send_error(call->request, HTTP_BADREQUEST,
                   "DELETE removes every receipt, and takes no query");
    else
        work_aside(call, remove_receipts, confirm_removal);
}

static void send_file(struct call *call, const char *path, const char *type)
{
    struct evkeyvalq *headers = evhttp_request_get_output_headers(call->request);
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    struct tm modified;
    char date[40];
    if (descriptor < 0 || fstat(descriptor, &status) != 0) {
        send_error(call->request, HTTP_NOTFOUND, "there is no such receipt");
        return;
    }
    const bool has_body =
        status.st_size && evhttp_request_get_command(call->request) != EVHTTP_REQ_HEAD;
    if (!has_body || evbuffer_add_file(evhttp_request_get_output_buffer(call->request), descriptor,
                                       0, status.st_size) != 0)
        close(descriptor);
    evutil_date_rfc1123(date, sizeof date, gmtime_r(&status.st_mtime, &modified));
    evhttp_add_header(headers, "Last-Modified", date);
    evhttp_add_header(headers, "Content-Type", type);
    set_status(call->request, HTTP_OK);
}

/* Returns what follows the number in the path. */
static const char *split_path(const struct call *call, uint64_t *id)
{
    const char *name = call->path + strlen("/api/receipts/");
    *id = strtoull(name, NULL, 10);
    return is_digit(*name) ? name + strspn(name, "0123456789") : "";
}

static bool is_fix(const char *rest)
{
    return find_choice("/fix|/fix.bin", rest) >= 0;
}

static void make_view(struct call *call)
{
    uint64_t id = 0;
    const char *rest = split_path(call, &id);
    if (!receipt_exists(call->http->folder, id))
        send_error(call->request, HTTP_NOTFOUND, "there is no such receipt");
    else if (strcmp(rest, "/seen") == 0)
        send_explanations(call, id);
    else if (is_fix(rest))
        send_fix(call, id, strcmp(rest, "/fix.bin") == 0);
    else if (*rest == '/')
        send_inspection(call, id);
    else
        send_document(call, id, rest + 1);
}

void get_receipt(struct call *call)
{
    static const char *const types[] = {"image/png", "text/plain; charset=utf-8",
                                        "application/octet-stream", "application/x-ndjson"};
    uint64_t id = 0;
    const char *rest = split_path(call, &id);
    const int kind = find_choice(".png|.txt|.bin|.jsonl|/inspection|/seen|.pdf|.svg|.json", rest);
    char path[PATH_MAX];
    call->needs_stored_images = true;
    if (is_fix(rest)) {
        experiment_aside(call, make_view);
    } else if (kind >= (int)COUNT_OF(types)) {
        work_aside(call, make_view, NULL);
    } else if (kind < 0 || !receipt_exists(call->http->folder, id)) {
        send_error(call->request, HTTP_NOTFOUND, "there is no such receipt");
    } else {
        receipt_path(call->http->folder, id, rest + 1, path);
        send_file(call, path, types[kind]);
    }
}
