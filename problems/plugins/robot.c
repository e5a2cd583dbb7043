#include "problems/plugins/robot.h"

#include "problems/plugins/builder.h"

enum { MAX_EDGE_STEPS = 1000000 };

static kb_status describe(kb_robot *robot, kb_error *error)
{
    const kb_plugin_robot *own = (const kb_plugin_robot *)robot->model;
    KB_TRY(kb_build_robot(&own->def, robot, error));
    bool same = robot->states.size == own->states.size &&
                robot->controls.size == robot->model->control_size &&
                robot->position_size == robot->model->position_size;
    for (size_t i = 0; same && i < own->states.size; i++)
        same = robot->states.coordinates[i].kind == own->states.coordinates[i].kind;
    if (!same)
        return kb_fail(error, KB_BAD_INPUT,
                       "with these parameters, %s has other coordinates than with its defaults",
                       own->def.name);
    kb_foreign_prepare(robot);
    return KB_OK;
}

static kb_foreign_functions functions_of(const kb_robot_def *def)
{
    return (kb_foreign_functions){(void (*)(void))def->derivative, (void (*)(void))def->place};
}

/* Finds the robot, by its name, in each compilation of its file for wider lanes. */
static kb_status find_lanes(kb_plugin_robot *own, const kb_image *image, kb_error *error)
{
    for (kb_isa isa = 0; isa < KB_ISA_COUNT; isa++) {
        char symbol[32];
        const kb_plugin_def *list = NULL;
        snprintf(symbol, sizeof symbol, "kb_plugin_robots_%zu", kb_foreign_width(isa));
        KB_TRY(kb_image_list(image, symbol, &list, error));
        for (size_t i = 0; list && list->defs[i] && kb_isa_supported(isa); i++) {
            kb_robot_def def;
            kb_def_copy(&def, sizeof def, list->defs[i], list->def_bytes);
            if (def.name && strcmp(def.name, own->def.name) == 0)
                own->foreign.lanes[isa] = functions_of(&def);
        }
    }
    return KB_OK;
}

/* The model's sizes are those that the defaults give. */
static kb_status measure(kb_plugin_robot *own, kb_robot *robot, kb_error *error)
{
    kb_foreign_model *foreign = &own->foreign;
    kb_model *model = &foreign->model;
    *robot = (kb_robot){.model = model};
    kb_parameters_default(model->parameters, NULL, robot->parameters);
    KB_TRY(kb_build_robot(&own->def, robot, error));
    own->states = robot->states;
    model->state_size = robot->states.size;
    model->control_size = robot->controls.size;
    model->position_size = robot->position_size;
    model->world_dimensions = robot->position_size == 3 ? 3 : 2;
    model->path_size = robot->mobility.path_size;
    foreign->attitude = kb_space_attitude(&robot->states);
    for (size_t i = 0; i < robot->states.size; i++) {
        if (robot->states.coordinates[i].kind == KB_ANGLE)
            foreign->angles[foreign->angle_count++] = i;
    }
    kb_foreign_prepare(robot);
    return KB_OK;
}

static kb_status check_def(const kb_robot_def *def, const kb_parameter *parameters, kb_error *error)
{
    if (!def->describe || !def->derivative)
        return kb_fail(error, KB_BAD_INPUT, "it needs `describe` and `derivative`");
    if (!(def->time_step >= 1e-6 && def->time_step <= 60))
        return kb_fail(error, KB_BAD_INPUT, "its time step must be from 1e-6 to 60 seconds");
    if (def->min_steps < 1 || def->min_steps > def->max_steps || def->max_steps > MAX_EDGE_STEPS)
        return kb_fail(error, KB_BAD_INPUT,
                       "its min_steps and max_steps must be from 1 to %d, in that order",
                       MAX_EDGE_STEPS);
    for (; parameters->name; parameters++) {
        if (kb_parameter_is_derived(parameters))
            return kb_fail(error, KB_BAD_INPUT,
                           "%s is derived, which only a planner's parameter can be",
                           parameters->name);
    }
    return KB_OK;
}

static kb_status build_model(kb_plugin_robot *own, const kb_image *image, const kb_plugin_def *list,
                             kb_error *error)
{
    const kb_robot_def *def = &own->def;
    KB_TRY(kb_def_read_parameters(list, def->parameters, &own->parameters, error));
    KB_TRY(check_def(def, own->parameters.list, error));
    kb_model *model = &own->foreign.model;
    *model = kb_model_foreign;
    model->name = def->name;
    model->summary = def->summary ? def->summary : "";
    model->parameters = own->parameters.list;
    model->time_step = def->time_step;
    model->min_steps = def->min_steps;
    model->max_steps = def->max_steps;
    model->describe = describe;
    own->foreign.scalar = functions_of(def);

    kb_robot robot;
    KB_TRY(measure(own, &robot, error));
    KB_TRY(find_lanes(own, image, error));
    for (kb_isa isa = 0; isa < KB_ISA_COUNT; isa++) {
        if (own->foreign.lanes[isa].derivative && !kb_foreign_lanes_agree(&robot, isa))
            return kb_fail(error, KB_BAD_INPUT,
                           "its %s lanes and its scalar code give different numbers; compile both "
                           "from one source, with -ffp-contract=off and without -ffast-math",
                           kb_isa_name(isa));
    }
    return KB_OK;
}

kb_status kb_plugin_robot_init(kb_plugin_robot *own, const kb_image *image,
                               const kb_plugin_def *list, size_t index, kb_error *error)
{
    kb_robot_def *def = &own->def;
    kb_def_copy(def, sizeof *def, list->defs[index], list->def_bytes);
    KB_TRY(kb_def_check_name("a robot", def->name, error));
    if (def->time_step == 0)
        def->time_step = 0.02;
    if (def->min_steps == 0 && def->max_steps == 0) {
        def->min_steps = 5;
        def->max_steps = 50;
    }
    const kb_status status = build_model(own, image, list, error);
    if (status != KB_OK)
        kb_error_prefix(error, "the robot %s: ", def->name);
    return status;
}
