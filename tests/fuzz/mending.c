/* Any bytes, mended. The first byte chooses the profile and the second the options. */
#include "fuzz/fuzz.h"
#include "job/repair.h"
#include "report/codes.h"

#include <stdio.h>

static void require(bool holds, const char *otherwise)
{
    if (holds)
        return;
    fprintf(stderr, "%s\n", otherwise);
    abort();
}

static bool passes_check(const struct printer_flags *flags, struct bytes bytes)
{
    struct job_input job = {0};
    struct checkup checkup = {0};
    struct escpos_error error;
    buffer_append(&job.bytes, bytes.at, bytes.size);
    const bool passes =
        checkup_run(&checkup, flags, &(struct repeated){0}, &job, 0, &error) && !checkup.problems;
    checkup_free(&checkup);
    job_input_free(&job);
    return passes;
}

static void require_sound_edits(const struct mending *mending, size_t job_size)
{
    struct escpos_error error;
    for (size_t i = 0; i < remedy_count(mending); i++) {
        const struct remedy *remedy = remedy_at(mending, i);
        require(remedy->outcome == REFUTED || check_warning_code(remedy->code, &error),
                "a code is unknown");
        require(remedy->edit.offset + remedy->edit.size <= job_size,
                "an edit lies outside the job");
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static size_t count;
    while (escpos_profile_name(count))
        count++;
    if (size < 2 || !count)
        return 0;
    const struct printer_flags flags = {.profile = escpos_profile_name(data[0] % count),
                                        .encoding = data[1] & 8 ? data[1] & 7 : 0,
                                        .max_length_mm = 1500};
    const struct bytes bytes = {data + 2, size - 2};
    struct job_input job = {0};
    struct repair repair = {0};
    struct escpos_error error;
    buffer_append(&job.bytes, bytes.at, bytes.size);
    require(repair_job(&repair, &flags, &(struct repeated){0}, &job, &error), error.message);
    const struct bytes result = repair.result;
    const bool is_same = result.size == bytes.size && memcmp(result.at, bytes.at, bytes.size) == 0;
    require(repair_verdict(&repair)->problems || passes_check(&flags, result),
            "a mended job fails check");
    require(is_same || !passes_check(&flags, bytes), "a job that passes was changed");
    require_sound_edits(repair_edits(&repair), bytes.size);
    repair_free(&repair);
    job_input_free(&job);
    return 0;
}
