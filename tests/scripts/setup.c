/* The scripts on a make-believe machine, whose programs are all mock.sh. */
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <string.h>

#define ENGINES                                                                                    \
    "KINOBENCH_BULLET_ROOT=/bullet KINOBENCH_MUJOCO_ROOT=/mujoco KINOBENCH_PYTHON=python3"
#define MOCK KB_TEST_SOURCE "/tests/scripts/mock.sh"

static void make_fresh_debian(void)
{
    sandbox_enter();
    const outcome made =
        shell("mkdir bin installed 'my copy' && cp -r '%s/scripts' '%s/.ci' my*/ &&"
              "for p in bash env dirname nproc cat rm ln mkdir grep sed tail nice; do"
              "  ln -s \"$(command -v $p)\" bin/; done &&"
              "for p in id sudo apt-get dpkg; do ln -s '%s' bin/$p; done",
              KB_TEST_SOURCE, KB_TEST_SOURCE, MOCK);
    assert_exit(made, 0);
    write_file("my copy/scripts/check-install", "echo installation checked >>\"$MACHINE/calls\"\n");
    write_file("my copy/scripts/count-instructions", "exit \"${COUNTS_CODE:-0}\"\n");
    write_file("my copy/scripts/check-wheel", "echo wheel checked >>\"$MACHINE/calls\"\n");
    write_file("my copy/scripts/benchmark", "exit 0\n");
}

TestSuite(scripts, .init = make_fresh_debian, .fini = sandbox_leave);

static outcome run(const char *variables, const char *script)
{
    return shell(": >calls; env -i MACHINE=\"$PWD\" PATH=\"$PWD/bin\" DAEMON_FOLDER=bin MOCK='%s' "
                 "%s 'my copy'/%s",
                 MOCK, variables, script);
}

static bool called(const char *part)
{
    return strstr(read_file("calls"), part) != NULL;
}

Test(scripts, quickstart_installs_builds_runs_and_plots)
{
    const outcome result = run("", "scripts/quickstart");
    assert_exit(result, 0);
    cr_assert(file_exists("installed/libyaml-dev") && file_exists("installed/fonts-dejavu-core"));
    cr_assert(!called("sudo") && !called("criterion") && !called("clang"));
    cr_assert(called("cmake --preset release") && called("kinobench run quick -o quick.db"));
    cr_assert(called("success -o quick-success.svg") && called("cost -o quick-cost.png"));
    cr_assert(called("report quick.db -o quick-report.html"));
    cr_assert_str_eq(strstr(result.err, "my copy/quick-"), "my copy/quick-report.html\n");
}

Test(scripts, only_ci_installs_a_browser_and_requires_it)
{
    assert_exit(run("", "scripts/test"), 0);
    cr_assert(!called("chromium") && called("browser=\n"));
    write_file("my copy/scripts/lint", "exit 0\n");
    assert_exit(run(ENGINES, ".ci/run"), 0);
    cr_assert(file_exists("installed/chromium") && called("browser=1\n"));
    cr_assert(file_exists("installed/firefox-esr") && file_exists("bin/pdflatex"));
}

Test(scripts, only_ci_installs_ompl_and_a_compiler_for_it)
{
    assert_exit(run("", "scripts/test"), 0);
    cr_assert(!called("libompl-dev") && !called("g++"));
    write_file("my copy/scripts/lint", "exit 0\n");
    assert_exit(run(ENGINES, ".ci/run"), 0);
    cr_assert(file_exists("installed/libompl-dev") && file_exists("installed/g++"));
}

Test(scripts, only_what_is_missing_is_installed)
{
    run("", "scripts/quickstart");
    outcome result = run("", "scripts/quickstart");
    assert_exit(result, 0);
    cr_assert_not(called("apt-get"));

    shell("rm installed/libpopt-dev installed/gnuplot-nox"); /* gnuplot itself stays */
    result = run("", "scripts/quickstart");
    assert_exit(result, 0);
    cr_assert(called("--no-install-recommends libpopt-dev\n"));
}

Test(scripts, a_user_installs_through_sudo_and_builds_without)
{
    const outcome result = run("USER_ID=1000", "scripts/quickstart");
    assert_exit(result, 0);
    cr_assert(called("sudo env DEBIAN_FRONTEND=noninteractive apt-get") && !called("sudo cmake"));
}

Test(scripts, a_user_without_sudo_is_told_what_root_must_run)
{
    shell("rm bin/sudo");
    const outcome result = run("USER_ID=1000", "scripts/quickstart");
    assert_exit(result, 3);
    assert_contains(result.err, "apt-get install gcc libc6-dev cmake");
    cr_assert_not(called("apt-get"));
}

Test(scripts, another_system_is_told_the_packages)
{
    run("", "scripts/quickstart");
    shell("rm bin/apt-get bin/dpkg");
    outcome result = run("", "scripts/quickstart");
    assert_exit(result, 0);

    shell("rm installed/libjansson-dev");
    result = run("", "scripts/quickstart");
    assert_exit(result, 3);
    assert_contains(result.err, "Missing: jansson (library).");
    assert_contains(result.err, "  libjansson-dev\n");
}

Test(scripts, a_failed_installation_stops_it_but_a_failed_update_does_not)
{
    outcome result = run("APT_FAILS=install", "scripts/quickstart");
    assert_exit(result, 3);
    assert_contains(result.err, "The installation failed");
    result = run("APT_FAILS=update", "scripts/quickstart");
    assert_exit(result, 0);
}

Test(scripts, an_old_cmake_is_named)
{
    const outcome result = run("MOCK_CMAKE=3.18.4", "scripts/quickstart");
    assert_exit(result, 3);
    assert_contains(result.err, "3.21 or later, and this is 3.18.4");
}

Test(scripts, a_stale_build_folder_is_configured_afresh)
{
    shell("cd my*/ && mkdir build && touch build/CMakeCache.txt build/mine.db");
    const outcome result = run("", "scripts/quickstart");
    assert_exit(result, 0);
    cr_assert(file_exists("my copy/build/mine.db"));
}

Test(scripts, quickstart_plots_after_a_crashed_run_but_not_after_an_interrupt)
{
    cr_assert(run("RUN_CODE=1", "scripts/quickstart").code == 1 && called("kinobench plot"));
    cr_assert(run("RUN_CODE=130", "scripts/quickstart").code == 130 && !called("kinobench plot"));
}

Test(scripts, test_counts_every_preset_and_shows_skips)
{
    const outcome result =
        run("TEST_LOG='ok - a::b\nok - a::c\nok - a::d # SKIP no data'", "scripts/test");
    assert_exit(result, 0);
    cr_assert(called("libcriterion-dev") && called("--preset test") && called("--preset sanitize"));
    cr_assert(called("--preset threads") && called("--target test_threads"));
    assert_contains(result.out, "skipped: a::d # SKIP no data\n6 passed, 0 failed, 3 skipped\n");
}

Test(scripts, test_fails_with_a_test_or_with_its_program)
{
    const char *const faults[] = {"CTEST_CODE=8 TEST_LOG='ok - a::b\nnot ok - a::c'",
                                  "CTEST_CODE=8"};
    for (size_t i = 0; i < 2; i++) {
        const outcome result = run(faults[i], "scripts/test sanitize");
        assert_exit(result, 1);
        assert_contains(result.out, "1 passed, 1 failed, 0 skipped\n");
    }
}

Test(scripts, ci_finds_the_data_beside_the_checkout_and_fails_with_the_linters)
{
    shell("mkdir -p shared/data");
    write_file("my copy/scripts/lint", "exit 7\n");
    cr_assert_eq(run(ENGINES, ".ci/run").code, 7);
    cr_assert(called("clang-tidy shellcheck") && called("/shared/data\n"));
    cr_assert(called("installation checked") && called("wheel checked") && called("dpkg-dev"));
    run(ENGINES " KINOBENCH_TEST_DATA=/elsewhere", ".ci/run");
    cr_assert(called("data=/elsewhere\n"));
}

Test(scripts, ci_installs_valgrind_and_fails_with_the_counts_of_instructions)
{
    write_file("my copy/scripts/lint", "exit 0\n");
    cr_assert_eq(run(ENGINES " COUNTS_CODE=5", ".ci/run").code, 5);
    cr_assert(file_exists("installed/valgrind"));
}

Test(scripts, ci_requires_slurm_and_turns_off_only_the_services_that_it_installed)
{
    shell("for p in munged service systemctl; do ln -s '%s' bin/$p; done", MOCK);
    write_file("my copy/scripts/lint", "exit 0\n");
    assert_exit(run(ENGINES, ".ci/run"), 0);
    cr_assert(called("recommends slurmctld slurmd slurm-client\n") && called("slurm=1\n"));
    cr_assert(called("service slurmd stop") && called("systemctl disable slurmctld"));
    cr_assert_not(called("munge"));
}

Test(scripts, bullet_is_fetched_once_by_the_first_tool_that_can)
{
    shell("ln -s '%s' bin/micromamba && ln -s '%s' bin/conda", MOCK, MOCK);
    assert_exit(run("FETCH_FAILS=micromamba", "scripts/quickstart"), 0);
    cr_assert(called("conda create") && called("--channel conda-forge --no-deps bullet-cpp"));
    assert_exit(run("", "scripts/test"), 0);
    cr_assert(called("my copy/build/bullet\n") && !called("--no-deps"));
    assert_exit(run("KINOBENCH_BULLET_ROOT=mine", "scripts/test"), 0);
    cr_assert(called("/mine\n") && !called("my copy/mine"));
}

Test(scripts, bullet_is_optional_except_in_ci)
{
    outcome result = run("", "scripts/test");
    assert_exit(result, 0);
    assert_contains(result.err, "without Bullet");
    result = run("", ".ci/run");
    assert_exit(result, 3);
    assert_contains(result.err, "Bullet is required in CI");
}

Test(scripts, a_user_without_conda_gets_one_line_that_adds_the_engines)
{
    const char *said = run("", "scripts/quickstart").err;
    assert_contains(said, "\n  apt-get install -y curl ca-certificates bzip2 && curl -fL ");
    assert_contains(said, " | tar -xjC /usr/local bin/micromamba && /");
    assert_contains(said, "/my\\ copy/scripts/quickstart\n");
    cr_assert_not(called("curl"));
    cr_assert_null(strstr(run(ENGINES, "scripts/quickstart").err, "curl"));
    shell("ln -s '%s' bin/conda", MOCK);
    cr_assert_null(strstr(run("FETCH_FAILS=conda", "scripts/quickstart").err, "curl"));
}

Test(scripts, mujoco_is_fetched_as_bullet_is_and_required_in_ci)
{
    assert_contains(run("", "scripts/test").err, "without MuJoCo");
    const outcome result = run("KINOBENCH_BULLET_ROOT=/bullet", ".ci/run");
    assert_exit(result, 3);
    assert_contains(result.err, "MuJoCo is required in CI");

    shell("ln -s '%s' bin/micromamba", MOCK);
    assert_exit(run("", "scripts/quickstart"), 0);
    cr_assert(called("--no-deps libmujoco=3.12") && called("my copy/build/mujoco\n"));
}

Test(scripts, test_counts_the_tests_of_python_and_fails_with_them)
{
    outcome result = run("PYTEST_LOG='5 passed, 2 skipped in 1s'", "scripts/test test");
    assert_exit(result, 0);
    assert_contains(result.out, "6 passed, 0 failed, 2 skipped\n");
    result = run("PYTEST_CODE=2 PYTEST_LOG='1 error in 1s'", "scripts/test test");
    assert_exit(result, 1);
    assert_contains(result.out, "1 passed, 1 failed, 0 skipped\n");
}

Test(scripts, python_is_fetched_once_for_the_tests_and_never_for_the_quickstart)
{
    assert_contains(run("", "scripts/test").err, "without Gymnasium");
    assert_exit(run(ENGINES " KINOBENCH_PYTHON=", ".ci/run"), 3);
    shell("ln -s '%s' bin/micromamba", MOCK);
    assert_exit(run("", "scripts/quickstart"), 0);
    cr_assert_not(called("python"));
    assert_exit(run("", "scripts/test"), 0);
    cr_assert(called("gymnasium pytest"));
    assert_exit(run("", "scripts/test"), 0);
    cr_assert(called("-m pytest") && !called(" create"));
}
