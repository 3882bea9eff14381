#include "input/escapes.h"

#include "base/utf8.h"

enum { PLAIN = FIRST_ACTION, CODE_POINT, LINE_END, HEX, OCTAL, DECIMAL, LETTER, CONTROL, CARET };

static const struct rule rules[] = {
    /* One step through each kind of string */
    {"raw", "line_end | plain"},
    {"escaped", "'\\' (break | unicode | 'x' hex_byte | octal | escape_letter) | bad_escape | "
                "raw"},
    {"string", "field | variable? bare"},
    {"bare", "lua? escaped"},
    {"formatted", "'{' control '}' | &'{' filled_in | escaped"},
    {"template", "'${' control '}' | &'${' filled_in | escaped"},
    {"php_single", "php_escape? escaped"},
    {"php_double", "field | (&('$' letter) any_variable)? escaped"},
    {"printf", "(&'%' shell_escape)? escaped"},
    {"echo", "'\\0' octal | escaped"},
    {"shell_double", "field | &('$' (alnum | '(') | '`') any_variable | &'\\\\' shell_escape"},
    {"powershell", "'`' (unicode | escape_letter) | '$([char]' ('0x' hex_byte | decimal) ')' | "
                   "&('`' | '$' [a-zA-Z({]) filled_in | raw"},

    {"unicode", "[uUx] '{' braced_code '}' | [u] short_code | 'U' long_code"},
    {"braced_code", "hex+", CODE_POINT},
    {"short_code", "'d' [89abAB] hex hex '\\ud' [c-fC-F] hex hex | hex hex hex hex", CODE_POINT},
    {"long_code", "hex hex hex hex hex hex hex hex", CODE_POINT},
    {"hex_byte", "hex hex?", HEX},
    {"octal", "[0-7] [0-7]? [0-7]?", OCTAL},
    {"decimal", "digit+", DECIMAL},
    {"escape_letter", "[0abeEfnrtv\"'`?/$\\]", LETTER},
    {"control", "{" CONTROL_NAMES "}", CONTROL},
    {"line_end", "break", LINE_END},
    {"plain", "[\xc2-\xf4] [\x80-\xbf]+ | .", PLAIN},
    {"bad_escape", "'\\'", REFUSED, "is not an escape; write a backslash as \\\\"},
    {"lua", "&('\\' '0'? {27 29} [@a-zA-Z!])", DOUBTED,
     "was read as octal, but is decimal in Lua; write \\x1b"},
    {"php_escape", "&'\\'", DOUBTED,
     "was read as an escape, which PHP does not have between single quotes"},
    {"shell_escape", "", DOUBTED, "was kept, though the shell or printf would replace it"},
    /* A string seldom says its language, so whatever any of them would fill in is not trusted. */
    {"field", "&([#$] '{' [] -[^-z|]+ '}' | '{$' letter alnum* '}') filled_in"},
    {"filled_in", ".", REFUSED, "is filled in as the program runs" GET_HEX},
    {"variable", "&(('$' | '#@') ([a-z] alnum* | {ESC GS LF}) ([ .,:!@$\"'] | '\\' [nr] | "
                 "'\\' {x u00} [01] [aAbBdD])) any_variable"},
    {"any_variable", "", DOUBTED, "was read as text, but may be a variable; put its value there"},

    /* One mark of each kind. Among names, <FF> is a form feed and <30> may be decimal. */
    {"named", "spaced? ('<' name '>' | '[' name ']' | '{' name '}')"},
    {"name", "control | '0x' pair | unclear | hex_byte"},
    {"numbered", "spaced? ('<' number '>' | '[' number ']' | '{' number '}')"},
    {"number", "!'ff' control | '0x'? pair"},
    {"pair", "&(hex hex) hex_byte"},
    {"percent", "spaced? '%' pair"},
    {"caret", "spaced? caret_code"},
    {"binary_caret", "caret | stray_caret"},
    {"stray_caret", "&'^'", DOUBTED, "shows that the data has a ^, so others may be no marks"},
    {"caret_code", "'M-'? '^' [?-_] | 'M-' [ -~]", CARET},
    {"picture", "spaced? [\xe2] [\x90] picture_code"},
    {"picture_code", "[\x80-\xa0]", LETTER},
    {"reference", "spaced? '&' (entity | '#x' '0'* &(([0-7] hex? | hex?) ';') hex_byte | "
                  "'#' &('0'* ('1' [01] digit | '12' [0-7] | digit? digit?) ';') decimal | "
                  "wide) ';'"},
    {"entity", "{amp lt gt quot apos}", LETTER},
    {"unmarked", "mixed | raw"},
    {"before_mark", "([0-9a-zA-Z ]+ | !first_mark .)*"},
    {"first_mark", "'<' shown '>' | '[' shown ']' | '{' shown '}' | '%' {1b 1d 0a} | "
                   "{^[ ^] \u241b \u241d \u240a} | '&#' ('x' '0'* {1b 1d} | '0'* {27 29}) ';'"},
    {"shown", "{esc gs lf} | '0x'? {1b 1d 0a}"},
    {"unclear", "hex hex hex | [1-9] digit", REFUSED,
     "could be hex or decimal; write it as <0x1e>"},
    {"wide", "'#' 'x'? hex+", REFUSED, "is past ASCII, so its bytes depend on an encoding" GET_HEX},
    {"mixed", "'\\' [nx]", REFUSED, "is an escape among marks such as <ESC>; use one kind"},
    {"spaced", "&(!(. {lf 0a 0x0a} | '\u240a') first_mark ' ')", DOUBTED,
     "has a space after it, which was read as a byte"},
};
static struct grammar grammar = {rules, COUNT_OF(rules)};

static const char changed[] = "is past ASCII, so encoding it changes it" GET_HEX;

bool check_character_code(struct reading *reading, const char *at)
{
    const struct buffer *bytes = &reading->bytes;
    const bool is_encoded =
        reading->encoding == ENCODING_UTF8 || reading->encoding == ENCODING_OTHER;
    return !is_encoded || !bytes->size || bytes->at[bytes->size - 1] < 0x80 ||
           reject(reading, at, changed);
}

static bool add_character(struct reading *reading, const char *at, uint32_t code_point)
{
    const enum encoding encoding = reading->encoding;
    struct wide_characters *wide = &reading->wide;
    const char **first = code_point > 0xff   ? &wide->past_latin
                         : code_point < 0xa0 ? &wide->control
                         : *at == '\\'       ? &wide->escaped
                                             : NULL;
    if (code_point >= 0x80 && !encoding && first && !*first)
        *first = at;
    if (code_point < 0x80 ||
        (code_point <= 0xff && (encoding ? encoding == ENCODING_LATIN1 : reading->wide_are_bytes)))
        return buffer_append_byte(&reading->bytes, (uint8_t)code_point);
    return encoding > ENCODING_UTF8 ? reject(reading, at, changed)
                                    : utf8_append(&reading->bytes, code_point);
}

static bool read_character(struct reading *reading, const char *start, const struct event *event)
{
    const char *at = event->at;
    uint32_t plain;
    if (event->action == PLAIN)
        return utf8_decode((struct bytes){(const uint8_t *)at, event->size}, &plain) == event->size
                   ? add_character(reading, at, plain)
                   : buffer_append(&reading->bytes, at, event->size);
    uint64_t value = take_digits(&at, 16, event->size);
    if (take_prefix(&at, "\\u") && at < event->at + event->size)
        value = 0x10000 + ((value & 0x3ff) << 10 | (take_digits(&at, 16, 4) & 0x3ff));
    if (value > 0x10ffff || value >> 11 == 0xd800 >> 11)
        return reject(reading, start, "is not an escape for a character");
    return add_character(reading, start, (uint32_t)value);
}

static uint64_t byte_of(const struct event *event)
{
    static const char letters[] = "0abeEfnrtv", meanings[] = "\0\a\b\033\033\f\n\r\t\v";
    const char *at = event->at, *last = at + event->size - 1, *letter = strchr(letters, *at);
    switch (event->action) {
    case LETTER: /* of an escape, an XML entity or a control picture */
        if (event->size > 1)
            return *at == 'l'     ? '<'
                   : *at == 'g'   ? '>'
                   : *at == 'q'   ? '"'
                   : *last == 'p' ? '&'
                                  : '\'';
        return letter ? meanings[letter - letters] : *at & 0x7f;
    case CONTROL:
        return control_named(at, last + 1);
    case CARET: /* as cat -v writes them: ^[ is ESC, and M- adds 128 */
        return (*at == '^' ? 0 : 0x80) | (last[-1] == '^' ? *last ^ 0x40 : *last);
    default:
        return take_digits(&at,
                           event->action == HEX     ? 16
                           : event->action == OCTAL ? 8
                                                    : 10,
                           event->size);
    }
}

/* Takes what the rule matches, if it does. */
static bool take_step(struct reading *reading, const char *rule, const char **at,
                      bool keeps_line_ends)
{
    const char *start = *at, *end = parse_rule(&grammar, rule, start, reading->step);
    *at = end ? end : start;
    for (struct event *event = NULL; (event = next_event(reading->step, event));) {
        if (event->action == REFUSED)
            return reject(reading, start, rules[event->rule].why);
        if (event->action == CODE_POINT || event->action == PLAIN)
            return read_character(reading, start, event);
        if (event->action == DOUBTED)
            doubt(reading, start, rules[event->rule].why);
        else if (event->action == LINE_END)
            buffer_append(&reading->bytes, "\n", keeps_line_ends);
        else if (byte_of(event) > 0xff)
            return reject(reading, start, "does not fit in a byte");
        else
            buffer_append_byte(&reading->bytes, (uint8_t)byte_of(event));
    }
    return true;
}

static const char *rule_for_string(char kind, char quote, struct dialect dialect)
{
    if (dialect.is_powershell)
        return quote == '"' ? "powershell" : "raw";
    if (dialect.is_pascal || dialect.is_basic || kind == '@' || kind == 'r')
        return "raw";
    if (dialect.is_shell)
        return dialect.is_echo ? "echo" : "printf";
    if (kind == 'f' || (kind == '$' && quote == '"'))
        return "formatted";
    if (dialect.is_php)
        return quote == '"' ? "php_double" : "php_single";
    return quote == '`' ? "template" : kind == 'b' || dialect.is_output ? "escaped" : "string";
}

bool read_string(struct reading *reading, const char *prefix, const struct event *body,
                 struct dialect dialect)
{
    const char kind =
        starts_with(prefix, "br") ? 'r' : (char)(*prefix | (is_letter(*prefix) ? 0x20 : 0));
    const char quote = body->at[-1], *rule = rule_for_string(kind, quote, dialect);
    for (const char *at = body->at; at < body->at + body->size;) {
        const char *start = at;
        const size_t size = reading->bytes.size;
        if (is_alphanumeric(*at) || *at == ' ')
            buffer_append_byte(&reading->bytes, (uint8_t)*at++);
        else if ((dialect.is_shell && quote == '"' &&
                  !take_step(reading, "shell_double", &at, true)) ||
                 !take_step(reading, rule, &at, true))
            return false;
        if (reading->bytes.size == size + 1 && kind != 'b' && !check_character_code(reading, start))
            return false;
    }
    return true;
}

/* Reads text that has no quotes: `rule` where a `mark` starts, and `other` elsewhere. Once a line
 * feed is spelled out, the text's own line ends are only its layout, so it starts again. */
static bool read_bare(struct reading *reading, char mark, const char *rule, const char *other)
{
    struct buffer *bytes = &reading->bytes;
    bool keeps_line_ends = true;
    for (const char *at = reading->text; *at;) {
        const char *start = at;
        const size_t size = bytes->size;
        if ((*at == mark || mark == '^') && !take_step(reading, rule, &at, true))
            return false;
        if (keeps_line_ends && bytes->size > size && bytes->at[size] == '\n') {
            keeps_line_ends = false;
            bytes->size = 0;
            at = reading->text;
        } else if (at == start && !take_step(reading, other, &at, keeps_line_ends)) {
            return false;
        }
    }
    return true;
}

bool read_bare_escapes(struct reading *reading)
{
    reading->form.name = "text with escapes";
    return read_bare(reading, '\\', "bare", "raw");
}

/* In code, as in bytes([ESC]), it is none. */
const char *find_first_mark(const char *text)
{
    const char *mark = parse_rule(&grammar, "before_mark", text, NULL);
    return mark && *mark && (mark == text || !strchr("($\"'", mark[-1])) ? mark : NULL;
}

bool read_marked_text(struct reading *reading)
{
    const char *first = find_first_mark(reading->text);
    const char *rule = *first == '%'         ? "percent"
                       : *first == '^'       ? "caret"
                       : *first == '&'       ? "reference"
                       : *first & 0x80       ? "picture"
                       : is_letter(first[1]) ? "named"
                                             : "numbered";
    rule = *first == '^' && strstr(first, "M-^") ? "binary_caret" : rule;
    reading->form.name = "text with marked control bytes";
    return read_bare(reading, *first, rule, "unmarked");
}
