#include "compare/ignoring.h"

#include <locale.h>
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

/* POSIX has no \d, and everybody writes it. */
static void expand_digit_classes(const char *pattern, struct buffer *out)
{
    int depth = 0; /* of brackets, as in [[:alpha:]] */
    for (const char *at = pattern; *at; at++) {
        if (at[0] == '\\' && at[1] == 'd') {
            buffer_append_string(out, depth ? "0-9" : "[0-9]");
            at++;
        } else if (at[0] == '\\' && at[1] && !depth) {
            buffer_append(out, at++, 2);
        } else {
            depth += *at == '[' && (!depth || at[1] == ':') ? 1 : *at == ']' && depth ? -1 : 0;
            buffer_append_byte(out, (uint8_t)*at);
        }
    }
}

static bool parse_pattern(const char *text, regex_t *pattern, struct escpos_error *error)
{
    struct buffer expanded = {0};
    char cause[128];
    expand_digit_classes(text, &expanded);
    setlocale(LC_CTYPE, "C.UTF-8");
    if (expanded.failed) {
        buffer_free(&expanded);
        return failure(error, "out of memory");
    }
    const int status = regcomp(pattern, buffer_string(&expanded), REG_EXTENDED);
    buffer_free(&expanded);
    if (status != 0)
        regerror(status, pattern, cause, sizeof cause);
    return status == 0 ||
           failure(error, "\"%s\" is not an extended regular expression: %s", text, cause);
}

bool ignoring_parse(struct ignoring *ignoring, const struct options *options,
                    struct escpos_error *error)
{
    for (size_t *i = &ignoring->box_count; *i < options->ignored_boxes.count; ++*i) {
        if (!parse_box(options->ignored_boxes.values[*i], &ignoring->boxes[*i], error))
            return false;
    }
    for (size_t *i = &ignoring->pattern_count; *i < options->ignored_texts.count; ++*i) {
        if (!parse_pattern(options->ignored_texts.values[*i], &ignoring->patterns[*i], error))
            return false;
    }
    return true;
}

void ignoring_free(struct ignoring *ignoring)
{
    while (ignoring->pattern_count)
        regfree(&ignoring->patterns[--ignoring->pattern_count]);
}

bool is_ignored_symbol(const struct ignoring *ignoring, const struct escpos_line *line)
{
    const char *space = strchr(line->text, ' ');
    bool matches = false;
    /* A transcript read from a file has no kinds, only its brackets. */
    if (!space || strncmp(line->text, "[[", 2) != 0 || strncmp(line->text, "[[image ", 8) == 0 ||
        strlen(space) < 3 || (line->cell_count && line->kind != ESCPOS_SYMBOL))
        return false;
    char data[4 * 8000]; /* the largest symbol, with every byte escaped */
    snprintf(data, sizeof data, "%.*s", (int)strlen(space) - 3, space + 1);
    for (size_t i = 0; i < ignoring->pattern_count && !matches; i++) {
        regmatch_t match;
        matches =
            regexec(&ignoring->patterns[i], data, 1, &match, 0) == 0 && match.rm_eo > match.rm_so;
    }
    return matches;
}

void mark_ignored_text(const struct ignoring *ignoring, const char *text, struct buffer *ignored)
{
    /* The indent of centred text is no part of it, so ^ means its first character. */
    const size_t size = strlen(text), indent = strspn(text, " ");
    ignored->size = 0;
    if (!buffer_extend(ignored, size))
        return;
    memset(ignored->at, 0, size);
    for (size_t i = 0; i < ignoring->pattern_count; i++) {
        regmatch_t match;
        for (size_t at = indent; at < size && regexec(&ignoring->patterns[i], text + at, 1, &match,
                                                      at > indent ? REG_NOTBOL : 0) == 0;
             at += (size_t)MAX(match.rm_eo, 1))
            memset(ignored->at + at + match.rm_so, 1, (size_t)(match.rm_eo - match.rm_so));
    }
}
