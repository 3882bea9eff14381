/* Prints the start of some bytes, with an edit or without, and keeps how they were read. */
#pragma once

#include "core/printer/inheritance.h"
#include "diagnose/stretch.h"
#include "setup/setup.h"

/* The printer that experiments run on, and what they may still spend. */
struct rig {
    const escpos_profile *profile;
    struct escpos_options options;
    const struct repeated *allowed_codes;
    const struct inheritance *start; /* what earlier bytes left in the printer */
    bool warns_of_dump;              /* that the job seems to be bytes written out */
    int64_t budget_ns;               /* roughly: work is counted, not timed */
    escpos_profile *reference;       /* the diagnosers', loaded once */
    bool ran_out_of_memory;
};

/* Whether a warning with this code does not fail the job. */
bool allows_code(const struct rig *rig, const char *code);

/* A piece of the job. */
struct part {
    uint32_t offset, size;
    const struct command *command;
    int bits; /* its oddness */
    bool is_text;
    bool is_explained;  /* a rule or a note tells why it is there */
    bool is_on_purpose; /* a command that libraries send to printers that may not know it */
    bool has_note;      /* the printer, or a rule, has said that it is harmless */
    bool ends_line;     /* after it nothing waits to be printed */
    bool is_mended;     /* by an earlier edit, so it is no evidence of how the job is written */
};

/* Start it zeroed. It can be run again and again. */
struct trial {
    struct buffer parts;
    struct buffer
        faults; /* of struct entry: those that fail the job and what follows from them, in order */
    struct buffer offers; /* whose `entry` is the fault's offset */
    size_t end;           /* all these lie before it */
    int odd_bits, fault_bits;
    size_t content;   /* how many lines of prose, cuts, pulses and plain settings there are */
    uint64_t outcome; /* a hash of the paper and the actions */
    bool was_refused;
};

/* Judges the bytes up to `horizon` and the command that lies across it. More are printed, for the
 * rules to see what follows. The horizon is in the unedited job, and the results in the edited. */
void trial_run(struct rig *rig, struct bytes job, const struct edit *edit, size_t horizon,
               struct trial *trial);
void trial_free(struct trial *trial);

/* Whether the fault shows bytes that the printer misread, and not a choice that it cannot meet. */
bool is_misreading(const struct entry *fault);

static inline size_t part_count(const struct trial *trial)
{
    return trial->parts.size / sizeof(struct part);
}

static inline const struct part *part_at(const struct trial *trial, size_t index)
{
    return (const struct part *)(const void *)trial->parts.at + index;
}

/* The index of the part that holds the offset, or else of the last one; 0 if there is none. */
size_t part_holding(const struct trial *trial, size_t offset);

static inline size_t fault_count(const struct trial *trial)
{
    return trial->faults.size / sizeof(struct entry);
}

static inline const struct entry *fault_at(const struct trial *trial, size_t index)
{
    return (const struct entry *)(const void *)trial->faults.at + index;
}
