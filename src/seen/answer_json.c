/* An answer as `check --json` and the HTTP API give it. */
#include "core/profile/catalogue.h"
#include "report/json.h"
#include "seen/seen.h"

/* Takes over both. NULL if either is, or when out of memory. */
static json_t *append(json_t *array, json_t *item)
{
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

static json_t *names_as_json(struct bytes names)
{
    json_t *array = json_array();
    for (struct bytes name; (name = take_word(&names)).size;)
        array = append(array, json_stringn((const char *)name.at, name.size));
    return array;
}

static json_t *explanation_as_json(struct explanation *explanation)
{
    return json_pack("{s[ss*]sosososo}", "kinds", explanation->kinds[0], explanation->kinds[1],
                     "cause", json_safe_string(buffer_string(&explanation->cause)), "cure",
                     json_safe_string(buffer_string(&explanation->cure)), "known",
                     names_as_json(buffer_bytes(&explanation->known)), "assumed",
                     names_as_json(buffer_bytes(&explanation->assumed)));
}

json_t *seen_answer_as_json(struct seen_answer *answer)
{
    static const char *const sources[] = {
        [FROM_UNKNOWN] = "unknown", [FROM_JOB] = "job", [FROM_PRINTER] = "printer"};
    json_t *explanations = json_array();
    for (size_t i = 0; i < answer->count; i++)
        explanations = append(explanations, explanation_as_json(&answer->explanations[i]));
    return json_pack("{sssososb}", "source", sources[answer->source], "summary",
                     json_safe_string(buffer_string(&answer->summary)), "explanations",
                     explanations, "complete", !answer->is_cut_short);
}
