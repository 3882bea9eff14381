#include "core/printer/printer.h"

enum { ESC = 0x1b, FS = 0x1c, GS = 0x1d, MAX_ARGUMENT_BYTES = 2 << 20 };

static struct bytes arguments(const struct parser *parser)
{
    return bytes_after(buffer_bytes(&parser->bytes), parser->args_at);
}

static void end_command(escpos_printer *p, const char *meaning)
{
    struct parser *parser = &p->parser;
    if (p->callbacks.command)
        trace_command(p, meaning);
    if (!parser->command || !(parser->command->flags & UNRECORDED))
        macro_record(p, buffer_bytes(&parser->bytes), true);
    parser->previous = parser->command;
    parser_reset(p);
}

static void end_body(escpos_printer *p)
{
    if (p->parser.after_body)
        p->parser.after_body(p);
    p->parser.after_body = NULL;
}

static void begin_body(escpos_printer *p)
{
    p->parser.state = IN_BODY;
    if (p->parser.body_left)
        return;
    end_body(p);
    end_command(p, NULL);
}

static void skip_counted(escpos_printer *p, uint64_t size)
{
    p->parser.body_left = size;
    p->parser.args_at = p->parser.bytes.size;
    begin_body(p);
}

/* Called whenever the bytes asked for are in. */
static void measure_arguments(escpos_printer *p)
{
    struct parser *parser = &p->parser;
    const struct command *command = parser->command;
    const struct bytes arg = arguments(parser);
    const struct extent extent = command->rule ? command->rule(p, arg) : (struct extent){0};
    if (extent.fault) {
        warn(p, BAD_PARAMETER, "%s, so the command stops there and what follows is ordinary data",
             extent.fault);
        end_command(p, "cut short by a bad parameter");
    } else if (extent.args > arg.size) {
        parser->needed = parser->args_at + extent.args;
    } else {
        parser->body_left += extent.body;
        dispatch(p, command, arg);
        begin_body(p);
    }
}

static void expect(escpos_printer *p, enum parser_state state, size_t size)
{
    p->parser.state = state;
    p->parser.args_at = p->parser.bytes.size;
    p->parser.needed = p->parser.bytes.size + size;
    if (!size)
        measure_arguments(p);
}

static void begin_counted_arguments(escpos_printer *p)
{
    struct parser *parser = &p->parser;
    const struct command *command = parser->command;
    const uint64_t size = parser->counted;
    const size_t least = command->selector_size ? command->selector_size : command->args;
    if (size < least) {
        warn(p, BAD_PARAMETER,
             "its length field is too small for its parameters, so it is skipped");
        skip_counted(p, size);
    } else if (command->selector_size) {
        expect(p, IN_SELECTOR, least);
    } else if (command->flags & STREAMED) {
        parser->body_left = size - least;
        expect(p, IN_ARGS, least);
    } else if (size > MAX_ARGUMENT_BYTES) {
        warn(p, MEMORY_FULL, "%" PRIu64 " bytes are more than the printer can store; it is skipped",
             size);
        skip_counted(p, size);
    } else {
        expect(p, IN_ARGS, (size_t)size);
    }
}

static void select_function(escpos_printer *p)
{
    struct parser *parser = &p->parser;
    const struct command *family = parser->command;
    uint8_t code[5] = {parser->bytes.at[0], '(', parser->bytes.at[2]};
    const struct bytes whole = {code, 3 + (size_t)family->selector_size};
    uint8_t *number = &code[whole.size - 1];
    memcpy(code + 3, arguments(parser).at, family->selector_size);
    parser->counted -= family->selector_size;
    const struct command *function = command_find(p->profile, whole);
    /* Small function numbers may be sent plain or as digits. */
    if (!function && *number < 10 && !command_find(NULL, whole)) {
        *number += '0';
        function = command_find(p->profile, whole);
    }
    if (!function) {
        warn_unknown(p, whole, 3, "it is skipped");
        parser_note(p, "no such function here");
        skip_counted(p, parser->counted);
        return;
    }
    parser->command = function;
    begin_counted_arguments(p);
}

static void begin_arguments(escpos_printer *p, const struct command *command)
{
    p->parser.command = command;
    p->parser.in_spilled_data &= command->code_size == 1;
    if (command->flags & (COUNTED | LONG_LENGTH))
        expect(p, IN_LENGTH, command->flags & LONG_LENGTH ? 4 : 2);
    else
        expect(p, IN_ARGS, command->args);
}

static size_t take_field(escpos_printer *p, struct bytes input)
{
    struct parser *parser = &p->parser;
    const size_t size = MIN(input.size, parser->needed - parser->bytes.size);
    parser_advance(p, size);
    if (!buffer_append(&parser->bytes, input.at, size))
        out_of_memory(p);
    if (parser->bytes.size < parser->needed)
        return size;
    if (parser->state == IN_LENGTH) {
        const struct bytes field = arguments(parser);
        parser->counted = field.size == 4 ? le32(field.at) : (uint32_t)le16(field.at);
        begin_counted_arguments(p);
    } else if (parser->state == IN_SELECTOR) {
        select_function(p);
    } else {
        measure_arguments(p);
    }
    return size;
}

static size_t take_body(escpos_printer *p, struct bytes input)
{
    struct parser *parser = &p->parser;
    size_t size = (size_t)MIN(input.size, parser->body_left);
    if (parser->sink)
        size = MIN(size, parser->row_size - parser->row.size);
    parser_advance(p, size);
    parser->body_left -= size;
    if (parser->sink && size == parser->row_size) {
        parser->sink(p, input.at);
    } else if (parser->sink && !buffer_append(&parser->row, input.at, size)) {
        out_of_memory(p);
    } else if (parser->sink && parser->row.size == parser->row_size) {
        parser->row.size = 0;
        parser->sink(p, parser->row.at);
    }
    begin_body(p);
    return size;
}

static void keep_code_byte(escpos_printer *p, uint8_t byte)
{
    parser_advance(p, 1);
    if (!buffer_append_byte(&p->parser.bytes, byte))
        out_of_memory(p);
}

/* `code` may run one byte past those dropped, which helps to name the command. */
static void drop_unknown(escpos_printer *p, struct bytes code)
{
    struct parser *parser = &p->parser;
    const size_t dropped = parser->bytes.size;
    if (dropped > 1 ||
        (code.at[0] && parser->start >= parser->quiet_until && !parser->in_spilled_data)) {
        const struct command *known = command_find(NULL, code);
        const bool has_more = known ? known->args || known->code_size > dropped : dropped > 1;
        warn_unknown(p, code, dropped,
                     has_more ? "its first bytes are dropped and any parameters print as data"
                              : "it is dropped");
        const bool runs_on = known && (known->rule || known->flags & (COUNTED | LONG_LENGTH));
        parser->quiet_until =
            MAX(parser->quiet_until,
                parser->start + (known ? known->code_size + known->args : dropped + 1));
        parser->in_spilled_data |= runs_on;
    }
    end_command(p, code.at[0] ? "unknown: dropped" : "padding: dropped");
}

static size_t take_code(escpos_printer *p, uint8_t byte)
{
    struct parser *parser = &p->parser;
    const uint8_t first = parser->bytes.at[0];
    const bool third = parser->bytes.size == 2;
    const uint8_t code[3] = {first, third ? parser->bytes.at[1] : byte, byte};
    const int prefix = prefix_index(first);
    const struct command *command =
        third ? command_find(p->profile, (struct bytes){code, 3}) : NULL;
    if (command || (!third && p->profile->has_third_byte[prefix][byte])) {
        keep_code_byte(p, byte);
        if (command)
            begin_arguments(p, command);
        return 1;
    }
    const uint16_t row = p->profile->by_second_byte[prefix][code[1]];
    const bool takes_byte = !third && (row || first == ESC || first == FS || first == GS);
    if (takes_byte)
        keep_code_byte(p, byte);
    /* "GS (" before an unknown letter is a row of its own, which the letter belongs to. */
    const bool takes_letter = row && commands[row - 1].flags & COUNTED;
    if (takes_letter)
        keep_code_byte(p, byte);
    if (row)
        begin_arguments(p, &commands[row - 1]);
    else
        drop_unknown(p, (struct bytes){code, third ? 3 : 2});
    return takes_byte || takes_letter;
}

static void take_control(escpos_printer *p, uint8_t byte)
{
    struct parser *parser = &p->parser;
    text_interrupt(p);
    p->offset = parser->start = parser_offset(p);
    keep_code_byte(p, byte);
    if (p->profile->by_control[byte])
        begin_arguments(p, &commands[p->profile->by_control[byte] - 1]);
    else if (prefix_index(byte) >= 0)
        parser->state = IN_CODE;
    else
        drop_unknown(p, (struct bytes){&byte, 1});
}

/* A deselected printer looks for nothing but ESC =. */
static void take_deselected(escpos_printer *p, uint8_t byte)
{
    struct parser *parser = &p->parser;
    const bool selects = parser->after_escape && byte == '=';
    parser->after_escape = byte == ESC;
    parser->discarded_bytes += selects ? -(uint64_t)1 : 1;
    parser_advance(p, 1);
    if (!selects)
        return;
    p->offset = parser->start = parser_offset(p) - (p->macro.replaying ? 0 : 2);
    if (!buffer_append_string(&parser->bytes, "\x1b="))
        out_of_memory(p);
    else
        begin_arguments(p, command_find(p->profile, buffer_bytes(&parser->bytes)));
}

size_t parser_step(escpos_printer *p, struct bytes input)
{
    struct parser *parser = &p->parser;
    if (parser->state == IN_CODE)
        return take_code(p, input.at[0]);
    if (parser->state == IN_BODY)
        return take_body(p, input);
    if (parser->state != AT_TEXT)
        return take_field(p, input);
    if (p->dump.on)
        hex_dump_byte(p, input.at[0]);
    else if (parser->deselected)
        take_deselected(p, input.at[0]);
    else if (input.at[0] < ' ')
        take_control(p, input.at[0]);
    else
        return text_step(p, input);
    return 1;
}

void parser_finish(escpos_printer *p)
{
    struct parser *parser = &p->parser;
    text_interrupt(p);
    if (parser->state == AT_TEXT)
        return;
    if (parser->state == IN_BODY)
        warn(p, TRUNCATED,
             "the job ends %" PRIu64 " bytes short of the data that its header "
             "announces; check the size fields, and that the whole job was sent",
             parser->body_left);
    else
        warn(p, TRUNCATED,
             "the job ends inside this command, so it is dropped; check its length "
             "and that the whole job was sent");
    end_body(p);
    end_command(p, "cut short by the end of the job");
}

void parser_reset(escpos_printer *p)
{
    struct parser *parser = &p->parser;
    parser->state = AT_TEXT;
    parser->command = NULL;
    parser->bytes.size = parser->row.size = parser->note.size = parser->args_at = 0;
    parser->body_left = 0;
    parser->sink = NULL;
    parser->after_body = NULL;
}

void parser_free(struct parser *parser)
{
    buffer_free(&parser->bytes);
    buffer_free(&parser->row);
    buffer_free(&parser->note);
}

void parser_stream(escpos_printer *p, size_t row_size, row_sink *sink,
                   void (*after)(escpos_printer *p))
{
    p->parser.row_size = row_size;
    p->parser.sink = sink;
    p->parser.after_body = after;
}

void parser_advance(escpos_printer *p, size_t size)
{
    if (p->macro.replaying)
        return;
    p->parser.position += size;
    if (p->options.baud)
        clock_wait_for_bytes(p, size);
}

uint64_t parser_offset(const escpos_printer *p)
{
    return p->macro.replaying ? p->macro.replay_offset : p->parser.position;
}
