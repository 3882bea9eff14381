#include "compare/pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum { MOST_HEAP_KB = 16 << 10, WORKSPACE_INTS = 16 << 10 };

static const char *pcre_message(int code, char text[static 128])
{
    pcre2_get_error_message(code, (PCRE2_UCHAR *)text, 128);
    return text;
}

bool pattern_has_anchors(const char *source)
{
    struct buffer one = {0}, other = {0};
    translate_pattern(source, AS_ANCHORS, &one);
    translate_pattern(source, AS_CHARACTERS, &other);
    const bool differ = strcmp(buffer_string(&one), buffer_string(&other)) != 0;
    buffer_free(&one);
    buffer_free(&other);
    return differ;
}

bool pattern_compile(struct pattern *pattern, const char *source, enum anchor_reading reading,
                     struct escpos_error *error)
{
    struct buffer text = {0};
    int cause = PCRE2_ERROR_NOMEMORY;
    PCRE2_SIZE place = 0;
    char message[128];
    buffer_printf(&text, "(*LIMIT_HEAP=%d)", MOST_HEAP_KB);
    pattern->source = source;
    pattern->takes_longest = translate_pattern(source, reading, &text);
    pattern->match = pcre2_match_data_create(1, NULL);
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    if (context && pattern->match && !text.failed) {
        /* \u20ac is a character, and a backslash before a letter of no meaning is passed over. */
        pcre2_set_compile_extra_options(context,
                                        PCRE2_EXTRA_ALT_BSUX | PCRE2_EXTRA_BAD_ESCAPE_IS_LITERAL);
        /* As in JavaScript, "." stops at a CR too. Fields in a symbol may end with one. */
        pcre2_set_newline(context, PCRE2_NEWLINE_ANYCRLF);
        pattern->code =
            pcre2_compile(text.at, text.size, PCRE2_UTF | PCRE2_UCP | PCRE2_NEVER_BACKSLASH_C,
                          &cause, &place, context);
    }
    pcre2_compile_context_free(context);
    buffer_free(&text);
    if (cause == PCRE2_ERROR_NOMEMORY || cause == PCRE2_ERROR_HEAP_FAILED)
        return failure(error, "out of memory");
    return pattern->code || failure(error, "\"%s\" is not a regular expression: %s", source,
                                    pcre_message(cause, message));
}

static int match(const struct pattern *pattern, struct bytes text, size_t from)
{
    const uint32_t options = PCRE2_NOTEMPTY | PCRE2_NO_UTF_CHECK;
    if (!pattern->takes_longest)
        return pcre2_match(pattern->code, text.at, text.size, from, options, pattern->match, NULL);
    /* This matcher follows every way at once, and gives the longest first. */
    int workspace[WORKSPACE_INTS];
    return pcre2_dfa_match(pattern->code, text.at, text.size, from, options, pattern->match, NULL,
                           workspace, COUNT_OF(workspace));
}

enum search pattern_find(const struct pattern *pattern, struct bytes text, size_t from,
                         struct span *found, struct escpos_error *error)
{
    char message[128];
    const int outcome = match(pattern, text, from);
    const PCRE2_SIZE *ends = pcre2_get_ovector_pointer(pattern->match);
    if (outcome == PCRE2_ERROR_NOMATCH)
        return NOT_THERE;
    if (outcome >= 0) {
        *found = (struct span){ends[0], ends[1]};
        return FOUND;
    }
    failure(error, "gave up matching \"%s\" (%s), so nothing is compared; simplify the pattern",
            pattern->source, pcre_message(outcome, message));
    return SEARCH_FAILED;
}

void pattern_free(struct pattern *pattern)
{
    pcre2_code_free(pattern->code);
    pcre2_match_data_free(pattern->match);
}
