/* Replans for a car at 50 Hz, among people who cross its street: replan [PLANNER]. */
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier)
#include "crossing.h"

#include <stdio.h>
#include <time.h>

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Tells the solver what is sensed, and searches for the rest of the period. */
static kb_status replan(kb_solver *solver, const street *sensed, kb_error *error)
{
    const double deadline = now() + PERIOD;
    const kb_update_def update = {
        sizeof update,    .start = sensed->car,        .start_size = STATE_SIZE,
        .clamp = 0.01,    .obstacles = sensed->people, .obstacle_count = PEOPLE,
        .elapsed = PERIOD};
    KB_TRY(kb_solver_update(solver, &update, error));
    const kb_advance_def rest = {sizeof rest, .seconds = fmax(deadline - now(), 1e-6)};
    return kb_solver_advance(solver, &rest, error);
}

static kb_status cross(kb_solver *solver, kb_error *error)
{
    const kb_solver_view *view = kb_solver_inspect(solver);
    street s = street_at_first();
    for (int cycle = 0; cycle * PERIOD < 120; cycle++) {
        KB_TRY(replan(solver, &s, error));
        if (view->best->solved && view->best->edge_count == 0) {
            printf("arrived after %.2f s\n", cycle * PERIOD);
            return KB_OK;
        }
        if (cycle % 50 == 0)
            printf("%4.1f s: at (%4.1f, %3.1f), %4.1f s to go\n", cycle * PERIOD, s.car[X],
                   s.car[Y], view->best->cost);
        KB_TRY(drive(&s, view->scenario, view->best->plan, error));
    }
    snprintf(error->message, sizeof error->message, "the car did not arrive");
    return KB_FAILED;
}

int main(int count, char **words)
{
    const kb_scenario_def problem = {sizeof problem, .yaml = street_yaml};
    const kb_solver_def planner = {sizeof planner, .planner = count > 1 ? words[1] : "sst"};
    kb_scenario *scenario = NULL;
    kb_solver *solver = NULL;
    kb_error error;
    const bool arrived = kb_scenario_load(&problem, &scenario, &error) == KB_OK &&
                         kb_solver_create(scenario, &planner, &solver, &error) == KB_OK &&
                         cross(solver, &error) == KB_OK;
    if (!arrived)
        fprintf(stderr, "%s\n", error.message);
    kb_solver_free(solver);
    kb_scenario_free(scenario);
    return arrived ? 0 : 1;
}
