/* Which character a byte stands for. */
#include "core/commands/handlers.h"

/* Epson's pages up to 53, for a printer that numbers them otherwise. */
static const char epson_pages[] =
    "cp437|katakana|cp850|cp860|cp863|cp865|hiragana|kanji-1|kanji-2|||cp851|cp853|cp857|cp737|"
    "iso-8859-7|cp1252|cp866|cp852|cp858|thai42|thai11|thai13|thai14|thai16|thai17|thai18||||tcvn3|"
    "tcvn3-capitals|cp720|cp775|cp855|cp861|cp862|cp864|cp869|iso-8859-2|iso-8859-15|cp1098|cp774|"
    "cp772|cp1125|cp1250|cp1251|cp1253|cp1254|cp1255|cp1256|cp1257|cp1258|kz-1048";

/* Says what Epson means by the number, and where this printer keeps that page. */
static void explain_epson_page(const escpos_printer *p, int number, struct buffer *out)
{
    const struct bytes usual = choice_at(epson_pages, (size_t)number);
    if (!usual.size) {
        buffer_printf(out, "`escpos-emu profiles %s` lists its pages", p->profile->name);
        return;
    }
    buffer_printf(out, "on an Epson it is %.*s, ", (int)usual.size, usual.at);
    for (int here = 0; here < 256; here++) {
        const struct code_page *page = p->profile->pages[here];
        if (page && find_choice(epson_pages, page->name) == number) {
            buffer_printf(out, "which is ESC t %d here", here);
            return;
        }
    }
    buffer_append_string(out, "which this printer lacks; choose another page for the text");
}

static void warn_of_page(escpos_printer *p, int number)
{
    const struct code_page *page = p->profile->pages[number];
    struct buffer advice = {0};
    if (!may_warn(p))
        return;
    explain_epson_page(p, number, &advice);
    if (page)
        warn(p, OTHER_MEANING, "code page %d is %s here; %s", number, page->name,
             buffer_string(&advice));
    else
        warn(p, BAD_PARAMETER, "%s has no code page %d, so the old one stays; %s", p->profile->name,
             number, buffer_string(&advice));
    free_checked(p, &advice);
}

void on_code_page(escpos_printer *p, struct bytes arg)
{
    struct character_set *set = &p->settings.characters;
    const int number = arg.at[0];
    const struct code_page *page = p->profile->pages[number];
    if (number == 255 && p->profile->page_255_is_chinese) {
        on_multibyte_on(p, arg);
        return;
    }
    if (!page || (p->options.warn_of_dialect && choice_at(epson_pages, (size_t)number).size &&
                  find_choice(epson_pages, page->name) != number))
        warn_of_page(p, number);
    if (!page)
        return;
    parser_note(p, "%s", page->name);
    set->page_number = number;
    set->table = code_page_table(page);
    if (set->table != page)
        warn(p, APPROXIMATED, "code page %d (%s) has no public table, so %s%s shown in its place",
             number, page->name, set->table ? set->table->name : "boxes",
             set->table ? " is" : " are");
}

void on_national_set(escpos_printer *p, struct bytes arg)
{
    if (!in_range(p, arg.at[0], 0, p->profile->max_national_set))
        return;
    p->settings.characters.national_set = arg.at[0];
    parser_note(p, "%s", national_set_name(arg.at[0]));
}

void on_multibyte_on(escpos_printer *p, struct bytes arg)
{
    p->settings.characters.multibyte_on = p->settings.characters.multibyte_chosen = true;
}

void on_multibyte_off(escpos_printer *p, struct bytes arg)
{
    p->settings.characters.multibyte_on = p->settings.characters.shift_jis_on = false;
}

void on_kanji_system(escpos_printer *p, struct bytes arg)
{
    struct character_set *set = &p->settings.characters;
    const int system = selector(p, arg.at[0], 2);
    if (system < 0)
        return;
    set->shift_jis_on = system;
    set->multibyte_chosen |= set->shift_jis_on;
    if (!system && set->encoding == ESCPOS_SHIFT_JIS)
        set->multibyte_on = false;
}

void on_choose_encoding(escpos_printer *p, struct bytes arg)
{
    const int choice = selector(p, arg.at[0], (int)COUNT_OF(p->profile->encoding_choices) - 1);
    if (choice < 0)
        return;
    const enum escpos_encoding encoding =
        (enum escpos_encoding)p->profile->encoding_choices[choice];
    if (!encoding) {
        warn(p, BAD_PARAMETER, "%s has no encoding %d, so the old one stays", p->profile->name,
             choice);
        return;
    }
    parser_note(p, "%s", encoding_name(encoding));
    p->settings.characters.encoding = encoding;
    if (encoding == ESCPOS_GB12345)
        warn(p, APPROXIMATED, "GB 12345 is shown with the simplified characters of GB 2312");
}

void on_utf8(escpos_printer *p, struct bytes arg)
{
    const int system = selector(p, arg.at[0], 2);
    if (system < 0 || !in_range(p, system, 1, 2))
        return;
    p->settings.characters.utf8_on = system == 2;
    p->settings.characters.multibyte_chosen |= system == 2;
}
