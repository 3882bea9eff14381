#include "report/json.h"

#include "base/advice.h"
#include "base/utf8.h"
#include "system/lazy_libraries.h"

#include <stdlib.h>
#include <string.h>

/* jansson drops some failed allocations without a word, so they are noted here. */
static _Thread_local bool json_ran_out;

/* After one failure all fail, until it has been noticed. jansson's parser would otherwise go on to
 * copy a string that it has only half kept, and overrun it. */
static void *allocate_for_json(size_t size)
{
    void *memory = json_ran_out ? NULL : malloc(size);
    json_ran_out |= !memory;
    return memory;
}

static void watch_json_memory(void)
{
    json_set_alloc_funcs(allocate_for_json, free);
}

static __attribute__((constructor)) void set_up_jansson(void)
{
    static struct library_setup setup = {.library = "libjansson", .run = watch_json_memory};
    set_up_when_loaded(&setup);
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
    return json_safe_bytes(string_bytes(text));
}

json_t *json_safe_bytes(struct bytes text)
{
    struct buffer safe = {0};
    append_escaped(&safe, text);
    return take_string(&safe);
}

json_t *json_hex_string(struct bytes bytes, bool spaced)
{
    struct buffer hex = {0};
    buffer_append_hex(&hex, bytes, spaced);
    return take_string(&hex);
}

json_t *with_advice(json_t *warning, const char *message, size_t cure_at)
{
    json_t *advice = json_pack("{soso*}", "cause", json_safe_bytes(cause_in(message, cure_at)),
                               "cure", cure_at ? json_safe_string(message + cure_at) : NULL);
    json_ran_out |= json_object_update_new(warning, advice) != 0;
    return warning;
}
