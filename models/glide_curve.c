/* Dubins's curves (1957), with lengths in turning radii. A turn is 1 to the left and -1 to the
 * right. */
#include "core/base/elementary.h"
#include "models/helicopter.h"

/* What rounding leaves of an arc or a gap that is none, as from a state on an earlier curve. */
static const double nothing = 1e-9;

typedef struct curve {
    double turns[3], lengths[3]; /* a straight piece turns by 0 */
    double length;
} curve;

typedef struct choice {
    double first_heading, last_heading;
    double shortest, longest; /* that the band of descents allows */
    curve best;
} choice;

static double arc(double turn, double from, double to)
{
    const double angle = kb_wrap(turn * (to - from));
    return angle < -nothing ? angle + 2 * KB_PI : kb_max(angle, 0);
}

/* The middle piece begins at `heading`. */
static void consider(choice *c, double first, double heading, double middle, double middle_length,
                     double last)
{
    curve next = {{first, middle, last},
                  .lengths = {arc(first, c->first_heading, heading), middle_length,
                              arc(last, heading + middle * middle_length, c->last_heading)}};
    next.length = next.lengths[0] + next.lengths[1] + next.lengths[2];
    if (next.length < c->shortest) {
        const double spiral = 2 * KB_PI * ceil((c->shortest - next.length) / (2 * KB_PI));
        next.lengths[0] += spiral;
        next.length += spiral;
    }
    if (next.length <= c->longest && next.length < c->best.length)
        c->best = next;
}

/* (x, y) leads from the centre of the first turn to that of the last. */
static void join_circles(choice *c, double first, double last, double x, double y)
{
    const double square = x * x + y * y, longest = kb_min(c->longest, c->best.length);
    if (first != last) {
        const double straight = square > 4 + nothing * 1e-3 ? sqrt(square - 4) : 0;
        if (square > 4 - nothing && straight <= longest)
            consider(c, first, kb_atan2(straight * y + 2 * first * x, straight * x - 2 * first * y),
                     0, straight, last);
        return;
    }
    const double gap = sqrt(square);
    if (gap > longest)
        return;
    const double bearing = gap > nothing ? kb_atan2(y, x) : c->first_heading;
    consider(c, first, bearing, 0, gap, last);
    if (gap < 4 && KB_PI < longest) {
        const double aside = kb_atan2(sqrt(16 - square), gap);
        consider(c, first, bearing + first * (aside + KB_PI / 2), -first, KB_PI + 2 * aside, last);
    }
}

static void write_motion(const kb_robot *robot, const curve *best, double drop,
                         kb_steering_motion *motion)
{
    const kb_helicopter *p = kb_helicopter_of(robot);
    const kb_coordinate *limits = robot->controls.coordinates;
    const double descent = kb_min(kb_max(kb_atan2(drop, best->length), limits[KB_DESCENT].min),
                                  limits[KB_DESCENT].max);
    const double seconds_a_radius = p->turn_radius / (p->airspeed * kb_cos(descent));
    motion->count = 0;
    for (size_t i = 0; i < 3; i++) {
        if (best->lengths[i] < nothing)
            continue;
        motion->controls[motion->count][KB_CURVATURE] = best->turns[i] * limits[KB_CURVATURE].max;
        motion->controls[motion->count][KB_DESCENT] = descent;
        motion->durations[motion->count++] = best->lengths[i] * seconds_a_radius;
    }
}

bool kb_glide_curve(const kb_robot *robot, const double *from, const double *to,
                    kb_steering_motion *motion)
{
    const kb_helicopter *p = kb_helicopter_of(robot);
    const double scale = 1 / p->turn_radius;
    const double x = (to[0] - from[0]) * scale, y = (to[1] - from[1]) * scale;
    const double drop = (from[2] - to[2]) * scale, longest = drop / p->min_slope;
    if (!(drop > 0) || x * x + y * y > longest * longest)
        return false;

    choice c = {from[KB_HEADING], to[KB_HEADING], drop / p->max_slope, longest,
                .best = {.length = INFINITY}};
    const double first_cos = kb_cos(c.first_heading), first_sin = kb_sin(c.first_heading);
    const double last_cos = kb_cos(c.last_heading), last_sin = kb_sin(c.last_heading);
    for (int first = -1; first <= 1; first += 2) {
        for (int last = -1; last <= 1; last += 2)
            join_circles(&c, first, last, x - last * last_sin + first * first_sin,
                         y + last * last_cos - first * first_cos);
    }
    if (c.best.length == INFINITY)
        return false;
    write_motion(robot, &c.best, drop, motion);
    return motion->count > 0;
}
