/* Matches text against a parsing expression grammar, in linear time. A definition is made of:
 *
 *   name      another rule                    a b     one after the other
 *   'text'    that text                       a | b   the first that matches
 *   {a bc}    the longest of these words      a? a* a+  as many as there are, never given back
 *   [a-z] [^a-z] .   one byte                 &a !a   a comes next, or does not; nothing is taken
 *
 * In text and words, a small letter also matches its capital. Every grammar has
 * the rules at the top of peg.c. Rules are compiled at first use, so only one thread may match. */
#pragma once

#include "base/buffer.h"

/* Most rules have no action and no message, and leave them out. */
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

/* Each grammar numbers its own actions after these. */
enum { REFUSED = 1, DOUBTED, FIRST_ACTION };

struct rule {
    const char *name, *definition;
    int action;      /* if not 0, each match of the rule is an event */
    const char *why; /* what it matches is refused or doubted */
};

struct grammar {
    const struct rule *rules;
    size_t count;
    struct node *compiled[192]; /* each rule at its first use */
};

struct event {
    const char *at;
    uint32_t size;
    uint16_t action, rule;
};

/* Start it zeroed, and free `events`. */
struct parse {
    struct buffer events; /* of the last match, in the order in which they end */
    const char *furthest; /* where the last event ended, even on a path that then failed */
    bool gave_up;         /* it nested too deeply or took too many steps */
};

/* Where the rule's match ends, or NULL. `parse` may be NULL. */
const char *parse_rule(struct grammar *grammar, const char *name, const char *at,
                       struct parse *parse);

/* The event after this one, the first after NULL, or NULL after the last. */
static inline struct event *next_event(const struct parse *parse, struct event *event)
{
    const size_t offset = event ? (size_t)((uint8_t *)(event + 1) - parse->events.at) : 0;
    return offset < parse->events.size ? (void *)(parse->events.at + offset) : NULL;
}
