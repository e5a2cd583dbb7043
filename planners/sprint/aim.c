/* SPRINT's heuristic 3 (Algorithm 6): gradient ascent on where the next edge points. Every vector
 * here starts at the node that is being extended. */
#include "core/base/elementary.h"
#include "planners/sprint/local.h"

/* Scales a vector to a length. One of no length stays as it is. */
static void rescale(double *vector, size_t size, double length)
{
    const double squares = kb_inner_product(vector, vector, size);
    const double scale = squares > 0 ? length / sqrt(squares) : 0;
    for (size_t i = 0; i < size; i++)
        vector[i] *= scale;
}

/* exp(-d²/4λ²), which both ψ2 and ψ3,2 use. */
static double closeness(const kb_local_rules *rules, double squared_distance)
{
    const double exponent = squared_distance / (4 * rules->step * rules->step);
    return exponent < 40 ? kb_exp(-exponent) : 0;
}

/* Equation 5. */
static void add_pull(const kb_local_search *local, const double *node, const double *edge,
                     double *gradient)
{
    const size_t size = local->path.size;
    double pull[KB_MAX_COORDINATES];
    for (size_t i = 0; i < size; i++)
        pull[i] = local->target[i] - (node[i] + edge[i]);
    const double squares = kb_inner_product(pull, pull, size);
    if (squares == 0)
        return;
    const double weight =
        local->rules.goal_weight * (closeness(&local->rules, squares) + 1) / sqrt(squares);
    for (size_t i = 0; i < size; i++)
        gradient[i] += weight * pull[i];
}

/* Equation 6: each collision that lies ahead pushes the edge's line away from itself. */
static void add_pushes(const kb_local_search *local, size_t count, const double *node,
                       const double *edge, double *gradient)
{
    const kb_local_rules *rules = &local->rules;
    const size_t size = local->path.size;
    const double inverse = 1 / kb_inner_product(edge, edge, size);
    const double peak = rules->push_weight * rules->push_peak / (double)count;
    for (const double *hit = local->collisions; hit < local->collisions + count * size;
         hit += size) {
        double push[KB_MAX_COORDINATES];
        for (size_t i = 0; i < size; i++)
            push[i] = hit[i] - node[i];
        const double ahead = kb_inner_product(push, edge, size) * inverse;
        if (!(ahead > 0))
            continue;
        for (size_t i = 0; i < size; i++)
            push[i] = ahead * edge[i] - push[i];
        const double squares = kb_inner_product(push, push, size);
        const double weight = squares > 0 ? peak * closeness(rules, squares) / sqrt(squares) : 0;
        for (size_t i = 0; i < size; i++)
            gradient[i] += weight * push[i];
    }
}

/* The root has no edge before it, so it is taken to head for the target. */
static void ascend(kb_local_search *local, const double *node, double *edge)
{
    const kb_local_rules *rules = &local->rules;
    const size_t size = local->path.size;
    const size_t count =
        local->collision_count < rules->remembered ? local->collision_count : rules->remembered;
    const double *parent = local->path.count > 1 ? node - size : NULL;
    double heading[KB_MAX_COORDINATES];
    for (size_t i = 0; i < size; i++)
        heading[i] = parent ? node[i] - parent[i] : local->target[i] - node[i];
    rescale(heading, size, 1);
    for (size_t i = 0; i < size; i++)
        edge[i] = rules->step * heading[i];
    for (size_t i = 0; i < size && count > 0; i++)
        edge[i] += rules->step * rules->noise * kb_random_between(&local->search->random, -1, 1);

    for (size_t ascent = 0; ascent < rules->ascents; ascent++) {
        double gradient[KB_MAX_COORDINATES];
        for (size_t i = 0; i < size; i++)
            gradient[i] = rules->straight_weight * heading[i];
        add_pull(local, node, edge, gradient);
        if (count > 0)
            add_pushes(local, count, node, edge, gradient);
        for (size_t i = 0; i < size; i++)
            edge[i] += gradient[i];
        rescale(edge, size, rules->step);
    }
}

/* Uniform over directions: normal coordinates, by the method of Box and Muller. */
static void draw_direction(kb_local_search *local, double *edge)
{
    kb_random *random = &local->search->random;
    for (size_t i = 0; i < local->path.size; i += 2) {
        const double radius = sqrt(-2 * kb_log(1 - kb_random_unit(random)));
        const double angle = kb_random_between(random, -KB_PI, KB_PI);
        edge[i] = radius * kb_cos(angle);
        edge[i + 1] = radius * kb_sin(angle);
    }
    rescale(edge, local->path.size, local->rules.step);
}

void kb_local_aim(kb_local_search *local, double *candidate)
{
    const double *node = kb_path_at(&local->path, local->path.count - 1);
    double edge[KB_MAX_COORDINATES];
    if (local->rules.random_direction)
        draw_direction(local, edge);
    else
        ascend(local, node, edge);
    for (size_t i = 0; i < local->path.size; i++)
        candidate[i] = node[i] + edge[i];
}
