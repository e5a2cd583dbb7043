#include "problems/plugins/planner.h"

#include "problems/files/scalars.h"
#include "problems/plugins/host.h"

#include <stdlib.h>

typedef struct hosted {
    kb_hosting hosting;
    const kb_planner_def *def;
    void *planner;
} hosted;

static kb_status unless_misread(const hosted *h, kb_status status, kb_error *error)
{
    const kb_hosting *hosting = &h->hosting;
    return hosting->misread ? kb_refuse_misread(hosting->viewer.problem->world, hosting->misread,
                                                h->def->name, error)
                            : status;
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    hosted *h = calloc(1, sizeof *h);
    if (!h)
        return kb_fail_memory(error);
    h->def = setup->algorithm->context;
    kb_status status = kb_hosting_init(&h->hosting, setup->simulator, setup->seed, error);
    kb_stopwatch_start(&h->hosting.watch);
    if (status == KB_OK)
        status =
            h->def->create(&h->hosting.host, setup->parameters, &h->planner, kb_def_prime(error));
    kb_stopwatch_stop(&h->hosting.watch);
    if (status == KB_OK && h->hosting.misread)
        h->def->destroy(h->planner);
    status = unless_misread(h, status, error);
    if (status == KB_OK) {
        *planner = h;
    } else {
        kb_hosting_free(&h->hosting);
        free(h);
    }
    return status;
}

static kb_status advance(void *planner, uint64_t max_iterations, kb_error *error)
{
    hosted *h = planner;
    kb_stopwatch_start(&h->hosting.watch);
    const kb_status status = h->def->advance(h->planner, max_iterations, kb_def_prime(error));
    kb_stopwatch_stop(&h->hosting.watch);
    return unless_misread(h, status, error);
}

static void report(const void *planner, kb_report *report)
{
    const hosted *h = planner;
    const kb_hosting *hosting = &h->hosting;
    kb_standing standing = {.iterations = hosting->iterations,
                            .mean_node_cost = NAN,
                            .goal_distance = hosting->goal_distance};
    if (h->def->report)
        h->def->report(h->planner, &standing);
    report->iterations = standing.iterations;
    report->nodes = standing.nodes;
    report->mean_node_cost = standing.mean_node_cost;
    report->goal_distance = hosting->plan_count > 0 ? 0 : standing.goal_distance;
    report->preparing = standing.preparing;
    report->plans = hosting->plans;
    report->plan_count = hosting->plan_count;
    report->revision = hosting->revision;
    for (size_t i = 0; i < hosting->measurement_count; i++)
        kb_report_measure(report, hosting->names[i], hosting->values[i]);
}

static void destroy(void *planner)
{
    hosted *h = planner;
    h->def->destroy(h->planner);
    kb_hosting_free(&h->hosting);
    free(h);
}

static kb_status reroot(void *planner, const double *state, kb_error *error)
{
    hosted *h = planner;
    kb_hosting_set_start(&h->hosting, state);
    kb_stopwatch_start(&h->hosting.watch);
    const kb_status status = h->def->reroot(h->planner, kb_def_prime(error));
    kb_stopwatch_stop(&h->hosting.watch);
    return status;
}

static kb_status change_world(void *planner, kb_simulator *simulator, kb_error *error)
{
    hosted *h = planner;
    kb_hosting_set_simulator(&h->hosting, simulator);
    kb_stopwatch_start(&h->hosting.watch);
    const kb_status status = h->def->change_world(h->planner, kb_def_prime(error));
    kb_stopwatch_stop(&h->hosting.watch);
    return status;
}

typedef struct relay {
    kb_branch_visitor *visit;
    void *context;
} relay;

static void relay_node(void *context, const double *from, const double *control, double duration,
                       const double *to, double cost, bool active)
{
    const relay *r = context;
    r->visit(r->context, &(kb_branch){.from = from,
                                      .control = control,
                                      .duration = duration,
                                      .to = to,
                                      .cost = cost,
                                      .active = active});
}

static void list_tree(const void *planner, kb_branch_visitor *visit, void *context)
{
    const hosted *h = planner;
    h->def->list_tree(h->planner, relay_node, &(relay){visit, context});
}

static kb_status check(kb_plugin_planner *planner, const kb_plugin_def *list, kb_error *error)
{
    static const char *const entry_keys[] = {"use",     "name",  "ablate", "sweep",
                                             "command", "files", NULL};
    const kb_planner_def *def = &planner->def;
    if (!def->create || !def->advance || !def->destroy)
        return kb_fail(error, KB_BAD_INPUT, "it needs `create`, `advance` and `destroy`");
    KB_TRY(kb_def_read_parameters(list, def->parameters, &planner->parameters, error));
    for (const kb_parameter *p = planner->parameters.list; p->name; p++) {
        if (kb_find_name(p->name, kb_name_in_array, entry_keys) >= 0)
            return kb_fail(error, KB_BAD_INPUT,
                           "a parameter cannot be named %s, which is a key of a suite's entry",
                           p->name);
    }
    return KB_OK;
}

kb_status kb_plugin_planner_init(kb_plugin_planner *planner, const kb_plugin_def *list,
                                 const void *its_def, uint64_t code, kb_error *error)
{
    const kb_planner_def *def = &planner->def;
    kb_def_copy(&planner->def, sizeof *def, its_def, list->def_bytes);
    if (list->revision < 2) { /* they were padding */
        memset(&planner->def.understands_time, 0, sizeof def->understands_time);
        memset(&planner->def.understands_via, 0, sizeof def->understands_via);
    }
    KB_TRY(kb_def_check_name("a planner", def->name, error));
    if (check(planner, list, error) != KB_OK) {
        kb_error_prefix(error, "the planner %s: ", def->name);
        return KB_BAD_INPUT;
    }
    planner->algorithm = (kb_algorithm){.name = def->name,
                                        .summary = def->summary ? def->summary : "",
                                        .parameters = planner->parameters.list,
                                        .needs = {def->needs, def->needs_version, NULL},
                                        .unrepeatable = def->unrepeatable,
                                        .one_edge_at_a_time = def->one_edge_at_a_time,
                                        .context = def,
                                        .code = code,
                                        .create = create,
                                        .advance = advance,
                                        .report = report,
                                        .destroy = destroy,
                                        .reroot = def->reroot ? reroot : NULL,
                                        .change_world = def->change_world ? change_world : NULL,
                                        .list_tree = def->list_tree ? list_tree : NULL};
    return KB_OK;
}

bool kb_is_plugin_planner(const kb_algorithm *algorithm)
{
    return algorithm->create == create;
}

bool kb_planner_understands_time(const kb_algorithm *algorithm)
{
    if (algorithm->create == create)
        return ((const kb_planner_def *)algorithm->context)->understands_time;
    return !algorithm->external;
}

bool kb_planner_understands_via(const kb_algorithm *algorithm)
{
    if (algorithm->create == create)
        return ((const kb_planner_def *)algorithm->context)->understands_via;
    return !algorithm->external;
}

bool kb_planner_warms_up(const kb_algorithm *algorithm)
{
    return algorithm->create == create && ((const kb_planner_def *)algorithm->context)->warms_up;
}
