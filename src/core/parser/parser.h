/* Turns bytes into whole commands. */
#pragma once

#include "core/parser/command.h"

typedef void row_sink(escpos_printer *p, const uint8_t *row);

enum parser_state { AT_TEXT, IN_CODE, IN_LENGTH, IN_SELECTOR, IN_ARGS, IN_BODY };

struct parser {
    enum parser_state state;
    uint64_t position;      /* the offset of the next byte */
    uint64_t start;         /* the offset of the command */
    uint64_t quiet_until;   /* stray bytes before here are an unknown command's parameters */
    bool in_spilled_data;   /* so are all up to the next command, after one that has data */
    struct buffer bytes;    /* the command so far, less its body */
    size_t args_at, needed; /* places in `bytes` */
    const struct command *command;
    const struct command *previous;
    uint64_t counted; /* bytes that a length field announced */
    uint64_t body_left;
    struct buffer note; /* what a handler adds to the trace */

    row_sink *sink;
    void (*after_body)(escpos_printer *p);
    size_t row_size;
    struct buffer row;

    bool deselected;
    bool after_escape;
    uint64_t discarded_bytes; /* while deselected */
};

/* Reads up to one command or run of text, and returns how many bytes that took. */
size_t parser_step(escpos_printer *p, struct bytes input);

/* Counts bytes as read. Those of a macro all have the offset of the command that replays it. */
void parser_advance(escpos_printer *p, size_t size);
uint64_t parser_offset(const escpos_printer *p);

/* At the end of a job: warns of half a command and drops it. */
void parser_finish(escpos_printer *p);
void parser_reset(escpos_printer *p);
void parser_free(struct parser *parser);

/* For a handler: gives the body to `sink` a row at a time, then calls `after`, even if the job ends
 * early. Without this the body is skipped. */
void parser_stream(escpos_printer *p, size_t row_size, row_sink *sink,
                   void (*after)(escpos_printer *p));

/* For a handler: adds detail to the command's line in a trace. */
void parser_note(escpos_printer *p, const char *format, ...) PRINTF_LIKE(2);

/* Runs a complete command's handler, if the printer's mode allows it. */
void dispatch(escpos_printer *p, const struct command *command, struct bytes arg);

/* Warns that the printer lacks what `code` names, says `outcome`, and suggests another way. */
void warn_unknown(escpos_printer *p, struct bytes code, size_t spelled_size, const char *outcome);

/* Tells the caller's trace about the command that just ended; NULL takes the table's meaning. */
void trace_command(escpos_printer *p, const char *meaning);
