/* `render`: jobs in, paper out. */
#include "cli/commands.h"
#include "cli/split_files.h"
#include "files/status_log.h"
#include "files/whole_file.h"
#include "job/feed.h"
#include "job/splitter.h"

#include <unistd.h>

enum { PAPER_FILE, LOG_FILE, REPLIES_FILE, FILE_COUNT };

struct rendering {
    const struct options *options;
    struct setup setup;
    enum output_format format;
    struct output files[FILE_COUNT];
    struct split_files split;
    struct splitter splitter;
    struct warnings warnings;
    struct buffer starts; /* the offset at which each input began, as uint64_t */
    struct buffer log_line;
    uint64_t fed_bytes;
    bool at_file_start, failed;
    struct escpos_error error;
};

static void on_rows(void *user, const struct escpos_rows *rows)
{
    splitter_add_rows(&((struct rendering *)user)->splitter, rows);
}

static void on_line(void *user, const struct escpos_line *line)
{
    splitter_add_line(&((struct rendering *)user)->splitter, line);
}

static bool write_sheet(struct rendering *rendering, const struct sheet *sheet,
                        struct output *output)
{
    const enum image_format image = rendering->format == FORMAT_PBM   ? PBM_DOTS
                                    : rendering->options->paper_style ? PNG_PAPER
                                                                      : PNG_DOTS;
    const bool written = rendering->format == FORMAT_TEXT
                             ? spool_copy(&sheet->text, output->stream, &rendering->error)
                             : paper_write(&sheet->paper, image, output->stream, &rendering->error);
    return written && output_park(output, &rendering->error);
}

static void split_off(struct rendering *rendering, const struct escpos_event *event)
{
    struct sheet sheet = splitter_take_sheet(&rendering->splitter, event);
    if (sheet_has_gaps(&sheet))
        rendering->failed = !failure(&rendering->error, "out of memory");
    if (!rendering->failed && sheet.paper.has_ink) {
        struct output *output = split_open_next(&rendering->split, &rendering->error);
        rendering->failed = !output || !write_sheet(rendering, &sheet, output);
    }
    sheet_free(&sheet);
}

/* The log counts offsets through the whole stream, and a message from the start of its file. */
static void keep_warning(struct rendering *rendering, const struct escpos_event *event)
{
    const uint64_t *starts = (const void *)rendering->starts.at;
    size_t file = rendering->starts.size / sizeof *starts;
    while (file > 1 && starts[file - 1] > event->offset)
        file--;
    warnings_add(&rendering->warnings,
                 input_name(job_path(rendering->options, file ? (int)file - 1 : 0)),
                 event->offset - (file ? starts[file - 1] : 0), event);
}

static void record(struct rendering *rendering, const struct escpos_event *event)
{
    FILE *log = rendering->files[LOG_FILE].stream, *replies = rendering->files[REPLIES_FILE].stream;
    if (log) {
        rendering->log_line.size = 0;
        status_log_append(&rendering->log_line, event, 0, 0);
        fputs(buffer_string(&rendering->log_line), log);
    }
    if (replies && event->kind == ESCPOS_REPLY)
        fwrite(event->reply.bytes, 1, event->reply.size, replies);
    if (event->kind == ESCPOS_WARNING)
        keep_warning(rendering, event);
}

static void on_event(void *user, const struct escpos_event *event)
{
    struct rendering *rendering = user;
    if (event->kind == ESCPOS_END && !event->end.rows && !escpos_refusal(rendering->setup.printer))
        record(rendering,
               &(struct escpos_event){
                   ESCPOS_WARNING, event->offset, event->time_us,
                   .warning = {"no-paper", "the job fed no paper, so there is nothing to show"}});
    record(rendering, event);
    if (rendering->options->split && ends_sheet(event))
        split_off(rendering, event);
    else if (event->kind == ESCPOS_CUT)
        paper_add_cut(&rendering->splitter.sheet.paper, event->cut.y);
}

static void on_bytes(void *user, struct bytes bytes)
{
    struct rendering *rendering = user;
    struct escpos_event warning;
    if (rendering->at_file_start && !rendering->options->printer.input &&
        warn_of_dump(bytes, &warning)) {
        warning.offset = rendering->fed_bytes;
        record(rendering, &warning);
    }
    rendering->at_file_start = false;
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

static bool open_files(struct rendering *rendering)
{
    const struct options *options = rendering->options;
    struct escpos_error *error = &rendering->error;
    const char *paper_path = options->output ? options->output : "-";
    const char *paths[FILE_COUNT] = {options->split ? NULL : paper_path, options->log,
                                     options->replies};
    rendering->format = options->format                  ? (enum output_format)options->format
                        : has_suffix(paper_path, ".pbm") ? FORMAT_PBM
                        : has_suffix(paper_path, ".txt") ? FORMAT_TEXT
                                                         : FORMAT_PNG;
    if (options->split && !split_pattern_is_valid(options->output, error))
        return false;
    if (options->paper_style && rendering->format != FORMAT_PNG)
        return failure(error, "--style paper needs PNG output, for its greys");
    for (size_t i = 0; i < FILE_COUNT; i++) {
        const char *next = paths[(i + 1) % FILE_COUNT];
        const bool binary =
            i == REPLIES_FILE || (i == PAPER_FILE && rendering->format != FORMAT_TEXT);
        if (paths[i] && next && strcmp(paths[i], next) == 0 && strcmp(next, "/dev/null") != 0)
            return failure(error,
                           "two outputs both go to %s; give -o, --log and --replies a file each",
                           is_standard_stream(next) ? "stdout" : next);
        if (binary && is_standard_stream(paths[i]) && isatty(STDOUT_FILENO))
            return failure(error, "binary output would garble the terminal; use -o FILE.png or -f "
                                  "text, or see --help");
        if (would_replace_input(options, paths[i]))
            return failure(error, "%s is the input, so it is not overwritten; choose another name",
                           paths[i]);
        if (paths[i] && !output_open(&rendering->files[i], paths[i], error))
            return false;
    }
    return true;
}

static bool print_jobs(struct rendering *rendering)
{
    const struct options *options = rendering->options;
    const bool is_text = rendering->format == FORMAT_TEXT;
    const struct escpos_callbacks callbacks = {!is_text || options->split ? on_rows : NULL,
                                               is_text ? on_line : NULL, on_event, NULL};
    struct escpos_error error;
    rendering->splitter = splitter_for(rendering->setup.info);
    if (!options->split)
        rendering->splitter.gap_rows = 0;
    bool printed =
        setup_power_on(&rendering->setup, &options->printer, &callbacks, rendering, &error);
    for (int i = 0; printed && i < MAX(options->operand_count, 1); i++) {
        buffer_append(&rendering->starts, &rendering->fed_bytes, sizeof rendering->fed_bytes);
        rendering->at_file_start = true;
        printed = read_job(job_path(options, i), (enum input_format)options->printer.input,
                           on_bytes, rendering, &error);
    }
    printed = printed && feed_end(rendering->setup.printer, &error);
    if (!printed)
        rendering->error = error;
    if (rendering->log_line.failed || rendering->starts.failed || rendering->warnings.list.failed)
        return failure(&rendering->error, "out of memory");
    return printed && !rendering->failed;
}

static bool write_files(struct rendering *rendering)
{
    struct sheet *sheet = &rendering->splitter.sheet;
    paper_pad_if_empty(&sheet->paper);
    return (rendering->options->split ||
            write_sheet(rendering, sheet, &rendering->files[PAPER_FILE])) &&
           output_park(&rendering->files[LOG_FILE], &rendering->error) &&
           output_park(&rendering->files[REPLIES_FILE], &rendering->error) &&
           state_save(&rendering->setup.state, rendering->setup.printer, &rendering->error);
}

int cli_render(const struct options *options)
{
    struct rendering rendering = {
        .options = options, .setup.keeps_state = true, .split.pattern = options->output};
    bool done = setup_prepare(&rendering.setup, &options->printer, &rendering.error) &&
                open_files(&rendering) && print_jobs(&rendering) && write_files(&rendering);
    warnings_say(&rendering.warnings);
    if (done && options->split && !rendering.split.outputs.size)
        say("nothing was printed, so --split made no file");
    done = split_finish(&rendering.split, done, &rendering.error);
    for (size_t i = 0; i < FILE_COUNT; i++)
        done = output_finish(&rendering.files[i], done, &rendering.error);
    const bool has_finding = options->strict && rendering.warnings.total;
    setup_close(&rendering.setup);
    splitter_free(&rendering.splitter);
    warnings_free(&rendering.warnings);
    buffer_free(&rendering.starts);
    buffer_free(&rendering.log_line);
    return exit_status(done, has_finding, &rendering.error);
}
