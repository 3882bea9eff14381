/* A pattern may be written as for Python or JavaScript, which PCRE2 reads, or as for GNU's
 * regcomp. This respells what only the second has. */
#include "compare/pattern.h"

#include "base/utf8.h"

#include <ctype.h>

enum { MOST_DEPTH = 250 }; /* PCRE2's own limit */

struct translation {
    const char *at;
    struct buffer *out;
    enum anchor_reading anchors;
    bool is_posix;
    bool is_repeated;  /* the last thing read was a quantifier */
    size_t atom_start; /* in `out`, of what a quantifier would repeat */
    size_t group_starts[MOST_DEPTH], depth;
};

struct respelling {
    const char *from, *to;
};

/* In the C library digits are ASCII, letters take in their marks, and signs are punctuation. */
static const struct respelling in_brackets[] = {
    {"\\d", "0-9"},
    {"[:digit:]", "0-9"},
    {"[:alpha:]", "\\p{L}\\p{M}"},
    {"[:alnum:]", "\\p{Xan}\\p{M}"},
    {"[:punct:]", "\\p{P}\\p{S}"},
    {NULL, NULL},
};

static const struct respelling escapes[] = {
    {"\\d", "[0-9]"},
    {"\\w", "[\\w\\p{M}]"},
    {"\\W", "[^\\w\\p{M}]"},
    {NULL, NULL},
};

/* In Python and JavaScript each of these is its character. */
static const struct respelling anchors[] = {
    {"\\<", "\\b(?=\\w)"}, {"\\>", "\\b(?<=\\w)"}, {"\\`", "^"}, {"\\'", "$"}, {NULL, NULL},
};

static bool is_among(char c, const char *set)
{
    return c && strchr(set, c);
}

static void copy(struct translation *t, size_t size)
{
    size = strnlen(t->at, size);
    buffer_append(t->out, t->at, size);
    t->at += size;
}

static bool respell(struct translation *t, const struct respelling *table)
{
    while (table->from && strncmp(t->at, table->from, strlen(table->from)) != 0)
        table++;
    if (table->from) {
        buffer_append_string(t->out, table->to);
        t->at += strlen(table->from);
    }
    return table->from != NULL;
}

/* Copies an escape, with its name in braces if it has one, as \p{Greek} does. */
static void copy_escape(struct translation *t)
{
    const bool is_named = is_among(t->at[1], "pPu") && t->at[2] == '{';
    copy(t, is_named ? strcspn(t->at, "}") + 1 : 2);
}

/* Whether a set that "\]" does not close would be closed by a later bracket. */
static bool closes_later(const char *at)
{
    if (strncmp(at, "[]", 2) == 0)
        return true;
    while (*at && *at != '[' && *at != ']')
        at += 1 + (at[0] == '\\' && at[1]);
    return *at == ']';
}

/* In a POSIX set a backslash is itself. It stays so, unless that leaves no room for the meaning
 * that it has in Python. */
static void translate_set_escape(struct translation *t, bool may_end_range)
{
    const char next = t->at[1];
    const bool is_python =
        is_among(next, "DwWsSpPxuntrfv") || (next == ']' && closes_later(t->at + 2));
    t->is_posix &= !is_python;
    if (!is_python && (isalnum((uint8_t)next) || next == ']')) {
        buffer_append_string(t->out, "\\\\");
        t->at++;
        return;
    }
    if (!is_python && !may_end_range)
        buffer_append_string(t->out, "\\\\");
    copy_escape(t);
    if (next == 'w')
        buffer_append_string(t->out, "\\p{M}");
}

static void translate_set_item(struct translation *t, bool may_end_range)
{
    const char *at = t->at;
    const bool is_class =
        at[0] == '\\' ? is_among(at[1], "dDwWsSpP") : at[0] == '[' && at[1] == ':';
    if (respell(t, in_brackets)) {
        /* Nothing more to it. */
    } else if (at[0] == '\\') {
        translate_set_escape(t, may_end_range);
    } else if (is_class && strstr(at, ":]")) {
        copy(t, (size_t)(strstr(at, ":]") + 2 - at));
    } else if (at[0] == '[' && is_among(at[1], ".=") && at[2] && at[3] == at[1] && at[4] == ']') {
        buffer_printf(t->out, "\\x%02x", (uint8_t)at[2]); /* [.-.] and [=a=] */
        t->at += strlen("[.-.]");
    } else {
        buffer_append_string(t->out, is_among(at[0], "[:.=") ? "\\" : "");
        copy(t, 1);
    }
    /* No range starts at a class, so in [\w-.] the hyphen is one. */
    if (is_class && *t->at == '-') {
        buffer_append_byte(t->out, '\\');
        copy(t, 1);
    }
}

static void translate_set(struct translation *t)
{
    copy(t, 1 + (t->at[1] == '^'));
    for (const char *first = t->at; *t->at && (*t->at != ']' || t->at == first);)
        translate_set_item(t, t->at > first + 1 && t->at[-1] == '-');
    copy(t, 1);
}

static void translate_escape(struct translation *t)
{
    if (respell(t, escapes) || (t->anchors == AS_ANCHORS && respell(t, anchors)))
        return;
    /* Back references are POSIX's too, but PCRE2 cannot take the longest match with them. */
    t->is_posix &= !isalnum((uint8_t)t->at[1]) || is_among(t->at[1], "sSbB");
    if (t->at[1] == 'Q')
        copy(t, strstr(t->at, "\\E") ? (size_t)(strstr(t->at, "\\E") + 2 - t->at) : SIZE_MAX);
    else
        copy_escape(t);
}

/* 0 if no quantifier starts here. */
static size_t quantifier_size(const char *at)
{
    const size_t inside = *at == '{' ? strspn(at + 1, "0123456789,") : 0;
    return inside && at[inside + 1] == '}' ? inside + 2 : is_among(*at, "*+?");
}

static void group_last_atom(struct translation *t)
{
    static const char opening[] = {'(', '?', ':'};
    const size_t size = t->out->size - t->atom_start;
    if (!buffer_extend(t->out, sizeof opening))
        return;
    uint8_t *atom = t->out->at + t->atom_start;
    memmove(atom + sizeof opening, atom, size);
    memcpy(atom, opening, sizeof opening);
    buffer_append_byte(t->out, ')');
}

/* After another quantifier, ? makes that one lazy; any other repeats the repeat. */
static void translate_quantifier(struct translation *t)
{
    size_t size = quantifier_size(t->at);
    if (t->is_repeated && *t->at == '?')
        t->is_posix = false;
    else if (t->is_repeated)
        group_last_atom(t);
    if (t->at[0] == '{' && t->at[1] == ',') {
        buffer_append_string(t->out, "{0");
        t->at++;
        size--;
    }
    copy(t, size);
}

static void translate_atom(struct translation *t)
{
    const size_t start = t->out->size;
    t->atom_start = start;
    if (*t->at == '[') {
        translate_set(t);
    } else if (*t->at == '\\') {
        translate_escape(t);
    } else if (*t->at == '(' && t->depth < MOST_DEPTH) {
        const bool is_special = is_among(t->at[1], "?*");
        t->is_posix &= !is_special;
        t->group_starts[t->depth++] = start;
        copy(t, 1 + is_special);
    } else if (*t->at == ')' && t->depth) {
        t->atom_start = t->group_starts[--t->depth];
        copy(t, 1);
    } else {
        buffer_append_string(t->out, *t->at == ')' ? "\\" : "");
        copy(t, MAX(utf8_size((uint8_t)*t->at), 1));
    }
}

bool translate_pattern(const char *source, enum anchor_reading reading, struct buffer *out)
{
    struct translation t = {
        .at = source, .out = out, .anchors = reading, .is_posix = true, .atom_start = out->size};
    while (*t.at) {
        const bool repeats = quantifier_size(t.at) != 0;
        if (repeats)
            translate_quantifier(&t);
        else
            translate_atom(&t);
        t.is_repeated = repeats;
    }
    return t.is_posix;
}
