#include "core/commands/handlers.h"

static void add_entry(struct firmware *fw, struct journal_entry entry, struct bytes bytes)
{
    struct journal *journal = &fw->journal;
    entry.at = (uint32_t)journal->bytes.size;
    buffer_append_string(&journal->bytes, entry.on_page ? "\x1bL" : "");
    buffer_append(&journal->bytes, bytes.at, bytes.size);
    buffer_append_string(&journal->bytes, entry.on_page ? "\x1bS" : "");
    entry.size = (uint32_t)journal->bytes.size - entry.at;
    if (journal->bytes.failed || !buffer_append(&journal->entries, &entry, sizeof entry)) {
        journal_free(journal);
        out_of_memory(fw->job);
    }
}

/* Only saves time: a definition is not tried for whether it replaces one of another address. */
static uint64_t address_of(const struct command *command, struct bytes arg)
{
    command_handler *const run = command->run;
    const size_t size = run == on_define_characters || run == on_define_graphic ? 3
                        : run == on_define_hanzi                                ? 2
                        : run == on_define_bmp                                  ? 5
                                                                                : 0;
    uint64_t address = 0;
    memcpy(&address, arg.at, MIN(size, arg.size));
    return address;
}

void journal_add_command(struct firmware *fw, const struct command *command, struct bytes arg)
{
    const struct journal_entry entry = {command, .address = address_of(command, arg),
                                        .on_page = fw->layout->page.on};
    const int serial = fw->settings->serial.value;
    fw->uses.has_recalled |= (command->flags & RECALLS) != 0;
    /* These two do more, so only what they leave is kept: the counter, and a fresh page area. */
    if (command->run == on_print_serial)
        add_entry(fw, entry,
                  (struct bytes){(const uint8_t[]){0x1d, 'C', '2', serial & 0xff, serial >> 8}, 5});
    else if (command->run == on_page_mode)
        add_entry(fw, entry, string_bytes(""));
    /* GS D may write NV memory, which is no setting. */
    else if (command->flags & (SETS | SETS_IMAGE) &&
             (command->run != on_define_bmp || arg.at[1] != 'C'))
        add_entry(fw, entry, buffer_bytes(&fw->parser->bytes));
}

void journal_add_reset(struct firmware *fw)
{
    struct journal *journal = &fw->journal;
    const struct memory *memory = fw->memory;
    if (store_count(&memory->download_graphics) || memory->has_saved_settings ||
        memory->resets_to_saved) {
        add_entry(fw, (struct journal_entry){0}, string_bytes("\x1b@"));
        return;
    }
    journal_empty(journal);
    if (!fw->uses.emptied_offset && !fw->parser->replaying)
        fw->uses.emptied_offset = fw->job->offset + 1;
}

const struct bitmap *use_stored(struct firmware *fw, const struct store *store,
                                enum escpos_nv_kind kind, unsigned key)
{
    const struct bitmap *data = store_find(store, kind, key);
    if (data && fw->journal.is_kept && store == &fw->memory->nv &&
        !store_find(&fw->uses.nv, kind, key) &&
        fw->uses.nv.used_bytes[kind] < (size_t)fw->profile->info.nv_image_bytes &&
        !store_put_copy(&fw->uses.nv, kind, key, data))
        out_of_memory(fw->job);
    return data;
}

void journal_spell(const struct journal *journal, bool with_images, struct buffer *out)
{
    bool has_characters = false;
    for (size_t i = 0; i < journal_count(journal); i++) {
        const struct journal_entry *entry = journal_entry(journal, i);
        const struct command *command = entry->command;
        has_characters |= command && command->run == on_define_characters;
        /* On some printers GS * erases the user's characters. */
        if (with_images || !command || !(command->flags & SETS_IMAGE) ||
            (has_characters && command->run == on_define_download))
            buffer_append(out, journal->bytes.at + entry->at, entry->size);
        else if (entry->on_page)
            buffer_append_string(out, "\x1bL\x1bS"); /* which resets the page's area */
    }
}

void journal_empty(struct journal *journal)
{
    journal->bytes.size = journal->entries.size = journal->tidy_weight = journal->sifted_weight = 0;
}

void journal_free(struct journal *journal)
{
    journal_empty(journal);
    buffer_free(&journal->bytes);
    buffer_free(&journal->entries);
}
