#include "job/checkup.h"

#include "core/profile/catalogue.h"
#include "job/capture.h"

#include <stdio.h>

static void count_problems(struct checkup *checkup, const struct warnings *warnings,
                           const struct repeated *allowed_codes)
{
    checkup->problems = 0;
    for (size_t i = warnings_count(warnings); i-- > 0;) {
        const struct folded_warning *warning = warning_at(warnings, i);
        if (is_problem(warning, allowed_codes)) {
            checkup->first_problem = warning;
            checkup->problems++;
        }
    }
}

bool checkup_run(struct checkup *checkup, const struct printer_flags *flags,
                 const struct repeated *allowed_codes, struct job_input *job, size_t paper_rows,
                 struct escpos_error *error)
{
    struct capture capture = {.wants_paper = paper_rows,
                              .warns_of_dialect = !checkup->accepts_dialect,
                              .assumed = &checkup->assumed,
                              .nv_source = checkup->nv_source,
                              .inherited = checkup->inherited};
    const char *own_name = profile_proper_name(flags->profile);
    struct escpos_error trouble;
    experiment_watch(&checkup->experiment, &capture);
    bool done = capture_input(&capture, flags, job, error);
    count_problems(checkup, &capture.warnings, allowed_codes);
    if ((done || capture.refused) && !(checkup->wants_only_verdict && checkup->problems) &&
        !experiment_run(&checkup->experiment, &capture, flags, allowed_codes, job, &trouble)) {
        done = capture.refused = false;
        *error = trouble;
    }
    checkup->printer = own_name ? own_name : flags->profile;
    checkup->refused = capture.refused;
    checkup->warnings = capture.warnings;
    capture.warnings = (struct warnings){0};
    count_problems(checkup, &checkup->warnings, allowed_codes);
    capture.paper.height = MIN(capture.paper.height, paper_rows);
    if ((done || capture.refused) && paper_rows &&
        !paper_to_bitmap(&capture.paper, &checkup->paper, error))
        done = checkup->refused = false;
    capture_free(&capture);
    return done && (!checkup->assumed.failed || failure(error, "out of memory"));
}

void checkup_symptom(const struct checkup *checkup, struct buffer *out)
{
    const char *text = checkup->first_problem ? checkup->first_problem->message : "";
    const char *end = text + cause_in(text, *text ? checkup->first_problem->cure_at : 0).size;
    const char *name = strstr(text, checkup->printer);
    if (name && name < end) {
        buffer_printf(out, "%.*sit", (int)(name - text), text);
        text = MIN(name + strlen(checkup->printer), end);
    }
    buffer_append(out, text, (size_t)(end - text));
}

static bool are_equal(struct bytes a, struct bytes b)
{
    return a.size == b.size && (!a.size || memcmp(a.at, b.at, a.size) == 0);
}

bool have_same_result(const struct checkup *a, const struct checkup *b)
{
    if (a->problems != b->problems)
        return false;
    if (!a->problems)
        return are_equal(buffer_bytes(&a->assumed), buffer_bytes(&b->assumed));
    struct buffer symptoms[2] = {0};
    checkup_symptom(a, &symptoms[0]);
    checkup_symptom(b, &symptoms[1]);
    const bool same =
        !symptoms[0].failed && are_equal(buffer_bytes(&symptoms[0]), buffer_bytes(&symptoms[1]));
    buffer_free(&symptoms[0]);
    buffer_free(&symptoms[1]);
    return same;
}

static struct bytes dots_of(const struct bitmap *paper)
{
    return (struct bytes){paper->dots, paper->stride * (size_t)paper->height};
}

bool have_same_paper(const struct checkup *a, const struct checkup *b)
{
    return a->paper.width == b->paper.width && are_equal(dots_of(&a->paper), dots_of(&b->paper));
}

const char *checkup_verdict(const struct checkup *checkup, char text[static 32])
{
    const size_t count = checkup->problems;
    snprintf(text, 32, count ? "%zu problem%s" : "ok", count, count > 1 ? "s" : "");
    return text;
}

void checkup_free(struct checkup *checkup)
{
    experiment_free(&checkup->experiment);
    warnings_free(&checkup->warnings);
    buffer_free(&checkup->assumed);
    bitmap_free(&checkup->paper);
}
