/* Every flag of every command, in one table that also makes the help. */
#pragma once

#include "setup/setup.h"

enum command_id { RENDER, PROFILES, TRACE, CHECK, FIX, LOGO, SERVE, CTL, DIFF, TEST, RUN, HEAD };
enum output_format {
    FORMAT_BY_NAME,
    FORMAT_PNG,
    FORMAT_PBM,
    FORMAT_TEXT,
    FORMAT_PDF,
    FORMAT_SVG,
    FORMAT_JSON
};
enum flow { FLOW_DTR, FLOW_NONE, FLOW_XONXOFF };

/* Strings point into the arguments. Flags that hold a choice are int, for one reader to set. */
struct options {
    struct printer_flags printer;
    struct repeated profiles; /* for `check`, in place of printer.profile */
    const char *output, *log, *replies;
    const char *seen;
    int format, paper_style;
    bool split, strict, json, help, version;
    struct repeated allowed_codes;

    const char *logo_key;
    long logo_number, logo_slot;
    bool dither;

    const char *tcp, *pty, *serial, *http, *out, *forward;
    const char *epos, *tls_cert, *tls_key;
    struct repeated allowed_origins;
    long idle_ms, keep_count;
    int flow;
    bool realtime, quiet;

    struct repeated ignored_boxes, ignored_texts;
    const char *expect, *junit;
    bool update;

    const char *wiring, *vcd;
    bool dry_run, self_test, off;

    char **operands;
    int operand_count;
};

struct options default_options(void);

/* `argv[0]` is skipped. */
bool options_parse(struct options *options, enum command_id command, int argc, char **argv,
                   struct escpos_error *error);

/* Sets a flag that a single test may have for itself, by its long name. */
bool options_set_for_case(struct options *options, const char *name, const char *value,
                          struct escpos_error *error);
void options_print_help(enum command_id command);
