/* Keeps the journal short. A command seems to replace an earlier one of its kind, but may not, as
 * when something between them depended on the first. So a second printer runs the journal with and
 * without the earlier ones, and they go only if it ends up the same. */
#include "core/printer/printer.h"

enum {
    MOST_WEIGHT = 4 << 20, /* past either of these, all is forgotten */
    MOST_ENTRIES = 2048,
    MOST_TRIED_WEIGHT = 8 << 20, /* in one tidying; the next goes on */
    SLACK_WEIGHT = 1 << 10,
};

enum fate { STAYS, IN_DOUBT, GOES };

struct tidying {
    struct journal *journal;
    escpos_printer *twin;
    struct buffer fates; /* a byte for each entry */
    struct buffer commands, wanted_state, state;
    size_t tried_weight;
};

static void describe_bytes(const void *bytes, size_t size, struct buffer *out)
{
    buffer_append(out, &size, sizeof size);
    buffer_append(out, bytes ? bytes : "", size);
}

static void describe_image(const struct bitmap *image, struct buffer *out)
{
    buffer_append(out, &image->width, sizeof image->width);
    describe_bytes(image->dots, image->stride * (size_t)image->height, out);
}

static void describe_state(const escpos_printer *p, struct buffer *out)
{
    const struct memory *memory = &p->memory;
    const uint8_t flags[] = {p->mechanism.deselected, memory->has_saved_settings,
                             memory->resets_to_saved, (uint8_t)memory->symbol.type};
    out->size = 0;
    describe_bytes(flags, sizeof flags, out);
    describe_bytes(&p->settings, sizeof p->settings, out);
    describe_bytes(&memory->saved_settings, sizeof memory->saved_settings, out);
    describe_bytes(memory->user_glyphs,
                   memory->user_glyphs ? 2 * USER_CHARACTERS * sizeof *memory->user_glyphs : 0,
                   out);
    describe_bytes(memory->user_hanzi.at, memory->user_hanzi.size, out);
    describe_bytes(memory->symbol.data.at, memory->symbol.data.size, out);
    describe_bytes(memory->symbol.linear_data.at, memory->symbol.linear_data.size, out);
    describe_image(&memory->download, out);
    for (size_t i = 0; i < store_count(&memory->download_graphics); i++) {
        const struct stored_item *item = store_item(&memory->download_graphics, i);
        describe_bytes(&item->key, sizeof item->key, out);
        describe_image(&item->data, out);
    }
}

/* Runs all that is not gone, less those in doubt among entries [first, end). */
static bool find_state(struct tidying *t, size_t first, size_t end, struct buffer *state)
{
    escpos_printer *twin = t->twin;
    t->commands.size = 0;
    for (size_t i = 0; i < t->fates.size; i++) {
        const struct journal_entry *entry = journal_entry(t->journal, i);
        if (t->fates.at[i] == STAYS || (t->fates.at[i] == IN_DOUBT && (i < first || i >= end))) {
            buffer_append(&t->commands, t->journal->bytes.at + entry->at, entry->size);
            t->tried_weight += entry->size + JOURNAL_ENTRY_WEIGHT;
        }
    }
    memory_free(&twin->memory);
    twin->memory = (struct memory){0};
    twin->settings = default_settings(twin->profile, twin->options.encoding);
    twin->mechanism.deselected = false;
    const bool has_run =
        printer_run_silently(twin, buffer_bytes(&t->commands), &(struct escpos_callbacks){0}, NULL);
    describe_state(twin, state);
    return has_run && !t->commands.failed && !state->failed;
}

static bool can_do_without(struct tidying *t, size_t first, size_t end)
{
    return find_state(t, first, end, &t->state) && t->state.size == t->wanted_state.size &&
           memcmp(t->state.at, t->wanted_state.at, t->state.size) == 0;
}

/* Tries them all at once, then in shorter stretches where that fails. */
static void settle_doubts(struct tidying *t)
{
    uint8_t *fates = t->fates.at;
    const size_t count = t->fates.size;
    for (size_t first = 0, length = count; first < count && t->tried_weight < MOST_TRIED_WEIGHT;) {
        const size_t end = MIN(first + length, count);
        if (fates[first] != IN_DOUBT) {
            first++;
        } else if (can_do_without(t, first, end)) {
            for (; first < end; first++)
                fates[first] = fates[first] == IN_DOUBT ? GOES : STAYS;
            length *= 2;
        } else if (end - first > 1) {
            length = (end - first) / 2;
        } else {
            journal_entry(t->journal, first)->is_needed = true;
            fates[first++] = STAYS;
        }
    }
}

static bool seems_to_replace(const struct journal_entry *later, const struct journal_entry *entry,
                             bool is_thorough)
{
    return !later->command ||
           (later->command == entry->command && later->on_page == entry->on_page &&
            (is_thorough || later->address == entry->address));
}

/* Returns whether any is in doubt. */
static bool raise_doubts(struct tidying *t, bool is_thorough)
{
    const size_t count = journal_count(t->journal);
    bool has_doubts = false;
    for (size_t i = 0; i < count; i++) {
        const struct journal_entry *entry = journal_entry(t->journal, i);
        bool is_replaced = false;
        for (size_t later = i + 1;
             later < count && !is_replaced && (is_thorough || !entry->is_needed); later++)
            is_replaced = seems_to_replace(journal_entry(t->journal, later), entry, is_thorough);
        buffer_append_byte(&t->fates, is_replaced ? IN_DOUBT : STAYS);
        has_doubts |= is_replaced;
    }
    return has_doubts && !t->fates.failed;
}

static void remove_gone(struct tidying *t)
{
    struct journal *journal = t->journal;
    size_t count = 0, size = 0;
    for (size_t i = 0; i < t->fates.size; i++) {
        struct journal_entry entry = *journal_entry(journal, i);
        if (t->fates.at[i] == GOES)
            continue;
        memmove(journal->bytes.at + size, journal->bytes.at + entry.at, entry.size);
        entry.at = (uint32_t)size;
        size += entry.size;
        *journal_entry(journal, count++) = entry;
    }
    journal->bytes.size = size;
    journal->entries.size = count * sizeof(struct journal_entry);
}

/* Without the memory for it, the journal stays as it is. */
static void tidy(escpos_printer *p, bool is_thorough)
{
    struct tidying t = {.journal = &p->firmware.journal};
    const struct escpos_options options = {.encoding = p->options.encoding};
    if (raise_doubts(&t, is_thorough) && (t.twin = escpos_new(p->profile, &options, NULL, NULL)) &&
        find_state(&t, 0, 0, &t.wanted_state)) {
        settle_doubts(&t);
        remove_gone(&t);
    }
    escpos_free(t.twin);
    buffer_free(&t.fates);
    buffer_free(&t.commands);
    buffer_free(&t.wanted_state);
    buffer_free(&t.state);
}

void printer_tidy_journal(escpos_printer *p)
{
    struct journal *journal = &p->firmware.journal;
    if (journal_weight(journal) == journal->tidy_weight)
        return;
    tidy(p, false);
    if (journal_weight(journal) > 2 * journal->sifted_weight + SLACK_WEIGHT) {
        tidy(p, true);
        journal->sifted_weight = journal_weight(journal);
    }
    if (journal_weight(journal) > MOST_WEIGHT || journal_count(journal) > MOST_ENTRIES)
        journal_empty(journal);
    journal->tidy_weight = journal_weight(journal);
}
