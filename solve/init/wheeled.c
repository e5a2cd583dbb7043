/* A robot that stands on wheels: a differential drive, a skid-steer or a steered car. */
#include "core/base/trig.h"
#include "solve/init/draft.h"

enum { MAX_WHEELS = 32 };

static const double max_steer = 0.5;

typedef struct wheel {
    size_t link;
    size_t pivot; /* the upright hinge that it hangs from, or 0 */
    bool trails;  /* behind that, as a caster does */
    bool driven;
    double radius;
    kb_vector center, axis;
} wheel;

typedef struct vehicle {
    size_t count, driven_count;
    wheel wheels[MAX_WHEELS];
    kb_vector ahead, left, center; /* the last is of mass */
    double floor, mass, radius;    /* the last is of the largest wheel */
    bool steers, is_omnidirectional, has_one_axle;
    double length, speed, torque;
} vehicle;

/* 0 unless the body is about as wide every way round its level axis. */
static double rolling_radius(const kb_anatomy *a, size_t body)
{
    const kb_vector axis = kb_anatomy_axis(a, body),
                    down = kb_unit(kb_cross(axis, kb_cross(axis, KB_UP)));
    double least = INFINITY, most = 0;
    for (int i = 0; i < 8; i++) {
        const kb_vector d = kb_rotate(kb_turn(axis, i * KB_PI / 4), down);
        const double extent = kb_body_extent(a, body, d) - kb_dot(a->poses[body].position, d);
        least = fmin(least, extent);
        most = fmax(most, extent);
    }
    return fabs(axis.z) < 0.5 && least > 0.85 * most ? most : 0;
}

static void find_wheels(const kb_anatomy *a, vehicle *v)
{
    for (size_t i = 1; i < a->count && v->count < MAX_WHEELS; i++) {
        if (!kb_joint_spins(kb_anatomy_joint(a, i)) || kb_anatomy_joint_count(a, i) > 1)
            continue;
        wheel w = {i, .radius = rolling_radius(a, i), .axis = kb_anatomy_axis(a, i),
                   .center = a->poses[i].position};
        if (w.radius == 0 || w.center.z - w.radius > v->floor + 0.5 * w.radius)
            continue;
        const double offset =
            (kb_body_extent(a, i, w.axis) - kb_body_extent(a, i, kb_times(-1, w.axis))) / 2;
        w.center = kb_plus(w.center, kb_times(offset - kb_dot(w.center, w.axis), w.axis));
        for (size_t up = kb_anatomy_parent(a, i); up > 0 && !w.pivot;
             up = kb_anatomy_parent(a, up)) {
            if (kb_anatomy_joint(a, up)->type != KB_URDF_PRISMATIC &&
                fabs(kb_anatomy_axis(a, up).z) > 0.85)
                w.pivot = up;
        }
        const double trail =
            kb_dot(kb_minus(w.center, a->poses[w.pivot].position), kb_cross(w.axis, KB_UP));
        w.trails = w.pivot && kb_joint_spins(kb_anatomy_joint(a, w.pivot)) &&
                   fabs(trail) > 0.15 * w.radius;
        v->wheels[v->count++] = w;
    }

    /* A hinge that carries every wheel turns the whole robot. */
    for (wheel *w = v->wheels; w < v->wheels + v->count; w++) {
        if (w->pivot <= v->wheels[0].link && a->ends[w->pivot] > v->wheels[v->count - 1].link)
            *w = (wheel){w->link, .radius = w->radius, .center = w->center, .axis = w->axis};
    }
}

/* Wheels that hold their course are driven, unless all are steered. Small ones only bear. */
static void choose_driven(const kb_anatomy *a, vehicle *v)
{
    bool has_straight = false;
    for (wheel *w = v->wheels; w < v->wheels + v->count; w++) {
        if (!w->trails && w->radius > v->radius) {
            v->radius = w->radius;
            v->ahead = kb_unit(kb_cross(w->axis, KB_UP));
        }
    }
    for (wheel *w = v->wheels; w < v->wheels + v->count; w++) {
        w->trails |= w->pivot && w->radius < 0.6 * v->radius;
        has_straight |= !w->pivot && w->radius >= 0.6 * v->radius;
        v->steers |= w->pivot && !w->trails;
    }
    if ((fabs(v->ahead.x) > 0.5 ? v->ahead.x : v->ahead.y) < 0)
        v->ahead = kb_times(-1, v->ahead);
    v->left = kb_cross(KB_UP, v->ahead);
    double front = -INFINITY, back = INFINITY;
    for (wheel *w = v->wheels; w < v->wheels + v->count; w++) {
        w->driven = !w->trails && w->radius >= 0.6 * v->radius && !(w->pivot && has_straight) &&
                    !kb_anatomy_joint(a, w->link)->mimics;
        v->driven_count += w->driven;
        v->is_omnidirectional |= w->driven && !w->pivot && fabs(kb_dot(w->axis, v->left)) < 0.8;
        front = w->driven ? fmax(front, kb_dot(w->center, v->ahead)) : front;
        back = w->driven ? fmin(back, kb_dot(w->center, v->ahead)) : back;
    }
    v->has_one_axle = front - back < v->radius;
}

/* The mean of the driven wheels' centres. */
static kb_vector middle(const vehicle *v)
{
    kb_vector sum = {0};
    for (const wheel *w = v->wheels; w < v->wheels + v->count; w++)
        sum = w->driven ? kb_plus(sum, w->center) : sum;
    return kb_times(1 / (double)v->driven_count, sum);
}

/* Enough to scrub a skid-steer's tyres round, and too little to tip any other robot over. */
static void choose_limits(const kb_anatomy *a, vehicle *v)
{
    v->length = 0;
    for (int side = 0; side < 2; side++) {
        const kb_vector d = side ? v->left : v->ahead;
        v->length =
            fmax(v->length, kb_subtree_extent(a, 0, d) + kb_subtree_extent(a, 0, kb_times(-1, d)));
    }
    const bool skids = !v->steers && !v->has_one_axle;
    v->speed = 0.4 * sqrt(KB_GRAVITY * v->length);
    v->torque = (skids       ? 1.25
                 : v->steers ? 0.3
                             : 0.15) *
                v->mass * KB_GRAVITY * v->radius / (double)v->driven_count;
    for (const wheel *w = v->wheels; w < v->wheels + v->count; w++) {
        if (w->driven)
            v->speed = fmin(v->speed, kb_anatomy_joint(a, w->link)->velocity * w->radius);
    }
}

/* One control for the driven wheels on a `side`: 1 is left, -1 right and 0 both. Or for `only`. */
static void write_drive(kb_draft *d, const vehicle *v, const char *name, int side,
                        const wheel *only)
{
    double effort = INFINITY, needed = 0;
    const char *comma = "";
    kb_text_printf(&d->robot, "    %s:\n      joints: {", name);
    for (const wheel *w = v->wheels; w < v->wheels + v->count; w++) {
        const bool is_left = kb_dot(kb_minus(w->center, middle(v)), v->left) > 0;
        if (!w->driven || (only && w != only) || (side != 0 && is_left != (side > 0)))
            continue;
        const kb_urdf_joint *joint = kb_anatomy_joint(&d->a, w->link);
        const double spin = v->speed / w->radius;
        d->roles[w->link] = kb_draft_text(d, "driven by %s", name);
        effort = fmin(effort, joint->effort);
        needed =
            fmax(needed, v->torque + joint->friction + joint->damping * spin +
                             spin * kb_subtree_inertia(&d->a, w->link, w->center, w->axis) / 4);
        kb_text_printf(
            &d->robot, "%s%s: %g", comma, kb_draft_joint(d, w->link),
            kb_roughly(copysign(v->radius / w->radius, only ? 1 : kb_dot(w->axis, v->left))));
        comma = ", ";
    }
    kb_text_printf(&d->robot,
                   "}\n      drive: velocity\n      max_speed: %g   # rad/s, for %.2g m/s\n"
                   "      max_torque: %s   # N m a wheel, %s\n",
                   kb_roughly(v->speed / v->radius), v->speed,
                   kb_exact(fmin(effort, kb_roughly(needed))).text,
                   effort <= kb_roughly(needed) ? "the file's" : "guessed from the weight");
}

/* A pivot behind the driven wheels turns the other way. */
static double write_steering(kb_draft *d, const vehicle *v)
{
    double limit = max_steer;
    const char *comma = "";
    kb_text_printf(&d->robot, "    steer:\n      joints: {");
    for (const wheel *w = v->wheels; w < v->wheels + v->count; w++) {
        const kb_urdf_joint *joint = kb_anatomy_joint(&d->a, w->pivot);
        const size_t link = joint->mimics ? joint->leader : w->pivot;
        if (!w->pivot || w->trails || d->roles[link])
            continue;
        const double lead = kb_dot(kb_minus(w->center, middle(v)), v->ahead);
        const double ratio =
            lead * kb_anatomy_axis(&d->a, w->pivot).z * (joint->mimics ? joint->multiplier : 1);
        joint = kb_anatomy_joint(&d->a, link);
        limit = fmin(limit, 0.99 * fmin(-joint->lower, joint->upper));
        d->roles[link] = "driven by steer";
        kb_text_printf(&d->robot, "%s%s: %d", comma, kb_draft_joint(d, link), ratio < 0 ? -1 : 1);
        comma = ", ";
    }
    limit = kb_roughly(limit);
    kb_text_printf(
        &d->robot,
        "}\n      drive: position\n      min: %g   # rad; above 0 is to the left\n      max: %g\n"
        "      max_speed: 3\n      max_torque: %g   # guessed from the weight\n",
        -limit, limit, kb_roughly(v->mass * KB_GRAVITY * v->length / 4));
    return limit;
}

/* A body that is lower than the axles may come down on the ground. False if only wheels do. */
static bool choose_ground_links(kb_draft *d, const vehicle *v, bool *grips)
{
    const kb_anatomy *a = &d->a;
    bool is_wheel[KB_URDF_MAX_LINKS] = {0}, has_other = v->count > v->driven_count;
    for (const wheel *w = v->wheels; w < v->wheels + v->count; w++) {
        is_wheel[w->link] = true;
        for (size_t i = w->link; i < a->ends[w->link]; i++) {
            d->grounded[i] = a->urdf->links[i].shape_count > 0;
            grips[i] = !w->trails && !v->is_omnidirectional
                           ? w->driven || w->radius >= 0.6 * v->radius
                           : w->driven;
        }
        if (grips[w->link] && !d->roles[w->link] && !kb_anatomy_joint(a, w->link)->mimics)
            d->roles[w->link] = "rolls freely";
    }
    const double low = v->floor + (v->has_one_axle && !v->steers ? 0.6 : 0.1) * v->radius;
    for (size_t i = 0; i < a->count; i++) {
        if (!is_wheel[a->bodies[i]] && -kb_link_extent(a, i, KB_DOWN) < low)
            has_other = d->grounded[i] = true;
    }
    return has_other;
}

static void write_maneuvers(kb_draft *d, const vehicle *v, double steer)
{
    static const double sided[][2] = {{1, 1}, {0.5, 1},    {1, 0.5},    {0, 1},
                                      {1, 0}, {-0.5, 0.5}, {0.5, -0.5}, {-0.5, -0.5}};
    static const double steered[][2] = {{1, 0},    {1, 0.5},  {1, -0.5}, {0.5, 1},
                                        {0.5, -1}, {-0.5, 0}, {-0.5, 1}, {-0.5, -1}};
    const double spin = kb_roughly(v->speed / v->radius),
                 duration = kb_roughly(1.5 * v->length / v->speed);
    kb_text_printf(&d->task,
                   "maneuvers:   # what dirt and the other informed planners try first\n");
    for (size_t i = 0; i < 8; i++) {
        const double *shares = v->steers ? steered[i] : sided[i];
        kb_text_printf(&d->task, "  - {control: [");
        for (size_t k = 0; k < (v->is_omnidirectional ? v->driven_count : 2); k++)
            kb_text_printf(&d->task, "%s%g", k > 0 ? ", " : "",
                           v->is_omnidirectional
                               ? (i >> k % 3 & 1 ? -spin : spin)
                               : shares[k] * (k == 1 && v->steers ? steer : spin));
        kb_text_printf(&d->task, "], duration: %g}\n", duration);
    }
}

static void write_robot(kb_draft *d, const vehicle *v)
{
    bool grips[KB_URDF_MAX_LINKS] = {0};
    double steer = 0;
    kb_text_printf(&d->robot, "  base: floating\n  controls:   # a ratio of -1 is for an axis that "
                              "points the other way\n");
    for (const wheel *w = v->wheels; v->is_omnidirectional && w < v->wheels + v->count; w++) {
        if (w->driven)
            write_drive(d, v, kb_draft_text(d, "wheel%td", w - v->wheels + 1), 0, w);
    }
    if (v->steers) {
        write_drive(d, v, "drive", 0, NULL);
        steer = write_steering(d, v);
    } else if (!v->is_omnidirectional) {
        write_drive(d, v, "left", 1, NULL);
        write_drive(d, v, "right", -1, NULL);
    }
    const bool is_propped = choose_ground_links(d, v, grips);
    kb_draft_locked(d);
    kb_draft_inertias(d);
    kb_draft_ground_links(d, grips);
    if (v->has_one_axle && !is_propped)
        kb_text_printf(&d->robot, "  settle: false   # it balances on one axle\n");
    kb_text_printf(&d->robot,
                   "  sag: %g   # how far it sinks in, in m\n  max_speed: %g   # of the base, in "
                   "m/s\n  max_joint_speed: %g\n",
                   kb_roughly(fmin(v->radius / 60, 0.003)), kb_roughly(2 * v->speed),
                   kb_roughly(fmax(10, 4 * v->speed / v->radius)));

    const double step = 0.02, stride = v->length / v->speed / step;
    kb_text_printf(&d->task,
                   "time_step: %g\nedge_steps: [%.0f, %.0f]   # from half its length to two\n",
                   step, fmin(ceil(stride / 2), 1e4), fmin(ceil(2 * stride), 1e4));
    write_maneuvers(d, v, steer);
}

/* Whether driven wheels lie on both sides of their middle. */
static bool has_two_sides(const vehicle *v)
{
    for (const wheel *w = v->wheels; w < v->wheels + v->count; w++) {
        if (w->driven && kb_dot(kb_minus(w->center, middle(v)), v->left) > 0.1 * v->radius)
            return true;
    }
    return false;
}

bool kb_draft_wheeled(kb_draft *d)
{
    const kb_anatomy *a = &d->a;
    vehicle v = {.floor = -kb_subtree_extent(a, 0, KB_DOWN)};
    find_wheels(a, &v);
    choose_driven(a, &v);
    if (v.count < 2 || v.driven_count == 0 || !(v.steers || has_two_sides(&v)))
        return false;
    v.is_omnidirectional &= !v.steers;
    v.mass = kb_subtree_mass(a, 0, &v.center);
    choose_limits(a, &v);
    d->kind = v.steers               ? "a steered car"
              : v.is_omnidirectional ? "a robot whose wheels point several ways"
              : v.has_one_axle       ? "a differential drive"
                                     : "a skid-steer";
    if (!d->actuated)
        write_robot(d, &v);
    kb_text_printf(
        &d->task,
        "metric:   # a radian of heading counts as two of its lengths, and speed as nothing\n"
        "  weights: {z: 0, qw: %g, vx: 0, vy: 0, vz: 0, wx: 0, wy: 0, wz: 0}\n",
        kb_roughly(2 * v.length));
    const kb_vector way = kb_times(v.length, kb_plus(kb_times(5, v.ahead), kb_times(3, v.left)));
    kb_draft_journey(d,
                     &(kb_journey){way, 0.75 * v.length,
                                   .height = a->poses[kb_draft_base(d)].position.z - v.floor},
                     "  yaw: 0\n");
    return true;
}
