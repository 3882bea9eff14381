/* command_matrix writes docs/commands.md from the command table and the built-in profiles. */
#include "core/profile/profile.h"

#include <stdio.h>

enum { MOST_PROFILES = 32 };

static void print_cell(const char *text)
{
    for (putchar(' '); *text; text++)
        printf(strchr("|*<\\[", *text) ? "\\%c" : "%c", *text);
    fputs(" |", stdout);
}

static void print_row(const struct command *command, escpos_profile *const *profiles, size_t count)
{
    static const char *const marks[] = {[ABSENT] = "", [PRESENT] = "✓", [IGNORED] = "○"};
    struct buffer code = {0}, meaning = {0};
    buffer_append_hex(
        &code, (struct bytes){(const uint8_t *)command->code, MIN(command->code_size, 3)}, true);
    command_describe(command, (struct bytes){0}, &meaning);
    putchar('|');
    print_cell(command->name);
    print_cell(buffer_string(&code));
    print_cell(buffer_string(&meaning));
    for (size_t i = 0; i < count; i++)
        printf("%s|", marks[profile_support(profiles[i], command)]);
    putchar('\n');
    buffer_free(&code);
    buffer_free(&meaning);
}

int main(void)
{
    escpos_profile *profiles[MOST_PROFILES];
    size_t count = 0;
    puts(
        "# Commands by profile\n\n"
        "`make docs` writes this page from the command table.\n\n"
        "✓ the printer has the command. ○ it accepts the command and does nothing. Where the cell "
        "is\n"
        "empty the command is unknown there; [printers.md](printers.md) says what happens then.\n\n"
        "A name with a slash is a variant: the same bytes with another meaning. Numbers after a "
        "`(`\n"
        "command select its function. A profile's `[commands]` section uses these names.\n");
    fputs("| Command | Bytes | Meaning |", stdout);
    for (; count < MOST_PROFILES && escpos_profile_name(count); count++) {
        profiles[count] = escpos_profile_builtin(escpos_profile_name(count), NULL);
        if (!profiles[count])
            return 1;
        print_cell(escpos_profile_name(count));
    }
    fputs("\n|---|---|---|", stdout);
    for (size_t i = 0; i < count; i++)
        fputs(":-:|", stdout);
    putchar('\n');
    for (size_t row = 0; row < command_count; row++)
        print_row(&commands[row], profiles, count);
    while (count)
        escpos_profile_free(profiles[--count]);
    return fflush(stdout) != 0;
}
