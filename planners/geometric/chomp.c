/* CHOMP (Ratliff, Zucker, Bagnell and Srinivasa, 2009): covariant gradient descent on a
 * trajectory's obstacle cost and its sum of squared velocities. The trajectory takes unit time. */
#include "planners/geometric/trajectory_search.h"

#include <stdlib.h>

typedef struct settings {
    double learning_rate, smoothness, max_step;
} settings;

static const kb_parameter parameters[] = {
    KB_TRAJECTORY_PARAMETERS(15),
    {KB_PARAMETER(settings, learning_rate), KB_POSITIVE, 5, 0, 1e3,
     .help = "the multiple of the covariant gradient that an update takes"},
    {KB_PARAMETER(settings, smoothness), KB_REAL, 0.02, 0, 1e3,
     .help = "the weight of the squared velocities, against the obstacle cost"},
    {KB_PARAMETER(settings, max_step), KB_POSITIVE, 0.2, 0, 1e3,
     .help = "the most that an update moves any joint"},
    {0},
};

typedef struct chomp {
    kb_trajectory_search waypoints;
    settings settings;
    double *step;         /* for each waypoint */
    double (*vectors)[3]; /* for each sphere */
} chomp;

/* |x'| ((I - x'x'ᵀ/|x'|²) ∇c - cκ), times the time between waypoints. */
static void find_workspace_gradient(const kb_body_sphere *before, const kb_body_sphere *sphere,
                                    const kb_body_sphere *after, double clearance, double *gradient)
{
    const double short_by = clearance - sphere->gap;
    const double cost =
        sphere->gap < 0 ? clearance / 2 - sphere->gap : short_by * short_by / (2 * clearance);
    const double steepness = kb_min(short_by / clearance, 1);
    double velocity[3];
    for (size_t k = 0; k < 3; k++)
        velocity[k] = (after->centre[k] - before->centre[k]) / 2;
    const double squares = kb_inner_product(velocity, velocity, 3);
    if (!(squares > 1e-18))
        return;
    for (size_t k = 0; k < 3; k++) {
        const double acceleration = after->centre[k] - 2 * sphere->centre[k] + before->centre[k];
        gradient[k] = -steepness * sphere->slope[k] - cost * acceleration / squares;
    }
    const double along = kb_inner_product(gradient, velocity, 3) / squares;
    for (size_t k = 0; k < 3; k++)
        gradient[k] = sqrt(squares) * (gradient[k] - along * velocity[k]);
}

static void find_obstacle_gradient(chomp *planner, size_t t, double *gradient)
{
    const kb_trajectory_search *w = &planner->waypoints;
    const size_t count = w->sphere_count;
    const kb_body_sphere *spheres = w->spheres + t * count;
    memset(planner->vectors, 0, count * sizeof *planner->vectors);
    for (size_t i = 0; i < count; i++) {
        if (spheres[i].gap < w->settings.clearance)
            find_workspace_gradient(spheres + i - count, spheres + i, spheres + i + count,
                                    w->settings.clearance, planner->vectors[i]);
    }
    w->body->pull_back(w->search.simulator, w->states + t * w->search.size,
                       (const double(*)[3])planner->vectors, gradient);
}

/* The way back within a joint's limits is smoothed, and scaled to mend the worst violation. */
static void keep_within_limits(kb_trajectory_search *w, size_t joint)
{
    enum { PROJECTIONS = 10 };
    double *const values = w->states + joint;
    const size_t size = w->search.size;
    for (int round = 0; round < PROJECTIONS; round++) {
        double way_back[KB_MAX_WAYPOINTS + 2], worst = 0;
        size_t worst_at = 0;
        for (size_t t = 1; t + 1 < w->count; t++) {
            way_back[t] = kb_trajectory_clamp(w, joint, values[t * size]) - values[t * size];
            if (fabs(way_back[t]) > fabs(worst))
                worst = way_back[worst_at = t];
        }
        if (worst_at == 0)
            return;
        kb_trajectory_smooth(w->count, 1, way_back);
        const double scale = worst / way_back[worst_at];
        if (!(scale > 0 && scale < 10))
            break;
        for (size_t t = 1; t + 1 < w->count; t++)
            values[t * size] += scale * way_back[t];
    }
    for (size_t t = 1; t + 1 < w->count; t++)
        values[t * size] = kb_trajectory_clamp(w, joint, values[t * size]);
}

static kb_status update(void *object, kb_error *error)
{
    (void)error;
    chomp *planner = object;
    kb_trajectory_search *w = &planner->waypoints;
    const size_t size = w->search.size, end = (w->count - 1) * size;
    const double interval = 1 / (double)(w->count - 1), *states = w->states;
    double *step = planner->step, largest = 0;

    kb_trajectory_measure(w, states, true);
    for (size_t t = 1; t + 1 < w->count; t++)
        find_obstacle_gradient(planner, t, step + t * size);
    for (size_t i = size; i < end; i++)
        step[i] = interval * step[i] + planner->settings.smoothness *
                                           (2 * states[i] - states[i - size] - states[i + size]);
    kb_trajectory_smooth(w->count, size, step);

    for (size_t i = size; i < end; i++)
        largest = kb_max(largest, fabs(step[i]));
    const double rate = kb_min(planner->settings.learning_rate,
                               planner->settings.max_step / kb_max(largest, 1e-300));
    for (size_t i = size; i < end; i++)
        w->states[i] -= rate * step[i];
    for (size_t joint = 0; joint < size; joint++)
        keep_within_limits(w, joint);
    return KB_OK;
}

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    chomp *planner = object;
    kb_trajectory_search *w = &planner->waypoints;
    planner->settings = KB_SETTINGS(settings, setup);
    KB_TRY(kb_trajectory_search_init(w, setup, update, error));
    planner->step = calloc(w->count * w->search.size, sizeof *planner->step);
    planner->vectors = calloc(w->sphere_count + 1, sizeof *planner->vectors);
    return planner->step && planner->vectors ? KB_OK : kb_fail_memory(error);
}

static void destroy(void *object)
{
    chomp *planner = object;
    kb_trajectory_search_free(&planner->waypoints);
    free(planner->step);
    free(planner->vectors);
    free(planner);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    return kb_path_search_create(setup, sizeof(chomp), init, destroy, planner, error);
}

const kb_algorithm kb_chomp = {
    .name = "chomp",
    .summary = "CHOMP, for arms: gradient descent pushes a trajectory out of collision",
    .parameters = parameters,
    .needs = {.name = KB_BODY_SPHERES, .version = 1},
    .create = create,
    .advance = kb_trajectory_search_advance,
    .report = kb_trajectory_search_report,
    .destroy = destroy,
};
