/* Profiles from INI text, and back. */
#include "core/base/embedded.h"
#include "core/base/ini_text.h"
#include "core/base/utf8.h"
#include "core/profile/profile.h"

#include <stdio.h>
#include <stdlib.h>

extern const struct embedded_file embedded_profiles[];

enum { NO_KEY = -1, LINE_COLUMNS = 96 };

struct loading {
    escpos_profile *profile;
    const char *origin;
    bool has_base;
    /* A value is read once the next entry shows that it does not continue. */
    int open_key, open_line;
    struct escpos_error value_error;
    bool value_failed;
};

static bool load(escpos_profile *profile, const char *ini, const char *origin, bool built_in,
                 struct escpos_error *error);

const char *escpos_profile_name(size_t index)
{
    for (size_t i = 0; embedded_profiles[i].name; i++) {
        if (i == index)
            return embedded_profiles[i].name;
    }
    return NULL;
}

static bool load_builtin(escpos_profile *profile, const char *name, struct escpos_error *error)
{
    char names[256] = "";
    for (const struct embedded_file *file = embedded_profiles; file->name; file++) {
        if (strcmp(file->name, name) == 0)
            return load(profile, file->bytes, name, true, error);
    }
    for (size_t i = 0, size = 0; escpos_profile_name(i) && size < sizeof names; i++)
        size += (size_t)snprintf(names + size, sizeof names - size, "%s%s", i ? ", " : "",
                                 escpos_profile_name(i));
    return failure(error, "no built-in profile is called \"%s\"; there are %s", name, names);
}

/* Moves a closing "(assumed...)" or "(our reading...)" from the value to its note. */
static void split_note(struct buffer *value, struct buffer *note)
{
    const char *text = buffer_string(value);
    const char *start = strstr(text, "(assumed");
    if (!start)
        start = strstr(text, "(our reading");
    note->size = 0;
    if (!start)
        return;
    buffer_append_string(note, start);
    value->size = (size_t)(start - text);
    while (value->size && value->at[value->size - 1] == ' ')
        value->size--;
}

static bool close_value(struct loading *loading)
{
    const int index = loading->open_key;
    if (index == NO_KEY)
        return true;
    loading->open_key = NO_KEY;
    const struct profile_key *key = &profile_keys[index];
    struct buffer *value = &loading->profile->values[index],
                  *note = &loading->profile->notes[index];
    void *field = (char *)loading->profile + key->offset;
    split_note(value, note);
    char *copy = value->failed || note->failed ? NULL : strdup(buffer_string(value));
    struct escpos_error cause = {"out of memory"};
    loading->value_failed = !copy || !key->read(key, copy, field, &cause);
    free(copy);
    if (key->is_text)
        *(const char **)field = buffer_string(value);
    if (loading->value_failed)
        failure(&loading->value_error, "%s:%d: %s = %.60s: %s", loading->origin, loading->open_line,
                key->name, buffer_string(value), cause.message);
    return !loading->value_failed;
}

static int find_key(const char *section, const char *name)
{
    for (size_t i = 0; i < profile_key_count; i++) {
        const struct profile_key *key = &profile_keys[i];
        if (key->name[0] == name[0] && strcmp(key->name, name) == 0 &&
            (!section || strcmp(key->section, section) == 0))
            return (int)i;
    }
    return NO_KEY;
}

static bool open_value(struct loading *loading, const struct ini_entry *entry,
                       struct escpos_error *error)
{
    const int index = find_key(entry->section, entry->key);
    if (index == NO_KEY) {
        const int elsewhere = find_key(NULL, entry->key);
        if (elsewhere != NO_KEY)
            return failure(error, "%s belongs in [%s]", entry->key,
                           profile_keys[elsewhere].section);
        return failure(error,
                       "unknown key \"%s\" in [%s]; `escpos-emu profiles NAME` shows them all",
                       entry->key, entry->section);
    }
    struct buffer *value = &loading->profile->values[index];
    const bool adds_pages = strcmp(entry->key, "code_page_changes") == 0;
    if (strcmp(entry->key, "code_pages") == 0)
        loading->profile->values[find_key(NULL, "code_page_changes")].size = 0;
    if (!adds_pages)
        value->size = 0;
    buffer_append_string(value, value->size ? " " : "");
    buffer_append_string(value, entry->value);
    loading->open_key = index;
    loading->open_line = entry->line;
    return true;
}

static bool take_entry(void *user, const struct ini_entry *entry, struct escpos_error *error)
{
    struct loading *loading = user;
    if (entry->continues && loading->open_key != NO_KEY) {
        struct buffer *value = &loading->profile->values[loading->open_key];
        return buffer_printf(value, " %s", entry->value) || failure(error, "out of memory");
    }
    if (!close_value(loading))
        return failure(error, "bad value");
    const bool first = !loading->has_base;
    loading->has_base = true;
    if (strcmp(entry->key, "inherits") == 0) {
        return first ? load_builtin(loading->profile, entry->value, error)
                     : failure(error, "inherits must be the first key, and given once");
    }
    if (first && loading->profile->info.name)
        return failure(error, "start with [printer] and inherits = NAME, a built-in profile");
    if (strcmp(entry->section, "commands") == 0)
        return profile_edit_commands(loading->profile, entry->key, entry->value, entry->continues,
                                     error);
    return open_value(loading, entry, error);
}

/* Only a built-in profile may start from nothing; `info.name` is set while a user's is read. */
static bool load(escpos_profile *profile, const char *ini, const char *origin, bool built_in,
                 struct escpos_error *error)
{
    struct loading loading = {.profile = profile, .origin = origin, .open_key = NO_KEY};
    profile->info.name = built_in ? NULL : origin;
    const bool read =
        ini_text_read(ini, origin, take_entry, &loading, error) && close_value(&loading);
    if (loading.value_failed)
        return failure(error, "%s", loading.value_error.message);
    if (read && !loading.has_base)
        return failure(
            error, "%s:1: the profile is empty; start with [printer] and inherits = NAME", origin);
    return read;
}

static escpos_profile *create(const char *ini, const char *origin, struct escpos_error *error)
{
    escpos_profile *profile = calloc(1, sizeof *profile);
    if (!profile) {
        failure(error, "out of memory");
        return NULL;
    }
    if (!(ini ? load(profile, ini, origin, false, error) : load_builtin(profile, origin, error))) {
        escpos_profile_free(profile);
        return NULL;
    }
    const char *slash = strrchr(origin, '/'), *name = slash ? slash + 1 : origin;
    const char *dot = strrchr(name, '.');
    const size_t size = dot && dot != name ? (size_t)(dot - name) : strlen(name);
    /* The name goes into messages and JSON, so it is kept to printable ASCII. */
    for (size_t i = 0; i < MIN(size, sizeof profile->name - 1); i++)
        profile->name[i] = (char)(name[i] >= ' ' && name[i] <= '~' ? name[i] : '_');
    profile->info.name = profile->name;
    profile_index_commands(profile);
    return profile;
}

escpos_profile *escpos_profile_builtin(const char *name, struct escpos_error *error)
{
    return create(NULL, name, error);
}

escpos_profile *escpos_profile_parse(const char *ini, const char *origin,
                                     struct escpos_error *error)
{
    return create(ini, origin, error);
}

void escpos_profile_free(escpos_profile *profile)
{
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

/* Breaks the text at spaces, onto indented lines. */
static void write_wrapped(struct buffer *out, struct bytes text, size_t *column)
{
    while (text.size) {
        const uint8_t *space = memchr(text.at, ' ', text.size);
        const size_t size = space ? (size_t)(space - text.at) : text.size;
        const bool breaks = *column + size >= LINE_COLUMNS;
        buffer_append_string(out, breaks ? "\n    " : " ");
        append_escaped(out, (struct bytes){text.at, size});
        *column = (breaks ? 4 : *column + 1) + size;
        text = bytes_after(text, size + (space != NULL));
    }
}

char *escpos_profile_to_ini(const escpos_profile *profile)
{
    struct buffer out = {0};
    buffer_printf(&out, "[printer]\ninherits = %s\n", escpos_profile_name(0));
    for (size_t i = 0; i < profile_key_count; i++) {
        const struct profile_key *key = &profile_keys[i];
        if (i && strcmp(key->section, key[-1].section) != 0)
            buffer_printf(&out, "\n[%s]\n", key->section);
        size_t column = strlen(key->name) + 2;
        buffer_printf(&out, "%s =", key->name);
        write_wrapped(&out, buffer_bytes(&profile->values[i]), &column);
        write_wrapped(&out, buffer_bytes(&profile->notes[i]), &column);
        buffer_append_byte(&out, '\n');
    }
    profile_write_commands(profile, &out);
    if (out.failed)
        buffer_free(&out);
    buffer_string(&out);
    return (char *)out.at;
}
