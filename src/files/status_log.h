/* Events as lines of JSON. docs/output.md gives the fields. */
#pragma once

#include "core/base/buffer.h"

#include <jansson.h>

/* Appends the event and a line feed. Offsets and rows count from the given ones. */
void status_log_append(struct buffer *out, const struct escpos_event *event, uint64_t first_offset,
                       uint64_t first_row);

/* Appends `value` compactly, and releases it. NULL marks `out` as failed. */
void append_json(struct buffer *out, json_t *value);

/* Since this, or append_json, was last called. */
bool json_has_run_out_of_memory(void);

/* A JSON string of any text, with what is not safe spelled as \xNN. */
json_t *json_safe_string(const char *text);
json_t *json_hex_string(struct bytes bytes, bool spaced);
