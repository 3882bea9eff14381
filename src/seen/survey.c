#include "seen/survey.h"

#include <stdlib.h>

struct survey *survey_new(struct bytes job, const escpos_profile *profile)
{
    struct survey *survey = calloc(1, sizeof *survey);
    if (survey) {
        survey->job = job;
        survey->profile = profile;
    }
    return survey;
}

void survey_free(struct survey *survey)
{
    if (survey)
        buffer_free(&survey->places);
    free(survey);
}

int survey_find(const struct survey *survey, struct bytes code)
{
    for (int i = 0; i < survey->command_count; i++) {
        const struct used_command *used = &survey->commands[i];
        if (used->code_size == code.size && used->code[code.size - 1] == code.at[code.size - 1] &&
            memcmp(used->code, code.at, code.size) == 0)
            return i;
    }
    return -1;
}

/* The bytes that name a command, or none for a line feed or a stray control byte. */
static struct bytes code_at(const struct survey *survey, struct bytes rest,
                            const struct command *row)
{
    const int prefix = prefix_index(rest.at[0]);
    size_t size = row && rest.at[0] != '\n' ? MIN(row->code_size, 3) : 0;
    if (prefix >= 0 && rest.size > 1 && (!row || rest.at[1] == '('))
        size = survey->profile->has_third_byte[prefix][rest.at[1]] ? 3 : 2;
    return (struct bytes){rest.at, size <= rest.size ? size : 0};
}

static void add_command(struct survey *survey, size_t end, const struct command *row)
{
    const size_t start = survey->command_start;
    const struct bytes code = code_at(survey, bytes_after(survey->job, start), row);
    if (!code.size)
        return;
    struct command_place place = {(uint32_t)start, (uint32_t)(end - start),
                                  survey_find(survey, code)};
    if (place.command < 0 && survey->command_count == MOST_USED_COMMANDS) {
        survey->has_more_commands = true;
        return;
    }
    if (place.command < 0) {
        place.command = survey->command_count++;
        struct used_command *used = &survey->commands[place.command];
        *used = (struct used_command){.code_size = code.size};
        memcpy(used->code, code.at, code.size);
        used->row = command_find(survey->profile, code);
    }
    buffer_append(&survey->places, &place, sizeof place);
    if (code.at[0] == '\x1b' && (code.at[1] == 't' || code.at[1] == '@'))
        survey->has_chosen_page = code.at[1] == 't';
}

static void add_text(struct survey *survey, struct bytes text, const struct text_state *state)
{
    const escpos_profile *profile = survey->profile;
    const bool is_chosen = survey->has_chosen_page || state->page_number != profile->power_on_page;
    struct byte_set *upper =
        is_chosen ? &survey->in_page[state->page_number] : &survey->in_first_page;
    survey->has_font_b |= state->cell_dots % font_metrics((enum font_id)profile->font_a).width != 0;
    for (size_t i = 0; i < text.size; i++) {
        const bool is_upper = text.at[i] >= 0x80;
        struct byte_set *set = is_upper ? upper : &survey->ascii;
        set->is_used = set->has[text.at[i] & 0x7f] = true;
        survey->has_multibyte_text |= is_upper && state->encoding;
        survey->has_single_byte_text |= is_upper && !state->encoding;
    }
}

void survey_add_step(void *user, const struct step *step)
{
    struct survey *survey = user;
    const size_t end = (size_t)step->offset + step->bytes.size;
    if (step->kind == STEP_TEXT)
        add_text(survey, step->bytes, &step->text);
    if (step->kind != STEP_COMMAND)
        return;
    if (!step->continues) {
        survey->command_start = (size_t)step->offset;
        survey->is_in_command = true;
    }
    if (survey->is_in_command && (step->ends || end == survey->job.size)) {
        add_command(survey, end, step->command);
        survey->is_in_command = false;
    }
}
