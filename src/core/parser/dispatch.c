/* Runs a complete command, or says why not. */
#include "core/printer/printer.h"

#include <stdarg.h>
#include <stdio.h>

static void append_alternative(const escpos_printer *p, const struct command *missing,
                               struct buffer *out)
{
    const char *choices = missing->instead ? missing->instead : "";
    for (size_t i = 0; choice_at(choices, i).size; i++) {
        /* "NAME: advice" holds where the printer has NAME; advice alone holds anywhere. */
        const struct bytes choice = choice_at(choices, i);
        const uint8_t *colon = memchr(choice.at, ':', choice.size);
        const struct bytes name = {choice.at, colon ? (size_t)(colon - choice.at) : choice.size};
        const bool is_advice = choice.at[0] >= 'a';
        if (!is_advice && !profile_has(p->profile, name))
            continue;
        const struct bytes text = colon ? bytes_after(choice, name.size + 2) : choice;
        buffer_printf(out, "; %s%.*s", is_advice || colon ? "" : "use ", (int)text.size, text.at);
        return;
    }
    buffer_append_string(out, "; leave it out for this printer");
}

void warn_unknown(escpos_printer *p, struct bytes code, size_t spelled_size, const char *outcome)
{
    if (!may_warn(p))
        return;
    const struct command *known = command_find(NULL, code);
    struct buffer text = {0};
    char name[24];
    if (known) {
        buffer_printf(&text, "%s has no %s (", p->profile->name, command_plain_name(known, name));
        command_describe(known, (struct bytes){0}, &text);
        buffer_printf(&text, "): %s", outcome);
        append_alternative(p, known, &text);
    } else {
        command_spell((struct bytes){code.at, spelled_size}, &text);
        for (size_t i = 3; i < code.size; i++)
            buffer_printf(&text, " %d", code.at[i]);
        buffer_printf(&text,
                      " is not a command of %s: %s; leave it out, or check the length of "
                      "the command before it",
                      p->profile->name, outcome);
    }
    warn_plainly(p, UNKNOWN_COMMAND, "%s", buffer_string(&text));
    free_checked(p, &text);
}

static void warn_of_variant(escpos_printer *p, const struct command *command)
{
    const struct command *usual =
        command_find(NULL, (struct bytes){(const uint8_t *)command->code, command->code_size});
    if (usual == command || !may_warn(p))
        return;
    struct buffer text = {0};
    buffer_append_string(&text, "here it means \"");
    command_describe(command, (struct bytes){0}, &text);
    buffer_printf(&text, "\", but %s \"",
                  usual->flags & EPSON ? "on an Epson" : "on most printers");
    command_describe(usual, (struct bytes){0}, &text);
    buffer_append_byte(&text, '"');
    if (usual->instead) {
        buffer_append_string(&text, ". If that was meant");
        const size_t joint = text.size;
        append_alternative(p, usual, &text);
        if (!text.failed)
            text.at[joint] = ',';
    }
    warn(p, OTHER_MEANING, "%s", buffer_string(&text));
    free_checked(p, &text);
}

static bool is_allowed(escpos_printer *p, unsigned flags)
{
    if (p->page.on && flags & STANDARD_MODE)
        return warn(p, WRONG_MODE, "ignored in page mode; leave it first with FF or ESC S");
    if (!p->page.on && flags & PAGE_MODE)
        return warn(p, WRONG_MODE, "ignored outside page mode; enter it first with ESC L");
    if ((flags & LINE_START && !line_is_at_start(p)) || (flags & EMPTY_LINE && !line_is_empty(p)))
        return warn_mid_line(p);
    return true;
}

void dispatch(escpos_printer *p, const struct command *command, struct bytes arg)
{
    if (profile_support(p->profile, command) == IGNORED) {
        if (arg.size != 1 || (arg.at[0] != 0 && arg.at[0] != '0'))
            warn(p, NO_EFFECT, "%s accepts this command and does nothing; leave it out",
                 p->profile->name);
        parser_note(p, "no effect here");
        return;
    }
    if (p->options.warn_of_dialect && command_is_variant(command) && !(command->flags & NEAR_EPSON))
        warn_of_variant(p, command);
    if (!(command->flags & REALTIME) && is_allowed(p, command->flags) && command->run)
        command->run(p, arg);
}

void parser_note(escpos_printer *p, const char *format, ...)
{
    if (!p->callbacks.command)
        return;
    char text[128];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    buffer_printf(&p->parser.note, "%s%s", p->parser.note.size ? ", " : "", text);
}

void trace_command(escpos_printer *p, const char *meaning)
{
    struct parser *parser = &p->parser;
    const struct bytes bytes = buffer_bytes(&parser->bytes);
    struct buffer name = {0}, text = {0};
    char plain_name[24];
    if (p->macro.replaying)
        return;
    if (parser->command)
        buffer_append_string(&name, command_plain_name(parser->command, plain_name));
    else
        command_spell((struct bytes){bytes.at, MIN(bytes.size, 3)}, &name);
    if (meaning)
        buffer_append_string(&text, meaning);
    else
        command_describe(parser->command, bytes_after(bytes, parser->args_at), &text);
    if (parser->note.size)
        buffer_printf(&text, " (%s)", buffer_string(&parser->note));
    const struct escpos_command command = {parser->start,
                                           parser->position - parser->start,
                                           bytes.at,
                                           bytes.size,
                                           buffer_string(&name),
                                           buffer_string(&text)};
    p->callbacks.command(p->user, &command);
    if (parser->note.failed)
        out_of_memory(p);
    free_checked(p, &name);
    free_checked(p, &text);
}
