/* A stretch of a job as the printer read it: its bytes, their pieces, and what was wrong. */
#pragma once

#include "core/printer/step.h"
#include "core/profile/profile.h"
#include "diagnose/edit.h"
#include "report/finding.h"

#define TO_THE_CUT (UINT64_MAX - 1)
#define TO_THE_END UINT64_MAX

enum { ESC = 0x1b, FS = 0x1c, GS = 0x1d, NO_PAGE = -1 };

/* A command, or a run of text. */
struct piece {
    uint64_t offset, size, y, time_us;
    uint32_t at, kept; /* its place among the stretch's bytes, which hold the start of a huge one */
    enum step_kind kind;
    bool is_whole, is_translated;
    const struct command *command;
    struct text_state text;
    int asked_page;          /* by the last ESC t, even if the printer refused; or NO_PAGE */
    uint32_t symptom, cause; /* the first warning on it and what explains it: an index plus one */
};

/* Where the piece at a job's offset put an image or a symbol. */
struct drawing {
    uint64_t offset;
    struct landing landing;
};

/* A warning of the printer's, or a cause that a rule found. */
struct entry {
    uint64_t offset, size, y, time_us;
    enum finding_level level;
    uint32_t cause;     /* of a consequence: an index plus one */
    bool spills;        /* this cause leaves stray text on the line */
    bool is_done;       /* it has been handed on, or a cause says the same and more */
    bool is_on_purpose; /* a note of something that libraries are known to send */
    char code[24], message[MESSAGE_SIZE];
    size_t cure_at;
};

/* The cause that explains all bytes up to an offset, which may lie in a later stretch. */
struct reach {
    uint32_t cause;
    uint64_t until;
};

/* An edit that may mend an entry's fault. Its offsets are the job's. */
struct offer {
    uint32_t entry; /* an index plus one */
    struct edit edit;
};

struct stretch {
    const escpos_profile *profile;
    struct buffer bytes, pieces, drawings, entries, offers;
    size_t piece_count; /* of those that are ready to be judged */
    struct reach reach;
    int image_searches;
    bool starts_job, ends_at_cut, has_high_bytes, wants_offers;
    bool has_acted;            /* the job has had a reply, a pulse or a beep */
    escpos_profile *reference; /* the generic printer, once it was needed */
    bool ran_out_of_memory;
};

static inline struct piece *first_piece(const struct stretch *stretch)
{
    return (struct piece *)(void *)stretch->pieces.at;
}

/* Both are NULL past the last. */
static inline struct piece *piece_at(const struct stretch *stretch, size_t index)
{
    return index < stretch->piece_count ? first_piece(stretch) + index : NULL;
}

static inline struct piece *next_piece(const struct stretch *stretch, const struct piece *piece)
{
    return piece_at(stretch, (size_t)(piece - first_piece(stretch)) + 1);
}

static inline struct bytes piece_bytes(const struct stretch *stretch, const struct piece *piece)
{
    return (struct bytes){buffer_bytes(&stretch->bytes).at + piece->at, piece->kept};
}

/* From the piece to the end of the stretch. */
static inline struct bytes bytes_from(const struct stretch *stretch, const struct piece *piece)
{
    return bytes_after(buffer_bytes(&stretch->bytes), piece->at);
}

static inline size_t entry_count(const struct stretch *stretch)
{
    return stretch->entries.size / sizeof(struct entry);
}

/* Adding an entry may move the others. */
static inline struct entry *entry_at(const struct stretch *stretch, size_t index)
{
    return (struct entry *)(void *)stretch->entries.at + index;
}

static inline size_t offer_count(const struct stretch *stretch)
{
    return stretch->offers.size / sizeof(struct offer);
}

static inline struct offer *offer_at(const struct stretch *stretch, size_t index)
{
    return (struct offer *)(void *)stretch->offers.at + index;
}

static inline bool has_code(const struct entry *entry, const char *code)
{
    return strcmp(entry->code, code) == 0;
}

static inline bool is_unknown(const struct piece *piece)
{
    return piece->kind == STEP_COMMAND && !piece->command;
}

/* The printer that knows every common command, and Epson's page numbers; NULL without memory. */
const escpos_profile *generic_profile(struct stretch *stretch);

/* The piece that holds the offset, or NULL. */
struct piece *piece_holding(const struct stretch *stretch, uint64_t offset);

/* The first warning on the piece if it has this code, or NULL. */
struct entry *symptom_of(const struct stretch *stretch, const struct piece *piece,
                         const char *code);

/* Whether it prints the line that is waiting. */
bool ends_line(const struct stretch *stretch, const struct piece *piece);

/* Whether the next piece is something other than a command that the printer knows. */
bool is_followed_by_data(const struct stretch *stretch, const struct piece *piece);

/* Both return the entry's index plus one, or 0 if there is no room. */
uint32_t add_entry(struct stretch *stretch, const struct entry *entry);
uint32_t add_cause(struct stretch *stretch, const struct piece *piece, const char *code,
                   const char *format, ...) PRINTF_LIKE(4);

/* An empty edit to fill in, which an experiment will try as the entry's cure. Of several for one
 * entry, the first that works is taken. NULL unless someone is experimenting. It lasts until the
 * next is offered. */
struct edit *offer_edit(struct stretch *stretch, uint32_t entry);

/* The same, for an edit in one place: `at` bytes into the piece. Returns `entry`. */
uint32_t offer_splice(struct stretch *stretch, uint32_t entry, const struct piece *piece, size_t at,
                      size_t removed, struct bytes added);

/* The same, for a number of `size` bytes, low byte first, that takes the place of as many. */
uint32_t offer_number(struct stretch *stretch, uint32_t entry, const struct piece *piece, size_t at,
                      size_t size, uint64_t number);
void drop_offers(struct stretch *stretch);

/* The cause put the printer out of step with the job until this offset. Returns true. */
bool explain_until(struct stretch *stretch, uint32_t cause, uint64_t until);

/* The cause of stray text that was still waiting on the line at this offset, or 0. */
uint32_t cause_of_waiting_text(const struct stretch *stretch, uint64_t offset);
