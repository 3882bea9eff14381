#include "compare/expected_receipts.h"

#include "compare/seam.h"
#include "ports/receipt_folder.h"
#include "system/messages.h"
#include "system/output.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

struct judging {
    const struct printed_receipts *printed;
    const struct options *options;
    const struct case_options *file;
    struct results *results;
    struct dirent **goldens;
    size_t golden_count, printed_count;
    struct lax_goldens lax;
    struct side next; /* the receipt after the last one judged, if it had to be loaded early */
};

static int is_golden(const struct dirent *entry)
{
    return names_golden(entry->d_name);
}

static const struct printed_receipt *printed_at(const struct judging *judging, size_t index)
{
    static const struct printed_receipt paperless;
    const struct buffer *list = &judging->printed->list;
    return list->size ? (const struct printed_receipt *)(const void *)list->at + index : &paperless;
}

/* Without its extension. A new one sorts after the last, whatever the user has called that. */
static void name_golden(const struct judging *judging, size_t index, char name[static NAME_MAX + 1])
{
    const size_t count = judging->golden_count;
    const char *known = count ? judging->goldens[MIN(index, count - 1)]->d_name : ".png";
    const int size = (int)(strlen(known) - strlen(".png"));
    char numbered[32];
    snprintf(numbered, sizeof numbered, "%06zu.png", index + 1);
    if (index < count)
        snprintf(name, NAME_MAX + 1, "%.*s", size, known);
    else if (strcmp(numbered, known) > 0)
        snprintf(name, NAME_MAX + 1, "%06zu", index + 1);
    else
        snprintf(name, NAME_MAX + 1, "%.*s_%06zu", MIN(size, 200), known, index + 1);
}

static bool was_written_since(const char *path, struct timespec time)
{
    struct stat status;
    return stat(path, &status) == 0 &&
           (status.st_mtim.tv_sec != time.tv_sec ? status.st_mtim.tv_sec > time.tv_sec
                                                 : status.st_mtim.tv_nsec >= time.tv_nsec);
}

/* What another run has left in --out since this one began stays; ours gets the receipt's number. */
static void name_evidence(const struct judging *judging, size_t index, const char *name,
                          char stem[static PATH_MAX])
{
    const struct options *options = judging->options;
    const char *folder = options->out ? options->out : options->expect;
    format_path(stem, "%s/%s" ACTUAL_SUFFIX, folder, name);
    if (options->out && was_written_since(stem, judging->printed->started))
        format_path(stem, "%s/%s.%06" PRIu64, folder, name, printed_at(judging, index)->id);
    else
        format_path(stem, "%s/%s", folder, name);
}

/* A pause cuts a receipt in two, so the first part differs and the second is where another was. */
static void report_pause(const struct judging *judging, size_t index, struct buffer *report)
{
    const bool ends_early = printed_at(judging, index)->ended_by_idle;
    if (ends_early || (index && printed_at(judging, index - 1)->ended_by_idle))
        buffer_printf(report,
                      "receipt %zu was ended by a pause of more than %ld ms, not by a cut; if what "
                      "followed is part of it, raise --idle\n",
                      index + ends_early, judging->options->idle_ms);
}

/* A command that only opens the drawer is held against a golden of one blank row. */
static bool load_printed(const struct judging *judging, size_t index, struct side *side,
                         struct escpos_error *error)
{
    const struct printed_receipts *printed = judging->printed;
    struct contents_reader reader = {.contents = &printed->signals};
    side->dots.paper = printed->paper;
    if (printed->list.size)
        return side_load_stored(side, printed->folder, printed_at(judging, index)->id, error);
    paper_pad_if_empty(&side->dots.paper);
    side->has_lines = side->has_boxes = true;
    receipt_origin_init(&side->origin, printed->profile_name, judging->options->printer.font);
    for (const struct content_line *line = NULL; (line = contents_next(&reader));)
        contents_add(&side->contents, line, 0);
    return contents_close(&reader, error);
}

static bool take_printed(struct judging *judging, size_t index, const char *golden_path,
                         struct side *side, struct escpos_error *error)
{
    char name[NAME_MAX + 1], next_path[PATH_MAX];
    *side = judging->next;
    judging->next = (struct side){0};
    if (!side->has_boxes && !load_printed(judging, index, side, error))
        return false;
    if (index + 1 == judging->printed_count ||
        printed_at(judging, index)->stream != printed_at(judging, index + 1)->stream)
        return true;
    name_golden(judging, index + 1, name);
    format_path(next_path, "%s/%s.png", judging->options->expect, name);
    if (load_printed(judging, index + 1, &judging->next, error))
        return seam_share_signals(side, &judging->next, golden_path, next_path, error);
    side_free(&judging->next); /* its own turn will say why */
    judging->next = (struct side){0};
    return true;
}

static enum verdict compare_receipt(struct judging *judging, size_t index, const char *name,
                                    const char *golden_path, struct comparison *comparison)
{
    struct options options = *judging->options;
    struct ignoring ignoring = {0};
    struct escpos_error error;
    char stem[PATH_MAX];
    enum verdict verdict = BROKEN;
    name_evidence(judging, index, name, stem);
    comparison->ignoring = &ignoring;
    if (take_printed(judging, index, golden_path, &comparison->sides[ACTUAL], &error) &&
        case_options_apply(judging->file, name, &options, &error) &&
        ignoring_parse(&ignoring, &options, &error))
        verdict =
            judge_against_golden(comparison, &(struct golden){golden_path, stem, options.update});
    else
        buffer_printf(&comparison->report, "%s\n", error.message);
    comparison->ignoring = NULL;
    ignoring_free(&ignoring);
    return verdict;
}

static void judge_receipt(struct judging *judging, size_t index, const char *name,
                          const char *golden_path)
{
    struct comparison comparison = {0};
    const enum verdict verdict = compare_receipt(judging, index, name, golden_path, &comparison);
    if (verdict == CREATED || verdict == UPDATED)
        say("%s %s", verdict == CREATED ? "created" : "updated", golden_path);
    else if (verdict == BROKEN)
        say("receipt %zu cannot be compared with %s", index + 1, golden_path);
    else if (verdict == FAILED && index < judging->golden_count)
        say("receipt %zu differs from %s", index + 1, golden_path);
    else if (verdict == FAILED)
        say("receipt %zu is extra: it was not expected", index + 1);
    if (verdict != PASSED && verdict != BROKEN)
        report_pause(judging, index, &comparison.report);
    comparison_print(&comparison, "  ", say);
    results_add(judging->results, name, verdict, buffer_string(&comparison.report));
    count_if_lax(&judging->lax, &comparison, verdict);
    comparison_free(&comparison);
}

static void judge_missing(struct judging *judging, const char *name, const char *path)
{
    struct escpos_error error;
    enum verdict verdict = UPDATED;
    if (!judging->options->update) {
        failure(&error, "a receipt is missing: nothing was printed for %s", path);
        verdict = FAILED;
    } else if (remove_golden(path, &error)) {
        say("removed %s", path);
    } else {
        verdict = BROKEN;
    }
    if (verdict != UPDATED)
        say("%s", error.message);
    results_add(judging->results, name, verdict, verdict == UPDATED ? "" : error.message);
}

static bool expects_paper(const struct judging *judging)
{
    char path[PATH_MAX];
    struct side side = {0};
    struct escpos_error unused;
    if (judging->golden_count != 1)
        return judging->golden_count;
    format_path(path, "%s/%s", judging->options->expect, judging->goldens[0]->d_name);
    const bool is_paperless = side_load_image(&side, path, &unused) && dots_height(&side.dots) == 1;
    side_free(&side);
    return !is_paperless || !judging->printed_count;
}

/* Before anything is changed. */
static bool can_begin(const struct judging *judging, struct escpos_error *error)
{
    const struct options *options = judging->options;
    char name[NAME_MAX + 1];
    if (options->update && !judging->printed->list.size && expects_paper(judging))
        return failure(error,
                       "nothing was printed, so --update would remove every golden in %s; see that "
                       "the command prints to $ESCPOS_PORT or $ESCPOS_TTY, or remove them yourself",
                       options->expect);
    for (size_t i = 0; i < MAX(judging->printed_count, judging->golden_count); i++) {
        name_golden(judging, i, name);
        case_options_note_case(judging->file, name);
    }
    return case_options_check_used(judging->file, "golden", error);
}

static void judge_all(struct judging *judging)
{
    const struct options *options = judging->options;
    /* Runs that share a folder take turns, so that each sees what the other left. */
    struct escpos_error unused;
    const int lock = options->out ? receipt_folder_lock(options->out, &unused) : -1;
    for (size_t i = 0; i < MAX(judging->printed_count, judging->golden_count); i++) {
        char name[NAME_MAX + 1], path[PATH_MAX];
        name_golden(judging, i, name);
        format_path(path, "%s/%s.png", options->expect, name);
        if (i < judging->printed_count)
            judge_receipt(judging, i, name, path);
        else
            judge_missing(judging, name, path);
    }
    if (lock >= 0)
        close(lock);
    note_lax_goldens(&judging->lax, say);
    say("%zu printed, %zu expected, %zu matching", judging->printed_count, judging->golden_count,
        judging->results->counts[PASSED]);
}

bool judge_receipts(const struct printed_receipts *printed, const struct options *options,
                    const struct case_options *file, struct results *results,
                    struct escpos_error *error)
{
    struct judging judging = {printed, options, file, results,
                              .printed_count = printed->list.size / sizeof(struct printed_receipt)};
    if (printed->signals.count)
        judging.printed_count = MAX(judging.printed_count, 1);
    const int listed = scandir(options->expect, &judging.goldens, is_golden, alphasort);
    if (listed < 0)
        return system_failure(error, "read the folder", options->expect);
    judging.golden_count = (size_t)listed;
    const bool begins = can_begin(&judging, error);
    if (begins && !options->out)
        remove_stale_evidence(options->expect);
    if (begins)
        judge_all(&judging);
    for (int i = 0; i < listed; i++)
        free(judging.goldens[i]);
    free(judging.goldens);
    return begins;
}
