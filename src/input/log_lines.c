/* What loggers and debuggers put before the bytes on each line. */
#include "input/reading.h"

enum { REPLY = FIRST_ACTION, SIZE };

/* A prefix runs to the last word that can end one, before any that can only be data. */
static const struct rule rules[] = {
    /* A prefix runs to the last word that can end one, before any that can only be data. */
    {"stamped", "space* (stamp | (!time word)* &time any_word) stamped_words* [ \t]?"},
    {"stamped_words", "(!stamped_end word)* &stamped_end word"},
    {"labelled", "stamped | space* !statement (&(arrow | tag) word label* | "
                 "&([^g-zG-Z:>\r\n]* [g-zG-Z]) label+) [ \t]?"},
    {"label", "(!label_end word)* &label_end word"},
    /* Python's logging, gdb's addresses and logcat's tags count as times. */
    {"stamp", "{DEBUG: INFO:} [^: \r\n]* ':' | &([VDIWE] '/' letter) stamped_words | "
              "&('0x' hex hex hex hex+ (' <' | ':\t' | ': 0x')) any_word"},
    /* 12:30:45, but not hex bytes: 12:30:45:0a, or three alone or before more like them */
    {"time", "space* !(two ':' two ':' two ' '+ hex hex ':') ([-[(0-9/._T] &[^:])* digit ':' two "
             "':' two (!(':' hex) | &(':' two digit)) [^ \t\r\n\"'\\<]* space+ [^#;/\r\n]"},
    {"two", "digit digit"},
    {"label_end", "space* (arrow | all_but_last ':' | [[(]? size &([])]? ':' | ' ') | "
                  "{log debug info trace tx send sent sending write wrote writing} [ \t])"},
    /* After a time, plain words need no colon: 12:30:45 INFO - sent 1b 40 */
    {"stamped_end", "label_end | time | space* (tag | ([-|] | [DE] ' ' | plain_word) [ \t])"},
    {"plain_word", "!({" CONTROL_NAMES "} ' ') [a-fA-F]* [g-zG-Z] letter*"},
    {"arrow", "{-> => > >> >>> --> <- << <--} ![^ \t\r\n]"},
    {"tag", "'[' letter all_but_last ']'"},
    {"all_but_last", "([^ \t\r\n] &[^ \t\r\n])*"},
    {"word", "!(space* data) any_word"},
    {"any_word", "space* &[^\r\n] [[(]* (reply | size)? [^ \t\r\n]*"},
    {"reply", "{rx recv received read reply response <- << <--} ![^]:) \t\r\n]", REPLY},
    {"size", "digit+ ' bytes'", SIZE},
    {"data", "[^ \t\r\n\"'`\\]* [\"'`\\] | [#;/{] | '[' []{] | '0' hex hex hex+ ':' | "
             "[[({<]* ('0x' | {esc gs fs dle} ![^] ,>}\r\n]) | ([[({<]+ hex hex | hex [a-fA-F] | "
             "hex hex ','? ' ' hex hex) ![^ ,\r\n]"},
    /* These end no label: job: bytes = b"", if bold:, Data(bytes: and out << 27 << */
    {"statement", "[^=\"'#\r\n]* '= ' | &[a-z] {if elif else for while case} [ :(] | "
                  "[^():\r\n]* '(' [^):\r\n]* ':' | [^<\r\n]+ '<<' [^<\r\n]* '<<'"},
    /* A command that was typed, or Markdown's ```python */
    {"prompt", "({(gdb) (lldb) $} ' ' | 'PS ' [^>\r\n]* '>') rest &(break .) | "
               "'>>> ' !(hex hex ![^ ,\r\n]) letter rest &(break !'>>> ' .) | "
               "'```' [^` \r\n]* eol"},
};
static struct grammar grammar = {rules, COUNT_OF(rules)};

bool strip_log_prefixes(struct reading *reading, bool labels, struct buffer *copy)
{
    bool is_first = true, is_log = true, are_replies = false; /* as the first line has it */
    reading->promised_size = copy->size = 0;
    for (const char *line = reading->text; *line; line = next_line(line)) {
        const char *start = parse_rule(&grammar, "prompt", line, NULL);
        if (!start && is_log && !strchr("\r\n", line[strspn(line, " \t")])) {
            bool is_reply = false;
            start = parse_rule(&grammar, labels ? "labelled" : "stamped", line, reading->step);
            for (struct event *event = NULL; (event = next_event(reading->step, event));) {
                is_reply |= event->action == REPLY;
                reading->promised_size += decimal_at(event->at);
            }
            is_log = start || !is_first;
            are_replies = is_first ? is_reply : are_replies;
            is_first = false;
            if (start && is_reply != are_replies)
                return reject(reading, line,
                              "starts a line that goes the other way; keep only what was sent to "
                              "the printer");
        }
        start = start ? start : line;
        buffer_append(copy, start, (size_t)(next_line(line) - start));
    }
    reading->text = buffer_string(copy);
    return true;
}
