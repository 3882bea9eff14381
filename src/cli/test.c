/* `test`: every job in a folder, and in those below it, against its golden. */
#include "cli/commands.h"
#include "compare/case_options.h"
#include "compare/junit.h"
#include "epos/epos.h"
#include "job/verdict.h"
#include "system/output.h"
#include "system/whole_file.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { EXTENSION_SIZE = 4 };

struct testing {
    size_t root_size; /* of the top folder's path, with its slash */
    struct results results;
    struct lax_goldens lax;
    bool is_in_out; /* the folder being read is --out, or lies in it */
    struct escpos_error error;
};

/* XML may also be a JUnit report, or the source of the job before it. Once it has a golden it is a
 * job whatever it holds, so that an emptied one fails. */
static bool is_job(const char *path, const char *last_stem)
{
    char other_path[PATH_MAX], json_path[PATH_MAX];
    struct buffer file = {0};
    struct escpos_error unused;
    if (!has_suffix(path, ".xml"))
        return names_job_file(path);
    format_path(other_path, "%s.xml", last_stem);
    if (strcmp(path, other_path) == 0)
        return false;
    path_beside(path, "png", other_path);
    json_path_for(other_path, json_path);
    const bool is_epos = access(json_path, F_OK) == 0 || (read_text_file(path, &file, &unused) &&
                                                          is_epos_document(buffer_bytes(&file)));
    buffer_free(&file);
    return is_epos;
}

static enum verdict judge_case(const struct testing *testing, const char *job_file,
                               const char *stem, const struct options *options,
                               struct comparison *comparison)
{
    char golden_path[PATH_MAX], evidence_stem[PATH_MAX];
    struct escpos_error error;
    struct ignoring ignoring = {0};
    enum verdict verdict = BROKEN;
    format_path(golden_path, "%s.png", stem);
    format_path(evidence_stem, "%s/%s", options->out ? options->out : "",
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
    const struct folded_warning *failing = first_failing(warnings, &options->allowed_codes);
    count_if_lax(&testing->lax, &comparison, verdict);
    if (options->strict && failing && verdict != BROKEN) {
        buffer_printf(&comparison.report, "with strict, a warning fails: %s [%s]\n",
                      failing->message, failing->code);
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
    format_path(stem, "%.*s", (int)strlen(path) - EXTENSION_SIZE, path);
    if (strcmp(stem, last_stem) == 0)
        return failure(&testing->error, "two jobs share the image %s.png; rename one", stem);
    memcpy(last_stem, stem, sizeof stem);
    if (!case_options_apply(file, strrchr(stem, '/') + 1, &options, &testing->error))
        return false;
    run_case(testing, path, stem, &options);
    return true;
}

/* A test whose job is gone would stop running without a word. */
static void name_if_orphan(const struct testing *testing, const char *path)
{
    char stem[PATH_MAX];
    format_path(stem, "%.*s", (int)strlen(path) - EXTENSION_SIZE, path);
    if (!has_job_named(stem, ""))
        show("%-8s%s has no job, so nothing is compared with it", "orphan",
             path + testing->root_size);
}

/* The goldens of `run` have no jobs, and start at this name. */
static bool is_for_run(const char *folder)
{
    char path[PATH_MAX];
    format_path(path, "%s/000001.png", folder);
    return access(path, F_OK) == 0 && !has_job_named(folder, "/000001");
}

// NOLINTNEXTLINE(misc-no-recursion): folders nest, and links to folders are not followed
static bool run_folder(struct testing *testing, const char *folder, struct options options)
{
    struct case_options file = {0};
    struct dirent **entries = NULL;
    char path[PATH_MAX], last_stem[PATH_MAX] = "";
    const bool has_own_goldens = !is_for_run(folder);
    const bool was_in_out = testing->is_in_out;
    testing->is_in_out |= options.out && is_same_file(folder, options.out);
    /* What lies in --out may be from this very run. */
    if (has_own_goldens && !testing->is_in_out)
        remove_stale_evidence(folder);
    const int count = scandir(folder, &entries, NULL, alphasort);
    bool done = (count >= 0 || system_failure(&testing->error, "read the folder", folder)) &&
                case_options_read(&file, folder, &testing->error) &&
                case_options_apply(&file, NULL, &options, &testing->error);
    for (int i = 0; i < count; i++) {
        struct stat status;
        format_path(path, "%s/%s", folder, entries[i]->d_name);
        if (done && entries[i]->d_name[0] != '.' && lstat(path, &status) == 0)
            done = S_ISDIR(status.st_mode) ? run_folder(testing, path, options)
                                           : !is_job(path, last_stem) ||
                                                 run_job(testing, path, &file, options, last_stem);
        if (done && has_own_goldens && names_golden(entries[i]->d_name))
            name_if_orphan(testing, path);
        free(entries[i]);
    }
    done = done && ((!has_own_goldens && !*last_stem) ||
                    case_options_check_used(&file, "job", &testing->error));
    testing->is_in_out = was_in_out;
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
    struct results *results = &testing.results;
    const bool done =
        run_folder(&testing, folder, *options) &&
        (results->total ||
         failure(&testing.error, "%s holds no jobs: NAME.bin, NAME.hex, NAME.b64 or ePOS NAME.xml",
                 folder));
    note_lax_goldens(&testing.lax, show);
    if (done)
        summarise(results, options->update);
    else
        results_add(results, folder, BROKEN, testing.error.message);
    int status = done ? results_status(results) : trouble(&testing.error);
    /* Also after trouble, or CI would show the report of an earlier run. */
    if (options->junit && !results_save_junit(results, folder, options->junit, &testing.error))
        status = trouble(&testing.error);
    buffer_free(&results->cases);
    return status;
}
