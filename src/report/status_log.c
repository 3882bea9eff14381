#include "report/status_log.h"

static json_int_t counted_from(uint64_t value, uint64_t first)
{
    return (json_int_t)(value - MIN(value, first));
}

static json_t *own_fields(const struct escpos_event *event, uint64_t first_row)
{
    switch (event->kind) {
    case ESCPOS_CUT:
        return json_pack("{sIss}", "y", counted_from(event->cut.y, first_row), "mode",
                         event->cut.partial ? "partial" : "full");
    case ESCPOS_PULSE:
        return json_pack("{sisisi}", "pin", event->pulse.pin, "on_ms", event->pulse.on_ms, "off_ms",
                         event->pulse.off_ms);
    case ESCPOS_BEEP:
        return json_pack("{sisi}", "count", event->beep.count, "duration_ms",
                         event->beep.duration_ms);
    case ESCPOS_REPLY:
        return json_pack(
            "{sossss}", "hex",
            json_hex_string((struct bytes){event->reply.bytes, event->reply.size}, false), "to",
            event->reply.to, "meaning", event->reply.meaning);
    case ESCPOS_STATE:
        return json_pack("{ssss}", "key", event->state.key, "value", event->state.value);
    case ESCPOS_WARNING:
        return json_pack("{ssso}", "code", event->warning.code, "message",
                         json_safe_string(event->warning.message));
    case ESCPOS_END:
        return json_pack("{sIsfsI}", "rows", (json_int_t)event->end.rows, "paper_mm",
                         (double)event->end.paper_um / 1000, "duration_ms",
                         (json_int_t)(event->end.duration_us / 1000));
    }
    return NULL;
}

/* Takes over `fields`. */
static void append_line(struct buffer *out, const struct escpos_event *event, uint64_t first_offset,
                        json_t *fields)
{
    static const char names[][8] = {"cut", "pulse", "beep", "reply", "state", "warning", "end"};
    json_t *object = json_pack("{sssIsI}", "event", names[event->kind], "offset",
                               counted_from(event->offset, first_offset), "t_ms",
                               (json_int_t)(event->time_us / 1000));
    out->failed |= json_object_update_new(object, fields) != 0;
    append_json(out, object);
    buffer_append_byte(out, '\n');
}

void status_log_append(struct buffer *out, const struct escpos_event *event, uint64_t first_offset,
                       uint64_t first_row)
{
    append_line(out, event, first_offset, own_fields(event, first_row));
}

void status_log_append_finding(struct buffer *out, const struct finding *finding,
                               uint64_t first_offset, uint64_t first_row)
{
    json_t *fields = own_fields(&finding->event, first_row);
    json_t *judgement = json_pack("{sssIsIss*}", "level", level_name(finding->level), "size",
                                  (json_int_t)finding->size, "y",
                                  counted_from(finding->y, first_row), "follows", finding->follows);
    out->failed |= json_object_update_new(fields, judgement) != 0;
    append_line(out, &finding->event, first_offset,
                with_advice(fields, finding->event.warning.message, cure_place(&finding->event)));
}
