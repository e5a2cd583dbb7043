#include "problems/xacro/xacro.h"

#include "core/base/array.h"
#include "problems/urdf/packages.h"
#include "support/planning.h"
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static void enter(void)
{
    sandbox_enter();
    unsetenv("ROS_PACKAGE_PATH");
    unsetenv("AMENT_PREFIX_PATH");
}

TestSuite(xacro, .init = enter, .fini = sandbox_leave);

/* What the robot's children expand to, without places and line ends; or the message. */
static const char *expanded(const char *body)
{
    write_file("r.xacro", formatted("<robot>%s</robot>", body));
    kb_files files = {0};
    const kb_file *file;
    kb_text text = {0}, bare = {0};
    kb_error error;
    assert_ok(kb_files_read(&files, "r.xacro", &file, &error), error);
    const kb_status status =
        kb_xacro_write(&files, &(kb_xacro_request){.path = "r.xacro"}, &text, &error);
    for (const char *at = status == KB_OK ? strstr(text.data, "<robot") : ""; *at;) {
        if (*at == '\n')
            at += strspn(at, "\n ");
        else if (strncmp(at, "<?", 2) == 0)
            at = strstr(at, "?>") + 2;
        else
            kb_text_append(&bare, at++, 1);
    }
    const int size = (int)bare.size - (int)strlen("<robot></robot>");
    const char *result = status != KB_OK ? formatted("%s", error.message)
                         : size < 0      ? ""
                                         : formatted("%.*s", size, bare.data + strlen("<robot>"));
    kb_text_free(&text);
    kb_text_free(&bare);
    kb_files_free(&files);
    return result;
}

#define PROPERTY(name, value) "<xacro:property name='" name "' value='" value "'/>"
#define MACRO(name, params, body)                                                                  \
    "<xacro:macro name='" name "' params=\"" params "\">" body "</xacro:macro>"

/* Each answer is Python 3.11's. */
Test(xacro, expressions_give_what_python_gives)
{
    static const char *const cases[][2] = {
        {"1 + 2 * 3 - 4 / 8", "6.5"},
        {"255/255, 7 // 2, -7 // 2, -7 % 3, 7.5 % -2, 1./12",
         "(1.0, 3, -4, 2, -0.5, 0.08333333333333333)"},
        {"-2 ** 2, 2 ** -1, 2 ** 3 ** 2, (-2) ** 3, 9 ** 0.5, 0.1 ** 2",
         "(-4, 0.5, 512, -8, 3.0, 0.010000000000000002)"},
        {"1e-5, 1e16, 100000.0, 0.1 + 0.2, -0.0, .5e1, -0",
         "(1e-05, 1e+16, 100000.0, 0.30000000000000004, -0.0, 5.0, 0)"},
        {"pi / 2, radians(30), degrees(pi), sqrt(2), math.cos(0), pow(2, 3)",
         "(1.5707963267948966, 0.5235987755982988, 180.0, 1.4142135623730951, 1.0, 8.0)"},
        {"[round(f(0.3), 12) for f in (sin, cos, tan, asin, acos, atan, exp, log)]",
         "[0.295520206661, 0.955336489126, 0.30933624961, 0.304692654015, 1.266103672779, "
         "0.291456794478, 1.349858807576, -1.203972804326]"},
        {"round(2.5), round(2.675, 2), floor(-0.5), ceil(0.5), abs(-3), int(-2.9), int('12'), "
         "float('1')",
         "(2, 2.67, -1, 1, 3, -2, 12, 1.0)"},
        {"1 < 2 <= 2, 1 < 2 > 3, (1 < 2) == True, 'a' < 'b', 1 == 1.0, '1' != 1",
         "(True, False, True, True, True, True)"},
        {"not 1 == 2, 0 or 'x', 1 and [], None is None, 1 is not None, True + True",
         "(True, 'x', [], True, True, 2)"},
        {"'a' if 0 else 'b' if 1 else 1 / 0", "b"},
        {"'y' in 'xyz', 3 not in [1, 2], 'a' in dict(a=1), [1] == [1], () == []",
         "(True, True, True, True, False)"},
        {"'ab' * 2 + \"c\", [0] * 2 + [1], 2 * (1,)", "('ababc', [0, 0, 1], (1, 1))"},
        {"'a b  c'.split(), 'a,,b'.split(','), '-'.join('abc'), ' a '.strip(), 'aXa'.replace('a', "
         "'bb')",
         "(['a', 'b', 'c'], ['a', '', 'b'], 'a-b-c', 'a', 'bbXbb')"},
        {"'Left'.lower(), 'left'.upper(), 'ur5e'.startswith('ur'), 'ur5e'.endswith('5'), "
         "'abc'.find('c')",
         "('left', 'LEFT', True, False, 2)"},
        {"'abcde'[1:-1], 'abcde'[::-2], [1, 2, 3][-1], [1, 2, 3][5:], 'abc'[:1]",
         "('bcd', 'eca', 3, [], 'a')"},
        {"'%s_%02d: %.2f%%' % ('j', 3, 1 / 3)", "j_03: 0.33%"},
        {"min(3, 1, 2), max([1, 2.5]), sum(range(5)), len('abc'), sorted([3, 1, 2]), any([]), "
         "all([1])",
         "(1, 2.5, 10, 3, [1, 2, 3], False, True)"},
        {"[a * b for a, b in zip([1, 2, 3], range(4, 0, -2)) if a], [[i for i in 'ab']]",
         "([4, 4], [['a', 'b']])"},
        {"list(map(float, '1 2'.split())), list(enumerate('a')), list(reversed([1, 2]))",
         "([1.0, 2.0], [(0, 'a')], [2, 1])"},
        {"{'a': 1, 2: [3]}, dict([('a', 1)], b=2, **{'c': 3}), {'a': 1}.get('b', 0), list({'a': "
         "1}.items())",
         "({'a': 1, 2: [3]}, {'a': 1, 'b': 2, 'c': 3}, 0, [('a', 1)])"},
        {"isinstance(1, int), isinstance('', (list, str)), bool(''), str(1.50)",
         "(True, True, False, '1.5')"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++)
        cr_expect_str_eq(expanded(formatted("<![CDATA[${%s}]]>", cases[i][0])), cases[i][1], "%s",
                         cases[i][0]);
}

Test(xacro, properties_and_macros_follow_their_scopes)
{
    static const char *const cases[][2] = {
        {PROPERTY("a", "${b * 2}") PROPERTY("b", "2") "${a}", "4"},
        {PROPERTY("a", "1") "<xacro:property name='a' value='${a + 1}' lazy_eval='false'/>${a}",
         "2"},
        {PROPERTY("a", "1") "<xacro:property name='a' default='2'/><xacro:property name='b' "
                            "default='3'/>${a}${b}",
         "13"},
        {"<xacro:property name='a' value=\"'007'\"/>" PROPERTY("b", "007")
             PROPERTY("c", "1_0") "${b + 1} ${c}",
         "8 1_0"},
        {PROPERTY("a", "1") MACRO("m", "", PROPERTY("a", "2") "${a}") "<xacro:m/>${a}", "21"},
        {MACRO("in", "",
               "<xacro:property name='a' value='2' scope='parent'/><xacro:property name='g' "
               "value='3' scope='global'/>") MACRO("out", "", "<xacro:in/>${a}")
             PROPERTY("a", "1") "<xacro:out/>${a}${g}",
         "213"},
        {PROPERTY("x", "5") MACRO("m", "x:=^ y:=^|6 z := 'a b' w=${x + 2} v:=''",
                                  "${x},${y},${z},${w},${v}") "<xacro:m/>",
         "5,6,a b,7,"},
        {MACRO(
             "m", "*one **all",
             "<xacro:insert_block name='all'/><xacro:insert_block name='one'/><xacro:insert_block "
             "name='one'/>") "<xacro:m><a x='${1 + 1}'/><b><c/><d/></b></xacro:m>",
         "<c/><d/><a x=\"2\"/><a x=\"2\"/>"},
        {"<xacro:property name='p'><a x='${n}'/></xacro:property>" MACRO(
             "m", "n", "<xacro:insert_block name='p'/>") "<xacro:m n='4'/>",
         "<a x=\"4\"/>"},
        {MACRO("m", "n",
               "<xacro:if value='${n}'>${n}<xacro:m n='${n - 1}'/></xacro:if>") "<xacro:call "
                                                                                "macro='m' n='3'/>",
         "321"},
        {"<xacro:if value='true'>a</xacro:if><xacro:unless value='0'>b</xacro:unless><xacro:if "
         "value='False'>${nothing}</xacro:if>",
         "ab"},
        {"<xacro:element xacro:name='${\"a\"}'><xacro:attribute name='b' "
         "value='${1}'/></xacro:element>",
         "<a b=\"1\"/>"},
        {"<xacro:arg name='n' default='2'/>$(arg n) ${$(arg n) * 2} $(eval n + int(arg('n')))",
         "2 4 4"},
        {"$(env HERE) $(optenv HERE no) $(optenv NOT_HERE 0 1  2)$(optenv NOT_HERE) $(find p)/a",
         "yes yes 0 1 2 package://p/a"},
        {"$${a} $$(b) $ $c", "${a} $(b) $ $c"},
        {"<property name='a' value='1'/><macro name='wheel'><link name='${a}'/></macro><wheel/>",
         "<link name=\"1\"/>"},
        {MACRO("inertial", "", "<inertial/>") "<xacro:inertial/>", "<inertial/>"},
        {"<gazebo>$(arg unknown)</gazebo><link name='&quot;&lt;'/>", "<link name=\"&#34;&#60;\"/>"},
    };
    setenv("HERE", "yes", 1);
    for (size_t i = 0; i < KB_COUNT(cases); i++)
        cr_expect_str_eq(expanded(cases[i][0]), cases[i][1], "%s\ngave %s", cases[i][0],
                         expanded(cases[i][0]));
}

Test(xacro, includes_take_namespaces_wildcards_and_yaml)
{
    output_of("mkdir parts");
    write_file("parts/b.xacro",
               "<robot>" PROPERTY("n", "2") MACRO("m", "k", "${n * k}") "b</robot>");
    write_file("parts/a.xacro",
               "<robot>a<xacro:property name='y' value='${xacro.load_yaml(\"y.yaml\")}' "
               "lazy_eval='false'/></robot>");
    write_file("parts/y.yaml",
               "a: &a {Up: !degrees 180, up: '1', on: yes}\nb: {<<: *a, up: [1.0, ~]}\n");
    cr_assert_str_eq(expanded("<xacro:include filename='parts/*.xacro'/>${y.a.Up} ${y['a']['up'] * "
                              "2} ${y.b.up} ${y.b[True]}"),
                     "ab3.141592653589793 11 [1.0, None] True");
    cr_assert_str_eq(
        expanded(PROPERTY(
            "n", "7") "<xacro:include filename='parts/b.xacro' ns='s'/><xacro:s.m k='${n}'/>,${s.n}"
                      "<xacro:include filename='none' optional='true'/>"),
        "b14,2");
}

Test(xacro, faults_are_named_where_they_were_written)
{
    static const char *const cases[][2] = {
        {PROPERTY("length", "1") "\n<a b='${lenght}'/>",
         "r.xacro:2: unknown property or function \"lenght\"; did you mean \"length\"?"},
        {"\n" PROPERTY("a", "${1 / 0}") "\n<a b='${a}'/>",
         "r.xacro:2: division by zero (from r.xacro:3)"},
        {"<xacro:include filename='part.xacro'/>\n\n<xacro:m/>",
         "part.xacro:2: in \"1 +\", expected a value at the end (from r.xacro:3)"},
        {MACRO("wheel", "side", "") "<xacro:weel/>",
         "unknown macro \"weel\"; did you mean \"wheel\"?"},
        {MACRO("wheel", "side", "") "<xacro:wheel/>", "the macro \"wheel\" needs \"side\""},
        {MACRO("wheel", "side", "") "<xacro:wheel sid='1'/>",
         "unknown parameter \"sid\"; did you mean \"side\"?"},
        {"<xacro:if value='maybe'/>", "neither true nor false"},
        {"$(arg model)", "give it with args: {model: VALUE}"},
        {"$(env NOT_HERE)", "NOT_HERE is not set"},
        {"$(command ls)", "$(command ls) is not understood"},
        {"${open('r.xacro')}", "unknown property or function \"open\""},
        {"${''.__class__}", "a string has no member \"__class__\""},
        {"${xacro.fatal('no such model:', 5)}", "r.xacro:1: no such model: 5"},
        {"<xacro:include filename='$(find gone)/a'/>",
         "add the folder that holds the package gone"},
        {"<xacro:include filename='.'/>", "it is not a file"},
        {PROPERTY("a", "${b}") PROPERTY("b", "${a}") "${a}", "\"a\" is defined by itself"},
        {MACRO("m", "", "<xacro:m/>") "<xacro:m/>", "nested past the limit"},
        {"<xacro:include filename='r.xacro'/>", "nested past the limit"},
        {MACRO("m", "n",
               "<xacro:if value='${n}'><xacro:m n='${n - 1}'/><xacro:m n='${n - "
               "1}'/></xacro:if>") "<xacro:m n='60'/>",
         "more than the limit"},
        {MACRO("m", "s", "<xacro:m s='${s}${s}'/>") "<xacro:m s='ha'/>", "more than the limit"},
        {MACRO("m", "n **b",
               "<xacro:unless value='${n}'><xacro:insert_block "
               "name='b'/></xacro:unless><xacro:if value='${n}'><xacro:m n='${n - 1}'>"
               "<b><a><xacro:insert_block name='b'/><xacro:insert_block "
               "name='b'/></a><a><xacro:insert_block "
               "name='b'/></a></b></xacro:m></xacro:if>") "<xacro:m "
                                                          "n='40'><b><a/></b></xacro:m>",
         "the expansion is past the limit"},
    };
    write_file("part.xacro",
               "<robot><xacro:macro name='m'>\n<a b='${1 +}'/></xacro:macro></robot>");
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const char *message = expanded(cases[i][0]);
        cr_expect(strstr(message, cases[i][1]), "%s\ngave %.300s", cases[i][0], message);
    }
}

static const char *found(const char *from, const char *name)
{
    kb_files files = {0};
    const kb_file *file;
    kb_error error;
    const char *text = kb_package_read(&files, from, name, &file, &error) == KB_OK
                           ? file->bytes.data
                           : error.message;
    text = formatted("%s", text);
    kb_files_free(&files);
    return text;
}

Test(xacro, packages_are_found_by_the_environment_then_near_the_file)
{
    output_of("for d in ws/src/bot-main ws/src/group/parts-2 path/deep/other path/hidden/p "
              "prefix/share/parts loose/parts; do "
              "mkdir -p $d/meshes $d/urdf; printf $d > $d/meshes/m; touch $d/urdf/r; done; touch "
              "path/hidden/CATKIN_IGNORE");
    static const char manifest[] = "<package><name>\n parts </name></package>",
                      from[] = "ws/src/bot-main/urdf/r";
    write_file("ws/src/bot-main/package.xml", "<package><name>bot</name></package>");
    write_file("ws/src/group/parts-2/package.xml", manifest);
    write_file("path/deep/other/package.xml", manifest);
    write_file("path/hidden/p/package.xml", manifest);

    static const char *const own[] = {"package://bot/meshes/m",
                                      "file://$(find bot)/meshes/m",
                                      "model://bot/meshes/m",
                                      "../meshes/m",
                                      "meshes/m",
                                      "package://meshes/m",
                                      "file:///home/author/bot/meshes/m"};
    for (size_t i = 0; i < KB_COUNT(own); i++)
        cr_expect_str_eq(found(from, own[i]), "ws/src/bot-main", "%s", own[i]);
    cr_assert_str_eq(found(from, "package://parts/meshes/m"), "ws/src/group/parts-2");
    cr_assert_str_eq(found("loose/parts/urdf/r", "package://parts/meshes/m"), "loose/parts");
    setenv("ROS_PACKAGE_PATH", "nowhere::path/hidden:path", 1);
    cr_assert_str_eq(found(from, "package://parts/meshes/m"), "path/deep/other");
    setenv("AMENT_PREFIX_PATH", "prefix", 1);
    cr_assert_str_eq(found(from, "package://parts/meshes/m"), "prefix/share/parts");
    assert_contains(found(from, "package://parts/meshes/n"),
                    "cannot find package://parts/meshes/n");
}

static void write_pendulum(void)
{
    output_of("mkdir -p robot/urdf");
    write_file("robot/package.xml", "<package><name>swing</name></package>");
    write_file("robot/urdf/rod.xacro",
               "<robot>" MACRO("rod", "length",
                               "<link name='rod'><inertial><origin xyz='0 0 ${-length}'/><mass "
                               "value='$(optenv MASS 1)'/>"
                               "</inertial>\n<collision><geometry><sphere radius='${length / "
                               "10}'/></geometry></collision></link>") "</robot>");
    write_file(
        "robot/urdf/r.xacro",
        "<robot><xacro:arg name='length' default='1'/><xacro:include filename='$(find "
        "swing)/urdf/rod.xacro'/>\n"
        "<link name='base'/>\n<xacro:rod length='$(arg length)'/><joint name='hinge' "
        "type='continuous'><parent link='base'/>"
        "<child link='rod'/><axis xyz='0 1 0'/><limit effort='30' velocity='8'/></joint></robot>");
    write_file("p.yaml",
               "{robot: {urdf: robot/urdf/r.xacro, args: {length: 0.5}, controls: {hinge: {}}},"
               " start: {hinge: 0}, goal: {state: {hinge: 1}, radius: 0.2}}");
    write_file("arm.yaml", "{robot: arm, arm: {file: robot/urdf/r.xacro, args: {length: 2}},"
                           " start: [0], goal: {state: [1], radius: 0.2}}");
}

Test(xacro, a_stored_run_repeats_and_exports_without_its_files_or_environment)
{
    write_pendulum();
    write_file(
        "s.yaml",
        "{problems: [p.yaml, arm.yaml, {use: p.yaml, name: long, robot: {args: {length: 0.7}}}],"
        " planners: [rrt], runs: 1, budget: {iterations: 100}}");
    output_of("MASS=2 kinobench run s.yaml -o r.db && rm -r robot && for i in 1 2 3; do kinobench "
              "rerun r.db $i || exit; done");
    cr_assert_str_eq(answer("r.db", "SELECT count(DISTINCT hash) FROM problems"), "3\n");
    output_of("kinobench export r.db --suite out && kinobench run out/s.yaml -o r.db");
    cr_assert_str_eq(answer("r.db", "SELECT count(*) FROM runs"), "3\n");
}

Test(xacro, a_problem_hears_of_faults_in_the_urdf_and_in_its_arguments)
{
    write_pendulum();
    assert_contains(shell("kinobench solve p.yaml --set robot.args.length=-1").err,
                    "rod.xacro:2: \"radius\" of <sphere> must be at least 0");
    assert_contains(shell("kinobench solve p.yaml --set robot.args.lenght=1").err,
                    "has no argument \"lenght\"; did you mean \"length\"?");
}

Test(xacro, the_program_runs_only_on_request)
{
    write_pendulum();
    write_file("xacro",
               "#!/bin/sh\necho \"$@\" > called\necho '<robot><link name=\"theirs\"/></robot>'\n");
    output_of("chmod +x xacro; PATH=.:$PATH kinobench show p.yaml");
    cr_assert_not(file_exists("called"));
    assert_contains(shell("PATH=.:$PATH kinobench solve p.yaml --set robot.xacro=program").err,
                    "unknown joint \"hinge\"");
    cr_assert_str_eq(read_file("called"), "./robot/urdf/r.xacro length:=0.5\n");
}
