/* The job's account: what is running, what it has used, and whom to tell. docs/warnings.md and
 * docs/limits.md explain its warnings and limits. */
#pragma once

#include "base/advice.h"
#include "core/profile/profile.h"

#include <inttypes.h>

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

enum { MAX_WARNINGS = 1000 };

/* What a cut is charged, since each receipt may become files. */
enum { FILES_WORK = 200000 };

/* What counts against the limits. */
struct usage {
    uint64_t start_offset, rows, work;
    int warnings;
};

struct job {
    struct escpos_callbacks callbacks;
    void *user;
    const uint64_t *clock_ns;

    uint64_t position;              /* the offset of the next byte to run */
    uint64_t offset;                /* of the command or character being run */
    const struct command *command;  /* being read or run */
    const struct command *realtime; /* being run in the middle of that */
    struct usage used;
    bool was_mid_line; /* so the command was ignored */
    bool is_silent;    /* nothing reaches the mechanism */
    bool refused;
    char refusal[MESSAGE_SIZE];
};

/* Stamps the event with the time and sends it now. */
void emit_event(struct job *job, struct escpos_event event);

/* False once the job has had its share, so that a flood costs no formatting. */
bool may_warn(const struct job *job);

/* The message is prefixed with the running command's name. All return false. */
bool warn(struct job *job, enum warning warning, const char *format, ...) PRINTF_LIKE(3);
bool warn_plainly(struct job *job, enum warning warning, const char *format, ...) PRINTF_LIKE(3);
bool warn_mid_line(struct job *job);

/* Whether the parameter is within the bounds; warns if not. */
bool in_range(struct job *job, int value, int least, int most);

/* A selector that may be sent plain or as a digit: 0 to `most`, or -1 with a warning. */
int selector(struct job *job, uint8_t value, int most);

/* Drops the rest of the job. Both return false. */
bool refuse(struct job *job, const char *format, ...) PRINTF_LIKE(2);
bool out_of_memory(struct job *job);

/* Frees a buffer, and refuses the job if it ever ran out of memory. */
void free_checked(struct job *job, struct buffer *buffer);

/* Charges the job for work that a few bytes can ask a lot of, in rough nanoseconds. It is counted,
 * not timed, so a job passes or fails alike on every machine. False once the job is refused. */
bool spend(struct job *job, uint64_t work);

/* The running command's name, or "". */
const char *running_command_name(const struct job *job, char name[static 24]);
