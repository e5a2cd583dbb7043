/* The table of a problem's keys, and those keys that are too small for a file of their own. */
#include "problems/keys/keys.h"

#include "core/base/array.h"
#include "core/base/hash.h"
#include "core/base/json.h"
#include "core/search/via.h"
#include "physics/engine.h"
#include "physics/rigid/threaded.h"
#include "problems/equations/read.h"
#include "problems/keys/episode.h"
#include "problems/keys/examination.h"
#include "problems/keys/forms.h"
#include "problems/keys/margins.h"
#include "problems/keys/plugins.h"
#include "problems/keys/python.h"
#include "problems/keys/robots/arm.h"
#include "problems/keys/robots/mjcf.h"
#include "problems/keys/robots/moveit.h"
#include "problems/keys/robots/python_robot.h"
#include "problems/keys/robots/urdf.h"
#include "problems/yaml/parameters.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_EDGE_STEPS = 1000000, MAX_SUBSTEPS = 1000 };

kb_status kb_problem_warn(kb_resolved_problem *resolved, kb_error *error, const char *format, ...)
{
    if (resolved->warning_count == KB_MAX_PROBLEM_WARNINGS)
        return KB_OK;
    char text[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const char *kept = kb_document_printf(&resolved->memory, "%s", text);
    if (!kept)
        return kb_fail_memory(error);
    resolved->warnings[resolved->warning_count++] = kept;
    return KB_OK;
}

kb_status kb_problem_keep_file(kb_resolved_problem *resolved, const char *path, kb_error *error)
{
    enum { MAX_FILES = KB_MAX_PROBLEM_FILES - 8 }; /* some keys add their one file unasked */
    for (size_t i = 0; i < resolved->file_count; i++) {
        if (strcmp(resolved->files[i], path) == 0)
            return KB_OK;
    }
    if (resolved->file_count >= MAX_FILES)
        return kb_fail(error, KB_BAD_INPUT, "with %s, the problem is past the limit of %d files",
                       path, MAX_FILES);
    const char *kept = kb_document_printf(&resolved->memory, "%s", path);
    if (!kept)
        return kb_fail_memory(error);
    resolved->files[resolved->file_count++] = kept;
    return KB_OK;
}

static kb_status read_robot(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    size_t index = 0;
    const kb_yaml *overrides = kb_yaml_get(in->map, "parameters");
    if (in->files->dynamics)
        return kb_read_dynamics(&in->resolved->memory, in->files->dynamics, overrides,
                                &in->resolved->robot.model, error);
    KB_TRY(kb_yaml_require(in->map, "robot", "a problem", &value, error));
    if (kb_yaml_get(value, "python"))
        return kb_read_python_robot(in, value, error);
    if (kb_yaml_get(value, "mjcf"))
        return kb_read_mjcf_robot(in, value, error);
    if (kb_describes_equations(value))
        return kb_read_equations(&in->resolved->memory, value, overrides,
                                 &in->resolved->robot.model, error);
    if (value->kind == KB_YAML_MAP)
        return kb_read_urdf_robot(in, value, error);
    if (kb_names_python(value->text))
        return kb_yaml_fail(value, error,
                            "a robot in Python is written robot: {python: FILE.py:NAME}");
    if ((kb_names_a_file(value->text) || kb_compare_names(value->text, "urdf") == 0 ||
         kb_compare_names(value->text, "mjcf") == 0) &&
        kb_find_name(value->text, kb_robot_name_at, in->files->plugins) < 0)
        return kb_yaml_fail(value, error,
                            "a robot from a file is written robot: {urdf: FILE, controls: ...} or "
                            "robot: {mjcf: FILE}");
    KB_TRY(kb_yaml_name(value, "robot", NULL, kb_robot_name_at, in->files->plugins, &index, error));
    in->resolved->robot.model = kb_robot_at(in->files->plugins, index);
    return KB_OK;
}

static void write_robot(const kb_resolved_problem *resolved, kb_text *json)
{
    const kb_equations *equations = kb_equations_of(resolved->robot.model);
    if (equations)
        kb_json_raw(json, "robot", equations->json);
    else if (!kb_write_urdf_robot(resolved, false, json) &&
             !kb_write_mjcf_robot(resolved, false, json))
        kb_json_string(json, "robot", resolved->robot.model->name);
}

static void identify_robot(const kb_resolved_problem *resolved, kb_text *json)
{
    if (!kb_write_urdf_robot(resolved, true, json) && !kb_write_mjcf_robot(resolved, true, json))
        write_robot(resolved, json);
}

static kb_status read_name(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    const char *name = in->resolved->robot.model->name;
    KB_TRY(kb_yaml_label(value, &name, error));
    in->resolved->problem.name = kb_document_printf(&in->resolved->memory, "%s", name);
    return in->resolved->problem.name ? KB_OK : kb_fail_memory(error);
}

static void write_name(const kb_resolved_problem *resolved, kb_text *json)
{
    kb_json_string(json, "name", resolved->problem.name);
}

/* With `instance`, it says where a generated problem came from. */
static kb_status read_family(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    kb_resolved_problem *resolved = in->resolved;
    const kb_yaml *instance = kb_yaml_get(in->map, "instance");
    if (!value && instance)
        return kb_yaml_fail(instance, error, "%s is no family: it has no \"generate\"",
                            resolved->problem.name);
    if (!value)
        return KB_OK;
    const char *family = NULL;
    KB_TRY(kb_yaml_label(value, &family, error));
    KB_TRY(kb_yaml_require(in->map, "instance", "a problem with \"family\"", &instance, error));
    KB_TRY(kb_yaml_count(instance, &resolved->instance, error));
    resolved->family = kb_document_printf(&resolved->memory, "%s", family);
    return resolved->family ? KB_OK : kb_fail_memory(error);
}

static void write_family(const kb_resolved_problem *resolved, kb_text *json)
{
    if (!resolved->family)
        return;
    kb_json_string(json, "family", resolved->family);
    kb_json_count(json, "instance", resolved->instance);
}

static kb_status read_engine(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    size_t index = 0;
    KB_TRY(kb_yaml_name(value, "engine", NULL, kb_engine_name_at, NULL, &index, error));
    in->resolved->engine =
        value ? kb_engine_at(index) : kb_engine_default(in->resolved->robot.model);
    const kb_engine *engine = in->resolved->engine;
    const kb_yaml *place = value ? value : in->map;
    const char *version;
    KB_TRY(kb_yaml_blame(place, kb_engine_check_model(engine, in->resolved->robot.model, error),
                         error));
    return kb_engine_version(engine, &version, error);
}

static void write_engine(const kb_resolved_problem *resolved, kb_text *json)
{
    kb_json_string(json, "engine", resolved->engine->name);
}

/* A count from 1 to `max`. Without a value it stays as it is. */
static kb_status read_up_to(const kb_yaml *value, const char *key, unsigned max, uint32_t *count,
                            kb_error *error)
{
    uint64_t given = *count;
    KB_TRY(kb_yaml_count(value, &given, error));
    if (given < 1 || given > max)
        return kb_yaml_fail(value, error, "%s: must be from 1 to %u", key, max);
    *count = (uint32_t)given;
    return KB_OK;
}

/* An engine without rigid bodies passes over them, so that a suite can sweep `engine`. */
static kb_status read_threads(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    uint32_t threads = 1;
    KB_TRY(read_up_to(value, "threads", KB_MAX_THREADS, &threads, error));
    in->resolved->asked_threads = threads;
    in->resolved->threads = in->resolved->engine->find_backend ? threads : 1;
    return KB_OK;
}

static void write_threads(const kb_resolved_problem *resolved, kb_text *json)
{
    if (resolved->threads > 1)
        kb_json_count(json, "threads", resolved->threads);
}

static kb_status read_parameters(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    kb_robot *robot = &in->resolved->robot;
    const kb_model *model = robot->model;
    double values[KB_MAX_PARAMETERS];
    kb_parameters_default(model->parameters, NULL, values);
    KB_TRY(kb_read_parameters(value, model->name, model->parameters, values, error));
    KB_TRY(kb_yaml_blame(value ? value : in->map,
                         kb_robot_init_described(robot, model, values, robot->description, error),
                         error));

    kb_problem *problem = &in->resolved->problem;
    problem->robot = robot;
    problem->states = robot->states;
    problem->controls = robot->controls;
    problem->mobility = robot->mobility;
    problem->position_size = robot->position_size;
    return KB_OK;
}

static void write_parameters(const kb_resolved_problem *resolved, kb_text *json)
{
    kb_write_parameters(json, "parameters", resolved->robot.model->parameters,
                        resolved->robot.parameters);
}

static kb_status read_time_step(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    double *seconds = &in->resolved->problem.time_step;
    *seconds = in->resolved->robot.model->time_step;
    KB_TRY(kb_yaml_duration(value, seconds, error));
    if (value && (*seconds < 1e-6 || *seconds > 60))
        return kb_yaml_fail(value, error, "time_step: must be from 1e-6 to 60 seconds, not %g",
                            *seconds);
    kb_fit_arm_to_step(in->resolved);
    return KB_OK;
}

static void write_time_step(const kb_resolved_problem *resolved, kb_text *json)
{
    kb_json_number(json, "time_step", resolved->problem.time_step);
}

/* Such an engine passes over them too. */
static kb_status read_substeps(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    kb_resolved_problem *resolved = in->resolved;
    uint32_t substeps = 1;
    KB_TRY(read_up_to(value, "substeps", MAX_SUBSTEPS, &substeps, error));
    if (substeps > 1 && resolved->problem.time_step / (double)substeps < 0.999e-6)
        return kb_yaml_fail(value, error, "substeps: the engine's step would be under 1e-6 s");
    resolved->asked_substeps = substeps;
    resolved->problem.substeps = resolved->engine->find_backend ? substeps : 1;
    return KB_OK;
}

static void write_substeps(const kb_resolved_problem *resolved, kb_text *json)
{
    if (resolved->problem.substeps > 1)
        kb_json_count(json, "substeps", resolved->problem.substeps);
}

static kb_status read_step_order(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    kb_resolved_problem *resolved = in->resolved;
    uint32_t order = 1;
    KB_TRY(read_up_to(value, "step_order", KB_MAX_STEP_ORDER, &order, error));
    resolved->problem.step_order = resolved->engine->find_backend ? order : 1;
    return KB_OK;
}

static void write_step_order(const kb_resolved_problem *resolved, kb_text *json)
{
    if (resolved->problem.step_order > 1)
        kb_json_count(json, "step_order", resolved->problem.step_order);
}

static kb_status read_edge_steps(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    const kb_model *model = in->resolved->robot.model;
    const double wanted = in->resolved->robot.edge_seconds / in->resolved->problem.time_step;
    uint64_t shortest = model->min_steps;
    uint64_t longest = (uint64_t)fmin(fmax(wanted, model->max_steps), 10.0 * model->max_steps);
    if (value) {
        const size_t count = kb_yaml_item_count(value);
        if (count != (value->kind == KB_YAML_LIST ? 2 : 1))
            return kb_yaml_fail(value, error, "edge_steps: expected [shortest, longest]");
        KB_TRY(kb_yaml_count(kb_yaml_item(value, 0), &shortest, error));
        KB_TRY(kb_yaml_count(kb_yaml_item(value, count - 1), &longest, error));
        if (shortest < 1 || shortest > longest || longest > MAX_EDGE_STEPS)
            return kb_yaml_fail(value, error,
                                "edge_steps: must be from 1 to %d, the shortest first",
                                MAX_EDGE_STEPS);
    }
    in->resolved->problem.min_steps = (uint32_t)shortest;
    in->resolved->problem.max_steps = (uint32_t)longest;
    return KB_OK;
}

static void write_edge_steps(const kb_resolved_problem *resolved, kb_text *json)
{
    const double steps[] = {resolved->problem.min_steps, resolved->problem.max_steps};
    kb_json_numbers(json, "edge_steps", steps, KB_COUNT(steps));
}

static kb_status read_world(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    KB_TRY(kb_read_world(in, value, error));
    kb_bound_scene(in);
    return kb_fit_equations(kb_yaml_get(in->map, "robot"), &in->resolved->robot,
                            &in->resolved->problem, error);
}

static const char *cost_name_at(const void *unused, size_t index)
{
    (void)unused;
    return index < KB_COST_COUNT ? kb_cost_name((kb_cost)index) : NULL;
}

static kb_status read_cost(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    size_t index = in->resolved->robot.risk_range > 0 ? KB_COST_RISK : KB_COST_TIME;
    KB_TRY(kb_yaml_name(value, "cost", NULL, cost_name_at, NULL, &index, error));
    in->resolved->problem.cost = (kb_cost)index;
    if (index == KB_COST_HEIGHT && in->resolved->problem.position_size < 3)
        return kb_yaml_fail(value, error,
                            "cost: height needs a robot with a z coordinate, and %s has none",
                            in->resolved->robot.model->name);
    return index == KB_COST_RISK ? kb_prepare_risk(in, value, error) : KB_OK;
}

static void write_cost(const kb_resolved_problem *resolved, kb_text *json)
{
    kb_json_string(json, "cost", kb_cost_name(resolved->problem.cost));
}

/* Another cost passes over the weight, so that a suite can sweep `cost`. */
static kb_status read_height_weight(const kb_problem_reader *in, const kb_yaml *value,
                                    kb_error *error)
{
    double weight = 10;
    KB_TRY(kb_yaml_number(value, &weight, error));
    if (weight < 0 || weight > 1e6)
        return kb_yaml_fail(value, error, "height_weight: must be from 0 to 1e6, not %g", weight);
    in->resolved->problem.height_weight = weight;
    return KB_OK;
}

static void write_height_weight(const kb_resolved_problem *resolved, kb_text *json)
{
    if (resolved->problem.cost == KB_COST_HEIGHT)
        kb_json_number(json, "height_weight", resolved->problem.height_weight);
}

/* In the order of reading and of writing. The JSON names experiments in databases, so a new key
 * writes nothing for a problem that does not use it. */
static const struct {
    const char *name;
    kb_key_reader *read;
    kb_key_writer *write;
    kb_key_writer *identify; /* what the hash takes, if that is not the JSON */
    bool outside_hash;
    bool stage; /* kb_problem_read_stage reads it */
} keys[] = {
    {"robot", read_robot, .write = write_robot, .identify = identify_robot, .stage = true},
    {"plugins", kb_keep_plugins, kb_write_robot_plugin, .identify = kb_identify_robot_plugin,
     .stage = true},
    {"name", read_name, write_name, .outside_hash = true, .stage = true},
    {"family", read_family, write_family, .outside_hash = true},
    {.name = "instance"}, /* read with "family" */
    {.name = "generate"}, /* spent once an instance is drawn, as is the next */
    {.name = "instances"},
    {"arm", kb_read_arm, kb_write_arm, .identify = kb_identify_arm, .stage = true},
    {.name = "moveit"}, /* stands for others, and is gone before any is read */
    {"engine", read_engine, .write = write_engine, .stage = true},
    {"threads", read_threads, .write = write_threads},
    {"parameters", read_parameters, .write = write_parameters, .stage = true},
    {"time_step", read_time_step, .write = write_time_step, .stage = true},
    {"substeps", read_substeps, .write = write_substeps, .stage = true},
    {"step_order", read_step_order, .write = write_step_order, .stage = true},
    {"edge_steps", read_edge_steps, .write = write_edge_steps},
    {"rules", kb_read_rules, .write = kb_write_rules},
    {"start", kb_read_start, .write = kb_write_start},
    {.name = "goal"}, /* read with "goals" */
    {"goals", kb_read_goals, .write = kb_write_goals},
    {"via", kb_read_via, .write = kb_write_via},
    {"clearance", kb_read_clearance, .write = kb_write_clearance, .stage = true},
    {"world", read_world, .write = kb_write_world, .identify = kb_identify_world, .stage = true},
    {"cost", read_cost, .write = write_cost},
    {"height_weight", read_height_weight, .write = write_height_weight},
    {"metric", kb_read_metric, .write = kb_write_metric},
    {"maneuvers", kb_read_maneuvers, .write = kb_write_maneuvers},
    {"episode", kb_read_episode, .write = kb_write_episode},
    {"margins", kb_read_margins, .write = kb_write_margins},
    {"hints", kb_read_hints, kb_write_hints, .outside_hash = true},
    {.name = "use"}, /* gone once the problem is flattened */
};

const char *kb_problem_key_at(const void *unused, size_t index)
{
    (void)unused;
    return index < KB_COUNT(keys) ? keys[index].name : NULL;
}

static kb_status write_keys(kb_resolved_problem *resolved, kb_error *error)
{
    kb_text json = {0};
    kb_json_raw(&json, NULL, "{");
    for (size_t i = 0; i < KB_COUNT(keys); i++) {
        const size_t before = json.size;
        kb_key_writer *hashed = keys[i].identify ? keys[i].identify : keys[i].write;
        if (hashed)
            hashed(resolved, &json);
        if (json.size > before && !keys[i].outside_hash)
            resolved->hash = kb_hash_bytes(resolved->hash, json.data + before, json.size - before);
        if (keys[i].identify && json.size > before) {
            json.data[json.size = before] = '\0';
            keys[i].write(resolved, &json);
        }
    }
    kb_json_close(&json, "}");
    return kb_document_keep(&resolved->memory, &json, &resolved->json, error);
}

/* A correction may have made a stored problem's start invalid, and its runs are still shown. */
static kb_status examine(const kb_problem_reader *in, kb_error *error)
{
    kb_examination found;
    const kb_status status = kb_examine(in->resolved, in->map, &found, error);
    if (status == KB_OK)
        kb_examination_apply(&found, in->resolved);
    if (status != KB_BAD_INPUT || !in->files->stored)
        return status;
    in->resolved->refusal = kb_document_printf(&in->resolved->memory, "%s", error->message);
    return in->resolved->refusal ? KB_OK : kb_fail_memory(error);
}

static kb_status read_keys(const kb_problem_reader *in, bool stage_only, kb_error *error)
{
    const kb_yaml *map = in->map;
    for (size_t i = 0, index; i < map->count; i++)
        KB_TRY(
            kb_yaml_name(map->keys[i], "key", "a problem", kb_problem_key_at, NULL, &index, error));
    for (size_t i = 0; i < KB_COUNT(keys); i++) {
        if (keys[i].read && (keys[i].stage || !stage_only))
            KB_TRY(keys[i].read(in, kb_yaml_get(map, keys[i].name), error));
    }
    if (stage_only)
        return KB_OK;

    if (in->resolved->problem.via_count > 0)
        KB_TRY(kb_yaml_blame(kb_yaml_get(map, "via"), kb_add_via(&in->resolved->problem, error),
                             error));
    KB_TRY(kb_add_world_time(in, kb_yaml_get(map, "world"), error));
    KB_TRY(kb_warn_of_covered_goal(in, error));
    KB_TRY(write_keys(in->resolved, error));
    KB_TRY(kb_apply_margins(in->resolved, error));
    return in->files->engines_apart ? KB_OK : examine(in, error);
}

static kb_status create(const kb_yaml *map, kb_files *files, bool stage_only,
                        kb_resolved_problem **resolved, kb_error *error)
{
    kb_document *lender = stage_only || !files ? NULL : files->lender;
    *resolved =
        lender ? kb_document_allocate(lender, 1, sizeof **resolved) : calloc(1, sizeof **resolved);
    if (!*resolved)
        return kb_fail_memory(error);
    (*resolved)->memory.lender = lender;
    kb_problem_reader in = {*resolved, map, files};
    kb_document scratch = {0};
    kb_status status = kb_expand_moveit(&in, &scratch, error);
    if (status == KB_OK)
        status = read_keys(&in, stage_only, error);
    kb_document_free(&scratch);
    if (status != KB_OK) {
        kb_problem_free(*resolved);
        *resolved = NULL;
    }
    return status;
}

kb_status kb_problem_read_stage(const kb_yaml *map, kb_files *files, kb_resolved_problem **resolved,
                                kb_error *error)
{
    return create(map, files, true, resolved, error);
}

kb_status kb_problem_read(const kb_yaml *map, kb_files *files, kb_resolved_problem **resolved,
                          kb_error *error)
{
    return create(map, files, false, resolved, error);
}

void kb_problem_free(kb_resolved_problem *resolved)
{
    if (!resolved)
        return;
    if (resolved->problem.episode)
        kb_problem_free(resolved->problem.episode->stand_in);
    kb_release_forms(&resolved->world);
    kb_release_shared(resolved->sources.terrain);
    kb_release_shared(resolved->sources.risk);
    kb_release_shared(resolved->meshes);
    kb_release_shared(resolved->held);
    kb_release_equations(resolved->robot.model);
    kb_release_shared(resolved->mjcf);
    kb_release_shared(resolved->plugins);
    kb_document_free(&resolved->memory);
    if (!resolved->memory.lender)
        free(resolved);
}
