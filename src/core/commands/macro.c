#include "core/commands/handlers.h"

void macro_record(escpos_printer *p, struct bytes bytes, bool is_command)
{
    struct macro *macro = &p->macro;
    /* A command whose body was skipped is not all there, and would swallow what follows it. */
    if (!macro->recording || macro->overflowed ||
        (is_command && p->parser.position - p->parser.start != bytes.size))
        return;
    const size_t room = sizeof macro->bytes - macro->size;
    const size_t kept = bytes.size <= room ? bytes.size : is_command ? 0 : room;
    memcpy(macro->bytes + macro->size, bytes.at, kept);
    macro->size += kept;
    macro->overflowed = kept < bytes.size;
    if (macro->overflowed)
        warn_plainly(p, MEMORY_FULL,
                     "a macro holds %zu bytes, so the rest is not recorded; "
                     "shorten it",
                     sizeof macro->bytes);
}

void on_record_macro(escpos_printer *p, struct bytes arg)
{
    struct macro *macro = &p->macro;
    if (macro->replaying)
        return;
    macro->recording = !macro->recording;
    if (macro->recording)
        macro->size = macro->overflowed = false;
    parser_note(p, macro->recording ? "start" : "end");
}

void on_run_macro(escpos_printer *p, struct bytes arg)
{
    struct macro *macro = &p->macro;
    if (macro->replaying)
        return;
    if (macro->recording) {
        macro->size = macro->recording = false;
        warn(p, WRONG_MODE, "during recording it erases the macro; end that first with GS :");
        return;
    }
    if (!macro->size) {
        warn(p, NOTHING_STORED, "there is no macro; record one between two GS :");
        return;
    }
    macro->repeats_left = arg.at[0];
    macro->pause_ms = arg.at[1] * 100;
    macro->waits_for_button = arg.at[2] & 1 && p->options.paced;
    macro->replayed = 0;
    macro->replay_offset = p->offset;
    if (arg.at[2] & 1 && !p->options.paced)
        warn(p, APPROXIMATED,
             "the printer would wait for the feed button each time; here it runs "
             "on, except under `serve --realtime`");
}

void macro_step(escpos_printer *p)
{
    struct macro *macro = &p->macro;
    if (!macro->replayed && macro->pause_ms)
        queue_pause(p, macro->pause_ms);
    if (!macro->replayed && macro->waits_for_button)
        queue_wait_for_button(p);
    macro->replaying = true;
    const size_t used = parser_step(
        p, (struct bytes){macro->bytes + macro->replayed, macro->size - macro->replayed});
    macro->replaying = false;
    macro->replayed += used;
    spend(p, 300 + 100 * used);
    if (macro->replayed == macro->size) {
        macro->replayed = 0;
        macro->repeats_left--;
    }
}
