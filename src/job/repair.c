#include "job/repair.h"

/* A job that runs into a limit has one more problem. */
static bool check(struct checkup *checkup, const struct printer_flags *flags,
                  const struct repeated *allowed_codes, struct job_input *job,
                  struct escpos_error *error)
{
    return checkup_run(checkup, flags, allowed_codes, job, 0, error) || checkup->refused;
}

/* Keeps the findings that the edits do not mend. */
static void drop_mended(struct checkup *checkup, const struct repeated *allowed_codes)
{
    size_t kept = 0;
    checkup->problems = 0;
    checkup->first_problem = NULL;
    for (size_t i = 0; i < warnings_count(&checkup->warnings); i++) {
        const struct folded_warning warning = *warning_at(&checkup->warnings, i);
        if (warning.edit.places)
            continue;
        *warning_at(&checkup->warnings, kept++) = warning;
        checkup->problems += is_problem(&warning, allowed_codes);
    }
    checkup->warnings.list.size = kept * sizeof(struct folded_warning);
}

bool repair_job(struct repair *repair, const struct printer_flags *flags,
                const struct repeated *allowed_codes, struct job_input *job,
                struct escpos_error *error)
{
    struct printer_flags as_raw_file = *flags;
    struct job_input *mended = &repair->mended;
    as_raw_file.input = INPUT_BY_NAME;
    if (job->is_epos)
        return failure(error,
                       "%s is ePOS-Print XML, and fix mends only ESC/POS bytes; `check` tells what "
                       "is wrong with it",
                       job->name ? job->name : "the job");
    if (!check(&repair->before, flags, allowed_codes, job, error))
        return false;
    repair->result = repair_edits(repair)->edit_count ? mended_job(repair_edits(repair))
                                                      : buffer_bytes(&job->bytes);
    drop_mended(&repair->before, allowed_codes);
    if (!repair_edits(repair)->edit_count || repair->before.problems)
        return true;
    mended->name = "the mended job";
    return buffer_append(&mended->bytes, repair->result.at, repair->result.size)
               ? check(&repair->after, &as_raw_file, allowed_codes, mended, error)
               : failure(error, "out of memory");
}

void repair_free(struct repair *repair)
{
    checkup_free(&repair->before);
    checkup_free(&repair->after);
    job_input_free(&repair->mended);
}
