#include "bench/tuning/rung.h"

#include "bench/runner/launch.h"
#include "results/tables/query.h"

/* A rung is an ordinary suite, whose planners are the candidates. It borrows the problems. */
typedef struct stage {
    kb_suite suite;
    kb_suite_launch launch;
    kb_work_list work_list;
    size_t *firsts; /* by experiment of the user's suite: where its candidates begin in this one */
} stage;

static kb_status enter_candidate(kb_suite *suite, const kb_experiment *experiment,
                                 const kb_tuning_candidate *candidate, kb_error *error)
{
    kb_experiment *entered = &suite->experiments[suite->experiment_count++];
    *entered = *experiment;
    entered->replays = 0; /* they rank nothing, and nor do trials */
    entered->execution = NULL;
    kb_candidate_apply(candidate, entered);
    entered->planner = kb_document_printf(&suite->memory, "%s[candidate=%zu]", experiment->planner,
                                          candidate->number);
    return entered->planner ? kb_experiment_seal(entered, &suite->memory, error)
                            : kb_fail_memory(error);
}

static kb_status set_stage(stage *s, const kb_rung *rung, kb_error *error)
{
    const kb_suite *original = rung->suite;
    kb_bracket *const *brackets = rung->brackets->of_experiment;
    size_t count = 0;
    for (size_t i = 0; i < original->experiment_count; i++)
        count += brackets[i] ? brackets[i]->alive : 0;

    kb_suite *suite = &s->suite;
    *suite = *original;
    suite->memory = (kb_document){0};
    suite->name = kb_document_printf(&suite->memory, "%s-tuning", original->name);
    suite->json = "{}";
    suite->runs = rung->runs;
    suite->seed = kb_hash_bytes(original->seed, "tuning", 6);
    suite->experiments = kb_document_allocate(&suite->memory, count, sizeof(kb_experiment));
    suite->experiment_count = 0;
    s->firsts = kb_document_allocate(&suite->memory, original->experiment_count, sizeof(size_t));
    if (!suite->name || !suite->experiments || !s->firsts)
        return kb_fail_memory(error);

    for (size_t i = 0; i < original->experiment_count; i++) {
        const kb_bracket *bracket = brackets[i];
        s->firsts[i] = suite->experiment_count;
        for (size_t c = 0; bracket && c < bracket->alive; c++)
            KB_TRY(
                enter_candidate(suite, &original->experiments[i], &bracket->candidates[c], error));
    }
    return KB_OK;
}

static kb_status run_stage(stage *s, kb_rung *rung, kb_error *error)
{
    KB_TRY(kb_suite_launch_init(&s->launch, &s->suite, error));
    KB_TRY(kb_work_list_init(&s->work_list, &s->suite, NULL, error));
    KB_TRY(kb_work_list_consult(&s->work_list, rung->store, &s->launch.record, error));
    KB_TRY(kb_store_launch(rung->store, &s->launch.record, error));

    kb_suite_run suite_run = {.suite = &s->suite,
                              .schedule = &s->work_list.schedule,
                              .workers = rung->workers,
                              .store = rung->store};
    const kb_status status = rung->perform(rung->context, &s->work_list, &suite_run, error);
    rung->failures += suite_run.failures;
    rung->interrupted = suite_run.interrupted;
    return status;
}

/* A plan counts by its cost or, if the run stops at it, by how soon it came in what the budget
 * counts. Runs without one are told apart by how near they came. */
static kb_status read_showing(const stage *s, kb_store *store, size_t experiment, uint64_t number,
                              kb_showing *showing, kb_error *error)
{
    enum { COST, SECONDS, ITERATIONS, STEPS, GOAL_DISTANCE };
    kb_trial trial = {.trial = (int64_t)number, .seed = kb_trial_seed(s->suite.seed, number)};
    KB_TRY(kb_store_find_runs(store, experiment, &trial, 1, error));
    kb_table row;
    kb_status status =
        kb_query_named(store, "tuning_run.sql", KB_VALUES(kb_value_integer(trial.id)), &row, error);
    if (status == KB_OK && (!trial.stored || kb_table_height(&row) != 2))
        status = kb_fail(error, KB_FAILED, "a run of the tuning is missing from the database");
    if (status == KB_OK) {
        const kb_budget *budget = &s->suite.experiments[experiment].budget;
        const size_t pace = budget->seconds > 0 ? SECONDS : budget->steps > 0 ? STEPS : ITERATIONS;
        const double cost = kb_table_number(&row, 1, COST), soon = kb_table_number(&row, 1, pace);
        if (isnan(cost))
            *showing =
                (kb_showing){INFINITY, fmin(kb_table_number(&row, 1, GOAL_DISTANCE), INFINITY)};
        else
            *showing = budget->stop_first ? (kb_showing){soon, cost} : (kb_showing){cost, soon};
    }
    kb_table_free(&row);
    return status;
}

static kb_status judge(stage *s, const kb_rung *rung, kb_bracket *bracket, kb_error *error)
{
    const size_t heats = bracket->member_count * rung->runs;
    kb_showing *showings =
        kb_document_allocate(&s->suite.memory, heats * bracket->alive, sizeof *showings);
    if (!showings)
        return kb_fail_memory(error);

    kb_showing *next = showings;
    for (size_t i = 0; i < rung->suite->experiment_count; i++) {
        for (uint64_t trial = 1; rung->brackets->of_experiment[i] == bracket && trial <= rung->runs;
             trial++) {
            for (size_t c = 0; c < bracket->alive; c++)
                KB_TRY(read_showing(s, rung->store, s->firsts[i] + c, trial, next++, error));
        }
    }
    kb_bracket_halve(bracket, showings, heats);
    return KB_OK;
}

kb_status kb_rung_climb(kb_rung *rung, kb_error *error)
{
    stage s = {0};
    kb_status status = set_stage(&s, rung, error);
    if (status == KB_OK)
        status = run_stage(&s, rung, error);
    for (size_t i = 0; status == KB_OK && !rung->interrupted && i < rung->brackets->count; i++)
        status = judge(&s, rung, &rung->brackets->items[i], error);
    kb_work_list_free(&s.work_list);
    kb_suite_launch_free(&s.launch);
    kb_document_free(&s.suite.memory);
    return status;
}
