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

bool listing_is_empty(const struct http *http, const struct listing *listing)
{
    struct buffer ids = {0};
    struct listing newest = *listing;
    newest.limit = 1;
    const bool is_empty =
        listing_find(&newest, http->folder, http->last_id, &ids, NULL) && !ids.size;
    buffer_free(&ids);
    return is_empty;
}

void send_listing(const struct http *http, struct evhttp_request *request,
                  const struct listing *listing)
{
    struct buffer ids = {0}, text = {0};
    struct escpos_error error = {"out of memory"};
    const bool found = listing_find(listing, http->folder, http->last_id, &ids, &error);
    buffer_append_byte(&text, '[');
    for (size_t i = 0; i < ids.size / sizeof(uint64_t); i++)
        buffer_printf(&text, "%s{\"id\":%" PRIu64 "}", i ? "," : "",
                      ((const uint64_t *)(const void *)ids.at)[i]);
    buffer_append_string(&text, "]\n");
    if (found && !text.failed)
        send_bytes(request, HTTP_OK, "application/json", buffer_bytes(&text));
    else
        send_error(request, ids.failed || text.failed ? HTTP_INTERNAL : HTTP_BADREQUEST, "%s",
                   error.message);
    buffer_free(&ids);
    buffer_free(&text);
}

void get_receipts(struct call *call)
{
    const char *text = evhttp_find_header(&call->query, "q");
    double after = 0, before = 1e15, wait_s = 0, limit = 1e15;
    if (!query_number(call, "after", &after) || !query_number(call, "before", &before) ||
        !query_number(call, "wait", &wait_s) || !query_number(call, "limit", &limit))
        return;
    struct listing listing = {(uint64_t)after, (uint64_t)before, (uint64_t)limit, ""};
    struct open_request *waiting = NULL;
    if (text &&
        snprintf(listing.text, sizeof listing.text, "%s", text) >= (int)sizeof listing.text) {
        send_error(call->request, HTTP_BADREQUEST, "q takes at most %zu bytes",
                   sizeof listing.text - 1);
    } else if (wait_s <= 0 || !listing_is_empty(call->http, &listing)) {
        send_listing(call->http, call->request, &listing);
    } else if ((waiting = hold_request(call, WAITS_FOR_RECEIPT))) {
        waiting->listing = listing;
        waiting->due_us =
            server_now_us(call->http->server) + (uint64_t)(MIN(wait_s, LONGEST_WAIT_S) * 1e6);
    }
}

void delete_receipts(struct call *call)
{
    struct escpos_error error;
    const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(call->request));
    /* Or DELETE with a search or a number in it would remove far more than was meant. */
    if (query && *query) {
        send_error(call->request, HTTP_BADREQUEST,
                   "DELETE removes every receipt, and takes no query");
        return;
    }
    if (receipt_folder_empty(call->http->folder, &error))
        send_json(call->request, HTTP_OK, json_array());
    else
        send_error(call->request, HTTP_INTERNAL, "%s", error.message);
    call->http->has_removed = true;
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
    evhttp_send_reply(call->request, HTTP_OK, NULL, NULL);
}

void get_receipt(struct call *call)
{
    static const char *const types[] = {"image/png", "text/plain; charset=utf-8",
                                        "application/octet-stream", "application/x-ndjson"};
    const char *name = call->path + strlen("/api/receipts/");
    const char *rest = name + strspn(name, "0123456789");
    const int kind = find_choice(".png|.txt|.bin|.jsonl|/inspection|.pdf|.svg|.json", rest);
    const uint64_t id = strtoull(name, NULL, 10);
    char path[PATH_MAX];
    if (rest == name || kind < 0 || !receipt_exists(call->http->folder, id)) {
        send_error(call->request, HTTP_NOTFOUND, "there is no such receipt");
    } else if (kind == COUNT_OF(types)) {
        send_inspection(call, id);
    } else if (kind > (int)COUNT_OF(types)) {
        send_document(call, id, rest + 1);
    } else {
        receipt_path(call->http->folder, id, rest + 1, path);
        send_file(call, path, types[kind]);
    }
}
