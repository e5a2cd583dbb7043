#include "problems/controls_file.h"

#include "core/base/array.h"
#include "models/model.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <string.h>

static kb_status parse(const char *text, kb_plan *plan, kb_error *error)
{
    kb_robot car;
    cr_assert_eq(kb_robot_init(&car, kb_model_find("car"), NULL, error), KB_OK);
    const kb_problem problem = {
        .robot = &car, .states = car.states, .controls = car.controls, .time_step = 0.02};
    const kb_file file = {.path = "c.csv", .bytes = {(char *)text, strlen(text)}};
    return kb_controls_parse(&file, &problem, plan, error);
}

Test(controls_file, ordinary_files_read_as_the_clean_one)
{
    const char *const forms[] = {
        "duration,a,steer_rate\n1.125,0.5,-1\n2,0,0.25\n",
        "\xef\xbb\xbf\"duration\",\"a\",\"steer_rate\"\r\n\"1.125\",.5,-1\r\n,,\r\n\r\n+2,0,25e-2",
        "duration,a,steer_rate\r1.125,0.5,-1\r2,0,0.25\r",
        ("Bob's \"trial, a duration test\n2024-05-01\n\nSteer Rate , A , DURATION,\n"
         "-1, 0.5, 1.125,\n# coast\n0.25, 0, 2 # turn\n"),
        "sep=;\nduration;a;steer_rate\n1,125;0,5;-1\n2;0;0,25\n",
        "duration,a,steer_rate\n\"1,125\",\"0,5\",-1\n2,0,\"0,25\"\n",
        "duration (s)\ta [m/s2]\tsteer-rate\n1125ms\t1/2\t-1\n2s\t0\t0.25\n",
        "# duration a steer_rate\n1.125e+00   5.0e-01 -1\n  2 0\t0.25 \n",
        "# duration,a,steer_rate\na,duration,steer_rate\n0.5,1.125,-1\n0,2,0.25\n",
        "duration,Remarks,a,steer_rate\n1.125,\"go, go\",0.5,-1\n#0,,0,0\n#####\n2,,0,0.25\n",
        ",duration,a,steer_rate\n0,1.125,0.5,-1\n1,2,0,0.25\n",
    };
    for (size_t i = 0; i < KB_COUNT(forms); i++) {
        kb_plan plan = {0};
        kb_error error;
        cr_assert_eq(parse(forms[i], &plan, &error), KB_OK, "%s\n%s", forms[i], error.message);
        cr_assert_eq(plan.edge_count, 2, "%s", forms[i]);
        cr_assert(plan.durations[0] == 1.125 && plan.durations[1] == 2, "%s", forms[i]);
        const double controls[] = {0.5, -1, 0, 0.25};
        for (size_t j = 0; j < KB_COUNT(controls); j++)
            cr_assert_eq(plan.controls[j], controls[j], "%s", forms[i]);
        kb_plan_free(&plan);
    }
}

#define HEADER "duration,a,steer_rate\n"

Test(controls_file, what_could_be_misread_is_refused_with_its_place)
{
    const char *const cases[][3] = {
        {"", "c.csv:1:", "with the columns duration,a,steer_rate"},
        {"1,0,0\n" HEADER "1,0,0\n", "c.csv:1:", "expected a header above the numbers"},
        {"duration,a\n1,0\n", "c.csv:1:", "\"steer_rate\" is missing"},
        {"duration,a,stear_rate\n", "c.csv:1:12:", "did you mean \"steer_rate\"?"},
        {"duration,a,steer_rate,A\n", "c.csv:1:23:", "twice"},
        {"duration (ms),a,steer_rate\n", "c.csv:1:1:", "must be in s, not ms"},
        {HEADER "1,0,5,0\n", "c.csv:2:7:", "decimal commas need semicolons"},
        {HEADER "\n1,,0\n", "c.csv:3:3:", "no value for \"a\""},
        {HEADER "1,0\n", "c.csv:2:", "no value for \"steer_rate\""},
        {"duration,a,steer_rate,b\n1,0,0,1\n", "c.csv:1:23:", "unknown column \"b\""},
        {HEADER "#DIV/0!,0,0\n", "c.csv:2:1:", "#DIV/0!"},
        {HEADER "1,inf,0\n", "c.csv:2:3:", "inf"},
        {HEADER "-1,0,0\n", "c.csv:2:1:", "duration"},
        {HEADER "1e300,0,0\n", "c.csv:2:1:", "limit"},
        {HEADER "1,\"0,0\n", "c.csv:2:", "quote"},
        {HEADER "1,\"0\"5,0\n", "c.csv:2:", "quote"},
        {HEADER "\"1,250\",0.5,0\n", "c.csv:2:1:", "thousands"},
        {"duration;a;steer_rate\n1.250;0,5;0\n", "c.csv:2:1:", "thousands"},
        {"duration;a;steer_rate\n1.250,5;0;0\n", "c.csv:2:1:", "thousands"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        kb_plan plan = {0};
        kb_error error;
        cr_assert_eq(parse(cases[i][0], &plan, &error), KB_BAD_INPUT, "%s", cases[i][0]);
        assert_contains(error.message, cases[i][1]);
        assert_contains(error.message, cases[i][2]);
        kb_plan_free(&plan);
    }
}
