/* Finds out why a job does not print as meant. It watches a printer, and changes no dots.
 *
 * It keeps the printer's warnings back until a cut or the end of the job, or until it has a fill of
 * bytes. Then it hands them on as findings, each cause ahead of its consequences.
 */
#pragma once

#include "base/buffer.h"
#include "report/finding.h"

struct diagnoser;
struct stretch;

/* The finding lasts until this returns. */
typedef void finding_sink(void *user, const struct finding *finding);

/* The printer must outlive it. NULL when out of memory. */
struct diagnoser *diagnoser_new(escpos_printer *printer, const escpos_profile *profile,
                                finding_sink *sink, void *user);
void diagnoser_free(struct diagnoser *diagnoser);

/* Give it each of the printer's events before acting on that event, and any warning of your own.
 * Every warning comes back through the sink. A NULL diagnoser ignores events. */
void diagnoser_add_event(struct diagnoser *diagnoser, const struct escpos_event *event);

/* For experiments: it is shown each stretch once that is judged, and may take the offers' edits. */
typedef void stretch_watcher(void *user, struct stretch *stretch);
void diagnoser_watch(struct diagnoser *diagnoser, stretch_watcher *watcher, void *user,
                     bool wants_offers);

/* Saves loading the first built-in profile, which some rules compare with. */
void diagnoser_lend_reference(struct diagnoser *diagnoser, escpos_profile *generic);

/* For the bytes from here to the job's end: whether our own translator encoded their text. Then
 * there is nothing to guess, and the scraps that it sends in each code page would mislead. */
void diagnoser_set_translated(struct diagnoser *diagnoser, bool is_translated);

/* Appends "ESC L, ESC W": the commands that have run, and that no source gives this printer. */
void diagnoser_list_assumed(const struct diagnoser *diagnoser, struct buffer *out);

/* If so, no warning was lost, but a cause may have been missed. */
bool diagnoser_ran_out_of_memory(const struct diagnoser *diagnoser);
