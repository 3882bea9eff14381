/* `trace`: a line a command, each followed by its warnings. */
#include "cli/commands.h"
#include "files/whole_file.h"
#include "job/capture.h"
#include "job/feed.h"
#include "job/trace_entry.h"

#include <inttypes.h>

enum { BYTES_SHOWN = 8 };

struct tracing {
    bool as_json;
    struct warnings pending; /* a command is reported after its warnings */
    struct buffer line;
};

static void print_json(struct tracing *tracing, const struct escpos_command *command)
{
    json_t *entry = trace_entry(command), *warnings = warning_entries(&tracing->pending);
    tracing->line.failed |= json_object_set_new(entry, "warnings", warnings) != 0;
    append_json(&tracing->line, entry);
    puts(buffer_string(&tracing->line));
}

static void print_text(struct tracing *tracing, const struct escpos_command *command)
{
    const size_t shown = MIN(command->byte_count, BYTES_SHOWN);
    const char *quote = strcmp(command->name, "text") == 0 ? "\"" : "";
    buffer_append_hex(&tracing->line, (struct bytes){command->bytes, shown}, true);
    if (command->size > shown)
        buffer_printf(&tracing->line, " +%" PRIu64, command->size - shown);
    show("%6" PRIu64 "  %-30s %-13s %s%s%s", command->offset, buffer_string(&tracing->line),
         command->name, quote, command->meaning, quote);
    for (size_t i = 0; i < warnings_count(&tracing->pending); i++) {
        const struct folded_warning *warning = warning_at(&tracing->pending, i);
        show("        warning: %s [%s]", warning->message, warning->code);
    }
}

static void on_command(void *user, const struct escpos_command *command)
{
    struct tracing *tracing = user;
    tracing->line.size = 0;
    (tracing->as_json ? print_json : print_text)(tracing, command);
    tracing->pending.list.size = 0;
}

static void on_event(void *user, const struct escpos_event *event)
{
    struct tracing *tracing = user;
    if (event->kind == ESCPOS_WARNING)
        warnings_add(&tracing->pending, "", event->offset, event);
    if (event->kind == ESCPOS_END && warnings_count(&tracing->pending))
        on_command(tracing, &(struct escpos_command){
                                .offset = event->offset, .name = "end", .meaning = "of the job"});
}

int cli_trace(const struct options *options)
{
    const char *path = job_path(options, 0);
    struct tracing tracing = {.as_json = options->json};
    struct capture capture = {.watcher = {.event = on_event, .command = on_command},
                              .user = &tracing};
    struct buffer job = {0};
    struct escpos_error error;
    const bool done =
        load_job(path, (enum input_format)options->printer.input, &job, &error) &&
        capture_job(&capture, &options->printer, input_name(path), buffer_bytes(&job), &error) &&
        ((!tracing.line.failed && !tracing.pending.list.failed) ||
         failure(&error, "out of memory"));
    const bool has_finding = options->strict && capture.warnings.total;
    capture_free(&capture);
    warnings_free(&tracing.pending);
    buffer_free(&tracing.line);
    buffer_free(&job);
    return exit_status(done, has_finding, &error);
}
