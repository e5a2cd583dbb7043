#include "problems/plan_file.h"

#include "models/model.h"

#include <criterion/criterion.h>
#include <float.h>
#include <jansson.h>
#include <math.h>
#include <string.h>

static const char name[] = "a \"name\"\\\n é";

/* Writes the plan, has Jansson vouch for the JSON, and reads it back. */
static void assert_round_trip(const kb_plan *plan)
{
    kb_error error;
    kb_robot car;
    cr_assert_eq(kb_robot_init(&car, kb_model_find("car"), NULL, &error), KB_OK);
    const kb_problem problem = {
        .name = name, .robot = &car, .states = car.states, .controls = car.controls};
    kb_text json = {0};
    cr_assert_eq(kb_plan_to_json(plan, &problem, "ode", &json, &error), KB_OK);
    json_t *parsed = json_loads(json.data, JSON_REJECT_DUPLICATES, NULL);
    cr_assert(parsed, "%s", json.data);
    json_decref(parsed);

    kb_document document = {0};
    const kb_yaml *root = NULL;
    kb_plan back = {0};
    kb_plan_origin origin;
    cr_assert_eq(kb_document_parse(&document, "p", json.data, json.size, &root, &error), KB_OK);
    cr_assert_eq(kb_plan_from_json(root, &problem, &back, &origin, &error), KB_OK, "%s",
                 error.message);
    cr_assert_str_eq(origin.problem, name);
    cr_assert_str_eq(origin.engine, "ode");
    const size_t edges = plan->edge_count, state_bytes = plan->state_size * sizeof(double);
    cr_assert(back.edge_count == edges && back.state_size == plan->state_size);
    cr_assert(back.cost == plan->cost || (isnan(back.cost) && isnan(plan->cost)));
    cr_assert_arr_eq(back.start, plan->start, state_bytes);
    cr_assert_arr_eq(back.durations, plan->durations, edges * sizeof(double));
    cr_assert_arr_eq(back.controls, plan->controls, edges * 2 * sizeof(double));
    cr_assert_arr_eq(back.states, plan->states, edges * state_bytes);
    kb_plan_free(&back);
    kb_document_free(&document);
    kb_text_free(&json);
}

static void fill(double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = sin((double)(i + count)) * pow(10, (double)(i % 41) - 20);
}

Test(plan_file, every_bit_reads_back_with_engine_state_too)
{
    for (size_t size = 5; size <= 8; size += 3) {
        kb_plan plan = {0};
        kb_error error;
        cr_assert_eq(kb_plan_reset(&plan, 30, 2, size, &error), KB_OK);
        plan.cost = 0.1 + 0.2;
        fill(plan.start, size);
        fill(plan.durations, 30);
        fill(plan.controls, 60);
        fill(plan.states, 30 * size);
        plan.states[0] = -0.0, plan.states[1] = DBL_TRUE_MIN, plan.states[2] = -DBL_MAX;
        assert_round_trip(&plan);
        kb_plan_free(&plan);
    }
}

Test(plan_file, what_is_not_claimed_stays_unclaimed)
{
    for (size_t edges = 0; edges <= 2; edges += 2) {
        kb_plan plan = {0};
        kb_error error;
        cr_assert_eq(kb_plan_reset(&plan, edges, 2, 5, &error), KB_OK);
        fill(plan.durations, edges);
        fill(plan.controls, 2 * edges);
        assert_round_trip(&plan);
        kb_plan_free(&plan);
    }
}
