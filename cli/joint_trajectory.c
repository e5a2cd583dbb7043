#include "cli/joint_trajectory.h"

#include "core/base/json.h"

#include <stdio.h>
#include <string.h>

typedef struct message {
    kb_plan_sampler *sampler;
    bool for_ros_1;
    bool driven_by_speeds; /* its controls are its joints' speeds */
    size_t joint_count;
    size_t joints[KB_MAX_COORDINATES], speeds[KB_MAX_COORDINATES]; /* their coordinates */
    double positions[KB_MAX_COORDINATES]; /* at the last point, not wrapped */
    long long nanoseconds;                /* of the last point, or -1 */
    kb_text json;
} message;

/* YAML 1.1 takes 1e-05 for text, so no number has an exponent. */
static void write_numbers(kb_text *json, const char *key, const double *numbers, size_t count)
{
    kb_json_raw(json, key, "[");
    for (size_t i = 0; i < count; i++) {
        char text[400];
        snprintf(text, sizeof text, "%.12f", numbers[i]);
        kb_json_raw(json, NULL, text);
    }
    kb_json_close(json, "]");
}

/* Stops at every step on the way, so that no joint turns by half a turn unseen. */
static const double *advance(message *m, double time)
{
    const kb_problem *problem = m->sampler->replay->problem;
    for (double now = fmax(0, (double)m->nanoseconds / 1e9);;) {
        now = fmin(now + problem->time_step, time);
        const double *state = kb_plan_sampler_state(m->sampler, now);
        for (size_t i = 0; i < m->joint_count; i++) {
            const bool wraps = problem->states.coordinates[m->joints[i]].kind == KB_ANGLE;
            const double position = state[m->joints[i]];
            const double turns = wraps ? round((m->positions[i] - position) / (2 * KB_PI)) : 0;
            m->positions[i] = position + 2 * KB_PI * turns;
        }
        if (now == time)
            return state;
    }
}

/* Times must rise, so a point within a microsecond of the last one, or of the end, is left out. */
static void write_point(message *m, double time, bool is_last)
{
    const long long nanoseconds = llround(time * 1e9);
    const bool crowded = (m->nanoseconds >= 0 && nanoseconds - m->nanoseconds < 1000) ||
                         m->sampler->duration - time < 1e-6;
    if (crowded && !is_last)
        return;
    const double *state = advance(m, time), *control = m->sampler->replay->control;
    double speeds[KB_MAX_COORDINATES] = {0};
    for (size_t i = 0; i < m->joint_count; i++)
        speeds[i] = !m->driven_by_speeds ? state[m->speeds[i]] : is_last ? 0 : control[i];
    m->nanoseconds = nanoseconds;

    kb_text *json = &m->json;
    kb_json_new_line(json, 2);
    kb_json_raw(json, NULL, "{");
    write_numbers(json, "positions", m->positions, m->joint_count);
    write_numbers(json, "velocities", speeds, m->joint_count);
    kb_json_raw(json, "time_from_start", "{");
    kb_json_count(json, m->for_ros_1 ? "secs" : "sec", (uint64_t)(nanoseconds / 1000000000));
    kb_json_count(json, m->for_ros_1 ? "nsecs" : "nanosec", (uint64_t)(nanoseconds % 1000000000));
    kb_json_close(json, "}");
    kb_json_close(json, "}");
}

static void write_points(message *m, double period, size_t count)
{
    const kb_plan *plan = m->sampler->plan;
    double corner = 0;
    for (size_t i = 0, edge = 0; i < count; i++) {
        const double time = kb_plan_sampler_time(m->sampler, period, i, count);
        while (m->driven_by_speeds && edge < plan->edge_count && corner <= time) {
            write_point(m, corner, false);
            corner += plan->durations[edge++];
        }
        write_point(m, time, i + 1 == count);
    }
}

/* The coordinate that is another's rate, or 0. A model that does not say may list its angles, and
 * then as many speeds. */
static size_t speed_of(const kb_problem *problem, size_t at)
{
    const size_t count = problem->mobility.path_size;
    const kb_coordinate *c = &problem->states.coordinates[at];
    if (problem->mobility.rate_coordinates[at] > 0)
        return problem->mobility.rate_coordinates[at];
    const bool listed = at < count && kb_own_size(problem) == 2 * count && c->kind == KB_ANGLE &&
                        c[count].unit && strcmp(c[count].unit, "rad/s") == 0;
    return listed ? at + count : 0;
}

/* A joint is a coordinate that has a speed and is none itself. False unless the robot's pose is
 * made of those. Other coordinates, such as a site's position, are left out. */
static bool find_joints(message *m, const kb_problem *problem)
{
    bool is_speed[KB_MAX_COORDINATES] = {false};
    for (size_t i = 0; i < kb_own_size(problem); i++) {
        const size_t speed = speed_of(problem, i);
        const bool is_joint = m->driven_by_speeds || (speed > 0 && !is_speed[i]);
        is_speed[speed] = true;
        if (!is_joint && i < problem->mobility.path_size)
            return false;
        if (!is_joint)
            continue;
        m->positions[m->joint_count] = problem->start[i];
        m->joints[m->joint_count] = i;
        m->speeds[m->joint_count++] = speed;
    }
    return problem->robot->position_size == 0 && m->joint_count > 0;
}

kb_status kb_print_joint_trajectory(kb_plan_sampler *sampler, double period, bool for_ros_1,
                                    kb_error *error)
{
    const kb_problem *problem = sampler->replay->problem;
    message m = {sampler, for_ros_1, problem->robot->model->kinematic, .nanoseconds = -1};
    if (!find_joints(&m, problem))
        return kb_fail(error, KB_BAD_INPUT,
                       "a JointTrajectory needs joints on a fixed base, and the robot of %s is "
                       "not such an arm; use csv or json",
                       problem->name);
    size_t count = 0;
    KB_TRY(kb_plan_sampler_count(sampler, period, &count, error));

    kb_json_raw(&m.json, NULL, "{");
    kb_json_raw(&m.json, "joint_names", "[");
    for (size_t i = 0; i < m.joint_count; i++)
        kb_json_text(&m.json, NULL, problem->states.coordinates[m.joints[i]].name);
    kb_json_close(&m.json, "]");
    kb_json_new_line(&m.json, 1);
    kb_json_raw(&m.json, "points", "[");
    write_points(&m, period, count);
    kb_json_close(&m.json, "]");
    kb_json_close(&m.json, "}");

    kb_text text = {0};
    kb_json_spaced(&text, &m.json);
    const bool failed = text.failed;
    if (!failed)
        fwrite(text.data, 1, text.size, stdout);
    kb_text_free(&text);
    return failed ? kb_fail_memory(error) : KB_OK;
}
