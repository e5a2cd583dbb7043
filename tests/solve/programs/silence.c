/* A program with no time budget that gets nowhere. The command line would wait a minute for it. */
#include "bench/runner/launch.h"
#include "bench/runner/worker_pool.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(silent_programs, .init = sandbox_enter, .fini = sandbox_leave);

typedef struct trial {
    kb_suite suite;
    size_t started, hung;
} trial;

static bool next(void *context, kb_assignment *assignment)
{
    trial *t = context;
    if (t->started == t->suite.experiment_count)
        return false;
    *assignment = kb_suite_assignment(&t->suite, t->started++, 1, 1);
    return true;
}

static kb_status deliver(void *context, const kb_run_result *result, kb_error *error)
{
    (void)error;
    ((trial *)context)->hung += result->record.status == KB_RUN_HUNG;
    return KB_OK;
}

Test(silent_programs, are_hung_whether_they_sleep_or_chatter)
{
    trial t = {0};
    kb_error error;
    bool interrupted;
    assert_ok(kb_suite_parse("problems: [pendulum-swingup]\nbudget: {iterations: 5}\nplanners:\n"
                             "  - {command: [sleep, 60]}\n"
                             "  - {command: ['yes', '{\"progress\": {\"nodes\": 1}}']}\n",
                             NULL, &t.suite, &error),
              error);
    const kb_worker_pool worker_pool = {
        .size = 1,
        .context = &t,
        .next = next,
        .deliver = deliver,
        .patience = &(kb_patience){.overrun = 5, .round = 0.15, .check = 60}};
    assert_ok(kb_worker_pool_work(&worker_pool, &interrupted, &error), error);
    cr_assert_eq(t.hung, 2);
    kb_suite_free(&t.suite);
}
