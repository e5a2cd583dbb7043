#include "models/maneuvers.h"

size_t kb_list_extremes(const kb_robot *robot, double seconds, bool coasts, kb_maneuver *set)
{
    const kb_coordinate *c = robot->controls.coordinates;
    const double first[] = {c[0].max, 0, c[0].min}, second[] = {0, c[1].max, c[1].min};
    size_t count = 0;
    for (size_t i = 0; i < 9; i++) {
        if (coasts || i != 3)
            set[count++] =
                (kb_maneuver){.control = {first[i / 3], second[i % 3]}, .duration = seconds};
    }
    return count;
}

static size_t list_directions(size_t dimensions, double speed, double seconds, kb_maneuver *set)
{
    size_t count = 0;
    for (int i = 0; i < 27; i++) {
        const int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1, axes = x * x + y * y + z * z;
        if (axes == 0 || (dimensions == 2 && z != 0))
            continue;
        const double each = speed / sqrt(axes);
        set[count++] = (kb_maneuver){
            .duration = seconds, .piloted = true, .velocity = {x * each, y * each, z * each}};
    }
    return count;
}

size_t kb_list_velocities(size_t dimensions, double max_speed, kb_maneuver *set)
{
    /* A short edge turns a flyer sooner, which one that starts upside down needs. */
    static const struct {
        double share, seconds;
    } paces[] = {{0.375, 0.15}, {0.9, 0.1}, {0.9, 0.04}};
    size_t count = 0;
    set[count++] = (kb_maneuver){.duration = paces[0].seconds, .piloted = true};
    for (size_t i = 0; i < 3; i++)
        count +=
            list_directions(dimensions, paces[i].share * max_speed, paces[i].seconds, set + count);
    return count;
}

kb_thrust kb_thrust_for(kb_vector wanted, double gravity, double max_thrust, kb_rotation attitude)
{
    const double least_lift = 0.2 * gravity;
    wanted.z = fmax(wanted.z, least_lift - gravity);

    /* The share s at which |s·wanted + gravity| = max_thrust. */
    const double square = kb_dot(wanted, wanted), rising = wanted.z * gravity;
    const double spare = fmax(max_thrust * max_thrust - gravity * gravity, 0);
    const double share =
        square > 0 ? (sqrt(rising * rising + square * spare) - rising) / square : 0;
    const kb_vector aim = kb_plus(kb_times(fmin(share, 1), wanted), (kb_vector){0, 0, gravity});
    const kb_vector need = {aim.x, aim.y, fmax(aim.z, wanted.z + gravity)};
    return (kb_thrust){kb_rotate(kb_inverse(attitude), aim), kb_rotate(kb_inverse(attitude), need)};
}

double kb_turning_for(double angle, double spin, double max_spin, double seconds)
{
    const double limit = 0.98 * max_spin, next = angle / seconds - spin / 2;
    return (fmin(fmax(next, -limit), limit) - spin) / seconds;
}
