#include "files/status_log.h"

#include "core/base/utf8.h"

#include <stdlib.h>
#include <string.h>

/* jansson drops some failed allocations without a word, so they are noted here. */
static bool json_ran_out;

static void *allocate_for_json(size_t size)
{
    void *memory = malloc(size);
    json_ran_out |= !memory;
    return memory;
}

static __attribute__((constructor)) void watch_json_memory(void)
{
    json_set_alloc_funcs(allocate_for_json, free);
}

bool json_has_run_out_of_memory(void)
{
    const bool ran_out = json_ran_out;
    json_ran_out = false;
    return ran_out;
}

static int collect(const char *text, size_t size, void *out)
{
    return buffer_append(out, text, size) ? 0 : -1;
}

void append_json(struct buffer *out, json_t *value)
{
    const size_t flags = JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15);
    if (!value || json_dump_callback(value, collect, out, flags) != 0)
        out->failed = true;
    out->failed |= json_has_run_out_of_memory();
    json_decref(value);
}

static json_t *take_string(struct buffer *text)
{
    json_t *value = text->failed ? NULL : json_string_nocheck(buffer_string(text));
    json_ran_out |= text->failed;
    buffer_free(text);
    return value;
}

json_t *json_safe_string(const char *text)
{
    struct buffer safe = {0};
    append_escaped(&safe, string_bytes(text));
    return take_string(&safe);
}

json_t *json_hex_string(struct bytes bytes, bool spaced)
{
    struct buffer hex = {0};
    buffer_append_hex(&hex, bytes, spaced);
    return take_string(&hex);
}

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

void status_log_append(struct buffer *out, const struct escpos_event *event, uint64_t first_offset,
                       uint64_t first_row)
{
    static const char names[][8] = {"cut", "pulse", "beep", "reply", "state", "warning", "end"};
    json_t *object = json_pack("{sssIsI}", "event", names[event->kind], "offset",
                               counted_from(event->offset, first_offset), "t_ms",
                               (json_int_t)(event->time_us / 1000));
    out->failed |= json_object_update_new(object, own_fields(event, first_row)) != 0;
    append_json(out, object);
    buffer_append_byte(out, '\n');
}
