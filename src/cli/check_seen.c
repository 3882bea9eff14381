#include "cli/check_seen.h"

#include "core/profile/catalogue.h"
#include "system/messages.h"

#include <stdio.h>

enum { LINE_COLUMNS = 100 };

bool try_other_printers(struct other_printers *others, const struct options *options,
                        const char *profile, bool is_alone, struct job_input *job,
                        struct escpos_error *error)
{
    /* ePOS-Print is translated for each printer, and a user's file is their own printer. */
    if (!options->seen &&
        (!is_alone || options->json || job->is_epos || names_profile_file(profile)))
        return true;
    const struct printer_flags flags = {.profile = profile, .state = options->printer.state};
    struct setup setup = {0};
    bool done = setup_prepare(&setup, &flags, error) && job_input_fit(job, setup.profile, error) &&
                (!flags.state || setup_power_on(&setup, &flags, NULL, NULL, error));
    const struct seen_job tried = {.bytes = buffer_bytes(&job->bytes),
                                   .profile = setup.profile,
                                   .encoding = (enum escpos_encoding)options->printer.encoding,
                                   .max_length_mm = (uint64_t)options->printer.max_length_mm,
                                   .nv_source = setup.printer};
    if (done && options->seen)
        done = seen_explain(&others->answer, &tried, string_bytes(options->seen), error);
    else if (done)
        done = seen_find_difference(&others->difference, &tried) || failure(error, "out of memory");
    setup_close(&setup);
    return done;
}

void print_difference(const struct difference *difference)
{
    if (difference->printer)
        show("Real printers %sdiffer on this job: %s, for one, %s. If your paper looks wrong, use "
             "--seen TEXT.",
             difference->is_assumed ? "may " : "", difference->printer, difference->how);
}

static void print_names(const char *label, struct bytes names)
{
    char line[2 * LINE_COLUMNS];
    if (!names.size)
        return;
    int size = snprintf(line, sizeof line, "   %s:", label);
    for (struct bytes name; (name = take_word(&names)).size;) {
        if (size + (int)name.size >= LINE_COLUMNS) {
            show("%s", line);
            size = snprintf(line, sizeof line, "    ");
        }
        size += snprintf(line + size, sizeof line - (size_t)size, " %.*s", (int)name.size, name.at);
    }
    show("%s", line);
}

void print_seen_answer(struct seen_answer *answer)
{
    if (!answer->summary.size)
        return;
    show("%s", "");
    show("%s", buffer_string(&answer->summary));
    for (size_t i = 0; i < answer->count; i++) {
        struct explanation *explanation = &answer->explanations[i];
        show("%zu. %s", i + 1, buffer_string(&explanation->cause));
        show("   Cure: %s", buffer_string(&explanation->cure));
        print_names("Known to behave so", buffer_bytes(&explanation->known));
        print_names("Assumed to", buffer_bytes(&explanation->assumed));
        if (!explanation->known.size && !explanation->assumed.size)
            show("   No built-in printer is known to behave so.");
    }
}
