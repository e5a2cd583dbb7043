/* A robot on a fixed base: an arm, or a mechanism such as a cart-pole that swings something up. */
#include "core/base/elementary.h"
#include "core/base/trig.h"
#include "solve/init/draft.h"

enum { MAX_JOINTS = 16, GOAL_JOINTS = 3 };

typedef struct chain {
    size_t count, joints[MAX_JOINTS];
    bool driven[MAX_JOINTS];
    bool has_passive;
} chain;

static bool is_free(const kb_anatomy *a, size_t link)
{
    return a->bodies[link] == link && !kb_anatomy_joint(a, link)->mimics;
}

/* Two or more branches that are small beside what carries them are fingers. */
static bool is_finger(const kb_anatomy *a, size_t link, size_t depth)
{
    const size_t hand = kb_anatomy_parent(a, link);
    const double most = kb_subtree_size(a, 0) / 3;
    size_t count = 0;
    for (size_t i = hand + 1; depth >= 3 && i < a->ends[hand]; i++) {
        if (a->bodies[i] == i && kb_anatomy_parent(a, i) == hand) {
            if (kb_subtree_size(a, i) > most)
                return false;
            count++;
        }
    }
    return count >= 2;
}

/* From the base to the end with the most joints before it, but for fingers. */
static chain longest_chain(const kb_anatomy *a)
{
    size_t depths[KB_URDF_MAX_LINKS] = {0}, end = 0;
    for (size_t i = 1; i < a->count; i++) {
        const size_t above = depths[kb_anatomy_parent(a, i)];
        kb_vector center;
        if (a->bodies[i] == i && (above == MAX_JOINTS || is_finger(a, i, above) ||
                                  kb_subtree_mass(a, i, &center) == 0)) {
            i = a->ends[i] - 1;
            continue;
        }
        depths[i] = above + is_free(a, i);
        end = depths[i] > depths[end] ? i : end;
    }
    chain c = {.count = depths[end]};
    for (size_t body = end; body > 0; body = kb_anatomy_parent(a, body)) {
        if (is_free(a, body))
            c.joints[depths[body] - 1] = body;
    }
    return c;
}

/* How far from a hinge's axis the mass that it carries is, if gravity can turn it all the way
 * round; otherwise 0. `hanging` is the position at which that mass is lowest. */
static double pendulum_length(const kb_anatomy *a, size_t link, double *hanging)
{
    kb_vector center;
    kb_subtree_mass(a, link, &center);
    const kb_vector axis = kb_anatomy_axis(a, link),
                    arm = kb_minus(center, a->poses[link].position);
    const kb_vector across = kb_cross(axis, arm), out = kb_cross(across, axis);
    *hanging = a->positions[link] + kb_atan2(-across.z, -out.z);
    return kb_joint_spins(kb_anatomy_joint(a, link)) && fabs(axis.z) < 0.5 && kb_norm(out) > 1e-3
               ? kb_norm(out)
               : 0;
}

/* Poles on a cart swing freely, and so does a hinge of a short chain that alone has no effort. */
static void choose_driven(const kb_draft *d, chain *c)
{
    bool has_effort = false,
         is_cart = kb_anatomy_joint(&d->a, c->joints[0])->type == KB_URDF_PRISMATIC;
    double hanging;
    for (size_t k = 0; k < c->count; k++) {
        has_effort |= isfinite(kb_anatomy_joint(&d->a, c->joints[k])->effort);
        is_cart &= k == 0 || pendulum_length(&d->a, c->joints[k], &hanging) > 0;
    }
    for (size_t k = 0; k < c->count; k++) {
        const kb_urdf_joint *joint = kb_anatomy_joint(&d->a, c->joints[k]);
        c->driven[k] = d->actuated ? d->actuated[c->joints[k]]
                       : is_cart   ? k == 0
                                   : c->count > 3 || !has_effort || isfinite(joint->effort) ||
                                       !kb_joint_spins(joint);
        c->has_passive |= !c->driven[k];
    }
}

/* What holding up all that a joint carries could take. */
static double load_on(const kb_anatomy *a, size_t link)
{
    double load = 0, along[KB_URDF_MAX_LINKS] = {0};
    for (size_t i = link; i < a->ends[link]; i++) {
        const size_t parent = a->urdf->links[i].parent;
        along[i] = i == link
                       ? 0
                       : along[parent] +
                             kb_norm(kb_minus(a->poses[i].position, a->poses[parent].position));
        const double lever =
            along[i] + kb_norm(kb_minus(kb_link_center(a, i), a->poses[i].position));
        load += a->masses[i] * KB_GRAVITY *
                (kb_anatomy_joint(a, link)->type == KB_URDF_PRISMATIC ? 1 : lever);
    }
    return load;
}

static void write_control(kb_draft *d, size_t link, bool by_effort)
{
    const kb_anatomy *a = &d->a;
    const kb_urdf_joint *joint = kb_anatomy_joint(a, link);
    const bool slides = joint->type == KB_URDF_PRISMATIC;
    const double speed =
        fmin(joint->velocity, slides ? kb_roughly(fmin(joint->upper - joint->lower, 1)) : 1.5);
    const double inertia =
        slides ? 0 : kb_subtree_inertia(a, link, a->poses[link].position, kb_anatomy_axis(a, link));
    const double needed = load_on(a, link) + joint->friction + joint->damping * speed;
    const double effort = by_effort ? fmin(joint->effort, kb_roughly(fmax(needed, 5 * inertia)))
                                    : kb_draft_effort(joint, 1.5 * needed + 20 * inertia);
    d->roles[link] = "driven";
    kb_text_printf(&d->robot, "    %s: {drive: %s, max_torque: %s}%s\n", kb_draft_joint(d, link),
                   by_effort ? (slides ? "force" : "torque")
                             : kb_draft_text(d, "velocity, max_speed: %s", kb_exact(speed).text),
                   kb_exact(effort).text,
                   effort == joint->effort ? "" : "   # guessed from the load");
}

static void write_robot(kb_draft *d, const chain *c, double pendulum)
{
    const bool by_effort = pendulum > 0 || c->has_passive;
    kb_text_printf(&d->robot, "  base: fixed\n  controls:   # each drives the joint of its name, "
                              "by torque, velocity or position\n");
    for (size_t k = 0; k < c->count; k++) {
        d->roles[c->joints[k]] = "swings freely";
        if (c->driven[k])
            write_control(d, c->joints[k], by_effort);
    }
    kb_draft_locked(d);
    if (pendulum > 0)
        kb_text_printf(&d->robot, "  max_joint_speed: %g   # where the file gives none\n",
                       kb_roughly(fmax(10, 4 * sqrt(KB_GRAVITY / pendulum))));
    else
        kb_text_printf(&d->robot, "  # self_collision: true\n"
                                  "  # For paths without dynamics, which take milliseconds, see "
                                  "the robot `arm` (docs/reference/arm.md).\n");
    kb_text_printf(&d->task, "time_step: 0.01\nedge_steps: %s\n",
                   by_effort ? "[5, 30]" : "[10, 50]");
    const kb_urdf_joint *first = kb_anatomy_joint(&d->a, c->joints[0]);
    if (by_effort && first->type == KB_URDF_PRISMATIC && first->upper - first->lower > 4 &&
        first->upper - first->lower < 50)
        kb_text_printf(&d->task,
                       "metric:   # its long rail counts no more than a turn of a hinge\n  "
                       "weights: {%s: %g}\n",
                       kb_draft_joint(d, c->joints[0]),
                       kb_roughly(2 / (first->upper - first->lower)));
    if (by_effort)
        return;
    kb_text_printf(&d->task,
                   "metric:   # servos soon set any speed, so only positions count\n  weights:\n");
    for (size_t k = 0; k < c->count; k++)
        kb_text_printf(
            &d->task, "    %s: 0\n",
            kb_draft_quote(
                d, kb_draft_text(d, "%s_speed", kb_anatomy_joint(&d->a, c->joints[k])->name)));
}

/* Clear of the limits, so that the joint can move both ways. */
static double start_of(const kb_urdf_joint *joint)
{
    const double margin = fmin(0.15 * (joint->upper - joint->lower), 1);
    const double inside = fmin(fmax(0, joint->lower + margin), joint->upper - margin),
                 tidy = kb_roughly(inside);
    return tidy > joint->lower && tidy < joint->upper ? tidy : inside;
}

static void write_state(kb_draft *d, const chain *c, const double *positions, const bool *named,
                        const char *indent)
{
    for (size_t k = 0; k < c->count; k++) {
        if (named[k])
            kb_text_printf(&d->task, "%s%s: %.6g\n", indent, kb_draft_joint(d, c->joints[k]),
                           positions[k] + 0.0);
    }
}

/* The first pendulum swings up, if `swung` is one; otherwise the first driven joints move. */
static void write_task(kb_draft *d, const chain *c, size_t swung, double hanging)
{
    double start[MAX_JOINTS] = {0}, goal[MAX_JOINTS] = {0}, squares = 0;
    bool in_start[MAX_JOINTS] = {0}, in_goal[MAX_JOINTS] = {0};
    size_t count = 0;
    for (size_t k = 0; k < c->count; k++) {
        const kb_urdf_joint *joint = kb_anatomy_joint(&d->a, c->joints[k]);
        in_start[k] = !d->actuated || k == swung;
        start[k] = k == swung ? fmin(fmax(round(1e5 * hanging) / 1e5, joint->lower), joint->upper)
                   : d->actuated ? d->a.positions[c->joints[k]]
                                 : start_of(joint);
        in_goal[k] = count < GOAL_JOINTS && (swung < c->count ? k >= swung : c->driven[k]);
        count += in_goal[k];
        const double room = fmax(joint->upper - start[k], start[k] - joint->lower);
        const bool is_endless_rail = joint->type == KB_URDF_PRISMATIC && isinf(room);
        double way = is_endless_rail ? kb_subtree_size(&d->a, 0) / 2 : fmin(0.6 * room, 1);
        if (!in_goal[k] || swung < c->count)
            way = k == swung ? fmin(KB_PI, room) : 0;
        const bool rises = isfinite(room) ? joint->upper - start[k] >= room : start[k] <= 0;
        goal[k] = round(1e3 * (start[k] + d->share * (rises ? way : -way))) / 1e3;
        squares += d->share * way * d->share * way;
    }
    kb_text_printf(&d->task,
                   "# world: {obstacles: [{type: sphere, center: [X, Y, Z], radius: R}]}\n");
    kb_text_printf(&d->task, "start:%s\n",
                   swung < c->count ? "   # hanging at rest"
                   : d->actuated    ? " {}   # as the file has it"
                                    : "");
    write_state(d, c, start, in_start, "  ");
    kb_text_printf(
        &d->task,
        "goal:\n  state:   # what it leaves out is free; add NAME_speed: 0 to end at rest\n");
    write_state(d, c, goal, in_goal, "    ");
    kb_text_printf(&d->task, "  radius: %g\n",
                   kb_roughly(fmin(0.3, 0.15 * sqrt(squares) / sqrt(d->share))));
}

bool kb_draft_fixed(kb_draft *d)
{
    chain c = longest_chain(&d->a);
    if (c.count == 0)
        return false;
    choose_driven(d, &c);
    size_t swung = c.count;
    double length = 0, hanging = 0;
    for (size_t k = 0; (c.has_passive || c.count <= 2) && k < c.count && length == 0; k++) {
        length = pendulum_length(&d->a, c.joints[k], &hanging);
        swung = length > 0 ? k : swung;
    }
    bool is_driven = false;
    for (size_t k = 0; k < c.count; k++)
        is_driven |= c.driven[k];
    for (size_t k = 0; !is_driven && k < c.count;
         k++) /* its actuators act through something else */
        c.driven[k] = true;
    d->kind = length > 0 ? "a mechanism with a pendulum"
              : c.has_passive || c.count < 2
                  ? "a mechanism on a fixed base"
                  : kb_draft_text(d, "a fixed arm of %zu joints", c.count);
    if (!d->actuated)
        write_robot(d, &c, length);
    write_task(d, &c, swung, hanging);
    return true;
}
