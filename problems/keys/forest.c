/* A world's forest: thickets where Perlin noise is high, and lone trees between them. */
#include "core/base/sort.h"
#include "core/geometry/relief.h"
#include "core/search/via.h"
#include "problems/keys/world.h"
#include "problems/yaml/parameters.h"

#include <stdlib.h>

enum { MAX_PLOTS = 4000000 };

/* The world is cut into square plots, each of which may have one tree. */
typedef struct forest {
    uint64_t seed;
    double cover, wavelength, spacing, lone_trees, min_radius, max_radius, clearing;

    const double *values; /* the same, in the order of `keys` */
    const kb_problem *problem;
    const kb_world *world;
    size_t columns, count; /* of plots */
} forest;

static const kb_parameter keys[] = {
    {KB_PARAMETER(forest, seed), KB_INTEGER, 1, 0, .max = 0x1p53},
    {KB_PARAMETER(forest, cover), KB_REAL, 0.15, 0, .max = 1},
    {KB_PARAMETER(forest, wavelength), KB_REAL, 10, 1e-3, .max = 1e9},
    {KB_PARAMETER(forest, spacing), KB_REAL, 1.2, 1e-3, .max = 1e9},
    {KB_PARAMETER(forest, lone_trees), KB_REAL, 0.01, 0, .max = 1},
    {KB_PARAMETER(forest, min_radius), KB_POSITIVE, 0.15, .max = 1e9},
    {KB_PARAMETER(forest, max_radius), KB_POSITIVE, 0.45, .max = 1e9},
    {KB_PARAMETER(forest, clearing), KB_REAL, 3, 0, .max = 1e9},
    {0},
};

static kb_obstacle tree_of(const forest *f, size_t plot, bool *is_lone)
{
    kb_random random = kb_random_seeded(f->seed, plot);
    const size_t at[2] = {plot % f->columns, plot / f->columns};
    kb_obstacle tree = {.kind = KB_CYLINDER};
    for (size_t axis = 0; axis < 2; axis++)
        tree.center[axis] =
            f->world->min[axis] + ((double)at[axis] + kb_random_unit(&random)) * f->spacing;
    tree.radius = kb_random_between(&random, f->min_radius, f->max_radius);
    *is_lone = kb_random_unit(&random) < f->lone_trees;
    return tree;
}

static bool crowds(const forest *f, const kb_obstacle *tree, const double *position)
{
    const double x = tree->center[0] - position[0], y = tree->center[1] - position[1];
    return sqrt(x * x + y * y) < f->clearing + tree->radius;
}

/* While a family draws its ends, the problem has no goal, and no start either. */
static bool is_in_a_clearing(const forest *f, const kb_obstacle *tree)
{
    const kb_problem *problem = f->problem;
    if (problem->goal_count == 0 || f->clearing == 0)
        return false;
    for (size_t target = 0; target < kb_target_count(problem); target++) {
        const kb_goal *goal = kb_target_at(problem, target);
        if (goal->metric.weights[0] > 0 && goal->metric.weights[1] > 0 &&
            crowds(f, tree, goal->state))
            return true;
    }
    return crowds(f, tree, problem->start);
}

/* `noise` has room for two numbers a plot. */
static void plant(const forest *f, double *noise, bool *has_tree)
{
    const kb_perlin perlin = {f->seed, 1, f->wavelength, 2, 0.5};
    double *sorted = noise + f->count;
    for (size_t plot = 0; plot < f->count; plot++) {
        const kb_obstacle tree = tree_of(f, plot, &has_tree[plot]);
        sorted[plot] = noise[plot] = kb_perlin_height(&perlin, tree.center[0], tree.center[1]);
    }
    kb_sort(sorted, f->count);
    const size_t open = (size_t)((1 - f->cover) * (double)f->count);
    for (size_t plot = 0; plot < f->count && open < f->count; plot++)
        has_tree[plot] |= noise[plot] >= sorted[open];
}

/* Which plots have a tree, clearings aside; NULL if memory ran out. It lives as long as `files`,
 * since a family reads each of its forests three times. */
static const bool *planting_of(const forest *f, kb_files *files)
{
    uint64_t key = kb_hash_bytes(kb_hash_number(0, f->columns), f->values,
                                 kb_parameters_count(keys) * sizeof *f->values);
    key = kb_hash_bytes(kb_hash_number(key, f->count), f->world->min, 2 * sizeof(double));
    bool *has_tree = kb_files_find_shared(files, key);
    if (!has_tree) {
        double *noise = calloc(2 * f->count, sizeof *noise);
        has_tree = noise ? kb_files_share(files, key, f->count * sizeof *has_tree) : NULL;
        if (has_tree)
            plant(f, noise, has_tree);
        free(noise);
    }
    kb_release_shared(has_tree); /* `files` still holds it */
    return has_tree;
}

/* The trees go between the listed obstacles and a map's boxes. */
static kb_status keep(const forest *f, const bool *has_tree, kb_resolved_problem *resolved,
                      kb_error *error)
{
    kb_world *world = &resolved->world;
    const size_t listed = world->obstacle_count - world->map_box_count;
    size_t max_count = world->obstacle_count, count = 0;
    for (size_t plot = 0; plot < f->count; plot++)
        max_count += has_tree[plot];
    if (max_count > KB_MAX_OBSTACLES)
        return kb_fail(error, KB_BAD_INPUT,
                       "the forest takes the world past the limit of %d obstacles",
                       KB_MAX_OBSTACLES);
    kb_obstacle *all = kb_document_allocate(&resolved->memory, max_count + 1, sizeof *all);
    if (!all)
        return kb_fail_memory(error);
    for (size_t plot = 0; plot < f->count; plot++) {
        bool is_lone;
        if (has_tree[plot]) {
            all[listed + count] = tree_of(f, plot, &is_lone);
            count += !is_in_a_clearing(f, &all[listed + count]);
        }
    }
    for (size_t i = 0; i < world->obstacle_count; i++)
        all[i < listed ? i : i + count] = world->obstacles[i];
    world->obstacles = all;
    world->obstacle_count += count;
    resolved->sources.tree_count = count;

    kb_text json = {0};
    kb_write_parameters(&json, NULL, keys, f->values);
    return kb_document_keep(&resolved->memory, &json, &resolved->sources.forest_json, error);
}

kb_status kb_read_forest(const kb_problem_reader *in, const kb_yaml *value, bool bounded,
                         kb_error *error)
{
    const kb_world *world = &in->resolved->world;
    double values[KB_MAX_PARAMETERS];
    if (!value)
        return KB_OK;
    kb_parameters_default(keys, NULL, values);
    KB_TRY(kb_read_parameters(value, "a forest", keys, values, error));
    forest f = KB_BIND(forest, keys, values);
    f.values = values;
    f.problem = &in->resolved->problem;
    f.world = world;
    if (!bounded)
        return kb_yaml_fail(value, error, "a forest needs the world's \"min\" and \"max\"");
    if (f.min_radius > f.max_radius)
        return kb_yaml_fail(value, error, "min_radius (%g) is above max_radius (%g)", f.min_radius,
                            f.max_radius);
    const double columns = ceil((world->max[0] - world->min[0]) / f.spacing);
    const double plots = columns * ceil((world->max[1] - world->min[1]) / f.spacing);
    if (plots > MAX_PLOTS)
        return kb_yaml_fail(value, error,
                            "a forest of %.0f plots is past the limit of %d; make spacing larger",
                            plots, MAX_PLOTS);

    f.columns = (size_t)columns;
    f.count = (size_t)plots;
    const bool *has_tree = planting_of(&f, in->files);
    if (!has_tree)
        return kb_fail_memory(error);
    return kb_yaml_blame(value, keep(&f, has_tree, in->resolved, error), error);
}
