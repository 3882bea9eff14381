/* The receipts on disk. The folder is the only list of them, so memory does not grow with it. */
#include "http/routes.h"
#include "serve/receipt_folder.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_WAIT_S = 3600 };

/* Reading a large folder takes milliseconds, and one who keeps up asks after every receipt. */
static void list_ids(const struct writer *writer, uint64_t after, struct buffer *ids)
{
    enum { FEW = 200 };
    char path[PATH_MAX];
    /* A folder that has been deleted holds none, and comes back with the next receipt. */
    if (after < FEW || after + FEW < writer->last_id) {
        receipt_folder_list(writer->folder, after, ids, NULL);
        return;
    }
    for (uint64_t id = after + 1; id <= writer->last_id; id++) {
        receipt_path(writer->folder, id, "png", path);
        if (access(path, F_OK) == 0)
            buffer_append(ids, &id, sizeof id);
    }
}

/* Frees `ids`. */
static void send_ids(struct evhttp_request *request, struct buffer ids, uint64_t limit)
{
    struct buffer text = {0};
    const size_t count = ids.size / sizeof(uint64_t);
    buffer_append_byte(&text, '[');
    for (size_t i = count - (size_t)MIN(count, limit); i < count; i++) {
        const uint64_t id = ((const uint64_t *)(const void *)ids.at)[i];
        buffer_printf(&text, "{\"id\":%llu}%s", (unsigned long long)id, i + 1 < count ? "," : "");
    }
    buffer_append_string(&text, "]\n");
    if (ids.failed || text.failed)
        send_error(request, HTTP_INTERNAL, "out of memory");
    else
        send_bytes(request, HTTP_OK, "application/json", buffer_bytes(&text));
    buffer_free(&ids);
    buffer_free(&text);
}

void send_receipt_list(struct http *http, struct evhttp_request *request, uint64_t after,
                       uint64_t limit)
{
    struct buffer ids = {0};
    list_ids(&http->server->writer, after, &ids);
    send_ids(request, ids, limit);
}

void get_receipts(struct call *call)
{
    double after = 0, wait_s = 0, limit = 1e15;
    if (!query_number(call, "after", &after) || !query_number(call, "wait", &wait_s) ||
        !query_number(call, "limit", &limit))
        return;
    struct buffer ids = {0};
    list_ids(&call->server->writer, (uint64_t)after, &ids);
    if (wait_s <= 0 || ids.size) {
        send_ids(call->request, ids, (uint64_t)limit);
        return;
    }
    struct open_request *waiting = hold_request(call, WAITS_FOR_RECEIPT);
    if (!waiting)
        return;
    waiting->after_id = (uint64_t)after;
    waiting->limit = (uint64_t)limit;
    waiting->due_us = call->server->now_us + (uint64_t)(MIN(wait_s, LONGEST_WAIT_S) * 1e6);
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
    const int kind = find_choice(".png|.txt|.bin|.jsonl|/inspection", rest);
    const uint64_t id = strtoull(name, NULL, 10);
    char path[PATH_MAX];
    receipt_path(call->server->writer.folder, id, "png", path);
    if (rest == name || kind < 0 || access(path, F_OK) != 0) {
        send_error(call->request, HTTP_NOTFOUND, "there is no such receipt");
    } else if (kind == COUNT_OF(types)) {
        send_inspection(call, id);
    } else {
        receipt_path(call->server->writer.folder, id, rest + 1, path);
        send_file(call, path, types[kind]);
    }
}
