#include "core/printer/printer.h"

void printer_watch_steps(escpos_printer *p, step_watcher *watcher, void *user)
{
    p->watcher = watcher;
    p->watcher_user = user;
}

void printer_forget_warnings(escpos_printer *p)
{
    p->job.used.warnings = 0;
}

size_t printer_awaits(const escpos_printer *p)
{
    const struct parser *parser = &p->parser;
    if (parser->state == AT_TEXT || parser->state == IN_CODE)
        return parser->state == IN_CODE;
    return parser->state == IN_BODY ? (size_t)MIN(parser->body_left, UINT32_MAX)
                                    : parser->needed - parser->bytes.size;
}

uint64_t printer_work_ns(const escpos_printer *p)
{
    return p->job.used.work;
}

bool printer_is_deselected(const escpos_printer *p)
{
    return p->mechanism.deselected;
}

static struct text_state text_state(const escpos_printer *p)
{
    const struct character_set *set = &p->settings.characters;
    const struct line *line = &p->layout.line;
    const struct text_style *style = &p->settings.style;
    return (struct text_state){
        .encoding = text_encoding(&p->settings),
        .table = set->table,
        .page_number = set->page_number,
        .national_set = set->national_set,
        .user_characters = style->user_characters,
        .inks_spaces = style->reversed || style->struck || style->narrow.underlined,
        .wrapped_dots = line->wrapped_dots && !p->layout.page.on ? line->wrapped_dots + line->x : 0,
        .room_dots = line_width(&p->layout),
        .cell_dots = text_cell_width(&p->layout),
        .end_dots = line->x,
    };
}

size_t printer_step_watched(escpos_printer *p, struct bytes input)
{
    struct step step = {.kind = STEP_COMMAND,
                        .offset = p->job.position,
                        .y = p->mechanism.rows,
                        .time_us = p->mechanism.clock_ns / 1000,
                        .continues = p->parser.state != AT_TEXT};
    if (!step.continues && (p->firmware.dump.on || p->mechanism.deselected))
        step.kind = STEP_SKIPPED;
    else if (!step.continues && input.at[0] >= ' ')
        step.kind = STEP_TEXT;
    if (!step.continues)
        p->layout.landing.box.height = 0;
    step.bytes = (struct bytes){input.at, firmware_step(&p->firmware, input)};
    step.ends = p->parser.state == AT_TEXT;
    if (step.kind == STEP_TEXT)
        step.text = text_state(p);
    if (step.kind == STEP_COMMAND)
        step.command = step.ends ? p->parser.previous : p->job.command;
    if (step.ends && p->layout.landing.box.height)
        step.landing = &p->layout.landing;
    step.is_low_on_warnings = p->job.used.warnings > MAX_WARNINGS * 9 / 10;
    p->watcher(p->watcher_user, &step);
    return step.bytes.size;
}
