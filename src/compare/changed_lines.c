/* Lines up the passages of the two sides, and says which differ. */
#include "compare/forgiving.h"

enum { MOST_LINES_SHOWN = 40 };

struct lining_up {
    struct comparison *comparison;
    struct passage_reader readers[2];
    struct forgiving forgiving;
    struct buffer *report;
    size_t lines_shown;
    bool has_lost_step; /* after lines that differ, what follows is bound to have moved */
};

static void hash_passages(struct passage_reader *reader, struct buffer *hashes)
{
    for (const struct passage *passage = NULL; (passage = passage_next(reader));) {
        const uint64_t hash = hash_bytes(EMPTY_HASH, passage->key.at, passage->key.size);
        buffer_append(hashes, &hash, sizeof hash);
    }
    passage_rewind(reader);
}

static void show(struct lining_up *lining_up, const struct passage *passage, int side)
{
    const char *text = (const char *)passage->shown.at;
    const int details_size = (int)passage->details.size;
    for (size_t i = 0; i < passage_line_count(passage); i++, text += strlen(text) + 1) {
        if (lining_up->lines_shown++ >= MOST_LINES_SHOWN)
            continue;
        buffer_printf(lining_up->report, "%c line %zu: %s", "-+"[side], passage -> number + i,
                      text);
        buffer_append_string(lining_up->report, passage->head.is_slip ? " of a blank slip" : "");
        buffer_printf(lining_up->report, details_size ? " (%.*s)\n" : "\n", details_size,
                      (const char *)passage->details.at);
    }
}

/* Spacing and a symbol's settings are left to the dots, but explain them if they differ. */
static bool may_differ(const struct passage *const passages[static 2])
{
    const struct passage *expected = passages[EXPECTED], *actual = passages[ACTUAL];
    return !buffers_are_equal(&expected->details, &actual->details) ||
           (!expected->matches.size && !expected->head.printed.is_caption &&
            !buffers_are_equal(&expected->shown, &actual->shown));
}

/* Takes the next passage of each side that is to give one. */
static void take_next(struct lining_up *lining_up, bool from_expected, bool from_actual)
{
    struct comparison *comparison = lining_up->comparison;
    const struct passage *const passages[] = {
        from_expected ? passage_next(&lining_up->readers[EXPECTED]) : NULL,
        from_actual ? passage_next(&lining_up->readers[ACTUAL]) : NULL};
    const bool agree = passages[EXPECTED] && passages[ACTUAL] &&
                       passages_agree(passages[EXPECTED], passages[ACTUAL]);
    const char *fault =
        agree && comparison->is_exact ? forgive(&lining_up->forgiving, passages) : NULL;
    comparison->text_differs |= !agree;
    lining_up->has_lost_step |= !agree;
    comparison->differs |= !agree || fault;
    if (lining_up->has_lost_step)
        fault = NULL;
    if (agree && !fault && !may_differ(passages))
        return;
    for (int side = EXPECTED; side <= ACTUAL; side++) {
        if (passages[side])
            show(lining_up, passages[side], side);
    }
    if (fault && lining_up->lines_shown <= MOST_LINES_SHOWN)
        buffer_printf(lining_up->report, "  %s\n", fault);
    lining_up->has_lost_step |= fault != NULL;
}

static void take_until(struct lining_up *lining_up, size_t taken[static 2],
                       const size_t ends[static 2])
{
    while (taken[EXPECTED] < ends[EXPECTED] || taken[ACTUAL] < ends[ACTUAL]) {
        const bool more[] = {taken[EXPECTED] < ends[EXPECTED], taken[ACTUAL] < ends[ACTUAL]};
        take_next(lining_up, more[EXPECTED], more[ACTUAL]);
        taken[EXPECTED] += more[EXPECTED];
        taken[ACTUAL] += more[ACTUAL];
    }
}

static void line_up(struct lining_up *lining_up)
{
    struct buffer hashes[2] = {0}, hunk_list = {0};
    size_t taken[2] = {0, 0};
    hash_passages(&lining_up->readers[EXPECTED], &hashes[EXPECTED]);
    hash_passages(&lining_up->readers[ACTUAL], &hashes[ACTUAL]);
    align(hashes, &hunk_list);
    const struct hunk *hunks = (const void *)hunk_list.at;
    for (size_t i = 0; i < hunk_list.size / sizeof *hunks; i++) {
        take_until(lining_up, taken, hunks[i].from);
        take_until(lining_up, taken, hunks[i].to);
    }
    take_until(lining_up, taken,
               (const size_t[]){hashes[EXPECTED].size / sizeof(uint64_t),
                                hashes[ACTUAL].size / sizeof(uint64_t)});
    lining_up->report->failed |=
        hashes[EXPECTED].failed || hashes[ACTUAL].failed || hunk_list.failed;
    buffer_free(&hashes[EXPECTED]);
    buffer_free(&hashes[ACTUAL]);
    buffer_free(&hunk_list);
}

bool compare_lines(struct comparison *comparison, struct buffer *report, struct escpos_error *error)
{
    struct lining_up lining_up = {comparison, .forgiving.comparison = comparison, .report = report};
    for (int side = EXPECTED; side <= ACTUAL; side++)
        lining_up.readers[side] =
            (struct passage_reader){.lines.contents = &comparison->sides[side].contents,
                                    .ignoring = comparison->ignoring,
                                    .reading = comparison->is_exact ? AS_PASSAGES : AS_TRANSCRIPT,
                                    .reads_less = side_records_less(&comparison->sides[EXPECTED]) ||
                                                  side_records_less(&comparison->sides[ACTUAL])};
    for (int side = EXPECTED; side <= ACTUAL && !comparison->is_exact; side++)
        passage_skip_tail(&lining_up.readers[side]);
    line_up(&lining_up);
    const char *fault = forgiving_finish(&lining_up.forgiving);
    if (fault && !comparison->differs)
        buffer_printf(report, "%s\n", fault);
    comparison->differs |= fault != NULL;
    if (lining_up.lines_shown > MOST_LINES_SHOWN)
        buffer_printf(report, "and %zu more lines\n", lining_up.lines_shown - MOST_LINES_SHOWN);
    const bool read = passage_close(&lining_up.readers[EXPECTED], error);
    return passage_close(&lining_up.readers[ACTUAL], error) && read;
}
