/* strace's lines: write(3, "\33@", 2) = 2. The job is what went to the descriptor that got
 * commands. */
#include "input/escapes.h"

enum { DESCRIPTOR = FIRST_ACTION, COMMAND, DATA, WRITTEN };

static const struct rule rules[] = {
    {"trace", "(!call rest break)* call (rest break call?)*"},
    /* A process id and a time may come first. */
    {"call", "(!start [^ (\"'\\\r\n]* ' ')* start argument* (result written)?"},
    {"start", "{write writev pwrite64 send sendto sendmsg} '(' descriptor &('<' | ', ' ([\"{] | "
              "'[{'))"},
    {"descriptor", "digit+", DESCRIPTOR},
    {"argument", "{, iov_base=} ' '? '\"' data ('\"' !'...' | cut) | '\"' [^\"\r\n]* '\"' | "
                 "!result [^\r\n]"},
    {"data", "(command | '\\' [^\r\n] | [^\"\r\n])*", DATA},
    /* ESC [ colours a terminal. */
    {"command", "'\\' ({35 035 x1d} | {33 033 x1b} !{[ \\x5b \"})", COMMAND},
    {"cut", "", REFUSED},
    {"result", "')' ' '+ '= '"},
    {"written", "'-'? digit+", WRITTEN},
};
static struct grammar grammar = {rules, COUNT_OF(rules)};

bool is_strace(const char *text)
{
    return parse_rule(&grammar, "trace", text, NULL);
}

/* Failing a command, it is the first descriptor that is not the terminal's. */
static bool find_printer(struct reading *reading, const struct parse *trace, uint64_t *printer)
{
    const char *descriptor = NULL;
    bool is_sure = false;
    for (struct event *event = NULL; (event = next_event(trace, event));) {
        descriptor = event->action == DESCRIPTOR ? event->at : descriptor;
        if (event->action == COMMAND && is_sure && decimal_at(descriptor) != *printer)
            return reject(
                reading, descriptor,
                "is a second descriptor that gets commands; keep only the printer's lines");
        if (!is_sure && (event->action == COMMAND || *printer <= 2))
            *printer = decimal_at(descriptor);
        is_sure |= event->action == COMMAND;
    }
    return true;
}

bool read_strace(struct reading *reading)
{
    struct parse trace = {0};
    uint64_t printer = 0;
    size_t start = SIZE_MAX; /* of the call's bytes, if they are for the printer */
    parse_rule(&grammar, "trace", reading->text, &trace);
    reading->form.name = "strace output";
    bool read = find_printer(reading, &trace, &printer);
    for (struct event *event = NULL; (event = next_event(&trace, event));) {
        if (event->action == DESCRIPTOR)
            start = decimal_at(event->at) == printer ? reading->bytes.size : SIZE_MAX;
        else if (!read || start == SIZE_MAX)
            continue;
        else if (event->action == DATA)
            read = read_string(reading, event->at - 1, event, (struct dialect){.is_output = true});
        else if (event->action == WRITTEN)
            reading->bytes.size = MIN(reading->bytes.size, start + decimal_at(event->at));
        else if (event->action == REFUSED)
            read = reject(reading, event->at,
                          "shows that the bytes were cut short; use strace -s 1000000");
    }
    reading->bytes.failed |= trace.events.failed;
    buffer_free(&trace.events);
    return read;
}
