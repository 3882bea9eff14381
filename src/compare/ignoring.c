#include "compare/ignoring.h"

#include "base/utf8.h"
#include "system/messages.h"

#include <ctype.h>
#include <stdlib.h>

static bool parse_box(const char *text, struct box *box, struct escpos_error *error)
{
    int *const fields[] = {&box->x, &box->y, &box->width, &box->height};
    const char *at = text;
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        char *end = NULL;
        const long value = strtol(at, &end, 10);
        const bool parsed = end != at && value >= (i < 2 ? 0 : 1);
        end += strspn(end, " ");
        if (!parsed || *end != (i < 3 ? ',' : '\0'))
            return failure(error, "ignore takes X,Y,W,H in dots, such as 0,120,384,30, not \"%s\"",
                           text);
        *fields[i] = (int)MIN(value, 1 << 29);
        at = end + 1;
    }
    return true;
}

bool ignoring_parse(struct ignoring *ignoring, const struct options *options,
                    struct escpos_error *error)
{
    for (size_t *i = &ignoring->box_count; *i < options->ignored_boxes.count; ++*i) {
        if (!parse_box(options->ignored_boxes.values[*i], &ignoring->boxes[*i], error))
            return false;
    }
    for (size_t i = 0; i < options->ignored_texts.count; i++) {
        const char *source = options->ignored_texts.values[i];
        if (!pattern_compile(&ignoring->patterns[ignoring->pattern_count++], source, AS_ANCHORS,
                             error) ||
            (pattern_has_anchors(source) &&
             !pattern_compile(&ignoring->literals[i], source, AS_CHARACTERS, error)))
            return false;
    }
    return true;
}

void ignoring_free(struct ignoring *ignoring)
{
    while (ignoring->pattern_count) {
        pattern_free(&ignoring->patterns[--ignoring->pattern_count]);
        pattern_free(&ignoring->literals[ignoring->pattern_count]);
    }
}

enum cover ignored_cover(const struct ignoring *ignoring, struct box box)
{
    enum cover cover = UNCOVERED;
    for (const struct box *it = ignoring->boxes; it < ignoring->boxes + ignoring->box_count; it++) {
        const int width = MIN(box.x + box.width, it->x + it->width) - MAX(box.x, it->x);
        const int height = MIN(box.y + box.height, it->y + it->height) - MAX(box.y, it->y);
        if (width == box.width && height == box.height)
            return COVERED;
        if (width > 0 && height > 0)
            cover = PARTLY_COVERED;
    }
    return cover;
}

/* Notes the matches that start within the first `reach` bytes. */
static enum search note_each(const struct pattern *pattern, pattern_set bit, struct bytes text,
                             size_t reach, pattern_set *matched, struct escpos_error *error)
{
    enum search outcome = NOT_THERE;
    for (struct span found = {0}; found.to < reach; outcome = FOUND) {
        const enum search search = pattern_find(pattern, text, found.to, &found, error);
        if (search != FOUND || found.from >= reach)
            return search == SEARCH_FAILED ? search : outcome;
        for (size_t i = found.from; i < found.to; i++)
            matched[i] |= bit;
    }
    return outcome;
}

/* The other reading was likely meant if the text has those very characters there. */
static void warn_if_ambiguous(const struct pattern *literal, struct bytes text)
{
    static struct buffer named; /* each once, though every golden compiles its patterns anew */
    struct escpos_error unused;
    struct span found;
    if (!literal->code || pattern_find(literal, text, 0, &found, &unused) != FOUND)
        return;
    for (size_t at = 0; at < named.size; at += strlen((const char *)named.at + at) + 1) {
        if (strcmp((const char *)named.at + at, literal->source) == 0)
            return;
    }
    buffer_append(&named, literal->source, strlen(literal->source) + 1);
    say("warning: the pattern \"%s\" could mean two things. Here \\< and \\> are the ends of a "
        "word, "
        "and \\` and \\' those of the text; in Python or JavaScript they are characters, and it "
        "would "
        "match \"%.*s\". Leave out the backslash for the character, or write \\b, ^ or $",
        literal->source, (int)MIN(found.to - found.from, 80), (const char *)text.at + found.from);
}

enum search note_matches(const struct ignoring *ignoring, size_t index, struct bytes text,
                         pattern_set *matched, struct escpos_error *error)
{
    const struct pattern *pattern = &ignoring->patterns[index];
    const pattern_set bit = (pattern_set)1 << index;
    size_t indent = 0;
    while (indent < text.size && text.at[indent] == ' ')
        indent++;
    warn_if_ambiguous(&ignoring->literals[index], bytes_after(text, indent));
    /* ^ means the first character after the indent, but a match may also start in the indent. */
    const enum search after = note_each(pattern, bit, bytes_after(text, indent), text.size - indent,
                                        matched + indent, error);
    const enum search within =
        after == SEARCH_FAILED ? after : note_each(pattern, bit, text, indent, matched, error);
    return within == NOT_THERE ? after : within;
}

/* Appends what the start of `spelled` stands for, and returns how many of its bytes that took. */
static size_t unspell_next(struct bytes spelled, struct buffer *data)
{
    const size_t escape_size = strlen("\\xNN");
    const uint8_t *at = spelled.at;
    if (spelled.size < escape_size || at[0] != '\\' || at[1] != 'x' || !isxdigit(at[2]) ||
        !isxdigit(at[3])) {
        buffer_append_byte(data, *at);
        return 1;
    }
    utf8_append(data, (uint32_t)strtoul((const char[]){(char)at[2], (char)at[3], '\0'}, NULL, 16));
    return escape_size;
}

enum search note_matches_in_data(const struct ignoring *ignoring, size_t index,
                                 struct bytes spelled, pattern_set *matched,
                                 struct escpos_error *error)
{
    if (!memchr(spelled.at, '\\', spelled.size) || strstr(ignoring->patterns[index].source, "\\\\"))
        return note_matches(ignoring, index, spelled, matched, error);
    struct buffer data = {0};
    for (size_t at = 0; at < spelled.size;)
        at += unspell_next(bytes_after(spelled, at), &data);
    pattern_set *in_data = data.failed ? NULL : calloc(data.size + 1, sizeof *in_data);
    enum search search = SEARCH_FAILED;
    if (in_data)
        search = note_matches(ignoring, index, buffer_bytes(&data), in_data, error);
    else
        failure(error, "out of memory");
    data.size = 0;
    for (size_t at = 0; search == FOUND && at < spelled.size;) {
        const pattern_set patterns = in_data[data.size];
        for (const size_t end = at + unspell_next(bytes_after(spelled, at), &data); at < end; at++)
            matched[at] |= patterns;
    }
    free(in_data);
    buffer_free(&data);
    return search;
}
