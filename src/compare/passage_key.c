/* Spells what its matches leave of a passage. */
#include "compare/passage.h"

/* Stand for what a key does not spell. No text holds a control character. */
enum { A_MATCH = 1, AN_IMAGE, A_CAPTION };

/* Matches that touch or overlap are one. */
static void add_match(struct passage *passage, pattern_set patterns, bool continues)
{
    if (continues && passage->matches.size) {
        ((pattern_set *)(void *)(passage->matches.at + passage->matches.size))[-1] |= patterns;
        return;
    }
    buffer_append(&passage->matches, &patterns, sizeof patterns);
    buffer_append_byte(&passage->key, A_MATCH);
}

static bool has_match(const struct passage_reader *reader)
{
    for (size_t i = 0; i < reader->passage.text.size; i++) {
        if (matched_bytes(reader)[i])
            return true;
    }
    return false;
}

/* For a symbol, or a line with no boxes, whose indent and padding change with a match's length. */
static void spell_text(struct passage_reader *reader)
{
    struct passage *passage = &reader->passage;
    const pattern_set *matched = matched_bytes(reader);
    const uint8_t *text = passage->text.at;
    const bool is_padded = passage->head.printed.kind == ESCPOS_TEXT && has_match(reader);
    for (size_t i = 0; i < passage->text.size; i++) {
        if (matched[i])
            add_match(passage, matched[i], i && matched[i - 1]);
        else if (!is_padded || text[i] != ' ' || (i && text[i - 1] != ' '))
            buffer_append_byte(&passage->key, text[i]);
    }
    if (is_padded && passage->key.size && passage->key.at[passage->key.size - 1] == ' ')
        passage->key.size--;
}

static pattern_set patterns_over(const struct passage_reader *reader, const struct piece *piece)
{
    pattern_set patterns = 0;
    for (size_t i = 0; i < piece->size; i++)
        patterns |= matched_bytes(reader)[piece->at + i];
    return patterns;
}

static bool is_matched_between(const struct passage_reader *reader, const struct piece *before,
                               const struct piece *piece)
{
    size_t at = before->at;
    while (at < piece->at && matched_bytes(reader)[at])
        at++;
    return before->patterns && piece->patterns && at == piece->at;
}

/* What an ignored rectangle touches is left to the dots, which know its edges exactly. */
static void mark_pieces(struct passage_reader *reader)
{
    struct passage *passage = &reader->passage;
    size_t kept = 0;
    for (size_t i = 0; i < piece_count(passage); i++) {
        struct piece piece = *piece_at(passage, i);
        const enum cover cover = ignored_cover(reader->ignoring, piece.box);
        piece.patterns = patterns_over(reader, &piece);
        piece.is_space = piece.size == 1 && passage->text.at[piece.at] == ' ' && !piece.patterns;
        piece.continues_match =
            kept && is_matched_between(reader, piece_at(passage, kept - 1), &piece);
        if (cover == UNCOVERED || (cover == PARTLY_COVERED && piece.patterns))
            *piece_at(passage, kept++) = piece;
    }
    passage->pieces.size = kept * sizeof(struct piece);
}

/* Where there is a match the dots may have moved, so the key has the gaps and the images too. A gap
 * beside a match is left out, since the match may fill it. */
static void spell_pieces(struct passage_reader *reader)
{
    struct passage *passage = &reader->passage;
    bool may_move = false, follows_match = false;
    int reached = 0;
    for (size_t i = 0; i < piece_count(passage); i++)
        may_move |= piece_at(passage, i)->patterns != 0;
    for (size_t i = 0; i < piece_count(passage); i++) {
        const struct piece *piece = piece_at(passage, i);
        const struct box box = as_it_runs(piece->box, passage->head.printed.direction);
        if (piece->is_space)
            continue;
        if (may_move && passage->key.size && !piece->patterns && !follows_match &&
            box.x + piece->unrolled_dots > reached)
            buffer_append_byte(&passage->key, ' ');
        reached = box.x + piece->unrolled_dots + box.width;
        follows_match = piece->patterns != 0;
        if (piece->patterns)
            add_match(passage, piece->patterns, piece->continues_match);
        else if (piece->size)
            buffer_append(&passage->key, passage->text.at + piece->at, piece->size);
        else if (may_move)
            buffer_append_byte(&passage->key, AN_IMAGE);
    }
}

/* What the transcript's line leaves out. */
static void describe(const struct content_line *line, struct buffer *out)
{
    const struct escpos_event *event = &line->action;
    if (line->printed.kind == ESCPOS_SYMBOL)
        buffer_append_string(out, line->printed.settings ? line->printed.settings : "");
    else if (event->kind == ESCPOS_CUT)
        buffer_append_string(out, event->cut.partial ? "partial" : "full");
    else if (event->kind == ESCPOS_PULSE)
        buffer_printf(out, "pin %d, on %d ms, off %d ms", event->pulse.pin, event->pulse.on_ms,
                      event->pulse.off_ms);
    else
        buffer_printf(out, "%d times, %d ms", event->beep.count, event->beep.duration_ms);
}

/* A symbol's settings are left to its dots, which cannot vouch for its traits. */
static void spell_traits(struct passage_reader *reader)
{
    struct buffer *details = &reader->passage.details;
    const char *traits = strstr(buffer_string(details), "; ");
    if (traits && reader->reads_less)
        details->size -= strlen(traits);
    else if (traits)
        buffer_append_string(&reader->passage.key, traits);
}

void passage_spell(struct passage_reader *reader)
{
    struct passage *passage = &reader->passage;
    const struct escpos_line *line = &passage->head.printed;
    if (reader->reading == AS_TRANSCRIPT) {
        spell_text(reader);
        return;
    }
    mark_pieces(reader);
    if (line->kind == ESCPOS_ACTION || (line->kind == ESCPOS_SYMBOL && piece_count(passage))) {
        spell_text(reader);
        describe(&passage->head, &passage->details);
    } else if (line->is_caption && piece_count(passage) && reader->ignoring->pattern_count) {
        buffer_append_byte(&passage->key, A_CAPTION); /* its symbol's data speaks for it */
    } else {
        spell_pieces(reader);
    }
    if (line->kind == ESCPOS_ACTION)
        buffer_append(&passage->key, passage->details.at, passage->details.size);
    else if (passage->details.size)
        spell_traits(reader);
}

bool passages_agree(const struct passage *passage, const struct passage *other)
{
    const pattern_set *own = (const void *)passage->matches.at,
                      *others = (const void *)other->matches.at;
    bool agree = passage->head.printed.kind == other->head.printed.kind &&
                 buffers_are_equal(&passage->key, &other->key);
    for (size_t i = 0; agree && i < passage->matches.size / sizeof *own; i++)
        agree = own[i] & others[i];
    return agree;
}
