/* Finds the quirk of a real printer that turns a stored receipt into the text that was seen. */
#include "http/stored_sheet.h"
#include "seen/seen.h"

static void send_answer(struct call *call, const struct seen_job *job, const char *text)
{
    struct seen_answer answer = {0};
    struct escpos_error error;
    if (seen_explain(&answer, job, string_bytes(text), &error))
        send_json(call->request, HTTP_OK, seen_answer_as_json(&answer));
    else
        send_error(call->request, answer.has_bad_text ? HTTP_BADREQUEST : HTTP_SERVUNAVAIL, "%s",
                   error.message);
    seen_answer_free(&answer);
}

void send_explanations(struct call *call, uint64_t id)
{
    const struct http *http = call->http;
    const struct printer_flags *flags = &server_options(http->server)->printer;
    const char *text = evhttp_find_header(&call->query, "text");
    struct stored_sheet sheet = {0};
    struct escpos_error error;
    const bool is_read = stored_sheet_load(http, id, &sheet, &error) &&
                         stored_sheet_read_job(http, id, &call->job.bytes, &error);
    escpos_profile *profile =
        is_read ? load_profile(stored_sheet_profile(http, &sheet), &error) : NULL;
    const struct seen_job job = {.bytes = buffer_bytes(&call->job.bytes),
                                 .profile = profile,
                                 .encoding = (enum escpos_encoding)flags->encoding,
                                 .max_length_mm = (uint64_t)flags->max_length_mm,
                                 .nv_source = stored_sheet_nv_source(call, &sheet),
                                 .inherited = &sheet.inherited};
    if (profile)
        send_answer(call, &job, text ? text : "");
    else
        send_error(call->request, 422, "%s", error.message);
    escpos_profile_free(profile);
    stored_sheet_free(&sheet);
}
