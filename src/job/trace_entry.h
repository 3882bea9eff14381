/* Commands and warnings as JSON objects, for `trace`, `check` and the inspector. */
#pragma once

#include "files/status_log.h"
#include "job/messages.h"

json_t *trace_entry(const struct escpos_command *command);
json_t *warning_entries(const struct warnings *warnings);
