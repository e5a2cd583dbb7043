#include "physics/rigid/strikes.h"

/* How many of its own thicknesses any part of a hull covers in a step, by its level travel and its
 * turn. */
static double thicknesses_covered(const kb_hull *hull, const kb_frame *frame, double seconds)
{
    const kb_rotation to_own = kb_inverse(kb_compose(frame->attitude, hull->attitude));
    const kb_vector velocity = kb_frame_at(frame, hull->center).velocity;
    double speed[3], spin[3], half[3], covered = 0;
    kb_vector_store(kb_rotate(to_own, (kb_vector){velocity.x, velocity.y, 0}), speed);
    kb_vector_store(kb_rotate(to_own, frame->spin), spin);
    kb_vector_store(hull->half, half);
    for (size_t i = 0; i < 3; i++) {
        const size_t j = (i + 1) % 3, k = (i + 2) % 3;
        const double swing = fabs(spin[j]) * half[k] + fabs(spin[k]) * half[j];
        covered = kb_max(covered, seconds * (fabs(speed[i]) + swing) / half[i] / 2);
    }
    return covered;
}

/* A hull that went further in the last step than it is thick could have passed through a rock, so
 * it is tested at places on the way that leave no gap. */
static bool strikes_on_the_way(const kb_terrain *terrain, const kb_hull *hull,
                               const kb_frame *frame, double seconds)
{
    enum { MAX_PLACES = 256 };
    const double covered = thicknesses_covered(hull, frame, seconds);
    if (!(covered > 1))
        return false;
    const int places = (int)fmin(ceil(covered), MAX_PLACES);
    const double spin = kb_norm(frame->spin);
    for (int i = 0; i < places; i++) {
        const double ago = seconds * i / places;
        kb_frame earlier = *frame;
        earlier.position = kb_minus(frame->position, kb_times(ago, frame->velocity));
        if (spin > 0)
            earlier.attitude =
                kb_compose(kb_turn(kb_times(1 / spin, frame->spin), -ago * spin), frame->attitude);
        if (kb_ground_strikes(terrain, hull, &earlier))
            return true;
    }
    return false;
}

static bool strikes(const kb_terrain *terrain, const kb_hull *hull, const kb_frame *frame,
                    double seconds)
{
    return kb_ground_strikes(terrain, hull, frame) ||
           (terrain && strikes_on_the_way(terrain, hull, frame, seconds));
}

/* A roller bears on its ends alone, so the terrain must stay out of a box well inside it. */
static kb_hull roller_core(const kb_hull *end)
{
    const kb_vector half_axis = kb_times(0.5, kb_minus(end[1].center, end->center));
    return (kb_hull){.center = kb_plus(end->center, half_axis),
                     .attitude = end->attitude,
                     .half = {end->half.x / 2, end->half.x / 2, kb_norm(half_axis)}};
}

/* Contacts are found only where steps end. On the way there, a box inside the hull is tested, and
 * lifted by more than the ground that it bears on could have entered it. */
static bool skips_contact(const kb_terrain *terrain, const kb_mechanism *m, const kb_hull *hull,
                          kb_frame frame, double seconds)
{
    kb_hull core = *hull;
    if (hull->kind == KB_HULL_BALL) {
        frame = kb_frame_at(&frame, hull->center);
        if (seconds * kb_norm(frame.velocity) <= hull->half.x)
            return false;
        frame.spin = (kb_vector){0};
        core = (kb_hull){.attitude = {.w = 1}, .half = kb_times(0.5, hull->half)};
    } else if (hull->kind == KB_HULL_CYLINDER) {
        core.half.x = core.half.y = hull->half.x / sqrt(2);
    }
    const double speed = kb_norm(kb_frame_at(&frame, core.center).velocity) +
                         kb_norm(frame.spin) * kb_norm(core.half);
    frame.position.z += seconds * speed + 4 * m->load / m->stiffness;
    return strikes_on_the_way(terrain, &core, &frame, seconds);
}

static bool may_strike(const kb_terrain *terrain, const kb_hull *hull)
{
    return terrain || !(hull->bears || hull->terrain_only);
}

static bool has_struck(const kb_terrain *terrain, const kb_mechanism *m, const kb_hull *hull,
                       const kb_frame *frame, double seconds)
{
    if (!hull->bears)
        return strikes(terrain, hull, frame, seconds);
    if (hull->joins_next) {
        const kb_hull core = roller_core(hull);
        if (strikes(terrain, &core, frame, seconds))
            return true;
    }
    return skips_contact(terrain, m, hull, *frame, seconds);
}

const kb_hull *kb_find_strike(const kb_terrain *terrain, const kb_mechanism *m,
                              const kb_configuration *configuration, double seconds)
{
    bool needs_links = false;
    for (size_t i = 0; i < m->hull_count; i++)
        needs_links = needs_links || (may_strike(terrain, &m->hulls[i]) && m->hulls[i].link > 0);
    kb_frame frames[KB_MAX_LINKS];
    frames[0] = configuration->base;
    if (needs_links)
        kb_mechanism_frames(m, configuration, frames);

    for (const kb_hull *hull = m->hulls; hull < m->hulls + m->hull_count; hull++) {
        if (may_strike(terrain, hull) && has_struck(terrain, m, hull, &frames[hull->link], seconds))
            return hull;
    }
    return NULL;
}
