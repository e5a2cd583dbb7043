/* The arm against Bullet, which reads each URDF for itself: its kinematics and its distances. */
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(arm_on_bullet, .init = sandbox_enter, .fini = sandbox_leave);

#ifndef KB_TEST_BULLET

Test(arm_on_bullet, agrees)
{
    cr_skip_test("built without Bullet");
}

#else

#include "core/search/lines.h"
#include "models/articulated/arm.h"

#include <SharedMemory/PhysicsClientC_API.h>
#include <stdio.h>

void b3SetCustomWarningMessageFunc(void (*print)(const char *));

static void ignore_message(const char *message)
{
    (void)message;
}

enum { MAX_LINKS = 128, TRIALS = 300 };

/* Bullet rounds the edges of boxes and cylinders, and iterates to its distances. */
static const double doubt = 0.004;

typedef struct twin {
    b3PhysicsClientHandle client;
    int robot, world, link_count;
    struct b3JointInfo links[MAX_LINKS];
    char base[1024];
    const kb_resolved_problem *resolved;
    const kb_arm *arm;
} twin;

static b3SharedMemoryStatusHandle submit(const twin *t, b3SharedMemoryCommandHandle command)
{
    return b3SubmitClientCommandAndWaitStatus(t->client, command);
}

static int load(const twin *t, const char *path)
{
    b3SharedMemoryCommandHandle command = b3LoadUrdfCommandInit(t->client, path);
    b3LoadUrdfCommandSetUseFixedBase(command, 1);
    b3LoadUrdfCommandSetFlags(command, URDF_USE_IMPLICIT_CYLINDER);
    b3SharedMemoryStatusHandle status = submit(t, command);
    cr_assert_eq(b3GetStatusType(status), CMD_URDF_LOADING_COMPLETED, "%s", path);
    return b3GetStatusBodyIndex(status);
}

/* Fills in the problem's list of allowed pairs with the links that touch at its start. */
static const kb_resolved_problem *allowing_the_start(const char *format)
{
    for (const char *allowed = "";;) {
        kb_resolved_problem *resolved;
        kb_error error;
        char one[128], other[128];
        if (kb_problem_parse(formatted(format, allowed), NULL, &resolved, &error) == KB_OK) {
            kb_problem_free(resolved);
            return test_problem(formatted(format, allowed));
        }
        const char *links = strstr(error.message, "links"), *more = strstr(error.message, "so do");
        cr_assert(links && sscanf(links, "links \"%127[^\"]\" and \"%127[^\"]", one, other) == 2,
                  "%s", error.message);
        allowed = formatted("%s[%s, %s], %s%s", allowed, one, other, more ? more + 5 : "",
                            more ? ", " : "");
    }
}

/* Bullet would look for the meshes of the visuals. `floor` raises the obstacles. */
static void make_twin(twin *t, const char *path, const char *keys, const char *start, double floor)
{
    assert_exit(shell("sed '/<visual>/,/<\\/visual>/d' '%s' > plain.urdf", path), 0);
    write_file("world.urdf",
               formatted("<robot name='w'><link name='w'>"
                         "<collision><origin xyz='0.6 0.5 %g' rpy='0 0 0.6'/>"
                         "<geometry><box size='0.3 0.1 0.8'/></geometry></collision>"
                         "<collision><origin xyz='0 -0.7 %g'/>"
                         "<geometry><sphere radius='0.25'/></geometry></collision>"
                         "<collision><origin xyz='-0.6 0.45 %g'/>"
                         "<geometry><cylinder radius='0.15' length='0.5'/></geometry></collision>"
                         "</link></robot>",
                         floor + 0.3, floor + 0.5, floor + 0.4));
    t->resolved = allowing_the_start(
        formatted("{robot: arm, arm: {allowed: [%%s], file: '%s', %s}, start: %s, goal: {state: "
                  "%s, radius: 1}, world: {"
                  "min: [-9, -9, -9], max: [9, 9, 9], obstacles: ["
                  "{type: box, center: [0.6, 0.5, %g], size: [0.3, 0.1, 0.8], yaw: 0.6},"
                  "{type: sphere, center: [0, -0.7, %g], radius: 0.25},"
                  "{type: cylinder, center: [-0.6, 0.45, %g], radius: 0.15, height: 0.5}]}}",
                  path, keys, start, start, floor + 0.3, floor + 0.5, floor + 0.4));
    t->arm = kb_arm_of(&t->resolved->robot);
    b3SetCustomWarningMessageFunc(ignore_message);
    t->client = b3ConnectPhysicsDirect();
    t->robot = load(t, "plain.urdf");
    t->world = load(t, "world.urdf");
    t->link_count = b3GetNumJoints(t->client, t->robot);
    cr_assert_leq(t->link_count, MAX_LINKS);
    for (int i = 0; i < t->link_count; i++)
        b3GetJointInfo(t->client, t->robot, i, &t->links[i]);
    struct b3BodyInfo body;
    b3GetBodyInfo(t->client, t->robot, &body);
    memcpy(t->base, body.m_baseName, sizeof t->base);
}

static void pose(const twin *t, const double *state)
{
    b3SharedMemoryCommandHandle command = b3CreatePoseCommandInit(t->client, t->robot);
    for (int i = 0; i < t->link_count; i++) {
        for (size_t k = 0; k < t->arm->joint_count; k++) {
            if (strcmp(t->links[i].m_jointName, t->arm->joints[k].name) == 0)
                b3CreatePoseCommandSetJointPosition(t->client, command, i, state[k]);
        }
    }
    submit(t, command);
}

/* The first of our parts on a link of Bullet's. */
static size_t part_of(const twin *t, int link)
{
    const char *name = link < 0 ? t->base : t->links[link].m_linkName;
    size_t part = 0;
    while (part < t->arm->part_count && strcmp(t->arm->parts[part].link, name) != 0)
        part++;
    cr_assert_lt(part, t->arm->part_count, "no part on %s", name);
    return part;
}

/* Between the robot and a body, over what the arm's rules keep apart. */
static double least_gap(const twin *t, int body)
{
    b3SharedMemoryCommandHandle command = b3InitClosestDistanceQuery(t->client);
    b3SetClosestDistanceFilterBodyA(command, t->robot);
    b3SetClosestDistanceFilterBodyB(command, body);
    b3SetClosestDistanceThreshold(command, 2 * doubt);
    submit(t, command);
    struct b3ContactInformation found;
    b3GetClosestPointInformation(t->client, &found);
    double least = 1;
    for (int i = 0; i < found.m_numContactPoints; i++) {
        const struct b3ContactPointData *point = &found.m_contactPointData[i];
        const size_t a = part_of(t, point->m_linkIndexA);
        const size_t b = body == t->robot ? part_of(t, point->m_linkIndexB) : 0;
        if (body == t->robot ? kb_arm_keeps_apart(t->arm, a > b ? a : b, a > b ? b : a)
                             : t->arm->parts[a].body != 0)
            least = fmin(least, point->m_contactDistance);
    }
    return least;
}

/* Where our capsules only enclose the file's shapes, we may see more collisions, never fewer. */
static void compare_collisions(const twin *t, bool exact)
{
    kb_simulator *simulator = test_simulator(t->resolved);
    kb_problem problem = t->resolved->problem;
    kb_random random = kb_random_seeded(1, 0);
    int clear = 0, with_world = 0, with_itself = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        bool planners;
        kb_error error;
        kb_space_sample(&problem.states, &random, problem.start);
        kb_lines_of(simulator)->test_states(simulator, problem.start, 1, &planners);
        const bool checker = kb_check_start(&problem, t->resolved->engine, &error) == KB_OK;
        pose(t, problem.start);
        const double world = least_gap(t, t->world), itself = least_gap(t, t->robot);
        if (fmin(world, itself) < -doubt)
            cr_assert(!planners && !checker, "trial %d: gaps %g and %g", trial, world, itself);
        if (fmin(world, itself) > doubt && exact)
            cr_assert(planners && checker, "trial %d: %s", trial, error.message);
        clear += planners;
        with_world += world < -doubt;
        with_itself += itself < -doubt;
    }
    cr_expect(clear >= 10 && with_world >= 5 && with_itself >= 3, "%d clear, %d and %d colliding",
              clear, with_world, with_itself);
}

/* Three beads, which fix a frame, for a link to hold. */
static const kb_vector beads[3] = {{0, 0, 0}, {0.01, 0, 0}, {0, 0.01, 0}};

static const char *holding_beads(const char *link)
{
    return formatted("holding: [{link: %s, radius: 1e-3},"
                     "{link: %s, from: [0.01, 0, 0], to: [0.01, 0, 0], radius: 1e-3},"
                     "{link: %s, from: [0, 0.01, 0], to: [0, 0.01, 0], radius: 1e-3}]",
                     link, link, link);
}

/* The beads of `ours`, whose base is at `base`, against that link of Bullet's. */
static void compare_frames(const twin *t, const char *link, const kb_resolved_problem *ours,
                           kb_transform base)
{
    const kb_arm *arm = kb_arm_of(&ours->robot);
    int index = 0;
    while (strcmp(t->links[index].m_linkName, link) != 0)
        cr_assert_lt(++index, t->link_count);
    kb_random random = kb_random_seeded(2, 0);
    for (int trial = 0; trial < 20; trial++) {
        double state[KB_MAX_COORDINATES];
        kb_space_sample(&t->resolved->problem.states, &random, state);
        pose(t, state);
        b3SharedMemoryCommandHandle command = b3RequestActualStateCommandInit(t->client, t->robot);
        b3RequestActualStateCommandComputeForwardKinematics(command, 1);
        struct b3LinkState truth;
        cr_assert(b3GetLinkState(t->client, submit(t, command), index, &truth));
        const double *q = truth.m_worldLinkFrameOrientation;

        kb_capsule placed[KB_ARM_MAX_CAPSULES];
        kb_arm_place(arm, state, placed);
        size_t found = 0;
        for (size_t i = 0; i < arm->part_count && found < 3; i++) {
            if (placed[i].radius != 1e-3 || strcmp(arm->parts[i].link, "screen") == 0)
                continue;
            const kb_vector expected =
                kb_plus(kb_vector_of(truth.m_worldLinkFramePosition),
                        kb_rotate((kb_rotation){q[3], q[0], q[1], q[2]}, beads[found++]));
            const kb_vector at =
                kb_plus(base.position, kb_rotate(base.attitude, placed[i].ends[0]));
            cr_assert_lt(kb_norm(kb_minus(at, expected)), 1e-5, "%s", link);
        }
        cr_assert_eq(found, 3);
    }
}

static const kb_transform same = {.attitude.w = 1};

static const kb_resolved_problem *builtin_with_beads(const char *arm, const char *link,
                                                     const char *start)
{
    return test_problem(
        formatted("{robot: arm, arm: {model: %s, %s}, start: %s, goal: {state: %s, radius: 1}}",
                  arm, holding_beads(link), start, start));
}

Test(arm_on_bullet, the_built_in_arms_collide_exactly_when_bullet_says)
{
    static const char *const arms[][2] = {
        {"ur5", "{shoulder_lift: -1.57}"}, {"sawyer", "{j1: -1.57}"}, {"hubo", "{waist: 0}"}};
    static twin t;
    for (size_t i = 0; i < 3; i++) {
        make_twin(&t, formatted("%s/problems/arms/%s.urdf", KB_TEST_SOURCE, arms[i][0]), "",
                  arms[i][1], 0);
        compare_collisions(&t, true);
        b3DisconnectSharedMemory(t.client);
    }
}

Test(arm_on_bullet, a_real_ur5_with_its_srdf_agrees_and_ours_moves_like_it)
{
    static twin t;
    make_twin(&t, test_data("robots/ur5/ur5_spherized.urdf"),
              formatted("srdf: '%s', %s", test_data("robots/ur5/ur5.srdf"),
                        holding_beads("wrist_3_link")),
              "{shoulder_lift_joint: -1.57}", 0.9);
    compare_collisions(&t, true);
    compare_frames(&t, "wrist_3_link", t.resolved, same);
    compare_frames(&t, "wrist_3_link", builtin_with_beads("ur5", "hand", "{elbow: 0}"),
                   (kb_transform){{0, 0, 0.9144}, kb_turn((kb_vector){0, 0, 1}, 1.57)});
    b3DisconnectSharedMemory(t.client);
}

Test(arm_on_bullet, a_real_sawyer_is_enclosed_and_ours_moves_like_it)
{
    static twin t;
    make_twin(&t, test_data("robots/sawyer/sawyer.urdf"),
              formatted("locked: {head_pan: 0}, %s", holding_beads("right_l6")), "{right_j1: 0}",
              0);
    compare_collisions(&t, false);
    compare_frames(&t, "right_l6", t.resolved, same);
    compare_frames(&t, "right_l6", builtin_with_beads("sawyer", "hand", "{j0: 0}"), same);
    b3DisconnectSharedMemory(t.client);
}

Test(arm_on_bullet, a_real_hubo_is_enclosed_and_ours_moves_like_it)
{
    static const char *const hands[][2] = {{"Body_LWR", "left_hand"}, {"Body_RWR", "right_hand"}};
    static twin t;
    for (size_t i = 0; i < 2; i++) {
        make_twin(&t, test_data("robots/drchubo/drchubo_boxes.urdf"),
                  formatted("joints: [TSY, LSP, LSR, LSY, LEP, LWY, LWP, LWR,"
                            "RSP, RSR, RSY, REP, RWY, RWP, RWR], %s",
                            holding_beads(hands[i][0])),
                  "{LSP: 0.3, RSP: 0.3, LSR: 0.5, RSR: -0.5}", 0);
        if (i == 0)
            compare_collisions(&t, false);
        compare_frames(&t, hands[i][0], t.resolved, same);
        compare_frames(&t, hands[i][0], builtin_with_beads("hubo", hands[i][1], "{waist: 0}"),
                       same);
        b3DisconnectSharedMemory(t.client);
    }
}

#endif
