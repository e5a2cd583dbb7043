/* Propagation on each engine against a bare loop, and memory over a million edges.
 * Usage: benchmark_engines speed|memory [PROBLEM...]
 *
 * The bare loop calls the backend alone: it restores a state, then works out the commands, steps
 * and reads the named coordinates, for as many steps as propagation took. It tests nothing. For an
 * MJCF robot it is mj_step alone. The two take turns on each edge, and each counts its least CPU
 * time. */
#include "core/base/array.h"
#include "core/system/clock.h"
#include "physics/mujoco/mujoco.h"
#include "physics/rigid/rigid.h"
#include "problems/problem.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

enum { TIMED_EDGES = 30, REPEATS = 5, LONG_RUN = 1000000 };

/* A random walk of edges, which starts afresh after an invalid one. */
typedef struct walk {
    kb_simulator *simulator;
    kb_edges edges;
    kb_random random;
    double *from;
} walk;

static void draw_edge(walk *w)
{
    kb_edge *edge = w->edges.edge;
    edge->from = memcpy(w->from, edge->valid ? edge->to : w->simulator->start,
                        w->simulator->state_size * sizeof(double));
    kb_edge_randomize(edge, w->simulator->problem, &w->random);
}

static const kb_mujoco_module *mujoco;

static void loop_bare(kb_rigid *r, const kb_edge *edge, uint64_t steps)
{
    kb_rigid_restore(r, edge->from);
    if (mujoco && r->backend->native) {
        mujoco->step_bare(r->simulation, edge->control, steps * r->substeps);
        return;
    }
    for (uint64_t i = 0; i < steps * r->substeps; i++) {
        kb_mechanism_drive(&r->mechanism, &r->configuration, r->named, edge->control, r->setup.step,
                           &r->commands);
        r->backend->step(r->simulation, &r->commands, r->setup.step);
        r->backend->read(r->simulation, &r->configuration);
        kb_mechanism_read(&r->mechanism, &r->configuration, r->named);
    }
}

static void time_edges(walk *w, kb_rigid *bare)
{
    const clockid_t cpu = CLOCK_THREAD_CPUTIME_ID;
    /* Without contact an edge is too quick for that clock, so several are timed at once. */
    const int together = bare->mechanism.grounded || bare->backend->native ? 1 : 16;
    double ours = 0, theirs = 0, steps = 0;
    for (int i = 0; i < TIMED_EDGES; i++) {
        double least_ours = INFINITY, least_theirs = INFINITY;
        draw_edge(w);
        for (int k = 0; k < REPEATS; k++) {
            w->simulator->steps = 0;
            const double began = kb_clock(cpu);
            for (int n = 0; n < together; n++)
                kb_propagate(w->simulator, &w->edges);
            const double between = kb_clock(cpu);
            for (int n = 0; n < together; n++)
                loop_bare(bare, w->edges.edge, w->simulator->steps / (uint64_t)together);
            least_theirs = fmin(least_theirs, kb_clock(cpu) - between);
            least_ours = fmin(least_ours, between - began);
        }
        ours += least_ours;
        theirs += least_theirs;
        steps += (double)w->simulator->steps;
    }
    printf("%8.0f steps a second, %.3f times %s\n", steps / ours, ours / theirs,
           bare->backend->native ? "mj_step" : "the bare loop");
}

static long peak_kilobytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

static void watch_memory(walk *w)
{
    long early = 0;
    for (int i = 0; i < LONG_RUN; i++) {
        draw_edge(w);
        w->edges.edge->duration = w->simulator->problem->time_step;
        kb_propagate(w->simulator, &w->edges);
        if (i == LONG_RUN / 100)
            early = peak_kilobytes();
    }
    printf("peak %ld kB after %d one-step edges, %ld kB after %d\n", early, LONG_RUN / 100,
           peak_kilobytes(), LONG_RUN);
}

static kb_status measure(const char *name, const char *engine, bool memory, kb_error *error)
{
    kb_resolved_problem *resolved;
    KB_TRY(kb_problem_load(name, NULL, &resolved, error));
    const char *only = resolved->robot.model->engine;
    kb_problem_free(resolved);
    if (only && strcmp(only, engine) != 0)
        return KB_OK;
    if (only)
        KB_TRY(kb_find_mujoco(&mujoco, error));
    KB_TRY(kb_problem_load(name, engine, &resolved, error));
    walk w = {.random = kb_random_seeded(1, 0)};
    kb_rigid bare;
    kb_status status =
        kb_rigid_open(&bare, &resolved->problem, resolved->engine->find_backend, error);
    if (status == KB_OK)
        status = resolved->engine->create_simulator(&resolved->problem, &w.simulator, error);
    if (status == KB_OK)
        status = kb_edges_create(&w.edges, 1, w.simulator, error);
    if (status == KB_OK) {
        w.from = bare.start;
        w.edges.count = 1;
        printf("%-18s %-7s", kb_base_name(name), engine);
        if (memory)
            watch_memory(&w);
        else
            time_edges(&w, &bare);
        fflush(stdout);
    }
    kb_edges_free(&w.edges);
    kb_simulator_destroy(w.simulator);
    kb_rigid_close(&bare);
    kb_problem_free(resolved);
    return status;
}

int main(int count, char **words)
{
    static const char crane[] = KB_TEST_SOURCE "/examples/mjcf/crane.yaml";
    static const char *const standard[] = {"pendulum-swingup", "acrobot-swingup", "car-walls",
                                           "quadrotor-window", "rover-hills",     crane};
    static const char *const engines[] = {"ode", "bullet", "mujoco"};
    const bool memory = count > 1 && strcmp(words[1], "memory") == 0;
    if (count > 1 && !memory && strcmp(words[1], "speed") != 0) {
        fputs("usage: benchmark_engines speed|memory [PROBLEM...]\n", stderr);
        return EXIT_FAILURE;
    }
    const size_t problems = count > 2 ? (size_t)count - 2 : KB_COUNT(standard);
    int code = EXIT_SUCCESS;
    for (size_t i = 0; i < KB_COUNT(engines) * problems; i++) {
        kb_error error;
        const char *name = count > 2 ? words[2 + i % problems] : standard[i % problems];
        if (measure(name, engines[i / problems], memory, &error) != KB_OK) {
            fprintf(stderr, "%s\n", error.message);
            code = EXIT_FAILURE;
        }
    }
    return code;
}
