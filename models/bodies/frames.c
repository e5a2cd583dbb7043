#include "models/bodies/frames.h"

#include "core/base/elementary.h"
#include "core/base/trig.h"

kb_rotation kb_turn(kb_vector axis, double angle)
{
    const kb_vector v = kb_times(kb_sin(angle / 2), axis);
    return (kb_rotation){kb_cos(angle / 2), v.x, v.y, v.z};
}

double kb_yaw(kb_rotation attitude)
{
    const kb_vector ahead = kb_rotate(attitude, (kb_vector){1, 0, 0});
    return kb_atan2(ahead.y, ahead.x);
}
