#include "report/codes.h"

#include "base/spelling.h"

enum trait { PLAIN, ABOUT_EMULATOR, SAID_ONCE };

static const struct {
    char name[24];
    enum trait trait;
} codes[] = {
    {"approximated", ABOUT_EMULATOR},
    {"asleep", PLAIN},
    {"bad-encoding", PLAIN},
    {"bad-parameter", PLAIN},
    {"binary-as-text", SAID_ONCE},
    {"check-digit", PLAIN},
    {"chinese-mode", SAID_ONCE},
    {"cut-above-print", PLAIN},
    {"cut-off", PLAIN},
    {"deselected", PLAIN},
    {"doubtful-input", PLAIN},
    {"epos-ignored", PLAIN},
    {"epos-image-size", PLAIN},
    {"epos-unsupported", PLAIN},
    {"identity-differs", PLAIN},
    {"image-clipped", PLAIN},
    {"image-dark", SAID_ONCE},
    {"image-slices", PLAIN},
    {"limit", PLAIN},
    {"line-wrapped", SAID_ONCE},
    {"looks-like-dump", PLAIN},
    {"looks-like-utf8", SAID_ONCE},
    {"mangled-bytes", SAID_ONCE},
    {"memory-full", PLAIN},
    {"mid-line", PLAIN},
    {"missing-glyph", ABOUT_EMULATOR},
    {"missing-nul", PLAIN},
    {"no-effect", PLAIN},
    {"no-paper", PLAIN},
    {"not-escpos", SAID_ONCE},
    {"nothing-stored", PLAIN},
    {"offline", PLAIN},
    {"other-meaning", PLAIN},
    {"outside-area", PLAIN},
    {"overrun", PLAIN},
    {"realtime-in-data", PLAIN},
    {"right-to-left", SAID_ONCE},
    {"spelt-out", SAID_ONCE},
    {"symbol-data", PLAIN},
    {"symbol-too-wide", PLAIN},
    {"too-many-warnings", PLAIN},
    {"truncated", PLAIN},
    {"unconfirmed", PLAIN},
    {"unknown-command", PLAIN},
    {"unprinted", PLAIN},
    {"wrong-encoding", SAID_ONCE},
    {"wrong-length", PLAIN},
    {"wrong-mode", PLAIN},
};

bool check_warning_code(const char *code, struct escpos_error *error)
{
    const char *nearest = codes[0].name;
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        if (strcmp(codes[i].name, code) == 0)
            return true;
        if (spelling_distance(code, codes[i].name) < spelling_distance(code, nearest))
            nearest = codes[i].name;
    }
    if (is_near_miss(code, nearest))
        return failure(error, "no warning has the code \"%s\"; did you mean %s?", code, nearest);
    return failure(
        error, "no warning has the code \"%s\"; a warning's code ends its line, in brackets", code);
}

static enum trait trait_of(const char *code)
{
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        if (codes[i].trait && strcmp(codes[i].name, code) == 0)
            return codes[i].trait;
    }
    return PLAIN;
}

bool is_about_emulator(const char *code)
{
    return trait_of(code) == ABOUT_EMULATOR;
}

bool is_said_once(const char *code)
{
    return trait_of(code) == SAID_ONCE;
}
