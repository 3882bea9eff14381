/* What the readers of each pasted form share. */
#pragma once

#include "input/pasted.h"
#include "input/peg.h"
#include "input/text.h"

enum { MOST_REPEATED_BYTES = 32 << 20 };

/* How every refusal of code ends. */
#define GET_HEX "; print the job as hex, as xxd FILE or Python's job.hex() does, and paste that"

#define WAS_CUT_SHORT "shows that the bytes were cut short; print them all, as hex or base64"
#define NOT_A_BYTE "is not a byte or a string" GET_HEX

enum encoding { ENCODING_UNNAMED, ENCODING_UTF8, ENCODING_OTHER, ENCODING_LATIN1 };

/* The first characters of each kind past ASCII whose encoding was not named. */
struct wide_characters {
    const char *control;    /* U+0080 to U+009F, which no text has */
    const char *escaped;    /* \u00a0 to \u00ff */
    const char *past_latin; /* past U+00FF */
};

struct reading {
    const char *text;
    enum input_format format;
    struct buffer bytes;
    size_t promised_size;   /* what the text says its length is */
    enum encoding encoding; /* of the strings being read */
    bool wide_are_bytes;    /* where it is unnamed; otherwise they become UTF-8 */
    struct wide_characters wide;
    struct parse *step; /* room for the events of an escape or a log prefix */
    struct pasted_form form;
    bool is_prose; /* so it prints as it stands */
    struct escpos_error error;
};

/* Fails, quoting the text at that place. */
bool reject(struct reading *reading, const char *at, const char *why);

/* Fails if the rule matches at `at` with an event that is refused. */
bool check_rule(struct reading *reading, struct grammar *grammar, const char *rule, const char *at);

/* As reject, but the reading goes on. Returns true. */
bool doubt(struct reading *reading, const char *at, const char *why);

/* Appends the last `size` bytes again and again, until there are `total`. */
bool repeat_bytes(struct reading *reading, const char *at, size_t size, uint64_t total);

bool holds_command(struct bytes bytes);

/* Whether bytes that may have been decoded by mistake are a job after all. */
bool looks_like_job(struct bytes bytes);

/* recognise.c */
bool recognise_and_read(struct reading *reading);

/* source.c: numbers, strings and code, as far as grammar.c accounts for them. */
bool read_source(struct reading *reading);

/* base64_text.c */
bool is_base64(const char *text);
bool read_base64(struct reading *reading);

/* dump.c: lines that start with an offset. */
bool is_dump(const char *text);
bool read_dump(struct reading *reading);

/* strace.c */
bool is_strace(const char *text);
bool read_strace(struct reading *reading);

/* log_lines.c: copies the text less prompts and each line's time, tag or address, and reads on in
 * the copy. With `labels`, also less words before a colon. */
bool strip_log_prefixes(struct reading *reading, bool labels, struct buffer *copy);
