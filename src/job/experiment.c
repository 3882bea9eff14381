#include "job/experiment.h"

#include "job/verdict.h"

#include <stdio.h>
#include <stdlib.h>

/* Where a finding was, in the job as it came. */
struct sighting {
    uint64_t offset, y;
    char code[24];
    bool remains;
};

struct sightings {
    struct sighting *at;
    size_t count;
};

static struct sightings sightings_of(const struct experiment *experiment)
{
    return (struct sightings){(void *)experiment->sightings.at,
                              experiment->sightings.size / sizeof(struct sighting)};
}

/* The first at or after the offset, or the end. */
static struct sighting *sighting_from(struct sightings all, uint64_t offset)
{
    size_t low = 0, high = all.count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (all.at[middle].offset < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return all.count ? all.at + low : NULL;
}

static int compare_sightings(const void *a, const void *b)
{
    const struct sighting *first = a, *second = b;
    return first->offset != second->offset ? (first->offset < second->offset ? -1 : 1)
                                           : strcmp(first->code, second->code);
}

static void on_first_finding(void *user, const struct finding *finding)
{
    struct experiment *experiment = user;
    struct sighting sighting = {finding->event.offset, finding->y,
                                .remains = finding->level == LEVEL_NOTE};
    snprintf(sighting.code, sizeof sighting.code, "%s", finding->event.warning.code);
    buffer_append(&experiment->sightings, &sighting, sizeof sighting);
}

static uint64_t own_offset(const struct experiment *experiment, uint64_t offset)
{
    offset -= MIN(offset, experiment->mended.lead_size);
    return experiment->mending.edit_count ? original_offset(&experiment->mending, offset) : offset;
}

static void on_later_finding(void *user, const struct finding *finding)
{
    const struct experiment *experiment = user;
    const struct sightings all = sightings_of(experiment);
    struct sighting key = {.offset = own_offset(experiment, finding->event.offset)};
    snprintf(key.code, sizeof key.code, "%s", finding->event.warning.code);
    struct sighting *found =
        all.count ? bsearch(&key, all.at, all.count, sizeof key, compare_sightings) : NULL;
    if (found)
        found->remains = true;
}

void experiment_watch(struct experiment *experiment, struct capture *printed)
{
    printed->on_finding = on_first_finding;
    printed->user = experiment;
    printed->notes_oddness = true;
}

static bool run_mender(struct experiment *experiment, const struct capture *printed,
                       const struct printer_flags *flags, const struct repeated *allowed_codes,
                       struct job_input *job, struct escpos_error *error)
{
    struct setup setup = {.options.warn_of_dialect = printed->warns_of_dialect};
    struct inheritance start = {0};
    bool done = setup_prepare(&setup, flags, error) &&
                setup_power_on(&setup, flags, NULL, NULL, error) &&
                copy_nv(printed->nv_source, setup.printer, error);
    if (done) {
        struct rig rig = {setup.profile, setup.options, allowed_codes, &start,
                          .warns_of_dump = flags->input == INPUT_BY_NAME};
        printer_keep_journal(setup.printer);
        done = ((!printed->inherited ||
                 printer_inherit(setup.printer, printed->inherited, NULL, NULL)) &&
                printer_get_inheritance(setup.printer, &start) &&
                mend(&experiment->mending, &rig, buffer_bytes(&job->bytes),
                     first_failing(&printed->warnings, allowed_codes))) ||
               failure(error, "out of memory");
    }
    inheritance_free(&start);
    setup_close(&setup);
    return done;
}

/* As the job was printed, but with other bytes. */
static bool print_alike(const struct capture *printed, const struct printer_flags *flags,
                        struct job_input *job, struct capture *capture, struct escpos_error *error)
{
    capture->warns_of_dialect = printed->warns_of_dialect;
    capture->nv_source = printed->nv_source;
    capture->inherited = printed->inherited;
    return job->bytes.failed ? failure(error, "out of memory")
                             : capture_input(capture, flags, job, error) || capture->refused;
}

/* A command that the printer lacks cannot be mended, but it can be left out. */
static bool may_hide_faults(const struct folded_warning *warning)
{
    return warning->level == LEVEL_CAUSE && warning->consequences && warning->size &&
           strcmp(warning->code, "unknown-command") == 0;
}

static bool any_may_hide_faults(const struct warnings *warnings)
{
    for (size_t i = 0; i < warnings_count(warnings); i++) {
        if (may_hide_faults(warning_at(warnings, i)))
            return true;
    }
    return false;
}

static bool is_news(const struct warnings *known, const struct folded_warning *warning)
{
    for (size_t i = 0; i < warnings_count(known); i++) {
        if (strcmp(warning_at(known, i)->message, warning->message) == 0)
            return false;
    }
    return warning->level != LEVEL_NOTE && strcmp(warning->code, "unknown-command") != 0;
}

/* Adds the faults that are still there when such commands are blanked out with NULs. */
static bool uncover_faults(const struct printer_flags *flags, struct job_input *job,
                           struct capture *printed, struct escpos_error *error)
{
    struct warnings *warnings = &printed->warnings;
    struct capture blanked = {0};
    for (size_t i = 0; i < warnings_count(warnings); i++) {
        const struct folded_warning *cause = warning_at(warnings, i);
        const uint64_t start = cause->offset - printed->lead_size;
        if (may_hide_faults(cause) && start < job->bytes.size)
            memset(job->bytes.at + start, 0, (size_t)MIN(cause->size, job->bytes.size - start));
    }
    const bool done = print_alike(printed, flags, job, &blanked, error);
    for (size_t i = 0; done && i < warnings_count(&blanked.warnings); i++) {
        const struct folded_warning *found = warning_at(&blanked.warnings, i);
        struct folded_warning *claimant = NULL;
        if (!is_news(warnings, found))
            continue;
        for (size_t k = 0; k < warnings_count(warnings); k++) {
            if (may_hide_faults(warning_at(warnings, k)) &&
                warning_at(warnings, k)->offset < found->offset)
                claimant = warning_at(warnings, k);
        }
        if (claimant)
            claimant->consequences -= MIN(claimant->consequences, 1 + found->consequences);
        warnings_add(warnings, found);
    }
    capture_free(&blanked);
    return done;
}

static bool print_again(struct experiment *experiment, const struct capture *printed,
                        const struct printer_flags *flags, const struct job_input *job,
                        struct escpos_error *error)
{
    const struct bytes bytes = experiment->mending.edit_count ? mended_job(&experiment->mending)
                                                              : buffer_bytes(&job->bytes);
    struct job_input again = {job->name, .warnings = job->warnings};
    struct capture *mended = &experiment->mended;
    mended->on_finding = on_later_finding;
    mended->user = experiment;
    buffer_append(&again.bytes, bytes.at, bytes.size);
    const bool done =
        print_alike(printed, flags, &again, mended, error) &&
        (!any_may_hide_faults(&mended->warnings) || uncover_faults(flags, &again, mended, error));
    buffer_free(&again.bytes);
    return done;
}

static uint64_t row_near(struct sightings all, uint64_t offset, uint64_t otherwise)
{
    const struct sighting *next = sighting_from(all, offset);
    return next && next < all.at + all.count && next->offset == offset ? next->y : otherwise;
}

struct folded_warning remedy_warning(const struct remedy *remedy, const char *source)
{
    struct folded_warning cause = {source, remedy->offset, remedy->size, .level = LEVEL_CAUSE,
                                   .cure_at = remedy->cure_at};
    memcpy(cause.code, remedy->code, sizeof cause.code);
    memcpy(cause.message, remedy->message, sizeof cause.message);
    if (remedy->outcome == PROVEN)
        cause.edit = remedy->edit;
    return cause;
}

static void add_remedies(const struct experiment *experiment, const char *source,
                         struct warnings *out)
{
    const struct mending *mending = &experiment->mending;
    const struct sightings all = sightings_of(experiment);
    const struct sighting *next = all.at;
    for (size_t i = 0; i < remedy_count(mending); i++) {
        const struct remedy *remedy = remedy_at(mending, i);
        const uint64_t end = i + 1 < remedy_count(mending) ? remedy[1].offset : UINT64_MAX;
        struct folded_warning cause = remedy_warning(remedy, source);
        cause.y = row_near(all, remedy->fault_offset, 0);
        if (remedy->outcome == REFUTED)
            continue;
        for (; all.count && next < all.at + all.count && next->offset < end; next++)
            cause.consequences += !next->remains;
        /* Its own fault is no more than it says. */
        cause.consequences -= cause.consequences && remedy->fault_offset == remedy->offset;
        warnings_add(out, &cause);
    }
}

/* What an experiment that made no edit says of the warning: NO_EDIT if nothing. */
static enum outcome outcome_for(const struct mending *mending, const struct folded_warning *warning)
{
    for (size_t i = 0; i < remedy_count(mending); i++) {
        const struct remedy *remedy = remedy_at(mending, i);
        if (remedy->outcome == RIVALS && warning->offset >= remedy->offset &&
            warning->offset < remedy->offset + remedy->size + SPILL_BYTES &&
            is_symptom(warning->code))
            return RIVALS;
        if (remedy->outcome != PROVEN && remedy->fault_offset == warning->offset &&
            strcmp(remedy->fault_code, warning->code) == 0)
            return remedy->outcome;
    }
    return NO_EDIT;
}

static void add_remaining(const struct experiment *experiment, struct warnings *out)
{
    const struct warnings *remaining = &experiment->mended.warnings;
    for (size_t i = 0; i < warnings_count(remaining); i++) {
        struct folded_warning warning = *warning_at(remaining, i);
        const uint64_t end = own_offset(experiment, warning.offset + warning.size);
        warning.offset = own_offset(experiment, warning.offset);
        warning.size = end - warning.offset;
        warning.y = row_near(sightings_of(experiment), warning.offset, warning.y);
        const enum outcome outcome = outcome_for(&experiment->mending, &warning);
        if (outcome == REFUTED)
            drop_cure(warning.message, &warning.cure_at);
        if (outcome != RIVALS)
            warnings_add(out, &warning);
    }
}

static void drop_lead(struct experiment *experiment, struct capture *printed)
{
    const struct sightings all = sightings_of(experiment);
    for (size_t i = 0; i < all.count; i++)
        all.at[i].offset -= MIN(all.at[i].offset, printed->lead_size);
    for (size_t i = 0; i < warnings_count(&printed->warnings); i++) {
        uint64_t *offset = &warning_at(&printed->warnings, i)->offset;
        *offset -= MIN(*offset, printed->lead_size);
    }
    if (all.count)
        qsort(all.at, all.count, sizeof *all.at, compare_sightings);
}

bool experiment_run(struct experiment *experiment, struct capture *printed,
                    const struct printer_flags *flags, const struct repeated *allowed_codes,
                    struct job_input *job, struct escpos_error *error)
{
    drop_lead(experiment, printed);
    /* A translation's bytes are ours, and not the user's to mend. */
    if (job->is_epos ||
        !(printed->has_odd_piece || first_failing(&printed->warnings, allowed_codes)))
        return true;
    if (!run_mender(experiment, printed, flags, allowed_codes, job, error))
        return false;
    if (!remedy_count(&experiment->mending) && !any_may_hide_faults(&printed->warnings))
        return true;
    if (!print_again(experiment, printed, flags, job, error))
        return false;
    warnings_free(&printed->warnings);
    add_remedies(experiment, printed->source, &printed->warnings);
    add_remaining(experiment, &printed->warnings);
    return (!printed->warnings.list.failed && !experiment->sightings.failed) ||
           failure(error, "out of memory");
}

void experiment_free(struct experiment *experiment)
{
    buffer_free(&experiment->sightings);
    mending_free(&experiment->mending);
    capture_free(&experiment->mended);
}
