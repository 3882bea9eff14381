/* Set-up values. They are kept and reported back; the profile still decides how the printer acts.
 */
#include "core/commands/handlers.h"

#include <stdio.h>

enum function {
    ENTER = 1,
    LEAVE,
    SET_SWITCHES,
    SEND_SWITCHES,
    SET_VALUES,
    SEND_VALUE,
    SET_PORT = 11,
    SEND_PORT,
};

enum { SWITCH_BITS = 8, MOST_DIGITS = 6 };

static void keep(escpos_printer *p, unsigned key, const char *text)
{
    if (!store_put_bytes(&p->memory.nv, ESCPOS_NV_SETTING, key, string_bytes(text)))
        out_of_memory(p);
}

static void recall(const escpos_printer *p, unsigned key, const char *unset, char text[static 16])
{
    const struct bitmap *stored = store_find(&p->memory.nv, ESCPOS_NV_SETTING, key);
    if (stored)
        snprintf(text, 16, "%.*s", (int)stored->stride, stored->dots);
    else
        snprintf(text, 16, "%s", unset);
}

static void set_switches(escpos_printer *p, struct bytes rest)
{
    char bits[16];
    for (; rest.size > SWITCH_BITS; rest = bytes_after(rest, 1 + SWITCH_BITS)) {
        recall(p, MEMORY_SWITCHES + rest.at[0], "00000000", bits);
        for (size_t i = 0; i < SWITCH_BITS; i++) {
            if (rest.at[1 + i] == '0' || rest.at[1 + i] == '1')
                bits[i] = (char)rest.at[1 + i];
        }
        bits[SWITCH_BITS] = '\0';
        keep(p, MEMORY_SWITCHES + rest.at[0], bits);
    }
}

static void change(escpos_printer *p, enum function function, struct bytes rest)
{
    char text[16];
    if (!p->memory.in_setup) {
        warn(p, WRONG_MODE, "ignored outside set-up mode; enter it first with function 1");
        return;
    }
    if (function == SET_SWITCHES)
        set_switches(p, rest);
    for (; function == SET_VALUES && rest.size >= 3; rest = bytes_after(rest, 3)) {
        snprintf(text, sizeof text, "%d", le16(rest.at + 1));
        keep(p, CUSTOM_VALUES + rest.at[0], text);
    }
    if (function == SET_PORT && rest.size > 1 && is_digit(rest.at[1])) {
        snprintf(text, sizeof text, "%.*s", (int)MIN(rest.size - 1, MOST_DIGITS), rest.at + 1);
        keep(p, PORT_SETTINGS + rest.at[0], text);
    }
    warn(p, APPROXIMATED,
         "the value is kept and reported back, but printing follows the profile; "
         "write a profile of your own to change that");
}

static void report(escpos_printer *p, enum function function, uint8_t number)
{
    char text[16], header[16] = "7!";
    if (function == SEND_SWITCHES) {
        recall(p, MEMORY_SWITCHES + number, "00000000", text);
    } else {
        recall(p, (function == SEND_VALUE ? CUSTOM_VALUES : PORT_SETTINGS) + number, "0", text);
        snprintf(header, sizeof header, "7%c%d\x1f", function == SEND_VALUE ? '\'' : '3', number);
    }
    reply_block(p, header, string_bytes(text), "set-up value");
}

void on_user_setup(escpos_printer *p, struct bytes arg)
{
    const enum function function = (enum function)arg.at[0];
    const struct bytes rest = bytes_after(arg, 1);
    switch (function) {
    case ENTER:
        if (is_spelled(p, rest, "IN")) {
            p->memory.in_setup = true;
            reply_block(p, "7 ", (struct bytes){0}, "in set-up mode");
        }
        return;
    case LEAVE:
        if (is_spelled(p, rest, "OUT") && p->memory.in_setup) {
            p->memory.in_setup = false;
            printer_initialise(p);
        }
        return;
    case SET_SWITCHES:
    case SET_VALUES:
    case SET_PORT:
        change(p, function, rest);
        return;
    case SEND_SWITCHES:
    case SEND_VALUE:
    case SEND_PORT:
        if (in_range(p, (int)rest.size, 1, 1))
            report(p, function, rest.at[0]);
        return;
    }
    warn(p, NO_EFFECT, "this printer has no set-up function %d, so it is skipped", arg.at[0]);
}

void on_saved_settings(escpos_printer *p, struct bytes arg)
{
    enum { SAVE = 1, LOAD, LOAD_AT_RESET };
    struct memory *memory = &p->memory;
    const int function = selector(p, arg.at[0], LOAD_AT_RESET), saved = selector(p, arg.at[1], 1);
    if (function < 0 || saved < 0)
        return;
    if (function == SAVE) {
        memory->saved_settings = p->settings;
        memory->has_saved_settings = true;
    } else if (function == LOAD) {
        p->settings =
            saved && memory->has_saved_settings ? memory->saved_settings : default_settings(p);
    } else if (function == LOAD_AT_RESET) {
        memory->resets_to_saved = saved;
    }
}
