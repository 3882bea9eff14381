#include "compare/expected_receipts.h"

#include "compare/golden.h"
#include "files/image_reader.h"
#include "files/output.h"
#include "serve/receipt_folder.h"

#include <dirent.h>
#include <stdlib.h>
#include <unistd.h>

static int is_golden(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && has_suffix(entry->d_name, ".png") &&
           !is_evidence(entry->d_name);
}

/* A new image is named so that it sorts after `last_name`, whatever the user has called that. */
static void name_new_golden(size_t number, const char *last_name, char name[static NAME_MAX + 1])
{
    snprintf(name, NAME_MAX + 1, "%06zu.png", number);
    if (strcmp(name, last_name) <= 0)
        snprintf(name, NAME_MAX + 1, "%.*s_%06zu.png", (int)MIN(strlen(last_name) - 4, 200),
                 last_name, number);
}

static enum verdict judge_receipt(struct printed_receipts *printed, size_t index, const char *name,
                                  const struct options *options, const struct ignoring *ignoring)
{
    struct printed_receipt *receipt = (struct printed_receipt *)(void *)printed->list.at + index;
    struct comparison comparison = {.sides[ACTUAL] = {.dots_per_metre = printed->dots_per_metre,
                                                      .layout = receipt->layout,
                                                      .has_lines = true,
                                                      .has_cells = true},
                                    .ignoring = ignoring};
    char actual_path[PATH_MAX], golden_path[PATH_MAX], stem[PATH_MAX];
    struct escpos_error error;
    enum verdict verdict = BROKEN;
    receipt->layout = (struct layout){0};
    receipt_path(printed->folder, receipt->id, "png", actual_path);
    snprintf(golden_path, sizeof golden_path, "%s/%s", options->expect, name);
    snprintf(stem, sizeof stem, "%s/%.*s", options->out ? options->out : options->expect,
             (int)strlen(name) - 4, name);
    if (image_load(actual_path, false, &comparison.sides[ACTUAL].dots, &error))
        verdict =
            judge_against_golden(&comparison, &(struct golden){golden_path, stem, options->update});
    else
        trouble(&error);
    if (verdict == CREATED || verdict == UPDATED)
        say("%s %s", verdict == CREATED ? "created" : "updated", golden_path);
    else if (verdict == FAILED && comparison.differs)
        say("receipt %zu differs from %s", index + 1, golden_path);
    else if (verdict == FAILED)
        say("receipt %zu is extra: it was not expected", index + 1);
    comparison_print(&comparison, "  ", say);
    comparison_free(&comparison);
    return verdict;
}

static enum verdict judge_missing(const char *name, const struct options *options)
{
    char path[PATH_MAX];
    struct escpos_error error;
    snprintf(path, sizeof path, "%s/%s", options->expect, name);
    if (!options->update) {
        say("a receipt is missing: nothing was printed for %s", path);
        return FAILED;
    }
    if (unlink(path) != 0) {
        system_failure(&error, "remove", path);
        trouble(&error);
        return BROKEN;
    }
    say("removed %s", path);
    return UPDATED;
}

int judge_receipts(struct printed_receipts *printed, const struct options *options,
                   const struct ignoring *ignoring)
{
    const size_t count = printed->list.size / sizeof(struct printed_receipt);
    size_t verdicts[VERDICT_COUNT] = {0};
    struct dirent **names = NULL;
    struct escpos_error error;
    const int listed = scandir(options->expect, &names, is_golden, alphasort);
    if (listed < 0) {
        system_failure(&error, "read the folder", options->expect);
        return trouble(&error);
    }
    for (size_t i = 0; i < MAX(count, (size_t)listed); i++) {
        char name[NAME_MAX + 1];
        if (i < (size_t)listed)
            snprintf(name, sizeof name, "%s", names[i]->d_name);
        else
            name_new_golden(i + 1, listed ? names[listed - 1]->d_name : "", name);
        verdicts[i < count ? judge_receipt(printed, i, name, options, ignoring)
                           : judge_missing(name, options)]++;
    }
    for (int i = 0; i < listed; i++)
        free(names[i]);
    free(names);
    say("%zu printed, %d expected, %zu matching", count, listed, verdicts[PASSED]);
    return verdicts[BROKEN] ? EXIT_TROUBLE : verdicts[FAILED] ? EXIT_FINDING : EXIT_DONE;
}
