/* The JSON receipt's member "inherited". */
#pragma once

#include "core/printer/inheritance.h"
#include "report/json.h"

/* Appends the member after a comma, unless there is nothing to it. */
void inheritance_write(const struct inheritance *inherited, struct buffer *out);

/* Passes over what is damaged: that only makes a reprint differ. False when out of memory. */
bool inheritance_read(json_t *object, struct inheritance *inherited);
