/* `check`: will this job print as meant on those printers? */
#include "cli/check_seen.h"
#include "cli/commands.h"
#include "image/side_by_side.h"
#include "job/checkup.h"
#include "report/trace_entry.h"
#include "system/output.h"

#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

/* The rows of one paper in the picture, and of all of them. */
enum { MOST_PAPER_ROWS = 40000, MOST_PICTURE_ROWS = 480000, LINE_COLUMNS = 96 };

typedef bool likeness(const struct checkup *a, const struct checkup *b);

struct checking {
    const struct options *options;
    struct job_input job;
    struct buffer names; /* each ended by a NUL */
    size_t name_count;
    bool wants_all;
    struct checkup *checkups;
    size_t count;
    struct other_printers others;
    const struct bitmap *papers[MOST_PANELS];
    int heights[MOST_PANELS];
};

static void add_name(struct checking *checking, const char *name, size_t size)
{
    buffer_append(&checking->names, name, size);
    buffer_append_byte(&checking->names, '\0');
    checking->name_count++;
}

static void add_names(struct checking *checking, const char *list)
{
    const bool is_one_file = names_profile_file(list) && access(list, F_OK) == 0;
    for (size_t size = 0;; list += size + 1) {
        size = strcspn(list, is_one_file ? "" : ",");
        const bool is_all = size == 3 && strncasecmp(list, "all", size) == 0;
        for (size_t i = 0; is_all && escpos_profile_name(i); i++)
            add_name(checking, escpos_profile_name(i), strlen(escpos_profile_name(i)));
        if (!is_all)
            add_name(checking, list, size);
        checking->wants_all |= is_all;
        if (!list[size])
            return;
    }
}

static bool is_repeat(const struct checking *checking, const struct checkup *checkup)
{
    for (size_t i = 0; i < checking->count; i++) {
        if (strcmp(checking->checkups[i].printer, checkup->printer) == 0)
            return true;
    }
    return false;
}

static bool run_checkups(struct checking *checking, struct escpos_error *error)
{
    const struct options *options = checking->options;
    const size_t rows = MIN(MOST_PAPER_ROWS, MOST_PICTURE_ROWS / checking->name_count);
    struct printer_flags flags = options->printer;
    checking->checkups = calloc(checking->name_count, sizeof *checking->checkups);
    if (!checking->checkups || checking->names.failed)
        return failure(error, "out of memory");
    flags.profile = buffer_string(&checking->names);
    for (size_t i = 0; i < checking->name_count; i++, flags.profile += strlen(flags.profile) + 1) {
        struct checkup checkup = {.wants_only_verdict = checking->wants_all};
        /* Among several, a printer that runs away with the job is one more finding. */
        const bool done = checkup_run(&checkup, &flags, &options->allowed_codes, &checking->job,
                                      options->output ? rows : 0, error) ||
                          (checkup.refused && checking->name_count > 1);
        if (done && !is_repeat(checking, &checkup))
            checking->checkups[checking->count++] = checkup;
        else
            checkup_free(&checkup);
        if (!done)
            return false;
    }
    return true;
}

static bool print_json(struct checkup *checkup, struct seen_answer *seen)
{
    struct buffer line = {0};
    append_json(&line,
                json_pack("{sosbsososo*}", "profile", json_safe_string(checkup->printer), "ok",
                          !checkup->problems, "warnings", warning_entries(&checkup->warnings),
                          "assumes", json_safe_string(buffer_string(&checkup->assumed)), "seen",
                          seen ? seen_answer_as_json(seen) : NULL));
    const bool is_whole = !line.failed;
    if (is_whole)
        puts(buffer_string(&line));
    buffer_free(&line);
    return is_whole;
}

static void print_experiments(const struct mending *mending)
{
    if (mending->edit_count == 1)
        show("`escpos-emu fix` makes the edit, which was proven by printing the job again.");
    else if (mending->edit_count)
        show("`escpos-emu fix` makes %zu edits, which were proven by printing the job again.",
             mending->edit_count);
    if (mending->ran_out_of_budget)
        show("Note: %s.", OUT_OF_BUDGET);
}

static void print_details(struct checkup *checkup, const struct repeated *allowed_codes,
                          const struct difference *difference)
{
    char verdict[32];
    size_t allowed = 0;
    for (size_t i = 0; i < warnings_count(&checkup->warnings); i++) {
        const struct folded_warning *warning = warning_at(&checkup->warnings, i);
        warning_print(warning, show);
        allowed += warning->level != LEVEL_NOTE && !warning_fails(warning, allowed_codes);
    }
    print_experiments(&checkup->experiment.mending);
    print_difference(difference);
    char allowance[40] = "";
    if (allowed)
        snprintf(allowance, sizeof allowance, " (%zu allowed)", allowed);
    show("%s: %s%s%s%s", checkup->printer, checkup_verdict(checkup, verdict), allowance,
         checkup->assumed.size ? ", assuming that it has " : "", buffer_string(&checkup->assumed));
}

/* How many are like this one, or 0 if an earlier one is. */
static size_t group_size(const struct checking *checking, size_t leader, likeness *are_alike)
{
    size_t size = 0;
    for (size_t i = 0; i < checking->count; i++) {
        if (i != leader && !are_alike(&checking->checkups[i], &checking->checkups[leader]))
            continue;
        if (i < leader)
            return 0;
        size++;
    }
    return size;
}

static bool print_members(const struct checking *checking, size_t leader, likeness *are_alike)
{
    struct buffer line = {0};
    for (size_t i = leader; i < checking->count; i++) {
        const struct checkup *member = &checking->checkups[i];
        if (i != leader && !are_alike(member, &checking->checkups[leader]))
            continue;
        if (line.size && line.size + strlen(member->printer) >= LINE_COLUMNS) {
            show("   %s", buffer_string(&line));
            line.size = 0;
        }
        buffer_printf(&line, " %s", member->printer);
    }
    show("   %s", buffer_string(&line));
    const bool is_whole = !line.failed;
    buffer_free(&line);
    return is_whole;
}

static bool print_group(const struct checking *checking, size_t leader, size_t size)
{
    struct checkup *checkup = &checking->checkups[leader];
    struct buffer detail = {0};
    char verdict[32];
    if (checkup->problems) {
        buffer_append_string(&detail, checkup->problems > 1 ? ", the first: " : ": ");
        checkup_symptom(checkup, &detail);
    } else if (checkup->assumed.size) {
        buffer_printf(&detail, ", assuming that %s %s", size > 1 ? "they have" : "it has",
                      buffer_string(&checkup->assumed));
    }
    show("%s on %zu printer%s%s", checkup_verdict(checkup, verdict), size, size > 1 ? "s" : "",
         buffer_string(&detail));
    const bool is_whole = !detail.failed;
    buffer_free(&detail);
    return print_members(checking, leader, have_same_result) && is_whole;
}

static size_t count_failures(const struct checking *checking)
{
    size_t failures = 0;
    for (size_t i = 0; i < checking->count; i++)
        failures += checking->checkups[i].problems > 0;
    return failures;
}

static bool print_results(struct checking *checking)
{
    const struct options *options = checking->options;
    const bool in_groups = checking->wants_all && !options->json;
    bool is_whole = true;
    for (size_t i = 0; i < checking->count && !in_groups; i++) {
        if (options->json)
            is_whole &= print_json(&checking->checkups[i],
                                   options->seen && !i ? &checking->others.answer : NULL);
        else
            print_details(&checking->checkups[i], &options->allowed_codes,
                          &checking->others.difference);
    }
    for (int failed = 0; failed <= 1 && in_groups; failed++) {
        for (size_t i = 0; i < checking->count; i++) {
            const size_t size = group_size(checking, i, have_same_result);
            if (size && (checking->checkups[i].problems > 0) == failed)
                is_whole &= print_group(checking, i, size);
        }
    }
    if (in_groups && count_failures(checking))
        show("For every problem and its cure, use check -p NAME.");
    if (!options->json)
        print_seen_answer(&checking->others.answer);
    return is_whole;
}

static void draw_row(void *user, size_t panel, int y, uint8_t *colours)
{
    const struct bitmap *paper = ((const struct checking *)user)->papers[panel];
    for (int x = 0; y < paper->height && x < paper->width; x++)
        colours[x] = dot_at(bitmap_row(paper, y), x) ? PANEL_BLACK : PANEL_WHITE;
}

static void add_panel(struct checking *checking, struct side_by_side *picture, size_t leader,
                      size_t size)
{
    const struct checkup *checkup = &checking->checkups[leader];
    struct panel *panel = &picture->panels[picture->count];
    char verdict[32];
    checking->heights[picture->count] = checkup->paper.height;
    checking->papers[picture->count++] = &checkup->paper;
    panel->width = checkup->paper.width;
    if (size == 1) {
        snprintf(panel->label, sizeof panel->label, "%.60s: %s", checkup->printer,
                 checkup_verdict(checkup, verdict));
        return;
    }
    snprintf(panel->label, sizeof panel->label, "%.60s and %zu more", checkup->printer, size - 1);
    if (!checking->options->json && !is_standard_stream(checking->options->output)) {
        show("The paper labelled \"%s\" is the same on:", panel->label);
        print_members(checking, leader, have_same_paper);
    }
}

static bool draw_papers(struct checking *checking, struct escpos_error *error)
{
    struct side_by_side picture = {.draw_row = draw_row, .user = checking};
    for (size_t i = 0; i < checking->count; i++) {
        const size_t size = checking->wants_all ? group_size(checking, i, have_same_paper) : 1;
        if (size && picture.count == MOST_PANELS)
            return failure(error, "one picture holds %d papers; name fewer printers", MOST_PANELS);
        if (size)
            add_panel(checking, &picture, i, size);
    }
    return side_by_side_save_uneven(&picture, checking->heights, checking->options->output, error);
}

int cli_check(const struct options *options)
{
    struct checking checking = {.options = options};
    struct escpos_error error;
    for (size_t i = 0; i < options->profiles.count; i++)
        add_names(&checking, options->profiles.values[i]);
    if (!checking.name_count)
        add_names(&checking, escpos_profile_name(0));
    const bool done = job_input_load(&checking.job, job_path(options, 0),
                                     (enum input_format)options->printer.input, &error) &&
                      run_checkups(&checking, &error) &&
                      try_other_printers(&checking.others, options, checking.checkups[0].printer,
                                         checking.count == 1, &checking.job, &error) &&
                      (print_results(&checking) || failure(&error, "out of memory")) &&
                      (!options->output || draw_papers(&checking, &error));
    const bool has_finding = count_failures(&checking) || options->seen;
    for (size_t i = 0; i < checking.count; i++)
        checkup_free(&checking.checkups[i]);
    free(checking.checkups);
    seen_answer_free(&checking.others.answer);
    buffer_free(&checking.names);
    job_input_free(&checking.job);
    return exit_status(done, has_finding, &error);
}
