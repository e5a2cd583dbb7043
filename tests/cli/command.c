#include "cli/command.h"

#include "bench/runner/build_info.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(command, .init = sandbox_enter, .fini = sandbox_leave);

static const kb_command sample = {
    .name = "sample",
    .arguments = {{"SUITE", "a suite"}, {"LOG", "logs", .optional = true, .repeats = true}},
    .options = {{"output", 'o', "FILE", "where to", .required = true},
                {"set", .value = "KEY=VALUE", .repeats = true},
                {"dry-run"}},
};

static kb_status parse(kb_call *call, kb_error *error, const char **words)
{
    int count = 0;
    while (words[count])
        count++;
    return kb_call_parse(call, &sample, count, words, error);
}

#define WORDS(...) ((const char *[]){"sample", __VA_ARGS__, NULL})

Test(command, options_and_arguments_mix_and_stay_as_typed)
{
    kb_call call;
    kb_error error;
    cr_assert_eq(parse(&call, &error,
                       WORDS("--set", "a=-1", "-", "-oold", "--set=b=1e3", "x y", "--output", "-5",
                             "--", "--dry-run")),
                 KB_OK);
    cr_assert_eq(call.arguments.count, 3);
    cr_assert_str_eq(kb_call_argument(&call, 0), "-");
    cr_assert_str_eq(kb_call_argument(&call, 2), "--dry-run");
    cr_assert_null(kb_call_argument(&call, 3));
    cr_assert_str_eq(kb_call_option(&call, "output"), "-5");
    cr_assert_eq(kb_call_values(&call, "set")->count, 2);
    cr_assert_str_eq(kb_call_values(&call, "set")->items[1], "b=1e3");
    cr_assert_not(kb_call_flag(&call, "dry-run"));
    kb_call_free(&call);
}

static void assert_refused(const char **words, const char *message)
{
    kb_call call;
    kb_error error;
    cr_assert_eq(parse(&call, &error, words), KB_BAD_INPUT, "%s", message);
    cr_assert_str_eq(error.message, message);
    kb_call_free(&call);
}

Test(command, bad_usage_names_its_cause)
{
    assert_refused(WORDS("-o", "f"), "sample needs SUITE: a suite");
    assert_refused(WORDS("s"), "sample needs --output: where to");
    assert_refused(WORDS("s", "-o"), "-o needs a value");
    assert_refused(WORDS("s", "--dry-run=no"), "--dry-run takes no value");
    assert_refused(WORDS("--ouput=f"), "unknown option --ouput for sample; did you mean --output?");
    assert_refused(WORDS("--banana"), "unknown option --banana for sample");
}

Test(command, every_command_has_help_with_an_example)
{
    const outcome overview = shell("kinobench --help");
    assert_exit(overview, 0);
    for (size_t i = 0; kb_command_at(i); i++) {
        const char *name = kb_command_at(i)->name;
        const outcome help = shell("kinobench %s --help", name);
        assert_exit(help, 0);
        assert_contains(overview.out, formatted("\n  %s ", name));
        cr_assert(strstr(help.out, "\nExample"), "%s", name);
        assert_contains(strstr(help.out, "\nExample"), formatted("kinobench %s", name));
        cr_assert_str_eq(shell("kinobench help %s", name).out, help.out);
    }
}

Test(command, bad_usage_exits_2_with_nothing_on_standard_output)
{
    const char *const cases[][2] = {
        {"", "usage: kinobench COMMAND"},
        {"hepl", "did you mean \"help\"?"},
        {"help a b", "unexpected argument \"b\"\nusage: kinobench help"},
        {"-j 2 help", "options come after its name"}};
    for (size_t i = 0; i < 4; i++) {
        const outcome result = shell("kinobench %s", cases[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
        cr_assert_str_empty(result.out);
    }
}

Test(command, a_failed_write_to_standard_output_exits_3)
{
    const outcome result = shell("kinobench --help >/dev/full");
    assert_exit(result, 3);
    assert_contains(result.err, "cannot write to standard output");
}

Test(command, the_build_knows_itself_and_its_machine)
{
    const kb_build_info build = kb_this_build();
    const outcome version = shell("kinobench --version");
    assert_contains(version.out, formatted("kinobench %s (commit %s", build.version, build.commit));
    cr_assert_str_eq(formatted("%s\n", build.host), shell("uname -n").out);
    const outcome model = shell("grep -m1 '^model name' /proc/cpuinfo");
    if (model.code == 0)
        assert_contains(model.out, formatted(": %s\n", build.cpu));
}
