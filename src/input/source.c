/* Turns the events of grammar.c into bytes, and refuses what fits it but has no sure meaning. */
#include "input/escapes.h"
#include "input/grammar.h"
#include "input/numbers.h"

#include <strings.h>

enum { MOST_PARTS = 64 };

static const char too_deep[] = "is inside too many brackets" GET_HEX;
static const char second_variable[] =
    "is a second variable, and the order of sending is unknown" GET_HEX;

struct part {
    const char *at;
    size_t start;
    struct event length;      /* as stated, if it is */
    enum input_format format; /* of its text, if that is hex or base64 */
    enum encoding outer_encoding;
};

struct source {
    struct reading *reading;
    const struct grammar *grammar;
    bool has[ACTION_COUNT]; /* anywhere in the text */
    bool is_code;
    struct dialect dialect;
    struct tally tally;
    int base;

    struct part parts[MOST_PARTS]; /* that are open; the first is the whole text */
    size_t depth;
    struct event before, target;
    const char *prefix, *last_string_end;
    size_t first_index; /* 0 or 1 */
    bool has_index, holds_text, has_listed_number, has_loose_number;
    struct buffer quoted; /* the strings, a line each */
};

static const char *end_of(const struct event *event)
{
    return event->at + event->size;
}

/* Among mnemonics, A is a character and FF a form feed. */
static bool is_mnemonic(const struct source *source, const struct event *numeral)
{
    return source->has[CONTROL] &&
           ((numeral->size == 1 && *numeral->at >= 'A' && *numeral->at <= 'Z') ||
            control_named(numeral->at, end_of(numeral)) >= 0);
}

/* Learns what one event cannot tell: the rules for strings, the base of bare digits, and each
 * part's encoding, which may be named after its strings and is kept as the size of its BEGIN. */
static bool survey(struct source *source, const struct parse *parse)
{
    struct event *open[MOST_PARTS];
    size_t depth = 0;
    bool *has = source->has;
    for (struct event *event = NULL; (event = next_event(parse, event));) {
        has[event->action] = true;
        if (event->action == BEGIN && depth + 1 == MOST_PARTS)
            return reject(source->reading, event->at, too_deep);
        if (event->action == BEGIN)
            open[depth++] = event;
        else if (depth && event->action >= IN_UTF8 && event->action <= IN_LATIN1)
            open[depth - 1]->size =
                MAX(open[depth - 1]->size, (uint32_t)(ENCODING_UTF8 + event->action - IN_UTF8));
        depth -= depth && (event->action == END || event->action == DEFINED);
    }
    for (struct event *event = NULL; (event = next_event(parse, event));) {
        if (event->action == NUMERAL && !is_mnemonic(source, event))
            tally_number(&source->tally, event->at, end_of(event));
    }
    source->dialect.is_pascal = has[PASCAL];
    source->dialect.is_basic = has[BASIC] || (has[AMPERSAND] && has[CHARACTER]);
    source->dialect.is_powershell = has[POWERSHELL];
    source->dialect.is_php = has[PHP] && !has[POWERSHELL];
    source->is_code = has[CONTROL] || has[CHARACTER] ||
                      ((has[STRING] || has[CALL]) &&
                       (source->reading->format != INPUT_HEX || source->tally.has_commas));
    source->base = choose_base(source->reading, &source->tally, source->is_code);
    return source->base;
}

static bool read_control(struct reading *reading, const struct event *event)
{
    static const char *const others[][2] = {
        {"vbCrLf", "\r\n"}, {"vbNewLine", "\r\n"}, {"CRLF", "\r\n"},  {"sLineBreak", "\r\n"},
        {"vbLf", "\n"},     {"PHP_EOL", "\n"},     {"vbCr", "\r"},    {"vbTab", "\t"},
        {"TAB", "\t"},      {"vbFormFeed", "\f"},  {"vbNullChar", ""}};
    const int control = control_named(event->at, end_of(event));
    for (size_t i = 0; control < 0 && i < COUNT_OF(others); i++) {
        if (strlen(others[i][0]) == event->size &&
            strncasecmp(others[i][0], event->at, event->size) == 0)
            return buffer_append(&reading->bytes, others[i][1], MAX(strlen(others[i][1]), 1));
    }
    return buffer_append_byte(&reading->bytes, (uint8_t)control);
}

static bool read_numeral(struct source *source, const struct event *event)
{
    struct reading *reading = source->reading;
    if (is_mnemonic(source, event) && event->size == 2)
        return source->base != 16
                   ? read_control(reading, event)
                   : reject(reading, event->at, "could be hex or a form feed; write 0xff or 0x0c");
    if (is_mnemonic(source, event) && source->has[LETTER] &&
        (source->base != 16 || hex_value(*event->at) < 0))
        return buffer_append_byte(&reading->bytes, (uint8_t)*event->at);
    /* In 3 [27, 64, 10] the 3 is more likely a length or a line's number than a byte. */
    if (source->base != 16 && source->tally.count && !source->has[CONTROL] &&
        !source->has[CHARACTER])
        *(source->depth ? &source->has_listed_number : &source->has_loose_number) = true;
    if (source->has_listed_number && source->has_loose_number && !source->target.at)
        return reject(reading, event->at,
                      "and a number outside the list may not both be bytes; remove what is not");
    /* A row of 1B-40 may have been wrapped before a dash. */
    const bool is_wrapped = source->base == 16 && *event->at == '-' && event->at > reading->text &&
                            event->at[-1] == '\n';
    return read_number(reading, &source->tally, source->base, event->at + is_wrapped,
                       end_of(event));
}

static bool read_string_event(struct source *source, const struct event *event)
{
    struct reading *reading = source->reading;
    const char *prefix = source->prefix, *last_end = source->last_string_end;
    const size_t start = reading->bytes.size;
    if (last_end && last_end + 2 == event->at && *last_end == *prefix &&
        (source->dialect.is_pascal || source->dialect.is_basic || source->dialect.is_powershell))
        buffer_append_byte(&reading->bytes, (uint8_t)*prefix); /* 'It''s' */
    source->last_string_end = end_of(event);
    if (!read_string(reading, prefix, event, source->dialect))
        return false;
    const struct bytes added = bytes_after(buffer_bytes(&reading->bytes), start);
    return buffer_append(&source->quoted, added.at, added.size) &&
           buffer_append_byte(&source->quoted, '\n');
}

// NOLINTBEGIN(misc-no-recursion): only once, since the inner text has no strings

/* Replaces the bytes from `start` on with those that `text` spells. Under INPUT_AUTO, leaves them
 * unless that is a job. */
static bool decode(struct reading *reading, size_t start, struct buffer *text,
                   enum input_format format)
{
    struct reading inner = {buffer_string(text), format, .step = reading->step};
    const bool is_named = format != INPUT_AUTO;
    const bool in_base64 = is_named ? format == INPUT_BASE64 : is_base64(inner.text);
    const bool read =
        strlen(inner.text) < text->size
            ? reject(&inner, inner.text, "holds a NUL, so it is not hex or base64")
        : in_base64 ? read_base64(&inner)
        : parse_rule(&source_grammar, "only_numerals", inner.text, NULL)
            ? read_source(&inner)
            : reject(&inner, inner.text, "is in a string that holds more than numbers");
    const struct bytes bytes = buffer_bytes(&inner.bytes);
    const bool applies =
        is_named || in_base64 || (read ? looks_like_job(bytes) : holds_command(bytes));
    if (applies) {
        reading->bytes.size = start;
        buffer_append(&reading->bytes, bytes.at, bytes.size);
        reading->form.name = inner.form.name ? inner.form.name : reading->form.name;
        if (inner.form.why) {
            reading->form.doubt = inner.form.doubt;
            reading->form.why = inner.form.why;
        }
        reading->error = inner.error;
    }
    reading->bytes.failed |= inner.bytes.failed || text->failed;
    buffer_free(&inner.bytes);
    buffer_free(text);
    return read || !applies;
}

static bool end_part(struct reading *reading, const struct part *part)
{
    struct buffer text = {0};
    const struct bytes held = bytes_after(buffer_bytes(&reading->bytes), part->start);
    if (part->format && !(buffer_append(&text, held.at, held.size) &&
                          decode(reading, part->start, &text, part->format)))
        return false;
    const struct event *length = &part->length;
    const uint64_t size = reading->bytes.size - part->start;
    const uint64_t stated = !length->at             ? size
                            : is_digit(*length->at) ? decimal_at(length->at)
                                                    : length->size;
    return stated == size ||
           reject(reading, length->at,
                  stated > size
                      ? "is a length that the bytes do not reach, so they may be cut short"
                      : "may choose only a part of the bytes" GET_HEX);
}

/* ESC = 27 has been read as two bytes, which must agree. */
static bool end_definition(struct reading *reading, const struct part *part)
{
    const struct bytes both = bytes_after(buffer_bytes(&reading->bytes), part->start);
    const size_t half = both.size / 2;
    if (both.size % 2 || memcmp(both.at, both.at + half, half) != 0)
        return reject(reading, part->at, "is given a value that is not its own");
    reading->bytes.size = part->start;
    return true;
}

/* All bytes must go to one place: one that the first statement names. */
static bool check_target(struct source *source, const struct event *name)
{
    if (!source->target.at)
        source->target = *name;
    bool is_same = !name->size && !source->target.size;
    for (const char *at = source->target.at;
         name->size && at + name->size <= end_of(&source->target) && at < source->target.at + 256;
         at++)
        is_same |= (at == source->target.at || !is_alphanumeric(at[-1])) &&
                   memcmp(at, name->at, name->size) == 0 && !is_alphanumeric(at[name->size]);
    if (source->parts[0].length.at && *end_of(name) != '[')
        return reject(source->reading, source->parts[0].length.at,
                      "is a length, and not a byte" GET_HEX);
    return is_same || source->reading->format == INPUT_HEX ||
           reject(source->reading, name->at, second_variable);
}

static bool check_index(struct source *source, const struct event *index)
{
    const uint64_t first = decimal_at(index->at) - source->reading->bytes.size;
    source->first_index = source->has_index ? source->first_index : first;
    source->has_index = true;
    return (first <= 1 && first == source->first_index) ||
           reject(source->reading, index->at, "is not the index of the next byte" GET_HEX);
}

/* A dash or a bracket parts the numbers of a dump. In code, it calculates or indexes. */
static bool check_gap(const struct source *source, const struct event *gap)
{
    const bool is_beside = gap->action == BESIDE;
    const bool parts_lists = *gap->at == '[' && gap->at[-1] == ' ';
    const bool is_dump = source->base == 16 || (!source->is_code && *gap->at != '.' &&
                                                (!source->tally.has_commas || parts_lists));
    return (is_beside ? is_dump || source->has[LETTER]
                      : is_dump && source->before.action == NUMERAL) ||
           reject(source->reading, gap->at + (*gap->at == ' '), CALCULATION);
}

static bool read_event(struct source *source, const struct event *event)
{
    struct reading *reading = source->reading;
    struct buffer *bytes = &reading->bytes;
    struct part *part = &source->parts[source->depth];
    switch (event->action) {
    case NUMERAL:
        return read_numeral(source, event);
    case PREFIX:
        return (source->prefix = event->at);
    case STRING:
        return read_string_event(source, event);
    case CONTROL:
        return read_control(reading, event);
    case LETTER:
        return buffer_append(bytes, event->size ? event->at : "\n", 1);
    case CHARACTER:
        return check_character_code(reading, event->at);
    case ECHO:
        bytes->size -= !source->has[CONTROL] && bytes->size > 1 &&
                       bytes->at[bytes->size - 1] == bytes->at[bytes->size - 2];
        return true;
    case REPEATS:
        return repeat_bytes(reading, event->at, 1, bytes->size + decimal_at(event->at) - 1);
    case BEGIN:
        source->parts[++source->depth] =
            (struct part){event->at, bytes->size, .outer_encoding = reading->encoding};
        reading->encoding = event->size ? event->size : reading->encoding;
        return true;
    case LENGTH:
        part->length = *event;
        return true;
    case FROM_HEX:
    case FROM_BASE64:
        part->format = event->action == FROM_HEX ? INPUT_HEX : INPUT_BASE64;
        return true;
    case END:
    case DEFINED:
        source->depth--;
        reading->encoding = part->outer_encoding;
        return (event->action == END ? end_part : end_definition)(reading, part);
    case DECLARED:
        source->target = *event;
        source->dialect.is_output = *event->at == '$' && is_digit(event->at[1]); /* gdb's $1 */
        return !bytes->size || reading->format == INPUT_HEX ||
               reject(reading, event->at, second_variable);
    case TARGET:
        return check_target(source, event);
    case INDEX:
        return check_index(source, event);
    case HOLDS_TEXT:
        return source->holds_text = true;
    case ADDS_NUMBER: /* to text, it may add its digits */
        return !source->holds_text || reject(reading, event->at, CALCULATION);
    case SEPARATOR:
    case BESIDE:
        return check_gap(source, event);
    case SHELL:
        source->dialect.is_shell = true;
        source->dialect.is_echo = *event->at == 'e';
        return true;
    case BASIC_REMARK:
        return source->dialect.is_basic || reject(reading, event->at, NEVER_CLOSED);
    case REFUSED:
        return reject(reading, event->size ? event->at : part->at,
                      source->grammar->rules[event->rule].why);
    default:
        return true;
    }
}

/* Names the first thing that the grammar does not account for. */
static bool reject_rest(struct reading *reading, const char *at)
{
    at += strspn(at, " \t,;\r\n");
    if (reading->format == INPUT_HEX && !strchr(".)]}>\"'", *at))
        return reject(reading, at, "is not hex; start a comment with #");
    if (!*at) /* as after a last + */
        return reject(reading, reading->text, NEVER_CLOSED);
    return check_rule(reading, &source_grammar, "unaccounted", at) &&
           reject(reading, at, NOT_A_BYTE);
}

static const char *form_name(const struct source *source)
{
    const struct tally *tally = &source->tally;
    const bool *has = source->has;
    if (has[CONTROL])
        return source->base == 16 ? "mnemonics with hex numbers" : "mnemonics";
    if (has[CHARACTER])
        return "an expression of character codes";
    if (has[STRING] && !tally->based_count && tally->count < 2)
        return "a string with escapes";
    return source->base == 16 || !tally->count ? "hex"
           : tally->based_count                ? "a list of hex and decimal bytes"
           : source->base == 8                 ? "a list of octal bytes"
                                               : "a list of decimal bytes";
}

bool read_source(struct reading *reading)
{
    struct parse parse = {.furthest = reading->text};
    struct grammar *grammar =
        reading->format != INPUT_HEX &&
                parse_rule(&source_grammar, "shows_pascal", reading->text, NULL)
            ? &pascal_grammar
            : &source_grammar;
    const char *end = parse_rule(grammar, "paste", reading->text, &parse);
    struct source source = {reading, grammar, .parts[0].at = reading->text};
    const bool *has = source.has;
    bool read = survey(&source, &parse);
    reading->form.name = form_name(&source);
    for (struct event *event = NULL; (event = next_event(&parse, event));) {
        read = read && read_event(&source, event);
        source.before = *event;
    }
    reading->bytes.failed |= parse.events.failed;
    buffer_free(&parse.events);
    if (parse.gave_up)
        read = reject(reading, parse.furthest, too_deep);
    else if ((!end || *end) && (read || !source.base))
        read = reject_rest(reading, MAX(parse.furthest, end ? end : reading->text));
    /* Plain strings alone may hold hex or base64 without saying so. */
    const bool is_text = reading->format == INPUT_ESCAPED || has[NUMERAL] || has[CONTROL] ||
                         has[FROM_HEX] || has[FROM_BASE64] || has[ESCAPES] ||
                         (has[IN_UTF8] && reading->format == INPUT_AUTO);
    read = read && end_part(reading, &source.parts[0]) &&
           (is_text || !reading->bytes.size || decode(reading, 0, &source.quoted, reading->format));
    reading->bytes.failed |= source.quoted.failed;
    buffer_free(&source.quoted);
    return read;
}

// NOLINTEND(misc-no-recursion)
