#include "core/printer/printer.h"

#include <stdlib.h>

/* All that a job can change and a later one can notice. */
struct set_aside {
    struct settings settings;
    struct memory memory;
    struct macro macro;
    struct journal journal;
    struct hex_dump dump;
    struct line line;
    struct page page;
    bool deselected;
    int spare_steps;
};

void inheritance_free(struct inheritance *inheritance)
{
    buffer_free(&inheritance->commands);
    buffer_free(&inheritance->macro);
    store_free(&inheritance->nv);
}

void printer_keep_journal(escpos_printer *p)
{
    p->firmware.journal.is_kept = true;
}

static bool get_all_but_nv(escpos_printer *p, struct inheritance *out)
{
    const struct macro *macro = &p->firmware.macro;
    printer_tidy_journal(p);
    journal_spell(&p->firmware.journal, true, &out->commands);
    if (macro->size && !macro->recording)
        buffer_append(&out->macro, macro->bytes, macro->size);
    out->spare_steps = p->mechanism.spare_steps;
    out->dumps_hex = p->firmware.dump.on;
    return !out->commands.failed && !out->macro.failed;
}

bool printer_get_inheritance(escpos_printer *p, struct inheritance *out)
{
    return get_all_but_nv(p, out) && store_copy(&out->nv, &p->memory.nv);
}

const struct store *printer_own_nv(const escpos_printer *p)
{
    return p->aside ? &p->aside->memory.nv : &p->memory.nv;
}

static void free_start(struct receipt_start *start)
{
    inheritance_free(&start->whole);
    buffer_free(&start->plain_commands);
}

static void mark_start(escpos_printer *p)
{
    struct journal *journal = &p->firmware.journal;
    free_start(&p->start);
    get_all_but_nv(p, &p->start.whole);
    journal_spell(journal, false, &p->start.plain_commands);
    p->start.offset = p->job.position;
    store_free(&p->firmware.uses.nv);
    p->firmware.uses = (struct journal_uses){0};
}

static struct buffer take_buffer(struct buffer *buffer)
{
    const struct buffer taken = *buffer;
    *buffer = (struct buffer){0};
    return taken;
}

bool printer_take_inheritance(escpos_printer *p, struct inheritance *out)
{
    struct journal_uses *uses = &p->firmware.uses;
    struct receipt_start *start = &p->start;
    if (uses->emptied_offset != start->offset + 1)
        out->commands =
            take_buffer(uses->has_recalled ? &start->whole.commands : &start->plain_commands);
    if (uses->has_recalled)
        out->macro = take_buffer(&start->whole.macro);
    out->spare_steps = start->whole.spare_steps;
    out->dumps_hex = start->whole.dumps_hex;
    out->nv = uses->nv;
    uses->nv = (struct store){0};
    mark_start(p);
    return !out->commands.failed && !out->macro.failed;
}

bool printer_run_silently(escpos_printer *p, struct bytes commands,
                          const struct escpos_callbacks *callbacks, void *user)
{
    struct firmware *fw = &p->firmware;
    const struct job job = p->job;
    struct mechanism mechanism = p->mechanism;
    p->job = (struct job){
        .callbacks = *callbacks, .user = user, .clock_ns = job.clock_ns, .is_silent = true};
    while (commands.size && !p->job.refused)
        commands = bytes_after(commands, firmware_step(fw, commands));
    const bool is_whole = !p->job.refused;
    /* Another printer may have read some of them as text, or as something else. */
    text_discard(fw);
    text_open_job(fw);
    parser_reset(&p->parser);
    page_leave(&p->layout);
    line_discard(&p->layout);
    fw->macro.repeats_left = fw->discarded_bytes = 0;
    p->parser.quiet_until = p->parser.in_spilled_data = false;
    mechanism.deselected = p->mechanism.deselected;
    p->mechanism = mechanism;
    p->job = job;
    return is_whole;
}

bool printer_inherit(escpos_printer *p, const struct inheritance *inheritance,
                     void (*on_command)(void *user, const struct escpos_command *command),
                     void *user)
{
    struct macro *macro = &p->firmware.macro;
    const bool is_whole =
        printer_run_silently(p, buffer_bytes(&inheritance->commands),
                             &(struct escpos_callbacks){.command = on_command}, user);
    *macro = (struct macro){.size = MIN(inheritance->macro.size, sizeof macro->bytes)};
    memcpy(macro->bytes, buffer_bytes(&inheritance->macro).at, macro->size);
    if (inheritance->dumps_hex)
        hex_dump_begin(&p->firmware);
    p->mechanism.spare_steps = inheritance->spare_steps % p->profile->steps_per_dot;
    return is_whole && store_copy(&p->memory.nv, &inheritance->nv);
}

bool printer_lend(escpos_printer *p, const struct inheritance *inheritance)
{
    struct firmware *fw = &p->firmware;
    struct set_aside *aside = p->aside = malloc(sizeof *aside);
    if (!aside)
        return false;
    *aside = (struct set_aside){p->settings,
                                p->memory,
                                fw->macro,
                                fw->journal,
                                fw->dump,
                                p->layout.line,
                                p->layout.page,
                                p->mechanism.deselected,
                                p->mechanism.spare_steps};
    p->settings = default_settings(p->profile, p->options.encoding);
    p->memory = (struct memory){0};
    fw->journal = (struct journal){.is_kept = aside->journal.is_kept};
    fw->dump = (struct hex_dump){0};
    p->layout.line = (struct line){0};
    p->layout.page = (struct page){0};
    p->mechanism.deselected = false;
    p->mechanism.watch_settings = &aside->settings;
    const bool is_lent = line_init(&p->layout) && printer_inherit(p, inheritance, NULL, NULL);
    if (is_lent)
        mark_start(p);
    else
        printer_end_loan(p);
    return is_lent;
}

void printer_end_loan(escpos_printer *p)
{
    struct firmware *fw = &p->firmware;
    struct set_aside *aside = p->aside;
    if (!aside)
        return;
    page_leave(&p->layout);
    line_free(&p->layout.line);
    memory_free(&p->memory);
    journal_free(&fw->journal);
    p->settings = aside->settings;
    p->memory = aside->memory;
    fw->macro = aside->macro;
    fw->journal = aside->journal;
    fw->dump = aside->dump;
    p->layout.line = aside->line;
    p->layout.page = aside->page;
    p->mechanism.deselected = aside->deselected;
    p->mechanism.spare_steps = aside->spare_steps;
    p->aside = NULL;
    p->mechanism.watch_settings = &p->settings;
    free(aside);
}

void printer_free_journal(escpos_printer *p)
{
    printer_end_loan(p);
    journal_free(&p->firmware.journal);
    store_free(&p->firmware.uses.nv);
    free_start(&p->start);
}
