/* Text that the printer reads in one encoding, and that makes more sense in another. */
#include "diagnose/cast_letters.h"
#include "diagnose/guess.h"
#include "diagnose/language.h"
#include "diagnose/page_advice.h"
#include "diagnose/patterns.h"
#include "diagnose/recoding.h"
#include "diagnose/rules.h"
#include "diagnose/sample.h"

enum {

    MOST_BYTES_READ = 2048, /* in a stretch, which bounds the cost of a long roll */
    MOST_GROUPS = 24,
    MOST_REPORTS = 3,

};

/* The text that the printer reads in one way. */
struct group {
    const struct piece *like;
    struct sample odd, utf8; /* from lines that read badly, and from lines that are valid UTF-8 */
    struct sample money;     /* a line with a price whose sign is in another page */
    size_t sound_bytes;      /* from 80 up, in lines that read well */
};

static bool needs_encoding(const struct stretch *stretch, const struct piece *piece)
{
    return piece->kind == STEP_TEXT && !piece->cause && !piece->is_translated &&
           count_high_bytes(piece_bytes(stretch, piece));
}

static bool are_read_alike(const struct piece *a, const struct piece *b)
{
    return a->text.encoding == b->text.encoding && a->text.table == b->text.table &&
           a->asked_page == b->asked_page;
}

static bool is_utf8(const struct stretch *stretch, const struct piece *piece)
{
    return piece->text.encoding != ESCPOS_UTF8 &&
           count_utf8_characters(piece_bytes(stretch, piece)) != NOT_FOUND;
}

static bool is_blank_page(const struct piece *piece)
{
    return !piece->text.encoding && piece->text.table && piece->text.table->upper_half[0] == ' ' &&
           piece->text.table->upper_half[0x41] == ' ';
}

/* Whether the text costs so little that no other reading could beat it by much. */
static bool reads_well(const struct piece *piece, struct bytes text)
{
    const struct surprise surprise = measure_surprise(reading_of(piece), text);
    const int high_bytes = (int)count_high_bytes(text);
    return !is_blank_page(piece) &&
           (surprise.is_plain_latin || (surprise.is_of_one_kind && has_no_repeats(text)) ||
            4 * (surprise.bits - surprise.scripts_bits) <= 22 * high_bytes);
}

static void add_piece(const struct stretch *stretch, struct group *group, const struct piece *piece)
{
    struct bytes text = first_bytes(piece_bytes(stretch, piece), SAMPLE_BYTES - 2);
    /* Do not cut a UTF-8 sequence in two. */
    while (text.size < piece->kept && text.size > SAMPLE_BYTES / 2 &&
           (text.at[text.size] & 0xc0) == 0x80)
        text.size--;
    if (!group->money.first && guess_by_currency(piece, text))
        sample_add(&group->money, piece, text);
    /* A library that picks a page for each character leaves lone ones, which say nothing. */
    if (is_chart(text) || (text.size == 1 && !piece->text.encoding && !is_blank_page(piece)))
        return;
    if (is_utf8(stretch, piece)) {
        sample_add(&group->utf8, piece, text);
    } else if (reads_well(piece, text)) {
        group->sound_bytes += count_high_bytes(text);
    } else {
        sample_add(&group->odd, piece, text);
    }
}

static const char *code_for(const struct piece *piece, struct reading meant)
{
    if (meant.encoding == ESCPOS_UTF8)
        return "looks-like-utf8";
    return piece->text.encoding && piece->text.encoding != ESCPOS_UTF8 && !meant.encoding
               ? "chinese-mode"
               : "wrong-encoding";
}

static void describe_reading(const struct stretch *stretch, const struct piece *piece,
                             const struct guess *guess, struct buffer *out)
{
    const escpos_profile *profile = stretch->profile;
    const struct code_page *page = profile->pages[piece->text.page_number];
    const bool was_refused =
        !piece->text.encoding && piece->asked_page != NO_PAGE && !profile->pages[piece->asked_page];
    if (piece->text.encoding)
        buffer_printf(out, "the printer reads it as %s", reading_name(reading_of(piece)));
    else if (is_blank_page(piece))
        buffer_printf(out, "code page %d is blank, so it prints as spaces",
                      piece->text.page_number);
    else
        buffer_printf(out, "the printer reads it in code page %d (%s)", piece->text.page_number,
                      page ? page->name : reading_name(reading_of(piece)));
    if (was_refused)
        buffer_printf(out,
                      profile_may_omit(profile, profile->pages)
                          ? ", since no source gives it a page %d"
                          : ", since it has no page %d",
                      piece->asked_page);
    if (guess->printer)
        buffer_printf(out, ": ESC t %d means %s on other printers, such as %s", piece->asked_page,
                      reading_name(guess->reading), guess->printer);
    else if (!is_blank_page(piece) && !was_refused)
        buffer_append_string(out, " and garbles it");
}

static void tie_to_cause(struct stretch *stretch, const struct piece *like, bool utf8,
                         uint32_t cause)
{
    for (struct piece *piece = piece_at(stretch, 0); piece; piece = next_piece(stretch, piece)) {
        const struct bytes bytes = piece_bytes(stretch, piece);
        const bool chooses_page = !utf8 && piece->command && bytes.size == 3 &&
                                  matches(bytes, "\x1bt") && bytes.at[2] == like->asked_page;
        if ((chooses_page && !piece->cause) ||
            (needs_encoding(stretch, piece) && are_read_alike(piece, like) &&
             (!utf8 || is_utf8(stretch, piece))))
            piece->cause = cause;
    }
}

static void report(struct stretch *stretch, const struct sample *sample, const struct guess *guess)
{
    const struct piece *piece = sample->first;
    const bool is_read = guess->reading.encoding || guess->reading.table;
    struct buffer words = {0}, cure = {0};
    char quote[QUOTE_SIZE];
    if (is_cast_reading(guess->reading)) {
        tie_to_cause(stretch, piece, false, report_cast_text(stretch, piece, guess->reading));
        return;
    }
    if (is_read)
        buffer_printf(&words, "this text is probably \"%s\" in %s, but ",
                      quote_text(guess->reading,
                                 first_bytes(piece_bytes(stretch, piece), SAMPLE_BYTES), quote),
                      reading_name(guess->reading));
    else
        buffer_append_string(&words, "this text needs a code page, but ");
    describe_reading(stretch, piece, guess, &words);
    if (is_read)
        advise_on_encoding(stretch->profile, &piece->text, guess->reading, sample_bytes(sample),
                           &cure);
    else
        buffer_append_string(&cure, "choose the text's own page with ESC t");
    stretch->ran_out_of_memory |= words.failed || cure.failed;
    const uint32_t cause = add_cause(stretch, piece, code_for(piece, guess->reading), "%s; %s",
                                     buffer_string(&words), buffer_string(&cure));
    tie_to_cause(stretch, piece, guess->reading.encoding == ESCPOS_UTF8, cause);
    if (is_read)
        offer_recoding(stretch, cause, guess->reading, sample_bytes(sample));
    buffer_free(&cure);
    buffer_free(&words);
}

/* How much better another reading must be. A page that the job chose, and lines that read well,
 * speak for the printer's. */
static int margin_bits(const struct group *group, const struct sample *sample)
{
    const size_t high_bytes = count_high_bytes(sample_bytes(sample));
    return 8 + (int)high_bytes * 3 / 4 + (int)MIN(group->sound_bytes, 16) +
           (group->like->text.encoding || group->like->asked_page > 0 ? 6 : 0);
}

static void judge_utf8(struct stretch *stretch, const struct group *group)
{
    const struct bytes text = sample_bytes(&group->utf8);
    const struct guess guess = {.reading.encoding = ESCPOS_UTF8};
    const int gain = measure_surprise(reading_of(group->like), text).bits -
                     measure_surprise(guess.reading, text).bits;
    /* Text in another encoding is seldom valid UTF-8 by chance on every line. */
    const bool is_all_valid =
        !group->sound_bytes && !group->odd.size && !group->like->text.encoding;
    const int margin =
        is_all_valid ? 4 : margin_bits(group, &group->utf8) + (int)MIN(group->odd.size, 8);
    if (gain > margin || is_blank_page(group->like))
        report(stretch, &group->utf8, &guess);
}

static void judge_odd(struct stretch *stretch, const struct group *group)
{
    const struct piece *piece = group->odd.first;
    const struct bytes text = sample_bytes(&group->odd);
    const int most_bits = 16 + 9 * (int)count_high_bytes(text); /* of text in any language */
    const int printed_bits = measure_surprise(reading_of(piece), text).bits;
    const int margin = margin_bits(group, &group->odd);
    const int to_beat = is_blank_page(piece) ? most_bits : MIN(most_bits, printed_bits - margin);
    struct guess guess = best_guess(piece, text, to_beat + margin);
    if (guess.bits < to_beat + margin / 2)
        prefer_other_numbering(&guess, piece, text);
    if (guess.bits < to_beat)
        report(stretch, &group->odd, &guess);
    else if (is_blank_page(piece))
        report(stretch, &group->odd, &(struct guess){0});
}

static void judge_money(struct stretch *stretch, const struct sample *money)
{
    const struct piece *piece = money->first;
    const struct bytes text = first_bytes(piece_bytes(stretch, piece), SAMPLE_BYTES);
    const struct guess guess = {.reading.table = guess_by_currency(piece, text)};
    if (!guess.reading.table)
        return;
    /* The line's other words must not fare worse. */
    if (measure_surprise(guess.reading, text).bits <=
        measure_surprise(reading_of(piece), text).bits + 3)
        report(stretch, money, &guess);
}

/* The printer guesses from one line, and the rules here have seen more. */
static void drop_printers_guess(struct stretch *stretch, const char *code)
{
    for (size_t i = 0; i < entry_count(stretch); i++) {
        struct entry *entry = entry_at(stretch, i);
        if (entry->level == LEVEL_WARNING && has_code(entry, code)) {
            entry->level = LEVEL_NOTE;
            entry->is_done = true;
        }
    }
}

/* Judges all the text from `like` on that the printer reads as it reads that piece. */
static void judge_group(struct stretch *stretch, const struct piece *like)
{
    struct group group = {.like = like};
    size_t read = 0;
    for (const struct piece *piece = like; piece; piece = next_piece(stretch, piece)) {
        if (!are_read_alike(piece, like) || !needs_encoding(stretch, piece))
            continue;
        /* Past its share, only a line that is UTF-8 is worth the look. */
        if (read < MOST_BYTES_READ || is_utf8(stretch, piece))
            add_piece(stretch, &group, piece);
        read += count_high_bytes(piece_bytes(stretch, piece));
    }
    if (group.utf8.size)
        judge_utf8(stretch, &group);
    if (group.odd.size)
        judge_odd(stretch, &group);
    if (group.money.size && !group.money.first->cause)
        judge_money(stretch, &group.money);
    if (like->text.encoding && !like->cause && group.sound_bytes > group.odd.size + 2)
        drop_printers_guess(stretch, "chinese-mode");
}

void find_wrong_encodings(struct stretch *stretch)
{
    const struct piece *judged[MOST_GROUPS];
    const size_t most_entries = entry_count(stretch) + MOST_REPORTS;
    size_t count = 0;
    if (!stretch->has_high_bytes)
        return;
    drop_printers_guess(stretch, "looks-like-utf8");
    for (struct piece *piece = piece_at(stretch, 0); piece; piece = next_piece(stretch, piece)) {
        size_t known = 0;
        if (piece->kind != STEP_TEXT || entry_count(stretch) >= most_entries)
            continue;
        while (known < count && !are_read_alike(judged[known], piece))
            known++;
        if (known == count && count < MOST_GROUPS && needs_encoding(stretch, piece))
            judge_group(stretch, judged[count++] = piece);
    }
}
