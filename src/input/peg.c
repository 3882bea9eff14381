#include "input/peg.h"

#include "input/text.h"

#include <assert.h>

static const struct rule common_rules[] = {
    {"digit", "[0-9]"},           {"hex", "[0-9a-fA-F]"},
    {"letter", "[a-zA-Z]"},       {"alnum", "[0-9a-zA-Z_]"},
    {"quote", "[\"']"},           {"space", "[ \t\f\x1a] | {\u00a0 \u200b \u202f \u3000 \ufeff}"},
    {"break", "'\r\n' | [\r\n]"}, {"eol", "![^\r\n]"},
    {"rest", "[^\r\n]*"}, /* of the line */
};

enum { MOST_NODES = 8192, MOST_DEPTH = 1000, MOST_STEPS_A_BYTE = 400 };

struct node {
    enum { SET, WORDS, RULE, SEQUENCE, CHOICE } kind;
    char lookahead, repeat; /* & or !, and ? * or +, or 0 */
    struct node *child, *next;
    const char *words; /* from the opening mark on */
    size_t rule;
    uint8_t fails_on[32]; /* a bit for each first byte: a set's others, and the rest as learnt */
};

struct matcher {
    struct grammar *grammar;
    struct parse *parse; /* NULL while looking ahead */
    const char *start, *reached;
    const char *seen; /* the last byte that the present node's outcome has depended on */
    size_t steps, depth;
    bool gave_up;
};

static const struct rule *rule_at(const struct grammar *grammar, size_t index)
{
    return index < grammar->count ? &grammar->rules[index] : &common_rules[index - grammar->count];
}

static size_t find_rule(const struct grammar *grammar, const char *name)
{
    for (size_t index = 0;; index++) {
        assert(index < MIN(grammar->count + COUNT_OF(common_rules), COUNT_OF(grammar->compiled)));
        const char *known = rule_at(grammar, index)->name;
        if (*known == *name && starts_with(name, known) && !is_alphanumeric(name[strlen(known)]) &&
            name[strlen(known)] != '_')
            return index;
    }
}

static struct node *new_node(struct node node)
{
    static struct node nodes[MOST_NODES];
    static size_t count;
    assert(count < MOST_NODES);
    nodes[count] = node;
    return &nodes[count++];
}

static void compile_set(struct node *node, const char **at)
{
    const bool is_any = *(*at)++ == '.', is_inverted = is_any || take_prefix(at, "^");
    memset(node->fails_on, is_inverted ? 0 : 0xff, sizeof node->fails_on);
    for (bool is_over = is_any; !is_over; is_over = take_prefix(at, "]")) {
        const uint8_t first = (uint8_t) * (*at)++;
        const uint8_t last = (*at)[1] != ']' && take_prefix(at, "-") ? (uint8_t) * (*at)++ : first;
        for (int byte = first; byte <= last; byte++)
            node->fails_on[byte / 8] ^= 1 << byte % 8;
    }
    node->fails_on[0] |= 1;
}

// NOLINTBEGIN(misc-no-recursion): expressions nest, and matching stops at MOST_DEPTH

static struct node *compile(const struct grammar *grammar, const char **at)
{
    struct node *choice = new_node((struct node){CHOICE}), **branch = &choice->child;
    do {
        *branch = new_node((struct node){SEQUENCE});
        for (struct node **part = &(*branch)->child; take_spaces(at), !strchr("|)", **at);) {
            const char lookahead = **at == '&' || **at == '!' ? *(*at)++ : 0, *start = *at;
            struct node *node =
                take_prefix(at, "(") ? compile(grammar, at) : new_node((struct node){SET});
            if (*start == '[' || *start == '.') {
                compile_set(node, at);
            } else if (*start == '\'' || *start == '{') {
                *node = (struct node){WORDS, .words = start};
                *at = strchr(start + 1, *start == '{' ? '}' : '\'') + 1;
            } else if (*start != '(') {
                *at += strspn(start, "abcdefghijklmnopqrstuvwxyz0123456789_");
                *node = (struct node){RULE, .rule = find_rule(grammar, start)};
            }
            node->lookahead = lookahead;
            node->repeat = **at && strchr("?*+", **at) ? *(*at)++ : 0;
            *part = node;
            part = &node->next;
        }
        struct node *only = (*branch)->child; /* which needs no sequence around it */
        *branch = only && !only->next && !only->lookahead && !only->repeat ? only : *branch;
        branch = &(*branch)->next;
    } while (take_prefix(at, "|"));
    take_prefix(at, ")");
    return choice->child->next ? choice : choice->child;
}

static const char *match_words(struct matcher *matcher, const char *words, const char *at)
{
    const char *ends = *words == '{' ? " }" : "'", *longest = NULL;
    for (const char *word = words + 1;; word++) {
        const size_t size = strcspn(word, ends);
        size_t same = 0;
        while (same < size &&
               (at[same] == word[same] || (is_letter(at[same]) && (at[same] | 0x20) == word[same])))
            same++;
        matcher->seen = MAX(matcher->seen, at + same);
        if (size && same == size && (!longest || at + size > longest))
            longest = at + size;
        word += size;
        if (*word != ' ')
            return longest;
    }
}

static const char *match(struct matcher *matcher, struct node *node, const char *at);

static const char *match_rule(struct matcher *matcher, size_t index, const char *at)
{
    const struct rule *rule = rule_at(matcher->grammar, index);
    struct node **compiled = &matcher->grammar->compiled[index];
    if (!*compiled)
        *compiled = compile(matcher->grammar, &(const char *){rule->definition});
    const char *end = match(matcher, *compiled, at);
    if (end && rule->action)
        matcher->seen = MAX(matcher->seen, at + 1); /* so that `furthest` is always the same */
    if (end && rule->action && matcher->parse) {
        const struct event event = {at, (uint32_t)(end - at), (uint16_t)rule->action,
                                    (uint16_t)index};
        buffer_append(&matcher->parse->events, &event, sizeof event);
        if (!matcher->parse->furthest || end > matcher->parse->furthest)
            matcher->parse->furthest = end;
    }
    return end;
}

/* Matches the node as if it had no mark before or after it. */
static const char *match_once(struct matcher *matcher, struct node *node, const char *at)
{
    const uint8_t byte = (uint8_t)*at;
    const char *seen = matcher->seen = MAX(matcher->seen, at);
    matcher->steps++;
    if (node->fails_on[byte / 8] >> byte % 8 & 1)
        return NULL;
    if (node->kind == SET)
        return at + 1;
    matcher->reached = MAX(matcher->reached, seen);
    matcher->gave_up |=
        matcher->depth > MOST_DEPTH ||
        matcher->steps > MOST_STEPS_A_BYTE * (size_t)(matcher->reached - matcher->start + 64);
    if (matcher->gave_up)
        return NULL;
    const size_t event_bytes = matcher->parse ? matcher->parse->events.size : 0;
    const char *end = node->kind == CHOICE ? NULL : at;
    matcher->seen = at;
    matcher->depth++;
    if (node->kind == WORDS)
        end = match_words(matcher, node->words, at);
    else if (node->kind == RULE)
        end = match_rule(matcher, node->rule, at);
    /* A choice goes on until a child matches, and a sequence until one does not. */
    for (struct node *child = node->child; child && !end == (node->kind == CHOICE);
         child = child->next)
        end = match(matcher, child, end ? end : at);
    matcher->depth--;
    if (!end && matcher->parse)
        matcher->parse->events.size = event_bytes;
    if (!end && matcher->seen == at && !matcher->gave_up)
        node->fails_on[byte / 8] |= 1 << byte % 8;
    matcher->seen = MAX(matcher->seen, seen);
    return end;
}

static const char *match(struct matcher *matcher, struct node *node, const char *at)
{
    if (!node->lookahead && !node->repeat)
        return match_once(matcher, node, at);
    struct parse *parse = matcher->parse;
    matcher->parse = node->lookahead ? NULL : parse;
    const char *end = match_once(matcher, node, at);
    matcher->parse = parse;
    if (node->lookahead)
        return !end == (node->lookahead == '!') ? at : NULL;
    for (const char *more = end; more && (node->repeat == '*' || node->repeat == '+');) {
        end = more;
        more = match_once(matcher, node, end);
    }
    return end || !node->repeat || node->repeat == '+' ? end : at;
}

// NOLINTEND(misc-no-recursion)

const char *parse_rule(struct grammar *grammar, const char *name, const char *at,
                       struct parse *parse)
{
    struct matcher matcher = {grammar, parse, at, at, at};
    if (parse)
        parse->events.size = 0;
    const char *end = match_rule(&matcher, find_rule(grammar, name), at);
    if (parse) {
        parse->gave_up = matcher.gave_up;
        parse->events.size = matcher.gave_up ? 0 : parse->events.size;
    }
    return matcher.gave_up ? NULL : end;
}
