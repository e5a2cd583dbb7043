/* Runs the SQL of docs/guides/recipes.md on the sample database. */
#include "core/base/array.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(recipes, .init = sandbox_with_results, .fini = sandbox_leave);

/* In the page's order. The third planner is renamed "c". */
static const char *const answers[] = {
    "walls,a,3,10,inf,inf\nwalls,b,10,10,0.0055,14.5\nwalls,c,0,10,inf,inf\n",
    "walls,b,2,9223372036854775807,9\nwalls,a,1,9223372036854775807,10\n",
    ("a,crashed,1,7,it's fine\na,hung,1,13,it's fine\na,invalid,1,10,it's fine\n"
     "c,out_of_memory,1,3,it's fine\n"),
    "walls,a,0.3\nwalls,b,0.5\nwalls,c,0\n",
    "walls,a,3,10\nwalls,b,3,10\nwalls,c,0,10\n",
    "walls,1,0,inf\nwalls,8,1,14.5\n",
    "walls,a,42\nwalls,b,42\nwalls,c,42\n",
    "\"{\"\"cost\"\":0.3}\"\n",
    "walls,a,inf,inf,inf\nwalls,b,11.5,14.5,16.75\nwalls,c,inf,inf,inf\n",
    ("walls,a,0.001,inf\nwalls,a,0.1,inf\nwalls,a,1,inf\nwalls,b,0.001,inf\nwalls,b,0.1,100\n"
     "walls,b,1,14.5\nwalls,c,0.001,inf\nwalls,c,0.1,inf\nwalls,c,1,inf\n"),
};

Test(recipes, each_gives_the_right_answer_where_the_page_says_that_it_works)
{
    assert_exit(shell("sqlite3 r.db \"UPDATE experiments SET planner = 'c' WHERE id = 3\""), 0);
    const char *page = read_file(KB_TEST_SOURCE "/docs/guides/recipes.md");
    const char *with_functions = strstr(page, "## In `kinobench query`");
    size_t count = 0;
    for (const char *sql = page; (sql = strstr(sql, "```sql\n")); count++) {
        sql += strlen("```sql\n");
        write_file("recipe.sql", formatted("%.*s", (int)(strstr(sql, "```") - sql), sql));
        cr_assert_lt(count, KB_COUNT(answers), "a recipe has no answer here");
        cr_assert_str_eq(
            shell("kinobench query r.db \"$(cat recipe.sql)\" --format csv | sed 1d").out,
            answers[count]);
        if (sql > with_functions)
            continue;
        /* Plain sqlite3 spells infinity and whole reals in its own way, and quotes more. */
        const char *plain =
            "sqlite3 -csv r.db < recipe.sql | tr -d '\\r' | "
            "sed -E 's/Inf|9\\.0e\\+999/inf/g; s/\\.0(,|$)/\\1/g; s/\"(it.s fine)\"/\\1/'";
        cr_assert_str_eq(shell("%s", plain).out, answers[count]);
    }
    cr_assert_eq(count, KB_COUNT(answers));
}

Test(recipes, the_view_summaries_has_the_median_of_odd_and_even_counts)
{
    for (int runs = 10; runs > 0; runs--) {
        const outcome result =
            shell("sqlite3 r.db 'UPDATE stored_runs SET superseded = 1 WHERE trial >= %d' && "
                  "kinobench query r.db --format csv 'SELECT sum(median_cost = m) AS agree "
                  "FROM summaries JOIN (SELECT planner, median(cost) AS m FROM runs GROUP BY 1) "
                  "USING (planner)'",
                  runs);
        cr_assert_str_eq(result.out, "agree\n3\n");
    }
}
