/* One frame in another. */
#ifndef KB_MODELS_BODIES_TRANSFORM_H
#define KB_MODELS_BODIES_TRANSFORM_H

#include "models/bodies/frames.h"

typedef struct kb_transform {
    kb_vector position;
    kb_rotation attitude;
} kb_transform;

static inline kb_vector kb_transform_point(const kb_transform *frame, kb_vector point)
{
    return kb_plus(frame->position, kb_rotate(frame->attitude, point));
}

#endif
