/* Writing JSON with jansson, safely for any text. */
#pragma once

#include "base/buffer.h"

#include <jansson.h>

/* Appends `value` compactly, and releases it. NULL marks `out` as failed. */
void append_json(struct buffer *out, json_t *value);

/* Since this, or append_json, was last called. */
bool json_has_run_out_of_memory(void);

/* A JSON string of any text, with what is not safe spelled as \xNN. */
json_t *json_safe_string(const char *text);
json_t *json_safe_bytes(struct bytes text);
json_t *json_hex_string(struct bytes bytes, bool spaced);

/* Adds the message's two parts to the object, as "cause" and "cure", and returns it. */
json_t *with_advice(json_t *warning, const char *message, size_t cure_at);
