/* Warnings, and the limits that end a job. docs/warnings.md and docs/limits.md explain them. */
#pragma once

#include "core/base/buffer.h"

enum warning {
    APPROXIMATED,
    ASLEEP,
    BAD_ENCODING,
    BAD_PARAMETER,
    CHECK_DIGIT,
    CHINESE_MODE,
    CUT_ABOVE_PRINT,
    DESELECTED,
    IMAGE_CLIPPED,
    LIMIT,
    LINE_WRAPPED,
    LOOKS_LIKE_UTF8,
    MEMORY_FULL,
    MID_LINE,
    MISSING_GLYPH,
    NO_EFFECT,
    NOTHING_STORED,
    OFFLINE,
    OTHER_MEANING,
    OUTSIDE_AREA,
    OVERRUN,
    REALTIME_IN_DATA,
    SYMBOL_DATA,
    SYMBOL_TOO_WIDE,
    TOO_MANY_WARNINGS,
    TRUNCATED,
    UNKNOWN_COMMAND,
    UNPRINTED,
    WRONG_MODE,
    WARNING_COUNT,
};

/* False once the job has had its share, so that a flood costs no formatting. */
bool may_warn(const escpos_printer *p);

/* The message is prefixed with the running command's name. All return false. */
bool warn(escpos_printer *p, enum warning warning, const char *format, ...) PRINTF_LIKE(3);
bool warn_plainly(escpos_printer *p, enum warning warning, const char *format, ...) PRINTF_LIKE(3);
bool warn_mid_line(escpos_printer *p);

/* Whether the parameter is within the bounds; warns if not. */
bool in_range(escpos_printer *p, int value, int least, int most);

/* A selector that may be sent plain or as a digit: 0 to `most`, or -1 with a warning. */
int selector(escpos_printer *p, uint8_t value, int most);

/* Drops the rest of the job. Both return false. */
bool refuse(escpos_printer *p, const char *format, ...) PRINTF_LIKE(2);
bool out_of_memory(escpos_printer *p);

/* Frees a buffer, and refuses the job if it ever ran out of memory. */
void free_checked(escpos_printer *p, struct buffer *buffer);

/* Charges the job for work that a few bytes can ask a lot of, in rough nanoseconds. It is counted,
 * not timed, so a job passes or fails alike on every machine. False once the job is refused. */
bool spend(escpos_printer *p, uint64_t work);

/* The running command's name, or "". */
const char *running_command_name(const escpos_printer *p, char name[static 24]);
