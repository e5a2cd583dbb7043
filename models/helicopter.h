/* A helicopter in autorotation: it glides at one airspeed, within a minimum turning radius and a
 * band of descent angles. Its state is x, y, z and the heading; its controls are the curvature of
 * its track over the ground and the angle of descent. */
#ifndef KB_MODELS_HELICOPTER_H
#define KB_MODELS_HELICOPTER_H

#include "core/search/steering.h"
#include "models/model.h"

enum { KB_HEADING = 3, KB_HELICOPTER_STATE_SIZE };
enum { KB_CURVATURE, KB_DESCENT };

typedef struct kb_helicopter {
    double airspeed, turn_radius, min_descent, max_descent, radius;
    double obstacle_range, obstacle_weight;
    bool full_trace;
    double min_slope, max_slope; /* derived: the tangents of the limits on descent */
} kb_helicopter;

static inline const kb_helicopter *kb_helicopter_of(const kb_robot *robot)
{
    return kb_constants_of(robot);
}

/* Gives it narrower controls, which its curves then keep to. */
void kb_helicopter_limit(kb_robot *robot, const kb_space *controls);

/* One control held from one state: a line or a helix. */
typedef struct kb_glide {
    const double *from;
    double ground_speed, sink_rate, turn_rate;
    double cos, sin; /* of the first heading */
} kb_glide;

static inline kb_glide kb_glide_of(const kb_helicopter *p, const double *from,
                                   const double *control)
{
    const double ground_speed = p->airspeed * kb_cos(control[KB_DESCENT]);
    return (kb_glide){from,
                      ground_speed,
                      p->airspeed * kb_sin(control[KB_DESCENT]),
                      ground_speed * control[KB_CURVATURE],
                      kb_cos(from[KB_HEADING]),
                      kb_sin(from[KB_HEADING])};
}

/* The state after so many seconds, which is not the glide's `from`. Going along the chord keeps the
 * gentlest turn exact. */
static inline void kb_glide_at(const kb_glide *glide, double seconds, double *state)
{
    const double half_turn = glide->turn_rate * seconds / 2;
    double ahead = glide->ground_speed * seconds, left = 0;
    if (half_turn != 0) {
        const double sin = kb_sin(half_turn), chord = ahead * (sin / half_turn);
        ahead = chord * kb_cos(half_turn);
        left = chord * sin;
    }
    state[0] = glide->from[0] + (ahead * glide->cos - left * glide->sin);
    state[1] = glide->from[1] + (ahead * glide->sin + left * glide->cos);
    state[2] = glide->from[2] - glide->sink_rate * seconds;
    state[KB_HEADING] = kb_wrap(glide->from[KB_HEADING] + 2 * half_turn);
}

/* The shortest of Dubins's six curves along which one even descent, within the band, joins two
 * states. A curve that would be too steep begins with whole turns. False if none fits. */
bool kb_glide_curve(const kb_robot *robot, const double *from, const double *to,
                    kb_steering_motion *motion);

#endif
