/* `render`: jobs in, paper out. */
#include "cli/commands.h"
#include "cli/render_paper.h"
#include "diagnose/diagnoser.h"
#include "input/job_input.h"
#include "job/feed.h"
#include "job/verdict.h"
#include "report/status_log.h"
#include "system/interruption.h"
#include "system/whole_file.h"

#include <unistd.h>

struct rendering {
    const struct options *options;
    struct setup setup;
    struct paper_output paper;
    struct output log, replies;
    struct diagnoser *diagnoser;
    struct warnings warnings;
    struct buffer starts; /* the offset at which each input began, as uint64_t */
    struct buffer log_line;
    uint64_t fed_bytes;
};

static void on_rows(void *user, const struct escpos_rows *rows)
{
    splitter_add_rows(&((struct rendering *)user)->paper.splitter, rows);
}

static void on_line(void *user, const struct escpos_line *line)
{
    splitter_add_line(&((struct rendering *)user)->paper.splitter, line);
}

static void write_log_line(struct rendering *rendering)
{
    fputs(buffer_string(&rendering->log_line), rendering->log.stream);
    rendering->log_line.size = 0;
}

/* The log counts offsets through the whole stream, and a message from the start of its file. */
static void on_finding(void *user, const struct finding *finding)
{
    struct rendering *rendering = user;
    const uint64_t *starts = (const void *)rendering->starts.at, offset = finding->event.offset;
    size_t file = rendering->starts.size / sizeof *starts;
    while (file > 1 && starts[file - 1] > offset)
        file--;
    warnings_add_finding(&rendering->warnings,
                         input_name(job_path(rendering->options, file ? (int)file - 1 : 0)),
                         offset - (file ? starts[file - 1] : 0), finding);
    if (rendering->log.stream) {
        status_log_append_finding(&rendering->log_line, finding, 0, 0);
        write_log_line(rendering);
    }
}

static void on_event(void *user, const struct escpos_event *event)
{
    struct rendering *rendering = user;
    if (event->kind == ESCPOS_END && !event->end.rows && !escpos_refusal(rendering->setup.printer))
        diagnoser_add_event(
            rendering->diagnoser,
            &(struct escpos_event){ESCPOS_WARNING, event->offset, event->time_us,
                                   .warning = {"no-paper",
                                               "the job fed no paper, so there is nothing to show",
                                               NULL}});
    diagnoser_add_event(rendering->diagnoser, event);
    if (event->kind == ESCPOS_WARNING)
        return;
    if (rendering->log.stream) {
        status_log_append(&rendering->log_line, event, 0, 0);
        write_log_line(rendering);
    }
    if (rendering->replies.stream && event->kind == ESCPOS_REPLY)
        fwrite(event->reply.bytes, 1, event->reply.size, rendering->replies.stream);
    paper_output_add_event(&rendering->paper, event);
}

static void on_input_warning(void *user, const struct escpos_event *warning)
{
    struct rendering *rendering = user;
    struct escpos_event in_stream = *warning;
    in_stream.offset += rendering->fed_bytes;
    diagnoser_add_event(rendering->diagnoser, &in_stream);
}

static void on_bytes(void *user, struct bytes bytes, bool is_translated)
{
    struct rendering *rendering = user;
    diagnoser_set_translated(rendering->diagnoser, is_translated);
    rendering->fed_bytes += bytes.size;
    feed(rendering->setup.printer, bytes);
}

static bool would_replace_input(const struct options *options, const char *path)
{
    for (int i = 0; path && i < options->operand_count; i++) {
        if (is_same_file(path, options->operands[i]))
            return true;
    }
    return false;
}

static bool open_files(struct rendering *rendering, struct escpos_error *error)
{
    const struct options *options = rendering->options;
    const char *paper_path = options->output ? options->output : "-";
    const struct {
        struct output *output;
        const char *path;
        bool is_binary;
    } files[] = {
        {&rendering->paper.file, options->split ? NULL : paper_path,
         paper_output_is_binary(&rendering->paper)},
        {&rendering->log, options->log, false},
        {&rendering->replies, options->replies, true},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const char *path = files[i].path, *next = files[(i + 1) % COUNT_OF(files)].path;
        if (path && next && strcmp(path, next) == 0 && strcmp(next, "/dev/null") != 0)
            return failure(error,
                           "two outputs both go to %s; give -o, --log and --replies a file each",
                           is_standard_stream(next) ? "stdout" : next);
        if (files[i].is_binary && is_standard_stream(path) && isatty(STDOUT_FILENO))
            return failure(error, "binary output would garble the terminal; use -o FILE.png or -f "
                                  "text, or see --help");
        if (would_replace_input(options, path))
            return failure(error, "%s is the input, so it is not overwritten; choose another name",
                           path);
        if (path && !output_open(files[i].output, path, error))
            return false;
    }
    return true;
}

static bool power_on(struct rendering *rendering, struct escpos_error *error)
{
    struct setup *setup = &rendering->setup;
    const struct escpos_callbacks callbacks = {
        .rows = paper_output_wants_rows(&rendering->paper) ? on_rows : NULL,
        .line = paper_output_wants_lines(&rendering->paper) ? on_line : NULL,
        .event = on_event};
    setup->options.limits_per_receipt = paper_output_divides(&rendering->paper);
    if (!setup_power_on(setup, &rendering->options->printer, &callbacks, rendering, error))
        return false;
    rendering->diagnoser = diagnoser_new(setup->printer, setup->profile, on_finding, rendering);
    return rendering->diagnoser || failure(error, "out of memory");
}

static bool print_jobs(struct rendering *rendering, struct escpos_error *error)
{
    const struct options *options = rendering->options;
    const struct job_sink sink = {rendering->setup.profile, on_bytes, on_input_warning, rendering};
    bool printed = true;
    for (int i = 0; printed && i < MAX(options->operand_count, 1); i++) {
        buffer_append(&rendering->starts, &rendering->fed_bytes, sizeof rendering->fed_bytes);
        printed = stream_job(job_path(options, i), (enum input_format)options->printer.input, &sink,
                             error);
    }
    printed = printed && feed_end(rendering->setup.printer, error);
    if (rendering->log_line.failed || rendering->starts.failed || rendering->warnings.list.failed ||
        diagnoser_ran_out_of_memory(rendering->diagnoser))
        return failure(error, "out of memory");
    return printed;
}

static void power_off(struct rendering *rendering)
{
    diagnoser_free(rendering->diagnoser);
    escpos_free(rendering->setup.printer);
    rendering->diagnoser = NULL;
    rendering->setup.printer = NULL;
}

static bool write_files(struct rendering *rendering, struct escpos_error *error)
{
    /* The compressor can then have the printer's memory, which is quicker than fresh pages. */
    if (!rendering->options->printer.state)
        power_off(rendering);
    return paper_output_end(&rendering->paper, error) && output_park(&rendering->log, error) &&
           output_park(&rendering->replies, error) &&
           state_save(&rendering->setup.state, rendering->setup.printer, error);
}

static bool commit_files(struct rendering *rendering, bool written, struct escpos_error *error)
{
    interruption_hold(true);
    written = paper_output_close(&rendering->paper, written, error);
    written = output_finish(&rendering->paper.file, written, error);
    written = output_finish(&rendering->log, written, error);
    written = output_finish(&rendering->replies, written, error);
    interruption_hold(false);
    return written;
}

int cli_render(const struct options *options)
{
    struct rendering rendering = {
        .options = options, .setup.keeps_state = true, .paper.options = options};
    struct escpos_error error;
    interruption_watch();
    bool done = setup_prepare(&rendering.setup, &options->printer, &error) &&
                paper_output_prepare(&rendering.paper, rendering.setup.info, &error) &&
                open_files(&rendering, &error) && power_on(&rendering, &error) &&
                print_jobs(&rendering, &error) && write_files(&rendering, &error);
    warnings_say(&rendering.warnings);
    done = commit_files(&rendering, done, &error);
    const bool has_finding =
        options->strict && first_failing(&rendering.warnings, &options->allowed_codes);
    power_off(&rendering);
    setup_close(&rendering.setup);
    warnings_free(&rendering.warnings);
    buffer_free(&rendering.starts);
    buffer_free(&rendering.log_line);
    return exit_status(done, has_finding, &error);
}
