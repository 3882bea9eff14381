/* The commands that have made the printer's settings what they are. Run again from power-on, they
 * print nothing and give the same settings. core/printer/inheritance.h says what it is for. */
#pragma once

#include "core/state/memory.h"

struct journal_entry {
    const struct command *command; /* NULL for a reset */
    uint32_t at, size;             /* of its bytes */
    uint64_t address;              /* which character or graphic it defines, or 0 */
    bool on_page;                  /* its bytes enter page mode and leave it again */
    bool is_needed;                /* though a later one seemed to replace it */
};

/* What the bytes since some point have made use of. */
struct journal_uses {
    uint64_t emptied_offset; /* of their first reset that left nothing, plus 1; or 0 */
    bool has_recalled;       /* they ran a command that is RECALLS */
    struct store nv;         /* the items that they printed, as they were then */
};

/* Start it zeroed. */
struct journal {
    bool is_kept;
    struct buffer bytes, entries;
    size_t tidy_weight, sifted_weight; /* as the last tidying, and the last thorough one, left it */
};

enum { JOURNAL_ENTRY_WEIGHT = 64 };

static inline size_t journal_count(const struct journal *journal)
{
    return journal->entries.size / sizeof(struct journal_entry);
}

static inline struct journal_entry *journal_entry(const struct journal *journal, size_t index)
{
    return (struct journal_entry *)(void *)journal->entries.at + index;
}

/* Roughly what it costs to keep and to run, in bytes. */
static inline size_t journal_weight(const struct journal *journal)
{
    return journal->bytes.size + journal_count(journal) * JOURNAL_ENTRY_WEIGHT;
}

/* For a command that has just run, and for whatever acts as ESC @ does. */
void journal_add_command(struct firmware *fw, const struct command *command, struct bytes arg);
void journal_add_reset(struct firmware *fw);

/* As store_find, for what is about to be printed. */
const struct bitmap *use_stored(struct firmware *fw, const struct store *store,
                                enum escpos_nv_kind kind, unsigned key);

/* Appends the entries' bytes. */
void journal_spell(const struct journal *journal, bool with_images, struct buffer *out);
void journal_empty(struct journal *journal);
void journal_free(struct journal *journal);
