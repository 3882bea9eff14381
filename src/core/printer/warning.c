#include "core/printer/printer.h"

#include <stdarg.h>
#include <stdio.h>

enum { MAX_WARNINGS = 1000, WORK_PER_BYTE = 2000, LEAST_BYTES = 1000000 };

static const char *warning_code(enum warning warning)
{
    static const char codes[WARNING_COUNT][20] = {
        "approximated", "asleep",           "bad-encoding", "bad-parameter",   "check-digit",
        "chinese-mode", "cut-above-print",  "deselected",   "image-clipped",   "limit",
        "line-wrapped", "looks-like-utf8",  "memory-full",  "mid-line",        "missing-glyph",
        "no-effect",    "nothing-stored",   "offline",      "other-meaning",   "outside-area",
        "overrun",      "realtime-in-data", "symbol-data",  "symbol-too-wide", "too-many-warnings",
        "truncated",    "unknown-command",  "unprinted",    "wrong-mode",
    };
    return codes[warning];
}

const char *running_command_name(const escpos_printer *p, char name[static 24])
{
    const struct command *command = p->realtime ? p->realtime : p->parser.command;
    return command ? command_plain_name(command, name) : "";
}

static void emit_warning(escpos_printer *p, enum warning warning, const char *message)
{
    emit_event(p, (struct escpos_event){.kind = ESCPOS_WARNING,
                                        .offset = p->offset,
                                        .warning = {warning_code(warning), message}});
}

bool may_warn(const escpos_printer *p)
{
    return p->job.used.warnings <= MAX_WARNINGS;
}

static __attribute__((format(printf, 4, 0))) void send_warning(escpos_printer *p,
                                                               enum warning warning,
                                                               const char *name, const char *format,
                                                               va_list values)
{
    /* That data was lost is worth saying however much else went wrong. */
    const bool counted = warning != OFFLINE && warning != OVERRUN && warning != TRUNCATED;
    if (counted && !may_warn(p))
        return;
    if (counted && ++p->job.used.warnings > MAX_WARNINGS) {
        emit_warning(p, TOO_MANY_WARNINGS,
                     "more than 1000 warnings, so the rest go unreported; mend the first ones");
        return;
    }
    char message[512];
    const int prefix_size = snprintf(message, sizeof message, "%s%s", name, *name ? ": " : "");
    vsnprintf(message + prefix_size, sizeof message - (size_t)prefix_size, format, values);
    emit_warning(p, warning, message);
}

bool warn(escpos_printer *p, enum warning warning, const char *format, ...)
{
    char name[24];
    va_list values;
    va_start(values, format);
    send_warning(p, warning, running_command_name(p, name), format, values);
    va_end(values);
    return false;
}

bool warn_plainly(escpos_printer *p, enum warning warning, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    send_warning(p, warning, "", format, values);
    va_end(values);
    return false;
}

bool warn_mid_line(escpos_printer *p)
{
    return warn(p, MID_LINE, "ignored in mid-line; end the line with LF first");
}

bool in_range(escpos_printer *p, int value, int least, int most)
{
    return (value >= least && value <= most) ||
           warn(p, BAD_PARAMETER, "%d is out of range, so the command is ignored; use %d to %d",
                value, least, most);
}

int selector(escpos_printer *p, uint8_t value, int most)
{
    if (value >= '0' && value <= '0' + most)
        return value - '0';
    return in_range(p, value, 0, most) ? value : -1;
}

bool refuse(escpos_printer *p, const char *format, ...)
{
    if (p->refused)
        return false;
    va_list values;
    va_start(values, format);
    vsnprintf(p->refusal, sizeof p->refusal, format, values);
    va_end(values);
    p->refused = true;
    emit_warning(p, LIMIT, p->refusal);
    return false;
}

bool out_of_memory(escpos_printer *p)
{
    return refuse(p, "out of memory");
}

void free_checked(escpos_printer *p, struct buffer *buffer)
{
    if (buffer->failed)
        out_of_memory(p);
    buffer_free(buffer);
}

bool spend(escpos_printer *p, uint64_t work)
{
    p->job.used.work += work;
    if (p->job.used.work >
        WORK_PER_BYTE * MAX(p->parser.position - p->job.used.start_offset, LEAST_BYTES))
        return refuse(p, "the job asks for more macro replays, page redraws, overprinting, cuts or "
                         "symbols than one job may; split it into smaller jobs");
    return !p->refused;
}
