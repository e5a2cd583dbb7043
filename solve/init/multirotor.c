/* A robot with three or more like links in a level ring round its centre of mass. */
#include "core/base/elementary.h"
#include "core/base/trig.h"
#include "solve/init/draft.h"

enum { MAX_ROTORS = 12 };

static const double thrust_to_weight = 2;

typedef struct ring {
    size_t count, links[MAX_ROTORS]; /* anticlockwise */
    double angles[MAX_ROTORS];
    double radius, score;
} ring;

static bool may_be_rotor(const kb_anatomy *a, size_t link)
{
    const kb_urdf_joint *joint = kb_anatomy_joint(a, link);
    if (kb_joint_moves(joint))
        return kb_joint_spins(joint) && fabs(kb_anatomy_axis(a, link).z) > 0.7 &&
               kb_anatomy_joint_count(a, link) == 1;
    return a->ends[link] == link + 1 && a->bodies[link] == 0;
}

/* Those that are like `first`. Its score is 0 unless they surround the centre. */
static ring ring_of(const kb_anatomy *a, size_t first, kb_vector center, double mass)
{
    const kb_vector arm = kb_minus(kb_link_center(a, first), center);
    ring r = {.radius = sqrt(arm.x * arm.x + arm.y * arm.y)};
    const bool spins = kb_joint_moves(kb_anatomy_joint(a, first));
    for (size_t i = 1; i < a->count && r.count < MAX_ROTORS; i++) {
        const kb_vector at = kb_minus(kb_link_center(a, i), center);
        if (!may_be_rotor(a, i) || kb_joint_moves(kb_anatomy_joint(a, i)) != spins ||
            fabs(a->masses[i] - a->masses[first]) > 0.1 * a->masses[first] ||
            a->masses[i] > mass / 8 ||
            a->urdf->links[i].shape_count != a->urdf->links[first].shape_count ||
            !(fabs(sqrt(at.x * at.x + at.y * at.y) - r.radius) < 0.35 * r.radius) ||
            fabs(at.z - arm.z) > (spins ? 0.6 : 0.1) * r.radius)
            continue;
        size_t k = r.count++;
        for (const double angle = kb_atan2(at.y, at.x);; k--) {
            const bool is_place = k == 0 || r.angles[k - 1] <= angle;
            r.angles[k] = is_place ? angle : r.angles[k - 1];
            r.links[k] = is_place ? i : r.links[k - 1];
            if (is_place)
                break;
        }
    }
    bool surrounds = r.count >= 3;
    for (size_t k = 0; k < r.count; k++)
        surrounds &= (k + 1 < r.count ? r.angles[k + 1] : r.angles[0] + 2 * KB_PI) - r.angles[k] <
                     0.9 * KB_PI;

    /* Blades that turn come first; of rings that do not, the highest, since feet are rings too. */
    r.score = !surrounds ? 0 : spins ? 10 : 2 + arm.z / (fabs(arm.z) + r.radius);
    return r;
}

/* Each rotor's share is its torque about `axis`; the range turns the robot by `rate` rad/s². */
static void write_turn(kb_draft *d, const ring *r, const char *name, kb_vector axis, double drag,
                       double rate)
{
    kb_vector center;
    const double hover = kb_subtree_mass(&d->a, 0, &center) * KB_GRAVITY / (double)r->count;
    double torque = 0;
    const char *comma = "";
    kb_text_printf(&d->robot, "    %s:\n      thrusters: {", name);
    for (size_t k = 0; k < r->count; k++) {
        const double lever =
            axis.z != 0
                ? (k % 2 ? drag : -drag)
                : kb_dot(kb_cross(kb_minus(kb_link_center(&d->a, r->links[k]), center), KB_UP),
                         axis);
        const double ratio = round(100 * lever / (axis.z != 0 ? drag : r->radius)) / 100;
        if (ratio == 0)
            continue;
        torque += ratio * lever;
        kb_text_printf(&d->robot, "%s%s: %g", comma, kb_draft_link(d, r->links[k]), ratio);
        comma = ", ";
    }
    kb_text_printf(
        &d->robot, "}\n      max: %g\n",
        kb_roughly(fmin(rate * kb_subtree_inertia(&d->a, 0, center, axis) / torque, hover / 3)));
}

static void write_robot(kb_draft *d, const ring *r, double mass)
{
    const double hover = mass * KB_GRAVITY / (double)r->count, drag = kb_roughly(0.1 * r->radius);
    kb_text_printf(&d->robot, "  base: floating\n  thrusters:   # guesses: they lift twice its "
                              "weight, and neighbours turn opposite ways\n");
    for (size_t k = 0; k < r->count; k++) {
        const size_t link = r->links[k];
        const kb_vector spin =
            kb_joint_moves(kb_anatomy_joint(&d->a, link)) ? kb_anatomy_axis(&d->a, link) : KB_UP;
        const kb_vector axis =
            kb_rotate(kb_inverse(d->a.poses[link].attitude), kb_times(spin.z < 0 ? -1 : 1, spin));
        kb_text_printf(
            &d->robot, "    %s: {max_thrust: %g, torque_per_thrust: %g, axis: [%g, %g, %g]}\n",
            kb_draft_link(d, link), kb_roughly(thrust_to_weight * hover), k % 2 ? drag : -drag,
            kb_roughly(axis.x), kb_roughly(axis.y), kb_roughly(axis.z));
    }
    kb_text_printf(&d->robot, "  controls:   # in N a rotor; mixed and narrow, since random "
                              "thrusts only make it tumble\n    lift:\n      thrusters: [");
    for (size_t k = 0; k < r->count; k++)
        kb_text_printf(&d->robot, "%s%s", k > 0 ? ", " : "", kb_draft_link(d, r->links[k]));
    kb_text_printf(&d->robot, "]\n      min: %g\n      max: %g   # it hovers at %.3g\n",
                   kb_roughly(0.75 * hover), kb_roughly(1.3 * hover), hover);
    write_turn(d, r, "roll", (kb_vector){1, 0, 0}, drag, 8);
    write_turn(d, r, "pitch", (kb_vector){0, 1, 0}, drag, 8);
    if (r->count > 3)
        write_turn(d, r, "yaw", KB_UP, drag, 2);
    kb_draft_locked(d);
    kb_draft_inertias(d);
    kb_text_printf(&d->robot, "  max_speed: 4   # m/s\n  max_spin: 6   # rad/s\n");
    kb_text_printf(&d->task, "time_step: 0.01\nedge_steps: [5, 30]\n");
}

/* Hovering, and towards each face and corner of a cube. */
static void write_maneuvers(kb_draft *d)
{
    kb_text_printf(&d->task, "maneuvers:   # what dirt and the other informed planners try first; "
                             "a pilot picks the thrusts\n");
    for (int i = 0; i < 27; i++) {
        const int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1, count = x * x + y * y + z * z;
        const double speed = count == 3 ? 0.7 : 1.2;
        if (count != 2)
            kb_text_printf(&d->task, "  - {velocity: [%g, %g, %g], duration: 0.3}\n", x * speed,
                           y * speed, z * speed);
    }
}

bool kb_draft_multirotor(kb_draft *d)
{
    const kb_anatomy *a = &d->a;
    kb_vector center;
    const double mass = kb_subtree_mass(a, 0, &center);
    ring best = {0};
    for (size_t i = 1; i < a->count && mass > 0; i++) {
        const ring r = may_be_rotor(a, i) ? ring_of(a, i, center, mass) : best;
        best = r.score > best.score ? r : best;
    }

    /* An arm's base may have a ring of bolts or sensors, but is not most of the robot. */
    double carried = 0;
    for (size_t i = 0; i < a->count; i++)
        carried += a->bodies[i] > 0 ? a->masses[i] : 0;
    if (best.score == 0 || (best.score < 10 && carried > mass / 4))
        return false;
    d->kind = kb_draft_text(d, "a multirotor with %zu rotors", best.count);
    write_robot(d, &best, mass);
    bool is_upright = best.count > 3;
    for (size_t k = 0; k < best.count; k++)
        is_upright &= best.score < 10 || fabs(kb_anatomy_axis(a, best.links[k]).z) > 0.91;
    if (is_upright)
        write_maneuvers(d);
    const double unit = fmax(1, kb_subtree_size(a, 0));
    kb_draft_journey(
        d, &(kb_journey){{2 * unit, unit, unit / 2}, 0.4 * unit, 1.5 * unit, true, true}, "");
    return true;
}
