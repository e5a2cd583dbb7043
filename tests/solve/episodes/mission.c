#include "bench/runner/worker_pool.h"
#include "solve/episodes/exploration.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <signal.h>

enum { MAX_CYCLES = 200 };

typedef struct record {
    kb_cycle cycles[MAX_CYCLES];
    size_t count;
    kb_ending ending;
} record;

static kb_job job_of(const char *problem, const char *planner)
{
    static kb_suite suites[32];
    static size_t count;
    kb_suite *suite = &suites[count++];
    kb_error error;
    assert_ok(kb_suite_parse(formatted("{problems: [%s], planners: [%s]}", problem, planner), NULL,
                             suite, &error),
              error);
    const kb_experiment *e = suite->experiments;
    return (kb_job){&e->problem->problem, e->problem->engine, e->algorithm, e->parameters,
                    .seed = 5};
}

static kb_mission *begin(const kb_job *job)
{
    kb_mission *mission;
    kb_error error;
    assert_ok(kb_mission_create(job, (kb_pulse){0}, &mission, &error), error);
    return mission;
}

static record finish(kb_mission *mission)
{
    record r = {0};
    kb_error error;
    while (mission->trail.ending == KB_UNDER_WAY && r.count < MAX_CYCLES) {
        assert_ok(kb_mission_cycle(mission, &error), error);
        r.cycles[r.count++] = mission->cycle;
    }
    r.ending = mission->trail.ending;
    return r;
}

static record record_of(const char *problem, const char *planner)
{
    const kb_job job = job_of(problem, planner);
    kb_mission *mission = begin(&job);
    const record r = finish(mission);
    kb_mission_destroy(mission);
    return r;
}

static bool are_alike(const record *a, const record *b)
{
    bool alike = a->count == b->count;
    for (size_t i = 0; alike && i < a->count; i++) {
        const kb_cycle *p = &a->cycles[i], *q = &b->cycles[i];
        alike = p->x == q->x && p->y == q->y && p->choice == q->choice &&
                p->iterations == q->iterations && p->nodes == q->nodes &&
                (p->new_cost == q->new_cost || (isnan(p->new_cost) && isnan(q->new_cost)));
    }
    return alike;
}

static const char *in_the_forest(const char *episode)
{
    return formatted("{robot: ugv, start: [3, 10, 0], goal: {state: {x: 33, y: 10}, radius: 1.5},"
                     " world: {min: [0, 0], max: [36, 20], terrain: {perlin: {amplitude: 0.7}},"
                     "         forest: {seed: 2, cover: 0.1, wavelength: 6}},"
                     " episode: {sensor_range: 7, %s}}",
                     episode);
}

/* The second world differs from the first in every cell that was never sensed, and in no other. */
Test(mission, the_planner_never_reads_a_cell_that_was_not_sensed)
{
    static const char *const planners[][2] = {{"tseasl", "noise: 0"},
                                              {"tseasl+isst", "noise: 0, cycle_iterations: 2000"}};
    for (size_t i = 0; i < 2; i++) {
        const kb_job job = job_of(in_the_forest(planners[i][1]), planners[i][0]);
        kb_mission *first = begin(&job), *second = begin(&job), *third = begin(&job);
        const record seen = finish(first);
        const kb_sensor *sensor = &((kb_exploration *)first)->sensor;
        const size_t cells = sensor->truth.columns * sensor->truth.rows;
        cr_assert(seen.ending == KB_ARRIVED && sensor->sensed_cells < cells * 3 / 4);

        uint8_t *changed = ((kb_exploration *)second)->sensor.truth.ground;
        for (size_t cell = 0; cell < cells; cell++) {
            cr_assert(sensor->sight[cell] || sensor->belief.ground[cell] == KB_FULL_SPEED);
            changed[cell] = sensor->sight[cell] ? changed[cell] : changed[cell] > 0 ? 0 : 200;
        }
        const record unseen = finish(second);
        cr_assert(are_alike(&seen, &unseen), "%s", planners[i][0]);

        /* One cell that it does sense is enough to tell. */
        const kb_cycle *later = &seen.cycles[seen.count / 2];
        ((kb_exploration *)third)
            ->sensor.truth.ground[kb_cost_map_index(&sensor->truth, later->x, later->y)] = 0;
        const record other = finish(third);
        cr_assert_not(are_alike(&seen, &other));
        kb_mission_destroy(first);
        kb_mission_destroy(second);
        kb_mission_destroy(third);
    }
}

/* The same through the problem itself, so that no copy of its world can be reached either. */
Test(mission, obstacles_out_of_sight_change_nothing)
{
    const char *problem =
        "{robot: ugv, start: [3, 10, 0], goal: {state: {x: 33, y: 10}, radius: 1},"
        " episode: {sensor_range: 5, time_limit: 3, cycle_iterations: 3000},"
        " world: {min: [0, 0], max: [36, 20], obstacles: [%s]}}";
    const char *wall = "{type: box, center: [25, 10], size: [1, 12]}";
    for (const char *const *planner = (const char *[]){"keasl", "isst", NULL}; *planner;
         planner++) {
        const record open = record_of(formatted(problem, ""), *planner);
        const record walled = record_of(formatted(problem, wall), *planner);
        cr_assert(open.count == 6 && open.ending == KB_OUT_OF_TIME && are_alike(&open, &walled));
    }
}

Test(mission, the_sensor_sees_a_disc_but_for_the_shadow_of_a_wall)
{
    const char *problem =
        "{robot: ugv, start: [15.1, 15.1, 0], goal: {state: {x: 2}, radius: 1},"
        " episode: {sensor_range: 10, time_limit: 0.5, noise: 0, occlusion: %s},"
        " world: {min: [0, 0], max: [30, 30],"
        "         obstacles: [{type: box, center: [20.1, 15], size: [0.2, 30]}]}}";
    const double disc = KB_PI * 100, shadow = 100 * acos(0.51) - 5.1 * sqrt(100 - 5.1 * 5.1);
    cr_assert_float_eq(
        0.04 * (double)record_of(formatted(problem, "false"), "keasl").cycles[0].sensed_cells, disc,
        1.5);
    cr_assert_float_eq(
        0.04 * (double)record_of(formatted(problem, "true"), "keasl").cycles[0].sensed_cells,
        disc - shadow, 1.5);
}

Test(mission, noise_and_the_error_of_following_have_the_deviations_that_were_asked_for)
{
    const kb_job job =
        job_of("{robot: ugv, start: [3, 10, 0], goal: {state: {x: 290, y: 10}, radius: 2},"
               " world: {min: [0, 0], max: [300, 20], terrain: {slope: [0, 0.3]}},"
               " parameters: {cell_size: 0.5}, episode: {period: 2s, sensor_range: 8,"
               " noise: 0.1, following_error: 0.3}}",
               "{use: tseasl, alpha: 0}");
    kb_mission *mission = begin(&job);
    const kb_sensor *sensor = &((kb_exploration *)mission)->sensor;
    const record r = finish(mission);
    double strays = 0, errors = 0, cells = 0;
    for (size_t i = 1; i < r.count; i++)
        strays += r.cycles[i].stray * r.cycles[i].stray / (double)(r.count - 1);
    cr_assert(r.ending == KB_ARRIVED && sqrt(strays) > 0.2 && sqrt(strays) < 0.4, "%g",
              sqrt(strays));

    /* Each reading of the last scan, scaled up to the full range. */
    for (size_t cell = 0; cell < sensor->truth.columns * sensor->truth.rows; cell++) {
        const kb_place at = {kb_cost_map_middle(&sensor->truth, 0, cell % sensor->truth.columns),
                             kb_cost_map_middle(&sensor->truth, 1, cell / sensor->truth.columns)};
        const double share = kb_place_distance(at, sensor->now) / 8;
        if (share > 0.3 && share < 1) {
            errors += pow((sensor->belief.ground[cell] / 127.0 - 1) / share, 2);
            cells++;
        }
    }
    cr_assert_float_eq(sqrt(errors / cells), 0.1, 0.01);
    kb_mission_destroy(mission);
}

Test(mission, a_recorded_episode_gives_every_planner_the_same_maps_and_poses)
{
    const record plain = record_of(in_the_forest("recorded: true"), "keasl");
    const record selected = record_of(in_the_forest("recorded: true"), "tseasl");
    const record driven = record_of(in_the_forest(""), "tseasl");
    cr_assert(plain.count == selected.count && plain.count > 15);
    size_t kept = 0;
    for (size_t i = 0; i < plain.count; i++) {
        const kb_cycle *a = &plain.cycles[i], *b = &selected.cycles[i];
        cr_assert(a->x == b->x && a->theta == b->theta && a->sensed_cells == b->sensed_cells &&
                  a->new_cost == b->new_cost);
        cr_assert(b->choice != KB_CHOSE_KEPT || (b->mhd == 0 && b->cost == b->old_cost));
        kept += b->choice == KB_CHOSE_KEPT;
    }
    cr_assert_gt(kept, 5);
    cr_assert_neq(driven.cycles[10].x, selected.cycles[10].x);
}

/* keasl, until it is rerooted for the third time. */
static const kb_algorithm *sound;

static kb_status reroot_and_die(void *planner, const double *state, kb_error *error)
{
    static int calls;
    if (++calls == 3)
        raise(SIGKILL);
    return sound->reroot(planner, state, error);
}

static bool hand_out(void *context, kb_assignment *assignment)
{
    kb_assignment *own = context;
    *assignment = *own;
    return own->trial++ == 0;
}

static kb_status expect_three_cycles(void *context, const kb_run_result *result, kb_error *error)
{
    (void)error;
    const kb_run_record *run = &result->record;
    cr_assert(run->status == KB_RUN_CRASHED && run->cycle_count == 3);
    cr_assert_float_eq(run->cycles[2].time, 1, 1e-12);
    cr_assert_eq(run->iterations,
                 run->cycles[0].iterations + run->cycles[1].iterations + run->cycles[2].iterations);
    ((kb_assignment *)context)->experiment++;
    return KB_OK;
}

Test(mission, a_crash_keeps_the_cycles_that_were_finished)
{
    kb_job job = job_of(in_the_forest(""), "keasl");
    kb_algorithm mortal = *(sound = job.algorithm);
    mortal.reroot = reroot_and_die;
    job.algorithm = &mortal;
    kb_assignment assignment = {.job = job};
    bool interrupted;
    kb_error error;
    assert_ok(kb_worker_pool_work(&(kb_worker_pool){1, &assignment, hand_out, expect_three_cycles},
                                  &interrupted, &error),
              error);
    cr_assert_eq(assignment.experiment, 1);
}
