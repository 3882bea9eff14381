/* `diff`: two papers, dot by dot. */
#include "cli/commands.h"
#include "compare/comparison.h"
#include "files/output.h"

int cli_diff(const struct options *options)
{
    struct ignoring ignoring = {0};
    struct comparison comparison = {.ignoring = &ignoring};
    struct side *sides = comparison.sides;
    struct escpos_error error;
    const bool draws_on_stdout = is_standard_stream(options->output);
    const bool compared =
        ignoring_parse(&ignoring, options, &error) &&
        side_load(&sides[EXPECTED], options->operands[0], &options->printer, &error) &&
        side_load(&sides[ACTUAL], options->operands[1], &options->printer, &error) &&
        compare(&comparison, &error);
    warnings_say(&sides[EXPECTED].warnings);
    warnings_say(&sides[ACTUAL].warnings);
    if (compared)
        comparison_print(&comparison, "", draws_on_stdout ? say : show);
    const bool done =
        compared && (!options->output || comparison_draw(&comparison, options->output, &error));
    const bool has_finding =
        comparison.differs ||
        (options->strict && sides[EXPECTED].warnings.total + sides[ACTUAL].warnings.total);
    comparison_free(&comparison);
    ignoring_free(&ignoring);
    return exit_status(done, has_finding, &error);
}
