#include "forward/fate.h"

static enum fate after_waiting(const struct job_evidence *is)
{
    if (!is->has_unsent)
        return is->is_whole ? DELIVERED : WAITING;
    if (is->link == LINK_GIVEN_UP)
        return UNPRINTED;
    if (is->link != LINK_UP || is->is_held)
        return WAITING;
    return is->needs_check ? CHECKING : SENDING;
}

static enum fate after_checking(const struct job_evidence *is)
{
    if (is->link != LINK_UP)
        return WAITING;
    if (is->answer == AWAITED)
        return CHECKING;
    if (is->answer == ANSWERED)
        return SENDING;
    return is->needs_proof ? UNPRINTED : WAITING;
}

static bool lacks_answer(const struct job_evidence *is)
{
    if (is->stake == PROVEN_WORK)
        return false;
    if (is->needs_proof)
        return is->answer != ANSWERED || is->stake == UNPROVEN_WORK;
    return is->stake != NO_WORK && (is->answer == AWAITED || is->answer == UNANSWERED);
}

static enum fate after_sent(const struct job_evidence *is)
{
    if (is->answer == AWAITED || is->taken != TAKEN_ALL)
        return SENT;
    if (is->stake == PROVEN_WORK)
        return PRINTED;
    if (lacks_answer(is))
        return UNKNOWN;
    return is->parting == STAYS_OPEN ? DELIVERED : is->parting == CLOSES ? CLOSING : SENT;
}

static enum fate after_losing_link(const struct job_evidence *is)
{
    if (is->taken == TAKEN_NONE)
        return WAITING;
    if (is->has_unsent ||
        (is->stake == UNPROVEN_WORK && (is->taken != TAKEN_ALL || is->link == LINK_RESET)))
        return CUT_OFF;
    if (lacks_answer(is))
        return is->link == LINK_GIVEN_UP ? UNKNOWN : CUT_OFF;
    if (is->stake < UNPROVEN_WORK)
        return DELIVERED;
    if (!is->is_whole && !is->is_between_receipts)
        return INTERRUPTED;
    return is->stake == PROVEN_WORK ? PRINTED : DELIVERED;
}

enum fate fate_after(enum fate fate, const struct job_evidence *is)
{
    if (is_final(fate))
        return fate;
    if (is->is_withdrawn)
        return WITHDRAWN;
    if (is_on_its_way(fate) && is->link > LINK_UP)
        return after_losing_link(is);
    switch (fate) {
    case WAITING:
        return after_waiting(is);
    case CHECKING:
        return after_checking(is);
    case SENDING:
        return is->is_whole && !is->has_unsent ? SENT : SENDING;
    case SENT:
        return after_sent(is);
    case INTERRUPTED:
        /* The rest makes no sense without its start. */
        return is->has_unsent ? CUT_OFF : is->is_whole ? DELIVERED : INTERRUPTED;
    default:
        return fate;
    }
}
