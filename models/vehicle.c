#include "models/vehicle.h"

#include "core/base/array.h"
#include "core/base/elementary.h"
#include "models/ugv.h"

static void fit_itself(const kb_robot *robot, double *parameters)
{
    memcpy(parameters, robot->parameters, sizeof robot->parameters);
}

static void steer_ugv(const kb_robot *robot, const double *state, double speed, double turn_rate,
                      double *control)
{
    (void)robot, (void)state;
    control[0] = speed;
    control[1] = turn_rate;
}

enum { ROVER_ATTITUDE = 3, ROVER_YAW_RATE = 12 };

static double parameter_of(const kb_robot *robot, const char *name)
{
    return robot->parameters[kb_parameters_find(robot->model->parameters, name)];
}

/* It leaves the wheels some speed to steer with. */
static void fit_rover(const kb_robot *robot, double *parameters)
{
    const double level[KB_MAX_COORDINATES] = {[ROVER_ATTITUDE] = 1};
    kb_pose poses[KB_MAX_PARTS];
    robot->model->place(robot->constants, level, poses);
    const double reach =
        sqrt(poses->x * poses->x + poses->y * poses->y) + robot->shape.parts[0].radius;
    const double speed =
        0.8 * parameter_of(robot, "max_wheel_speed") * parameter_of(robot, "wheel_radius");
    const double turn_rate = speed / (2 * parameter_of(robot, "track"));

    const kb_parameter *declared = kb_model_ugv.parameters;
    parameters[kb_parameters_find(declared, "radius")] = ceil(100 * reach) / 100;
    parameters[kb_parameters_find(declared, "max_speed")] = speed;
    parameters[kb_parameters_find(declared, "max_turn_rate")] = turn_rate;
    parameters[kb_parameters_find(declared, "max_lateral_acceleration")] = speed * turn_rate / 2;
}

static kb_place place_of_rover(const double *state)
{
    const kb_vector ahead = kb_rotate(kb_rotation_of(state + ROVER_ATTITUDE), (kb_vector){1, 0, 0});
    return (kb_place){state[0], state[1], kb_atan2(ahead.y, ahead.x)};
}

/* Skidding wheels turn it more slowly than rolling ones would, so it asks for more, and for what it
 * still lacks. Where a wheel would be too fast, both give up speed and keep the turn. */
static void steer_rover(const kb_robot *robot, const double *state, double speed, double turn_rate,
                        double *control)
{
    const double radius = parameter_of(robot, "wheel_radius");
    const double asked = 1.5 * turn_rate + 0.5 * (turn_rate - state[ROVER_YAW_RATE]);
    const double apart = asked * parameter_of(robot, "track") / 2 / radius;
    const double mean =
        fmin(speed / radius, fmax(parameter_of(robot, "max_wheel_speed") - fabs(apart), 0));
    control[0] = mean - apart;
    control[1] = mean + apart;
}

static const kb_vehicle vehicles[] = {{"ugv", fit_itself, kb_place_of, steer_ugv},
                                      {"rover", fit_rover, place_of_rover, steer_rover}};

const kb_vehicle *kb_vehicle_of(const kb_robot *robot)
{
    for (size_t i = 0; i < KB_COUNT(vehicles); i++) {
        if (robot->model == kb_model_find(vehicles[i].robot))
            return &vehicles[i];
    }
    return NULL;
}
