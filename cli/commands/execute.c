#include "cli/given_plan.h"
#include "cli/plugin_option.h"
#include "cli/terminal.h"
#include "core/base/json.h"
#include "physics/checker/checker.h"
#include "problems/yaml/overrides.h"
#include "solve/execution/trials.h"

#include <inttypes.h>

enum { SHOWN_FAILURES = 5 };

typedef struct session {
    kb_call *call;
    kb_given_plan given;
    kb_trial_set set;
    kb_trials *trials;
    kb_trial_totals totals;
    kb_text details; /* the outcomes in JSON, or the first failures in words */
} session;

/* A setting is a key of the trials, or else of the problem, or else a parameter of the robot. */
static kb_status add_setting(kb_document *document, const char *text, const kb_yaml **map,
                             kb_error *error)
{
    const kb_yaml *setting = NULL, *nested = NULL;
    KB_TRY(kb_yaml_setting(document, text, &setting, error));
    const char *key = setting->keys[0]->text;
    if (kb_find_name(key, kb_name_in_array, kb_trial_set_keys) < 0) {
        const bool of_problem = kb_find_name(key, kb_problem_key_at, NULL) >= 0;
        KB_TRY(kb_yaml_set(document, &nested, of_problem ? "set" : "parameters", setting, error));
    }
    return kb_yaml_merge(document, *map, nested ? nested : setting, map, error);
}

static kb_status read_set(session *s, kb_error *error)
{
    static const char *const options[][2] = {{"engine", "engine"},
                                             {"substeps", "substeps"},
                                             {"noise", "noise"},
                                             {"sensor-noise", "sensor_noise"},
                                             {"start-noise", "start_noise"},
                                             {"delay", "delay"},
                                             {"trials", "trials"},
                                             {"seed", "seed"},
                                             {NULL}};
    kb_document *document = &s->given.document;
    const kb_strings *settings = kb_call_values(s->call, "set");
    const kb_yaml *map = NULL;
    for (size_t i = 0; i < settings->count; i++)
        KB_TRY(add_setting(document, settings->items[i], &map, error));
    for (size_t i = 0; options[i][0]; i++) {
        const char *text = kb_call_option(s->call, options[i][0]);
        const kb_yaml flag = {.file = kb_document_printf(document, "--%s", options[i][0])};
        if (text)
            KB_TRY(kb_yaml_set_text(document, &map, options[i][1], text, &flag, error));
    }
    const char *name = kb_call_option(s->call, "controller");
    const kb_yaml *controller = kb_yaml_get(map, "controller");
    if (name) {
        if (controller && controller->kind != KB_YAML_MAP)
            controller = NULL;
        KB_TRY(kb_yaml_set_text(document, &controller, "use", name,
                                &(kb_yaml){.file = "--controller"}, error));
        KB_TRY(kb_yaml_set(document, &map, "controller", controller, error));
    }
    return kb_read_trial_set(document, map, &s->set, error);
}

static void add_json(session *s, const kb_trial_outcome *outcome)
{
    kb_text *json = &s->details;
    const kb_yaml *parameters = s->set.parameters;
    kb_json_raw(json, NULL, "{");
    kb_json_raw(json, "arrived", outcome->arrived ? "true" : "false");
    kb_json_number(json, "seconds", outcome->seconds);
    kb_json_text(json, "reason", outcome->arrived ? NULL : outcome->reason);
    kb_json_finite(json, "tracking_error", outcome->tracking_error);
    kb_json_finite(json, "least_clearance", outcome->least_clearance);
    kb_json_raw(json, "parameters", "{");
    for (size_t i = 0; parameters && i < parameters->count; i++) {
        if (!isnan(outcome->drawn[i]))
            kb_json_number(json, parameters->keys[i]->text, outcome->drawn[i]);
    }
    kb_json_close(json, "}");
    kb_json_close(json, "}");
}

static void add_failure(session *s, const kb_trial_outcome *outcome)
{
    const kb_yaml *parameters = s->set.draws_parameters ? s->set.parameters : NULL;
    kb_text_printf(&s->details, "  trial %" PRIu64, s->totals.trials);
    for (size_t i = 0; parameters && i < parameters->count; i++) {
        if (!isnan(outcome->drawn[i]))
            kb_text_printf(&s->details, ", %s %.4g", parameters->keys[i]->text, outcome->drawn[i]);
    }
    kb_text_printf(&s->details, ": at t = %.6g s, the robot %s\n", outcome->seconds,
                   outcome->reason);
}

static kb_status print_json(session *s, kb_error *error)
{
    const kb_trial_totals *totals = &s->totals;
    kb_text json = {0}, spaced = {0};
    kb_json_raw(&json, NULL, "{");
    kb_json_text(&json, "problem", s->given.resolved->problem.name);
    kb_json_text(&json, "controller", kb_feedback_names[s->set.controller.kind]);
    kb_json_count(&json, "trials", totals->trials);
    kb_json_count(&json, "succeeded", totals->succeeded);
    kb_json_finite(&json, "tracking_error", totals->mean_tracking_error);
    kb_json_finite(&json, "max_tracking_error", totals->max_tracking_error);
    kb_json_finite(&json, "least_clearance", totals->least_clearance);
    kb_json_raw(&json, "settings", s->set.json);
    kb_json_raw(&json, "outcomes", kb_text_string(&s->details));
    kb_json_close(&json, "]");
    kb_json_close(&json, "}");
    kb_json_spaced(&spaced, &json);
    const bool failed = spaced.failed;
    if (!failed)
        fputs(kb_text_string(&spaced), stdout);
    kb_text_free(&spaced);
    return failed ? kb_fail_memory(error) : KB_OK;
}

static void print_in_words(const session *s)
{
    const kb_trial_totals *totals = &s->totals;
    const kb_problem *problem = &s->given.resolved->problem;
    const uint64_t failures = totals->trials - totals->succeeded;
    const char *unit = problem->states.coordinates[0].unit;
    printf("%s on %s: %s%" PRIu64 " of %" PRIu64 "%s arrived\n",
           s->set.controller.kind == KB_OPEN_LOOP ? "open loop"
                                                  : kb_feedback_names[s->set.controller.kind],
           problem->name, kb_style_code(stdout, failures == 0 ? KB_GREEN : KB_RED),
           totals->succeeded, totals->trials, kb_style_code(stdout, KB_PLAIN));
    printf("  tracking error   %.3g%s%s", totals->mean_tracking_error, *unit ? " " : "", unit);
    if (totals->trials > 1)
        printf(" on average, and %.3g at most", totals->max_tracking_error);
    printf("\n");
    if (isfinite(totals->least_clearance))
        printf("  least clearance  %.3g m\n", totals->least_clearance);
    fputs(kb_text_string(&s->details), stdout);
    if (failures > SHOWN_FAILURES)
        printf("  and %" PRIu64 " more failed; --json lists them all\n", failures - SHOWN_FAILURES);
}

static kb_status warn_of_plan(const kb_given_plan *given, kb_error *error)
{
    const kb_plan_origin *origin = &given->origin;
    const char *problem = given->resolved->problem.name, *engine = given->resolved->engine->name;
    if (origin->problem && kb_compare_names(origin->problem, problem) != 0)
        kb_warn("the plan was made for %s, and is driven in %s", origin->problem, problem);
    if (origin->engine && kb_compare_names(origin->engine, engine) != 0) {
        kb_warn("the plan was made on %s, but the controller's model is the problem's, on %s",
                origin->engine, engine);
        return KB_OK;
    }
    kb_verdict verdict;
    KB_TRY(kb_check_plan(&given->resolved->problem, given->resolved->engine, &given->plan, &verdict,
                         error));
    if (!verdict.valid)
        kb_warn("the plan is invalid on the model itself: at t = %.6g s, %s", verdict.seconds,
                verdict.reason);
    return KB_OK;
}

static kb_status perform(session *s, kb_error *error)
{
    const bool as_json = kb_call_flag(s->call, "json");
    KB_TRY(read_set(s, error));
    KB_TRY(kb_call_plan_on(s->call, NULL, false, &s->given, error));
    KB_TRY(kb_given_plan_can_be_followed(&s->given, error));
    KB_TRY(kb_trials_create(s->given.resolved, &s->given.files, &s->given.plan, &s->set, &s->trials,
                            error));
    KB_TRY(warn_of_plan(&s->given, error));
    if (as_json)
        kb_json_raw(&s->details, NULL, "[");
    for (uint64_t i = 0; i < s->set.trials; i++) {
        kb_trial_outcome outcome;
        KB_TRY(kb_trials_run(s->trials, i, &outcome, error));
        kb_trial_totals_add(&s->totals, &outcome);
        if (as_json)
            add_json(s, &outcome);
        else if (!outcome.arrived && s->totals.trials - s->totals.succeeded <= SHOWN_FAILURES)
            add_failure(s, &outcome);
    }
    if (s->details.failed)
        return kb_fail_memory(error);
    s->call->answer = s->totals.succeeded == s->totals.trials ? KB_EXIT_DONE : KB_EXIT_NEGATIVE;
    if (as_json)
        return print_json(s, error);
    print_in_words(s);
    return KB_OK;
}

static kb_status execute(kb_call *call, kb_error *error)
{
    session s = {.call = call};
    const kb_status status = perform(&s, error);
    kb_text_free(&s.details);
    kb_trials_free(s.trials);
    kb_given_plan_free(&s.given);
    return status;
}

KB_COMMAND(execute) = {
    .name = "execute",
    .summary = "drive a plan, with feedback, on a robot that differs from the model",
    .description = "The controller knows PROBLEM alone; the other options change only the true "
                   "robot. Its motion goes through the checker's tests, without the problem's "
                   "margins and clearance, and may take 10% longer than the plan. Exits with 0 if "
                   "every trial arrives, and with 1 if not.",
    .arguments = {{"PROBLEM", .help = "a built-in problem, or a file"},
                  {"PLAN", .help = "a plan in JSON; - is standard input"}},
    .options =
        {
            {"controller", 0, "C", .help = "none, lqr or mppi; by default lqr"},
            {"engine", 0, "E", .help = "of the true robot"},
            {"substeps", 0, "N", .help = "the true robot's step is so many times finer"},
            {"set", 0, "KEY=VALUE",
             .help = "a parameter of the true robot (mass=1.1, mass=[0.9,1.1], mass=+-10%), a key "
                     "of its problem, or controller.PARAMETER",
             .repeats = true},
            {"noise", 0, "S", .help = "the deviation on each control, as a share of its range"},
            {"sensor-noise", 0, "S",
             .help = "the deviation on each sensed coordinate, in its unit"},
            {"start-noise", 0, "S", .help = "likewise on the start"},
            {"delay", 0, "T", .help = "before a control takes effect, such as 40ms"},
            {"trials", 0, "N", .help = "by default 100 if anything is drawn at random, and else 1"},
            {"seed", 0, "S", .help = "of the trials; by default 1"},
            KB_PLUGIN_OPTION,
            {"json", .help = "print one JSON object, with every trial's outcome"},
        },
    .example = "kinobench solve car-walls --set margins=0.1 --set clearance=0.1 -o plan.json\n"
               "kinobench execute car-walls plan.json --engine ode\n"
               "kinobench execute car-walls plan.json --set wheelbase=+-10% --noise 0.02",
    .run = execute,
};
