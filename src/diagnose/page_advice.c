#include "diagnose/page_advice.h"

#include "core/text/font.h"
#include "core/text/multibyte.h"
#include "diagnose/patterns.h"

#include <inttypes.h>
#include <pthread.h>

enum { MOST_MEANINGS = 12 };

bool page_elsewhere(int number, size_t index, struct page_elsewhere *page)
{
    static struct page_elsewhere meanings[256][MOST_MEANINGS];
    static size_t loaded;
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    for (struct escpos_error error; escpos_profile_name(loaded); loaded++) {
        escpos_profile *profile = escpos_profile_builtin(escpos_profile_name(loaded), &error);
        if (!profile)
            break;
        for (size_t i = 0; i < COUNT_OF(meanings); i++) {
            const struct code_page *table =
                profile->pages[i] ? code_page_table(profile->pages[i]) : NULL;
            struct page_elsewhere *slot = meanings[i];
            while (slot < meanings[i] + MOST_MEANINGS - 1 && slot->table && slot->table != table)
                slot++;
            if (table && !slot->table)
                *slot = (struct page_elsewhere){table, escpos_profile_name(loaded)};
        }
        escpos_profile_free(profile);
    }
    *page = index < MOST_MEANINGS ? meanings[number][index] : (struct page_elsewhere){0};
    pthread_mutex_unlock(&lock);
    return page->table;
}

static bool page_has(const struct code_page *page, uint32_t code_point)
{
    for (size_t i = 0; i < COUNT_OF(page->upper_half); i++) {
        if (page->upper_half[i] == code_point)
            return true;
    }
    return false;
}

/* Whether `other` has every character of the text, at the same bytes if `as_it_is`. */
static bool can_print(struct reading other, struct reading meant, struct bytes text, bool as_it_is)
{
    uint8_t sequence[4];
    while (text.size) {
        const uint8_t byte = text.at[0];
        const uint32_t code_point = read_character(meant, &text).code_point;
        if (byte < 0x80 || is_invisible(code_point))
            continue;
        if (other.encoding ? !multibyte_encode(other.encoding, code_point, sequence)
            : as_it_is     ? other.table->upper_half[byte - 0x80] != code_point
                           : !page_has(other.table, code_point))
            return false;
    }
    return true;
}

bool is_well_known_page(const struct code_page *page)
{
    return find_choice("cp437|cp858|cp850|cp852|cp866|cp1250|cp1251|cp1252|cp1253|cp1254|cp1255|"
                       "cp1256|cp1257|cp874",
                       page->name) >= 0;
}

int page_for(const escpos_profile *profile, struct reading meant, struct bytes text, bool as_it_is)
{
    int found = NO_PAGE;
    for (int number = 0; number < 256; number++) {
        const struct code_page *page = profile->pages[number];
        if (!page || code_page_table(page) != page ||
            !can_print((struct reading){.table = page}, meant, text, as_it_is))
            continue;
        if (is_well_known_page(page))
            return number;
        found = found == NO_PAGE ? number : found;
    }
    return found;
}

static bool has(const escpos_profile *profile, const char *command)
{
    return profile_has(profile, string_bytes(command));
}

static bool advise_page(const escpos_profile *profile, const struct text_state *state,
                        struct reading meant, struct bytes text, struct buffer *out)
{
    const char *leave = state->encoding ? "FS . and " : "";
    int number = meant.encoding ? NO_PAGE : page_for(profile, meant, text, true);
    if (number == state->page_number && state->encoding)
        return buffer_append_string(out, "send FS . first");
    if (number != NO_PAGE && has(profile, "ESC t"))
        return buffer_printf(out, "send %sESC t %d first", leave, number);
    if (!state->encoding && state->table &&
        can_print((struct reading){.table = state->table}, meant, text, false))
        return buffer_printf(out, "encode it as %s", state->table->name);
    number = page_for(profile, meant, text, false);
    if (number == NO_PAGE)
        return false;
    if (!has(profile, "ESC t"))
        return buffer_printf(out, "encode it as %s%s", profile->pages[number]->name,
                             state->encoding ? ", and send FS . first" : "");
    return buffer_printf(out, "encode it as %s, and send %sESC t %d first",
                         profile->pages[number]->name, leave, number);
}

bool is_same_font(enum escpos_encoding a, enum escpos_encoding b)
{
    return a == b || (a == ESCPOS_GB18030 && b == ESCPOS_GBK) ||
           (a == ESCPOS_GBK && b == ESCPOS_GB18030);
}

static void advise_model(enum escpos_encoding encoding, struct buffer *out)
{
    const struct bytes flag = choice_at(ENCODING_CHOICES, encoding);
    buffer_printf(out, "if the printer starts in %s, say so with --encoding %.*s",
                  encoding_name(encoding), (int)flag.size, flag.at);
}

static void advise_multibyte(const escpos_profile *profile, const struct text_state *state,
                             struct reading meant, struct buffer *out)
{
    if (meant.encoding == ESCPOS_SHIFT_JIS && has(profile, "FS C") && has(profile, "FS &"))
        buffer_append_string(out, "send FS & and FS C 1 first, or ");
    else if (!state->encoding && has(profile, "FS &") &&
             is_same_font(meant.encoding, (enum escpos_encoding)profile->encoding))
        buffer_append_string(out, "send FS & first, or ");
    else
        buffer_append_string(out, state->encoding
                                      ? "it takes a model made for that language: "
                                      : "it takes FS & on a model made for that language: ");
    advise_model(meant.encoding, out);
}

static bool advise_own_multibyte(const escpos_profile *profile, const struct text_state *state,
                                 struct reading meant, struct bytes text, struct buffer *out)
{
    const struct reading own = {
        state->encoding ? state->encoding : (enum escpos_encoding)profile->encoding, NULL};
    struct bytes rest = text;
    bool has_han = false;
    while (rest.size) {
        const uint32_t code_point = read_character(meant, &rest).code_point;
        has_han |= code_point >= 0x3040 && code_point < 0xa000;
    }
    return has_han && (state->encoding || has(profile, "FS &")) &&
           can_print(own, meant, text, false) &&
           buffer_printf(out, "encode it as %s%s", reading_name(own),
                         state->encoding ? "" : ", and send FS & first");
}

/* One sign, such as the narrow space in a formatted time, can keep text out of every page. */
static bool advise_on_missing_sign(const escpos_profile *profile, struct reading meant,
                                   struct bytes text, struct buffer *out)
{
    while (text.size) {
        const struct bytes start = text;
        const uint32_t code_point = read_character(meant, &text).code_point;
        const bool is_sign = (code_point >= 0x2000 && code_point < 0x2c00) ||
                             (code_point >= 0x1f000 && code_point < 0x20000);
        if (is_sign &&
            page_for(profile, meant, first_bytes(start, start.size - text.size), false) == NO_PAGE)
            return buffer_printf(out,
                                 "no code page of %s is known to have U+%04" PRIX32
                                 ", so replace that character, or print the text as an image",
                                 profile->name, code_point);
    }
    return false;
}

/* How Latin, Greek and Cyrillic letters and curly quotes start, once read as Windows-1252. */
static bool is_encoded_twice(struct bytes text)
{
    static const char *const starts[] = {"\u00c3\xc2", "\u00c2\xc2",   "\u00ce\xc2",
                                         "\u00d0\xc2", "\u00e2\u20ac", "\u00e2\u201a"};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (find_bytes(text, string_bytes(starts[i])) != NOT_FOUND)
            return true;
    }
    return false;
}

static bool advise_on_utf8_marks(struct bytes text, struct buffer *out)
{
    if (find_bytes(text, string_bytes("\xef\xbf\xbd")) != NOT_FOUND)
        return buffer_append_string(
            out, "it holds U+FFFD, so characters were already lost: read your source text in its "
                 "own encoding, and encode it in a code page chosen with ESC t");
    if (is_encoded_twice(text))
        return buffer_append_string(
            out, "it was already garbled, by reading UTF-8 as Latin-1: read your source text as "
                 "UTF-8, and encode it in a code page chosen with ESC t");
    return matches(text, "\xef\xbb\xbf") && count_high_bytes(text) == 3 &&
           buffer_append_string(out, "leave out the byte order mark (hex ef bb bf) that starts it");
}

void advise_on_encoding(const escpos_profile *profile, const struct text_state *state,
                        struct reading meant, struct bytes text, struct buffer *out)
{
    if (meant.encoding && meant.encoding != ESCPOS_UTF8) {
        advise_multibyte(profile, state, meant, out);
        return;
    }
    if (meant.encoding && advise_on_utf8_marks(text, out))
        return;
    if (state->encoding == ESCPOS_UTF8) {
        buffer_append_string(out, "encode it as UTF-8");
        return;
    }
    if (!advise_page(profile, state, meant, text, out) &&
        !advise_own_multibyte(profile, state, meant, text, out) &&
        !advise_on_missing_sign(profile, meant, text, out))
        buffer_printf(out,
                      "no one code page of %s is known to hold it, so change pages within the "
                      "text, or print it as an image",
                      profile->name);
    if (meant.encoding) {
        buffer_append_string(out, ", or ");
        advise_model(meant.encoding, out);
    }
}
