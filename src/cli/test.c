/* `test`: every job in a folder, and in those below it, against its golden image. */
#include "cli/commands.h"
#include "compare/case_options.h"
#include "compare/junit.h"
#include "files/output.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { EXTENSION_SIZE = 4 };

struct testing {
    size_t root_size; /* of the top folder's path, with its slash */
    struct results results;
    struct escpos_error error;
};

static bool is_job(const char *name)
{
    return has_suffix(name, ".bin") || has_suffix(name, ".hex") || has_suffix(name, ".b64");
}

static enum verdict judge_case(const struct testing *testing, const char *job_file,
                               const char *stem, const struct options *options,
                               struct comparison *comparison)
{
    char golden_path[PATH_MAX + EXTENSION_SIZE], evidence_stem[2 * PATH_MAX];
    struct escpos_error error;
    struct ignoring ignoring = {0};
    enum verdict verdict = BROKEN;
    snprintf(golden_path, sizeof golden_path, "%s.png", stem);
    snprintf(evidence_stem, sizeof evidence_stem, "%s/%s", options->out ? options->out : "",
             stem + testing->root_size);
    comparison->ignoring = &ignoring;
    if (ignoring_parse(&ignoring, options, &error) &&
        side_load_job(&comparison->sides[ACTUAL], job_file, &options->printer, &error))
        verdict = judge_against_golden(
            comparison,
            &(struct golden){golden_path, options->out ? evidence_stem : stem, options->update});
    else
        buffer_printf(&comparison->report, "%s\n", error.message);
    comparison->ignoring = NULL;
    ignoring_free(&ignoring);
    return verdict;
}

static void run_case(struct testing *testing, const char *job_file, const char *stem,
                     const struct options *options)
{
    static const char labels[VERDICT_COUNT][8] = {"ok", "FAIL", "created", "updated", "ERROR"};
    struct comparison comparison = {0};
    const struct warnings *warnings = &comparison.sides[ACTUAL].warnings;
    enum verdict verdict = judge_case(testing, job_file, stem, options, &comparison);
    if (options->strict && warnings->total && verdict != BROKEN) {
        buffer_printf(&comparison.report, "with strict, a warning fails: %s\n",
                      warning_at(warnings, 0)->message);
        verdict = FAILED;
    }
    show("%-8s%s%s", labels[verdict], stem + testing->root_size,
         warnings->total ? " (with warnings)" : "");
    comparison_print(&comparison, "        ", show);
    results_add(&testing->results, stem + testing->root_size, verdict,
                buffer_string(&comparison.report));
    comparison_free(&comparison);
}

/* `last_stem` is that of the job before, in order of name. */
static bool run_job(struct testing *testing, const char *path, const struct case_options *file,
                    struct options options, char last_stem[static PATH_MAX])
{
    char stem[PATH_MAX];
    snprintf(stem, sizeof stem, "%.*s", (int)strlen(path) - EXTENSION_SIZE, path);
    if (strcmp(stem, last_stem) == 0)
        return failure(&testing->error, "two jobs share the image %s.png; rename one", stem);
    memcpy(last_stem, stem, sizeof stem);
    if (!case_options_apply(file, strrchr(stem, '/') + 1, &options, &testing->error))
        return false;
    run_case(testing, path, stem, &options);
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): folders nest, and links to folders are not followed
static bool run_folder(struct testing *testing, const char *folder, struct options options)
{
    struct case_options file = {0};
    struct dirent **entries = NULL;
    char path[PATH_MAX], last_stem[PATH_MAX] = "";
    const int count = scandir(folder, &entries, NULL, alphasort);
    bool done = (count >= 0 || system_failure(&testing->error, "read the folder", folder)) &&
                case_options_read(&file, folder, &testing->error) &&
                case_options_apply(&file, NULL, &options, &testing->error);
    for (int i = 0; i < count; i++) {
        struct stat status;
        snprintf(path, sizeof path, "%s/%s", folder, entries[i]->d_name);
        if (done && entries[i]->d_name[0] != '.' && lstat(path, &status) == 0)
            done = S_ISDIR(status.st_mode)
                       ? run_folder(testing, path, options)
                       : !is_job(path) || run_job(testing, path, &file, options, last_stem);
        free(entries[i]);
    }
    done = done && case_options_check_used(&file, &testing->error);
    free(entries);
    case_options_free(&file);
    return done;
}

static void summarise(const struct results *results, bool updating)
{
    const size_t *counts = results->counts;
    if (updating)
        show("%zu unchanged, %zu updated, %zu created, %zu failed", counts[PASSED], counts[UPDATED],
             counts[CREATED], counts[FAILED] + counts[BROKEN]);
    else
        show("%zu passed, %zu failed", counts[PASSED], counts[FAILED] + counts[BROKEN]);
}

int cli_test(const struct options *options)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", options->operands[0]);
    for (size_t size = strlen(folder); size > 1 && folder[size - 1] == '/'; size--)
        folder[size - 1] = '\0';
    struct testing testing = {.root_size = strlen(folder) + 1};
    const struct results *results = &testing.results;
    bool done =
        run_folder(&testing, folder, *options) &&
        (results->total ||
         failure(&testing.error, "%s holds no jobs: NAME.bin, NAME.hex or NAME.b64", folder));
    if (done)
        summarise(results, options->update);
    done = done &&
           (!options->junit || results_save_junit(results, folder, options->junit, &testing.error));
    buffer_free(&testing.results.cases);
    if (!done)
        return trouble(&testing.error);
    return results->counts[BROKEN]   ? EXIT_TROUBLE
           : results->counts[FAILED] ? EXIT_FINDING
                                     : EXIT_DONE;
}
