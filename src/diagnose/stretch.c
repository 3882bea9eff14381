#include "diagnose/stretch.h"

#include <stdio.h>
#include <stdlib.h>

/* Room for all the warnings that a job may have, and for as many causes. */
enum { MOST_ENTRIES = 2200, MOST_ALIKE = 20 };

const escpos_profile *generic_profile(struct stretch *stretch)
{
    struct escpos_error error;
    if (!stretch->reference)
        stretch->reference = escpos_profile_builtin(escpos_profile_name(0), &error);
    stretch->ran_out_of_memory |= !stretch->reference;
    return stretch->reference;
}

static int compare_with_piece(const void *key, const void *item)
{
    const uint64_t offset = *(const uint64_t *)key;
    const struct piece *piece = item;
    return (offset >= piece->offset + piece->size) - (offset < piece->offset);
}

struct piece *piece_holding(const struct stretch *stretch, uint64_t offset)
{
    return stretch->piece_count ? bsearch(&offset, first_piece(stretch), stretch->piece_count,
                                          sizeof(struct piece), compare_with_piece)
                                : NULL;
}

struct entry *symptom_of(const struct stretch *stretch, const struct piece *piece, const char *code)
{
    struct entry *symptom = piece->symptom ? entry_at(stretch, piece->symptom - 1) : NULL;
    return symptom && has_code(symptom, code) ? symptom : NULL;
}

bool ends_line(const struct stretch *stretch, const struct piece *piece)
{
    const uint8_t *code = piece_bytes(stretch, piece).at;
    return piece->command &&
           (code[0] == '\n' || (code[0] == ESC && (code[1] == 'd' || code[1] == 'J')));
}

bool is_followed_by_data(const struct stretch *stretch, const struct piece *piece)
{
    const struct piece *next = next_piece(stretch, piece);
    return next && !next->command;
}

uint32_t add_entry(struct stretch *stretch, const struct entry *entry)
{
    if (entry_count(stretch) == MOST_ENTRIES ||
        !buffer_append(&stretch->entries, entry, sizeof *entry))
        return 0;
    return (uint32_t)entry_count(stretch);
}

static bool is_cause(const struct entry *entry, const char *code)
{
    return entry->level == LEVEL_CAUSE && has_code(entry, code);
}

uint32_t add_cause(struct stretch *stretch, const struct piece *piece, const char *code,
                   const char *format, ...)
{
    /* In a flood of one kind, the last cause stands for the rest. */
    const size_t count = entry_count(stretch);
    if (count >= MOST_ALIKE && is_cause(entry_at(stretch, count - 1), code) &&
        is_cause(entry_at(stretch, count - MOST_ALIKE), code))
        return (uint32_t)count;
    struct entry cause = {piece->offset, piece->size, piece->y, piece->time_us,
                          .level = LEVEL_CAUSE};
    va_list values;
    va_start(values, format);
    cause.cure_at = advise_with(cause.message, format, values);
    va_end(values);
    snprintf(cause.code, sizeof cause.code, "%s", code);
    return add_entry(stretch, &cause);
}

struct edit *offer_edit(struct stretch *stretch, uint32_t entry)
{
    if (!stretch->wants_offers || !entry ||
        !buffer_append(&stretch->offers, &(struct offer){.entry = entry}, sizeof(struct offer)))
        return NULL;
    return &offer_at(stretch, offer_count(stretch) - 1)->edit;
}

uint32_t offer_splice(struct stretch *stretch, uint32_t entry, const struct piece *piece, size_t at,
                      size_t removed, struct bytes added)
{
    edit_splice(offer_edit(stretch, entry), piece->offset + at, removed, added);
    return entry;
}

uint32_t offer_number(struct stretch *stretch, uint32_t entry, const struct piece *piece, size_t at,
                      size_t size, uint64_t number)
{
    /* With the bytes before it, so that a message shows which command is meant. */
    uint8_t header[32];
    memcpy(header, bytes_from(stretch, piece).at, at);
    for (size_t i = 0; i < size; i++)
        header[at + i] = (uint8_t)(number >> 8 * i);
    return offer_splice(stretch, entry, piece, 0, at + size, (struct bytes){header, at + size});
}

void drop_offers(struct stretch *stretch)
{
    for (size_t i = 0; i < offer_count(stretch); i++)
        edit_free(&offer_at(stretch, i)->edit);
    stretch->offers.size = 0;
}

bool explain_until(struct stretch *stretch, uint32_t cause, uint64_t until)
{
    if (cause) {
        entry_at(stretch, cause - 1)->spills = true;
        stretch->reach = (struct reach){cause, until};
    }
    return true;
}

uint32_t cause_of_waiting_text(const struct stretch *stretch, uint64_t offset)
{
    enum { MOST_PIECES_BACK = 200 };
    const struct piece *piece = piece_holding(stretch, offset);
    const size_t end = piece ? (size_t)(piece - first_piece(stretch)) : stretch->piece_count;
    for (size_t i = end; i-- > end - MIN(end, MOST_PIECES_BACK);) {
        piece = piece_at(stretch, i);
        if (ends_line(stretch, piece))
            break;
        if (piece->kind == STEP_TEXT)
            return piece->cause && entry_at(stretch, piece->cause - 1)->spills ? piece->cause : 0;
    }
    return 0;
}
