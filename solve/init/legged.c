/* A robot that stands on two or more like chains of joints. */
#include "solve/init/draft.h"

enum { MAX_LEGS = 8, MAX_LEG_JOINTS = 8, MAX_DRIVEN = 19 };

typedef struct leg {
    size_t count, joints[MAX_LEG_JOINTS]; /* from the hip to the foot */
    kb_vector toe;                        /* in the foot's frame */
    double length;
} leg;

typedef struct walker {
    size_t count;
    leg legs[MAX_LEGS];
    double length; /* of a leg */
} walker;

static size_t foot_of(const leg *l)
{
    return l->joints[l->count - 1];
}

static kb_vector toe_of(const kb_anatomy *a, const leg *l)
{
    return kb_chain(a->poses[foot_of(l)], (kb_transform){l->toe, {.w = 1}}).position;
}

static size_t count_children(const kb_anatomy *a, size_t body)
{
    size_t count = 0;
    for (size_t i = body + 1; i < a->ends[body]; i++)
        count += a->bodies[i] == i && kb_anatomy_parent(a, i) == body;
    return count;
}

/* The chain without branches that ends in `foot`. Its toe is the foot's far end. */
static leg leg_to(const kb_anatomy *a, size_t foot)
{
    leg l = {0};
    size_t count = 1, hip = foot;
    for (; kb_anatomy_parent(a, hip) > 0 && count_children(a, kb_anatomy_parent(a, hip)) == 1;
         count++)
        hip = kb_anatomy_parent(a, hip);
    if (count < 2 || count > MAX_LEG_JOINTS)
        return l;
    l.count = count;
    for (size_t body = foot; count-- > 0; body = kb_anatomy_parent(a, body)) {
        l.joints[count] = body;
        l.length += count > 0 ? kb_norm(kb_minus(a->poses[body].position,
                                                 a->poses[kb_anatomy_parent(a, body)].position))
                              : 0;
    }
    const kb_vector ankle = a->poses[foot].position;
    kb_vector far = {0};
    for (size_t i = 2 * foot; i < 2 * a->ends[foot]; i++) {
        const kb_vector arm =
            kb_minus(i % 2 ? kb_link_center(a, i / 2) : a->poses[i / 2].position, ankle);
        far = kb_norm(arm) > kb_norm(far) ? arm : far;
    }
    const double reach =
        fmax(kb_norm(far), kb_body_extent(a, foot, kb_unit(far)) - kb_dot(ankle, kb_unit(far)));
    l.toe = kb_rotate(kb_inverse(a->poses[foot].attitude),
                      kb_times(kb_norm(far) > 0 ? reach : 0, kb_unit(far)));
    l.length += kb_norm(l.toe);
    return l;
}

/* Four or more like chains are legs, however they are folded, unless they are small for the robot,
 * as fingers are, or point up. Two are legs only if they are its lowest parts. */
static walker find_legs(const kb_anatomy *a)
{
    const double size = kb_subtree_size(a, 0), floor = -kb_subtree_extent(a, 0, KB_DOWN);
    leg chains[4 * MAX_LEGS];
    size_t count = 0;
    for (size_t i = 1; i < a->count && count < sizeof chains / sizeof *chains; i++) {
        if (a->bodies[i] != i || kb_anatomy_joint_count(a, i) > 1 ||
            !isfinite(kb_body_extent(a, i, KB_DOWN)))
            continue;
        chains[count] = leg_to(a, i);
        const leg *l = &chains[count];
        count += l->count > 0 && l->length > size / 6 &&
                 toe_of(a, l).z < a->poses[l->joints[0]].position.z + l->length / 3;
    }
    walker best = {0};
    for (const leg *first = chains; first < chains + count; first++) {
        walker w = {.length = first->length};
        bool stands = true;
        for (const leg *l = chains; l < chains + count && w.count < MAX_LEGS; l++) {
            const double rise =
                a->poses[l->joints[0]].position.z - a->poses[first->joints[0]].position.z;
            if (l->count != first->count || fabs(l->length - w.length) > 0.2 * w.length ||
                fabs(rise) > 0.3 * w.length)
                continue;
            w.legs[w.count++] = *l;
            stands &= -kb_subtree_extent(a, l->joints[0], KB_DOWN) < floor + 0.1 * w.length;
        }
        if (w.count > best.count && (w.count >= 4 || (w.count >= 2 && stands)))
            best = w;
    }
    return best;
}

static double misfit(kb_anatomy *a, const leg *l, kb_vector target)
{
    kb_anatomy_pose(a);
    const kb_vector gap = kb_minus(toe_of(a, l), target);
    double sum = kb_dot(gap, gap) / (l->length * l->length);
    for (size_t k = 0; k < l->count; k++)
        sum += 1e-4 * a->positions[l->joints[k]] * a->positions[l->joints[k]];
    return sum;
}

/* Bends a leg, by a pattern search from each way that its knee may point, until its toe is under
 * its hip. A leg that swings about an upright hinge stands out to the side. */
static void bend(kb_anatomy *a, const leg *l, double length)
{
    const kb_vector hip = a->poses[l->joints[0]].position,
                    thigh = a->poses[l->joints[l->count > 2]].position;
    const kb_vector toe = toe_of(a, l);
    const bool sprawls = fabs(kb_anatomy_axis(a, l->joints[0]).z) > 0.7;
    const kb_vector out =
        kb_unit(kb_cross(kb_cross(KB_UP, kb_minus(kb_plus(toe, thigh), kb_times(2, hip))), KB_UP));
    const kb_vector target =
        sprawls ? kb_plus(hip, kb_times(length, (kb_vector){0.55 * out.x, 0.55 * out.y, -0.4}))
                : (kb_vector){thigh.x, toe.y, hip.z - 0.7 * length};
    double best[MAX_LEG_JOINTS] = {0}, least = INFINITY;
    for (int knee = -1; knee <= 1; knee += 2) {
        double lower[MAX_LEG_JOINTS], upper[MAX_LEG_JOINTS];
        for (size_t k = 0; k < l->count; k++) {
            const kb_urdf_joint *joint = kb_anatomy_joint(a, l->joints[k]);
            const double margin = fmin(0.1 * (joint->upper - joint->lower), 0.3);
            lower[k] = joint->lower + margin;
            upper[k] = joint->upper - margin;
            a->positions[l->joints[k]] =
                fmin(fmax(k + 1 == l->count ? knee : 0, lower[k]), upper[k]);
        }
        double cost = misfit(a, l, target), step = 0.5;
        for (int round = 0; round < 300 && step > 1e-3; round++) {
            const double before = cost;
            for (size_t k = 0; k < 2 * l->count; k++) {
                double *position = &a->positions[l->joints[k / 2]], old = *position;
                *position = fmin(fmax(old + (k % 2 ? step : -step), lower[k / 2]), upper[k / 2]);
                const double tried = misfit(a, l, target);
                *position = tried < cost ? *position : old;
                cost = fmin(cost, tried);
            }
            step *= cost < before ? 1 : 0.5;
        }
        for (size_t k = 0; cost < least - 1e-3 && k < l->count; k++)
            best[k] = a->positions[l->joints[k]];
        least = fmin(least, cost);
    }
    for (size_t k = 0; k < l->count; k++)
        a->positions[l->joints[k]] = round(100 * best[k]) / 100 + 0.0;
    kb_anatomy_pose(a);
}

/* Each joint is a position servo that stays near the stance. Gives the lines of the start. */
static const char *write_controls(kb_draft *d, const walker *w, double weight)
{
    const double swing = w->count > 2 ? 0.3 : 0.15;
    const char *start = "", *stance = "";
    kb_text_printf(&d->robot,
                   "  base: floating\n  controls:   # a servo for each joint of a leg, within %g "
                   "rad of a guessed stance\n",
                   swing);
    for (const leg *l = w->legs; l < w->legs + w->count; l++) {
        for (size_t k = 0; k < l->count; k++) {
            const size_t link = l->joints[k];
            const kb_urdf_joint *joint = kb_anatomy_joint(&d->a, link);
            if (joint->mimics || k + MAX_DRIVEN / w->count < l->count)
                continue;
            const double at = d->a.positions[link],
                         room = swing * (joint->type == KB_URDF_PRISMATIC ? w->length : 1);
            const double lever = joint->type == KB_URDF_PRISMATIC ? 2 : w->length / 2;
            d->roles[link] = "driven";
            kb_text_printf(
                &d->robot,
                "    %s: {drive: position, min: %s, max: %s, max_speed: %g, max_torque: %s}\n",
                kb_draft_joint(d, link),
                kb_exact(fmax(round(1e3 * (at - room)) / 1e3, joint->lower)).text,
                kb_exact(fmin(round(1e3 * (at + room)) / 1e3, joint->upper)).text,
                fmin(joint->velocity, 10 * swing),
                kb_exact(kb_draft_effort(joint, weight * lever / 2)).text);
            start =
                kb_draft_text(d, "%s  %s: %s\n", start, kb_draft_joint(d, link), kb_exact(at).text);
            stance = kb_draft_text(d, "%s%s%s", stance, *stance ? ", " : "", kb_exact(at).text);
        }
    }
    kb_text_printf(&d->task,
                   "time_step: 0.01\nedge_steps: [10, 30]\nmaneuvers:   # what dirt and the other "
                   "informed planners try first: to stand\n"
                   "  - {control: [%s], duration: 0.3}\n",
                   stance);
    return start;
}

/* Some files have y up, and z ahead. */
static walker stand_up(kb_draft *d)
{
    const walker upright = find_legs(&d->a);
    if (upright.count != 2 || d->actuated)
        return upright;
    d->a.attitude = (kb_rotation){0.5, 0.5, 0.5, 0.5};
    kb_anatomy_pose(&d->a);
    const walker turned = find_legs(&d->a);
    bool stands = turned.count >= 4;
    for (const leg *l = turned.legs; l < turned.legs + turned.count; l++)
        stands &= toe_of(&d->a, l).z < d->a.poses[l->joints[0]].position.z - l->length / 2;
    if (stands)
        return turned;
    d->a.attitude = (kb_rotation){.w = 1};
    kb_anatomy_pose(&d->a);
    return upright;
}

bool kb_draft_legged(kb_draft *d)
{
    kb_anatomy *a = &d->a;
    const walker w = stand_up(d);
    const bool is_turned = a->attitude.w != 1;
    if (w.count == 0)
        return false;
    d->kind = kb_draft_text(d, "a robot with %zu legs", w.count);
    for (size_t i = 0; !d->actuated && w.count >= 4 && i < w.count; i++)
        bend(a, &w.legs[i], w.length);
    const double floor = -kb_subtree_extent(a, 0, KB_DOWN);
    const char *start = "";
    kb_vector center;
    if (!d->actuated) {
        start = write_controls(d, &w, kb_subtree_mass(a, 0, &center) * KB_GRAVITY);
        for (const leg *l = w.legs; l < w.legs + w.count; l++) {
            const double sole = -kb_subtree_extent(a, l->joints[0], KB_DOWN);
            for (size_t i = l->joints[0]; i < a->ends[l->joints[0]]; i++)
                d->grounded[i] = -kb_link_extent(a, i, KB_DOWN) < sole + 0.08 * w.length;
        }
        kb_draft_locked(d);
        kb_draft_inertias(d);
        kb_draft_ground_links(d, NULL);
        kb_text_printf(&d->robot,
                       "  max_tilt: %g   # of its z axis, in rad\n  max_joint_speed: 30\n%s",
                       is_turned ? 2.07 : 0.5,
                       w.count < 3 || is_turned
                           ? "  settle: false   # it starts at the attitude that is given\n"
                           : "");
        if (is_turned)
            start = kb_draft_text(
                d, "  qw: 0.5   # its y axis is up\n  qx: 0.5\n  qy: 0.5\n  qz: 0.5\n%s", start);
    }
    kb_text_printf(
        &d->task,
        "metric:   # a radian of heading or tilt counts as half a leg\n  weights: {qw: %g}\n",
        kb_roughly(w.length / 2));
    const double stride = (w.count > 2 ? 1 : 0.3) * w.length;
    kb_draft_journey(d,
                     &(kb_journey){{stride, 0, 0},
                                   0.3 * stride,
                                   a->poses[kb_draft_base(d)].position.z - floor,
                                   .names_height = !d->actuated},
                     start);
    return true;
}
