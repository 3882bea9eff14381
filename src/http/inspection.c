/* Prints a receipt's bytes again, on any profile, to tell which command drew which dots. */
#include "http/stored_sheet.h"
#include "report/trace_entry.h"

enum { MOST_COMMANDS = 20000, MOST_CELLS = 100000 };

struct inspection {
    struct reprint reprint;
    struct buffer commands, warnings; /* JSON, a tenth the size of the objects */
    size_t command_count;
};

static void on_command(void *user, const struct escpos_command *command)
{
    struct inspection *inspection = user;
    const size_t lead_size = inspection->reprint.capture.lead_size;
    struct escpos_command own = *command;
    if (command->offset < lead_size || inspection->command_count++ >= MOST_COMMANDS)
        return;
    own.offset -= lead_size;
    buffer_append_string(&inspection->commands, inspection->commands.size ? "," : "");
    append_json(&inspection->commands, trace_entry(&own));
}

static void on_finding(void *user, const struct finding *finding)
{
    struct inspection *inspection = user;
    const size_t lead_size = inspection->reprint.capture.lead_size;
    struct finding own = *finding;
    char message[sizeof FROM_EARLIER + MESSAGE_SIZE];
    if (finding->event.offset < lead_size) {
        snprintf(message, sizeof message, FROM_EARLIER "%s", finding->event.warning.message);
        own.event.warning.message = message;
        if (own.event.warning.cure)
            own.event.warning.cure = message + strlen(FROM_EARLIER) + cure_place(&finding->event);
    }
    buffer_append_string(&inspection->warnings, inspection->warnings.size ? "," : "");
    status_log_append_finding(&inspection->warnings, &own, lead_size, 0);
}

static void append_cells(const struct capture *capture, struct buffer *out)
{
    const struct kept_lines *lines = &capture->lines;
    for (size_t i = 0, count = 0; i < kept_lines_count(lines); i++) {
        const struct escpos_line line = kept_line_at(lines, i);
        for (const struct escpos_cell *cell = line.cells;
             line.cell_count && cell < line.cells + line.cell_count && count < MOST_CELLS; cell++)
            buffer_printf(
                out, "%s[%llu,%d,%llu,%d,%d]", count++ ? "," : "",
                (unsigned long long)(cell->offset - MIN(cell->offset, capture->lead_size)), cell->x,
                (unsigned long long)cell->y, cell->width, cell->height);
    }
}

static void describe(const struct inspection *inspection, struct buffer *out)
{
    const struct reprint *reprint = &inspection->reprint;
    json_t *head = json_pack(
        "{sbsisb}", "as_printed", reprint->as_printed, "top", reprint->top_row, "complete",
        !reprint->capture.refused && inspection->command_count <= MOST_COMMANDS);
    out->failed |=
        json_object_update_new(head, paper_as_json(&reprint->capture.paper, &reprint->dots)) != 0;
    append_json(out, head);
    if (out->failed)
        return;
    out->size--; /* reopen the object, for the long lists */
    buffer_append_string(out, ",\"warnings\":[");
    buffer_append(out, inspection->warnings.at, inspection->warnings.size);
    buffer_append_string(out, "],\"commands\":[");
    buffer_append(out, inspection->commands.at, inspection->commands.size);
    buffer_append_string(out, "],\"cells\":[");
    append_cells(&reprint->capture, out);
    buffer_append_string(out, "]}\n");
    out->failed |= inspection->commands.failed || inspection->warnings.failed;
}

void send_inspection(struct call *call, uint64_t id)
{
    const char *other = NULL;
    if (!query_profile(call, &other))
        return;
    struct inspection inspection = {.reprint.capture = {.warns_of_dialect = other != NULL,
                                                        .watcher.command = on_command,
                                                        .on_finding = on_finding,
                                                        .user = &inspection}};
    struct stored_sheet sheet = {0};
    struct buffer out = {0};
    struct escpos_error error = {"out of memory"};
    if (stored_sheet_load(call->http, id, &sheet, &error) &&
        stored_sheet_reprint(call, &sheet, other ? other : stored_sheet_profile(call->http, &sheet),
                             &inspection.reprint, &error))
        describe(&inspection, &out);
    if (out.size && !out.failed)
        send_bytes(call->request, HTTP_OK, "application/json", buffer_bytes(&out));
    else
        send_error(call->request, 422, "%s", error.message);
    reprint_free(&inspection.reprint);
    stored_sheet_free(&sheet);
    buffer_free(&inspection.commands);
    buffer_free(&inspection.warnings);
    buffer_free(&out);
}
