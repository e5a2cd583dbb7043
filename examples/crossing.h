/* The world that replan.c drives in, in place of a real car and its sensors: a street that people
 * cross. They wait for a car that is in their way, and the planner is told only where they are. */
#ifndef CROSSING_H
#define CROSSING_H

#include <kinobench/kinobench.h>

#include <math.h>
#include <string.h>

#define PERIOD 0.02 /* seconds: 50 Hz */

static const char street_yaml[] = "robot: car\n"
                                  "parameters: {shape: disc, radius: 0.3}\n"
                                  "time_step: 0.02\n"
                                  "edge_steps: [10, 100]\n"
                                  "world: {min: [0, 0], max: [20, 8]}\n"
                                  "start: {x: 2, y: 4}\n"
                                  "goal: {state: {x: 18, y: 4}, radius: 1}\n";

enum { X, Y, HEADING, SPEED, STEERING, STATE_SIZE };
enum { PEOPLE = 5 };

typedef struct street {
    double car[STATE_SIZE];
    kb_obstacle_def people[PEOPLE];
    double paces[PEOPLE]; /* m/s, across the street */
} street;

static inline street street_at_first(void)
{
    street s = {.car = {2, 4}};
    for (int i = 0; i < PEOPLE; i++) {
        s.people[i] = (kb_obstacle_def){sizeof *s.people, "sphere",
                                        .center = {5 + 2.5 * i, 1 + 1.5 * i}, .radius = 0.4};
        s.paces[i] = i % 2 ? -0.8 : 0.6;
    }
    return s;
}

static inline void move_people(street *s)
{
    for (int i = 0; i < PEOPLE; i++) {
        double *at = s->people[i].center;
        if (at[1] < 0.5 || at[1] > 7.5)
            s->paces[i] = copysign(s->paces[i], 4 - at[1]);
        if (hypot(at[0] - s->car[X], at[1] - s->car[Y]) > 3)
            at[1] += s->paces[i] * PERIOD;
    }
}

/* Moves everything on by one period. The car follows the plan, or brakes if that is NULL. */
static inline kb_status drive(street *s, const kb_scenario *model, const kb_plan_def *plan,
                              kb_error *error)
{
    const kb_space_view *limits = kb_scenario_problem(model)->controls;
    const double period = PERIOD;
    const double braking[2] = {fmin(fmax(-s->car[SPEED] / period, limits->min[0]), limits->max[0])};
    const kb_plan_def brake = {sizeof brake, 1, &period, .controls = braking};
    const kb_sample_def next = {sizeof next, plan ? plan : &brake, &period, .count = 1};
    kb_trajectory *moved;
    KB_TRY(kb_scenario_sample(model, &next, &moved, error));
    memcpy(s->car, moved->states, sizeof s->car);
    kb_trajectory_free(moved);
    move_people(s);
    return KB_OK;
}

#endif
