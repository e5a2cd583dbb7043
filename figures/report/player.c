#include "figures/report/player.h"

#include "core/base/json.h"
#include "figures/player/growth.h"

#include <string.h>

enum { LONGEST_DEFINITION = 20000 };

/* The group's member on the same version of the same problem, or NULL. */
static const kb_member *counterpart(const kb_group *group, const kb_member *shown)
{
    for (const kb_member *m = group->members; m < group->members + group->member_count; m++) {
        if (strcmp(m->problem_hash, shown->problem_hash) == 0)
            return m;
    }
    return NULL;
}

/* Of those that have runs, and if possible were not imported; or NULL. */
static const kb_member *choose_member(const kb_group *groups, size_t count)
{
    enum { MAX_TRIED = 50 };
    const kb_member *chosen = NULL;
    size_t best = 0;
    for (const kb_group *group = groups; group < groups + count && best < count + 2; group++) {
        for (size_t i = 0; i < group->member_count && (i < MAX_TRIED || !chosen); i++) {
            const kb_member *member = &group->members[i];
            size_t merit = member->series->run_count == 0 ? 0 : member->unchecked > 0 ? 1 : 2;
            for (size_t k = 0; k < count && merit >= 2; k++) {
                const kb_member *other = counterpart(&groups[k], member);
                merit += other && other->solved > 0;
            }
            chosen = merit > best ? member : chosen;
            best = merit > best ? merit : best;
        }
    }
    return chosen;
}

/* A planner without a plan shows the tree of its first run that did not fail. */
static const kb_outcome *run_to_show(const kb_member *member)
{
    const kb_series *series = member->series;
    if (member->solved > 0)
        return kb_best_run(series, 1);
    for (size_t i = 0; i < series->run_count; i++) {
        if (series->runs[i].status == KB_RUN_UNSOLVED)
            return &series->runs[i];
    }
    return NULL;
}

static kb_status write_run(kb_store *store, kb_player *player, const kb_outcome *outcome,
                           kb_text *data, kb_error *error)
{
    kb_stored_run run;
    kb_json_count(data, "run", (uint64_t)outcome->run_id);
    kb_json_rounded(data, "cost", outcome->cost);
    kb_status status = kb_stored_run_load(store, outcome->run_id, &run, error);
    if (status == KB_OK && isfinite(outcome->cost))
        status = run.origin.plan ? kb_player_add_plan(player, &run.plan, INFINITY, data, error)
                                 : kb_fail(error, KB_BAD_INPUT, "the database does not hold it");
    if (status == KB_OK)
        status = kb_player_add_tree(player, &run, outcome, data, error);
    else
        kb_json_text(data, "missing", error->message);
    kb_stored_run_free(&run);
    return status == KB_NO_MEMORY ? status : KB_OK;
}

/* "runs" marks a planner that has no plan. */
static kb_status write_planner(kb_store *store, kb_player *player, const kb_group *group,
                               const kb_member *member, kb_text *data, kb_error *error)
{
    const kb_outcome *outcome = member ? run_to_show(member) : NULL;
    kb_json_raw(data, NULL, "{");
    kb_json_text(data, "planner", group->planner);
    if (!member || member->solved == 0)
        kb_json_count(data, "runs", member ? member->series->run_count : 0);
    if (outcome)
        KB_TRY(write_run(store, player, outcome, data, error));
    kb_json_close(data, "}");
    return KB_OK;
}

/* There is at most one, of the robot's visuals. */
static void write_warning(void *data, kb_log_level level, const char *line)
{
    (void)level;
    kb_json_text(data, "warning", line);
}

kb_status kb_report_scene(kb_store *store, const kb_group *groups, size_t count,
                          kb_player_detail detail, kb_text *data, kb_error *error)
{
    const kb_member *shown = choose_member(groups, count);
    if (!shown)
        return kb_fail(error, KB_BAD_INPUT, "there are no runs yet");
    if (shown->unchecked > 0)
        return kb_fail(error, KB_BAD_INPUT, "imported runs come without their world and plans");

    kb_stored_run run;
    kb_player player = {0};
    kb_status status =
        kb_stored_run_load(store, kb_best_run(shown->series, 1)->run_id, &run, error);
    if (status == KB_OK) {
        kb_json_text(data, "problem", shown->series->problem);
        if (strlen(run.origin.problem) <= LONGEST_DEFINITION)
            kb_json_text(data, "definition", run.origin.problem);
        status = kb_player_begin(&player, &run.problem->problem, run.problem->engine, detail,
                                 &(kb_log){write_warning, data}, data, error);
    }
    kb_json_raw(data, "plans", "[");
    for (size_t i = 0; i < count && status == KB_OK; i++)
        status =
            write_planner(store, &player, &groups[i], counterpart(&groups[i], shown), data, error);
    kb_json_close(data, "]");
    kb_player_free(&player);
    kb_stored_run_free(&run);
    return status;
}
