#include "problems/corrections.h"

#include "core/base/array.h"
#include "models/bodies/dynamics.h"
#include "physics/analytic/overshoot.h"
#include "physics/rigid/rigid.h"

#include <string.h>

/* A problem on one engine. */
struct kb_simulated {
    const kb_resolved_problem *resolved;
    const kb_problem *problem;
    const char *engine;
    kb_mechanism *bodies; /* NULL unless the engine simulates them */
    unsigned substeps;
};

static bool is_on(const kb_simulated *s, const char *engine)
{
    return strcmp(s->engine, engine) == 0;
}

static bool skips_doomed_edges(const kb_simulated *s)
{
    return !s->bodies && s->engine == s->resolved->engine->name &&
           s->problem->robot->model->controls_are_rates;
}

static bool has_bounds_inside_steps(const kb_simulated *s)
{
    return s->bodies ? s->substeps > 1 : kb_bounds_bind_between_steps(s->problem);
}

static bool has_wide_limits(const kb_simulated *s)
{
    return s->problem->states.narrowed || s->problem->controls.narrowed;
}

static bool rolls_on_bullet(const kb_simulated *s)
{
    return is_on(s, "bullet") && s->bodies->grounded;
}

static bool skids_on_ode(const kb_simulated *s)
{
    return is_on(s, "ode") && s->bodies->grounded && !s->bodies->grips;
}

static bool may_meet_narrow_rocks(const kb_simulated *s)
{
    return s->bodies && s->bodies->grounded && s->problem->world && s->problem->world->terrain;
}

static bool has_turning_slider(const kb_simulated *s)
{
    bool found = false;
    for (size_t i = 1; is_on(s, "ode") && i < s->bodies->link_count; i++)
        found |= kb_mechanism_slider_turns(s->bodies, i);
    return found;
}

static bool has_heavy_damping(const kb_simulated *s)
{
    if (!s->bodies)
        return false;
    kb_mechanism fitted = *s->bodies;
    return kb_mechanism_fit_damping(&fitted, s->problem->time_step / s->substeps);
}

static bool has_servo_with_friction(const kb_simulated *s)
{
    bool found = false;
    for (size_t i = 1; s->bodies && i < s->bodies->link_count; i++)
        found |= kb_mechanism_servo_friction(s->bodies, i) > 0;
    return found;
}

static bool has_extreme_inertia(const kb_simulated *s)
{
    return is_on(s, "bullet") && (kb_mechanism_least_inertia(s->bodies) < KB_LIGHT_INERTIA ||
                                  kb_has_heavy_motor(s->bodies));
}

/* New ones go at the end, and into docs/reference/corrections.md. */
static const kb_correction corrections[] = {
    {"doomed-edges",
     "an edge that must pass a limit on speed or steering fails without a step, so fewer steps are "
     "counted",
     skips_doomed_edges, .steps_only = true},
    {"bounds-inside-steps", "a motion that passes a state bound inside a step is invalid",
     .touches = has_bounds_inside_steps},
    {"wide-limits", "samples are drawn from a plausible part of a very wide range",
     .touches = has_wide_limits},
    {"bullet-friction", "on Bullet, friction is the same from every heading",
     .touches = rolls_on_bullet},
    {"ode-skid", "on ODE, a skid from rest is the same from every heading",
     .touches = skids_on_ode},
    {"narrow-rocks", "every body of a robot meets the terrain", .touches = may_meet_narrow_rocks},
    {"slider-speed", "on ODE, a slider on a turning body has its true speed",
     .touches = has_turning_slider},
    {"heavy-damping", "a damped joint settles at its effort over its damping, at any step",
     .touches = has_heavy_damping},
    {"servo-friction", "a joint's friction acts under a servo too",
     .touches = has_servo_with_friction},
    {"extreme-inertia", "Bullet moves very light and very heavy links",
     .touches = has_extreme_inertia},
};

unsigned kb_correction_count(void)
{
    return KB_COUNT(corrections);
}

static kb_correction_set touching(unsigned had, const kb_resolved_problem *resolved,
                                  const kb_engine *engine)
{
    _Static_assert(KB_COUNT(corrections) <= 64, "a set has room for each");
    const kb_problem *problem = &resolved->problem;
    kb_error unused;
    if (had >= KB_COUNT(corrections) ||
        kb_engine_check_model(engine, problem->robot->model, &unused) != KB_OK)
        return 0;
    kb_mechanism bodies = {0};
    kb_simulated s = {resolved, problem, .engine = engine->name};
    if (engine->find_backend) {
        problem->robot->model->assemble(problem->robot, s.bodies = &bodies);
        s.substeps = kb_rigid_substeps(problem, &bodies, problem->time_step);
    }
    kb_correction_set set = 0;
    for (unsigned i = had; i < KB_COUNT(corrections); i++)
        set |= (kb_correction_set)corrections[i].touches(&s) << i;
    return set;
}

kb_correction_set kb_corrections_since(unsigned had, const kb_resolved_problem *resolved,
                                       unsigned replays)
{
    kb_correction_set set = touching(had, resolved, resolved->engine);
    for (size_t i = 0; kb_engine_at(i); i++) {
        if (replays >> i & 1)
            set |= touching(had, resolved, kb_engine_at(i));
    }
    return set;
}

const kb_correction *kb_correction_take(kb_correction_set *set)
{
    if (*set == 0)
        return NULL;
    const int first = __builtin_ctzll(*set);
    *set &= *set - 1;
    return &corrections[first];
}

unsigned kb_last_correction(const kb_resolved_problem *resolved, unsigned replays)
{
    const kb_correction_set set = kb_corrections_since(0, resolved, replays);
    return set ? 64 - (unsigned)__builtin_clzll(set) : 0;
}
