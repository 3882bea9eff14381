#include "report/trace_entry.h"

json_t *trace_entry(const struct escpos_command *command)
{
    enum { MOST_BYTES = 64 };
    const struct bytes start = {command->bytes, MIN(command->byte_count, MOST_BYTES)};
    return json_pack("{sIsIsososo}", "offset", (json_int_t)command->offset, "size",
                     (json_int_t)command->size, "hex", json_hex_string(start, false), "name",
                     json_safe_string(command->name), "meaning",
                     json_safe_string(command->meaning));
}

static json_t *splice_entry(const struct proven_edit *edit)
{
    return json_pack("{sIsIsIso*}", "offset", (json_int_t)edit->offset, "size",
                     (json_int_t)edit->size, "places", (json_int_t)edit->places, "hex",
                     edit->has_bytes
                         ? json_hex_string((struct bytes){edit->bytes, edit->byte_count}, false)
                         : NULL);
}

json_t *edit_entry(const struct folded_warning *warning)
{
    json_t *entry = splice_entry(&warning->edit);
    json_object_update_new(entry, json_pack("{ssso}", "code", warning->code, "message",
                                            json_safe_string(warning->message)));
    return with_advice(entry, warning->message, warning->cure_at);
}

json_t *warning_entry(const struct folded_warning *warning)
{
    json_t *entry = json_pack("{sIsssosIsssIsIsI}", "offset", (json_int_t)warning->offset, "code",
                              warning->code, "message", json_safe_string(warning->message), "count",
                              (json_int_t)warning->repeats + 1, "level", level_name(warning->level),
                              "size", (json_int_t)warning->size, "y", (json_int_t)warning->y,
                              "consequences", (json_int_t)warning->consequences);
    if (warning->edit.places)
        json_object_set_new(entry, "edit", splice_entry(&warning->edit));
    return with_advice(entry, warning->message, warning->cure_at);
}

json_t *warning_entries(const struct warnings *warnings)
{
    json_t *entries = json_array();
    for (size_t i = 0; i < warnings_count(warnings); i++)
        json_array_append_new(entries, warning_entry(warning_at(warnings, i)));
    return entries;
}
