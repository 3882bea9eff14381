/* The conditions that a user sets, by name. */
#include "core/printer/printer.h"

#include <stdio.h>

enum { MAX_ROLL_MM = 1000000 };

static const struct {
    char name[8];
    char values[24];
} conditions[] = {
    [PAPER] = {"paper", "ok|near-end|out"}, [COVER] = {"cover", "closed|open"},
    [DRAWER] = {"drawer", "closed|open"},   [HEAD] = {"head", "ok|hot|missing"},
    [CUTTER] = {"cutter", "ok|jammed"},     [VOLTAGE] = {"voltage", "ok|high"},
    [BUTTON] = {"button", "up|down"},       [ROLL_MM] = {"roll_mm", ""},
};

const char *escpos_condition_name(size_t index)
{
    return index < COUNT_OF(conditions) ? conditions[index].name : NULL;
}

static int find_condition(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(conditions); i++) {
        if (strcmp(conditions[i].name, key) == 0)
            return (int)i;
    }
    return -1;
}

/* The number is a place among the condition's values, or millimetres, or -1 for an endless roll. */
static bool parse_condition(const char *key, const char *value, long *number,
                            struct escpos_error *error)
{
    const int condition = find_condition(key);
    if (condition < 0)
        return failure(error,
                       "there is no condition \"%.40s\"; there are paper, cover, drawer, head, "
                       "cutter, voltage, button and roll_mm",
                       key);
    *number = find_choice(conditions[condition].values, value);
    if (condition != ROLL_MM)
        return *number >= 0 || failure(error, "%s is one of %s, not \"%.40s\"", key,
                                       conditions[condition].values, value);
    return strcmp(value, "none") == 0 || parse_number(value, 0, MAX_ROLL_MM, number) ||
           failure(error, "roll_mm is none or a whole number up to %d, not \"%.40s\"", MAX_ROLL_MM,
                   value);
}

bool escpos_check_condition(const char *key, const char *value, struct escpos_error *error)
{
    long number = 0;
    return parse_condition(key, value, &number, error);
}

bool escpos_get_condition(const escpos_printer *p, const char *key, char value[ESCPOS_VALUE_SIZE])
{
    const int condition = find_condition(key);
    const uint64_t per_metre = (uint64_t)p->profile->info.dots_per_metre;
    if (condition == ROLL_MM && p->conditions.roll_is_finite) {
        snprintf(value, ESCPOS_VALUE_SIZE, "%" PRIu64,
                 (p->conditions.roll_rows * 1000 + per_metre - 1) / per_metre);
    } else if (condition == ROLL_MM) {
        snprintf(value, ESCPOS_VALUE_SIZE, "none");
    } else if (condition >= 0) {
        const struct bytes name =
            choice_at(conditions[condition].values, (size_t)p->conditions.values[condition]);
        snprintf(value, ESCPOS_VALUE_SIZE, "%.*s", (int)name.size, name.at);
    }
    return condition >= 0;
}

static void emit_state(escpos_printer *p, enum condition condition)
{
    char value[ESCPOS_VALUE_SIZE];
    escpos_get_condition(p, conditions[condition].name, value);
    emit_event(p, (struct escpos_event){.kind = ESCPOS_STATE,
                                        .offset = p->offset,
                                        .state = {conditions[condition].name, value}});
}

/* Decides what a press is for, before the status shows it. */
static void take_press(escpos_printer *p)
{
    const int role = p->profile->button_role;
    const bool at_power_on = !p->input.received && !p->mechanism.clock_ns;
    const bool wanted = p->mechanism.waiting_for_button || p->dump.on;
    p->conditions.press_tests = !wanted && !p->settings.button_disabled &&
                                (role == BUTTON_TESTS || (role != BUTTON_FEEDS && at_power_on));
    p->conditions.press_is_taken = wanted || p->settings.button_disabled;
    p->mechanism.waiting_for_button = false;
}

void condition_change(escpos_printer *p, enum condition condition, int value)
{
    if (p->conditions.values[condition] == value)
        return;
    const unsigned before = current_signals(p);
    if (condition == BUTTON && value)
        take_press(p);
    p->conditions.values[condition] = value;
    emit_state(p, condition);
    announce_status(p, before);
}

void conditions_use_paper(escpos_printer *p, size_t rows)
{
    if (!p->conditions.roll_is_finite)
        return;
    p->conditions.roll_rows -= rows;
    if (p->conditions.roll_rows)
        return;
    p->conditions.roll_is_finite = false;
    condition_change(p, PAPER, PAPER_OUT);
}

static void work_button(escpos_printer *p, bool down)
{
    if (down && p->dump.on)
        hex_dump_press(p);
    else if (down && !p->conditions.press_tests)
        mechanism_press_button(p);
    else if (!down && p->conditions.press_tests && p->parser.state == AT_TEXT &&
             line_is_at_start(p) && !p->page.on)
        print_self_test(p);
}

bool escpos_set_condition(escpos_printer *p, const char *key, const char *value,
                          struct escpos_error *error)
{
    long number = 0;
    if (!parse_condition(key, value, &number, error))
        return false;
    const enum condition condition = (enum condition)find_condition(key);
    const uint64_t interrupted_offset = p->offset;
    p->offset = p->input.received;
    if (condition == ROLL_MM) {
        p->conditions.roll_is_finite = number >= 0;
        p->conditions.roll_rows =
            (uint64_t)MAX(number, 0) * (uint64_t)p->profile->info.dots_per_metre / 1000;
        emit_state(p, ROLL_MM);
        conditions_use_paper(p, 0);
    } else if (p->conditions.values[condition] != number) {
        condition_change(p, condition, (int)number);
        if (condition == BUTTON)
            work_button(p, number);
    }
    p->offset = interrupted_offset;
    printer_run(p);
    return true;
}
