#include "bench/runner/schedule.h"

#include <criterion/criterion.h>

Test(schedule, gives_each_run_once_in_rounds_with_no_experiment_favoured)
{
    enum { EXPERIMENTS = 4, TRIALS = 400 };
    kb_schedule schedule;
    kb_error error;
    cr_assert_eq(kb_schedule_init(&schedule, EXPERIMENTS, TRIALS, 1, &error), KB_OK);
    kb_schedule_skip(&schedule, 2, 7);

    int given[TRIALS + 1][EXPERIMENTS] = {0}, led[EXPERIMENTS] = {0};
    size_t experiment;
    for (uint64_t trial, round = 0; kb_schedule_next(&schedule, &experiment, &trial);
         round = trial) {
        cr_assert_geq(trial, round);
        led[experiment] += trial > round;
        given[trial][experiment]++;
    }
    for (int e = 0; e < EXPERIMENTS; e++) {
        cr_assert(led[e] > 70 && led[e] < 130, "%d", led[e]);
        for (int trial = 1; trial <= TRIALS; trial++)
            cr_assert_eq(given[trial][e], e != 2 || trial != 7);
    }
    kb_schedule_free(&schedule);
}
