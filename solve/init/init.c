#include "solve/init/init.h"

#include "problems/mjcf/read.h"
#include "problems/plugins/plugins.h"
#include "problems/urdf/meshes.h"
#include "solve/experiment.h"
#include "solve/init/mjcf.h"
#include "solve/run.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TRIALS = 4 };

typedef struct session {
    const kb_init_request *request;
    kb_files files;
    kb_urdf *urdf;
    kb_loaded_urdf *loaded;
    kb_error mesh_fault; /* why there is none, though the robot has meshes */
    kb_loaded_mjcf *mjcf;
    kb_mjcf_tree *tree; /* of that */
    kb_document memory;
    kb_draft *draft;
    kb_error *error;
} session;

static void clear_draft(kb_draft *d)
{
    kb_text_free(&d->robot);
    kb_text_free(&d->task);
    kb_document_free(&d->memory);
}

/* False if the robot is not of that kind. */
static bool draft(session *s, kb_drafter *drafter, double share)
{
    clear_draft(s->draft);
    kb_draft *d = s->draft;
    *d = (kb_draft){.share = share, .actuated = s->tree ? s->tree->actuated : NULL};
    kb_anatomy_init(&d->a, s->tree ? &s->tree->urdf : s->loaded ? &s->loaded->urdf : s->urdf);
    if (s->tree) {
        memcpy(d->a.positions, s->tree->positions, sizeof d->a.positions);
        kb_anatomy_pose(&d->a);
    }
    const bool fits = drafter(d);
    if (fits && s->tree)
        kb_draft_actuators(d, s->tree);
    return fits;
}

static void write_keys(const session *s, const char *path, kb_text *out)
{
    kb_draft *d = s->draft;
    const kb_yaml *arguments = s->request->file.arguments;
    kb_text_printf(out, "robot:\n  %s: %s\n", d->actuated ? "mjcf" : "urdf",
                   kb_draft_quote(d, path));
    for (size_t i = 0; arguments && i < arguments->count; i++)
        kb_text_printf(out, "%s    %s: %s\n", i == 0 ? "  args:\n" : "",
                       kb_draft_quote(d, arguments->keys[i]->text),
                       kb_draft_quote(d, arguments->items[i]->text));
    kb_text_printf(out, "%s%s", s->request->file.by_program ? "  xacro: program\n" : "",
                   kb_text_string(&d->robot));
    if (s->request->engine)
        kb_text_printf(out, "engine: %s\n", kb_draft_quote(d, s->request->engine));
    kb_text_printf(out, "%s", kb_text_string(&d->task));
    out->failed |= d->failed || d->robot.failed || d->task.failed;
}

static const char *limit_text(kb_draft *d, double limit)
{
    return isfinite(limit) ? kb_draft_text(d, "%.4g", limit) : "-";
}

static void write_parts(kb_draft *d, kb_text *out)
{
    const kb_anatomy *a = &d->a;
    int width = 5;
    for (size_t i = 0; i < a->count; i++)
        width = (int)fmin(fmax(width, fmax((double)strlen(kb_draft_link(d, i)),
                                           i > 0 ? (double)strlen(kb_draft_joint(d, i)) : 0)),
                          40);
    if (kb_anatomy_joint_count(a, 0) > 0)
        kb_text_printf(out, "\n# %-*s  %-10s %8s %8s %8s %8s\n", width, "joint", "type", "lower",
                       "upper", "effort", "velocity");
    for (size_t i = 1; i < a->count; i++) {
        const kb_urdf_joint *joint = kb_anatomy_joint(a, i);
        const char *role = joint->mimics
                               ? kb_draft_text(d, "mimics %s", kb_draft_joint(d, joint->leader))
                           : d->actuated ? (d->actuated[i] ? "actuated" : "passive")
                                         : d->roles[i];
        if (joint->type != KB_URDF_FIXED)
            kb_text_printf(out, "# %-*s  %-10s %8s %8s %8s %8s%s%s\n", width, kb_draft_joint(d, i),
                           kb_urdf_joint_types[joint->type], limit_text(d, joint->lower),
                           limit_text(d, joint->upper), limit_text(d, joint->effort),
                           limit_text(d, joint->velocity), role ? "  " : "", role ? role : "");
    }
    kb_text_printf(out, "\n# %-*s  %8s %6s  %s\n", width, "link", "mass", "shapes", "hangs from");
    for (size_t i = 0; i < a->count; i++) {
        const kb_urdf_link *link = &a->urdf->links[i];
        if (d->actuated && i + 1 < a->count && *link->name && strcmp(link->name, link[1].name) == 0)
            continue; /* a body with several joints */
        kb_text_printf(out, "# %-*s  %8s %6zu", width, kb_draft_link(d, i),
                       limit_text(d, link->mass > 0 ? link->mass : NAN), link->shape_count);
        size_t parent = link->parent;
        while (parent > 0 && *link->name && strcmp(a->urdf->links[parent].name, link->name) == 0)
            parent = a->urdf->links[parent].parent;
        if (i > 0)
            kb_text_printf(out, "  %s%s%s", kb_draft_link(d, parent),
                           *link->joint.name ? ", by " : "",
                           *link->joint.name ? kb_draft_joint(d, i) : "");
        kb_text_printf(out, "\n");
    }
    out->failed |= d->failed;
}

static kb_status resolve(session *s, kb_resolved_problem **resolved)
{
    kb_text text = {0};
    write_keys(s, s->request->file.path, &text);
    const kb_status status = text.failed
                                 ? kb_fail_memory(s->error)
                                 : kb_problem_parse(text.data, &s->files, resolved, s->error);
    kb_text_free(&text);
    if (status != KB_BAD_INPUT || strncmp(s->error->message, "problem:", 8) != 0)
        return status;

    /* The place is in a text that nobody has seen. */
    const kb_error whole = *s->error;
    return kb_fail(s->error, status, "%s",
                   whole.message + 8 + strspn(whole.message + 8, "0123456789: "));
}

static size_t count_role(const kb_draft *d, const char *role)
{
    size_t count = 0;
    for (size_t i = 0; i < d->a.count; i++)
        count += d->roles[i] && strcmp(d->roles[i], role) == 0;
    return count;
}

/* Searches for a few seconds, counted in steps so that every machine writes the same problem.
 * `*iterations` is 0 unless it finds a plan. */
static kb_status try_planner(const session *s, const kb_resolved_problem *resolved,
                             uint64_t *iterations)
{
    const double bodies =
        (double)(1 + kb_anatomy_joint_count(&s->draft->a, 0) - count_role(s->draft, "locked"));
    const uint64_t max_steps = (uint64_t)(6e6 / (s->tree ? bodies + 2 : bodies * bodies + 4));
    kb_document memory = {0};
    kb_experiment experiment = {resolved, KB_DEFAULT_PLANNER, .algorithm = kb_planner_at(NULL, 0)};
    for (size_t i = 1; strcmp(experiment.algorithm->name, KB_DEFAULT_PLANNER) != 0; i++)
        experiment.algorithm = kb_planner_at(NULL, i);
    kb_run *run = NULL;
    kb_status status = kb_experiment_settle(&experiment, NULL, &memory, s->error);
    const kb_job job = kb_experiment_job(&experiment, 1);
    if (status == KB_OK)
        status = kb_run_create(&job, NULL, NULL, &run, s->error);
    while (status == KB_OK && !kb_run_is_over(run) && !kb_run_plans(run, NULL) &&
           kb_run_round(run)->progress.steps < max_steps &&
           kb_run_round(run)->progress.iterations < max_steps / 4)
        status = kb_run_advance(run, 16, s->error);
    *iterations =
        status == KB_OK && kb_run_plans(run, NULL) ? kb_run_round(run)->progress.iterations : 0;
    kb_run_destroy(run);
    kb_document_free(&memory);
    return status;
}

/* Brings the goal nearer until the planner reaches it. */
static kb_status settle_goal(session *s, kb_drafter *drafter, uint64_t *iterations)
{
    kb_status status = KB_OK;
    *iterations = 0;
    for (int trial = 0; trial < TRIALS && status == KB_OK && *iterations == 0; trial++) {
        kb_resolved_problem *resolved = NULL;
        draft(s, drafter, 1.0 / (1 << trial));
        status = resolve(s, &resolved);
        if (status == KB_OK)
            status = try_planner(s, resolved, iterations);
        for (size_t i = 0; status == KB_OK && trial == 0 && i < resolved->warning_count; i++)
            kb_log_warning(s->request->log, "%s", resolved->warnings[i]);
        kb_problem_free(resolved);
    }
    return status;
}

/* A robot that cannot be simulated as what it seems to be may still have an arm. */
static kb_status choose_kind(session *s, uint64_t *iterations)
{
    static kb_drafter *const of_urdf[] = {kb_draft_wheeled, kb_draft_legged, kb_draft_multirotor,
                                          kb_draft_fixed, NULL};
    static kb_drafter *const of_free_mjcf[] = {kb_draft_wheeled, kb_draft_legged, kb_draft_free,
                                               NULL};
    static kb_drafter *const of_other_mjcf[] = {kb_draft_planar, kb_draft_fixed, NULL};
    kb_drafter *const *drafters = !s->tree ? of_urdf
                                  : s->tree->urdf.links[1].joint.type == KB_URDF_FLOATING
                                      ? of_free_mjcf
                                      : of_other_mjcf;
    kb_error first = {0};
    char kind[100] = "";
    for (size_t i = 0; drafters[i]; i++) {
        if (!draft(s, drafters[i], 1))
            continue;
        if (*kind && count_role(s->draft, "driven") < 4)
            continue;
        const kb_status status = settle_goal(s, drafters[i], iterations);
        if (status == KB_OK && *kind)
            kb_log_warning(s->request->log, "it looks like %s, but cannot be simulated as one: %s",
                           kind, first.message);
        if (status != KB_BAD_INPUT)
            return status;
        if (!*kind) {
            first = *s->error;
            snprintf(kind, sizeof kind, "%s", s->draft->kind);
        }
    }
    return *kind ? kb_fail(s->error, KB_BAD_INPUT, "it looks like %s, but: %s", kind, first.message)
                 : kb_fail(s->error, KB_BAD_INPUT,
                           "%s: there is nothing to drive: no joint has both room between its "
                           "limits and a load, and no links lie in a ring as rotors do",
                           s->request->file.path);
}

static kb_status read_mjcf(session *s)
{
    const kb_xacro_request *file = &s->request->file;
    if (file->by_program || (file->arguments && file->arguments->count > 0))
        return kb_fail(s->error, KB_BAD_INPUT, "%s is MJCF, which has no xacro and no arguments",
                       file->path);
    KB_TRY(kb_mjcf_read(&s->files, file->path, NULL, &s->mjcf, s->error));
    return kb_mjcf_tree_create(s->mjcf->mjcf, file->path, &s->memory, &s->tree, s->error);
}

/* By its first element, since MuJoCo reads files that are not quite XML. */
static bool is_mjcf(const kb_text *bytes)
{
    const char *at = strchr(kb_text_string(bytes), '<');
    while (at && (at[1] == '?' || at[1] == '!')) {
        const char *end = strncmp(at, "<!--", 4) == 0 ? strstr(at, "-->") : at + 1;
        at = end ? strchr(end, '<') : NULL;
    }
    return at && strncmp(at, "<mujoco", 7) == 0;
}

/* A mesh that cannot be read is no fault if a problem can do without it, as with that of a fixed
 * base. */
static kb_status read_robot(session *s)
{
    const kb_file *text = NULL;
    KB_TRY(kb_files_read(&s->files, s->request->file.path, &text, s->error));
    if (is_mjcf(&text->bytes))
        return read_mjcf(s);
    KB_TRY(kb_xacro_read(&s->files, &s->request->file, &s->urdf, &text, s->error));
    const kb_mesh_request request = {s->urdf, .path = s->request->file.path};
    const kb_status status = s->urdf->filename_bytes > 0
                                 ? kb_urdf_load_meshes(&s->files, &request, &s->loaded, s->error)
                                 : KB_OK;
    if (status != KB_BAD_INPUT)
        return status;
    s->mesh_fault = *s->error;
    return KB_OK;
}

static void write_problem(const session *s, uint64_t iterations, kb_text *out)
{
    kb_draft *d = s->draft;
    const char *path = kb_draft_quote(d, s->request->problem_path);
    kb_text_printf(out,
                   "# A first problem for %s, which looks like %s.\n"
                   "# All but the file's name is guessed from the robot's build: edit it freely.\n",
                   kb_draft_quote(d, kb_base_name(s->request->file.path)), d->kind);
    if (iterations > 0)
        kb_text_printf(out, "# In a trial, %s reached the goal after %" PRIu64 " iterations.\n",
                       KB_DEFAULT_PLANNER, iterations);
    kb_text_printf(out, "#   kinobench solve %s --time 10s --plot plan.png\n", path);
    write_keys(s, s->request->written_path, out);
    write_parts(d, out);
}

kb_status kb_init_problem(const kb_init_request *request, kb_text *problem, kb_text *summary,
                          kb_error *error)
{
    session s = {request, .draft = calloc(1, sizeof *s.draft), .error = error};
    if (!s.draft)
        return kb_fail_memory(error);
    uint64_t iterations = 0;
    kb_status status = read_robot(&s);
    if (status == KB_OK)
        status = choose_kind(&s, &iterations);
    if (status == KB_BAD_INPUT && *s.mesh_fault.message)
        *error = s.mesh_fault;
    if (status == KB_OK) {
        write_problem(&s, iterations, problem);
        kb_text_printf(summary, "%s", s.draft->kind);
        if (iterations == 0)
            kb_log_warning(request->log,
                           "%s found no plan in a short trial, even with the goal this near; check "
                           "the guesses",
                           KB_DEFAULT_PLANNER);
        status = problem->failed || summary->failed ? kb_fail_memory(error) : KB_OK;
    }
    clear_draft(s.draft);
    free(s.draft);
    kb_document_free(&s.memory);
    kb_release_shared(s.mjcf);
    kb_release_shared(s.loaded);
    kb_release_shared(s.urdf);
    kb_files_free(&s.files);
    return status;
}
