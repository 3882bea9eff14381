/* Prints a receipt's bytes again, on any profile, to tell which command drew which dots. */
#include "files/image_reader.h"
#include "files/whole_file.h"
#include "http/routes.h"
#include "job/capture.h"
#include "job/trace_entry.h"
#include "serve/receipt_folder.h"

#include <sys/stat.h>

enum { MOST_COMMANDS = 20000, MOST_CELLS = 100000, MOST_LENGTH_MM = 4000 };

struct inspection {
    struct buffer commands; /* JSON, a tenth the size of the objects */
    size_t command_count;
    json_t *warnings;
    const struct capture *capture;
};

static void on_command(void *user, const struct escpos_command *command)
{
    struct inspection *inspection = user;
    if (inspection->command_count++ >= MOST_COMMANDS)
        return;
    buffer_append_string(&inspection->commands, inspection->commands.size ? "," : "");
    append_json(&inspection->commands, trace_entry(command));
}

static void on_event(void *user, const struct escpos_event *event)
{
    struct inspection *inspection = user;
    if (event->kind == ESCPOS_WARNING)
        json_array_append_new(inspection->warnings,
                              json_pack("{sIsssosI}", "offset", (json_int_t)event->offset, "code",
                                        event->warning.code, "message",
                                        json_safe_string(event->warning.message), "y",
                                        (json_int_t)inspection->capture->paper.height));
}

static void append_cells(const struct layout *layout, struct buffer *out)
{
    for (size_t i = 0, count = 0; i < layout_count(layout); i++) {
        const struct escpos_line line = layout_line(layout, i);
        for (const struct escpos_cell *cell = line.cells;
             line.cell_count && cell < line.cells + line.cell_count && count < MOST_CELLS; cell++)
            buffer_printf(out, "%s[%llu,%d,%llu,%d,%d]", count++ ? "," : "",
                          (unsigned long long)cell->offset, cell->x, (unsigned long long)cell->y,
                          cell->width, cell->height);
    }
}

static json_t *densities_of(const struct paper *paper)
{
    const struct paper_mark *marks = (const void *)paper->marks.at;
    json_t *densities = json_array();
    for (size_t i = 0; i < paper->marks.size / sizeof *marks; i++) {
        if (!marks[i].is_cut)
            json_array_append_new(densities,
                                  json_pack("[ii]", (int)marks[i].y, marks[i].density_percent));
    }
    return densities;
}

/* Below the last ink the two may differ by the paper that lay between head and blade. */
static bool matches_stored(const char *folder, uint64_t id, const struct bitmap *replayed)
{
    char path[PATH_MAX];
    struct bitmap stored = {0};
    struct escpos_error error;
    receipt_path(folder, id, "png", path);
    const bool same =
        image_load(path, false, &stored, &error) && stored.width == replayed->width &&
        stored.height <= replayed->height &&
        memcmp(stored.dots, replayed->dots, stored.stride * (size_t)stored.height) == 0;
    bitmap_free(&stored);
    return same;
}

static void describe(struct call *call, uint64_t id, const struct inspection *inspection,
                     const struct bitmap *dots, struct buffer *out)
{
    const struct capture *capture = inspection->capture;
    const struct paper *paper = &capture->paper;
    append_json(
        out,
        json_pack(
            "{sisisisisosbsbsOso}", "width", dots->width, "height", dots->height, "paper_width_mm",
            paper->width_mm, "dots_per_metre", paper->dots_per_metre, "dots",
            json_base64_string((struct bytes){dots->dots, dots->stride * (size_t)dots->height}),
            "as_printed", matches_stored(call->server->writer.folder, id, dots), "complete",
            !capture->refused && inspection->command_count <= MOST_COMMANDS, "warnings",
            inspection->warnings, "densities", densities_of(paper)));
    if (out->failed)
        return;
    out->size--; /* reopen the object, for the two long lists */
    buffer_append_string(out, ",\"commands\":[");
    buffer_append(out, inspection->commands.at, inspection->commands.size);
    buffer_append_string(out, "],\"cells\":[");
    append_cells(&capture->layout, out);
    buffer_append_string(out, "]}\n");
    out->failed |= inspection->commands.failed;
}

static bool is_built_in(const char *name)
{
    for (size_t i = 0; escpos_profile_name(i); i++) {
        if (strcmp(escpos_profile_name(i), name) == 0)
            return true;
    }
    return false;
}

static bool read_bytes(const char *folder, uint64_t id, struct buffer *job,
                       struct escpos_error *error)
{
    char path[PATH_MAX];
    struct stat status;
    receipt_path(folder, id, "bin", path);
    if (stat(path, &status) == 0 && status.st_size > MOST_UPLOAD_BYTES)
        return failure(
            error, "the job is too large to inspect here; download it and use `escpos-emu trace`");
    return read_whole_file(path, job, error);
}

void send_inspection(struct call *call, uint64_t id)
{
    const char *profile = evhttp_find_header(&call->query, "profile");
    const struct printer_flags *own = &call->server->options->printer;
    const struct printer_flags flags = {.profile = profile ? profile : own->profile,
                                        .font = own->font,
                                        .encoding = own->encoding,
                                        .max_length_mm = MOST_LENGTH_MM};
    /* A name from a request must never be read as a path. */
    if (profile && !is_built_in(profile)) {
        send_error(call->request, HTTP_BADREQUEST, "profile is the name of a built-in profile");
        return;
    }
    struct inspection inspection = {.warnings = json_array()};
    struct capture capture = {.wants_paper = true,
                              .wants_layout = true,
                              .warns_of_dialect = profile != NULL,
                              .watcher = {.event = on_event, .command = on_command},
                              .user = &inspection,
                              .nv_source = call->server->setup.printer};
    struct buffer job = {0}, out = {0};
    struct bitmap dots = {0};
    struct escpos_error error = {"out of memory"};
    inspection.capture = &capture;
    if (read_bytes(call->server->writer.folder, id, &job, &error) &&
        (capture_job(&capture, &flags, "the receipt", buffer_bytes(&job), &error) ||
         capture.refused) &&
        paper_to_bitmap(&capture.paper, &dots, &error))
        describe(call, id, &inspection, &dots, &out);
    if (out.size && !out.failed)
        send_bytes(call->request, HTTP_OK, "application/json", buffer_bytes(&out));
    else
        send_error(call->request, 422, "%s", error.message);
    json_decref(inspection.warnings);
    buffer_free(&inspection.commands);
    capture_free(&capture);
    bitmap_free(&dots);
    buffer_free(&job);
    buffer_free(&out);
}
