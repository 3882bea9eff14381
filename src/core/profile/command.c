/* Commands in words, and finding them in the table. */
#include "base/utf8.h"
#include "core/profile/profile.h"

#include <stdio.h>
#include <stdlib.h>

bool command_is_variant(const struct command *command)
{
    const char *slash = strrchr(command->name, '/');
    return slash && slash[1];
}

const char *command_plain_name(const struct command *command, char name[static 24])
{
    if (!command_is_variant(command))
        return command->name;
    snprintf(name, 24, "%.*s", (int)(strrchr(command->name, '/') - command->name), command->name);
    return name;
}

static const struct command *find(const escpos_profile *profile, struct bytes code, bool anywhere)
{
    for (const struct command *row = profile->commands;
         row < profile->commands + profile->command_count; row++) {
        if (row->code_size == code.size &&
            (uint8_t)row->code[code.size - 1] == code.at[code.size - 1] &&
            memcmp(row->code, code.at, code.size) == 0 &&
            (anywhere || profile_support(profile, row) != ABSENT))
            return row;
    }
    return NULL;
}

const struct command *command_find(const escpos_profile *profile, struct bytes code)
{
    return find(profile, code, false);
}

const struct command *command_find_usual(const escpos_profile *profile, struct bytes code)
{
    return find(profile, code, true);
}

struct bytes control_name(uint8_t byte)
{
    static const char names[][4] = {"NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS",
                                    "HT",  "LF",  "VT",  "FF",  "CR",  "SO",  "SI",  "DLE", "DC1",
                                    "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM",  "SUB",
                                    "ESC", "FS",  "GS",  "RS",  "US",  "SP"};
    return string_bytes(byte < COUNT_OF(names) ? names[byte] : "");
}

void command_spell(struct bytes code, struct buffer *out)
{
    for (size_t i = 0; i < code.size; i++) {
        const struct bytes name = control_name(code.at[i]);
        buffer_append_string(out, i ? " " : "");
        if (name.size)
            buffer_append(out, name.at, name.size);
        else
            buffer_printf(out, code.at[i] < 0x7f ? "%c" : "0x%02x", code.at[i]);
    }
}

static void show_choice(char style, const char *choices, uint8_t value, struct buffer *out)
{
    const size_t index = style == '?' ? value & 1U : value >= '0' ? value - (size_t)'0' : value;
    const struct bytes choice = choice_at(choices, index);
    if (choice.size)
        buffer_append(out, choice.at, choice.size);
    else
        buffer_printf(out, "%d (out of range)", value);
}

static void show_argument(const char *style, struct bytes arg, struct buffer *out)
{
    enum { TEXT_SHOWN = 48 };
    if (*style == 't') {
        buffer_append_byte(out, '"');
        append_escaped(out, (struct bytes){arg.at, MIN(arg.size, TEXT_SHOWN)});
        buffer_append_string(out, arg.size > TEXT_SHOWN ? "\"..." : "\"");
    } else if (arg.size < (*style == 'w' || *style == 's' ? 2U : 1U)) {
        buffer_append_byte(out, '?');
    } else if (*style == ':' || *style == '?') {
        show_choice(*style, style + 1, arg.at[0], out);
    } else if (*style == 'w' || *style == 's') {
        buffer_printf(out, "%d", *style == 's' ? (int16_t)le16(arg.at) : le16(arg.at));
    } else {
        buffer_printf(out, *style == 'x' ? "0x%02x" : "%d", arg.at[0]);
    }
}

static void show_placeholder(const char *style, struct buffer *out)
{
    if (*style != ':' && *style != '?') {
        buffer_append_string(out, *style == 't' ? "data" : "n");
        return;
    }
    const size_t start = out->size;
    for (style += 1 + strspn(style + 1, "|"); *style; style++) {
        if (*style != '|' || (out->size > start && style[-1] != '|'))
            buffer_append_byte(out, *style == '|' ? '/' : (uint8_t)*style);
    }
}

void command_describe(const struct command *command, struct bytes arg, struct buffer *out)
{
    for (const char *text = command->meaning; *text;) {
        const size_t plain = strcspn(text, "{");
        buffer_append(out, text, plain);
        text += plain;
        if (!*text)
            break;
        char style[160], *after_place = NULL;
        const size_t place = strtoul(text + 1, &after_place, 10), size = strcspn(after_place, "}");
        snprintf(style, sizeof style, "%.*s", (int)size, after_place);
        text = after_place + size + 1;
        if (arg.at)
            show_argument(style, bytes_after(arg, MIN(place, arg.size)), out);
        else
            show_placeholder(style, out);
    }
}

const struct command *command_at(const escpos_profile *profile, uint16_t number)
{
    return number ? &profile->commands[number - 1] : NULL;
}
