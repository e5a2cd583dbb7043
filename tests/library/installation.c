/* The tutorials, the man page and the completion, on an installation of this build.
 * scripts/check-install tries the rest. */
#include "cli/command.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static void install(void)
{
    sandbox_enter();
    const outcome installed =
        shell("cmake --install '%s' --prefix \"$PWD/prefix\" --component main", build_folder());
    assert_exit(installed, 0);
}

TestSuite(installation, .init = install, .fini = sandbox_leave, .timeout = 300);

/* Runs a page's blocks of shell as one script. Each block of C must be part of `source`. */
static const char *follow(const char *page, const char *source)
{
    const char *text = read_file(formatted("%s/docs/%s", KB_TEST_SOURCE, page)), *script = "";
    const char *code = read_file(formatted("%s/examples/%s", KB_TEST_SOURCE, source));
    for (const char *block = text; (block = strstr(block, "\n```"));
         block = strstr(block, "\n```") + 4) {
        const char *body = strchr(block + 1, '\n') + 1;
        const char *lines = formatted("%.*s", (int)(strstr(body, "```") - body), body);
        if (strncmp(block, "\n```sh\n", 7) == 0)
            script = formatted("%s%s", script, lines);
        if (strncmp(block, "\n```c\n", 6) == 0)
            assert_contains(code, lines);
        block = body - 1;
    }
    write_file("tutorial.sh", script);
    const outcome followed =
        shell("PATH=\"$PWD/prefix/bin:$PATH\" CMAKE_PREFIX_PATH=\"$PWD/prefix\" "
              "PKG_CONFIG_PATH=\"$(dirname \"$(find \"$PWD\" -name kinobench.pc)\")\" sh -ex "
              "tutorial.sh");
    assert_exit(followed, 0);
    return followed.out;
}

Test(installation, the_tutorial_on_robots_works)
{
    const char *printed = follow("add-your-robot.md", "boat.c");
    assert_contains(printed, "dirt on skater: solved");
    assert_contains(printed, "rrt on river: solved");
    cr_expect_str_eq(
        queried("my-robot/boats.db", "SELECT count(*), sum(status = 'solved') FROM runs"), "8,8\n");
}

Test(installation, the_tutorial_on_planners_works)
{
    follow("benchmark-your-planner.md", "planner.c");
    cr_expect_str_eq(
        queried("my-planner/mine.db",
                "SELECT DISTINCT planner FROM runs WHERE status = 'solved' ORDER BY 1"),
        "greedy-rrt\npython-rrt\nrrt\n");
    assert_contains(read_file("my-planner/mine.html"), "python-rrt");
}

Test(installation, the_librarys_first_program_works)
{
    const char *page = read_file(formatted("%s/docs/library.md", KB_TEST_SOURCE));
    const char *code = strstr(page, "```c\n") + 5, *script = strstr(page, "```sh\n") + 6;
    write_file("twice.c", formatted("%.*s", (int)(strstr(code, "```") - code), code));
    write_file("build.sh", formatted("%.*s", (int)(strstr(script, "```") - script), script));
#ifdef __SANITIZE_ADDRESS__
    assert_exit(shell("sed -i 's/^cc /cc -fsanitize=address,undefined /' build.sh"), 0);
#endif
    const outcome ran = shell(
        "PKG_CONFIG_PATH=\"$(dirname \"$(find \"$PWD\" -name kinobench.pc)\")\" sh -e build.sh");
    assert_exit(ran, 0);
    cr_expect(strstr(ran.out, "\ncost ") && !strstr(ran.out, "inf"), "%s", ran.out);
}

Test(installation, the_man_page_has_every_command_and_option)
{
    const char *page = shell("sed 's/\\\\&//g; s/\\\\-/-/g' prefix/share/man/man1/kinobench.1").out;
    for (size_t i = 0; kb_command_at(i); i++) {
        const kb_command *command = kb_command_at(i);
        assert_contains(page, formatted(".SS kinobench %s", command->name));
        for (size_t j = 0; j < kb_command_option_count(command); j++)
            assert_contains(page, formatted("--%s\\fI", command->options[j].name));
    }
}

static const char *completed(const char *line)
{
    return shell("bash -c '. prefix/share/bash-completion/completions/kinobench; "
                 "COMP_WORDS=(kinobench %s); "
                 "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _kinobench; echo \"${COMPREPLY[*]}\"'",
                 line)
        .out;
}

Test(installation, the_shell_completes_commands_options_and_names)
{
    cr_expect_str_eq(completed("sol"), "solve\n");
    cr_expect_str_eq(completed("solve --plan"), "--planner\n");
    cr_expect_str_eq(completed("solve pendulum-sw"), "pendulum-swingup\n");
    cr_expect_str_eq(completed("solve x -p sparse"), "sparse-rrt\n");
    cr_expect_str_eq(completed("run qui"), "quick\n");
    cr_expect_str_eq(completed("run -o -"), "\n");
    cr_expect_str_eq(completed("plot x.db succ"), "success\n");
}
