#include "compare/golden.h"

#include "compare/seam.h"
#include "system/output.h"

#include <errno.h>
#include <unistd.h>

static bool make_folder_for(const char *path, struct escpos_error *error)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s", MAX(folder_size(path) - 1, 0), path);
    return !*folder || make_folders(folder, error);
}

static bool leave_evidence(struct comparison *comparison, const struct golden *golden,
                           bool is_missing, struct escpos_error *error)
{
    char actual_path[PATH_MAX], diff_path[PATH_MAX];
    format_path(actual_path, "%s" ACTUAL_SUFFIX, golden->evidence_stem);
    format_path(diff_path, "%s" DIFF_SUFFIX, golden->evidence_stem);
    if (!make_folder_for(actual_path, error) ||
        !side_save(&comparison->sides[ACTUAL], actual_path, true, error) ||
        (!is_missing && !comparison_draw(comparison, diff_path, error)))
        return false;
    if (is_missing)
        buffer_printf(&comparison->report,
                      "%s is missing; look at %s, and accept it with --update\n", golden->path,
                      actual_path);
    else
        buffer_printf(&comparison->report, "see %s\n", diff_path);
    return true;
}

/* An image whose dots stay is left alone, since its bytes may differ from one machine to the next.
 */
static bool update(const struct comparison *comparison, const char *path,
                   struct escpos_error *error)
{
    const struct paper *was = &comparison->sides[EXPECTED].dots.paper,
                       *is = &comparison->sides[ACTUAL].dots.paper;
    uint32_t checksums[2] = {0};
    return paper_checksum(was, &checksums[EXPECTED], error) &&
           paper_checksum(is, &checksums[ACTUAL], error) &&
           side_save(&comparison->sides[ACTUAL], path,
                     checksums[EXPECTED] != checksums[ACTUAL] ||
                         was->width_dots != is->width_dots || was->height != is->height,
                     error);
}

static enum verdict judge(struct comparison *comparison, const struct golden *golden,
                          struct escpos_error *error)
{
    struct side *expected = &comparison->sides[EXPECTED];
    remove_evidence(golden->evidence_stem);
    const bool is_missing = access(golden->path, F_OK) != 0 && errno == ENOENT;
    const bool loaded = !is_missing && side_load_image(expected, golden->path, error);
    if (loaded ? !seam_share_margin(&comparison->sides[ACTUAL], expected, error) ||
                     !compare(comparison, error)
               : !is_missing && (!golden->may_update || expected->companion == NEWER_JSON))
        return BROKEN;
    const bool could_be_stricter = expected->companion == NO_JSON || side_records_less(expected);
    if (loaded && !comparison->differs && expected->companion != STALE_JSON &&
        !(could_be_stricter && golden->may_update))
        return PASSED;
    if (golden->may_update)
        return !update(comparison, golden->path, error) ? BROKEN : is_missing ? CREATED : UPDATED;
    if (expected->companion == STALE_JSON)
        buffer_printf(
            &comparison->report,
            "%s is not the image that its JSON receipt describes, so one of them was edited "
            "or replaced; restore it, or write both anew with --update\n",
            golden->path);
    return leave_evidence(comparison, golden, is_missing, error) ? FAILED : BROKEN;
}

enum verdict judge_against_golden(struct comparison *comparison, const struct golden *golden)
{
    struct escpos_error error;
    const enum verdict verdict = judge(comparison, golden, &error);
    if (verdict == BROKEN)
        buffer_printf(&comparison->report, "%s\n", error.message);
    return verdict;
}

void count_if_lax(struct lax_goldens *lax, const struct comparison *comparison,
                  enum verdict verdict)
{
    const struct side *expected = &comparison->sides[EXPECTED];
    if (verdict != PASSED && verdict != FAILED)
        return;
    lax->bare_count += expected->dots.paper.height && expected->companion == NO_JSON;
    lax->old_count += side_records_less(expected);
}

void note_lax_goldens(const struct lax_goldens *lax, void (*print)(const char *format, ...))
{
    if (lax->bare_count)
        print("%zu %s; --update adds a JSON receipt, which makes the test stricter",
              lax->bare_count,
              lax->bare_count == 1 ? "golden is a bare image" : "goldens are bare images");
    if (lax->old_count)
        print("%zu %s of release 1.1; --update records more, which makes the test stricter",
              lax->old_count, lax->old_count == 1 ? "golden is" : "goldens are");
}
