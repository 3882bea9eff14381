#include "job/verdict.h"

#include "report/codes.h"

bool warning_fails(const struct folded_warning *warning, const struct repeated *allowed_codes)
{
    for (size_t i = 0; i < allowed_codes->count; i++) {
        if (strcmp(allowed_codes->values[i], warning->code) == 0)
            return false;
    }
    return warning->level != LEVEL_NOTE;
}

bool is_problem(const struct folded_warning *warning, const struct repeated *allowed_codes)
{
    return warning_fails(warning, allowed_codes) && !is_about_emulator(warning->code);
}

const struct folded_warning *first_failing(const struct warnings *warnings,
                                           const struct repeated *allowed_codes)
{
    for (size_t i = 0; i < warnings_count(warnings); i++) {
        if (warning_fails(warning_at(warnings, i), allowed_codes))
            return warning_at(warnings, i);
    }
    return NULL;
}
