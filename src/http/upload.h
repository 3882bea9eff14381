/* Jobs that come over HTTP. */
#pragma once

#include "http/routes.h"

/* Says that a job is queued, or why not. `form` may be NULL. */
void answer_submission(struct call *call, bool is_queued, size_t size, const char *form);

/* print_again.c: queues the stored receipt that the query names. */
route_handler print_again;
