/* How the time and the size of the cost figure grow with the runs, up to 100,000 of them with 2
 * million improvements. Works in memory. */
#include "core/base/random.h"
#include "figures/figure.h"
#include "results/store/sql.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { PLANNERS = 2, IMPROVEMENTS = 20 };

extern KB_FIGURE_KIND(cost);

static kb_status add_runs(kb_store *store, int from, int to, kb_error *error)
{
    kb_random random = kb_random_seeded(1, (uint64_t)from);
    for (int trial = from; trial < to; trial++) {
        kb_improvement found[IMPROVEMENTS], last = {1e-3, .cost = 100};
        for (size_t i = 0; i < IMPROVEMENTS; i++) {
            last.seconds *= kb_random_between(&random, 1, 2);
            last.cost *= kb_random_between(&random, 0.9, 1);
            found[i] = last;
        }
        const kb_run_record run = {.experiment = (size_t)trial % PLANNERS,
                                   .trial = trial,
                                   .seconds = 30,
                                   .improvements = found,
                                   .improvement_count = IMPROVEMENTS};
        KB_TRY(kb_store_add_run(store, &run, error));
    }
    return KB_OK;
}

static kb_status time_figure(kb_store *store, int runs, kb_error *error)
{
    const clock_t start = clock();
    kb_series_list list;
    kb_drawing drawing = {0};
    kb_status status = kb_series_load(store, &list, error);
    if (status == KB_OK)
        status = kb_figure_draw(store, &list, &kb_figure_kind_cost, &(kb_figure_options){0},
                                &drawing, error);
    printf("%7d runs  %6.2f s of CPU, without gnuplot's  %4zu kB of SVG\n", runs,
           (double)(clock() - start) / CLOCKS_PER_SEC, drawing.image.size / 1000);
    kb_drawing_free(&drawing);
    kb_series_free(&list);
    return status;
}

static kb_status measure(kb_store *store, kb_error *error)
{
    const kb_experiment_record experiments[PLANNERS] = {{.hash = 1}, {.hash = 2, .planner = 1}};
    const kb_launch launch = {.problems = &(kb_problem_record){.label = "problem"},
                              .problem_count = 1,
                              .planners = (const char *[]){"a", "b"},
                              .planner_count = PLANNERS,
                              .experiments = experiments,
                              .experiment_count = PLANNERS};
    KB_TRY(kb_store_launch(store, &launch, error));
    for (int from = 0, to = 1000; to <= 100000; from = to, to *= 10) {
        KB_TRY(add_runs(store, from, to, error));
        KB_TRY(time_figure(store, to, error));
    }
    return KB_OK;
}

int main(void)
{
    kb_error error;
    kb_store *store = NULL;
    const bool done =
        kb_store_open_format(NULL, KB_STORE_WRITE, kb_migrations, &store, &error) == KB_OK &&
        measure(store, &error) == KB_OK;
    kb_store_close(store);
    if (!done)
        fprintf(stderr, "%s\n", error.message);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
