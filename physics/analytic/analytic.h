/* The analytic engine: classic RK4 on a model's equations, or the model's own step. */
#ifndef KB_PHYSICS_ANALYTIC_ANALYTIC_H
#define KB_PHYSICS_ANALYTIC_ANALYTIC_H

#include "core/base/isa.h"
#include "core/geometry/broad_phase.h"
#include "core/geometry/terrain_pyramid.h"
#include "core/geometry/traffic.h"
#include "core/search/free_motion.h"
#include "physics/analytic/overshoot.h"
#include "physics/engine.h"

/* The coordinates of a goal that lanes compare: all that it names but an attitude. Being within
 * the radius by the Euclidean norm of their weighted gaps is necessary, and kb_edge_visit decides
 * the rest. */
typedef struct kb_goal_screen {
    size_t count;
    size_t coordinates[KB_MAX_COORDINATES];
    double radius_squared;
} kb_goal_screen;

/* A first test that costs less: a state is in no goal if, in this coordinate, its gap to the centre
 * is above `near` and below `round`, where an angle comes near again. */
typedef struct kb_goal_fence {
    size_t coordinate;
    double centre, near, round;
} kb_goal_fence;

enum { KB_GOAL_FENCES = 3 };

/* physics/analytic/lanes.c defines one of each for each model and instruction set. */
typedef void kb_kernel(kb_simulator *simulator, kb_edges *edges);
typedef void kb_mover(kb_simulator *simulator, const kb_motions *motions);

typedef struct kb_analytic {
    kb_simulator base;
    kb_mover *move;
    double min[KB_MAX_COORDINATES], max[KB_MAX_COORDINATES]; /* infinite where nothing binds */
    double smooth[KB_MAX_COORDINATES]; /* a step that swings more is too coarse to judge by rates */
    kb_watch_list watched;             /* between the ends of a step */
    kb_world walled;     /* the problem's world; if that is open, with its walls out of reach */
    kb_broad_phase grid; /* if the problem has a world */
    kb_traffic traffic;
    kb_terrain_pyramid ground;                /* if that has a terrain */
    kb_goal_fence fences[KB_GOAL_FENCES];     /* the narrowest first */
    struct kb_function_steps *function_steps; /* room, if a program's function gives the rates */
    kb_goal_screen screens[];
} kb_analytic;

kb_mover kb_move_by_function;

/* For the lanes, in scalar code: kb_traffic_lets_pass for a step between two states. */
typedef struct kb_step_taken {
    double before[KB_MAX_COORDINATES], after[KB_MAX_COORDINATES];
    double travel, seconds;
    double end; /* the time then */
} kb_step_taken;
bool kb_analytic_passes_traffic(const kb_analytic *analytic, const kb_step_taken *step,
                                kb_leeway *leeway);

extern const kb_engine kb_engine_analytic;

/* Refuses a terrain under a robot whose equations keep it in a plane. */
kb_status kb_analytic_check_world(const kb_problem *problem, kb_error *error);

kb_status kb_analytic_create(const kb_problem *problem, kb_simulator **simulator, kb_error *error);
kb_status kb_analytic_create_replay(const kb_problem *problem, struct kb_replay **created,
                                    kb_error *error);

#endif
