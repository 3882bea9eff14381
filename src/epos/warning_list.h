/* Warnings about a job that are known before it prints, kept in a buffer. */
#pragma once

#include "base/advice.h"
#include "base/buffer.h"

/*  Past the first thousand, only a new code is added. */
void warning_list_add(struct buffer *list, const struct escpos_event *warning);

/* False past the last. The event lasts until the list changes. */
bool warning_list_get(const struct buffer *list, size_t index, struct escpos_event *warning);
