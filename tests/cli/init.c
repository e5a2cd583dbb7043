#include "support/engines.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

TestSuite(init, .init = sandbox_enter, .fini = sandbox_leave);

/* Robots whose names say nothing of what they are. */
static void write_robot(const char *body)
{
    write_file(
        "r.xacro",
        formatted(
            "<robot><xacro:macro name='part' params='name mass *shape at:=0'>"
            "<link name='${name}'><inertial><origin xyz='0 0 ${at}'/><mass value='${mass}'/>"
            "<inertia ixx='${mass / 200}' iyy='${mass / 200}' izz='${mass / 200}'/></inertial>"
            "<collision><origin xyz='0 0 ${at}'/><geometry><xacro:insert_block "
            "name='shape'/></geometry></collision></link>"
            "</xacro:macro><xacro:macro name='on' params='parent name xyz axis type:=continuous "
            "mass:=0.2 r:=0.05 at:=0'>"
            "<xacro:part name='${name}' mass='${mass}' at='${at}'><sphere "
            "radius='${r}'/></xacro:part>"
            "<joint name='${name}' type='${type}'><parent link='${parent}'/><child "
            "link='${name}'/><origin xyz='${xyz}'/>"
            "<axis xyz='${axis}'/><limit lower='-2' upper='2'/></joint></xacro:macro>"
            "<xacro:part name='a' mass='4'><box size='0.3 0.2 0.04'/></xacro:part>%s</robot>",
            body));
}

#define ON(parent, name, xyz, axis, more)                                                          \
    "<xacro:on parent='" parent "' name='" name "' xyz='" xyz "' axis='" axis "' " more "/>"

/* Gives the problem, which `solve` must solve in the iterations that it states. */
static const char *solved_problem(const char *file, const char *kind)
{
    const outcome made = shell("kinobench init %s -o p.yaml", file);
    assert_exit(made, 0);
    assert_contains(made.out, formatted("looks like %s.", kind));
    const char *text = read_file("p.yaml");
    assert_contains(text, "the goal after ");
    const long iterations =
        strtol(strstr(text, "the goal after ") + strlen("the goal after "), NULL, 10);
    const outcome solved = shell("kinobench solve p.yaml --iterations %ld", iterations);
    assert_exit(solved, 0);
    return text;
}

/* Where two seconds of one control take the robot from its start, in x and y. */
static void drive(const char *controls, const char *values, double *x, double *y)
{
    write_file("u.csv", formatted("duration,%s\n2,%s\n", controls, values));
    const char *row = output_of("kinobench simulate p.yaml u.csv | tail -1 | cut -d, -f2,3");
    char *end = NULL;
    *x = strtod(row, &end);
    *y = strtod(end + 1, NULL);
}

Test(init, a_differential_drive_goes_ahead_and_turns_whichever_way_its_axes_point)
{
    write_robot(ON("a", "b", "0.13 0.05 -0.03", "0 0 1", "type='fixed' r='0.02'")
                    ON("a", "c", "-0.05 -0.15 0", "0 1 0", "")
                        ON("a", "d", "-0.05 0.15 0", "0 -1 0", "")
                            ON("a", "e", "0 0 0.1", "0 0 1", ""));
    const char *text = solved_problem("r.xacro", "a differential drive");
    assert_contains(text, "left:\n      joints: {d: -1}");
    assert_contains(text, "    b: 0 ");
    assert_contains(text, "control\n    e: 0\n");
    double x, y;
    drive("left,right", "4,4", &x, &y);
    cr_assert(fabs(x - 0.4) < 0.05 && fabs(y) < 0.02, "%g %g", x, y);
    drive("left,right", "2,6", &x, &y);
    cr_assert_gt(y, 0.1);
    output_of("kinobench solve p.yaml -p dirt --iterations 300");
}

Test(init, a_car_steers_to_the_left_though_its_pivots_are_at_the_back)
{
    write_robot(ON("a", "b", "0.15 0.15 0", "0 1 0", "") ON("a", "c", "0.15 -0.15 0", "0 1 0", "")
                    ON("a", "d", "-0.15 0.15 0", "0 0 1", "type='revolute' r='0.01'")
                        ON("d", "e", "0 0 0", "0 1 0", "")
                            ON("a", "f", "-0.15 -0.15 0", "0 0 -1", "type='revolute' r='0.01'")
                                ON("f", "g", "0 0 0", "0 1 0", ""));
    assert_contains(solved_problem("r.xacro", "a steered car"), "joints: {d: -1, f: 1}");
    double x, y;
    drive("drive,steer", "8,0.4", &x, &y);
    cr_assert(x > 0.3 && y > 0.1, "%g %g", x, y);
}

Test(init, a_multirotor_hovers_on_its_weight)
{
    write_robot(
        ON("a", "b", "0.2 0.2 0.03", "0 0 1", "") ON("a", "c", "-0.2 -0.2 0.03", "0 0 -1", "")
            ON("a", "d", "0.2 -0.2 0.03", "0 0 1", "") ON("a", "e", "-0.2 0.2 0.03", "0 0 1", ""));
    const char *text = solved_problem("r.xacro", "a multirotor with 4 rotors");
    assert_contains(text, formatted("it hovers at %.3g\n", 4.8 * 9.81 / 4));
    assert_contains(text, "thrusters: {c: -1, d: 1, b: -1, e: 1}");
    output_of("kinobench solve p.yaml -p dirt --iterations 3000");
}

Test(init, a_quadruped_with_straight_legs_is_given_bent_knees)
{
    write_robot("<xacro:macro name='leg' params='n x y'>" ON("a", "h${n}", "${x} ${y} 0", "0 1 0",
                                                             "type='revolute' r='0.02'")
                    ON("h${n}", "k${n}", "0 0 -0.1", "0 1 0",
                       "type='revolute' r='0.02' at='-0.08'") "</xacro:macro>"
                                                              "<xacro:leg n='1' x='0.15' "
                                                              "y='0.12'/><xacro:leg n='2' x='0.15' "
                                                              "y='-0.12'/>"
                                                              "<xacro:leg n='3' x='-0.15' "
                                                              "y='0.12'/><xacro:leg n='4' "
                                                              "x='-0.15' y='-0.12'/>");
    const char *start = strstr(solved_problem("r.xacro", "a robot with 4 legs"), "\nstart:");

    /* Two links of 0.1 m that span 0.14 m meet at a right angle. */
    cr_assert_float_eq(fabs(strtod(strstr(start, "k1: ") + 4, NULL)), 2 * acos(0.7), 0.03, "%s",
                       start);
}

Test(init, an_arm_keeps_its_fingers_still_and_moves_with_its_file)
{
    write_robot(
        "<xacro:arg name='elbow' default='d'/>" ON("a", "b", "0 0 0.1", "0 0 1", "type='revolute'")
            ON("b", "c", "0 0 0.1", "0 1 0", "type='revolute'") ON("c", "$(arg elbow)", "0 0 0.3",
                                                                   "0 1 0", "type='revolute'")
                ON("$(arg elbow)", "e", "0.02 0 0.3", "1 0 0", "type='prismatic' r='0.01'")
                    ON("$(arg elbow)", "f", "-0.02 0 0.3", "1 0 0", "type='prismatic' r='0.01'"));
    assert_contains(solved_problem("r.xacro --arg 'elbow=#1: \"x\"'", "a fixed arm of 3 joints"),
                    "    e: 0\n    f: 0\n");
    output_of("mkdir -p old/robots old/problems && mv r.xacro old/robots && kinobench init "
              "old/robots/r.xacro -o old/problems/p.yaml && "
              "mv old new && kinobench show new/problems/p.yaml");
    output_of("kinobench init new/robots/r.xacro > new/q.yaml && kinobench show new/q.yaml");
}

Test(init, a_pole_on_a_cart_swings_freely_from_hanging)
{
    write_robot(ON("a", "b", "0 0 0", "1 0 0", "type='prismatic' mass='1'")
                    ON("b", "c", "0 0 0", "0 1 0", "at='0.3'"));
    const char *text = solved_problem("r.xacro", "a mechanism with a pendulum");
    assert_contains(text, "swings freely");
    assert_contains(text, "3.14159\ngoal:");
    assert_contains(text, "    c: 0\n");
}

Test(init, what_it_cannot_take_is_refused_and_nothing_is_written)
{
    write_robot("");
    write_file("p.yaml", "mine");
    static const char *const cases[][2] = {
        {"r.xacro -o p.yaml", "there is nothing to drive"},
        {"r.xacro -o ./r.xacro", "would replace the robot's own file"},
        {"r.xacro --arg n -o p.yaml", "expected NAME=VALUE"},
        {"none.urdf -o p.yaml", "cannot read none.urdf"},
        {"p.yaml", "this is not XML"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const outcome result = shell("kinobench init %s", cases[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
    cr_assert_str_eq(read_file("p.yaml"), "mine");
}

Test(init, published_robots_are_recognised)
{
    solved_problem(test_data("robots/husky/husky.urdf"), "a skid-steer");
    solved_problem(test_data("robots/turtlebot3_description/urdf/turtlebot3_burger.urdf"),
                   "a differential drive");
    solved_problem(test_data("robots/crazyflie/cf2x.urdf"), "a multirotor with 4 rotors");
}

Test(init, an_mjcf_file_keeps_its_own_actuators)
{
    require_engine("mujoco");
    write_file("m.xml",
               "<!-- a > b --><mujoco><worldbody><body><joint name='j' axis='0 1 0' ref='30'/>"
               "<geom type='capsule' size='0.02' fromto='0 0 0 0.3 0 0'/></body></worldbody>"
               "<actuator><motor name='u' joint='j' ctrlrange='-1 1'/></actuator></mujoco>");
    const char *text = solved_problem("m.xml", "a mechanism with a pendulum");
    assert_contains(text, "u: [-1, 1]");
    assert_contains(text, "j: 2.0944\ngoal:"); /* 30 degrees, and a quarter turn down */
    solved_problem(test_data("mjcf/cheetah.xml"), "a robot that travels in a plane");
}
