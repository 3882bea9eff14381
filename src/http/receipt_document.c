#include "http/receipt_document.h"

#include "export/pdf.h"
#include "export/svg.h"
#include "http/stored_sheet.h"

#include <stdlib.h>

enum document_kind { AS_PDF, AS_SVG, AS_JSON };

/* The PNG does not say how wide its paper was, and rolls are this much wider than the head. */
enum { USUAL_MARGINS_MM = 8 };

static struct paper paper_of(const struct http *http, const struct stored_sheet *sheet)
{
    const struct bitmap *dots = &sheet->dots;
    struct escpos_error error;
    escpos_profile *profile = load_profile(stored_sheet_profile(http, sheet), &error);
    const struct escpos_profile_info *info = profile ? escpos_profile_info(profile) : NULL;
    struct paper paper = paper_for(&(struct escpos_profile_info){
        .width_dots = dots->width,
        .dots_per_metre = sheet->dots_per_metre,
        .paper_width_mm = info && info->width_dots == dots->width
                              ? info->paper_width_mm
                              : dots->width * 1000 / sheet->dots_per_metre + USUAL_MARGINS_MM});
    escpos_profile_free(profile);
    for (int y = 0; y < dots->height; y++)
        paper_add_rows(&paper, &(struct escpos_rows){bitmap_row(dots, y), dots->stride, 1, 0, 100});
    return paper;
}

static bool write_document(const struct call *call, struct stored_sheet *sheet,
                           enum document_kind kind, FILE *stream, struct escpos_error *error)
{
    const char *style = evhttp_find_header(&call->query, "style");
    if (sheet->json.size && kind == AS_JSON)
        return fwrite(sheet->json.at, sheet->json.size, 1, stream) == 1;
    if (!sheet->json.size && !stored_sheet_rebuild(call, sheet, error))
        return false;
    struct paper paper = paper_of(call->http, sheet);
    const struct page page = {&paper, &sheet->parsed.contents,
                              style && strcmp(style, "paper") == 0};
    const bool written =
        kind == AS_PDF ? pdf_write(&page, stream, error)
        : kind == AS_SVG
            ? svg_write(&page, stream, error)
            : receipt_json_write(&paper, page.contents, &sheet->parsed.origin, stream, error);
    paper_free(&paper);
    return written;
}

void send_document(struct call *call, uint64_t id, const char *extension)
{
    static const char *const types[] = {"application/pdf", "image/svg+xml", "application/json"};
    const enum document_kind kind = (enum document_kind)find_choice("pdf|svg|json", extension);
    struct stored_sheet sheet = {0};
    struct escpos_error error = {"out of memory"};
    char *bytes = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&bytes, &size);
    const bool written = stream && stored_sheet_load(call->http, id, &sheet, &error) &&
                         write_document(call, &sheet, kind, stream, &error) && !ferror(stream);
    if (stream && fclose(stream) == 0 && written)
        send_bytes(call->request, HTTP_OK, types[kind], (struct bytes){(uint8_t *)bytes, size});
    else
        send_error(call->request, HTTP_INTERNAL, "%s", error.message);
    stored_sheet_free(&sheet);
    free(bytes);
}
