/* Finds the form that a text is in, and reads it; or finds that it is plain text. */
#include "input/escapes.h"

static const struct rule rules[] = {
    /* What code has and receipts do not, looked for at each line, word and mark */
    {"before_code", "(!line_sign before_sign break)* (&line_sign | before_sign)"},
    {"before_sign", "(!sign (alnum+ | [^\r\n]))*"},
    {"sign", "escape | numeral | numerals | list | gdb | base64 | name | marking | call | "
             "assignment"},
    {"escape", "'\\' ('x' '{'? (low | '0' [0aA]) | 'u' '{'? '0'* low | '0'? '3' [35] | "
               "{020 034 e@} | '0'? '27' [@a-zA-Z!]) | '\"`e'"},
    {"low", "'1' [0b-dB-D]"},
    {"numeral", "{0x &h} (('0'* low | '0a') !hex | '1b' | hex hex? ','? ' '? '0x') | "
                "{<27> 1Bh $1B, <Buffer} !letter"},
    {"numerals", "{1b40 1b61 1d56} hex hex | '1' [bdBD] pair pair !letter | "
                 "'27' [, ]+ '64' [, ]+ digit | "
                 "'1b 40' !(alnum | '.' digit | ' ' [g-zG-Z] | ' ' hex letter letter)"},
    {"list", "[[({<\"':=,] blank* reset | "
             "[[({] blank* '2' [789] letter? alnum? (' '* [,;] blank+ ([0-9\"'] | alnum+ '(') | "
             "',' digit+ ',' | ') +')"},
    {"base64", "quote 'G0' [A-P] alnum* [\"'=+/] | 'G0' [A-P] alnum+ '=' !alnum"},
    {"gdb", "'0x' hex+ (' <' [^>\r\n]* '>')? ':\t'"},
    {"reset", "'1b' [ ,:.-]? '40' | '27, 64' !digit | '27,64' []),}]"},
    {"pair", "[ ,:_-] hex hex"},
    {"name", "{chr chr$ chrw chrb charcode} ('(' | blank+ '(' digit) | 'char' [])(] ' '? digit | "
             "'#' {27 29 $1b $1d} ([#';+] | ' + ') | 'ESC' ' '? [,+@] | "
             "{ESC GS} [ ,+.]* quote . quote | '$' '{'? 'esc' !alnum"},
    /* ESC @ in any marking, or two marks as quoted-printable and syslog write them */
    {"marking", "[^0-9a-zA-Z ._+-] {1b 033} [^0-9a-zA-Z @]? '@' | '_x001' [BD] '_' | "
                "'=1' [BD] [^=\r\n]* '=' [01] hex | "
                "'#03' [35] [!-/:-~] [^#\r\n]* '#0' [0-3] [0-7]"},
    {"call",
     "{byte bytes bytearray bytearrayof array buffer uint8array} ('.' alnum+)? [[(] alnum | "
     "{. :: ->} alnum+ '(' ('b'? [\"'`[)] | command) | "
     "'$' alnum+ ' '? '->' ' '? alnum+ '(' | "
     "([a-z_] alnum* | [A-Z] [a-z]+ [A-Z] alnum+) '(' !(quoted ') ' alnum) ('b'? [\"'`[] | "
     "command | letter+ ': \"' | [^;()\r\n]* ');')"},
    {"command", "{16 27 28 29} (', ' | ',' digit+ ',' | ')' (';' | eol))"},
    {"assignment",
     "quote ':' blank* '[' | {] ++} ' '* '=' ' '* ((alnum+ | ['] . [']) ';' | {16 27 28 29} eol) | "
     "{+= .= :=} ' '* ('b'? [\"'[] | letter alnum* [.(]) | '=' ' '* ('b' quote | "
     "[[{] ' '* digit+ ',' | [n] 'ew ' | '\"' [^\"\r\n]* '\";')"},
    {"line_sign", "[[{ ]* (reset | 'ESC' ' '+ [!-~] ![!-~] | "
                  "{GS FS} ' '* [!(*VkvLWhwHfBrap] ' '+ (digit | letter ' ') | 'DLE EOT') | "
                  "' '* ![A-Z] ({const let var val} ' ' alnum+ ' '* [:=] | "
                  "{#include #define <?php} | 'from ' [a-z_.]+ ' import ' | "
                  "{printf echo} ' ' ([-\"'$\\] | [^ \r\n]+ ' |'))"},
    {"blank", "[ \t\r\n]"},

    /* Short numbers alone, or many at the start: 41 42 43 */
    {"numbers", "[^0-9a-zA-Z]* number number number (number? number? number? number? !. | "
                "number number number number number)"},
    {"number", "'0x'? hex hex? hex? !alnum (!([./] digit) [^0-9a-zA-Z+*=])* ![./]"},
    /* Total: 27,50 is no label before two bytes. */
    {"prices", "(((letter | ' ')+ ':')? ' '* !'27,64' digit+ ',' digit digit blank*)+ !."},

    {"piece", "[bfru]? quoted | alnum+ (['] letter)? | ."},
    {"quoted", "'\"' ('\\' . | [^\"])* '\"'? | ['] ('\\' . | [^'])* [']? | '`' [^`]* '`' | "
               "{\u201c \u2018} (!{\u201d \u2019} .)*"},
    {"comment", "space* ({// /*} | '# ')"},
    /* PostgreSQL shows a bytea with one \x before all of its digits, and C:\new is a path. */
    {"bare_escapes", "!(space* '\\x' hex hex hex hex hex hex hex hex+ blank* !.) ((!escape .)* "
                     "escape | (!('\\' [nx] | [A-Z] ':\\') (alnum+ | .))* '\\' [nx])"},
    /* Given as escaped, He said "hi\n" is bare text, and job = "hi\n" is not. */
    {"string_first", "(blank | '(' | '/*' [^*]* '*/' | comment rest)* {b u l u8 r br rb f $ @}? "
                     "([\"'`] | {\u201c \u2018})"},
    {"code_first", "blank* {printf echo ESC GS FS DLE} [ \"'] | ![#;] [^\"'=([{:#]* [=([{:#]"},
    {"has_codes", "(!code (alnum+ | .))* code"},
    {"code", "{chr chr$ chrw chrb} '(' | '#' {27 29 $1b $1d}"},
};
static struct grammar grammar = {rules, COUNT_OF(rules)};

static bool matches(const char *rule, const char *text)
{
    return parse_rule(&grammar, rule, text, NULL);
}

/* Whether a sign of code comes before `end`. What is too tangled to tell counts as one. */
static bool looks_like_code(const char *text, const char *end)
{
    const char *sign = parse_rule(&grammar, "before_code", text, NULL);
    return !sign || sign < end;
}

static bool is_quoted(const char *text, const char *place)
{
    while (text && text < place)
        text = parse_rule(&grammar, "piece", text, NULL);
    return text != place;
}

/* Whether text that is not code leads up to this mark or escape. */
static bool stands_in_text(const char *text, const char *place)
{
    return place && !is_quoted(text, place) && !matches("comment", text) &&
           !looks_like_code(text, place);
}

static const char *find_first_escape(const char *at)
{
    while ((at = strchr(at, '\\')) && !is_alphanumeric(at[1]))
        at++;
    return at;
}

typedef bool form_reader(struct reading *reading);

/* The reader for a form in which every character counts, so that a label cannot be dropped. */
static form_reader *find_text_reader(const struct reading *reading)
{
    const char *text = reading->text, *escape = find_first_escape(text);
    if (reading->format != INPUT_AUTO && reading->format != INPUT_ESCAPED)
        return NULL;
    if (is_strace(text))
        return read_strace;
    if (reading->format == INPUT_ESCAPED) {
        const bool is_code = escape ? is_quoted(text, escape) && matches("code_first", text)
                                    : matches("has_codes", text);
        return is_code || matches("string_first", text) ? NULL : read_bare_escapes;
    }
    if (stands_in_text(text, find_first_mark(text)))
        return read_marked_text;
    return stands_in_text(text, escape) && matches("bare_escapes", text) ? read_bare_escapes : NULL;
}

static bool has_dump(const struct reading *reading)
{
    return (reading->format == INPUT_AUTO || reading->format == INPUT_HEX) &&
           is_dump(reading->text);
}

static bool read_form(struct reading *reading, struct buffer *copy)
{
    const char *whole = reading->text;
    if (has_dump(reading))
        return read_dump(reading);
    if (reading->format == INPUT_AUTO && !strip_log_prefixes(reading, false, copy))
        return false;
    form_reader *reader = find_text_reader(reading);
    if (reader)
        return reader(reading);
    reading->text = whole;
    if (!strip_log_prefixes(reading, true, copy))
        return false;
    if (has_dump(reading))
        return read_dump(reading);
    if (reading->format == INPUT_AUTO && is_base64(reading->text))
        return read_base64(reading);
    const bool read = read_source(reading);
    if (reading->format == INPUT_BASE64 && strcmp(reading->form.name, "base64") != 0) {
        reading->bytes.size = 0;
        return read_base64(reading);
    }
    return read && (reading->bytes.size || reading->format != INPUT_AUTO ||
                    reject(reading, reading->text, "holds only comments, and no bytes" GET_HEX));
}

/* Prose can fail to read, or read by chance, as CAFE does. */
static bool is_prose(const char *whole, const struct reading *reading, bool read)
{
    const struct bytes bytes = buffer_bytes(&reading->bytes);
    if (matches("prices", whole))
        return true;
    if (bytes.size > 2 && bytes.at[0] == 0x1b && bytes.at[1] == '@')
        return false;
    if (read && (looks_like_job(bytes) || (bytes.size > 1 && bytes.at[bytes.size - 1] == '\n')))
        return false;
    return !is_dump(whole) && !is_strace(whole) && !find_first_mark(whole) &&
           !is_base64(reading->text) && !matches("numbers", reading->text) &&
           !looks_like_code(whole, whole + strlen(whole));
}

static bool is_complete(struct reading *reading)
{
    const struct wide_characters *wide = &reading->wide;
    const char *unclear = wide->past_latin ? wide->control : wide->control ? NULL : wide->escaped;
    if (unclear)
        doubt(reading, unclear,
              "was read as UTF-8, two bytes; if it stands for one, write it as \\xNN");
    return reading->bytes.size >= reading->promised_size ||
           failure(&reading->error, "1: it speaks of %zu bytes and holds %zu, so it was cut short",
                   reading->promised_size, reading->bytes.size);
}

bool recognise_and_read(struct reading *reading)
{
    const char *whole = reading->text;
    struct buffer copy = {0}; /* less the log prefixes */
    struct parse step = {0};
    reading->step = &step;
    bool read = read_form(reading, &copy);
    if (read && reading->wide.control && !reading->wide.past_latin) {
        reading->bytes.size = 0;
        *reading = (struct reading){whole, reading->format, reading->bytes, .wide_are_bytes = true,
                                    .step = &step};
        read = read_form(reading, &copy);
    }
    read = read && is_complete(reading);
    reading->is_prose = reading->format == INPUT_AUTO && is_prose(whole, reading, read);
    reading->bytes.failed |= copy.failed || step.events.failed;
    reading->step = NULL;
    buffer_free(&copy);
    buffer_free(&step.events);
    return read || reading->is_prose;
}
