#include "cli/progress.h"

#include <criterion/criterion.h>
#include <criterion/redirect.h>

Test(progress, off_a_terminal_is_a_plain_line_now_and_then, .init = cr_redirect_stderr)
{
    kb_progress progress = kb_progress_begin(10, 36000);
    kb_progress_show(&progress);
    progress.next_shown = 0;
    kb_progress_show(&progress);
    kb_progress_show(&progress);
    fflush(stderr);
    cr_assert_stderr_eq_str("0/10 runs, 10 h 00 min left\n");
}
