/* `check`: will this job print as meant on that printer? */
#include "cli/commands.h"
#include "files/side_by_side.h"
#include "files/whole_file.h"
#include "job/capture.h"
#include "job/feed.h"
#include "job/trace_entry.h"

#include <stdlib.h>

enum { MOST_PICTURE_ROWS = 40000 };

struct extent_of_command {
    uint64_t offset, end;
};

struct checking {
    const struct options *options;
    const char *source;
    struct buffer job;
    struct buffer meant; /* of struct extent_of_command: the job as a generic printer frames it */
    struct warnings problems;
    uint64_t misread_from, misread_until;
    bool leaves_unprinted, has_spilled;
    struct side_by_side picture;
    struct bitmap papers[MOST_PANELS];
    size_t failures;
};

static void note_extent(void *user, const struct escpos_command *command)
{
    const struct extent_of_command extent = {command->offset, command->offset + command->size};
    if (command->size > 2 && strcmp(command->name, "text") != 0)
        buffer_append(&((struct checking *)user)->meant, &extent, sizeof extent);
}

static bool has_code(const struct escpos_event *event, const char *code)
{
    return event->kind == ESCPOS_WARNING && strcmp(event->warning.code, code) == 0;
}

static void note_unprinted(void *user, const struct escpos_event *event)
{
    ((struct checking *)user)->leaves_unprinted |= has_code(event, "unprinted");
}

static int compare_with_extent(const void *key, const void *item)
{
    const uint64_t offset = *(const uint64_t *)key;
    const struct extent_of_command *extent = item;
    return (offset > extent->offset) - (offset < extent->offset);
}

static uint64_t meant_end(const struct checking *checking, uint64_t offset)
{
    const struct bytes extents = buffer_bytes(&checking->meant);
    const struct extent_of_command *found = bsearch(
        &offset, extents.at, extents.size / sizeof *found, sizeof *found, compare_with_extent);
    return found ? found->end : offset;
}

/* A command that is not understood spills its data, which raises warnings that are only echoes. */
static void note_problem(void *user, const struct escpos_event *event)
{
    struct checking *checking = user;
    if (event->kind != ESCPOS_WARNING ||
        (event->offset > checking->misread_from && event->offset < checking->misread_until) ||
        (checking->has_spilled && !checking->leaves_unprinted && has_code(event, "unprinted")))
        return;
    checking->has_spilled |= has_code(event, "unknown-command");
    warnings_add(&checking->problems, checking->source, event->offset, event);
    checking->misread_from = event->offset;
    checking->misread_until = meant_end(checking, event->offset);
}

/* What only the emulator cannot show exactly is no fault of the job's. */
static bool is_problem(const struct folded_warning *warning)
{
    return strcmp(warning->code, "approximated") != 0 &&
           strcmp(warning->code, "missing-glyph") != 0;
}

static size_t count_problems(const struct warnings *warnings, const struct folded_warning **first)
{
    size_t count = 0;
    for (size_t i = warnings_count(warnings); i-- > 0;) {
        if (is_problem(warning_at(warnings, i))) {
            *first = warning_at(warnings, i);
            count++;
        }
    }
    return count;
}

static void report_json(const struct checking *checking, const char *profile, bool passes)
{
    struct buffer line = {0};
    append_json(&line, json_pack("{sosbso}", "profile", json_safe_string(profile), "ok", passes,
                                 "warnings", warning_entries(&checking->problems)));
    puts(buffer_string(&line));
    buffer_free(&line);
}

static void report(struct checking *checking, const char *profile, bool in_table,
                   char verdict[static 32])
{
    const struct folded_warning *first = NULL;
    const size_t count = count_problems(&checking->problems, &first);
    checking->failures += count > 0;
    snprintf(verdict, 32, count ? "%zu problem%s" : "ok", count, count > 1 ? "s" : "");
    if (checking->options->json) {
        report_json(checking, profile, !count);
    } else if (in_table && first) {
        show("%-14s %-12s %.*s", profile, verdict, (int)strcspn(first->message, ";"),
             first->message);
    } else if (in_table) {
        show("%-14s %s", profile, verdict);
    } else {
        for (size_t i = 0; i < warnings_count(&checking->problems); i++)
            warning_print(warning_at(&checking->problems, i), show);
        show("%s: %s", profile, verdict);
    }
}

static bool add_panel(struct checking *checking, struct paper *paper, const char *profile,
                      const char *verdict, struct escpos_error *error)
{
    struct side_by_side *picture = &checking->picture;
    const size_t panel = picture->count++;
    paper->height = MIN(paper->height, MOST_PICTURE_ROWS);
    snprintf(picture->panels[panel].label, sizeof picture->panels[panel].label, "%s: %s", profile,
             verdict);
    picture->panels[panel].width = paper->width_dots;
    picture->height = MAX(picture->height, (int)paper->height);
    return paper_to_bitmap(paper, &checking->papers[panel], error);
}

static bool check_on(struct checking *checking, const char *profile, bool in_table,
                     struct escpos_error *error)
{
    struct printer_flags flags = checking->options->printer;
    struct capture capture = {.wants_paper = checking->options->output != NULL,
                              .warns_of_dialect = true,
                              .watcher.event = note_problem,
                              .user = checking};
    char verdict[32];
    flags.profile = profile;
    checking->misread_until = 0;
    checking->has_spilled = false;
    /* In a table, a printer that runs away with the job is one more finding. */
    bool done =
        capture_job(&capture, &flags, checking->source, buffer_bytes(&checking->job), error) ||
        (in_table && capture.refused);
    if (done)
        report(checking, profile, in_table, verdict);
    done = done &&
           (!capture.wants_paper || add_panel(checking, &capture.paper, profile, verdict, error));
    capture_free(&capture);
    warnings_free(&checking->problems);
    return done;
}

static void draw_row(void *user, size_t panel, int y, uint8_t *colours)
{
    const struct bitmap *paper = &((const struct checking *)user)->papers[panel];
    for (int x = 0; y < paper->height && x < paper->width; x++)
        colours[x] = dot_at(bitmap_row(paper, y), x) ? PANEL_BLACK : PANEL_WHITE;
}

static bool check_all(struct checking *checking, struct escpos_error *error)
{
    const bool in_words = !checking->options->json;
    if (in_words)
        show("%-14s %-12s %s", "PRINTER", "RESULT", "FIRST PROBLEM");
    for (size_t i = 0; escpos_profile_name(i); i++) {
        if (!check_on(checking, escpos_profile_name(i), true, error))
            return false;
    }
    if (in_words && checking->failures)
        show("For every problem and its cure, use check -p NAME.");
    return true;
}

static bool check_job(struct checking *checking, struct escpos_error *error)
{
    const struct options *options = checking->options;
    const char *profile =
        options->printer.profile ? options->printer.profile : escpos_profile_name(0);
    const struct printer_flags generic = {.max_length_mm = options->printer.max_length_mm};
    struct capture reference = {.watcher = {.event = note_unprinted, .command = note_extent},
                                .user = checking};
    capture_job(&reference, &generic, checking->source, buffer_bytes(&checking->job), error);
    capture_free(&reference);
    return (strcmp(profile, "all") == 0 ? check_all(checking, error)
                                        : check_on(checking, profile, false, error)) &&
           (!options->output || side_by_side_save(&checking->picture, options->output, error));
}

int cli_check(const struct options *options)
{
    const char *path = job_path(options, 0);
    struct checking checking = {.options = options,
                                .source = input_name(path),
                                .picture = {.draw_row = draw_row, .user = &checking}};
    struct escpos_error error;
    const bool done =
        load_job(path, (enum input_format)options->printer.input, &checking.job, &error) &&
        check_job(&checking, &error);
    for (size_t i = 0; i < checking.picture.count; i++)
        bitmap_free(&checking.papers[i]);
    buffer_free(&checking.job);
    buffer_free(&checking.meant);
    return exit_status(done, checking.failures > 0, &error);
}
