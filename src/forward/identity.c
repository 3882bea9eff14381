/* Checking the profile against the real printer's answers to GS I. */
#include "base/advice.h"
#include "base/utf8.h"
#include "forward/exchange.h"

static void spell_identity(struct buffer *out, const struct reply *reply)
{
    const bool is_text =
        reply->size > 1 && reply->bytes[0] == '_' && !reply->bytes[reply->size - 1];
    if (!reply->size) {
        buffer_append_string(out, "nothing");
    } else if (is_text) {
        buffer_append_byte(out, '"');
        append_escaped(out, (struct bytes){reply->bytes + 1, reply->size - 2});
        buffer_append_byte(out, '"');
    } else {
        buffer_append_hex(out, (struct bytes){reply->bytes, reply->size}, true);
    }
}

void compare_identity(struct server *server, struct query *query, const struct reply *real)
{
    const int identity = query->identity;
    query->identity = -1;
    if (identity < 0 || (real->size == query->expected.size &&
                         memcmp(real->bytes, query->expected.bytes, real->size) == 0))
        return;
    struct buffer message = {0};
    buffer_printf(&message, "GS I %d differs: the real printer answers ", identity);
    spell_identity(&message, real);
    buffer_printf(&message, ", but the profile %s answers ", server_setup(server)->info->name);
    spell_identity(&message, &query->expected);
    char words[MESSAGE_SIZE] = "";
    const size_t cure_at =
        advise(words, "%s; choose the printer's own profile, or correct this one",
               buffer_string(&message));
    server_add_event(server, warning_event(0, "identity-differs", words, cure_at));
    buffer_free(&message);
}
