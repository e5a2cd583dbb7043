#include "physics/analytic/bound_sweep.h"

#include "models/model.h"

/* Halvings of a step. */
enum { MIN_DEPTH = 3, MAX_DEPTH = 16 };

/* A curve that bends by more than this share of its range may swing anywhere between samples. It is
 * halved MIN_DEPTH times more, as a whole step is. */
static const double smooth = 1.0 / 64;

typedef struct moment {
    double when;
    double values[KB_MAX_COORDINATES + 1]; /* the state, then the excess */
} moment;

/* How far the value is from being a fault; not a number if it is none. */
static double room_left(const kb_bound_sweep *sweep, const kb_watched_bound *bound, double value)
{
    return kb_min(bound->max - value, value - bound->min) + bound->tolerance +
           sweep->problem->rules.bound_tolerance;
}

static void explain(const kb_problem *problem, const kb_watched_bound *bound, double value,
                    kb_error *why)
{
    if (bound->coordinate == kb_own_size(problem))
        kb_error_set(why, "is out of bounds: %s is %.3g past its limit during a step",
                     problem->robot->model->limit, value);
    else
        kb_error_set(why, "is out of bounds: %s is %.9g during a step, outside [%.9g, %.9g]",
                     problem->states.coordinates[bound->coordinate].name, value, bound->min,
                     bound->max);
}

/* Fills in the moment, and tells whether it is a fault. */
static bool look_at(const kb_bound_sweep *sweep, double when, moment *m, kb_error *why)
{
    const kb_robot *robot = sweep->problem->robot;
    m->when = when;
    sweep->state_at(sweep->context, when, m->values);
    if (robot->model->excess)
        m->values[kb_own_size(sweep->problem)] = robot->model->excess(robot->constants, m->values);
    for (size_t i = 0; i < sweep->watched->count; i++) {
        const kb_watched_bound *bound = &sweep->watched->bounds[i];
        if (!(room_left(sweep, bound, m->values[bound->coordinate]) >= 0)) {
            explain(sweep->problem, bound, m->values[bound->coordinate], why);
            return true;
        }
    }
    return false;
}

/* Between two moments that are no faults. A parabola through three of them rises above the highest
 * by an eighth of their second difference, and the whole of it is allowed for. `outer` has those of
 * the interval that was halved, which stand in where the curve inflects. Nothing is covered
 * until `depth` reaches `enough`. */
static bool find_fault(const kb_bound_sweep *sweep, const moment *a, const moment *b,
                       const double *outer, int depth, int enough, kb_error *why)
{
    moment middle;
    if (look_at(sweep, (a->when + b->when) / 2, &middle, why))
        return true;
    double bends[KB_MAX_COORDINATES + 1] = {0};
    bool covered = true;
    for (size_t i = 0; i < sweep->watched->count; i++) {
        const kb_watched_bound *bound = &sweep->watched->bounds[i];
        const size_t c = bound->coordinate;
        const double values[3] = {a->values[c], middle.values[c], b->values[c]};
        bends[i] = fabs(values[0] - 2 * values[1] + values[2]);
        if (bends[i] > smooth * (bound->max - bound->min) + bound->tolerance)
            enough = depth + MIN_DEPTH;
        for (size_t k = 0; k < 3 && covered; k++)
            covered = room_left(sweep, bound, values[k]) >= fmax(bends[i], outer[i] / 4);
    }
    return !(covered && depth >= enough) && depth < MAX_DEPTH &&
           (find_fault(sweep, a, &middle, bends, depth + 1, enough, why) ||
            find_fault(sweep, &middle, b, bends, depth + 1, enough, why));
}

bool kb_sweep_passes_bound(const kb_bound_sweep *sweep, kb_error *why)
{
    static const double straight[KB_MAX_COORDINATES + 1];
    moment first, last;
    return sweep->watched->count > 0 &&
           (look_at(sweep, 0, &first, why) || look_at(sweep, sweep->end, &last, why) ||
            find_fault(sweep, &first, &last, straight, 1, MIN_DEPTH, why));
}
