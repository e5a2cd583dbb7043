#include "physics/analytic/analytic.h"

#include "core/search/added.h"
#include "core/search/via.h"
#include "model_table.h"
#include "models/equations/function.h"
#include "models/foreign/foreign.h"
#include "physics/free_motion.h"

#include <stdlib.h>

typedef struct kernels {
    kb_kernel *propagate[KB_ISA_COUNT];
    kb_mover *move[KB_ISA_COUNT];
} kernels;

#define DECLARE(name)                                                                              \
    KB_DECLARE_FOR_ISAS(kb_kernel, kb_propagate_##name);                                           \
    KB_DECLARE_FOR_ISAS(kb_mover, kb_propagate_##name##_freely);
KB_EACH_MODEL(DECLARE)
DECLARE(foreign)
DECLARE(equations)

#define ROW(name)                                                                                  \
    {KB_TABLE_FOR_ISAS(kb_propagate_##name), KB_TABLE_FOR_ISAS(kb_propagate_##name##_freely)},
/* In the order of kb_model_at. A variant has the kernels of the model whose `step` it shares. */
static const kernels built_in_kernels[] = {KB_EACH_MODEL(ROW)};
static const kernels foreign_kernels[] = {ROW(foreign)};
static const kernels equations_kernels[] = {ROW(equations)};

/* Narrows `isa` to one that the model has code for. */
static const kernels *find_kernels(const kb_model *model, kb_isa *isa)
{
    if (kb_equations_of(model))
        return equations_kernels;
    const kb_foreign_model *foreign = kb_foreign_model_of(model);
    if (foreign) {
        *isa = kb_foreign_isa(foreign, *isa);
        return foreign_kernels;
    }
    for (size_t i = 0; i < sizeof built_in_kernels / sizeof *built_in_kernels; i++) {
        if (kb_model_at(i) == model || (model->step && kb_model_at(i)->step == model->step))
            return &built_in_kernels[i];
    }
    return NULL;
}

static void move(kb_simulator *simulator, const kb_motions *motions)
{
    kb_mover *move_own = ((kb_analytic *)simulator)->move;
    if (simulator->problem->added_size > 0)
        kb_move_carrying(simulator->problem, motions, simulator, move_own);
    else
        move_own(simulator, motions);
}

static kb_surroundings surroundings(const kb_simulator *simulator)
{
    const kb_analytic *analytic = (const kb_analytic *)simulator;
    return kb_surroundings_of(simulator, &analytic->grid, &analytic->ground, &analytic->traffic);
}

static double travel(const kb_simulator *simulator, const double *before, const double *after,
                     double seconds)
{
    const kb_problem *problem = simulator->problem;
    const kb_robot *robot = problem->robot;
    if (problem->rules.steps_only)
        return 0;
    return robot->model->travel(robot->constants, before, after, seconds) * problem->time_step /
           seconds;
}

static double excess(const kb_simulator *simulator, const double *state)
{
    const kb_robot *robot = simulator->problem->robot;
    return robot->model->excess ? robot->model->excess(robot->constants, state) : -INFINITY;
}

static const kb_free_motion free_motion = {move, surroundings, kb_model_place, travel, excess};
static const kb_capability capabilities[] = {{KB_FREE_MOTION, KB_FREE_MOTION_VERSION, &free_motion},
                                             {0}};

bool kb_analytic_passes_traffic(const kb_analytic *analytic, const kb_step_taken *step,
                                kb_leeway *leeway)
{
    const kb_problem *problem = analytic->base.problem;
    const double end = step->end;
    kb_pose before[KB_MAX_PARTS], after[KB_MAX_PARTS];
    kb_model_place(&analytic->base, step->before, before);
    kb_model_place(&analytic->base, step->after, after);
    const kb_shape *shape = &problem->robot->shape;
    const kb_passing passing =
        problem->rules.steps_only
            ? (kb_passing){shape, after, after, 0, end, end}
            : (kb_passing){shape, before, after, step->travel, end - step->seconds, end};
    return kb_traffic_lets_pass(&analytic->traffic, &passing, leeway);
}

static kb_goal_screen screen_of(const kb_problem *problem, const kb_goal *goal)
{
    /* A little wide, so that rounding never hides a state that the exact test takes. */
    kb_goal_screen screen = {.radius_squared = goal->radius * goal->radius * (1 + 1e-9)};
    for (size_t i = 0; i < kb_own_size(problem); i++) {
        if (goal->metric.weights[i] > 0 && goal->metric.kinds[i] != KB_ATTITUDE)
            screen.coordinates[screen.count++] = i;
    }
    return screen;
}

/* Around all the goals and regions. It is infinitely wide if one leaves the coordinate free. */
static kb_goal_fence fence_of(const kb_problem *problem, size_t coordinate)
{
    const kb_coordinate_kind kind = problem->states.coordinates[coordinate].kind;
    double low = INFINITY, high = -INFINITY;
    for (size_t target = 0; target < kb_target_count(problem); target++) {
        const kb_goal *goal = kb_target_at(problem, target);
        const double weight = goal->metric.weights[coordinate];
        if (!(weight > 0) || kind == KB_ATTITUDE)
            return (kb_goal_fence){coordinate, .near = INFINITY};
        low = fmin(low, goal->state[coordinate] - goal->radius / weight);
        high = fmax(high, goal->state[coordinate] + goal->radius / weight);
    }
    const double near = (high - low) / 2 + 1e-9 * (1 + fabs(low) + fabs(high));
    return (kb_goal_fence){coordinate, (low + high) / 2, near,
                           kind == KB_ANGLE ? 2 * KB_PI - near : INFINITY};
}

/* Those that shut out the largest share of their coordinate's range. */
static void choose_fences(const kb_problem *problem, kb_goal_fence *fences)
{
    double shares[KB_GOAL_FENCES];
    for (size_t i = 0; i < KB_GOAL_FENCES; i++) {
        fences[i] = (kb_goal_fence){.near = INFINITY};
        shares[i] = INFINITY;
    }
    for (size_t i = 0; i < kb_own_size(problem); i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        const kb_goal_fence fence = fence_of(problem, i);
        const double share = fence.near / (c->max - c->min);
        for (size_t place = KB_GOAL_FENCES; place-- > 0 && share < shares[place];) {
            if (place + 1 < KB_GOAL_FENCES) {
                fences[place + 1] = fences[place];
                shares[place + 1] = shares[place];
            }
            fences[place] = fence;
            shares[place] = share;
        }
    }
}

/* The state's bounds keep the position in an open world, so its walls go where no part gets. */
static kb_world walled_world(const kb_problem *problem)
{
    kb_world world = *problem->world;
    if (!world.open)
        return world;
    const kb_robot *robot = problem->robot;
    kb_pose poses[KB_MAX_PARTS] = {0};
    robot->model->place(robot->constants, problem->start, poses);
    double span = 1;
    for (size_t i = 0; i < robot->shape.part_count; i++)
        span += 2 * kb_part_reach(&robot->shape.parts[i]) + fabs(poses[i].x - poses[0].x) +
                fabs(poses[i].y - poses[0].y);

    const double first[3] = {poses[0].x, poses[0].y, poses[0].z};
    for (size_t axis = 0; axis < world.dimensions && axis < 3; axis++) {
        const kb_coordinate *c = &problem->states.coordinates[axis];
        const bool slides = axis < problem->mobility.path_size && c->kind == KB_LINEAR;
        world.min[axis] = fmin(world.min[axis], slides ? c->min : first[axis]) - span;
        world.max[axis] = fmax(world.max[axis], slides ? c->max : first[axis]) + span;
    }
    return world;
}

/* The horizon covers the longest step, so that the grid alone never refuses a motion. */
static kb_status build_grid(kb_analytic *analytic, kb_error *error)
{
    const kb_problem *problem = analytic->base.problem;
    const kb_robot *robot = problem->robot;
    double fastest[KB_MAX_COORDINATES], reach = 0;
    for (size_t i = 0; i < problem->states.size; i++)
        fastest[i] = fmax(-problem->states.coordinates[i].min, problem->states.coordinates[i].max);
    for (size_t i = 0; i < robot->shape.part_count; i++)
        reach = fmax(reach, kb_part_reach(&robot->shape.parts[i]));

    const double step =
        robot->model->travel(robot->constants, fastest, fastest, problem->time_step);
    if (problem->world->terrain)
        KB_TRY(kb_terrain_pyramid_build(&analytic->ground, problem->world->terrain, reach + step,
                                        problem->world->clearance, error));
    KB_TRY(kb_traffic_build(&analytic->traffic, problem->world, error));
    analytic->walled = walled_world(problem);
    return kb_broad_phase_build(&analytic->grid, &analytic->walled, reach, step, error);
}

static kb_status prepare_function(kb_analytic *analytic, kb_error *error)
{
    const kb_equations *equations = kb_equations_of(analytic->base.problem->robot->model);
    if (!equations || !equations->function)
        return KB_OK;
    analytic->move = kb_move_by_function;
    analytic->function_steps = malloc(sizeof *analytic->function_steps);
    return analytic->function_steps ? KB_OK : kb_fail_memory(error);
}

static void destroy(kb_simulator *simulator)
{
    kb_broad_phase_free(&((kb_analytic *)simulator)->grid);
    kb_terrain_pyramid_free(&((kb_analytic *)simulator)->ground);
    free(((kb_analytic *)simulator)->function_steps);
    kb_traffic_free(&((kb_analytic *)simulator)->traffic);
    free(simulator);
}

kb_status kb_analytic_check_world(const kb_problem *problem, kb_error *error)
{
    if (problem->world && problem->world->terrain && problem->world->dimensions < 3)
        return kb_fail(error, KB_BAD_INPUT,
                       "the analytic %s moves in a plane, so it cannot follow a terrain; use the "
                       "engine %s",
                       problem->robot->model->name,
                       kb_other_engines(&kb_engine_analytic, NULL).text);
    return KB_OK;
}

kb_status kb_analytic_create(const kb_problem *problem, kb_simulator **simulator, kb_error *error)
{
    kb_isa isa;
    KB_TRY(kb_analytic_check_world(problem, error));
    KB_TRY(kb_isa_pick(&isa, error));
    const kernels *own = find_kernels(problem->robot->model, &isa);
    if (!own)
        return kb_fail(error, KB_BAD_INPUT, "the analytic engine has no equations for %s",
                       problem->robot->model->name);

    kb_analytic *analytic =
        calloc(1, sizeof *analytic + kb_target_count(problem) * sizeof(kb_goal_screen));
    if (!analytic)
        return kb_fail_memory(error);
    analytic->base = (kb_simulator){.problem = problem,
                                    .state_size = problem->states.size,
                                    .start = problem->start,
                                    .capabilities = capabilities,
                                    .propagate = own->propagate[isa],
                                    .destroy = destroy};
    analytic->move = own->move[isa];
    for (size_t i = 0; i < problem->states.size; i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        analytic->min[i] = c->kind == KB_LINEAR ? c->min : -INFINITY;
        analytic->max[i] = c->kind == KB_LINEAR ? c->max : INFINITY;
        analytic->smooth[i] = (c->max - c->min) / 16;
    }
    for (size_t i = 0; i < kb_target_count(problem); i++)
        analytic->screens[i] = screen_of(problem, kb_target_at(problem, i));
    choose_fences(problem, analytic->fences);
    kb_watch_list_init(&analytic->watched, problem);

    kb_status status = prepare_function(analytic, error);
    if (status == KB_OK && problem->world)
        status = build_grid(analytic, error);
    return kb_simulator_finish(&analytic->base, status, simulator);
}
