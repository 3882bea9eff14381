#include "compare/golden.h"

#include "files/output.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

bool is_evidence(const char *name)
{
    return has_suffix(name, ".actual.png") || has_suffix(name, ".diff.png");
}

static bool make_folder_for(const char *path, struct escpos_error *error)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s", MAX(folder_size(path) - 1, 0), path);
    return !*folder || make_folders(folder, error);
}

static enum verdict judge(struct comparison *comparison, const struct golden *golden,
                          struct escpos_error *error)
{
    char actual_path[PATH_MAX], diff_path[PATH_MAX];
    snprintf(actual_path, sizeof actual_path, "%s.actual.png", golden->evidence_stem);
    snprintf(diff_path, sizeof diff_path, "%s.diff.png", golden->evidence_stem);
    unlink(actual_path);
    unlink(diff_path);
    const bool is_missing = access(golden->path, F_OK) != 0 && errno == ENOENT;
    const bool loaded =
        !is_missing && side_load_image(&comparison->sides[EXPECTED], golden->path, error);
    if ((!loaded && !is_missing && !golden->may_update) || (loaded && !compare(comparison, error)))
        return BROKEN;
    if (loaded && !comparison->differs)
        return PASSED;
    if (golden->may_update)
        return !side_save(&comparison->sides[ACTUAL], golden->path, error) ? BROKEN
               : is_missing                                                ? CREATED
                                                                           : UPDATED;
    if (!make_folder_for(actual_path, error) ||
        !side_save(&comparison->sides[ACTUAL], actual_path, error) ||
        (loaded && !comparison_draw(comparison, diff_path, error)))
        return BROKEN;
    if (is_missing)
        buffer_printf(&comparison->report,
                      "%s is missing; look at %s, and accept it with --update\n", golden->path,
                      actual_path);
    else
        buffer_printf(&comparison->report, "see %s\n", diff_path);
    return FAILED;
}

enum verdict judge_against_golden(struct comparison *comparison, const struct golden *golden)
{
    struct escpos_error error;
    const enum verdict verdict = judge(comparison, golden, &error);
    if (verdict == BROKEN)
        buffer_printf(&comparison->report, "%s\n", error.message);
    return verdict;
}
