#include "core/state/job.h"

#include <stdio.h>

enum { WORK_PER_BYTE = 2000, LEAST_BYTES = 1000000 };

void emit_event(struct job *job, struct escpos_event event)
{
    event.time_us = *job->clock_ns / 1000;
    if (job->callbacks.event)
        job->callbacks.event(job->user, &event);
}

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

const char *running_command_name(const struct job *job, char name[static 24])
{
    const struct command *command = job->realtime ? job->realtime : job->command;
    return command ? command_plain_name(command, name) : "";
}

static void emit_warning(struct job *job, enum warning warning, const char *message, size_t cure_at)
{
    emit_event(job, warning_event(job->offset, warning_code(warning), message, cure_at));
}

bool may_warn(const struct job *job)
{
    return job->used.warnings <= MAX_WARNINGS;
}

static __attribute__((format(printf, 4, 0))) void send_warning(struct job *job,
                                                               enum warning warning,
                                                               const char *name, const char *format,
                                                               va_list values)
{
    /* That data was lost is worth saying however much else went wrong. */
    const bool counted = warning != OFFLINE && warning != OVERRUN && warning != TRUNCATED;
    if (counted && !may_warn(job))
        return;
    char message[MESSAGE_SIZE] = "";
    if (counted && ++job->used.warnings > MAX_WARNINGS) {
        emit_warning(
            job, TOO_MANY_WARNINGS, message,
            advise(message,
                   "more than 1000 warnings, so the rest go unreported; mend the first ones"));
        return;
    }
    snprintf(message, sizeof message, "%s%s", name, *name ? ": " : "");
    emit_warning(job, warning, message, advise_with(message, format, values));
}

bool warn(struct job *job, enum warning warning, const char *format, ...)
{
    char name[24];
    va_list values;
    va_start(values, format);
    send_warning(job, warning, running_command_name(job, name), format, values);
    va_end(values);
    return false;
}

bool warn_plainly(struct job *job, enum warning warning, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    send_warning(job, warning, "", format, values);
    va_end(values);
    return false;
}

bool warn_mid_line(struct job *job)
{
    job->was_mid_line = true;
    return warn(job, MID_LINE, "ignored in mid-line; end the line with LF first");
}

bool in_range(struct job *job, int value, int least, int most)
{
    return (value >= least && value <= most) ||
           warn(job, BAD_PARAMETER, "%d is out of range, so the command is ignored; use %d to %d",
                value, least, most);
}

int selector(struct job *job, uint8_t value, int most)
{
    if (value >= '0' && value <= '0' + most)
        return value - '0';
    return in_range(job, value, 0, most) ? value : -1;
}

bool refuse(struct job *job, const char *format, ...)
{
    if (job->refused)
        return false;
    va_list values;
    va_start(values, format);
    job->refusal[0] = '\0';
    const size_t cure_at = advise_with(job->refusal, format, values);
    va_end(values);
    job->refused = true;
    emit_warning(job, LIMIT, job->refusal, cure_at);
    return false;
}

bool out_of_memory(struct job *job)
{
    return refuse(job, "out of memory");
}

void free_checked(struct job *job, struct buffer *buffer)
{
    if (buffer->failed)
        out_of_memory(job);
    buffer_free(buffer);
}

bool spend(struct job *job, uint64_t work)
{
    job->used.work += work;
    if (job->used.work > WORK_PER_BYTE * MAX(job->position - job->used.start_offset, LEAST_BYTES))
        return refuse(job, "the job asks for more macro replays, page redraws, overprinting, cuts "
                           "or symbols than one job may; split it into smaller jobs");
    return !job->refused;
}
