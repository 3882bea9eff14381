#include "mend/candidate.h"

void add_candidate(struct buffer *candidates, struct candidate candidate)
{
    candidate.least_bits = MAX(candidate.least_bits, candidate.bits);
    candidate.order = candidate_count(candidates);
    candidates->failed |= candidate.edit.splices.failed;
    if (!splice_count(&candidate.edit) || candidates->failed ||
        !buffer_append(candidates, &candidate, sizeof candidate))
        edit_free(&candidate.edit);
}

void free_candidates(struct buffer *candidates)
{
    for (size_t i = 0; i < candidate_count(candidates); i++)
        edit_free(&candidate_at(candidates, i)->edit);
    buffer_free(candidates);
}
