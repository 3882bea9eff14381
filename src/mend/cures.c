/* The edits that the printer's own warnings advise. */
#include "diagnose/patterns.h"
#include "mend/candidate.h"
#include "mend/oddness.h"
#include "mend/remnants.h"

enum { CURE_BITS = 4, ORDER_BITS = 8, MOST_PARTS_BACK = 64 };

struct curing {
    struct bytes job;
    const struct trial *reading;
    const struct entry *fault;
    size_t index; /* of the fault's part */
    struct buffer *candidates;
};

static struct bytes bytes_of(const struct curing *curing, const struct part *part)
{
    return first_bytes(bytes_after(curing->job, part->offset), part->size);
}

static void add(const struct curing *curing, size_t offset, size_t removed, struct bytes added,
                struct candidate candidate)
{
    candidate.bits = CURE_BITS;
    edit_splice(&candidate.edit, offset, removed, added);
    add_candidate(curing->candidates, candidate);
}

/* The last part before the fault that starts so, or that is text; NULL if none is near. */
static const struct part *find_before(const struct curing *curing, struct bytes pattern,
                                      bool or_text)
{
    for (size_t i = curing->index + 1; i-- > curing->index - MIN(curing->index, MOST_PARTS_BACK);) {
        const struct part *part = part_at(curing->reading, i);
        if (part->offset < curing->fault->offset &&
            (part->is_text ? or_text : matches_bytes(bytes_of(curing, part), pattern)))
            return part;
    }
    return NULL;
}

static void add_after(const struct curing *curing, const struct part *part, struct bytes added,
                      bool is_only_rival)
{
    const struct part *end = part_at(curing->reading, part_count(curing->reading) - 1);
    /* Bytes that the printer drops belong with the text before them. */
    while (part && part < end && !part[1].command && !part[1].is_text && part[1].size == 1)
        part++;
    if (part)
        add(curing, part->offset + part->size, 0, added,
            (struct candidate){.is_only_rival = is_only_rival});
}

/* A line feed would also print what is left of a slip, and then the job would pass. */
static bool is_meant_line(const struct curing *curing, const struct part *last)
{
    bool is_text = false;
    if (last && last + 1 < part_at(curing->reading, part_count(curing->reading)) &&
        last[1].is_mended)
        return false;
    for (const struct part *part = last; part && !part->ends_line;
         part = part > part_at(curing->reading, 0) ? part - 1 : NULL) {
        if (!part->command && part->bits >= SUSPECT_BITS && !part->is_on_purpose)
            return false;
        is_text |= part->is_text ? reads_as_text(bytes_of(curing, part))
                                 : matches(bytes_of(curing, part), "\x1b*");
    }
    return is_text;
}

/* Whether text follows a setting on its line, and so would be moved off it. */
static bool would_split_line(const struct curing *curing)
{
    const struct part *part = part_at(curing->reading, curing->index),
                      *end = part_at(curing->reading, part_count(curing->reading));
    while (part < end && part->command && part->command->flags & SETS)
        part++;
    return part < end && part->offset > curing->fault->offset &&
           (part->is_text || matches(bytes_of(curing, part), "\t"));
}

bool has_meant_text_before(struct bytes job, const struct trial *reading, const struct entry *fault)
{
    const struct curing curing = {job, reading, fault, part_holding(reading, fault->offset), NULL};
    return part_count(reading) &&
           is_meant_line(&curing, find_before(&curing, string_bytes("\x1b*"), true));
}

static void print_what_waits(const struct curing *curing)
{
    const struct part *last = find_before(curing, string_bytes("\x1b*"), true);
    if (!would_split_line(curing))
        add_after(curing, last, string_bytes("\n"), !is_meant_line(curing, last));
    if (!has_code(curing->fault, "unprinted"))
        return;
    add(curing, curing->fault->offset, 0, string_bytes("\f"), (struct candidate){0});
    add_after(curing, find_before(curing, string_bytes("\x1d(L``0p"), false),
              (struct bytes)LITERAL("\x1d(L\x02\00002"), false);
}

static void feed_before_cut(const struct curing *curing, const struct part *cut)
{
    const struct bytes bytes = bytes_of(curing, cut);
    /* With parameters after it, ESC i is another maker's command. */
    const struct bytes after = bytes_after(curing->job, cut->offset + cut->size);
    if (cut->size == 2 && after.size > 1 && after.at[0] < 8 && after.at[1] < 8)
        return;
    const bool is_full = matches(bytes, "\x1dV`") && !(bytes.at[2] & 1);
    add(curing, cut->offset, cut->size,
        (struct bytes){(const uint8_t[]){GS, 'V', is_full ? 65 : 66, 0}, 4},
        (struct candidate){.cure = "this cut feeds first"});
}

/* The widest module that fits. A scanner cannot be relied on for a module of one dot. */
static void narrow_symbol(const struct curing *curing, const struct part *symbol)
{
    enum { WIDEST = 15, NARROWEST = 2 };
    const struct bytes bytes = bytes_of(curing, symbol);
    uint8_t matrix[] = {GS, '(', 'k', 3, 0, bytes.size > 5 ? bytes.at[5] : 0, 'C', 0};
    uint8_t bars[] = {GS, 'w', 0};
    const bool has_bars = matches(bytes, "\x1dk");
    const struct bytes setting = {has_bars ? bars : matrix, has_bars ? sizeof bars : sizeof matrix};
    const struct part *old = find_before(curing, first_bytes(setting, setting.size - 1), false);
    const int widest = MIN(old ? bytes_of(curing, old).at[old->size - 1] - 1 : 2, WIDEST);
    for (int dots = widest; dots >= NARROWEST; dots--) {
        matrix[sizeof matrix - 1] = bars[sizeof bars - 1] = (uint8_t)dots;
        add(curing, (old ? old : symbol)->offset, old ? old->size : 0, setting,
            (struct candidate){.is_fallback = dots < widest,
                               .cure = "that is the widest module that fits"});
    }
}

static void swap_with_next(const struct curing *curing, const struct part *part)
{
    const struct part *next = curing->index + 1 < part_count(curing->reading) ? part + 1 : NULL;
    struct candidate candidate = {.bits = ORDER_BITS,
                                  .cure = "send it after the command that now follows it"};
    if (!next || !next->command || !part->command)
        return;
    edit_splice(&candidate.edit, part->offset, part->size, string_bytes(""));
    edit_splice(&candidate.edit, next->offset + next->size, 0, bytes_of(curing, part));
    add_candidate(curing->candidates, candidate);
}

/* A program that writes \n as two characters does so on every line, so it has no real one. */
static void unescape_line_ends(const struct curing *curing)
{
    struct candidate candidate = {.bits = CURE_BITS, .is_channel = true};
    for (size_t i = 0; i < part_count(curing->reading); i++) {
        const struct part *part = part_at(curing->reading, i);
        const struct bytes bytes = bytes_of(curing, part);
        if (matches(bytes, "\n")) {
            edit_free(&candidate.edit);
            return;
        }
        for (size_t at = 0; part->is_text && at + 1 < bytes.size; at++) {
            if (bytes.at[at] == '\\' && is_among("nr", bytes.at[at + 1]))
                edit_splice(&candidate.edit, part->offset + at, 2,
                            string_bytes(bytes.at[at + 1] == 'n' ? "\n" : "\r"));
        }
    }
    add_candidate(curing->candidates, candidate);
}

void add_cures(struct bytes job, const struct trial *reading, const struct entry *fault,
               struct buffer *candidates)
{
    const struct curing curing = {job, reading, fault, part_holding(reading, fault->offset),
                                  candidates};
    if (!part_count(reading))
        return;
    const struct part *part = part_at(reading, curing.index);
    const bool precedes_line_feed = matches(bytes_after(job, part->offset + part->size), "\n") &&
                                    part->command && part->command->flags & SETS;
    if (has_code(fault, "nothing-stored") || (has_code(fault, "mid-line") && precedes_line_feed))
        swap_with_next(&curing, part);
    else if (has_code(fault, "mid-line") || has_code(fault, "unprinted"))
        print_what_waits(&curing);
    else if (has_code(fault, "cut-above-print") && part->command)
        feed_before_cut(&curing, part);
    else if (has_code(fault, "symbol-too-wide") && part->command)
        narrow_symbol(&curing, part);
    else if (has_code(fault, "spelt-out"))
        unescape_line_ends(&curing);
    else if (has_code(fault, "chinese-mode"))
        add(&curing, part->offset, 0, string_bytes("\x1c."), (struct candidate){0});
}
