/* Tells what was read: the trace, and commands that are unknown or mean something else here. */
#include "core/parser/parser.h"

#include "base/utf8.h"

#include <stdarg.h>
#include <stdio.h>

static void append_alternative(const struct parser *parser, const struct command *missing,
                               struct buffer *out)
{
    const char *choices = missing->instead ? missing->instead : "";
    for (size_t i = 0; choice_at(choices, i).size; i++) {
        /* "NAME: advice" holds where the printer has NAME; advice alone holds anywhere. */
        const struct bytes choice = choice_at(choices, i);
        const uint8_t *colon = memchr(choice.at, ':', choice.size);
        const struct bytes name = {choice.at, colon ? (size_t)(colon - choice.at) : choice.size};
        const bool is_advice = choice.at[0] >= 'a';
        if (!is_advice && !profile_has(parser->profile, name))
            continue;
        const struct bytes text = colon ? bytes_after(choice, name.size + 2) : choice;
        buffer_printf(out, "%s%.*s", is_advice || colon ? "" : "use ", (int)text.size, text.at);
        return;
    }
    buffer_append_string(out, "leave it out for this printer");
}

void warn_unknown(struct parser *parser, struct bytes code, size_t spelled_size,
                  const char *outcome)
{
    if (!may_warn(parser->job))
        return;
    const struct command *known = command_find_usual(parser->profile, code);
    struct buffer text = {0}, cure = {0};
    char name[24];
    if (known) {
        buffer_printf(&text, "%s %s %s (", parser->profile->name,
                      profile_assumes_support(parser->profile, known) ? "is assumed to have no"
                                                                      : "has no",
                      command_plain_name(known, name));
        command_describe(known, (struct bytes){0}, &text);
        buffer_printf(&text, "): %s", outcome);
        append_alternative(parser, known, &cure);
    } else {
        command_spell((struct bytes){code.at, spelled_size}, &text);
        for (size_t i = 3; i < code.size; i++)
            buffer_printf(&text, " %d", code.at[i]);
        buffer_printf(&text, " is not a command of %s: %s", parser->profile->name, outcome);
        buffer_append_string(
            &cure, "check its bytes against the manual, and the length of the command before it");
    }
    warn_plainly(parser->job, UNKNOWN_COMMAND, "%s; %s", buffer_string(&text),
                 buffer_string(&cure));
    free_checked(parser->job, &text);
    free_checked(parser->job, &cure);
}

void warn_of_variant(struct parser *parser, const struct command *command)
{
    const struct command *usual = command_find_usual(
        parser->profile, (struct bytes){(const uint8_t *)command->code, command->code_size});
    if (usual == command || !may_warn(parser->job))
        return;
    struct buffer text = {0};
    buffer_append_string(&text, "here it means \"");
    command_describe(command, (struct bytes){0}, &text);
    buffer_printf(&text, "\", but %s \"",
                  usual->flags & EPSON ? "on an Epson" : "on most printers");
    command_describe(usual, (struct bytes){0}, &text);
    buffer_append_byte(&text, '"');
    if (usual->instead) {
        struct buffer cure = {0};
        append_alternative(parser, usual, &cure);
        warn(parser->job, OTHER_MEANING, "%s; if that was meant, %s", buffer_string(&text),
             buffer_string(&cure));
        free_checked(parser->job, &cure);
    } else {
        warn(parser->job, OTHER_MEANING, "%s", buffer_string(&text));
    }
    free_checked(parser->job, &text);
}

void parser_note(struct parser *parser, const char *format, ...)
{
    if (!parser->job->callbacks.command)
        return;
    char text[128];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    buffer_printf(&parser->note, "%s%s", parser->note.size ? ", " : "", text);
}

void parser_note_data(struct parser *parser, struct bytes data)
{
    if (!parser->job->callbacks.command || !data.size)
        return;
    buffer_append_string(&parser->note, " \"");
    append_escaped(&parser->note, (struct bytes){data.at, MIN(data.size, MAX_BARCODE_DATA)});
    buffer_append_string(&parser->note, data.size > MAX_BARCODE_DATA ? "\"..." : "\"");
}

void trace_command(struct parser *parser, const char *meaning)
{
    const struct bytes bytes = buffer_bytes(&parser->bytes);
    struct buffer name = {0}, text = {0};
    char plain_name[24];
    if (parser->job->command)
        buffer_append_string(&name, command_plain_name(parser->job->command, plain_name));
    else
        command_spell((struct bytes){bytes.at, MIN(bytes.size, 3)}, &name);
    if (meaning)
        buffer_append_string(&text, meaning);
    else
        command_describe(parser->job->command, bytes_after(bytes, parser->args_at), &text);
    if (parser->note.size)
        buffer_printf(&text, " (%s)", buffer_string(&parser->note));
    const struct escpos_command command = {parser->start,
                                           parser->job->position - parser->start,
                                           bytes.at,
                                           bytes.size,
                                           buffer_string(&name),
                                           buffer_string(&text)};
    parser->job->callbacks.command(parser->job->user, &command);
    if (parser->note.failed)
        out_of_memory(parser->job);
    free_checked(parser->job, &name);
    free_checked(parser->job, &text);
}
