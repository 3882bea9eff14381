/* Which built-in printers have a quirk, and whether a source says so. */
#include "seen/search.h"

static enum certainty certainty_of(bool is_so, bool is_assumed)
{
    return !is_so ? NOT_SO : is_assumed ? ASSUMED_SO : KNOWN_SO;
}

int columns_in(int width_dots, int font)
{
    return width_dots / font_metrics((enum font_id)font).width;
}

static bool has_columns(int columns, int seen_columns, bool is_least)
{
    return is_least ? columns >= seen_columns : columns == seen_columns;
}

/* The fonts' widths do not keep one ratio, so with both in use only a trial can tell. */
static bool has_width(const struct search *search, const struct built_in *printer,
                      struct quirk quirk)
{
    const escpos_profile *own = search->job->profile, *profile = printer->profile;
    const int dots = profile->info.width_dots;
    const bool in_font_a = has_columns(columns_in(dots, profile->font_a),
                                       columns_in(quirk.value, own->font_a), quirk.is_least);
    const bool in_font_b = has_columns(columns_in(dots, profile->font_b),
                                       columns_in(quirk.value, own->font_b), quirk.is_least);
    return search->survey->has_font_b ? printer->prints_it && (in_font_a || in_font_b) : in_font_a;
}

static enum certainty lacks_command(const escpos_profile *profile, const struct used_command *used,
                                    enum omission omission)
{
    const struct bytes code = used_code(used);
    const struct command *row = command_find(profile, code);
    const struct command *usual = command_find_usual(profile, code);
    const struct command *any_letter = code.size == 3 && code.at[1] == '('
                                           ? command_find(profile, (struct bytes){code.at, 2})
                                           : NULL;
    /* What a printer does with bytes that name no command at all, no source says. */
    const bool is_assumed = !usual || profile_assumes_support(profile, row ? row : usual);
    const bool is_whole =
        omission == SKIPS_WHOLE ||
        (omission == DROPS_TWO_BYTES && usual && code.size == 2 && !usual->args && !usual->rule);
    if (row)
        return certainty_of(profile_support(profile, row) == IGNORED && is_whole, is_assumed);
    if (any_letter)
        return certainty_of(is_whole, is_assumed || profile_assumes_support(profile, any_letter));
    if (code.size == 1)
        return certainty_of(is_whole, is_assumed);
    return certainty_of(omission == (code.at[0] >= '\x1b' ? DROPS_TWO_BYTES : DROPS_PREFIX),
                        is_assumed);
}

enum certainty printer_has_quirk(const struct search *search, const struct built_in *printer,
                                 struct quirk quirk)
{
    const escpos_profile *p = printer->profile;
    switch (quirk.kind) {
    case OTHER_WIDTH:
        return certainty_of(has_width(search, printer, quirk),
                            profile_assumes(p, &p->info.width_dots));
    case STARTS_MULTIBYTE:
        return certainty_of(quirk.value ? p->chinese_at_power_on && p->encoding == quirk.value
                                        : !p->chinese_at_power_on,
                            profile_assumes(p, &p->chinese_at_power_on));
    case OTHER_ENCODING:
        return certainty_of(p->encoding == quirk.value, profile_assumes(p, &p->encoding));
    case OTHER_PAGE:
        return quirk.value == NO_PAGE
                   ? certainty_of(!p->pages[quirk.subject], profile_may_omit(p, p->pages))
                   : certainty_of(p->pages[quirk.subject] == &code_pages[quirk.value],
                                  profile_assumes(p, p->pages));
    case STARTS_IN_PAGE:
        return certainty_of(p->pages[p->power_on_page] == &code_pages[quirk.value],
                            profile_assumes(p, &p->power_on_page));
    case STARTS_NATIONAL:
        return certainty_of(p->national_set == quirk.value, profile_assumes(p, &p->national_set));
    case LACKS_COMMAND:
        return lacks_command(p, &search->survey->commands[quirk.subject],
                             (enum omission)quirk.value);
    case MISTAKES_COMMAND:
        return certainty_of(p->support[quirk.value] == PRESENT, p->support_is_assumed[quirk.value]);
    case WHOLE_PRINTER:
        return certainty_of(printer == &search->printers[quirk.value], p->evidence != BY_MANUAL);
    case FEEDS_AT_CR:
        return NOT_SO;
    case NO_QUIRK:
        break;
    }
    return KNOWN_SO;
}

enum certainty printer_has_facts(const struct search *search, const struct built_in *printer,
                                 const struct fit *facts)
{
    enum certainty best = NOT_SO;
    for (size_t i = 0; i < fit_count(search); i++) {
        const struct fit *fit = fit_at(search, i);
        if (!have_same_facts(fit, facts))
            continue;
        const enum certainty first = printer_has_quirk(search, printer, fit->quirks[0]);
        const enum certainty second = printer_has_quirk(search, printer, fit->quirks[1]);
        best = MAX(best, MIN(first, second));
    }
    return best;
}
