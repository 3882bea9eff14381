#include "cli/commands.h"

#include "base/spelling.h"
#include "system/interruption.h"
#include "system/lazy_libraries.h"
#include "system/versions.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const struct subcommand {
    const char *name, *operands, *purpose, *details;
    command_runner *run;
    int least_operands, most_operands;
} subcommands[] = {
    [RENDER] = {"render", "[FILE...]", "print a job to PNG, PDF, text and more (the default)",
                "With no FILE, or -, it reads stdin; several files are one stream.\n"
                "The default printer has 58 mm paper; `profiles` lists those for 80 mm.\n"
                "  escpos-emu < receipt.bin > receipt.png\n"
                "  echo '[27, 64, 72, 105, 10]' | escpos-emu --input auto -f text",
                cli_render, 0, INT_MAX},
    [PROFILES] = {"profiles", "[NAME|FILE.ini]", "list the printers, or show one",
                  "What it shows is itself a profile: save it, edit it and use it with -p.",
                  cli_profiles, 0, 1},
    [TRACE] = {"trace", "[FILE]", "explain a job, a line a command",
               "The columns are offset, bytes, name and meaning.", cli_trace, 0, 1},
    [CHECK] = {"check", "[FILE]", "say why a job will not print as meant",
               "With -p all it compares every built-in printer. It exits 1 after any problem.",
               cli_check, 0, 1},
    [FIX] = {"fix", "[FILE]", "mend a job, and prove it by printing it again",
             "Each edit goes to stderr. It exits 0 if the result passes `check`, and else 1.\n"
             "  escpos-emu fix -o mended.bin receipt.bin",
             cli_fix, 0, 1},
    [LOGO] = {"logo", "--state DIR [IMAGE]", "load a PNG or PBM into the printer's memory",
              "With no IMAGE it lists the images that are stored.", cli_logo, 0, 1},
    [SERVE] = {"serve", "", "be a live printer on TCP or a serial port",
               "With no port of any kind given, it means --tcp 9100 --http 9180.\n"
               "It binds 127.0.0.1 unless given a HOST, and prints its addresses as JSON.",
               cli_serve, 0, 0},
    [CTL] = {"ctl", "[KEY=VALUE...]", "change or show a live printer's conditions",
             "paper=ok|near-end|out  cover=closed|open  drawer=closed|open  head=ok|hot|missing\n"
             "cutter=ok|jammed  voltage=ok|high  button=up|down  roll_mm=N|none",
             cli_ctl, 0, INT_MAX},
    [DIFF] = {"diff", "EXPECTED ACTUAL", "compare two papers dot by dot",
              "Each is a PNG, a PBM or a job. It exits 1 if they differ.", cli_diff, 2, 2},
    [TEST] = {"test", "DIR", "compare a folder of jobs with their goldens",
              "Each NAME.bin, .hex, .b64 or .xml is compared with NAME.png and NAME.json.\n"
              "A folder's escpos-emu.ini sets flags for its jobs, or under [NAME] for one.",
              cli_test, 1, 1},
    [RUN] = {"run", "-- COMMAND...", "give one command a private printer",
             "COMMAND finds it in ESCPOS_HOST, ESCPOS_PORT, ESCPOS_TTY and ESCPOS_HTTP, and\n"
             "with --epos in ESCPOS_EPOS. If COMMAND fails, its status is passed on.",
             cli_run, 1, INT_MAX},
    [HEAD] =
        {"head", "--wiring FILE [FILE]", "print on a bare mechanism, through GPIO",
         "Read escpos-emu-wiring(5) first: a head can burn, and software alone cannot protect it.",
         cli_head, 0, 1},
};

static void print_help(enum command_id id)
{
    const struct subcommand *command = &subcommands[id];
    printf("Usage: escpos-emu %s [FLAGS] %s\n", id == RENDER ? "[render]" : command->name,
           command->operands);
    if (id == RENDER)
        puts("A thermal receipt printer in software: ESC/POS in, paper out.");
    else
        printf("%c%s.\n", command->purpose[0] & ~0x20, command->purpose + 1);
    printf("\n%s\n\n", command->details);
    options_print_help(id);
    if (id != RENDER)
        return;
    puts("\nCommands, each with its own --help:");
    for (size_t i = 0; i < COUNT_OF(subcommands); i++)
        printf("  %-10s%s\n", subcommands[i].name, subcommands[i].purpose);
    puts("\nExit status: 0 done, 1 a difference or a --strict finding, 2 usage, I/O or a limit.");
}

static int run_subcommand(enum command_id id, int argc, char **argv)
{
    const struct subcommand *command = &subcommands[id];
    struct options options = default_options();
    struct escpos_error error;
    bool usable = options_parse(&options, id, argc, argv, &error);
    if (usable && (options.help || options.version)) {
        if (options.help)
            print_help(id);
        else
            print_versions();
        return EXIT_DONE;
    }
    if (usable && options.operand_count < command->least_operands)
        usable = failure(&error, "%s needs %s", command->name, command->operands);
    if (usable && options.operand_count > command->most_operands)
        usable = failure(&error, "%s does not expect \"%s\"", command->name,
                         options.operands[command->most_operands]);
    if (usable && (id == SERVE || id == RUN || id == HEAD) && !load_lazy_libraries(&error))
        return trouble(&error);
    if (usable)
        return command->run(&options);
    say("%s; see `escpos-emu %s --help`", error.message, command->name);
    return EXIT_TROUBLE;
}

/* The command that a word is most like, unless the word is a flag or a file. NULL if none is. */
static const char *command_meant_by(const char *word)
{
    const char *meant = NULL;
    if (strpbrk(word, "-./") || access(word, F_OK) == 0)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(subcommands); i++) {
        const char *name = subcommands[i].name;
        const bool is_near =
            is_near_miss(word, name) ||
            (strlen(word) > 2 && strncmp(word, name, MIN(strlen(word), strlen(name))) == 0);
        if (is_near && (!meant || spelling_distance(word, name) < spelling_distance(word, meant)))
            meant = name;
    }
    return meant                                   ? meant
           : find_choice("help|version", word) < 0 ? NULL
           : *word == 'h'                          ? "--help"
                                                   : "--version";
}

int main(int argc, char **argv)
{
    size_t id = 0;
    /* A file size limit should read as a failed write, like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    interruption_allow();
    while (id < COUNT_OF(subcommands) && (argc < 2 || strcmp(argv[1], subcommands[id].name) != 0))
        id++;
    const char *meant = id == COUNT_OF(subcommands) && argc > 1 ? command_meant_by(argv[1]) : NULL;
    if (meant) {
        say("there is no command or file \"%s\"; did you mean `escpos-emu %s`?", argv[1], meant);
        return EXIT_TROUBLE;
    }
    const int status = id < COUNT_OF(subcommands)
                           ? run_subcommand((enum command_id)id, argc - 1, argv + 1)
                           : run_subcommand(RENDER, argc, argv);
    if (status == EXIT_TROUBLE || (fflush(stdout) == 0 && !ferror(stdout)))
        return status;
    say("cannot write to standard output: %s", strerror(errno));
    return EXIT_TROUBLE;
}
