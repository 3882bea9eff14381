/* `fix`: makes the edits that `check` has proven, and checks the result. */
#include "cli/commands.h"
#include "job/repair.h"
#include "report/trace_entry.h"
#include "system/output.h"

#include <inttypes.h>
#include <unistd.h>

struct fixing {
    const struct options *options;
    const char *path; /* of the output */
    struct job_input job;
    struct repair repair;
};

/* A file is read by its name, so it is written by its name. */
static bool write_job(const struct fixing *fixing, struct escpos_error *error)
{
    enum { ROW_BYTES = 24 };
    const struct bytes job = fixing->repair.result;
    const bool is_hex = has_suffix(fixing->path, ".hex");
    struct output output = {0};
    if (!output_open(&output, fixing->path, error))
        return false;
    for (size_t at = 0; is_hex && at < job.size; at++)
        fprintf(output.stream, "%02x%c", job.at[at],
                (at + 1) % ROW_BYTES && at + 1 < job.size ? ' ' : '\n');
    if (!is_hex)
        fwrite(job.at, 1, job.size, output.stream);
    return output_commit(&output, error);
}

static void say_edits(const struct fixing *fixing)
{
    const struct mending *mending = repair_edits(&fixing->repair);
    const struct checkup *verdict = repair_verdict(&fixing->repair);
    char left[32];
    for (size_t i = 0; i < remedy_count(mending); i++) {
        const struct remedy *remedy = remedy_at(mending, i);
        if (remedy->outcome == PROVEN)
            say("%s:%" PRIu32 ": mended: %s [%s]", fixing->job.name, remedy->offset,
                remedy->message, remedy->code);
    }
    for (size_t i = 0; i < warnings_count(&verdict->warnings); i++) {
        if (warning_at(&verdict->warnings, i)->level != LEVEL_NOTE)
            warning_print(warning_at(&verdict->warnings, i), say);
    }
    if (mending->ran_out_of_budget)
        say("%s", OUT_OF_BUDGET);
    say("%s: %zu edit%s, %s%s", verdict->printer, mending->edit_count,
        mending->edit_count == 1 ? "" : "s", checkup_verdict(verdict, left),
        verdict->problems ? " left" : "");
}

static bool print_json(const struct fixing *fixing, FILE *stream)
{
    const struct mending *mending = repair_edits(&fixing->repair);
    const struct checkup *verdict = repair_verdict(&fixing->repair);
    struct buffer line = {0};
    json_t *edits = json_array();
    for (size_t i = 0; i < remedy_count(mending); i++) {
        const struct folded_warning edit = remedy_warning(remedy_at(mending, i), fixing->job.name);
        if (edit.edit.places)
            json_array_append_new(edits, edit_entry(&edit));
    }
    append_json(&line, json_pack("{sosbsososb}", "profile", json_safe_string(verdict->printer),
                                 "ok", !verdict->problems, "edits", edits, "warnings",
                                 warning_entries(&verdict->warnings), "complete",
                                 !mending->ran_out_of_budget));
    const bool is_whole = !line.failed;
    if (is_whole)
        fprintf(stream, "%s\n", buffer_string(&line));
    buffer_free(&line);
    return is_whole;
}

static bool report(const struct fixing *fixing, struct escpos_error *error)
{
    const bool has_stdout = !is_standard_stream(fixing->path);
    if (!fixing->options->json || has_stdout)
        say_edits(fixing);
    return !fixing->options->json || print_json(fixing, has_stdout ? stdout : stderr) ||
           failure(error, "out of memory");
}

static bool check_output(const char *path, struct escpos_error *error)
{
    if (is_standard_stream(path) && isatty(STDOUT_FILENO))
        return failure(error, "the mended job would garble the terminal; use -o FILE, or `check` "
                              "to see only the edits");
    return !has_suffix(path, ".b64") && !has_suffix(path, ".xml")
               ? true
               : failure(error,
                         "%s would not be read back as the bytes; end its name with .bin or .hex",
                         path);
}

int cli_fix(const struct options *options)
{
    struct fixing fixing = {options, options->output ? options->output : "-", .job = {0}};
    const char *input = job_path(options, 0);
    struct printer_flags flags = options->printer;
    struct escpos_error error;
    flags.profile = flags.profile ? flags.profile : escpos_profile_name(0);
    const bool done =
        check_output(fixing.path, &error) &&
        (is_standard_stream(input) || !is_same_file(input, fixing.path) ||
         failure(&error, "%s is the input, so it is not overwritten; choose another name",
                 input)) &&
        job_input_load(&fixing.job, input, (enum input_format)options->printer.input, &error) &&
        repair_job(&fixing.repair, &flags, &options->allowed_codes, &fixing.job, &error) &&
        write_job(&fixing, &error) && report(&fixing, &error);
    const bool has_problem = repair_verdict(&fixing.repair)->problems;
    repair_free(&fixing.repair);
    job_input_free(&fixing.job);
    return exit_status(done, has_problem, &error);
}
