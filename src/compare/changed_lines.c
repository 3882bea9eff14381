/* Which lines of text differ. */
#include "compare/align.h"
#include "compare/comparison.h"

enum { MOST_LINES_SHOWN = 40 };

/* The line without what is ignored, or the indent that changes with its length. */
static uint64_t hash_line(const struct ignoring *ignoring, const struct escpos_line *line,
                          struct buffer *ignored)
{
    uint64_t hash = EMPTY_HASH;
    if (is_ignored_symbol(ignoring, line))
        return hash_bytes(hash, line->text, strcspn(line->text, " "));
    mark_ignored_text(ignoring, line->text, ignored);
    const bool has_ignored = ignored->size && memchr(ignored->at, 1, ignored->size);
    for (size_t i = has_ignored ? strspn(line->text, " ") : 0; i < ignored->size; i++) {
        if (!ignored->at[i])
            hash = hash_bytes(hash, &line->text[i], 1);
        else if (!i || !ignored->at[i - 1])
            hash = hash_bytes(hash, "", 1);
    }
    return hash;
}

bool report_changed_lines(struct comparison *comparison)
{
    struct buffer hashes[2] = {0}, hunk_list = {0}, ignored = {0};
    size_t shown = 0;
    for (int side = EXPECTED; side <= ACTUAL; side++) {
        const struct layout *layout = &comparison->sides[side].layout;
        for (size_t i = 0; i < layout_count(layout); i++) {
            const struct escpos_line line = layout_line(layout, i);
            buffer_append(&hashes[side],
                          &(uint64_t){hash_line(comparison->ignoring, &line, &ignored)},
                          sizeof(uint64_t));
        }
    }
    align(hashes, &hunk_list);
    const struct hunk *hunks = (const void *)hunk_list.at;
    for (size_t i = 0; i < hunk_list.size / sizeof *hunks; i++) {
        for (int side = EXPECTED; side <= ACTUAL; side++) {
            for (size_t line = hunks[i].from[side]; line < hunks[i].to[side]; line++) {
                if (shown++ < MOST_LINES_SHOWN)
                    buffer_printf(&comparison->report, "%c line %zu: %s\n", "-+"[side], line + 1,
                                  layout_line(&comparison->sides[side].layout, line).text);
            }
        }
    }
    if (shown > MOST_LINES_SHOWN)
        buffer_printf(&comparison->report, "and %zu more lines\n", shown - MOST_LINES_SHOWN);
    comparison->report.failed |=
        hashes[EXPECTED].failed || hashes[ACTUAL].failed || hunk_list.failed || ignored.failed;
    buffer_free(&hashes[EXPECTED]);
    buffer_free(&hashes[ACTUAL]);
    buffer_free(&hunk_list);
    buffer_free(&ignored);
    return shown > 0;
}
