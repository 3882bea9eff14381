#include "report/warnings.h"

#include "report/codes.h"
#include "system/messages.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { MOST_OF_A_CODE = 20 };

struct folded_warning warning_of(const char *source, uint64_t offset, const struct finding *finding)
{
    struct folded_warning warning = {source,
                                     offset,
                                     finding->size,
                                     finding->y,
                                     .level = finding->level,
                                     .cure_at = cure_place(&finding->event)};
    snprintf(warning.code, sizeof warning.code, "%s", finding->event.warning.code);
    snprintf(warning.message, sizeof warning.message, "%s", finding->event.warning.message);
    return warning;
}

static bool fold_repeat(struct warnings *warnings, const struct folded_warning *warning)
{
    const size_t most = is_said_once(warning->code) ? 1 : MOST_OF_A_CODE;
    for (size_t i = 0, of_this_code = 0; i < warnings_count(warnings); i++) {
        struct folded_warning *known = warning_at(warnings, i);
        if (known->level == warning->level && !known->edit.places == !warning->edit.places &&
            strcmp(known->code, warning->code) == 0 &&
            (++of_this_code == most || strcmp(known->message, warning->message) == 0)) {
            known->repeats += 1 + warning->repeats;
            known->consequences += warning->consequences;
            return true;
        }
    }
    return false;
}

static void fold_consequence(struct warnings *warnings, const struct finding *finding)
{
    for (size_t i = warnings_count(warnings); i-- > 0;) {
        struct folded_warning *known = warning_at(warnings, i);
        if (known->level == LEVEL_CAUSE && strcmp(known->code, finding->follows) == 0) {
            known->consequences++;
            return;
        }
    }
}

const struct folded_warning *warnings_add(struct warnings *warnings,
                                          const struct folded_warning *warning)
{
    if (warning->level != LEVEL_NOTE)
        warnings->total += 1 + warning->repeats + warning->consequences;
    if (fold_repeat(warnings, warning) || !buffer_extend(&warnings->list, sizeof *warning))
        return NULL;
    size_t place = warnings_count(warnings) - 1;
    for (; place && warning_at(warnings, place - 1)->level > warning->level; place--)
        *warning_at(warnings, place) = *warning_at(warnings, place - 1);
    *warning_at(warnings, place) = *warning;
    return warning_at(warnings, place);
}

const struct folded_warning *warnings_add_finding(struct warnings *warnings, const char *source,
                                                  uint64_t offset, const struct finding *finding)
{
    if (finding->level != LEVEL_CONSEQUENCE) {
        const struct folded_warning warning = warning_of(source, offset, finding);
        return warnings_add(warnings, &warning);
    }
    warnings->total++;
    fold_consequence(warnings, finding);
    return NULL;
}

const char *warning_words(const struct folded_warning *warning, char words[static WORDS_SIZE])
{
    char repeats[48] = "", consequences[64] = "";
    if (warning->repeats)
        snprintf(repeats, sizeof repeats, " (and %zu more like it)", warning->repeats);
    if (warning->consequences)
        snprintf(consequences, sizeof consequences, " (this explains %zu more warning%s)",
                 warning->consequences, warning->consequences > 1 ? "s" : "");
    snprintf(words, WORDS_SIZE, "%s: %s%s%s [%s]", level_label(warning->level), warning->message,
             repeats, consequences, warning->code);
    return words;
}

void warning_print(const struct folded_warning *warning, void (*print)(const char *format, ...))
{
    char words[WORDS_SIZE];
    print("%s:%" PRIu64 ": %s", warning->source, warning->offset, warning_words(warning, words));
}

void warnings_say(const struct warnings *warnings)
{
    /* A refusal is said once, as the error that it is. */
    for (size_t i = 0; i < warnings_count(warnings); i++) {
        if (strcmp(warning_at(warnings, i)->code, "limit") != 0)
            warning_print(warning_at(warnings, i), say);
    }
}

void warnings_free(struct warnings *warnings)
{
    buffer_free(&warnings->list);
    warnings->total = 0;
}
