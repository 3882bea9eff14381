/* What a job uses, and so which quirks could show in it. */
#pragma once

#include "core/printer/step.h"
#include "seen/quirk.h"

enum { MOST_USED_COMMANDS = 96 };

/* The functions of a family, such as GS ( k, count as one. */
struct used_command {
    uint8_t code[3];
    size_t code_size;
    const struct command *row; /* NULL if the printer does not know it */
};

struct command_place {
    uint32_t offset, size; /* the budget ends a job long before these overflow */
    int command;           /* a place in `commands` */
};

struct byte_set {
    bool has[128];
    bool is_used;
};

struct survey {
    struct bytes job;
    const escpos_profile *profile;
    struct used_command commands[MOST_USED_COMMANDS];
    int command_count;
    bool has_more_commands;
    struct buffer places; /* of struct command_place, in order */

    /* The upper halves that were printed in each page that ESC t chose, and before it chose any. */
    struct byte_set in_page[256], in_first_page;
    struct byte_set ascii;
    bool has_single_byte_text, has_multibyte_text; /* beyond ASCII */
    bool has_font_b;

    bool has_chosen_page, is_in_command;
    size_t command_start;
};

/* NULL when out of memory. */
struct survey *survey_new(struct bytes job, const escpos_profile *profile);
void survey_free(struct survey *survey);
step_watcher survey_add_step;

/* The place in `commands` of the one with this code, or -1. */
int survey_find(const struct survey *survey, struct bytes code);

static inline struct bytes used_code(const struct used_command *command)
{
    return (struct bytes){command->code, command->code_size};
}
