/* Profiles from INI text. */
#include "base/ini_text.h"
#include "core/profile/catalogue.h"
#include "core/profile/keys.h"

#include <stdlib.h>
#include <strings.h>

enum { NO_KEY = -1, MOST_BASE_FILES = 16 };

/* One text being read. Its bases are read into the same profile first. */
struct loading {
    escpos_profile *profile;
    const char *origin;
    bool is_built_in;
    text_file_reader *read_file; /* NULL where a base cannot be a file */
    int heirs;                   /* the files that are waiting for this one */
    bool has_entries;
    int lines[MAX_PROFILE_KEYS]; /* where it sets each key, or 0 */
    /* A value is read once the next entry shows that it does not continue. */
    int open_key, last_key;
    struct escpos_error earlier_error; /* of such a value or a base: it has its own place */
    bool failed_earlier;
};

static bool load(struct loading *loading, const char *ini, struct escpos_error *error);

static bool load_built_in(escpos_profile *profile, const struct embedded_file *file,
                          struct escpos_error *error)
{
    struct loading loading = {.profile = profile, .origin = file->name, .is_built_in = true};
    return load(&loading, file->bytes, error);
}

bool names_profile_file(const char *name)
{
    const size_t size = strlen(name);
    return strchr(name, '/') || (size >= 4 && strcasecmp(name + size - 4, ".ini") == 0);
}

/* A relative path starts from the folder of the file that names it. */
static bool inherit_file(struct loading *heir, const char *name, struct escpos_error *error)
{
    if (!heir->read_file)
        return failure(error, "a profile given as text can inherit only from a built-in one");
    if (heir->heirs == MOST_BASE_FILES)
        return failure(error, "the files inherit in a circle, or more than %d deep",
                       MOST_BASE_FILES);
    const char *slash = *name == '/' ? NULL : strrchr(heir->origin, '/');
    struct buffer path = {0}, text = {0};
    bool loaded = buffer_printf(&path, "%.*s%s", slash ? (int)(slash - heir->origin) + 1 : 0,
                                heir->origin, name)
                      ? heir->read_file(buffer_string(&path), &text, error)
                      : failure(error, "out of memory");
    if (loaded) {
        struct loading base = {.profile = heir->profile,
                               .origin = buffer_string(&path),
                               .read_file = heir->read_file,
                               .heirs = heir->heirs + 1};
        loaded = load(&base, buffer_string(&text), &heir->earlier_error);
        heir->failed_earlier = !loaded;
    }
    buffer_free(&path);
    buffer_free(&text);
    return loaded;
}

static bool inherit(struct loading *heir, const char *names, struct escpos_error *error)
{
    if (!heir->is_built_in && names_profile_file(names))
        return inherit_file(heir, names, error);
    if (!heir->is_built_in) {
        const struct embedded_file *file = profile_find(names, error);
        return file && load_built_in(heir->profile, file, error);
    }
    struct bytes rest = string_bytes(names);
    for (struct bytes name; (name = take_word(&rest)).size;) {
        const struct embedded_file *file = profile_find_base(name);
        if (!(file ? load_built_in(heir->profile, file, error) : failure(error, "no such base")))
            return false;
    }
    return true;
}

/* Moves a closing "(assumed...)" or "(our reading...)" from the value to its note. */
static void split_note(struct buffer *value, struct buffer *note)
{
    const char *text = buffer_string(value);
    const char *start = strchr(text, '(');
    while (start && strncmp(start, "(assumed", 8) != 0 && strncmp(start, "(our reading", 12) != 0)
        start = strchr(start + 1, '(');
    note->size = 0;
    if (!start)
        return;
    buffer_append_string(note, start);
    value->size = (size_t)(start - text);
    while (value->size && value->at[value->size - 1] == ' ')
        value->size--;
}

/* Readers may cut up their copy. Names in it are in lower case. */
static bool read_value(escpos_profile *profile, int index, struct escpos_error *error)
{
    const struct profile_key *key = &profile_keys[index];
    struct buffer *value = &profile->values[index], *note = &profile->notes[index];
    void *field = (char *)profile + key->offset;
    split_note(value, note);
    if (key->is_text)
        *(const char **)field = buffer_string(value);
    char *copy = value->failed || note->failed ? NULL : strdup(buffer_string(value));
    for (char *c = copy; c && *c; c++)
        *c = (char)(*c >= 'A' && *c <= 'Z' ? *c | 0x20 : *c);
    const bool read = copy ? key->read(key, copy, field, error) : failure(error, "out of memory");
    free(copy);
    return read;
}

static bool close_value(struct loading *loading)
{
    const int index = loading->open_key;
    struct escpos_error cause;
    loading->open_key = NO_KEY;
    if (index == NO_KEY || read_value(loading->profile, index, &cause))
        return true;
    loading->failed_earlier = true;
    return failure(&loading->earlier_error, "%s:%d: %s = %.60s: %s", loading->origin,
                   loading->lines[index], profile_keys[index].name,
                   buffer_string(&loading->profile->values[index]), cause.message);
}

/* Files mostly keep the table's order, so the search starts at `from`. */
static int find_key(const char *section, const char *name, int from)
{
    for (size_t step = 0; step < profile_key_count; step++) {
        const size_t index = ((size_t)from + step) % profile_key_count;
        const struct profile_key *key = &profile_keys[index];
        if (key->name[0] == name[0] && strcmp(key->name, name) == 0 &&
            (!section || strcmp(key->section, section) == 0))
            return (int)index;
    }
    return NO_KEY;
}

static bool refuse_key(const struct ini_entry *entry, struct escpos_error *error)
{
    const int elsewhere = find_key(NULL, entry->key, 0);
    if (elsewhere != NO_KEY)
        return failure(error, "%s belongs in [%s]", entry->key, profile_keys[elsewhere].section);
    return failure(error, "unknown key \"%s\" in [%s]; `escpos-emu profiles NAME` shows them all",
                   entry->key, entry->section);
}

static bool open_value(struct loading *loading, const struct ini_entry *entry,
                       struct escpos_error *error)
{
    escpos_profile *profile = loading->profile;
    const int index = find_key(entry->section, entry->key, loading->last_key);
    if (index == NO_KEY)
        return refuse_key(entry, error);
    struct buffer *value = &profile->values[index];
    /* The key after code_pages holds the changes to them, which add up. */
    if (strcmp(entry->key, "code_pages") == 0)
        value[1].size = profile->notes[index + 1].size = 0;
    if (strcmp(entry->key, "code_page_changes") == 0)
        profile->is_default[index - 1] = false;
    else
        value->size = 0;
    if (value->size)
        buffer_append_byte(value, ' ');
    buffer_append_string(value, entry->value);
    profile->is_default[index] = loading->origin == escpos_profile_name(0) && loading->is_built_in;
    loading->open_key = loading->last_key = index;
    loading->lines[index] = entry->line;
    return true;
}

static bool take_entry(void *user, const struct ini_entry *entry, struct escpos_error *error)
{
    struct loading *loading = user;
    escpos_profile *profile = loading->profile;
    if (entry->continues && loading->open_key != NO_KEY) {
        struct buffer *value = &profile->values[loading->open_key];
        return (buffer_append_byte(value, ' ') && buffer_append_string(value, entry->value)) ||
               failure(error, "out of memory");
    }
    if (!close_value(loading))
        return failure(error, "bad value");
    const bool first = !loading->has_entries;
    loading->has_entries = true;
    if (strcmp(entry->key, "inherits") == 0) {
        if (!first)
            return failure(error, "inherits must be the first key, and given once");
        if (!inherit(loading, entry->value, error))
            return false;
        /* Other names belong to the base alone. */
        profile->values[profile_key_of(profile, &profile->aliases)].size = 0;
        profile->aliases = "";
        return true;
    }
    if (first && !loading->is_built_in)
        return failure(error, "start with [printer] and inherits = NAME, a profile or a file");
    if (strcmp(entry->section, "commands") == 0)
        return profile_edit_commands(profile, entry->key, entry->value, entry->continues, error);
    return open_value(loading, entry, error);
}

static bool load(struct loading *loading, const char *ini, struct escpos_error *error)
{
    const char *origin = loading->origin;
    loading->open_key = NO_KEY;
    const bool read =
        ini_text_read(ini, origin, take_entry, loading, error) && close_value(loading);
    if (loading->failed_earlier)
        return failure(error, "%s", loading->earlier_error.message);
    if (read && !loading->has_entries)
        return failure(
            error, "%s:1: the profile is empty; start with [printer] and inherits = NAME", origin);
    return read && (loading->is_built_in ||
                    profile_reconcile(loading->profile, origin, loading->lines, error));
}

/* The name goes into messages and JSON, so it is kept to printable ASCII. */
static void name_after(escpos_profile *profile, const char *origin)
{
    const char *slash = strrchr(origin, '/'), *name = slash ? slash + 1 : origin;
    const char *dot = strrchr(name, '.');
    const size_t size = dot && dot != name ? (size_t)(dot - name) : strlen(name);
    for (size_t i = 0; i < MIN(size, sizeof profile->name - 1); i++)
        profile->name[i] = (char)(name[i] >= ' ' && name[i] <= '~' ? name[i] : '_');
    profile->info.name = profile->name;
}

static escpos_profile *create(const struct command *commands, size_t command_count,
                              struct loading *loading, const char *ini, struct escpos_error *error)
{
    escpos_profile *profile = loading->profile = calloc(1, sizeof *profile);
    if (!profile) {
        failure(error, "out of memory");
        return NULL;
    }
    profile_use_commands(profile, commands, command_count);
    if (!load(loading, ini, error)) {
        escpos_profile_free(profile);
        return NULL;
    }
    name_after(profile, loading->origin);
    profile_index_commands(profile);
    return profile;
}

escpos_profile *profile_create(const struct command *commands, size_t command_count,
                               const char *ini, const char *origin, struct escpos_error *error)
{
    const struct embedded_file *file = ini ? NULL : profile_find(origin, error);
    if (!ini && !file)
        return NULL;
    struct loading loading = {.origin = file ? file->name : origin, .is_built_in = file != NULL};
    return create(commands, command_count, &loading, file ? file->bytes : ini, error);
}

escpos_profile *profile_create_from_file(const struct command *commands, size_t command_count,
                                         const char *path, text_file_reader *read_file,
                                         struct escpos_error *error)
{
    struct buffer text = {0};
    struct loading loading = {.origin = path, .read_file = read_file};
    escpos_profile *profile =
        read_file(path, &text, error)
            ? create(commands, command_count, &loading, buffer_string(&text), error)
            : NULL;
    buffer_free(&text);
    return profile;
}

void escpos_profile_free(escpos_profile *profile)
{
    if (profile && profile->share_count) {
        profile->share_count--;
        return;
    }
    for (size_t i = 0; profile && i < profile_key_count; i++) {
        buffer_free(&profile->values[i]);
        buffer_free(&profile->notes[i]);
    }
    free(profile);
}

const struct escpos_profile_info *escpos_profile_info(const escpos_profile *profile)
{
    return &profile->info;
}
