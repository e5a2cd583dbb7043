#include "problems/files/output_file.h"

#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

TestSuite(output_file, .init = sandbox_enter, .fini = sandbox_leave);

Test(output_file, replacing_keeps_permissions_and_links)
{
    kb_error error;
    shell("echo something longer >real && chmod 640 real && ln -s real link");
    cr_assert_eq(kb_output_write("link", "new", 3, &error), KB_OK);
    cr_assert_str_eq(read_file("real"), "new");
    cr_assert_str_eq(shell("stat -c %%a real; readlink link; ls -A").out,
                     "640\nreal\nlink\nreal\n");
}

Test(output_file, a_failed_write_leaves_the_old_file_and_nothing_else)
{
    kb_error error;
    struct rlimit limit;
    write_file("plan.json", "old");
    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &limit);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, limit.rlim_max});
    const kb_status status = kb_output_write("plan.json", "too long", 8, &error);
    setrlimit(RLIMIT_FSIZE, &limit);

    cr_assert_eq(status, KB_FAILED);
    cr_assert_str_eq(read_file("plan.json"), "old");
    cr_assert_str_eq(shell("ls -A").out, "plan.json\n");
}

Test(output_file, a_pipe_is_written_as_it_is)
{
    kb_error error;
    int ends[2];
    char received[8] = "";
    cr_assert_eq(pipe(ends), 0);
    cr_assert_eq(kb_output_write(formatted("/dev/fd/%d", ends[1]), "plan", 4, &error), KB_OK);
    cr_assert_eq(read(ends[0], received, 7), 4);
    cr_assert_str_eq(received, "plan");
}

Test(output_file, redirected_standard_output_keeps_its_order)
{
    kb_error error;
    cr_assert(freopen("out", "w", stdout));
    fputs("one ", stdout);
    cr_assert_eq(kb_output_write("/dev/stdout", "two ", 4, &error), KB_OK);
    cr_assert_eq(kb_output_write("-", "three", 5, &error), KB_OK);
    fflush(stdout);
    cr_assert_str_eq(read_file("out"), "one two three");
}

Test(output_file, a_wrong_path_is_found_beforehand)
{
    kb_error error;
    cr_assert_eq(kb_output_check("fine.json", &error), KB_OK);
    cr_assert_str_empty(shell("ls -A").out);
    cr_assert_eq(kb_output_check("", &error), KB_BAD_INPUT);
    cr_assert_eq(kb_output_check(".", &error), KB_BAD_INPUT);
    cr_assert_eq(kb_output_check("no/plan.json", &error), KB_BAD_INPUT);
    cr_assert_str_eq(error.message, "cannot write \"no/plan.json\": its folder does not exist");
}
