/* The library's first program, the man page and the completion, on an installation of this build.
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

Test(installation, the_librarys_first_program_works)
{
    const char *page = read_file(formatted("%s/docs/guides/library.md", KB_TEST_SOURCE));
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
