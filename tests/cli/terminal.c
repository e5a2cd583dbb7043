#include "cli/terminal.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <stdlib.h>

Test(terminal, colour_is_for_terminals_without_no_color)
{
    FILE *terminal = fdopen(posix_openpt(O_RDWR | O_NOCTTY), "w"), *file = tmpfile();
    cr_assert(terminal && file);
    setenv("TERM", "xterm", 1);
    setenv("NO_COLOR", "", 1);
    cr_assert_eq(kb_style_code(terminal, KB_RED)[0], '\033');
    cr_assert_str_empty(kb_style_code(file, KB_RED));
    setenv("NO_COLOR", "1", 1);
    cr_assert_str_empty(kb_style_code(terminal, KB_RED));
    fclose(terminal);
    fclose(file);
}
