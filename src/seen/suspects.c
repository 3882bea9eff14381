/* Which quirks are worth trying on a job. */
#include "base/utf8.h"
#include "seen/search.h"

static void add(struct buffer *quirks, enum quirk_kind kind, int subject, int value)
{
    const struct quirk quirk = {kind, subject, value, false};
    buffer_append(quirks, &quirk, sizeof quirk);
}

static void add_encodings(const struct search *search, struct buffer *quirks)
{
    static const enum escpos_encoding encodings[] = {ESCPOS_GB18030,   ESCPOS_GBK,    ESCPOS_BIG5,
                                                     ESCPOS_SHIFT_JIS, ESCPOS_EUC_KR, ESCPOS_UTF8};
    const struct survey *survey = search->survey;
    const bool starts_on = search->job->encoding || search->job->profile->chinese_at_power_on;
    if (starts_on && survey->has_multibyte_text)
        add(quirks, STARTS_MULTIBYTE, 0, ESCPOS_ENCODING_DEFAULT);
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        if (!starts_on && survey->has_single_byte_text)
            add(quirks, STARTS_MULTIBYTE, 0, (int)encodings[i]);
        if (survey->has_multibyte_text)
            add(quirks, OTHER_ENCODING, 0, (int)encodings[i]);
    }
}

/* The sighting's characters beyond ASCII; only those that the job's own paper lacks, if any are. */
static void list_strange_characters(const struct search *search, struct buffer *out)
{
    const struct folded typed = folded_of(&search->sighting.text);
    for (int takes_all = 0; takes_all <= 1 && !out->size; takes_all++) {
        for (size_t i = 0; i < typed.count; i++) {
            const uint32_t character = typed.at[i];
            if ((character >= 0x80 || search->sighting.is_foreign[character]) &&
                !folded_holds(folded_of(out), character) &&
                (takes_all || !folded_holds(folded_of(&search->lab.text), character)))
                buffer_append(out, &character, sizeof character);
        }
    }
}

struct page_use {
    const struct byte_set *bytes;
    const struct code_page *own;
    struct folded typed, strange;
};

static uint32_t character_in(const struct code_page *page, size_t byte)
{
    const struct code_page *table = page ? code_page_table(page) : NULL;
    return table && table->upper_half[byte] ? fold_character(table->upper_half[byte])
                                            : REPLACEMENT_CHARACTER;
}

/* A page that some printer has there needs only to change something that the user may have seen.
 * Any other must give all the strange characters. */
static bool is_worth_trying(const struct page_use *use, const struct code_page *page,
                            bool is_built_in)
{
    uint32_t characters[COUNT_OF(use->bytes->has)];
    struct folded given = {characters, 0};
    bool shows = false;
    if (!is_built_in && !use->strange.count)
        return false;
    for (size_t byte = 0; byte < COUNT_OF(characters); byte++) {
        if (!use->bytes->has[byte])
            continue;
        const uint32_t character = characters[given.count++] = character_in(page, byte);
        const bool is_unseen = !character || character == REPLACEMENT_CHARACTER;
        shows = shows || (character != character_in(use->own, byte) &&
                          ((is_built_in && is_unseen) || folded_holds(use->typed, character)));
    }
    for (size_t i = 0; shows && !is_built_in && i < use->strange.count; i++)
        shows = folded_holds(given, use->strange.at[i]);
    return shows;
}

static void add_tables(const struct search *search, const struct page_use *use,
                       enum quirk_kind kind, int number, struct buffer *quirks)
{
    for (size_t table = 0; use->bytes->is_used && table < code_page_count; table++) {
        const struct code_page *page = &code_pages[table];
        bool is_built_in = false;
        for (size_t i = 0; i < search->printer_count; i++) {
            const escpos_profile *profile = search->printers[i].profile;
            is_built_in |=
                profile->pages[kind == OTHER_PAGE ? number : profile->power_on_page] == page;
        }
        if (is_worth_trying(use, page, is_built_in))
            add(quirks, kind, number, (int)table);
    }
}

static void add_pages(const struct search *search, struct buffer *quirks)
{
    const struct survey *survey = search->survey;
    const escpos_profile *profile = search->job->profile;
    struct buffer strange = {0};
    list_strange_characters(search, &strange);
    struct page_use use = {&survey->in_first_page, profile->pages[profile->power_on_page],
                           folded_of(&search->sighting.text), folded_of(&strange)};
    add_tables(search, &use, STARTS_IN_PAGE, 0, quirks);
    for (int number = 0; number < (int)COUNT_OF(survey->in_page); number++) {
        use.bytes = &survey->in_page[number];
        use.own = profile->pages[number];
        if (use.bytes->is_used)
            add(quirks, OTHER_PAGE, number, NO_PAGE);
        add_tables(search, &use, OTHER_PAGE, number, quirks);
    }
    quirks->failed |= strange.failed;
    buffer_free(&strange);
}

static void add_national_sets(const struct search *search, struct buffer *quirks)
{
    const struct folded typed = folded_of(&search->sighting.text);
    for (int set = 0; set < NATIONAL_SET_COUNT; set++) {
        bool shows = false;
        for (uint8_t byte = '!'; byte <= '~' && !shows; byte++) {
            const uint32_t character = national_character(set, byte);
            shows = search->survey->ascii.has[byte] &&
                    character != national_character(search->job->profile->national_set, byte) &&
                    folded_holds(typed, fold_character(character));
        }
        if (shows)
            add(quirks, STARTS_NATIONAL, 0, set);
    }
}

static void add_command(const struct search *search, int index, struct buffer *quirks)
{
    const struct used_command *used = &search->survey->commands[index];
    const escpos_profile *profile = search->job->profile;
    const struct command *row = used->row;
    const bool is_two_bytes = used->code_size == 2 && (!row || (!row->args && !row->rule));
    if (used->code_size > 1)
        add(quirks, LACKS_COMMAND, index, DROPS_PREFIX);
    if (used->code_size > 1 && (row || used->code[1] == '('))
        add(quirks, LACKS_COMMAND, index, DROPS_TWO_BYTES);
    if (row && !is_two_bytes)
        add(quirks, LACKS_COMMAND, index, SKIPS_WHOLE);
    if (used->code[0] == '\r')
        add(quirks, FEEDS_AT_CR, index, 0);
    for (size_t i = 0; i < profile->command_count; i++) {
        const struct command *other = &profile->commands[i];
        if (other != row && other->code_size == used->code_size &&
            memcmp(other->code, used->code, used->code_size) == 0)
            add(quirks, MISTAKES_COMMAND, index, (int)i);
    }
}

void list_suspects(const struct search *search, struct buffer *quirks)
{
    add_encodings(search, quirks);
    add_pages(search, quirks);
    add_national_sets(search, quirks);
    for (int i = 0; i < search->survey->command_count; i++)
        add_command(search, i, quirks);
}
