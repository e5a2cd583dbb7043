#include "physics/arm/balls.h"

/* Of a mesh's cover, at the finest. */
enum { MAX_DEPTH = 4 };

/* A ball at each end, and others at most `spacing` radii apart. False if they are too many. */
static bool add_capsule(kb_arm_balls *balls, size_t body, kb_capsule capsule, double spacing)
{
    const kb_vector span = kb_minus(capsule.ends[1], capsule.ends[0]);
    const double length = kb_norm(span);
    const double gaps = ceil(length / (spacing * fmax(capsule.radius, 0.01)));
    const double share = 1 / fmax(gaps, 1), half_gap = share * length / 2;
    if (gaps >= (double)(KB_MAX_PARTS - balls->shape.part_count))
        return false;
    for (size_t i = 0; i <= (size_t)gaps; i++) {
        const size_t at = balls->shape.part_count++;
        balls->shape.parts[at] =
            (kb_part){.radius = sqrt(capsule.radius * capsule.radius + half_gap * half_gap)};
        balls->bodies[at] = body;
        balls->centres[at] = kb_plus(capsule.ends[0], kb_times((double)i * share, span));
        balls->levers[body] = fmax(kb_norm(balls->centres[at]), balls->levers[body]);
    }
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): to MAX_DEPTH */
static bool add_cover(kb_arm_balls *balls, const kb_arm_part *part, const kb_cover_node *node,
                      int depth, double spacing)
{
    if (depth <= 0 || node->size == 1)
        return add_capsule(balls, part->body, kb_carry_capsule(&part->frame, node->capsule),
                           spacing);
    return add_cover(balls, part, node + 1, depth - 1, spacing) &&
           add_cover(balls, part, node + 1 + node[1].size, depth - 1, spacing);
}

/* In the end there are two balls a part, which always fit. */
void kb_arm_balls_init(kb_arm_balls *balls, const kb_arm *arm)
{
    bool fits = false;
    double spacing = 0.8;
    for (int depth = MAX_DEPTH; !fits; depth--) {
        *balls = (kb_arm_balls){.arm = arm};
        fits = true;
        for (const kb_arm_part *part = arm->parts; fits && part < arm->parts + arm->part_count;
             part++) {
            if (part->body != 0)
                fits = part->mesh ? add_cover(balls, part, part->cover->nodes, depth, spacing)
                                  : add_capsule(balls, part->body, part->capsule, spacing);
            balls->firsts[part - arm->parts + 1] = balls->shape.part_count;
        }
        spacing *= depth > 0 ? 1.1 : 1.5;
    }
}

void kb_arm_balls_place(const kb_arm_balls *balls, const double *state, kb_pose *poses)
{
    kb_transform frames[KB_ARM_MAX_BODIES];
    kb_arm_place_bodies(balls->arm, state, frames);
    for (size_t i = 0; i < balls->shape.part_count; i++) {
        const kb_transform *frame = &frames[balls->bodies[i]];
        const kb_vector at =
            kb_plus(frame->position, kb_rotate(frame->attitude, balls->centres[i]));
        poses[i] = (kb_pose){at.x, at.y, at.z, .cos = 1};
    }
}

double kb_arm_balls_speed(const kb_arm_balls *balls, const double *control)
{
    const kb_arm *arm = balls->arm;
    double fastest = 0;
    for (size_t last = 1; last < arm->body_count; last++) {
        double lever = balls->levers[last], speed = 0;
        for (size_t at = last; at != 0; at = arm->bodies[at].parent) {
            const kb_arm_body *body = &arm->bodies[at];
            speed +=
                fabs(body->multiplier * control[body->coordinate]) * (body->slides ? 1 : lever);
            lever += kb_norm(body->origin.position) + kb_arm_stroke(arm, at);
        }
        fastest = fmax(speed, fastest);
    }
    return fastest;
}
