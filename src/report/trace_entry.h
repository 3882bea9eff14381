/* Commands and warnings as JSON objects, for `trace`, `check` and the inspector. */
#pragma once

#include "report/json.h"
#include "report/warnings.h"

json_t *trace_entry(const struct escpos_command *command);
json_t *warning_entry(const struct folded_warning *warning);
json_t *warning_entries(const struct warnings *warnings);

/* The warning's edit, with its words. */
json_t *edit_entry(const struct folded_warning *warning);
