#include "core/profile/catalogue.h"

#include "base/spelling.h"
#include "core/profile/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

extern const struct embedded_file embedded_profiles[], embedded_shared[];

enum {
    MOST_SUGGESTIONS = 5,
    NAME_BYTES = 64,
    NEAR_BYTES = MOST_SUGGESTIONS * NAME_BYTES,
    FAR = 99
};

const char *escpos_profile_name(size_t index)
{
    for (size_t i = 0; embedded_profiles[i].name; i++) {
        if (i == index)
            return embedded_profiles[i].name;
    }
    return NULL;
}

struct bytes take_word(struct bytes *list)
{
    const uint8_t *space = memchr(list->at, ' ', list->size);
    const struct bytes word = {list->at, space ? (size_t)(space - list->at) : list->size};
    *list = bytes_after(*list, word.size + (space != NULL));
    return word;
}

/* The first line of a key's value, which is enough: built-in files are written plainly. */
static struct bytes peek(const struct embedded_file *file, const char *line_start)
{
    const char *line = strstr(file->bytes, line_start);
    const char *value = line ? line + strlen(line_start) : "";
    return (struct bytes){(const uint8_t *)value, strcspn(value, "\n")};
}

static const struct embedded_file *find_in(const struct embedded_file *files, struct bytes name)
{
    for (; files->name; files++) {
        if (strncasecmp(files->name, (const char *)name.at, name.size) == 0 &&
            !files->name[name.size])
            return files;
    }
    return NULL;
}

const struct embedded_file *profile_find_base(struct bytes name)
{
    const struct embedded_file *file = find_in(embedded_shared, name);
    return file ? file : find_in(embedded_profiles, name);
}

/* The number that starts a value; of a font, that is its width. Only the first of a file's bases
 * has bases of its own, and later ones override it. */
static int peek_number(const struct embedded_file *file, const char *line_start)
{
    struct bytes value = peek(file, line_start);
    while (!value.size) {
        struct bytes bases = peek(file, "\ninherits = ");
        file = profile_find_base(take_word(&bases));
        value = peek(file, line_start);
        for (struct bytes part; (part = take_word(&bases)).size;) {
            const struct bytes later = peek(profile_find_base(part), line_start);
            value = later.size ? later : value;
        }
    }
    return (int)strtol((const char *)value.at, NULL, 10);
}

static int paper_width_mm(const struct embedded_file *file)
{
    return peek_number(file, "\npaper_width_mm = ");
}

/* A name that could mean two printers means neither. */
static const struct embedded_file *find_as_written(const char *name)
{
    const struct embedded_file *found = NULL;
    for (const struct embedded_file *file = embedded_profiles; file->name; file++) {
        const struct printer_names names = {file->name, peek(file, "\naliases = "),
                                            paper_width_mm(file)};
        if (!name_means(name, &names))
            continue;
        if (found)
            return NULL;
        found = file;
    }
    return found;
}

static const struct embedded_file *find_printer(const char *name)
{
    const struct embedded_file *found = find_in(embedded_profiles, string_bytes(name));
    for (const struct embedded_file *file = embedded_profiles; file->name && !found; file++)
        found = is_among(name, peek(file, "\naliases = ")) ? file : NULL;
    return found ? found : find_as_written(name);
}

const char *profile_proper_name(const char *name)
{
    const struct embedded_file *file = find_printer(name);
    return file ? file->name : NULL;
}

/* A name that holds one of our models is better served by a suggestion of it. */
static struct bytes why_left_out(const char *name)
{
    for (const struct embedded_file *file = embedded_profiles; file->name; file++) {
        if (name_holds(name, string_bytes(file->name)))
            return (struct bytes){0};
    }
    const char *table = find_in(embedded_shared, string_bytes("left-out.txt"))->bytes;
    for (struct bytes names, why; take_table_line(&table, &names, &why);) {
        if (name_holds(name, names))
            return why;
    }
    return (struct bytes){0};
}

/* Keeps the letters and digits, in lower case. */
static void squeeze(struct bytes text, char out[static NAME_BYTES])
{
    size_t size = 0;
    for (size_t i = 0; i < text.size && size + 1 < NAME_BYTES; i++) {
        const int lower = text.at[i] | 0x20;
        if (is_digit(text.at[i]) || (lower >= 'a' && lower <= 'z'))
            out[size++] = (char)lower;
    }
    out[size] = '\0';
}

/* From 0, for a name that differs only in its punctuation, up to FAR. */
static size_t distance(const char *typed, struct bytes known)
{
    char name[NAME_BYTES];
    squeeze(known, name);
    if (strcmp(typed, name) == 0)
        return 0;
    if (strlen(typed) >= 2 && strstr(name, typed))
        return 1;
    if (is_near_miss(typed, name))
        return 1 + spelling_distance(typed, name);
    return strlen(name) >= 4 && strstr(typed, name) ? FAR - strlen(name) : FAR;
}

static size_t distance_to_printer(const char *typed, const struct embedded_file *file)
{
    struct bytes aliases = peek(file, "\naliases = "), description = peek(file, "\ndescription = ");
    size_t least = distance(typed, string_bytes(file->name));
    for (struct bytes alias; (alias = take_word(&aliases)).size;)
        least = MIN(least, distance(typed, alias));
    /* A description starts with the maker and the model. */
    const uint8_t *comma = memchr(description.at, ',', description.size);
    description.size = comma ? (size_t)(comma - description.at) : 0;
    return comma ? MIN(least, distance(typed, description)) : least;
}

static void list_near_names(const char *name, char near[static NEAR_BYTES])
{
    char model[NAME_BYTES], typed[NAME_BYTES];
    size_t least = FAR, count = 0;
    name_without_filler(name, model, sizeof model);
    squeeze(string_bytes(model), typed);
    *near = '\0';
    for (const struct embedded_file *file = embedded_profiles; file->name; file++) {
        const size_t away = distance_to_printer(typed, file);
        count = away < least ? 0 : count;
        least = MIN(least, away);
        if (away == FAR || away > least || count == MOST_SUGGESTIONS)
            continue;
        const size_t size = count++ ? strlen(near) : 0;
        snprintf(near + size, NEAR_BYTES - size, "%s%s", size ? ", " : "", file->name);
    }
}

static void explain_unknown(const char *name, struct escpos_error *error)
{
    char near[NEAR_BYTES], generic[NAME_BYTES];
    list_near_names(name, near);
    const struct embedded_file *narrow = &embedded_profiles[0], *wide = &embedded_profiles[1];
    const int width_mm = name_paper_width_mm(name);
    if (width_mm)
        snprintf(generic, sizeof generic, "%s stands for any %d mm printer",
                 (width_mm == paper_width_mm(narrow) ? narrow : wide)->name, width_mm);
    else
        snprintf(generic, sizeof generic, "%s and %s stand for any printer", narrow->name,
                 wide->name);
    failure(error,
            "no built-in profile is called \"%s\"; %s%s%s`escpos-emu profiles` lists them all, "
            "and %s. If your paper looks different, `escpos-emu check --seen TEXT` finds the "
            "printers that would print what it shows",
            name, *near ? "did you mean " : "", near, *near ? "? " : "", generic);
}

const struct embedded_file *profile_find(const char *name, struct escpos_error *error)
{
    const struct embedded_file *file = find_printer(name);
    if (file)
        return file;
    char shown[NAME_BYTES + 1];
    snprintf(shown, sizeof shown, "%s", name);
    const struct bytes why = why_left_out(shown);
    if (why.size)
        failure(error, "there is no profile for %s: %.*s", shown, (int)why.size, why.at);
    else
        explain_unknown(shown, error);
    return NULL;
}

bool profile_summarise(size_t index, struct profile_summary *summary)
{
    if (!escpos_profile_name(index))
        return false;
    const struct embedded_file *file = &embedded_profiles[index];
    const int width_dots = peek_number(file, "\nwidth_dots = ");
    *summary = (struct profile_summary){file->name, width_dots, paper_width_mm(file),
                                        width_dots / peek_number(file, "\nfont_a = "),
                                        width_dots / peek_number(file, "\nfont_b = ")};
    return true;
}
