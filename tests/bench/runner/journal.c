#include "bench/runner/journal.h"

#include "support/planning.h"

#include <criterion/criterion.h>

Test(journal, what_was_written_for_a_round_that_never_counted_is_not_read)
{
    kb_plan *plan = plan_of_one_edge(test_problem("pendulum-swingup"), (double[]){0}, 1);
    kb_journal journal;
    kb_findings findings = {0};
    kb_error error;
    assert_ok(kb_journal_open(&journal, &error), error);
    const kb_observer observer = kb_journal_observer(&journal);
    for (uint64_t round = 0; round < 3; round++) {
        journal.header->tally.round_count = round;
        plan->cost = 9 - (double)round;
        assert_ok(observer.plans(observer.context, &(kb_improvement){.cost = plan->cost}, plan, 1,
                                 &error),
                  error);
        assert_ok(observer.cycle(observer.context, &(kb_cycle){0}, &error), error);
    }
    assert_ok(kb_journal_read(&journal, &findings, &error), error);
    cr_assert(findings.improvement_count == 2 && findings.cycle_count == 2);
    cr_assert(findings.plan_count == 1 && findings.plans->cost == 8);
    kb_findings_free(&findings);
    kb_journal_close(&journal);
}
