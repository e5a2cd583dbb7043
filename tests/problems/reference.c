/* The manual keeps up with the commands, and with what the files can say. */
#include "cli/command.h"
#include "problems/problem.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static const char *page(const char *name)
{
    return read_file(formatted("%s/docs/reference/%s", KB_TEST_SOURCE, name));
}

static void expect_mention(const char *text, const char *name)
{
    cr_expect(strstr(text, formatted("`%s`", name)), "the manual lacks `%s`", name);
}

Test(reference, links_every_command_to_its_page)
{
    const char *text = page("commands.md");
    for (size_t i = 0; kb_command_at(i); i++)
        assert_contains(text, formatted("| [`%s`](", kb_command_at(i)->name));
}

Test(reference, has_every_key_of_a_problem_and_every_cost)
{
    const char *text = page("problems.md");
    for (size_t i = 0; kb_problem_key_at(NULL, i); i++)
        expect_mention(text, kb_problem_key_at(NULL, i));
    for (kb_cost cost = 0; cost < KB_COST_COUNT; cost++)
        expect_mention(text, kb_cost_name(cost));
}

Test(reference, opens_with_a_problem_that_can_be_read)
{
    const char *start = strstr(page("problems.md"), "```yaml\n") + strlen("```yaml\n");
    const char *example = formatted("%.*s", (int)(strstr(start, "```") - start), start);
    kb_resolved_problem *problem;
    kb_error error;
    cr_assert_eq(kb_problem_parse(example, NULL, &problem, &error), KB_OK, "%s", error.message);
    kb_problem_free(problem);
}
