#include "setup/options.h"

#include "base/ini_text.h"
#include "core/text/multibyte.h"
#include "report/codes.h"
#include "system/messages.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct flag;
typedef bool flag_reader(const struct flag *flag, const char *value, void *field,
                         struct escpos_error *error);

struct flag {
    const char *name, *placeholder, *help;
    flag_reader *read;
    size_t offset;
    unsigned commands; /* a bit each */
    char letter;
    const char *choices;
    long least, most;
};

static bool read_switch(const struct flag *flag, const char *value, void *field,
                        struct escpos_error *error)
{
    return ini_parse_switch(value ? value : "yes", field) || failure(error, "yes or no");
}

static bool read_text(const struct flag *flag, const char *value, void *field,
                      struct escpos_error *error)
{
    *(const char **)field = value;
    return *value || failure(error, "a %s", flag->placeholder);
}

static bool read_repeated(const struct flag *flag, const char *value, void *field,
                          struct escpos_error *error)
{
    struct repeated *list = field;
    if (list->count == MOST_REPEATS)
        return failure(error, "at most %d values", MOST_REPEATS);
    return read_text(flag, value, &list->values[list->count++], error);
}

static bool read_number(const struct flag *flag, const char *value, void *field,
                        struct escpos_error *error)
{
    return parse_number(value, flag->least, flag->most, field) ||
           failure(error, "a whole number from %ld to %ld", flag->least, flag->most);
}

static bool read_metres(const struct flag *flag, const char *value, void *field,
                        struct escpos_error *error)
{
    char *end = NULL;
    const double metres = strtod(value, &end);
    if (*end || !(metres >= 0.001 && metres <= 100000))
        return failure(error, "a number of metres from 0.001 to 100000");
    *(long *)field = (long)(metres * 1000 + 0.5);
    return true;
}

/* "UTF8" and "shift_jis" are the same words as "utf-8" and "shift-jis". */
static void simplify(const char *word, char simple[static 128])
{
    size_t size = 0;
    for (; *word && size < 127; word++) {
        if (*word != '-' && *word != '_')
            simple[size++] = (char)(*word >= 'A' && *word <= 'Z' ? *word | 0x20 : *word);
    }
    simple[size] = '\0';
}

static bool read_choice(const struct flag *flag, const char *value, void *field,
                        struct escpos_error *error)
{
    char choices[128], word[128];
    simplify(flag->choices, choices);
    simplify(value, word);
    *(int *)field = find_choice(choices, word);
    return (*word && *(int *)field >= 0) ||
           failure(error, "one of %s", flag->choices + (*flag->choices == '|'));
}

#define ON(command) (1U << (command))
#define LIVE (ON(SERVE) | ON(RUN))
#define COMPARING (ON(DIFF) | ON(TEST) | ON(RUN))
#define READING (ON(RENDER) | ON(TRACE) | ON(CHECK) | ON(FIX) | ON(DIFF) | ON(TEST) | ON(HEAD))
#define PRINTING (READING | LIVE)
#define ALL (~0U)
#define PER_CASE (1U << 31)

#define FLAG(called, shown, reader, field, where, ...)                                             \
    {                                                                                              \
        .name = (called), .placeholder = (shown), .read = (reader),                                \
        .offset = offsetof(struct options, field), .commands = (where), .help = __VA_ARGS__        \
    }

// clang-format off
static const struct flag flags[] = {
    FLAG("profile", "NAME|FILE.ini", read_text, printer.profile, (PRINTING & ~ON(CHECK)) | ON(LOGO) | PER_CASE, "`profiles` lists them, the default first", .letter = 'p'),
    FLAG("profile", "NAME|FILE.ini|all", read_repeated, profiles, ON(CHECK), "repeat it, or use commas, for several", .letter = 'p'),
    FLAG("output", "FILE", read_text, output, ON(RENDER), "where the paper goes (default stdout)", .letter = 'o'),
    FLAG("output", "FILE", read_text, output, ON(FIX), "where the mended job goes (default stdout)", .letter = 'o'),
    FLAG("output", "FILE.png", read_text, output, ON(CHECK) | ON(DIFF), "also draw the papers side by side", .letter = 'o'),
    FLAG("format", "png|pbm|text|pdf|svg|json", read_choice, format, ON(RENDER), "default from FILE's extension, else png", .letter = 'f', .choices = "|png|pbm|text|pdf|svg|json"),
    FLAG("style", "dots|paper", read_choice, paper_style, ON(RENDER), "paper adds margins, cut edges and density", .choices = "dots|paper"),
    FLAG("split", NULL, read_switch, split, ON(RENDER), "a file a receipt; FILE holds %d"),
    FLAG("log", "FILE", read_text, log, ON(RENDER) | LIVE, "write the status log, as JSON Lines"),
    FLAG("replies", "FILE", read_text, replies, ON(RENDER), "write the bytes that the printer sent back"),
    FLAG("json", NULL, read_switch, json, ON(TRACE) | ON(CHECK) | ON(FIX) | ON(CTL), "write JSON, an object a line"),
    FLAG("seen", "TEXT", read_text, seen, ON(CHECK), "what your paper shows: find the printer's quirk"),

    FLAG("number", "N", read_number, logo_number, ON(LOGO), "store it for FS p N (the default, as 1)", .least = 1, .most = 255),
    FLAG("slot", "N", read_number, logo_slot, ON(LOGO), "store it for FS P N", .least = 0, .most = 7),
    FLAG("key", "AB", read_text, logo_key, ON(LOGO), "store it for GS ( L, under two characters"),
    FLAG("dither", NULL, read_switch, dither, ON(LOGO), "show greys as patterns"),

    FLAG("tcp", "[HOST:]PORT", read_text, tcp, ON(SERVE), "take jobs over TCP; port 0 picks a free one"),
    FLAG("pty", "LINK", read_text, pty, ON(SERVE), "make a virtual serial port, linked from LINK"),
    FLAG("serial", "DEVICE", read_text, serial, ON(SERVE), "take jobs on a real serial port"),
    FLAG("http", "[HOST:]PORT", read_text, http, ON(SERVE), "offer the live view and the API"),
    FLAG("http", "[HOST:]PORT", read_text, http, ON(CTL), "default $ESCPOS_HTTP, else 127.0.0.1:9180"),
    FLAG("epos", "[HOST:]PORT", read_text, epos, LIVE, "take ePOS-Print XML from browser tills"),
    FLAG("allow-origin", "ORIGIN", read_repeated, allowed_origins, LIVE, "a web page that may print by ePOS; * is any"),
    FLAG("tls-cert", "FILE", read_text, tls_cert, LIVE, "serve ePOS over HTTPS, with this certificate"),
    FLAG("tls-key", "FILE", read_text, tls_key, LIVE, "the certificate's private key"),
    FLAG("forward", "HOST:PORT|DEVICE", read_text, forward, ON(SERVE), "pass every job on to a real printer"),
    FLAG("keep", "N", read_number, keep_count, ON(SERVE), "keep only the newest N receipts", .least = 1, .most = 1000000000),
    FLAG("out", "DIR", read_text, out, ON(SERVE), "where receipts go (default receipts)"),
    FLAG("out", "DIR", read_text, out, ON(RUN), "keep the receipts there"),
    FLAG("out", "DIR", read_text, out, ON(TEST), "leave failures' images there, not beside the jobs"),
    FLAG("expect", "DIR", read_text, expect, ON(RUN), "compare the receipts with DIR's goldens"),
    FLAG("update", NULL, read_switch, update, ON(TEST) | ON(RUN), "make the goldens match"),
    FLAG("junit", "FILE", read_text, junit, ON(TEST) | ON(RUN), "write the results as JUnit XML"),
    FLAG("ignore", "X,Y,W,H", read_repeated, ignored_boxes, COMPARING | PER_CASE, "leave a rectangle of dots out"),
    FLAG("ignore-text", "REGEX", read_repeated, ignored_texts, COMPARING | PER_CASE, "forgive matching text, also in symbols"),
    FLAG("realtime", NULL, read_switch, realtime, LIVE, "take as long as the printer would"),
    FLAG("idle", "MS", read_number, idle_ms, LIVE, "silence that ends a receipt (default 2000)", .least = 1, .most = 86400000),
    FLAG("flow", "none|xonxoff|dtr", read_choice, flow, LIVE, "serial flow control (default dtr)", .choices = "dtr|none|xonxoff"),
    FLAG("quiet", NULL, read_switch, quiet, ON(SERVE), "show only warnings and errors", .letter = 'q'),
    FLAG("baud", "N", read_number, printer.baud, ON(RENDER) | LIVE, "bytes arrive at this serial rate", .least = 50, .most = 4000000),

    FLAG("wiring", "FILE", read_text, wiring, ON(SERVE) | ON(HEAD), "print on the mechanism that FILE describes"),
    FLAG("dry-run", NULL, read_switch, dry_run, ON(SERVE) | ON(HEAD), "with --wiring, touch no hardware"),
    FLAG("vcd", "FILE", read_text, vcd, ON(SERVE) | ON(HEAD), "with --dry-run, write the waveform"),
    FLAG("self-test", NULL, read_switch, self_test, ON(HEAD), "try the sensors, the motor and the head"),
    FLAG("off", NULL, read_switch, off, ON(HEAD), "only switch strobes, power and coils off"),

    FLAG("input", "FORM", read_choice, printer.input, READING | PER_CASE, "auto, raw, hex, decimal, base64, escaped or epos", .choices = INPUT_FORMAT_NAMES),
    FLAG("encoding", "NAME", read_choice, printer.encoding, PRINTING | PER_CASE, "utf-8, gb18030, big5, shift-jis or euc-kr", .choices = ENCODING_CHOICES),
    FLAG("font", "FILE", read_text, printer.font, PRINTING | PER_CASE, "draw characters from a TTF, OTF, BDF or PCF"),
    FLAG("set", "KEY=VALUE", read_repeated, printer.conditions, PRINTING | PER_CASE, "a condition at power-on, such as paper=out"),
    FLAG("state", "DIR", read_text, printer.state, PRINTING | ON(LOGO) | PER_CASE, "the folder of NV images and counters"),
    FLAG("max-length", "METRES", read_metres, printer.max_length_mm, PRINTING | PER_CASE, "the most paper for a job (default 100)"),
    FLAG("strict", NULL, read_switch, strict, ON(RENDER) | ON(TRACE) | ON(HEAD) | COMPARING | PER_CASE, "exit 1 after any warning"),
    FLAG("allow", "CODE", read_repeated, allowed_codes, ON(RENDER) | ON(TRACE) | ON(CHECK) | ON(FIX) | ON(HEAD) | COMPARING | PER_CASE, "this warning does not fail the run"),
    FLAG("help", NULL, read_switch, help, ALL & ~PER_CASE, "show this help", .letter = 'h'),
    FLAG("version", NULL, read_switch, version, ON(RENDER), "show the version", .letter = 'V'),
};
// clang-format on

struct options default_options(void)
{
    return (struct options){.logo_slot = -1, .idle_ms = 2000};
}

static bool apply(struct options *options, const struct flag *flag, const char *prefix,
                  const char *value, struct escpos_error *error)
{
    char key[64];
    const char *unused = NULL;
    if (!flag->read(flag, value, (char *)options + flag->offset, error))
        return failure(error, "%s%s takes %s, not \"%s\"", prefix, flag->name, error->message,
                       value);
    if (flag->offset == offsetof(struct options, allowed_codes))
        return check_warning_code(value, error);
    return flag->offset != offsetof(struct options, printer.conditions) ||
           split_condition(value, key, &unused, error);
}

bool options_set_for_case(struct options *options, const char *name, const char *value,
                          struct escpos_error *error)
{
    char wanted[128], known[128];
    simplify(name, wanted);
    for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        simplify(flag->name, known);
        if (flag->commands & PER_CASE && strcmp(known, wanted) == 0)
            return apply(options, flag, "", value, error);
    }
    return failure(error,
                   "unknown key \"%s\"; there are profile, ignore, ignore-text, input, encoding, "
                   "font, set, state, max-length, strict and allow",
                   name);
}

enum { FIRST_LONG_CODE = 256 };

static int code_of(const struct flag *flag)
{
    return flag->letter ? flag->letter : FIRST_LONG_CODE + (int)(flag - flags);
}

static bool reject_flag(int code, char **argv, struct escpos_error *error)
{
    if (code == ':')
        return failure(error, "%s needs a value", argv[optind - 1]);
    if (optopt && strncmp(argv[optind - 1], "--", 2) != 0)
        return failure(error, "there is no flag -%c here", optopt);
    return failure(error, "there is no flag %s here", argv[optind - 1]);
}

bool options_parse(struct options *options, enum command_id command, int argc, char **argv,
                   struct escpos_error *error)
{
    struct option longs[COUNT_OF(flags) + 1] = {0};
    /* What follows the first operand of `run` belongs to the command that it runs. */
    char letters[32] = "+:";
    const char *earlier_values[COUNT_OF(flags)] = {0};
    size_t count = 0, letter_count = 2;
    for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        if (!(flag->commands & ON(command)))
            continue;
        longs[count++] =
            (struct option){flag->name, flag->placeholder != NULL, NULL, code_of(flag)};
        if (flag->letter)
            letters[letter_count++] = flag->letter;
        if (flag->letter && flag->placeholder)
            letters[letter_count++] = ':';
    }
    for (int code = 0;
         (code = getopt_long(argc, argv, letters + (command != RUN), longs, NULL)) != -1;) {
        const struct flag *flag = flags;
        if (code == '?' || code == ':')
            return reject_flag(code, argv, error);
        while (code_of(flag) != code || !(flag->commands & ON(command)))
            flag++;
        if (!apply(options, flag, "--", optarg, error))
            return false;
        const char **earlier = &earlier_values[flag - flags];
        if (*earlier && optarg && flag->read != read_repeated && strcmp(*earlier, optarg) != 0)
            say("warning: --%s takes one value, so \"%s\" replaces \"%s\"", flag->name, optarg,
                *earlier);
        *earlier = optarg;
    }

    options->operands = argv + optind;
    options->operand_count = argc - optind;
    return true;
}

void options_print_help(enum command_id command)
{
    for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        char usage[64];
        snprintf(usage, sizeof usage, "%s %s", flag->name,
                 flag->placeholder ? flag->placeholder : "");
        if (flag->commands & ON(command))
            printf("  %s --%-29s%s\n",
                   flag->letter ? (const char[]){'-', flag->letter, ',', '\0'} : "   ", usage,
                   flag->help);
    }
}
