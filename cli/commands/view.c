#include "cli/given_plan.h"
#include "cli/pitfalls.h"
#include "cli/plugin_option.h"
#include "cli/terminal.h"
#include "core/base/json.h"
#include "figures/player/player.h"
#include "figures/report/report.h"
#include "physics/checker/transfer.h"
#include "problems/files/output_file.h"

#include <string.h>

enum { FRAMES = 1000, TRIANGLES = 600000 };

typedef struct session {
    kb_call *call;
    kb_given_plan given; /* the plan in hand */
    kb_player player;
    kb_text data, page;
} session;

/* A start that is refused is the one most worth seeing, so the problem is not examined. */
static kb_status load(session *s, kb_error *error)
{
    kb_given_plan *given = &s->given;
    KB_TRY(kb_call_plugins(s->call, &given->files, error));
    given->files.engines_apart = true;
    KB_TRY(kb_problem_load_from(&given->files, kb_call_argument(s->call, 0),
                                kb_call_option(s->call, "engine"), &given->resolved, error));
    kb_warn_of_problem_files(given->resolved);
    return KB_OK;
}

/* By default, the problem's name in the working folder. */
static kb_status choose_output(session *s, const char **path, kb_error *error)
{
    *path = kb_call_option(s->call, "output");
    const char *name = kb_base_name(s->given.resolved->problem.name);
    if (!*path) /* in an address, the "#" of an instance would begin a fragment */
        *path = kb_document_printf(&s->given.document, "%.*s.html", (int)strcspn(name, "#"), name);
    if (!*path)
        return kb_fail_memory(error);
    for (size_t i = 0; i < s->call->arguments.count; i++) {
        if (kb_same_file(kb_call_argument(s->call, i), *path))
            return kb_fail(error, KB_BAD_INPUT, "%s: is an input; name another file", *path);
    }
    return kb_output_check(*path, error);
}

static kb_status add_problem(session *s, kb_error *error)
{
    const kb_resolved_problem *resolved = s->given.resolved;
    kb_json_text(&s->data, "problem", resolved->problem.name);
    KB_TRY(kb_player_begin(&s->player, &resolved->problem, resolved->engine,
                           (kb_player_detail){FRAMES, .triangles = TRIANGLES}, &kb_terminal_log,
                           &s->data, error));
    const kb_status status = kb_check_start(&resolved->problem, resolved->engine, error);
    if (status != KB_BAD_INPUT)
        return status;
    kb_warn("%s", error->message);
    kb_json_text(&s->data, "refusal", error->message);
    return KB_OK;
}

/* One that is invalid plays as far as its fault. */
static kb_status add_plan(session *s, size_t argument, kb_error *error)
{
    kb_given_plan *given = &s->given;
    KB_TRY(kb_given_plan_read(given, kb_call_input(s->call, argument), true, error));
    KB_TRY(kb_given_plan_can_be_followed(given, error));
    const kb_problem *problem = &given->resolved->problem;
    const kb_engine *engine = given->resolved->engine;
    kb_verdict verdict;
    kb_drift drift;
    KB_TRY(kb_warn_of_origin(given)
               ? kb_check_transfer(problem, engine, &given->plan, &verdict, &drift, error)
               : kb_check_plan(problem, engine, &given->plan, &verdict, error));

    kb_json_raw(&s->data, NULL, "{");
    kb_json_text(&s->data, "planner", kb_call_argument(s->call, argument));
    kb_json_count(&s->data, "valid", verdict.valid);
    if (verdict.valid) {
        kb_json_rounded(&s->data, "cost", verdict.cost);
    } else {
        kb_json_text(&s->data, "fault", verdict.reason);
        kb_warn("%s is invalid: at t = %.9g s, %s", given->file->path, verdict.seconds,
                verdict.reason);
    }
    KB_TRY(kb_player_add_plan(&s->player, &given->plan, verdict.valid ? INFINITY : verdict.seconds,
                              &s->data, error));
    kb_json_close(&s->data, "}");
    return KB_OK;
}

static kb_status write_page(session *s, kb_error *error)
{
    const char *path = NULL;
    KB_TRY(load(s, error));
    KB_TRY(choose_output(s, &path, error));
    kb_json_raw(&s->data, NULL, "{");
    KB_TRY(add_problem(s, error));
    kb_json_raw(&s->data, "plans", "[");
    for (size_t i = 1; i < s->call->arguments.count; i++)
        KB_TRY(add_plan(s, i, error));
    kb_json_close(&s->data, "]");
    kb_json_close(&s->data, "}");
    kb_fill_page("view.html", kb_text_string(&s->data), &s->page);
    if (s->data.failed || s->page.failed)
        return kb_fail_memory(error);
    KB_TRY(kb_output_write(path, s->page.data, s->page.size, error));
    if (!kb_call_flag(s->call, "output"))
        puts(path);
    return KB_OK;
}

static kb_status view(kb_call *call, kb_error *error)
{
    session s = {.call = call};
    const kb_status status = write_page(&s, error);
    kb_text_free(&s.page);
    kb_text_free(&s.data);
    kb_player_free(&s.player);
    kb_given_plan_free(&s.given);
    return status;
}

KB_COMMAND(view) = {
    .name = "view",
    .summary = "see a problem, and plans for it, in a browser",
    .description = "Writes one HTML file that works offline: the world, the robot at its start and "
                   "the goal, in three dimensions or flat. Plans play together, and an invalid one "
                   "plays as far as its fault. A start that is in collision is shown too.",
    .arguments = {{"PROBLEM", .help = "a built-in problem, or a file"},
                  {"PLAN", "a plan in JSON, or a CSV of controls; - is standard input",
                   .optional = true, .repeats = true}},
    .options = {{"output", 'o', "FILE",
                 .help = "the page, or - for standard output; by default NAME.html"},
                {"engine", .value = "ENGINE", .help = "replay on this engine, not the problem's"},
                KB_PLUGIN_OPTION},
    .example = "kinobench view quadrotor-window\n"
               "kinobench solve quadrotor-window -p dirt -o plan.json\n"
               "kinobench view quadrotor-window plan.json -o flight.html",
    .run = view,
};
