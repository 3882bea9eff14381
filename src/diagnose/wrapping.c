/* Rows and rules that were laid out for a longer line than the printer has. */
#include "core/profile/catalogue.h"
#include "diagnose/letters.h"
#include "diagnose/patterns.h"
#include "diagnose/rules.h"

#include <pthread.h>
#include <stdio.h>

enum {
    MOST_COLUMNS = 200,
    LEAST_GAP = 3,
    LEAST_LEADER = 4,
    LONGEST_LAST_CELL = 20,
    MOST_PRINTERS = 256
};

struct row {
    const struct piece *first, *last; /* of text */
    uint32_t characters[MOST_COLUMNS];
    size_t size;
};

static void add_character(struct row *row, uint32_t code_point)
{
    if (row->size < MOST_COLUMNS)
        row->characters[row->size] = code_point;
    row->size++;
}

/* False if some cause has already garbled it. */
static bool read_row(const struct stretch *stretch, struct row *row)
{
    for (const struct piece *piece = row->first; piece <= row->last; piece++) {
        struct bytes text = piece_bytes(stretch, piece);
        if (piece->kind == STEP_TEXT && piece->cause)
            return false;
        for (int i = 0; i < LEAST_GAP && piece->command && text.at[0] == '\t'; i++)
            add_character(row, ' ');
        while (piece->kind == STEP_TEXT && text.size && row->size <= MOST_COLUMNS)
            add_character(row, read_character(
                                   (struct reading){piece->text.encoding, piece->text.table}, &text)
                                   .code_point);
    }
    return row->size <= MOST_COLUMNS;
}

/* How many characters from `at` on are spaces, or one or two signs again and again. */
static size_t filler_size(const struct row *row, size_t at)
{
    const uint32_t *c = row->characters;
    size_t end = at;
    while (end < row->size && (end < at + 2 ? !is_word_character(c[end]) : c[end] == c[end - 2]))
        end++;
    const bool is_blank = end > at + 1 && c[at] == ' ' && c[at + 1] == ' ';
    return end - at >= (is_blank ? LEAST_GAP : LEAST_LEADER) ? end - at : 0;
}

static bool ends_with_spaced_number(const struct row *row)
{
    size_t at = row->size;
    bool has_digit = false;
    for (; at && row->characters[at - 1] != ' '; at--)
        has_digit |= is_digit((int)row->characters[at - 1]);
    return has_digit && at > 2 && row->characters[at - 2] == ' ' && row->characters[at - 3] != '.';
}

static bool is_framed(const struct row *row)
{
    return row->size > 2 && is_in_set(u"|│║", row->characters[0]) &&
           row->characters[row->size - 1] == row->characters[0];
}

/* Prose has no filler, or only an indent or a gap after a label. */
static const char *kind_of_row(const struct row *row)
{
    size_t filled = 0, drawn = 0, last_cell = row->size, indent = 0;
    for (size_t at = 0, size = 0; at < row->size; at += MAX(size, 1)) {
        size = filler_size(row, at);
        if (!size)
            continue;
        filled += size;
        drawn += row->characters[at] != ' ' || row->characters[at + 1] != ' ' ? size : 0;
        indent = at ? indent : size;
        last_cell = row->size - at - size;
    }
    if (drawn * 4 >= row->size * 3)
        return "rule";
    const bool is_padded = (filled > indent && last_cell <= LONGEST_LAST_CELL) ||
                           filled * 5 >= row->size || ends_with_spaced_number(row) ||
                           is_framed(row);
    return is_padded && indent < row->size ? "padded row" : NULL;
}

/* The named printer if it is that wide, or else the first that is; or NULL. */
static const struct profile_summary *wide_enough(const char *name, int dots)
{
    static struct profile_summary summaries[MOST_PRINTERS];
    static size_t count;
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    while (count < MOST_PRINTERS && profile_summarise(count, &summaries[count]))
        count++;
    const size_t known = count;
    pthread_mutex_unlock(&lock);
    const struct profile_summary *first = NULL;
    for (size_t i = 0; i < known; i++) {
        if (summaries[i].width_dots < dots)
            continue;
        first = first ? first : &summaries[i];
        if (!name || strcmp(summaries[i].name, name) == 0)
            return &summaries[i];
    }
    return first;
}

static void suggest_printer(const escpos_profile *profile, const struct text_state *state,
                            char advice[static 96])
{

    const struct profile_summary *wider = wide_enough(profile->wider_profile, state->wrapped_dots);
    if (state->wrapped_dots <= profile->info.width_dots)
        snprintf(advice, 96, ", or widen the print area with GS L and GS W");
    else if (wider && wider->paper_width_mm <= profile->info.paper_width_mm)
        snprintf(advice, 96, ", or use a printer with more dots, such as -p %s", wider->name);
    else if (wider)
        snprintf(advice, 96, ", or if your paper is %d mm wide, use -p %s", wider->paper_width_mm,
                 wider->name);
    else
        *advice = '\0';
}

/* Some programs send no line feeds, and pad each row to fill its line exactly. */
static bool is_several_rows(const struct row *row)
{
    const struct text_state *state = &row->last->text;
    const size_t columns = (size_t)MAX(state->room_dots / MAX(state->cell_dots, 1), 1);
    const uint32_t *c = row->characters;
    if (row->size % columns || row->size <= columns)
        return false;
    return c[columns - 1] != c[columns] || (c[columns] == ' ' && c[row->size - 1] == ' ');
}

static bool judge_row(struct stretch *stretch, const struct piece *first, const struct piece *last,
                      struct row *widest)
{
    const struct text_state *state = &last->text;
    struct row row = {.first = first, .last = last};
    if (!read_row(stretch, &row) || !kind_of_row(&row) || is_several_rows(&row))
        return false;
    if (!widest->last || state->wrapped_dots > widest->last->text.wrapped_dots)
        *widest = row;
    return true;
}

static void report(struct stretch *stretch, const struct row *row, size_t count)
{
    const struct text_state *state = &row->last->text;
    const int cell_dots = MAX(state->cell_dots, 1);
    const int plain_dots = font_metrics((enum font_id)stretch->profile->font_a).width;
    char advice[96], others[48] = "", plain[64] = "";
    if (cell_dots >= 2 * plain_dots)
        snprintf(plain, sizeof plain, "for %d columns, and text of this size ",
                 state->room_dots / plain_dots);
    suggest_printer(stretch->profile, state, advice);
    if (count > 1)
        snprintf(others, sizeof others, ", as %s %zu more", count > 2 ? "do" : "does", count - 1);
    const uint32_t cause = add_cause(
        stretch, row->first, "line-wrapped",
        "this %s is %d columns wide and wraps after %d%s; lay the receipt out %sfor %d columns%s",
        kind_of_row(row), (state->wrapped_dots + cell_dots - 1) / cell_dots,
        state->room_dots / cell_dots, others, plain, state->room_dots / cell_dots, advice);
    if (cause)
        entry_at(stretch, cause - 1)->size =
            row->last->offset + row->last->size - row->first->offset;
}

void find_wrapped_rows(struct stretch *stretch)
{
    const struct piece *first = NULL, *last = NULL;
    struct row widest = {0};
    size_t count = 0;
    for (struct piece *piece = piece_at(stretch, 0); piece; piece = next_piece(stretch, piece)) {
        if (piece->kind == STEP_TEXT) {
            first = first ? first : piece;
            last = piece;
        }
        if (!first || (!ends_line(stretch, piece) && next_piece(stretch, piece)))
            continue;
        count += last->text.wrapped_dots && judge_row(stretch, first, last, &widest);
        first = NULL;
    }
    if (count)
        report(stretch, &widest, count);
}
