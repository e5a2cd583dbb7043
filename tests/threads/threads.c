/* Work that is done in several threads at once gives what it gives alone. Under ThreadSanitizer, a
 * race ends its test.
 *
 * Criterion cannot start under that sanitizer, whose memory lies where its own would. So this
 * program gives each test a process itself, and lists them in threads.tap. */
#include "kinobench/kinobench.h"

#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 2 };
enum { RACED = 66, SKIPPED = 77 }; /* exit codes */

#define DEF(type, ...) (&(const type){.size = sizeof(type), __VA_ARGS__})
#define expect(condition) expect_at(__LINE__, condition, #condition)

static void expect_at(int line, bool holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, line, what);
    exit(1);
}

static kb_scenario *loaded(const char *problem, const char *yaml)
{
    kb_scenario *scenario;
    expect(kb_scenario_load(DEF(kb_scenario_def, problem, yaml), &scenario, NULL) == KB_OK);
    return scenario;
}

typedef struct task {
    kb_scenario_def problem;
    const kb_scenario *shared; /* in its place */
    const char *planner, *parameters;
    uint64_t iterations;

    double digest; /* of all that it was answered */
    kb_status status;
    kb_error error;
} task;

typedef struct objects {
    kb_scenario *scenario;
    kb_catalogue *catalogue;
    kb_solver *solver;
    kb_solution *solution;
    kb_validity *validity;
    kb_propagation *propagation;
    kb_trajectory *trajectory;
    kb_index *index;
    kb_cost_to_go *cost_to_go;
} objects;

static kb_status use_everything(task *t, objects *o, kb_error *error)
{
    KB_TRY(t->shared ? kb_scenario_copy(t->shared, &o->scenario, error)
                     : kb_scenario_load(&t->problem, &o->scenario, error));
    const kb_scenario *read = t->shared ? t->shared : o->scenario;
    const kb_problem_view *p = kb_scenario_problem(read);
    const kb_states_def *start = DEF(kb_states_def, 1, p->start, p->states->size);
    const double moment = p->time_step / 100;
    const kb_plan_def *plan = DEF(kb_plan_def, 1, &moment, p->controls->sample_max);
    const kb_advance_def *some = DEF(kb_advance_def, .iterations = t->iterations);
    double estimate;
    KB_TRY(kb_catalogue_load(&t->problem, &o->catalogue, error));
    KB_TRY(kb_scenario_test_states(read, start, &o->validity, error));
    KB_TRY(
        kb_scenario_sample(read, DEF(kb_sample_def, plan, .period = 1e3), &o->trajectory, error));
    KB_TRY(kb_scenario_propagate(o->scenario,
                                 DEF(kb_edges_def, 1, p->start, p->states->size, plan->controls,
                                     p->controls->size, plan->durations, .trace = true),
                                 &o->propagation, error));
    KB_TRY(kb_index_create(read, &o->index, error));
    KB_TRY(kb_index_add(o->index, start, error));
    KB_TRY(kb_cost_to_go_create(read, DEF(kb_cost_to_go_def, 20), &o->cost_to_go, error));
    KB_TRY(kb_cost_to_go_evaluate(o->cost_to_go, start, &estimate, NULL, error));
    KB_TRY(kb_scenario_solve(
        o->scenario, DEF(kb_solve_def, t->planner, t->parameters, .iterations = t->iterations),
        &o->solution, error));

    KB_TRY(
        kb_solver_create(read, DEF(kb_solver_def, t->planner, t->parameters), &o->solver, error));
    KB_TRY(kb_solver_advance(o->solver, some, error));
    const double *moved = o->trajectory->states + o->trajectory->state_size;
    KB_TRY(kb_solver_update(
        o->solver, DEF(kb_update_def, moved, p->states->size, .clear_obstacles = true), error));
    KB_TRY(kb_solver_advance(o->solver, some, error));
    const kb_solution *best = kb_solver_inspect(o->solver)->best;
    t->digest = estimate + moved[0] + o->propagation->path_states[0] + best->goal_distance +
                o->solution->goal_distance + (double)(best->steps + o->solution->steps);
    return KB_OK;
}

static void *perform(void *context)
{
    task *t = context;
    objects o = {0};
    t->status = use_everything(t, &o, &t->error);
    kb_scenario_free(o.scenario);
    kb_catalogue_free(o.catalogue);
    kb_solver_free(o.solver);
    kb_solution_free(o.solution);
    kb_validity_free(o.validity);
    kb_propagation_free(o.propagation);
    kb_trajectory_free(o.trajectory);
    kb_index_free(o.index);
    kb_cost_to_go_free(o.cost_to_go);
    return NULL;
}

/* The threads go first, so that they meet whatever is set up on first use. Gives the digest. */
static double expect_same_in_threads(task alone)
{
    task tasks[THREADS];
    pthread_t threads[THREADS];
    alone.problem.size = sizeof alone.problem;
    for (size_t i = 0; i < THREADS; i++) {
        tasks[i] = alone;
        expect(pthread_create(&threads[i], NULL, perform, &tasks[i]) == 0);
    }
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    perform(&alone);
    if (alone.status == KB_FAILED && strstr(alone.error.message, " is not installed") &&
        !getenv("CI"))
        exit(SKIPPED);
    for (size_t i = 0; i < THREADS; i++) {
        expect_at(__LINE__, tasks[i].status == KB_OK, tasks[i].error.message);
        expect(tasks[i].digest == alone.digest);
    }
    return alone.digest;
}

static void robots_with_equations(void)
{
    expect_same_in_threads((task){{.problem = "car-walls"}, .planner = "dirt", .iterations = 800});
    expect_same_in_threads((task){{.problem = "quadrotor-window"}, .iterations = 160});
}

static void kinematic_robots(void)
{
    expect_same_in_threads(
        (task){{.problem = "arm-single-box"}, .planner = "rrt-connect", .iterations = 100});
    expect_same_in_threads((task){
        {.yaml = "{robot: ugv, start: {x: 2, y: 2}, goal: {state: {x: 8, y: 8}, radius: 1}}"},
        .planner = "keasl",
        .iterations = 500});
    expect_same_in_threads((task){
        {.yaml = "{robot: helicopter, start: {x: 50, y: 50, z: 90}, goal: {state: {x: 300, y: 50, "
                 "z: 20}, radius: 9}, world: {min: [0, 0, 0], max: [400, 200, 100]}}"},
        .planner = "rrt-star",
        .iterations = 20});
}

static void a_plugin(void)
{
    expect_same_in_threads((task){
        {.yaml = "{robot: boat, start: {x: 2, y: 2}, goal: {state: {x: 6, y: 2}, radius: 1}}",
         .plugins = (const char *[]){KB_TEST_BOAT, NULL}},
        .iterations = 320});
}

static void one_scenario_that_all_read(void)
{
    kb_scenario *shared = loaded("car-walls", NULL);
    expect_same_in_threads((task){.shared = shared, .planner = "tseasl+rrt", .iterations = 320});
    kb_scenario_free(shared);
}

/* The key `threads` as well, which changes no answer. */
static void use_engine(const char *alone, const char *threaded)
{
    task t = {{.problem = "rover-hills", .yaml = alone}, .parameters = "batch: 4", .iterations = 8};
    const double digest = expect_same_in_threads(t);
    t.problem.yaml = threaded;
    t.problem.size = sizeof t.problem;
    perform(&t);
    expect(t.status == KB_OK && t.digest == digest);
}

static void the_callers_cpus_are_left_alone(void)
{
    cpu_set_t before, during;
    char yaml[64];
    sched_getaffinity(0, sizeof before, &before);
    snprintf(yaml, sizeof yaml, "{engine: ode, threads: %d}",
             CPU_COUNT(&before) < 256 ? CPU_COUNT(&before) : 256);
    kb_scenario *scenario = loaded("pendulum-swingup", yaml);
    kb_solver *solver;
    expect(kb_solver_create(scenario, DEF(kb_solver_def, NULL), &solver, NULL) == KB_OK);
    sched_getaffinity(0, sizeof during, &during);
    expect(CPU_EQUAL(&before, &during));
    kb_solver_free(solver);
    kb_scenario_free(scenario);
}

static void ode(void)
{
    use_engine("{engine: ode, edge_steps: [1, 3]}",
               "{engine: ode, edge_steps: [1, 3], threads: 2}");
}

static void bullet(void)
{
    use_engine("{engine: bullet, edge_steps: [1, 3]}",
               "{engine: bullet, edge_steps: [1, 3], threads: 2}");
}

static void mujoco(void)
{
    use_engine("{engine: mujoco, edge_steps: [1, 3]}",
               "{engine: mujoco, edge_steps: [1, 3], threads: 2}");
    expect_same_in_threads(
        (task){{.problem = KB_TEST_CRANE, .yaml = "threads: 2"}, .iterations = 50});
}

typedef struct canceller {
    kb_solver *solver;
    atomic_bool searching;
} canceller;

static bool note_searching(void *context, const kb_solution *best)
{
    (void)best;
    ((canceller *)context)->searching = true;
    return true;
}

static void *cancel_once_searching(void *context)
{
    canceller *c = context;
    while (!c->searching)
        usleep(1000);
    kb_solver_cancel(c->solver);
    return NULL;
}

static void another_thread_cancels_an_endless_advance(void)
{
    kb_scenario *scenario = loaded("pendulum-swingup", "goal: {radius: 1}");
    canceller c = {0};
    kb_solver *solver;
    pthread_t thread;
    expect(kb_solver_create(scenario, DEF(kb_solver_def, .on_improvement = note_searching, &c),
                            &solver, NULL) == KB_OK);
    c.solver = solver;
    expect(pthread_create(&thread, NULL, cancel_once_searching, &c) == 0);
    expect(kb_solver_advance(solver, DEF(kb_advance_def, INFINITY), NULL) == KB_OK);
    pthread_join(thread, NULL);
    const kb_solver_view *view = kb_solver_inspect(solver);
    expect(view->stopped == KB_STOP_CANCELLED && view->best->solved);
    kb_solver_free(solver);
    kb_scenario_free(scenario);
}

#ifdef __SANITIZE_THREAD__
static atomic_bool updated;

static void *update(void *scenario)
{
    kb_scenario_update(scenario, DEF(kb_update_def, NULL), NULL);
    atomic_store_explicit(&updated, true, memory_order_relaxed);
    return NULL;
}

/* The flag keeps the two apart in time, and does not order them. */
static void a_race_inside_the_library_is_caught(void)
{
    kb_scenario *scenario = loaded("pendulum-swingup", NULL);
    pthread_t thread;
    expect(pthread_create(&thread, NULL, update, scenario) == 0);
    while (!atomic_load_explicit(&updated, memory_order_relaxed))
        usleep(1000);
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO); /* for the report that is expected */
    kb_scenario_state_size(scenario);
    pthread_join(thread, NULL);
}
#endif

/* Gives whether it ended with the code that is expected, or was skipped. */
static bool run(FILE *tap, void (*test)(void), const char *name, int expected)
{
    int status = -1;
    fflush(tap);
    const pid_t child = fork();
    if (child == 0) {
        alarm(300);
        test();
        exit(0);
    }
    const int code = child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status)
                         ? WEXITSTATUS(status)
                         : -1;
    const bool passed = code == expected || code == SKIPPED;
    fprintf(tap, "%s - threads::%s%s\n", passed ? "ok" : "not ok", name,
            code == SKIPPED ? " # SKIP the engine is not installed" : "");
    if (!passed)
        fprintf(stderr, "threads::%s ended with %d\n", name, code);
    return passed;
}

#define RUN(test, expected) passed &= run(tap, test, #test, expected)

int main(void)
{
    FILE *tap = fopen("threads.tap", "w");
    bool passed = true;
    expect(tap);
    RUN(robots_with_equations, 0);
    RUN(kinematic_robots, 0);
    RUN(a_plugin, 0);
    RUN(one_scenario_that_all_read, 0);
    RUN(the_callers_cpus_are_left_alone, 0);
    RUN(ode, 0);
    RUN(bullet, 0);
    RUN(mujoco, 0);
    RUN(another_thread_cancels_an_endless_advance, 0);
#ifdef __SANITIZE_THREAD__
    RUN(a_race_inside_the_library_is_caught, RACED);
#endif
    return fclose(tap) == 0 && passed ? 0 : 1;
}
