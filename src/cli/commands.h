/* The program's commands. Each returns its exit status. */
#pragma once

#include "setup/options.h"
#include "system/messages.h"

typedef int command_runner(const struct options *options);

command_runner cli_render, cli_profiles, cli_trace, cli_check, cli_fix, cli_logo, cli_serve,
    cli_ctl, cli_diff, cli_test, cli_run, cli_head;

/* Says the error unless the work was done. */
static inline int exit_status(bool done, bool has_finding, const struct escpos_error *error)
{
    return !done ? trouble(error) : has_finding ? EXIT_FINDING : EXIT_DONE;
}

/* The file operand at `index`, or "-" for a command that was given none. */
static inline const char *job_path(const struct options *options, int index)
{
    return options->operand_count ? options->operands[index] : "-";
}
