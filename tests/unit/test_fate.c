/* Every fate against every evidence. */
#include "forward/fate.h"
#include "unit/suites.h"

enum {
    FLAG_COUNT = 7,
    EVIDENCE_COUNT =
        (LINK_GIVEN_UP + 1) * (TAKEN_ALL + 1) * (UNANSWERED + 1) * (PROVEN_WORK + 1) * (CLOSES + 1)
        << FLAG_COUNT,
};

static unsigned take_digit(unsigned *number, unsigned base)
{
    const unsigned digit = *number % base;
    *number /= base;
    return digit;
}

static struct job_evidence evidence_numbered(unsigned number)
{
    struct job_evidence is = {0};
    bool *const flags[FLAG_COUNT] = {&is.has_unsent,   &is.is_whole, &is.is_between_receipts,
                                     &is.is_withdrawn, &is.is_held,  &is.needs_check,
                                     &is.needs_proof};
    is.link = take_digit(&number, LINK_GIVEN_UP + 1);
    is.taken = take_digit(&number, TAKEN_ALL + 1);
    is.answer = take_digit(&number, UNANSWERED + 1);
    is.stake = take_digit(&number, PROVEN_WORK + 1);
    is.parting = take_digit(&number, CLOSES + 1);
    for (size_t i = 0; i < FLAG_COUNT; i++)
        *flags[i] = take_digit(&number, 2);
    return is;
}

/* The first rule that the step breaks, or NULL. */
static const char *broken_rule(enum fate was, enum fate fate, const struct job_evidence *is)
{
    const bool has_work = is->stake == UNPROVEN_WORK,
               is_missing = is->answer == AWAITED || is->answer == UNANSWERED;
    if (is_final(was))
        return fate == was ? NULL : "a final fate changes";
    if (fate == PRINTED && is->stake != PROVEN_WORK)
        return "a job is printed without an answer after its work";
    if ((fate == DELIVERED || fate == CLOSING || fate == INTERRUPTED) && is_on_its_way(was) &&
        fate != was && has_work &&
        (is->taken != TAKEN_ALL || is_missing || is->needs_proof || is->link == LINK_RESET))
        return "work is called delivered that is not, or that waits for an answer";
    if (fate == UNPRINTED && was > CHECKING)
        return "a job that has begun is called unprinted";
    if (fate == WAITING && is_on_its_way(was) && is->taken != TAKEN_NONE)
        return "a job that the printer has some of is sent again";
    if (fate == SENDING && was == CHECKING && is->answer != ANSWERED)
        return "a job goes on without the answer to its check";
    if (is->link == LINK_GIVEN_UP && (fate == CHECKING || is_on_its_way(fate)))
        return "a job goes on after the server has given up";
    return NULL;
}

START_TEST(only_evidence_moves_a_job_on)
{
    for (unsigned number = 0; number < EVIDENCE_COUNT; number++) {
        const struct job_evidence evidence = evidence_numbered(number);
        const char *rule = broken_rule(_i, fate_after(_i, &evidence), &evidence);
        if (rule)
            ck_abort_msg("from fate %d with evidence %u, %s", _i, number, rule);
    }
}
END_TEST

TCase *fate_tests(void)
{
    TCase *tests = tcase_create("fate");
    tcase_add_loop_test(tests, only_evidence_moves_a_job_on, WAITING, WITHDRAWN + 1);
    return tests;
}
