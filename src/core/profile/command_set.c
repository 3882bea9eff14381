/* Which rows of the command table a printer has: the [commands] section. */
#include "core/profile/profile.h"

int prefix_index(uint8_t byte)
{
    static const int8_t indexes[32] = {[0x10] = 1, [0x12] = 2, [0x1b] = 3, [0x1c] = 4, [0x1d] = 5};
    return byte < COUNT_OF(indexes) ? indexes[byte] - 1 : -1;
}

/* "GS ( k 49" names every function that starts so. Variants answer only to their whole name. */
static bool is_named(const struct command *command, struct bytes name)
{
    if (strncmp(command->name, (const char *)name.at, name.size) != 0)
        return false;
    const char *rest = command->name + name.size;
    return !*rest || (*rest == ' ' && command->code_size > 2 && name.size > 3 &&
                      !command_is_variant(command));
}

static bool same_code(const struct command *a, const struct command *b)
{
    return a->code_size == b->code_size && memcmp(a->code, b->code, a->code_size) == 0;
}

static void set_support(escpos_profile *profile, size_t row, enum support support, bool by_name)
{
    /* Bytes have one meaning on a printer, so a variant replaces its namesakes. */
    for (size_t other = 0; by_name && support != ABSENT && other < command_count; other++) {
        if (profile->support[other] && same_code(&commands[other], &commands[row]))
            profile->support[other] = ABSENT;
    }
    profile->support[row] = (uint8_t)support;
}

static bool edit_one(escpos_profile *profile, struct bytes name, enum support support)
{
    const bool epson = name.size == 5 && memcmp(name.at, "epson", 5) == 0;
    const bool clone = name.size == 5 && memcmp(name.at, "clone", 5) == 0;
    const unsigned group = epson ? EPSON : clone ? CLONE : 0;
    bool found = false;
    for (size_t row = 0; row < command_count; row++) {
        if (group ? commands[row].flags & group : is_named(&commands[row], name)) {
            set_support(profile, row, support, !group);
            found = true;
        }
    }
    return found;
}

bool profile_edit_commands(escpos_profile *profile, const char *key, const char *list,
                           bool continues, struct escpos_error *error)
{
    static const enum support supports[] = {PRESENT, PRESENT, ABSENT, IGNORED};
    const int action = find_choice("only|add|remove|ignore", key);
    if (action < 0)
        return failure(error, "unknown key \"%s\" in [commands]: use only, add, remove or ignore",
                       key);
    if (action == 0 && !continues)
        memset(profile->support, ABSENT, sizeof profile->support);
    while (*(list += strspn(list, ", \t"))) {
        struct bytes name = {(const uint8_t *)list, strcspn(list, ",")};
        list += name.size;
        while (name.at[name.size - 1] == ' ')
            name.size--;
        if (!edit_one(profile, name, supports[action]))
            return failure(error, "no command is called \"%.*s\"; docs/commands.md has the names",
                           (int)name.size, name.at);
    }
    return true;
}

void profile_index_commands(escpos_profile *profile)
{
    /* The table lists a family just before its functions, and any of them brings it in. */
    for (size_t row = 0, family = 0; row < command_count; row++) {
        const struct command *command = &commands[row];
        const uint8_t *code = (const uint8_t *)command->code;
        const bool supported = profile->support[row] != ABSENT;
        if (command->selector_size)
            family = row;
        if (command->code_size > 3 && supported)
            profile->support[family] = PRESENT;
        if (command->code_size > 2)
            profile->has_third_byte[prefix_index(code[0])][code[1]] = true;
        else if (supported && command->code_size == 2)
            profile->by_second_byte[prefix_index(code[0])][code[1]] = (uint16_t)(row + 1);
        else if (supported)
            profile->by_control[code[0]] = (uint16_t)(row + 1);
    }
}

bool profile_has(const escpos_profile *profile, struct bytes name)
{
    for (size_t row = 0; row < command_count; row++) {
        if (profile->support[row] == PRESENT && is_named(&commands[row], name))
            return true;
    }
    return false;
}

static void write_list(const escpos_profile *profile, const char *key, enum support support,
                       struct buffer *out)
{
    size_t line_start = out->size;
    buffer_printf(out, "%s =", key);
    for (size_t row = 0, count = 0; row < command_count; row++) {
        /* A family with functions is left out: its name would stand for all of them. */
        if (profile->support[row] != support ||
            (commands[row].selector_size && !(commands[row].flags & LONG_LENGTH)))
            continue;
        buffer_append_string(out, count++ ? "," : "");
        if (out->size - line_start > 76) {
            line_start = out->size;
            buffer_append_string(out, "\n   ");
        }
        buffer_printf(out, " %s", commands[row].name);
    }
    buffer_append_byte(out, '\n');
}

void profile_write_commands(const escpos_profile *profile, struct buffer *out)
{
    buffer_append_string(out, "\n[commands]\n");
    write_list(profile, "only", PRESENT, out);
    write_list(profile, "ignore", IGNORED, out);
}
