/* Base64 as it is pasted: in lines, in quotes, as a data: URL, or as certutil writes it. */
#include "base/base64.h"
#include "input/reading.h"

static bool take_wrapper(const char **at)
{
    if (starts_with(*at, "-----BEGIN ") || starts_with(*at, "-----END ")) {
        *at = end_of_line(*at);
        return true;
    }
    const char *comma = *at + (starts_with(*at, "data:") ? strcspn(*at, ",") : 0);
    const bool is_url = *comma == ',' && comma - *at >= 12 && starts_with(comma - 7, ";base64");
    if (is_url)
        *at = comma + 1;
    return is_url || take_prefix(at, "rawbt:base64,");
}

bool read_base64(struct reading *reading)
{
    struct base64 decoder = {0};
    const char *word = reading->text;
    reading->form.name = "base64";
    for (const char *at = word; *at;) {
        if (take_line_end(&at) || take_spaces(&at) || take_wrapper(&at) || take_prefix(&at, "\"") ||
            take_prefix(&at, "'"))
            word = is_alphanumeric(*at) ? at : word;
        else if (starts_with(at, "...") || starts_with(at, "\u2026"))
            return reject(reading, at, WAS_CUT_SHORT);
        else if (!base64_take(&decoder, *at++, &reading->bytes))
            return reject(reading, at - 1, "is not base64");
    }
    if (base64_is_cut_short(&decoder))
        return reject(reading, word, "is base64 that is cut short");
    /* The bits left over from whole base64 are zeros. */
    return !(decoder.bits & ((1U << decoder.bit_count) - 1)) ||
           doubt(reading, word, "ends in the middle of a byte, so the base64 may be cut short");
}

/* Any word is base64 of something, so what counts is whether it gives a job. */
bool is_base64(const char *text)
{
    const char *at = text + strspn(text, " \t\r\n");
    const size_t first_word = strcspn(at, " \r\n");
    if (take_wrapper(&at))
        return true;
    if (first_word < 4 || strspn(at, HEX_DIGITS "x-_") >= first_word || strchr(at, '\\'))
        return false;
    struct reading trial = {.text = at};
    const bool is_whole = read_base64(&trial) && !trial.form.doubt.message[0];
    const struct bytes bytes = buffer_bytes(&trial.bytes);
    const bool is_one_word = !at[first_word + strspn(at + first_word, " \r\n")];
    const bool found =
        (bytes.size >= 2 && bytes.at[0] == 0x1b && bytes.at[1] == '@') ||
        (is_whole && first_word >= 60) ||
        (looks_like_job(bytes) && (bytes.size > 24 ? first_word > 32 : is_whole && is_one_word));
    buffer_free(&trial.bytes);
    return found;
}
