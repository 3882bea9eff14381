/* An explanation's cause and cure, in words. */
#include "core/text/multibyte.h"
#include "seen/search.h"

enum { MOST_LISTED = 3 };

/* One of an explanation's facts, and the forms of it that fit. */
struct fact {
    const struct search *search;
    const struct fit *fit;
    struct quirk quirk;
    bool fits[ESCPOS_MAX_WIDTH_DOTS + 1]; /* by value */
    bool fits_no_page, has_no_upper_limit;
    struct buffer *cause, *cure;
};

static const char *page_name(size_t value)
{
    return code_pages[value].name;
}

static const char *mode_name(size_t value)
{
    return encoding_name((enum escpos_encoding)value);
}

static const char *country_name(size_t value)
{
    return national_set_name((int)value);
}

/* "a, b or c", or "a, b, c or 4 others". */
static void list_values(const struct fact *fact, const char *(*name_of)(size_t))
{
    size_t count = 0;
    for (size_t value = 0; value < COUNT_OF(fact->fits); value++)
        count += fact->fits[value];
    const size_t shown = count > MOST_LISTED + 1 ? MOST_LISTED : count;
    for (size_t value = 0, listed = 0; listed < shown; value++) {
        if (!fact->fits[value])
            continue;
        listed++;
        buffer_printf(fact->cause, "%s%s",
                      listed == 1       ? ""
                      : listed == count ? " or "
                                        : ", ",
                      name_of(value));
    }
    if (shown < count)
        buffer_printf(fact->cause, " or one of %zu others", count - shown);
}

/* Appends "32", "32 to 34 or 46", or "48 or more". Returns the fewest. */
static int list_columns(const struct fact *fact, int font)
{
    bool fits[ESCPOS_MAX_WIDTH_DOTS] = {0};
    int fewest = 0;
    for (int dots = 0; dots <= ESCPOS_MAX_WIDTH_DOTS; dots++)
        fits[columns_in(dots, font)] |= fact->fits[dots];
    for (int first = 1, last = 1; first < ESCPOS_MAX_WIDTH_DOTS - 1; first = ++last) {
        if (!fits[first])
            continue;
        while (fits[last + 1])
            last++;
        buffer_printf(fact->cause, "%s%d", fewest ? " or " : "", first);
        if (fact->has_no_upper_limit && !memchr(fits + last + 1, true, sizeof fits - last - 1))
            buffer_append_string(fact->cause, " or more");
        else if (last > first)
            buffer_printf(fact->cause, " to %d", last);
        fewest = fewest ? fewest : first;
    }
    return fewest;
}

static void word_width(struct fact *fact)
{
    const escpos_profile *own = fact->search->job->profile;
    const int own_columns = columns_in(own->info.width_dots, own->font_a);
    buffer_append_string(fact->cause, "has ");
    const int columns = list_columns(fact, own->font_a);
    buffer_append_string(fact->cause, " columns");
    int columns_b = 0;
    if (fact->search->survey->has_font_b) {
        buffer_append_string(fact->cause, " (");
        columns_b = list_columns(fact, own->font_b);
        buffer_append_string(fact->cause, " in font B)");
    }
    buffer_printf(fact->cause, ", where %s has %d", own->name, own_columns);
    if (columns > own_columns) {
        buffer_append_string(fact->cure, "check the job on a printer that is as wide as yours");
        return;
    }
    buffer_printf(fact->cure, "lay the lines out for %d columns", columns);
    if (columns_b)
        buffer_printf(fact->cure, " (%d in font B)", columns_b);
}

static void word_multibyte_start(struct fact *fact)
{
    const struct quirk other = fact->fit->quirks[1];
    if (fact->fits[ESCPOS_ENCODING_DEFAULT]) {
        buffer_append_string(fact->cause, "does not start in a multibyte mode");
        buffer_append_string(fact->cure, "send FS & before the text; if the printer has no such "
                                         "mode, use a code page or print the text as a picture");
        return;
    }
    const bool is_chinese =
        fact->fits[ESCPOS_GB18030] || fact->fits[ESCPOS_GBK] || fact->fits[ESCPOS_BIG5];
    buffer_printf(fact->cause, "starts in %s mode, and reads the text as ",
                  is_chinese ? "Chinese" : "a multibyte");
    list_values(fact, mode_name);
    if (other.kind == LACKS_COMMAND &&
        other.subject == survey_find(fact->search->survey, string_bytes("\x1c.")))
        buffer_append_string(fact->cure, "turn that mode off in the printer's own settings");
    else
        buffer_append_string(fact->cure, "send FS . (hex 1c 2e) before the text, and again after "
                                         "each reset");
}

static void word_encoding(struct fact *fact)
{
    buffer_append_string(fact->cause, "reads multibyte text as ");
    list_values(fact, mode_name);
    buffer_append_string(fact->cure, "send the text in that encoding, or choose the job's in the "
                                     "printer's own settings");
}

static bool has_page(const struct fact *fact, size_t printer, int value)
{
    const struct quirk quirk = {fact->quirk.kind, fact->quirk.subject, value, false};
    return printer_has_quirk(fact->search, &fact->search->printers[printer], quirk);
}

/* Many tables share a few letters. If some printer has one of them there, the rest go unsaid. */
static bool keep_built_in_pages(struct fact *fact)
{
    bool kept[COUNT_OF(fact->fits)] = {0}, has_any = false;
    for (int value = 0; value < (int)code_page_count; value++) {
        for (size_t i = 0; fact->fits[value] && i < fact->search->printer_count; i++)
            has_any |= kept[value] |= has_page(fact, i, value);
    }
    if (has_any)
        memcpy(fact->fits, kept, sizeof kept);
    return has_any;
}

/* Where the printers that behave so keep the page that was meant. */
static void list_numbers(const struct fact *fact, const struct code_page *meant)
{
    const struct search *search = fact->search;
    size_t listed = 0;
    for (int number = 0; number < 256 && listed < MOST_LISTED; number++) {
        for (size_t i = GENERIC_PROFILE_COUNT; i < search->printer_count; i++) {
            const struct built_in *printer = &search->printers[i];
            if (printer->profile->pages[number] != meant ||
                !printer_has_facts(search, printer, fact->fit))
                continue;
            buffer_printf(fact->cure, "%s%d on %s", listed++ ? ", " : " (it is ", number,
                          printer->profile->name);
            break;
        }
    }
    buffer_append_string(fact->cure, listed ? ")" : "");
}

static void word_page(struct fact *fact)
{
    const int number = fact->quirk.subject;
    const struct code_page *meant = fact->search->job->profile->pages[number];
    const bool is_built_in = keep_built_in_pages(fact);
    if (fact->fits_no_page)
        buffer_printf(fact->cause, "ignores ESC t %d and stays in the code page before%s", number,
                      is_built_in ? ", or " : "");
    if (!fact->fits_no_page || is_built_in) {
        buffer_printf(fact->cause, "takes ESC t %d for ", number);
        list_values(fact, page_name);
    }
    buffer_printf(fact->cause, ", so the text is not read as %s", meant->name);
    buffer_printf(fact->cure, "send ESC t with the printer's own number for %s", meant->name);
    list_numbers(fact, meant);
    buffer_append_string(fact->cure,
                         ", or encode the text in another page that its self-test lists");
}

static void word_first_page(struct fact *fact)
{
    const escpos_profile *own = fact->search->job->profile;
    keep_built_in_pages(fact);
    buffer_append_string(fact->cause, "starts in code page ");
    list_values(fact, page_name);
    buffer_printf(fact->cure,
                  "choose the text's own page with ESC t, and again after each reset (%s starts in "
                  "%s, which is ESC t %d)",
                  own->name, own->pages[own->power_on_page]->name, own->power_on_page);
}

static void word_national_set(struct fact *fact)
{
    buffer_append_string(fact->cause, "starts with the national characters of ");
    list_values(fact, country_name);
    buffer_printf(fact->cure, "send ESC R %d before the text, and again after each reset",
                  fact->search->job->profile->national_set);
}

static const struct used_command *command_of(const struct fact *fact)
{
    return &fact->search->survey->commands[fact->quirk.subject];
}

/* Returns its row, or NULL if no printer has it. */
static const struct command *name_command(const struct fact *fact, struct buffer *out)
{
    const struct used_command *used = command_of(fact);
    const struct command *row =
        used->row ? used->row : command_find_usual(fact->search->job->profile, used_code(used));
    char name[24];
    if (row)
        buffer_append_string(out, command_plain_name(row, name));
    else
        command_spell(used_code(used), out);
    return row;
}

static void describe(const struct command *row, struct buffer *out)
{
    if (!row)
        return;
    buffer_append_string(out, " (");
    command_describe(row, (struct bytes){0}, out);
    buffer_append_byte(out, ')');
}

/* Its own list of other ways, or else a list in which it is one of several. */
static const char *other_ways(const escpos_profile *profile, const struct command *row)
{
    for (size_t i = 0; !row->instead && i < profile->command_count; i++) {
        const char *ways = profile->commands[i].instead;
        if (ways && find_choice(ways, row->name) >= 0 && choice_at(ways, 1).size)
            return ways;
    }
    return row->instead ? row->instead : "";
}

/* What else the printer has is not known, so this gives two ways where the table does. */
static size_t list_other_ways(const struct fact *fact, const struct command *row)
{
    const escpos_profile *profile = fact->search->job->profile;
    const char *ways = row ? other_ways(profile, row) : "";
    size_t listed = 0;
    for (size_t i = 0; listed < 2 && choice_at(ways, i).size; i++) {
        const struct bytes way = choice_at(ways, i);
        const uint8_t *colon = memchr(way.at, ':', way.size);
        const struct bytes name = {way.at, colon ? (size_t)(colon - way.at) : way.size};
        const bool is_advice = way.at[0] >= 'a';
        /* Advice that starts with "it" is a remark on a printer that is known. */
        if (is_advice ? memcmp(way.at, "it ", 3) == 0
                      : !profile_has(profile, name) || find_choice(ways, row->name) == (int)i)
            continue;
        const struct bytes text = colon ? bytes_after(way, name.size + 2) : way;
        buffer_printf(fact->cure, "%s%s%.*s", listed++ ? ", or " : "",
                      is_advice || colon ? "" : "use ", (int)text.size, text.at);
    }
    return listed;
}

/* Where the loss of its effect is what shows, leaving the command out cures nothing. */
static void cure_command(const struct fact *fact, const struct command *row, bool is_missed)
{
    if (!is_missed) {
        buffer_append_string(fact->cure, "leave ");
        name_command(fact, fact->cure);
        buffer_append_string(fact->cure, " out");
        const size_t size = fact->cure->size;
        buffer_append_string(fact->cure, "; in its place, ");
        if (!list_other_ways(fact, row))
            fact->cure->size = size;
    } else if (!list_other_ways(fact, row)) {
        buffer_append_string(fact->cure, "write that part so that it does not need ");
        name_command(fact, fact->cure);
        buffer_append_string(fact->cure, ", or print it as a picture");
    }
}

static void word_lack(struct fact *fact)
{
    const struct used_command *used = command_of(fact);
    const bool is_bare = used->code_size == 2 && used->row && !used->row->args && !used->row->rule;
    const bool is_missed = fact->fits[SKIPS_WHOLE] || (is_bare && fact->fits[DROPS_TWO_BYTES]);
    buffer_append_string(fact->cause, "lacks ");
    const struct command *row = name_command(fact, fact->cause);
    describe(row, fact->cause);
    if (is_missed)
        buffer_append_string(fact->cause, ", and goes on without it");
    else
        buffer_printf(fact->cause, ": it drops %s and prints the rest as text",
                      !fact->fits[DROPS_TWO_BYTES] ? "the first byte"
                      : fact->fits[DROPS_PREFIX]   ? "the first byte or two"
                                                   : "the first two bytes");
    cure_command(fact, row, is_missed);
}

static void word_mistake(struct fact *fact)
{
    const escpos_profile *own = fact->search->job->profile;
    const struct command *taken_for = &own->commands[fact->quirk.value];
    const bool is_odd = command_is_variant(taken_for);
    buffer_append_string(fact->cause, is_odd ? "gives " : "has the usual ");
    const struct command *row = name_command(fact, fact->cause);
    buffer_append_string(fact->cause, is_odd ? " another meaning" : "");
    describe(taken_for, fact->cause);
    if (is_odd)
        cure_command(fact, row, false);
    else
        buffer_printf(fact->cure, "check the job on a printer that is more like yours than %s",
                      own->name);
}

static void word_carriage_return(struct fact *fact)
{
    buffer_append_string(fact->cause, "feeds a line at each CR");
    buffer_append_string(fact->cure,
                         "leave CR out, or turn automatic line feed off in the printer's settings");
}

static void word_whole_printer(struct fact *fact)
{
    buffer_printf(fact->cause,
                  "is like one of those below, which print that text where %s does not",
                  fact->search->job->profile->name);
    buffer_printf(fact->cure, "check the job on such a printer, as with -p %s",
                  escpos_profile_name((size_t)fact->quirk.value));
}

static const struct {
    const char *name;
    void (*word)(struct fact *fact);
} kinds[] = {
    [OTHER_WIDTH] = {"width", word_width},
    [STARTS_MULTIBYTE] = {"power-on-mode", word_multibyte_start},
    [OTHER_ENCODING] = {"encoding", word_encoding},
    [OTHER_PAGE] = {"page-number", word_page},
    [STARTS_IN_PAGE] = {"power-on-page", word_first_page},
    [STARTS_NATIONAL] = {"national-set", word_national_set},
    [LACKS_COMMAND] = {"lacks-command", word_lack},
    [MISTAKES_COMMAND] = {"other-meaning", word_mistake},
    [FEEDS_AT_CR] = {"auto-line-feed", word_carriage_return},
    [WHOLE_PRINTER] = {"printer", word_whole_printer},
};

static void gather_forms(struct fact *fact, size_t side)
{
    for (size_t i = 0; i < fit_count(fact->search); i++) {
        const struct fit *fit = fit_at(fact->search, i);
        if (!have_same_facts(fit, fact->fit))
            continue;
        const struct quirk quirk = fit->quirks[side];
        *(quirk.value == NO_PAGE ? &fact->fits_no_page : &fact->fits[quirk.value]) = true;
        fact->has_no_upper_limit |= quirk.is_least;
    }
}

void word_explanation(const struct search *search, const struct fit *facts,
                      struct explanation *explanation)
{
    for (size_t side = 0; side < MOST_QUIRKS && facts->quirks[side].kind; side++) {
        struct fact fact = {.search = search,
                            .fit = facts,
                            .quirk = facts->quirks[side],
                            .cause = &explanation->cause,
                            .cure = &explanation->cure};
        gather_forms(&fact, side);
        buffer_append_string(fact.cause, side ? ". It also " : "The printer ");
        buffer_append_string(fact.cure, side ? ". Also " : "");
        explanation->kinds[side] = kinds[fact.quirk.kind].name;
        kinds[fact.quirk.kind].word(&fact);
    }
    buffer_append_byte(&explanation->cause, '.');
    if (buffer_append_byte(&explanation->cure, '.'))
        explanation->cure.at[0] &= ~0x20;
}
