/* Whether real printers would print a job as a generic one does. */
#include "core/profile/catalogue.h"
#include "seen/trial.h"

/* `check` has to stay quick. This is enough for a receipt on every printer. */
enum { MOST_WORK = 60000000 };

static bool is_generic(const escpos_profile *profile)
{
    for (size_t i = 0; i < GENERIC_PROFILE_COUNT; i++) {
        if (strcmp(profile->name, escpos_profile_name(i)) == 0)
            return true;
    }
    return false;
}

bool seen_find_difference(struct difference *difference, const struct seen_job *job)
{
    struct laboratory lab = {.job = job, .work_left = MOST_WORK};
    *difference = (struct difference){0};
    bool goes_on = is_generic(job->profile) && trial_on(&lab, job->profile, NULL);
    const uint64_t characters = trial_hash(&lab, false), lines = trial_hash(&lab, true);
    const size_t pictures = lab.pictures;
    struct profile_summary other;
    for (size_t i = GENERIC_PROFILE_COUNT; goes_on && profile_summarise(i, &other); i++) {
        if (other.paper_width_mm != job->profile->info.paper_width_mm)
            continue;
        escpos_profile *profile = escpos_profile_builtin(other.name, &(struct escpos_error){""});
        lab.ran_out_of_memory |= !profile;
        goes_on = profile && trial_on(&lab, profile, NULL);
        const bool is_assumed = goes_on && profile->evidence == BY_DATABASE;
        escpos_profile_free(profile);
        const char *how = lab.pictures < pictures                 ? "loses a picture or a code"
                          : trial_hash(&lab, false) != characters ? "prints other text"
                          : trial_hash(&lab, true) != lines       ? "breaks the lines elsewhere"
                                                                  : NULL;
        if (goes_on && how && (!is_assumed || !difference->printer)) {
            *difference = (struct difference){other.name, how, is_assumed};
            goes_on = is_assumed;
        }
    }
    buffer_free(&lab.text);
    return !lab.ran_out_of_memory;
}
