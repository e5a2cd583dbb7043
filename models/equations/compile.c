/* From the graph of a robot's equations to a model. */
#include "models/equations/equations.h"
#include "models/equations/intervals.h"

const kb_equations *kb_equations_of(const kb_model *model)
{
    return model && model->derivative == kb_model_equations.derivative ? (const kb_equations *)model
                                                                       : NULL;
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    const kb_model *model = robot->model;
    const kb_equations *equations = kb_equations_of(model);
    for (size_t i = 0; model->parameters[i].name; i++) {
        if (robot->parameters[i] != equations->robot.parameters[i])
            return kb_fail(error, KB_BAD_INPUT,
                           "%s was compiled for another %s; load its problem again", model->name,
                           model->parameters[i].name);
    }
    *robot = equations->robot;
    const kb_equations_constants constants = {equations, model->state_size, model->control_size,
                                              model->path_size, model->world_dimensions};
    memcpy(robot->constants, &constants, sizeof constants);
    return KB_OK;
}

static void overshoot(const kb_robot *robot, double seconds, double *excursions)
{
    const kb_equations *equations = kb_equations_of(robot->model);
    for (size_t i = 0; i < robot->states.size; i++)
        excursions[i] =
            kb_bound_product(equations->bends[i], kb_max_bulge(1, equations->pace, seconds));
}

/* Without a position, distance goes by the leading angles, or else by the first coordinate. */
static size_t path_size_of(const kb_robot *robot)
{
    size_t size = robot->position_size;
    while (robot->position_size == 0 && size < robot->states.size &&
           (size == 0 || robot->states.coordinates[size].kind == KB_ANGLE))
        size++;
    return size;
}

static double reach_of(const void *shape, const kb_interval *poses)
{
    const kb_shape *own = shape;
    double reach = 0;
    for (size_t i = 0; i < own->part_count * KB_POSE_TERMS; i++) {
        if (i % KB_POSE_TERMS != KB_POSE_YAW)
            reach = kb_max(reach, kb_interval_size(poses[i]) +
                                      kb_part_reach(&own->parts[i / KB_POSE_TERMS]));
    }
    return reach;
}

/* Along any axis, of a robot that stays in place. */
static kb_status find_reach(kb_equations *equations, kb_error *error)
{
    kb_robot *robot = &equations->robot;
    kb_interval inputs[KB_MAX_INPUTS] = {{0}};
    for (size_t i = 0; i < robot->states.size; i++)
        inputs[i] =
            (kb_interval){robot->states.coordinates[i].min, robot->states.coordinates[i].max, 0};
    KB_TRY(kb_intervals_maximize(&equations->graph, equations->poses,
                                 robot->shape.part_count * KB_POSE_TERMS, inputs, reach_of,
                                 &robot->shape, &robot->reach, error));
    robot->reach = robot->reach < 1e9 ? robot->reach : 0;
    return KB_OK;
}

static kb_status compile_place(kb_equations *equations, kb_error *error)
{
    kb_graph *graph = &equations->graph;
    kb_term outputs[KB_MAX_WRITTEN_PARTS * 5], *next = outputs;
    for (size_t i = 0; i < equations->robot.shape.part_count; i++) {
        const kb_term *pose = &equations->poses[i * KB_POSE_TERMS];
        for (size_t axis = 0; axis < 3; axis++)
            *next++ = pose[axis];
        *next++ = KB_TERM(graph, COS, pose[KB_POSE_YAW]);
        *next++ = KB_TERM(graph, SIN, pose[KB_POSE_YAW]);
    }
    return kb_tape_compile(&equations->place, graph, equations->model.state_size, outputs,
                           (size_t)(next - outputs), error);
}

kb_status kb_equations_compile(kb_equations *equations, kb_error *error)
{
    kb_model *model = &equations->model;
    kb_robot *robot = &equations->robot;
    robot->model = model;
    model->state_size = robot->states.size;
    model->control_size = robot->controls.size;
    model->position_size = robot->position_size;
    model->path_size = robot->mobility.path_size = path_size_of(robot);
    model->describe = describe;
    model->overshoot = overshoot;
    model->batch = equations->function ? KB_MAX_RATE_ROWS : 0;
    KB_TRY(compile_place(equations, error));
    KB_TRY(kb_tape_compile(&equations->derivative, &equations->graph,
                           model->state_size + model->control_size, equations->rates,
                           model->state_size, error));
    return robot->position_size == 0 ? find_reach(equations, error) : KB_OK;
}

void kb_equations_free(kb_equations *equations)
{
    kb_graph_free(&equations->graph);
    kb_tape_free(&equations->derivative);
    kb_tape_free(&equations->place);
    kb_tape_free(&equations->steps[0]);
    kb_tape_free(&equations->steps[1]);
}
