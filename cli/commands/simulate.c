#include "cli/given_plan.h"
#include "cli/plugin_option.h"
#include "cli/terminal.h"
#include "physics/checker/replay.h"

static void print_header(const kb_problem *problem)
{
    fputs("t", stdout);
    for (size_t i = 0; i < kb_own_size(problem); i++)
        printf(",%s", problem->states.coordinates[i].name);
    putchar('\n');
}

static void print_row(const kb_replay *replay)
{
    fputs(kb_exact(replay->seconds).text, stdout);
    for (size_t i = 0; i < kb_own_size(replay->problem); i++)
        printf(",%s", kb_exact(replay->state[i]).text);
    putchar('\n');
}

/* Each of these two gives whether there was a fault to warn of. */

static bool warn_of_control(const kb_replay *replay, const char *part, size_t edge)
{
    const kb_space *controls = &replay->problem->controls;
    const int at = kb_space_violation(controls, replay->control);
    if (at < 0)
        return false;
    const kb_coordinate *limits = &controls->coordinates[at];
    kb_warn("the motion is invalid from t = %.9g s, in %s %zu of the controls: the control %s is "
            "%.9g, outside its limits [%.9g, %.9g]",
            replay->seconds, part, edge + 1, limits->name, replay->control[at], limits->min,
            limits->max);
    return true;
}

static bool warn_of_step(kb_replay *replay, const char *part, size_t edge)
{
    kb_error why;
    if (!kb_replay_fault(replay, &why))
        return false;
    kb_warn("the motion is invalid from t = %.9g s, in %s %zu of the controls: the robot %s",
            replay->seconds, part, edge + 1, why.message);
    return true;
}

static kb_status print_motion(const kb_given_plan *given, kb_error *error)
{
    const kb_resolved_problem *resolved = given->resolved;
    const kb_plan *plan = &given->plan;
    const char *part = given->is_table ? "row" : "edge";
    kb_replay *replay = NULL;
    KB_TRY(resolved->engine->create_replay(&resolved->problem, &replay, error));
    if (plan->edge_count == 0)
        kb_warn(given->is_table ? "the table of controls has no rows" : "the plan has no edges");
    print_header(&resolved->problem);
    print_row(replay);

    bool warned = false;
    for (size_t edge = 0; edge < plan->edge_count && !replay->blown_up; edge++) {
        kb_replay_hold(replay, kb_plan_control(plan, edge), plan->durations[edge]);
        warned = warned || warn_of_control(replay, part, edge);
        while (!ferror(stdout) && kb_replay_step(replay)) {
            if (replay->blown_up) {
                warn_of_step(replay, part, edge);
                break;
            }
            print_row(replay);
            warned = warned || warn_of_step(replay, part, edge);
        }
    }
    kb_replay_destroy(replay);
    return KB_OK;
}

static kb_status simulate(kb_call *call, kb_error *error)
{
    kb_given_plan given = {0};
    kb_status status = kb_call_plan(call, true, &given, error);
    if (status == KB_OK)
        status = kb_given_plan_can_be_followed(&given, error);
    if (status == KB_OK)
        status = print_motion(&given, error);
    kb_given_plan_free(&given);
    return status;
}

KB_COMMAND(simulate) = {
    .name = "simulate",
    .summary = "apply a plan or a table of controls, and print the motion as CSV",
    .description = "Holds each control for its duration, from the problem's start, and "
                   "prints the time and the state after every step, as CSV. The motion goes on "
                   "through limits, bounds and obstacles; a warning says where it first became "
                   "invalid. It ends early only if an engine's simulation blows up.",
    .arguments =
        {{"PROBLEM", .help = "a built-in problem, or a file"},
         {"CONTROLS",
          .help = "a plan, or a CSV with the column duration and one for each control, by name; "
                  "- is standard input"}},
    .options = {{"engine", .value = "ENGINE", .help = "simulate on this engine, not the problem's"},
                KB_PLUGIN_OPTION},
    .example = "kinobench simulate car-walls controls.csv > motion.csv\n"
               "kinobench simulate car-walls plan.json --engine ode\n"
               "printf 'duration,torque\\n2,0.5\\n' | kinobench simulate pendulum-swingup -",
    .run = simulate,
};
