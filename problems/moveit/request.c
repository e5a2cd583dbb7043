/* A MotionPlanRequest: which joints move, and where to. */
#include "problems/moveit/reader.h"

#include "core/base/array.h"
#include "core/base/trig.h"
#include "problems/urdf/read.h"
#include "problems/urdf/srdf.h"

/* Limits are often written with fewer digits than positions are. */
static const double rounding = 1e-4;

/* Robowflex's tolerance by default is a double's epsilon, which no sum of steps keeps. */
static const double least_radius = 1e-6;

static const char *const constraint_lists[] = {"joint_constraints",
                                               "position_constraints",
                                               "orientation_constraints",
                                               "visibility_constraints",
                                               "name",
                                               NULL};

double kb_moveit_snap(const kb_urdf_joint *joint, double position)
{
    const double within = fmin(fmax(position, joint->lower), joint->upper);
    return fabs(within - position) <= rounding ? within : position;
}

/* Of a Constraints message, the lists from `first` on must be empty. */
static kb_status refuse_constraints(kb_moveit_reader *r, const kb_yaml *message, size_t first,
                                    const char *why)
{
    KB_TRY(kb_yaml_keys(message, "a set of constraints", constraint_lists, r->error));
    for (size_t i = first; i < 4; i++) {
        const kb_yaml *list = NULL;
        KB_TRY(kb_moveit_list(r, message, constraint_lists[i], &list));
        if (list->count > 0)
            return kb_yaml_fail(list, r->error, "%s: %s", constraint_lists[i], why);
    }
    return KB_OK;
}

static kb_status warn_of_speed(kb_moveit_reader *r, const kb_yaml *request, const char *field,
                               double whole)
{
    const kb_yaml *value = kb_yaml_get(request, field);
    double number = 0;
    KB_TRY(kb_yaml_number(value, &number, r->error));
    if (number <= 0 || number >= whole)
        return KB_OK;
    return kb_moveit_warn(r, value, "%s is not applied: a plan moves at the joints' full speeds",
                          field);
}

kb_status kb_moveit_check_request(kb_moveit_reader *r, const kb_yaml *request)
{
    static const char *const known[] = {"workspace_parameters",
                                        "start_state",
                                        "goal_constraints",
                                        "path_constraints",
                                        "trajectory_constraints",
                                        "reference_trajectories",
                                        "pipeline_id",
                                        "planner_id",
                                        "group_name",
                                        "num_planning_attempts",
                                        "allowed_planning_time",
                                        "max_velocity_scaling_factor",
                                        "max_acceleration_scaling_factor",
                                        "cartesian_speed_end_effector_link",
                                        "cartesian_speed_limited_link",
                                        "max_cartesian_speed",
                                        "smoothness_level",
                                        NULL};
    const kb_yaml *along = kb_yaml_get(request, "trajectory_constraints");
    KB_TRY(kb_yaml_keys(request, "a motion plan request", known, r->error));
    KB_TRY(refuse_constraints(r, kb_yaml_get(request, "path_constraints"), 0,
                              "path constraints are not supported"));
    if (along && along->kind != KB_YAML_LIST)
        KB_TRY(kb_moveit_list(r, along, "constraints", &along));
    for (size_t i = 0; along && i < along->count; i++)
        KB_TRY(
            refuse_constraints(r, along->items[i], 0, "trajectory constraints are not supported"));
    KB_TRY(warn_of_speed(r, request, "max_velocity_scaling_factor", 1));
    KB_TRY(warn_of_speed(r, request, "max_acceleration_scaling_factor", 1));
    return warn_of_speed(r, request, "max_cartesian_speed", INFINITY);
}

static kb_status read_goal(kb_moveit_reader *r, const kb_yaml *message, const kb_yaml **joints)
{
    KB_TRY(refuse_constraints(r, message, 1,
                              "a goal for a link's pose is not supported; give joint_constraints"));
    KB_TRY(kb_moveit_list(r, message, "joint_constraints", joints));
    return (*joints)->count > 0 ? KB_OK
                                : kb_yaml_fail(message, r->error, "a goal needs joint_constraints");
}

static kb_status read_joint(kb_moveit_reader *r, const kb_yaml *constraint, size_t *link)
{
    static const char *const known[] = {"joint_name",      "position", "tolerance_above",
                                        "tolerance_below", "weight",   NULL};
    const kb_yaml *name = NULL;
    KB_TRY(kb_yaml_keys(constraint, "a joint constraint", known, r->error));
    KB_TRY(kb_yaml_require(constraint, "joint_name", "a joint constraint", &name, r->error));
    KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, r->error));
    return kb_yaml_blame(name, kb_urdf_parse_joint(r->urdf, name->text, link, r->error), r->error);
}

kb_status kb_moveit_read_group(kb_moveit_reader *r, const kb_yaml *request, bool *moves)
{
    const kb_yaml *name = kb_yaml_get(request, "group_name"), *goals = NULL, *joints = NULL;
    KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, r->error));
    if (r->input->srdf && name && *name->text)
        return kb_yaml_blame(
            name, kb_srdf_group(r->input->srdf, r->urdf, name->text, moves, r->error), r->error);
    KB_TRY(kb_moveit_list(r, request, "goal_constraints", &goals));
    for (size_t i = 0; i < goals->count; i++) {
        KB_TRY(read_goal(r, goals->items[i], &joints));
        for (size_t k = 0, link = 0; k < joints->count; k++) {
            KB_TRY(read_joint(r, joints->items[k], &link));
            moves[link] = true;
        }
    }
    for (size_t i = 0; goals->count == 0 && i < r->urdf->link_count; i++)
        moves[i] = true;
    return KB_OK;
}

/* What a goal allows of one joint. */
typedef struct interval {
    const kb_yaml *place; /* NULL if it allows anything */
    double middle, half;
} interval;

static kb_status read_interval(kb_moveit_reader *r, const kb_yaml *constraint,
                               const kb_urdf_joint *joint, interval *read)
{
    const kb_yaml *value = NULL;
    double position = 0, above = 0, below = 0;
    if (read->place)
        return kb_yaml_fail(constraint, r->error, "this goal names \"%s\" twice", joint->name);
    KB_TRY(kb_yaml_require(constraint, "position", "a joint constraint", &value, r->error));
    KB_TRY(kb_yaml_metres(value, 1, &position, r->error));
    KB_TRY(kb_yaml_not_negative(kb_yaml_get(constraint, "tolerance_above"), &above, r->error));
    KB_TRY(kb_yaml_not_negative(kb_yaml_get(constraint, "tolerance_below"), &below, r->error));
    position = kb_moveit_snap(joint, position);
    const double low = fmax(position - below, joint->lower),
                 high = fmin(position + above, joint->upper);
    if (low > high)
        return kb_yaml_fail(value, r->error,
                            "invalid problem: the goal has \"%s\" at %g, outside [%g, %g]",
                            joint->name, position, joint->lower, joint->upper);
    const bool whole = joint->type == KB_URDF_CONTINUOUS
                           ? above + below >= 2 * KB_PI
                           : low == joint->lower && high == joint->upper && low < high;
    const bool even = above == below && position >= low && position <= high;
    if (!whole)
        *read = even ? (interval){value, position, above}
                     : (interval){value, (low + high) / 2, (high - low) / 2};
    return KB_OK;
}

static kb_status check_still(kb_moveit_reader *r, size_t link, const interval *wanted)
{
    const kb_urdf_joint *joint = &r->urdf->links[link].joint;
    const double off = r->positions[link] - wanted->middle;
    if (fabs(joint->type == KB_URDF_CONTINUOUS ? kb_wrap(off) : off) <= wanted->half + rounding)
        return KB_OK;
    return kb_yaml_fail(wanted->place, r->error,
                        "the goal has \"%s\" at %g, but that joint is not among those that move, "
                        "and stays at %g",
                        joint->name, wanted->middle, r->positions[link]);
}

/* The largest ball within the tolerances, so that whatever reaches it meets the request. */
static kb_status add_goal(kb_moveit_reader *r, const kb_yaml *joints, const bool *moves,
                          kb_yaml *goals)
{
    interval wanted[KB_URDF_MAX_LINKS] = {0};
    for (size_t i = 0, link = 0; i < joints->count; i++) {
        KB_TRY(read_joint(r, joints->items[i], &link));
        const kb_urdf_joint *joint = &r->urdf->links[link].joint;
        if (joint->type == KB_URDF_FIXED || joint->mimics)
            continue;
        KB_TRY(read_interval(r, joints->items[i], joint, &wanted[link]));
        if (!moves[link] && wanted[link].place)
            KB_TRY(check_still(r, link, &wanted[link]));
    }
    kb_text json = {0};
    double radius = 1e3;
    kb_json_raw(&json, NULL, "{");
    kb_json_raw(&json, "state", "{");
    for (size_t i = 0; i < r->urdf->link_count; i++) {
        if (!moves[i] || !wanted[i].place)
            continue;
        kb_json_number(&json, r->urdf->links[i].joint.name, wanted[i].middle);
        radius = fmin(radius, wanted[i].half);
    }
    kb_json_close(&json, "}");
    kb_json_number(&json, "radius", fmax(radius, least_radius));
    kb_json_close(&json, "}");
    return kb_moveit_add(r, goals, NULL, &json, joints);
}

kb_status kb_moveit_add_goals(kb_moveit_reader *r, const kb_yaml *request, const bool *moves,
                              kb_yaml *goals)
{
    const kb_yaml *list = NULL, *joints = NULL;
    KB_TRY(kb_moveit_list(r, request, "goal_constraints", &list));
    if (list->count == 0)
        return kb_yaml_fail(request, r->error, "a request needs goal_constraints");
    for (size_t i = 0; i < list->count; i++) {
        KB_TRY(read_goal(r, list->items[i], &joints));
        KB_TRY(add_goal(r, joints, moves, goals));
    }
    return KB_OK;
}
