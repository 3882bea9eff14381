#include "core/commands/firmware.h"

static bool is_allowed(struct firmware *fw, unsigned flags)
{
    if (fw->layout->page.on && flags & STANDARD_MODE)
        return warn(fw->job, WRONG_MODE, "ignored in page mode; leave it first with FF or ESC S");
    if (!fw->layout->page.on && flags & PAGE_MODE)
        return warn(fw->job, WRONG_MODE, "ignored outside page mode; enter it first with ESC L");
    if ((flags & LINE_START && !line_is_at_start(fw->layout)) ||
        (flags & EMPTY_LINE && !line_is_empty(fw->layout)))
        return warn_mid_line(fw->job);
    return true;
}

void firmware_dispatch(struct firmware *fw, const struct command *command, struct bytes arg)
{
    if (profile_support(fw->profile, command) == IGNORED) {
        if (arg.size != 1 || (arg.at[0] != 0 && arg.at[0] != '0'))
            warn(fw->job, NO_EFFECT, "%s accepts this command and does nothing; leave it out",
                 fw->profile->name);
        parser_note(fw->parser, "no effect here");
        if (fw->journal.is_kept && command->flags & SETS) /* another printer may heed it */
            journal_add_command(fw, command, arg);
        return;
    }
    if (fw->options->warn_of_dialect && command_is_variant(command) &&
        !(command->flags & NEAR_EPSON))
        warn_of_variant(fw->parser, command);
    const uint64_t line_number = fw->layout->line.number;
    if (!(command->flags & REALTIME) && is_allowed(fw, command->flags) && command->run) {
        fw->job->was_mid_line = false;
        command->run(fw, arg);
        if (fw->journal.is_kept && !fw->job->was_mid_line)
            journal_add_command(fw, command, arg);
    }
    if (fw->layout->line.number != line_number)
        text_end_line(fw);
}

/* A deselected printer looks for nothing but ESC =. */
static void take_deselected(struct firmware *fw, uint8_t byte)
{
    const bool selects = fw->after_escape && byte == '=';
    fw->after_escape = byte == '\x1b';
    fw->discarded_bytes += selects ? -(uint64_t)1 : 1;
    parser_advance(fw->parser, 1);
    if (selects)
        parser_resume(fw->parser, string_bytes("\x1b="));
}

size_t firmware_step(struct firmware *fw, struct bytes input)
{
    if (fw->parser->state == AT_TEXT) {
        if (fw->dump.on || fw->mechanism->deselected) {
            (fw->dump.on ? hex_dump_byte : take_deselected)(fw, input.at[0]);
            return 1;
        }
        if (input.at[0] >= ' ')
            return text_step(fw, input);
        text_interrupt(fw);
    }
    return parser_step(fw->parser, input);
}

void firmware_finish(struct firmware *fw)
{
    const uint64_t line_number = fw->layout->line.number;
    hex_dump_flush(fw);
    line_finish(fw->layout);
    if (fw->layout->line.number != line_number)
        text_end_line(fw);
    if (fw->discarded_bytes)
        warn_plainly(fw->job, DESELECTED,
                     "the job ends with the printer deselected, and %" PRIu64
                     " bytes were discarded; select it with ESC = 1",
                     fw->discarded_bytes);
    fw->discarded_bytes = 0;
    if (fw->memory->graphic.dots)
        warn_plainly(fw->job, UNPRINTED,
                     "a graphic was buffered and never printed; send GS ( L fn 50");
    if (fw->macro.recording)
        warn_plainly(fw->job, UNPRINTED,
                     "the job ends while recording a macro; close it with GS :");
}

void firmware_initialise(struct firmware *fw)
{
    page_leave(fw->layout);
    line_discard(fw->layout);
    memory_initialise(fw->memory);
    if (fw->journal.is_kept)
        journal_add_reset(fw);
    const bool saved = fw->memory->has_saved_settings && fw->memory->resets_to_saved;
    *fw->settings =
        saved ? fw->memory->saved_settings : default_settings(fw->profile, fw->options->encoding);
}

void firmware_clear_buffers(struct firmware *fw)
{
    fw->has_cleared = true;
    fw->macro.repeats_left = 0;
    parser_reset(fw->parser);
    text_discard(fw);
    page_leave(fw->layout);
    line_discard(fw->layout);
    bitmap_free(&fw->memory->graphic);
    mechanism_clear(fw->mechanism);
}

void firmware_begin_receipt(struct firmware *fw)
{
    if (fw->options->limits_per_receipt && !fw->parser->replaying)
        fw->job->used = (struct usage){.start_offset = fw->job->position};
}
