/* The printer as a whole: reset, selection, sensors and the button. */
#include "core/commands/handlers.h"

bool is_spelled(escpos_printer *p, struct bytes arg, const char *letters)
{
    return (arg.size >= strlen(letters) && memcmp(arg.at, letters, strlen(letters)) == 0) ||
           warn(p, BAD_PARAMETER, "it is ignored without the letters %s", letters);
}

void on_initialise(escpos_printer *p, struct bytes arg)
{
    /* Hosts wake a printer with a blank character, and then send this. */
    if (line_has_ink(p) || p->page.has_unprinted || p->memory.graphic.dots)
        warn(p, UNPRINTED, "it discards what was waiting to be printed; print that first, with LF");
    printer_initialise(p);
}

void on_select(escpos_printer *p, struct bytes arg)
{
    const unsigned before = current_signals(p);
    p->parser.deselected = !(arg.at[0] & 1);
    if (!p->parser.deselected)
        p->parser.discarded_bytes = 0;
    announce_status(p, before);
}

void on_stop_sensors(escpos_printer *p, struct bytes arg)
{
    const unsigned before = current_signals(p);
    p->settings.stops_at_near_end = arg.at[0] & 3;
    announce_status(p, before);
}

void on_disable_button(escpos_printer *p, struct bytes arg)
{
    p->settings.button_disabled = arg.at[0] & 1;
}

void on_enable_button(escpos_printer *p, struct bytes arg)
{
    p->settings.button_disabled = !(arg.at[0] & 1);
}

void on_sleep_delay(escpos_printer *p, struct bytes arg)
{
    enum { SHORTEST_MS = 200 };
    p->settings.sleep_ms = le16(arg.at) ? MAX(le16(arg.at) * 10, SHORTEST_MS) : 0;
}

void on_other_station(escpos_printer *p, struct bytes arg)
{
    warn(p, NO_EFFECT,
         "it is for slip, label, cheque or ink printers, and this one has only a "
         "thermal roll; leave it out");
}

void on_choose_paper(escpos_printer *p, struct bytes arg)
{
    enum { ROLL_BITS = 3 };
    if (arg.at[0] & ~ROLL_BITS)
        on_other_station(p, arg);
}

void on_unknown_letter(escpos_printer *p, struct bytes arg)
{
    warn_unknown(p, (struct bytes){p->parser.bytes.at, 3}, 3, "it is skipped by its length");
}
