#include "http/stored_sheet.h"

#include "core/profile/catalogue.h"
#include "image/image_reader.h"
#include "ports/receipt_folder.h"
#include "system/whole_file.h"

#include <sys/stat.h>

enum { MOST_LENGTH_MM = 4000, USUAL_DOTS_PER_METRE = 8000 };

/* Our PNGs have their pHYs chunk straight after the header. */
static int resolution_of(struct bytes png)
{
    enum { NAME_AT = 37, LEAST = 1000 };
    const uint8_t *name = png.size > NAME_AT + 8 ? png.at + NAME_AT : NULL;
    const int dots_per_metre = name && memcmp(name, "pHYs", 4) == 0 ? name[6] << 8 | name[7] : 0;
    return dots_per_metre < LEAST ? USUAL_DOTS_PER_METRE : dots_per_metre;
}

bool stored_sheet_load(const struct http *http, uint64_t id, struct stored_sheet *sheet,
                       struct escpos_error *error)
{
    char path[PATH_MAX];
    struct buffer png = {0};
    receipt_path(http->folder, id, "png", path);
    const bool loaded = read_whole_file(path, &png, error) &&
                        image_decode(buffer_bytes(&png), false, &sheet->dots, error);
    sheet->id = id;
    sheet->parsed.inherited = &sheet->inherited;
    sheet->dots_per_metre = resolution_of(buffer_bytes(&png));
    buffer_free(&png);
    return loaded &&
           (sheet->dots.width <= ESCPOS_MAX_WIDTH_DOTS ||
            failure(error, "%s is wider than any printer", path)) &&
           receipt_load_json(http->folder, id, &sheet->json, error) &&
           (!sheet->json.size ||
            receipt_json_parse(buffer_bytes(&sheet->json), &sheet->parsed, error));
}

void stored_sheet_free(struct stored_sheet *sheet)
{
    bitmap_free(&sheet->dots);
    buffer_free(&sheet->json);
    contents_free(&sheet->parsed.contents);
    inheritance_free(&sheet->inherited);
}

const char *stored_sheet_profile(const struct http *http, const struct stored_sheet *sheet)
{
    const char *first = server_options(http->server)->printer.profile;
    const char *stored = sheet->parsed.origin.profile, *meant = profile_proper_name(stored);
    /* A built-in profile is stored by its proper name, so "80mm" was a file. */
    const char *built_in = meant && strcmp(meant, stored) == 0 ? meant : NULL;
    struct escpos_error error;
    /* A profile file may have the name of a built-in one. */
    escpos_profile *own =
        built_in && first && names_profile_file(first) ? load_profile(first, &error) : NULL;
    const bool is_own = own && strcmp(escpos_profile_info(own)->name, built_in) == 0;
    escpos_profile_free(own);
    return built_in && !is_own ? built_in : first;
}

bool stored_sheet_read_job(const struct http *http, uint64_t id, struct buffer *job,
                           struct escpos_error *error)
{
    char path[PATH_MAX];
    struct stat status;
    receipt_path(http->folder, id, "bin", path);
    if (stat(path, &status) == 0 && status.st_size > MOST_UPLOAD_BYTES)
        return failure(error, "the job is too large to print again here; download it and use "
                              "`escpos-emu trace` or `fix`");
    return read_whole_file(path, job, error);
}

/* The reprint may go on further, since its last rows had not yet passed the blade. */
static bool matches_from(const struct bitmap *stored, int top_row, const struct bitmap *reprinted)
{
    const int height = stored->height - top_row;
    return stored->width == reprinted->width && height > 0 && height <= reprinted->height &&
           memcmp(bitmap_row(stored, top_row), reprinted->dots, stored->stride * (size_t)height) ==
               0;
}

static int first_inked_row(const struct bitmap *dots)
{
    int y = 0;
    while (y < dots->height && dots_are_blank(bitmap_row(dots, y), dots->stride))
        y++;
    return y;
}

static int blade_gap_of(const char *profile_name)
{
    struct escpos_error error;
    escpos_profile *profile = load_profile(profile_name, &error);
    const int gap_dots = profile ? escpos_profile_info(profile)->cutter_gap_dots : 0;
    escpos_profile_free(profile);
    return gap_dots;
}

struct printer_flags reprint_flags(const struct http *http, const char *profile)
{
    const struct printer_flags *own = &server_options(http->server)->printer;
    return (struct printer_flags){.profile = profile ? profile : escpos_profile_name(0),
                                  .font = own->font,
                                  .encoding = own->encoding,
                                  .max_length_mm = MOST_LENGTH_MM};
}

bool stored_sheet_reprint(const struct call *call, const struct stored_sheet *sheet,
                          const char *profile, struct reprint *reprint, struct escpos_error *error)
{
    const struct printer_flags flags = reprint_flags(call->http, profile);
    struct capture *capture = &reprint->capture;
    struct job_input job = {.name = "the receipt"};
    capture->wants_paper = capture->wants_lines = true;
    capture->inherited = &sheet->inherited;
    capture->nv_source = stored_sheet_nv_source(call, sheet);
    const bool printed = stored_sheet_read_job(call->http, sheet->id, &job.bytes, error) &&
                         (capture_input(capture, &flags, &job, error) || capture->refused) &&
                         paper_to_bitmap(&capture->paper, &reprint->dots, error);
    job_input_free(&job);
    if (!printed)
        return false;
    const int tops[] = {0, blade_gap_of(profile),
                        first_inked_row(&sheet->dots) - first_inked_row(&reprint->dots)};
    for (size_t i = 0; i < COUNT_OF(tops) && !reprint->as_printed; i++) {
        reprint->as_printed = tops[i] >= 0 && matches_from(&sheet->dots, tops[i], &reprint->dots);
        reprint->top_row = reprint->as_printed ? tops[i] : 0;
    }
    return true;
}

void reprint_free(struct reprint *reprint)
{
    capture_free(&reprint->capture);
    bitmap_free(&reprint->dots);
}
