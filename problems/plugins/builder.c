#include "problems/plugins/builder.h"

#include "problems/files/scalars.h"
#include "problems/plugins/defs.h"

_Static_assert((int)KB_ROBOT_NUMBERS <= (int)KB_MAX_PARAMETERS, "`p` is the robot's parameters");

/* Of a bound, a weight or a length. */
#define MAX_MAGNITUDE 1e9

typedef struct building {
    kb_builder builder;
    kb_robot *robot;
    kb_status status; /* of the first mistake */
    kb_error mistake;
} building;

enum { MAX_PARTS = 64 };

#define REFUSE(b, ...)                                                                             \
    ((b)->status == KB_OK                                                                          \
         ? (void)((b)->status = kb_fail(&(b)->mistake, KB_BAD_INPUT, __VA_ARGS__))                 \
         : (void)0)

/* Whether `count` coordinates may be added, of which the first has that name. */
static bool admits(building *b, const kb_space *space, const char *name, size_t count,
                   double weight)
{
    if (b->status == KB_OK)
        b->status = kb_def_check_name("a coordinate", name, &b->mistake);
    if (b->status != KB_OK)
        return false;
    if (space->size + count > KB_MAX_COORDINATES)
        REFUSE(b, "%s is past the limit of %d coordinates", name, KB_MAX_COORDINATES);
    if (kb_find_name(name, kb_coordinate_name_at, space) >= 0)
        REFUSE(b, "two coordinates are named %s", name);
    if (!(weight >= 0 && weight <= MAX_MAGNITUDE))
        REFUSE(b, "the weight of %s must be from 0 to %g, not %g", name, MAX_MAGNITUDE, weight);
    return b->status == KB_OK;
}

static void add_linear(building *b, kb_space *space, const char *name, const char *unit, double min,
                       double max, double weight)
{
    if (!admits(b, space, name, 1, weight))
        return;
    if (min >= -MAX_MAGNITUDE && min <= max && max <= MAX_MAGNITUDE)
        kb_space_add(space, name, unit ? unit : "", min, max, weight);
    else
        REFUSE(b, "%s goes from %g to %g; bounds are within %g of 0, the lower first", name, min,
               max, MAX_MAGNITUDE);
}

static void position(const kb_builder *builder, size_t dimensions)
{
    static const char *const names[] = {"x", "y", "z"};
    building *b = (building *)builder;
    if (b->robot->states.size > 0 || dimensions < 2 || dimensions > 3) {
        REFUSE(b, "a position comes first in the state, and has 2 or 3 dimensions");
        return;
    }
    for (size_t i = 0; i < dimensions; i++)
        kb_space_add(&b->robot->states, names[i], "m", -INFINITY, INFINITY, 1);
    b->robot->position_size = dimensions;
}

static void state(const kb_builder *builder, const char *name, const char *unit, double min,
                  double max, double weight)
{
    building *b = (building *)builder;
    add_linear(b, &b->robot->states, name, unit, min, max, weight);
}

static void angle(const kb_builder *builder, const char *name, double weight)
{
    building *b = (building *)builder;
    if (admits(b, &b->robot->states, name, 1, weight))
        kb_space_add_angle(&b->robot->states, name, weight);
}

static void attitude(const kb_builder *builder, double weight)
{
    building *b = (building *)builder;
    if (admits(b, &b->robot->states, "qw", 4, weight))
        kb_space_add_attitude(&b->robot->states, weight);
}

static void control(const kb_builder *builder, const char *name, const char *unit, double min,
                    double max)
{
    building *b = (building *)builder;
    add_linear(b, &b->robot->controls, name, unit, min, max, 1);
}

static void add_part(building *b, kb_part part, bool well_formed)
{
    kb_shape *shape = &b->robot->shape;
    if (!well_formed || !(kb_part_reach(&part) <= MAX_MAGNITUDE))
        REFUSE(b, "part %zu of its shape has a size that is negative, 0 for a box, or too large",
               shape->part_count);
    else if (shape->part_count == MAX_PARTS)
        REFUSE(b, "its shape is past the limit of %d parts", MAX_PARTS);
    else
        shape->parts[shape->part_count++] = part;
}

static void ball(const kb_builder *builder, double radius)
{
    add_part((building *)builder, (kb_part){.radius = radius}, radius >= 0);
}

static void box(const kb_builder *builder, double length, double width)
{
    add_part((building *)builder, (kb_part){.half_length = length / 2, .half_width = width / 2},
             length > 0 && width > 0);
}

static void top_speed(const kb_builder *builder, double speed)
{
    building *b = (building *)builder;
    if (speed > 0 && speed <= MAX_MAGNITUDE)
        b->robot->mobility.top_speed = speed;
    else
        REFUSE(b, "its top speed must be above 0, not %g", speed);
}

static kb_status finish(const kb_robot_def *def, kb_robot *robot, kb_error *error)
{
    kb_shape *shape = &robot->shape;
    if (robot->states.size == 0 || robot->controls.size == 0)
        return kb_fail(error, KB_BAD_INPUT, "it needs a state and a control");
    if (shape->part_count > 0 && robot->position_size == 0 && !def->place)
        return kb_fail(error, KB_BAD_INPUT, "its shape needs a position, or else `place`");
    if (shape->part_count == 0)
        shape->parts[shape->part_count++] = (kb_part){0};
    for (const kb_part *part = shape->parts; part < shape->parts + shape->part_count; part++) {
        if (robot->position_size == 3 && !kb_part_is_round(part))
            return kb_fail(error, KB_BAD_INPUT, "in three dimensions a shape is made of balls");
        if (!def->place && robot->position_size > 0)
            robot->mobility.inner_radius =
                fmax(robot->mobility.inner_radius,
                     fmin(part->half_length, part->half_width) + part->radius);
    }

    /* Without a position, distance goes by the leading angles, or else by the first coordinate. */
    size_t *path = &robot->mobility.path_size;
    *path = robot->position_size;
    while (robot->position_size == 0 && *path < robot->states.size &&
           (*path == 0 || robot->states.coordinates[*path].kind == KB_ANGLE))
        ++*path;
    return KB_OK;
}

kb_status kb_build_robot(const kb_robot_def *def, kb_robot *robot, kb_error *error)
{
    building b = {{position, state, angle, attitude, control, ball, box, top_speed},
                  .robot = robot};
    double given[KB_MAX_PARAMETERS];
    memcpy(given, robot->parameters, sizeof given);
    robot->position_size = 0;
    KB_TRY(def->describe(&b.builder, robot->parameters, kb_def_prime(error)));
    for (size_t i = 0; robot->model->parameters[i].name; i++) {
        if (given[i] != robot->parameters[i])
            REFUSE(&b, "`describe` changed the parameter %s; constants go after the parameters",
                   robot->model->parameters[i].name);
    }
    if (b.status == KB_OK)
        return finish(def, robot, error);
    *error = b.mistake;
    return b.status;
}
