#include "problems/urdf/read.h"

#include "core/base/array.h"
#include "core/base/trig.h"
#include "problems/urdf/xml.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(urdf_file, .init = sandbox_enter, .fini = sandbox_leave);

static kb_urdf robot, other;
static kb_error error;

static kb_status parse(const char *text)
{
    memset(&robot, 0, sizeof robot);
    return kb_urdf_parse("r.urdf", text, strlen(text), &robot, &error);
}

static void load(const char *path, kb_urdf *urdf)
{
    kb_files files = {0};
    kb_urdf *shared;
    cr_assert_eq(kb_urdf_read(&files, path, &shared, &error), KB_OK, "%s", error.message);
    cr_assert(kb_files_find(&files, path));
    memcpy(urdf, shared, sizeof *urdf);
    kb_release_shared(shared);
    kb_files_free(&files);
}

static size_t count_joints(kb_urdf_joint_type type)
{
    size_t count = 0;
    for (size_t i = 1; i < robot.link_count; i++)
        count += robot.links[i].joint.type == type;
    return count;
}

static void assert_near(kb_vector v, kb_vector expected, double tolerance)
{
    cr_assert_lt(kb_norm(kb_minus(v, expected)), tolerance, "%g %g %g", v.x, v.y, v.z);
}

#define JOINT(name, parent, child)                                                                 \
    "<joint name='" name "' type='continuous'><parent link='" parent "'/><child link='" child      \
    "'/></joint>\n"
#define LINKS "<robot><link name='a'/><link name='b'/><link name='c'/>\n"
#define HINGE(type, rest)                                                                          \
    "<robot><link name='a'/><link name='b'/>\n<joint name='j' type='" type "'><parent link='a'/>"  \
    "<child link='b'/>" rest "</joint></robot>"
#define SHAPE(shape)                                                                               \
    "<robot>\n<link name='a'><collision><geometry>" shape "</geometry></collision></link></robot>"

static const char CRANE[] =
    "<?xml version='1.0' encoding='UTF-8'?>\n"
    "<robot name='crane'>\n"
    "<joint name='reach' type='prismatic'><parent link='jib'/><child link='hook'/>\n"
    "  <axis xyz='0 0 2'/><limit lower='-1' upper='2' effort='0' velocity='3'/>\n"
    "  <mimic joint='slew' multiplier='2' offset='.5'/></joint>\n"
    "<link name='hook'><collision><origin xyz='0 0 1e-1'/>\n"
    "  <geometry><capsule radius='.1' length='+2'/></geometry></collision></link>\n"
    "<link name='jib'><inertial><mass value='3'/><origin xyz='1 0 0'/>\n"
    "  <inertia ixx='1' ixy='0.1' ixz='0.2' iyy='2' iyz='0.3' izz='2.5'/></inertial>\n"
    "  <visual><geometry><mesh filename='$(find crane)/jib.stl'/></geometry></visual></link>\n"
    "<link name='möle'/><gazebo><plugin name='x'>text</plugin></gazebo>\n"
    "<joint name='slew' type='continuous'><parent link='möle'/><child link='jib'/>\n"
    "  <origin xyz='0 0 5' rpy='pi/2 0 90deg'/><dynamics damping='4' K='7'/></joint>\n"
    "</robot>\n";

Test(urdf_file, links_come_depth_first_with_their_joints_masses_and_shapes)
{
    cr_assert_eq(parse(CRANE), KB_OK, "%s", error.message);
    cr_assert(robot.link_count == 3 && kb_urdf_find_link(&robot, "möle") == 0);
    const kb_urdf_link *jib = &robot.links[1], *hook = &robot.links[2];
    cr_assert(jib->mass == 3 && jib->center.position.x == 1 && jib->inertia[2][1] == 0.3);
    cr_assert(jib->joint.damping == 4 && isinf(jib->joint.upper));
    cr_assert(hook->parent == 1 && hook->line == 6 && hook->joint.line == 3);
    cr_assert(hook->joint.lower == -1 && hook->joint.velocity == 3 && isinf(hook->joint.effort));
    cr_assert(hook->joint.mimics && hook->joint.leader == 1 && hook->joint.offset == 0.5);
    const kb_urdf_shape *shape = &robot.shapes[hook->first_shape];
    cr_assert(shape->kind == KB_URDF_CAPSULE && shape->length == 2 && shape->radius == 0.1);

    /* Roll takes the jib's z to -y, and yaw takes that to x. */
    kb_transform poses[3];
    kb_urdf_poses(&robot, (double[]){0, 0, 2}, poses);
    assert_near(poses[2].position, (kb_vector){2, 0, 5}, 1e-14);
    kb_urdf_poses(&robot, (double[]){0, KB_PI / 2, 2}, poses);
    assert_near(poses[2].position, (kb_vector){0, 0, 3}, 1e-14);
}

Test(urdf_file, ordinary_files_read_as_the_clean_one_does)
{
    static const char *const changes[] = {
        "printf '\\357\\273\\277'; cat clean",
        "iconv -f UTF-8 -t UTF-16 clean",
        "iconv -f UTF-8 -t UTF-16BE clean",
        "iconv -f UTF-8 -t LATIN1 clean",
        "sed 's/$/\\r/' clean",
        "head -c -1 clean | tr ' ' '\\t'",
        "printf '<!-- a ---- licence --> '; sed 's/$/<!-- <link name=\"x\"> -->/' clean",
        "sed 's/link/LINK/g; s/xyz/XYZ/; s/prismatic/Prismatic/' clean",
        "sed \"1s/$/<!DOCTYPE robot [<!ENTITY m '3'>]>/; s/value='3'/value='\\&m;'/\" clean",
    };
    write_file("clean", CRANE);
    load("clean", &robot);
    for (size_t i = 0; i < KB_COUNT(changes); i++) {
        assert_exit(shell("(%s) > 'é d.urdf'", changes[i]), 0);
        load("é d.urdf", &other);
        cr_assert_arr_eq(&robot, &other, sizeof robot, "%s", changes[i]);
    }
}

Test(urdf_file, each_way_to_write_no_limit_gives_none)
{
    static const char *const cases[] = {
        HINGE("revolute", "<limit lower='-inf' upper='inf' effort='inf' velocity='INF'/>"),
        HINGE("revolute", "<limit lower='-Infinity' upper=' +.inf ' effort='0' velocity='-1.0'/>"),
        HINGE("prismatic", "<limit lower='0' upper='-1' effort='-1' velocity='-1'/>"),
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        cr_assert_eq(parse(cases[i]), KB_OK, "%s", error.message);
        const kb_urdf_joint *j = &robot.links[1].joint;
        cr_assert(j->lower == -INFINITY && j->upper == INFINITY, "%zu", i);
        cr_assert(j->effort == INFINITY && j->velocity == INFINITY, "%zu", i);
        cr_assert_eq(j->inverted, i == 2);
    }
    cr_assert_eq(parse(HINGE("revolute", "<limit lower='-1' upper='inf'/>")), KB_OK);
    cr_assert(robot.links[1].joint.lower == -1 && robot.links[1].joint.upper == INFINITY);
}

Test(urdf_file, commas_repeats_and_a_final_nul_change_nothing)
{
    static const char plain[] = HINGE("continuous", "<origin xyz='0.5 1 -2'/>") "\n\0\n";
    static const char *const cases[] = {
        HINGE("continuous", "<origin xyz='0.5, 1, -2'/>"),
        HINGE("continuous", "<origin xyz='0.5,1,-2'/>"),
        HINGE("continuous", "<origin xyz='0.5 1, -2,'/>"),
        HINGE("continuous", "<origin xyz='0.5 1 -2'/><origin rpy='0 0 0' xyz='.50 1.0 -2'/>"),
    };
    cr_assert_eq(kb_urdf_parse("r", plain, sizeof plain, &other, &error), KB_OK, "%s",
                 error.message);
    const uint64_t hash = kb_urdf_hash(&other);
    cr_assert_eq(other.links[1].joint.origin.position.z, -2);
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        cr_assert_eq(parse(cases[i]), KB_OK, "%s", error.message);
        cr_assert_eq(kb_urdf_hash(&robot), hash, "%s", cases[i]);
    }
    char wide[2 * sizeof plain] = {0};
    for (size_t i = 0; i < sizeof plain; i++)
        wide[2 * i] = plain[i];
    memset(&robot, 0, sizeof robot);
    cr_assert_eq(kb_urdf_parse("r", wide, sizeof wide, &robot, &error), KB_OK, "%s", error.message);
    cr_assert_eq(kb_urdf_hash(&robot), hash);

    cr_assert_eq(parse(LINKS "<link name='b'/>" JOINT("j", "a", "b") JOINT("j", "a", "b")
                           JOINT("k", "b", "c") "</robot>"),
                 KB_OK, "%s", error.message);
    cr_assert_eq(robot.link_count, 3);
}

Test(urdf_file, an_empty_axis_and_a_missing_leader_are_read_as_ros_reads_them)
{
    cr_assert_eq(parse(HINGE("continuous", "<axis/><mimic joint='gone'/>")), KB_OK, "%s",
                 error.message);
    const kb_urdf_joint *joint = &robot.links[1].joint;
    cr_assert(joint->orphaned && !joint->mimics && joint->axis.x == 1);
}

Test(urdf_file, faults_are_named_with_their_line)
{
    static const char *const cases[][2] = {
        {LINKS JOINT("j", "a", "b") JOINT("k", "b", "d") "</robot>",
         "r.urdf:3: joint \"k\": unknown link \"d\""},
        {LINKS JOINT("j", "b", "c") JOINT("k", "c", "b") "</robot>",
         "closes a loop of the links \"c\", \"b\","},
        {LINKS JOINT("j", "a", "c") JOINT("k", "b", "c") "</robot>",
         "r.urdf:3: joint \"k\" closes a loop: link \"c\""},
        {LINKS JOINT("j", "a", "b") "</robot>", "links \"a\" and \"c\" are both roots"},
        {LINKS "<link name='b'><visual/></link></robot>",
         "r.urdf:2: there is a link \"b\" already, on line 1"},
        {LINKS JOINT("j", "a", "b") JOINT("j", "b", "c") "</robot>", "a joint \"j\" already"},
        {LINKS "<xacro:wheel/></robot>", "r.urdf:2: <xacro:wheel> is xacro; expand"},
        {LINKS "<link name='d'>\n</robot>", "r.urdf:3: <link> of line 2 is not closed"},
        {HINGE("fixed", "<origin xyz='${w/2} 0 0'/>"), "is xacro that was not expanded"},
        {HINGE("fixed", "<origin xyz='0,5 0 0'/>"), "a decimal point and no commas"},
        {HINGE("fixed", "<origin xyz='1 2'/>"), "needs 3 numbers"},
        {HINGE("fixed", "<origin xyz='1 2 3' XYZ='3 2 1'/>"), "has \"XYZ\" twice"},
        {HINGE("fixed", "<origin xzy='1 2 3'/>"), "did you mean \"xyz\"?"},
        {HINGE("fixed", "<orign xyz='1 2 3'/>"), "did you mean \"origin\"?"},
        {HINGE("fixed", "<origin/><origin/><origin xyz='0 0 1'/>"), "has <origin> already"},
        {HINGE("fixed", "<origin xyz='0,5 0'/>"), "a decimal point and no commas"},
        {HINGE("revolute", "<limit velocity='-2'/>"), "must be at least 0"},
        {HINGE("revolute", "<limit upper='nan'/>"), "expected a finite number"},
        {HINGE("revolve", ""), "r.urdf:2: joint \"j\": unknown type"},
        {HINGE("revolute", ""), "joint \"j\" needs <limit>"},
        {HINGE("revolute", "<limit lower='1'/>"), "lower limit above its upper"},
        {HINGE("continuous", "<axis xyz='0 0 0'/>"), "joint \"j\" has no length"},
        {HINGE("continuous", "<mimic joint='j'/>"), "joint \"j\" mimics itself"},
        {SHAPE("<sphere radius='-1'/>"), "r.urdf:2: \"radius\" of <sphere> must be at least 0"},
        {SHAPE("<cone/>"), "unknown shape \"cone\""},
        {"<sdf/>", "this is not URDF"},
        {"<robot/>", "no <link>"},
        {"robot: car", "this is not XML"},
        {"", "empty"},
        {"<!DOCTYPE robot [<!ENTITY e SYSTEM 'part.xml'>]><robot>&e;</robot>", "other files"},
        {"<!DOCTYPE robot SYSTEM 'urdf.dtd'><robot/>", "other files"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        cr_assert_eq(parse(cases[i][0]), KB_BAD_INPUT, "%s", cases[i][0]);
        assert_contains(error.message, cases[i][1]);
    }
}

static void assert_past_limit(const char *head, const char *each, size_t count, const char *tail,
                              const char *message)
{
    kb_text text = {0};
    kb_text_printf(&text, "%s", head);
    for (size_t i = 0; i < count; i++)
        kb_text_printf(&text, each, i + 1, i, i, i, i);
    kb_text_printf(&text, "%s", tail);
    cr_assert_eq(parse(text.data), KB_BAD_INPUT);
    assert_contains(error.message, message);
    kb_text_free(&text);
}

Test(urdf_file, sizes_past_the_limits_are_refused)
{
    assert_past_limit("<robot>", "<a>", 100, "", "nested past the limit of 64");
    assert_past_limit("<robot>", "<a/>", KB_XML_MAX_ELEMENTS, "", "limit of 200000 elements");
    assert_past_limit("<robot>", "%1000zu", 17000, "", "past the limit of 16 MiB");
    assert_past_limit("<robot>", "<link name='%zu'/>", 513, "</robot>", "limit of 512 links");
    assert_past_limit("<robot><link name='a'>",
                      "<collision><geometry><sphere radius='1'/></geometry></collision>", 4097,
                      "</link></robot>", "limit of 4096 shapes");
    assert_past_limit(formatted("<!DOCTYPE robot [<!ENTITY e0 '%1000d'>", 0),
                      "<!ENTITY e%zu '&e%zu;&e%zu;&e%zu;&e%zu;'>", 12, "]><robot name='&e12;'/>",
                      "entities expand past the limit");
}

Test(urdf_file, a_name_in_another_case_is_taken_unless_it_could_be_two)
{
    size_t link;
    cr_assert_eq(
        parse("<robot><link name='Ab'/><link name='aB'/>" JOINT("j", "Ab", "aB") "</robot>"),
        KB_OK);
    cr_assert(kb_urdf_parse_link(&robot, "aB", &link, &error) == KB_OK && link == 1);
    cr_assert(kb_urdf_parse_joint(&robot, "J", &link, &error) == KB_OK && link == 1);
    cr_assert_eq(kb_urdf_parse_link(&robot, "ab", &link, &error), KB_BAD_INPUT);
    assert_contains(error.message, "could be \"Ab\" or \"aB\"");
}

Test(urdf_file, real_robots_have_the_joints_and_shapes_that_their_makers_list)
{
    load(test_data("robots/sawyer/sawyer.urdf"), &robot);
    cr_assert(count_joints(KB_URDF_REVOLUTE) == 8 && robot.shape_count == 17);
    load(test_data("robots/drchubo/drchubo_boxes.urdf"), &robot);
    cr_assert(count_joints(KB_URDF_REVOLUTE) == 51 && robot.shape_count == 52);
    load(test_data("robots/drchubo/drchubo.urdf"), &robot);
    cr_assert(robot.shape_count == 52 && robot.shapes[51].kind == KB_URDF_MESH);

    load(test_data("robots/ur5/ur5_spherized.urdf"), &robot);
    cr_assert(count_joints(KB_URDF_REVOLUTE) == 6 && robot.shape_count == 40);
    /* The UR5's Denavit-Hartenberg table: a2 + a3, d4 + d6 and d1 - d5, on a stand that turns it.
     */
    static kb_transform poses[KB_URDF_MAX_LINKS];
    kb_urdf_poses(&robot, NULL, poses);
    assert_near(poses[kb_urdf_find_link(&robot, "ee_link")].position,
                (kb_vector){-(0.10915 + 0.0823), 0.425 + 0.39225, 0.9144 + 0.089159 - 0.09465},
                1e-3);
}
