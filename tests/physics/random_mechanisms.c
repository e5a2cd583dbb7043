/* Random robots, written as URDF, on both engines against d'Alembert's principle. The reference
 * knows only where each link is, and gets every speed and acceleration by finite differences. */
#include "support/engines.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(random_mechanisms, .init = sandbox_enter, .fini = sandbox_leave);

/* A floating base is three sliders and three hinges in a row, and the last of them carries it. */
enum { BASE = 6, MOST = BASE + 4 };

static const double seconds = 0.2, gravity = 3;

typedef struct body {
    int parent; /* -1 is the world */
    bool slides, servo;
    kb_vector origin, rpy, axis;
    double damping, effort;
    double mass, tensor[3][3];
    kb_vector center, center_rpy;
} body;

typedef struct robot {
    int first, count; /* of the URDF's joints, and of all */
    body bodies[MOST];
    double start[2 * MOST]; /* positions, then speeds at MOST */
} robot;

static const kb_vector units[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

static double within(kb_random *random, double most)
{
    return most * (2 * kb_random_unit(random) - 1);
}

static kb_vector vector_within(kb_random *random, double most)
{
    const double x = within(random, most), y = within(random, most);
    return (kb_vector){x, y, within(random, most)};
}

/* Four point masses about the centre give a tensor that a real body could have. */
static void draw_inertia(kb_random *random, double scale, bool is_point, body *b)
{
    b->mass = scale * (1.5 + within(random, 1));
    b->center = vector_within(random, 0.4);
    b->center_rpy = vector_within(random, 3);
    for (int k = 0; k < 4 && !is_point; k++) {
        const kb_vector p = vector_within(random, 0.4);
        for (int i = 0; i < 9; i++)
            b->tensor[i / 3][i % 3] += b->mass / 4 *
                                       ((i / 3 == i % 3) * kb_dot(p, p) -
                                        kb_dot(p, units[i / 3]) * kb_dot(p, units[i % 3]));
    }
}

/* A link that carries another may be massless or nearly so, if its own parent is not. One that
 * carries none may be very light, with an effort and a damping to match. */
static robot draw_robot(uint64_t seed)
{
    kb_random random = kb_random_seeded(seed, 0);
    robot r = {.first = seed % 2 ? BASE : 0};
    r.count = r.first + 2 + (int)kb_random_below(&random, 3);
    bool carries[MOST] = {false};
    for (int i = 0; i < r.first; i++) {
        r.bodies[i] = (body){i - 1, i < 3, .axis = units[i < 3 ? i : 5 - i]};
        r.start[MOST + i] = within(&random, 1);
    }
    if (r.first > 0)
        draw_inertia(&random, 3, false, &r.bodies[BASE - 1]);
    for (int i = r.first; i < r.count; i++) {
        r.bodies[i].parent = i - 1 - (i > r.first && kb_random_below(&random, 3) == 0);
        if (r.bodies[i].parent >= 0)
            carries[r.bodies[i].parent] = true;
    }
    for (int i = r.first; i < r.count; i++) {
        body *b = &r.bodies[i];
        const uint64_t kind = kb_random_below(&random, 5);
        const double scale = kind == 0 && !carries[i] ? 1e-7 : 1;
        const bool hangs_on_mass = b->parent < r.first || r.bodies[b->parent].tensor[0][0] > 1e-6;
        const double drive = hangs_on_mass ? scale : 0;
        b->slides = kb_random_below(&random, 3) == 0;
        b->servo = kb_random_below(&random, 4) == 0;
        b->origin = vector_within(&random, 0.5);
        b->rpy = vector_within(&random, 3);
        b->axis = vector_within(&random, 1);
        b->axis = kb_times(1 / kb_norm(b->axis), b->axis);
        b->damping = kb_random_below(&random, 2) ? drive * 0.3 * kb_random_unit(&random) : 0;
        b->effort = drive * within(&random, 0.3);
        if (!(kind == 0 && carries[i] && hangs_on_mass))
            draw_inertia(&random, hangs_on_mass ? scale : 1, kind == 1 && hangs_on_mass, b);
        else if (kb_random_below(&random, 2))
            draw_inertia(&random, 1e-9, false, b);
        r.start[i] = within(&random, b->slides ? 0.3 : 2);
        r.start[MOST + i] = within(&random, 1);
    }
    return r;
}

static const char *triple(kb_vector v)
{
    return formatted("%.17g %.17g %.17g", v.x, v.y, v.z);
}

static const char *link_of(const body *b, int index)
{
    const double(*t)[3] = b->tensor;
    return formatted("<link name='l%d'><inertial><origin xyz='%s' rpy='%s'/><mass value='%.17g'/>"
                     "<inertia ixx='%.17g' ixy='%.17g' ixz='%.17g' iyy='%.17g' iyz='%.17g' "
                     "izz='%.17g'/></inertial></link>\n",
                     index, triple(b->center), triple(b->center_rpy), b->mass, t[0][0], t[0][1],
                     t[0][2], t[1][1], t[1][2], t[2][2]);
}

/* Writes r.urdf, and gives the problem's keys and the controls. A servo keeps the start's speed. */
static const char *write_robot(const robot *r, double *control)
{
    const double *speeds = r->start + MOST;
    const char *text = link_of(r->first ? &r->bodies[BASE - 1] : &(body){0}, r->first - 1);
    const char *controls = "", *start = "";
    if (r->first)
        start = formatted("vx: %.17g, vy: %.17g, vz: %.17g, wz: %.17g, wy: %.17g, wx: %.17g, ",
                          speeds[0], speeds[1], speeds[2], speeds[3], speeds[4], speeds[5]);
    for (int i = r->first; i < r->count; i++) {
        const body *b = &r->bodies[i];
        text = formatted("%s%s<joint name='j%d' type='%s'><parent link='l%d'/><child link='l%d'/>"
                         "<origin xyz='%s' rpy='%s'/><axis xyz='%s'/><dynamics damping='%.17g'/>"
                         "<limit lower='-9' upper='9' effort='1000' velocity='99'/></joint>\n",
                         text, link_of(b, i), i, b->slides ? "prismatic" : "revolute", b->parent, i,
                         triple(b->origin), triple(b->rpy), triple(b->axis), b->damping);
        controls = formatted("%sj%d: {drive: %s}, ", controls, i, b->servo ? "velocity" : "torque");
        start = formatted("%sj%d: %.17g, j%d_speed: %.17g, ", start, i, r->start[i], i, speeds[i]);
        *control++ = b->servo ? speeds[i] : b->effort;
    }
    write_file("r.urdf", formatted("<robot>%s</robot>", text));
    return formatted("robot: {urdf: r.urdf, base: %s, gravity: %g, controls: {%s}}, start: {%s}, "
                     "goal: {state: {j%d: 0}, radius: 1}, edge_steps: 1",
                     r->first ? "floating" : "fixed", gravity, controls, start, r->first);
}

static kb_rotation about(kb_vector axis, double angle)
{
    const kb_vector v = kb_times(sin(angle / 2), axis);
    return (kb_rotation){cos(angle / 2), v.x, v.y, v.z};
}

static kb_rotation turned(kb_rotation from, kb_vector rpy)
{
    return kb_compose(kb_compose(from, about(units[2], rpy.z)),
                      kb_compose(about(units[1], rpy.y), about(units[0], rpy.x)));
}

/* The bodies' inertial frames, with the joints at q + along × direction. */
static void place(const robot *r, const double *q, const double *direction, double along,
                  kb_frame *centers)
{
    kb_frame links[MOST];
    for (int i = 0; i < r->count; i++) {
        const body *b = &r->bodies[i];
        const double value = q[i] + along * direction[i];
        kb_frame f = kb_frame_at(b->parent < 0 ? &(kb_frame){.attitude.w = 1} : &links[b->parent],
                                 b->origin);
        f.attitude = kb_compose(turned(f.attitude, b->rpy), about(b->axis, b->slides ? 0 : value));
        links[i] = kb_frame_at(&f, kb_times(b->slides ? value : 0, b->axis));
        centers[i] = kb_frame_at(&links[i], b->center);
        centers[i].attitude = turned(f.attitude, b->center_rpy);
    }
}

/* Of a centre of mass in the world, and of a body's attitude along its own axes. */
typedef struct motion {
    kb_vector linear, angular;
} motion;

static void differentiate(const robot *r, const double *q, const double *direction, motion *first,
                          motion *second)
{
    const double h = 1e-4;
    kb_frame at[3][MOST];
    for (int k = 0; k < 3; k++)
        place(r, q, direction, (k - 1) * h, at[k]);
    for (int i = 0; i < r->count; i++) {
        motion to[2];
        for (size_t k = 0; k < 2; k++) {
            const kb_rotation turn =
                kb_compose(kb_inverse(at[1][i].attitude), at[2 * k][i].attitude);
            to[k] = (motion){kb_minus(at[2 * k][i].position, at[1][i].position),
                             {2 * turn.x, 2 * turn.y, 2 * turn.z}};
        }
        first[i] = (motion){kb_times(0.5 / h, kb_minus(to[1].linear, to[0].linear)),
                            kb_times(0.5 / h, kb_minus(to[1].angular, to[0].angular))};
        second[i] = (motion){kb_times(1 / (h * h), kb_plus(to[1].linear, to[0].linear)),
                             kb_times(1 / (h * h), kb_plus(to[1].angular, to[0].angular))};
    }
}

static kb_vector momentum_of(const body *b, kb_vector spin)
{
    return (kb_vector){kb_dot(kb_vector_of(b->tensor[0]), spin),
                       kb_dot(kb_vector_of(b->tensor[1]), spin),
                       kb_dot(kb_vector_of(b->tensor[2]), spin)};
}

/* The work of the body's inertia under that acceleration, along a virtual motion. */
static double work(const body *b, motion acceleration, motion virtual)
{
    return b->mass * kb_dot(acceleration.linear, virtual.linear) +
           kb_dot(momentum_of(b, acceleration.angular), virtual.angular);
}

static void find_rates(const robot *r, const double *state, double *rates)
{
    const int n = r->count;
    motion partial[MOST][MOST], speed[MOST], coasting[MOST];
    double system[MOST][MOST + 1] = {{0}};
    for (int j = 0; j < n; j++) {
        double direction[MOST] = {0};
        direction[j] = 1;
        differentiate(r, state, direction, partial[j], coasting);
    }
    differentiate(r, state, state + MOST, speed, coasting);
    for (int j = 0; j < n; j++) {
        system[j][j] = r->bodies[j].servo;
        if (r->bodies[j].servo)
            continue;
        system[j][n] = r->bodies[j].effort - r->bodies[j].damping * state[MOST + j];
        for (int i = 0; i < n; i++) {
            const body *b = &r->bodies[i];
            const kb_vector gyroscopic =
                kb_cross(speed[i].angular, momentum_of(b, speed[i].angular));
            system[j][n] -= work(b, coasting[i], partial[j][i]) +
                            kb_dot(gyroscopic, partial[j][i].angular) +
                            b->mass * gravity * partial[j][i].linear.z;
            for (int k = 0; k < n; k++)
                system[j][k] += work(b, partial[k][i], partial[j][i]);
        }
    }
    for (int pivot = 0; pivot < n; pivot++) {
        for (int j = 0; j < n; j++) {
            const double factor = j == pivot ? 0 : system[j][pivot] / system[pivot][pivot];
            for (int k = 0; k <= n; k++)
                system[j][k] -= factor * system[pivot][k];
        }
    }
    for (int j = 0; j < n; j++) {
        rates[j] = state[MOST + j];
        rates[MOST + j] = system[j][n] / system[j][j];
    }
}

/* By the midpoint rule. */
static void move(const robot *r, double *state)
{
    enum { STEPS = 100 };
    memcpy(state, r->start, sizeof r->start);
    for (int step = 0; step < STEPS; step++) {
        double rates[2 * MOST] = {0}, middle[2 * MOST];
        find_rates(r, state, rates);
        for (int i = 0; i < 2 * MOST; i++)
            middle[i] = state[i] + rates[i] * seconds / STEPS / 2;
        find_rates(r, middle, rates);
        for (int i = 0; i < 2 * MOST; i++)
            state[i] += rates[i] * seconds / STEPS;
    }
}

/* The base's position and velocity, and the joints' positions and speeds, less the truth. */
static void find_errors(const robot *r, const double *end, const double *truth, double *errors)
{
    const int joints = r->count - r->first, named = r->first ? 13 : 0;
    for (int i = 0; i < r->count; i++) {
        if (i >= 3 && i < r->first)
            continue;
        const int at = i < r->first ? i : named + i - r->first;
        errors[i] = end[at] - truth[i];
        errors[MOST + i] = end[at + (i < r->first ? 7 : joints)] - truth[MOST + i];
    }
}

/* It frees its simulator, since Bullet's is large. */
static void simulate(const char *yaml, const double *control, double *end)
{
    const kb_resolved_problem *problem = test_problem(yaml);
    kb_simulator *simulator;
    kb_error error;
    assert_ok(problem->engine->create_simulator(&problem->problem, &simulator, &error), error);
    kb_edges *edges = test_edges(simulator, 1);
    memcpy(edges->edge->control, control, problem->problem.controls.size * sizeof *control);
    edges->edge->duration = seconds;
    kb_propagate(simulator, edges);
    cr_expect(edges->edge->valid, "%s", yaml);
    memcpy(end, edges->edge->to, problem->problem.states.size * sizeof *end);
    kb_simulator_destroy(simulator);
}

/* The engines are of first order, so twice the error at half the step cancels that at the whole. */
TestOnEngines(random_mechanisms, the_motion_converges_to_the_true_one)
{
    const char *asked = getenv("KINOBENCH_TEST_MECHANISMS");
    const uint64_t count = asked ? strtoull(asked, NULL, 10) : 12;
    for (uint64_t seed = 1; seed <= count; seed++) {
        const robot r = draw_robot(seed);
        double control[MOST], truth[2 * MOST], errors[2][2 * MOST] = {{0}};
        const char *keys = write_robot(&r, control);
        move(&r, truth);
        for (int k = 0; k < 2; k++) {
            double end[KB_MAX_COORDINATES];
            simulate(formatted("{engine: %s, time_step: %g, %s}", engine, 0.001 / (1 << k), keys),
                     control, end);
            find_errors(&r, end, truth, errors[k]);
        }
        for (int i = 0; i < 2 * MOST; i++)
            cr_expect(fabs(errors[1][i]) < 0.02 && fabs(2 * errors[1][i] - errors[0][i]) < 5e-4,
                      "seed %d, coordinate %d: %g, then %g", (int)seed, i, errors[0][i],
                      errors[1][i]);
    }
}

/* Damping that is too stiff for the step errs as on the engines, so the step is short. */
Test(random_mechanisms, the_lanes_give_the_true_motion)
{
    const char *asked = getenv("KINOBENCH_TEST_MECHANISMS");
    const uint64_t count = asked ? strtoull(asked, NULL, 10) : 12;
    for (uint64_t seed = 1; seed <= count; seed++) {
        const robot r = draw_robot(seed);
        double control[MOST], truth[2 * MOST], end[KB_MAX_COORDINATES], errors[2 * MOST] = {0};
        const char *keys = write_robot(&r, control);
        move(&r, truth);
        simulate(formatted("{engine: analytic, time_step: 0.0005, %s}", keys), control, end);
        find_errors(&r, end, truth, errors);
        for (int i = 0; i < 2 * MOST; i++)
            cr_expect(fabs(errors[i]) < 2e-4, "seed %d, coordinate %d: %g", (int)seed, i,
                      errors[i]);
    }
}
