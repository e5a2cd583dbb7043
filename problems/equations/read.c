#include "problems/equations/read.h"

#include "problems/equations/reader.h"
#include "problems/yaml/parameters.h"

bool kb_describes_equations(const kb_yaml *robot)
{
    return kb_yaml_get(robot, "equations") || kb_yaml_get(robot, "states");
}

static kb_status read_parameters(kb_equations_reader *in, const kb_yaml *overrides)
{
    const kb_yaml *map = kb_yaml_get(in->map, "parameters");
    kb_model *model = &in->equations->model;
    kb_parameter *list = kb_document_allocate(in->memory, KB_MAX_PARAMETERS + 1, sizeof *list);
    const kb_yaml *keys[KB_MAX_PARAMETERS];
    double *values = in->equations->robot.parameters;
    size_t count = 0;
    if (!list)
        return kb_fail_memory(in->error);
    model->parameters = list;
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, in->error));
    for (size_t i = 0; map && i < map->count; i++) {
        if (kb_yaml_is_unset(map->items[i]))
            continue;
        if (count == KB_MAX_PARAMETERS)
            return kb_yaml_fail(map->keys[i], in->error,
                                "a robot has at most %d parameters; put other constants under "
                                "\"let\"",
                                KB_MAX_PARAMETERS);
        if (kb_yaml_number(map->items[i], &values[count], in->error) != KB_OK) {
            KB_TRY(kb_yaml_expect(map->items[i], KB_YAML_SCALAR, in->error));
            return kb_yaml_fail(map->items[i], in->error,
                                "a parameter is a number, not \"%.80s\"; one that follows from "
                                "others goes under \"let\"",
                                map->items[i]->text);
        }
        const char *name = kb_document_printf(in->memory, "%s", map->keys[i]->text);
        if (!name)
            return kb_fail_memory(in->error);
        list[count] = (kb_parameter){name, KB_REAL, values[count], -INFINITY, INFINITY, .help = ""};
        keys[count++] = map->keys[i];
    }
    KB_TRY(kb_read_parameters(overrides, model->name, list, values, in->error));
    for (size_t i = 0; i < count; i++) {
        const kb_term term = kb_graph_constant(in->scope.graph, values[i]);
        KB_TRY(kb_scope_add(&in->scope,
                            (kb_scope_entry){list[i].name, "a parameter", keys[i], .term = term},
                            in->error));
    }
    return KB_OK;
}

static kb_status declare_terms(kb_equations_reader *in, const kb_yaml *let)
{
    KB_TRY(kb_yaml_expect(let, KB_YAML_MAP, in->error));
    for (size_t i = 0; let && i < let->count; i++) {
        const kb_scope_entry symbol = {let->keys[i]->text, "a term of \"let\"", let->keys[i],
                                       .definition = let->items[i]};
        if (!kb_yaml_is_unset(let->items[i]))
            KB_TRY(kb_scope_add(&in->scope, symbol, in->error));
    }
    return KB_OK;
}

/* All of them, used or not, and in the order written, so that a long chain nests nothing. */
static kb_status read_terms(kb_equations_reader *in, const kb_yaml *let)
{
    for (size_t i = 0; let && i < let->count; i++) {
        if (!kb_yaml_is_unset(let->items[i]))
            KB_TRY(kb_read_symbol(&in->scope, kb_scope_find(&in->scope, let->keys[i]->text),
                                  in->error));
    }
    return KB_OK;
}

/* Half the product of the attitude and the spin, as quaternions. */
static kb_status read_spin(kb_equations_reader *in, const kb_yaml *value, kb_term *rates)
{
    kb_graph *g = in->scope.graph;
    const kb_term *q = in->scope.attitude, *v = q + 1;
    kb_term spin[3] = {0}, along = KB_ZERO_TERM;
    KB_TRY(kb_read_expressions(&in->scope, value, 3, 3,
                               "the angular velocity about the body's axes, as [wx, wy, wz]", spin,
                               in->error));
    for (size_t i = 0; i < 3; i++) {
        const size_t j = (i + 1) % 3, k = (i + 2) % 3;
        kb_term sum = KB_TERM(g, MULTIPLY, q[0], spin[i]);
        sum = KB_TERM(g, ADD, sum, KB_TERM(g, MULTIPLY, v[j], spin[k]));
        sum = KB_TERM(g, SUBTRACT, sum, KB_TERM(g, MULTIPLY, v[k], spin[j]));
        rates[1 + i] = kb_graph_scale(g, 0.5, sum);
        along = KB_TERM(g, ADD, along, KB_TERM(g, MULTIPLY, v[i], spin[i]));
    }
    rates[0] = kb_graph_scale(g, -0.5, along);
    return KB_OK;
}

/* The key under `states` of the attitude, which begins at that coordinate. */
static const char *attitude_key(const kb_yaml *states, size_t coordinate)
{
    size_t i = 0;
    for (; kb_yaml_is_unset(states->items[i]) || coordinate-- > 0; i++) {
    }
    return states->keys[i]->text;
}

static kb_status read_rate(kb_equations_reader *in, const kb_yaml *value, size_t index)
{
    kb_term *rate = &in->equations->rates[index];
    KB_TRY(kb_read_expression(&in->scope, value, rate, in->error));
    const kb_term_def *def = &in->scope.graph->terms[*rate];
    if (def->operation == KB_OP_CONSTANT && !isfinite(def->value))
        return kb_yaml_fail(value, in->error, "the rate of %s is never finite",
                            in->equations->robot.states.coordinates[index].name);
    return KB_OK;
}

static kb_status read_rates(kb_equations_reader *in, const kb_yaml *map)
{
    const kb_space *states = &in->equations->robot.states;
    const int attitude = kb_space_attitude(states);
    const char *names[KB_MAX_COORDINATES + 3] = {0};
    for (size_t i = 0; i < states->size; i++)
        names[i] = states->coordinates[i].name;
    const size_t let = states->size, spin = let + 1;
    names[let] = "let";
    if (attitude >= 0)
        names[spin] = attitude_key(kb_yaml_get(in->map, "states"), (size_t)attitude);

    uint64_t given = 0;
    for (size_t i = 0, index = 0; i < map->count; i++) {
        if (kb_yaml_is_unset(map->items[i]))
            continue;
        KB_TRY(kb_yaml_name(map->keys[i], "state", in->equations->model.name, kb_name_in_array,
                            names, &index, in->error));
        if (index == let)
            continue;
        const uint64_t gives = index == spin ? (uint64_t)15 << attitude : (uint64_t)1 << index;
        if (given & gives)
            return kb_yaml_fail(map->keys[i], in->error,
                                "give the rate of %s or those of qw, qx, qy and qz, not both",
                                names[spin]);
        given |= gives;
        KB_TRY(index == spin ? read_spin(in, map->items[i], &in->equations->rates[attitude])
                             : read_rate(in, map->items[i], index));
    }
    const size_t missing = (size_t)__builtin_ctzll(~given);
    if (missing < states->size)
        return kb_yaml_fail(map, in->error, "the equations give no rate for %s",
                            names[(int)missing == attitude ? spin : missing]);
    return KB_OK;
}

static kb_status read_name(kb_equations_reader *in)
{
    const char *name = "equations";
    KB_TRY(kb_yaml_label(kb_yaml_get(in->map, "name"), &name, in->error));
    in->equations->model.name = kb_document_printf(in->memory, "%s", name);
    return in->equations->model.name ? KB_OK : kb_fail_memory(in->error);
}

static kb_status read_robot(kb_equations_reader *in, const kb_yaml *overrides)
{
    static const char *const known[] = {"name", "parameters", "states", "controls",
                                        "let",  "equations",  "shape",  NULL};
    static const char *const of_function[] = {"name", "parameters", "states", "controls",
                                              "let",  "top_speed",  "shape",  NULL};
    const kb_yaml *rates = NULL;
    if (in->equations->function) {
        KB_TRY(kb_yaml_keys(in->map, "a robot by its function", of_function, in->error));
        KB_TRY(kb_yaml_positive(kb_yaml_get(in->map, "top_speed"),
                                &in->equations->robot.mobility.top_speed, in->error));
    } else {
        KB_TRY(kb_yaml_keys(in->map, "a robot by its equations", known, in->error));
        KB_TRY(kb_yaml_require(in->map, "equations", "a robot with \"states\"", &rates, in->error));
        KB_TRY(kb_yaml_expect(rates, KB_YAML_MAP, in->error));
    }
    const kb_yaml *lets[] = {kb_yaml_get(in->map, "let"), kb_yaml_get(rates, "let")};
    KB_TRY(kb_graph_init(in->scope.graph, in->error));
    KB_TRY(read_name(in));
    KB_TRY(read_parameters(in, overrides));
    KB_TRY(kb_declare_coordinates(in));
    for (size_t i = 0; i < 2; i++)
        KB_TRY(declare_terms(in, lets[i]));
    KB_TRY(kb_scope_seal(&in->scope, in->error));
    for (size_t i = 0; i < 2; i++)
        KB_TRY(read_terms(in, lets[i]));
    KB_TRY(kb_bound_coordinates(in));
    if (rates)
        KB_TRY(read_rates(in, rates));
    KB_TRY(kb_read_shape(in));
    KB_TRY(kb_write_equations(in));
    return kb_yaml_blame(rates ? rates : in->map, kb_equations_compile(in->equations, in->error),
                         in->error);
}

static kb_status read_model(kb_document *memory, const kb_yaml *robot, const kb_yaml *overrides,
                            const kb_dynamics_def *def, const kb_model **model, kb_error *error)
{
    kb_equations *equations = kb_document_allocate(memory, 1, sizeof *equations);
    if (!equations)
        return kb_fail_memory(error);
    equations->model = kb_model_equations;
    equations->function = def->rates;
    equations->context = def->context;
    *model = &equations->model;
    kb_equations_reader in = {equations, {.graph = &equations->graph}, robot, memory, error};
    const kb_status status = read_robot(&in, overrides);
    kb_scope_free(&in.scope);
    return status;
}

kb_status kb_read_equations(kb_document *memory, const kb_yaml *robot, const kb_yaml *overrides,
                            const kb_model **model, kb_error *error)
{
    return read_model(memory, robot, overrides, &(kb_dynamics_def){0}, model, error);
}

kb_status kb_read_dynamics(kb_document *memory, const kb_dynamics_def *def,
                           const kb_yaml *overrides, const kb_model **model, kb_error *error)
{
    const kb_yaml *robot = NULL;
    KB_TRY(kb_document_parse(memory, "robot", def->robot, strlen(def->robot), &robot, error));
    KB_TRY(kb_yaml_expect(robot, KB_YAML_MAP, error));
    return read_model(memory, robot, overrides, def, model, error);
}

/* The casts are for the reader alone, whose memory the model is in. */
kb_status kb_fit_equations(const kb_yaml *robot_map, kb_robot *robot, kb_problem *problem,
                           kb_error *error)
{
    kb_equations *equations = (kb_equations *)kb_equations_of(robot->model);
    if (!equations)
        return KB_OK;
    size_t part = SIZE_MAX;
    const kb_status status = kb_equations_fit(equations, &problem->states, problem->time_step,
                                              &problem->mobility, &part, error);
    robot->mobility = equations->robot.mobility = problem->mobility;
    if (!kb_yaml_get(robot_map, "equations") ||
        (part < SIZE_MAX && !kb_yaml_get(robot_map, "shape")))
        return status; /* a program gave the robot */
    return kb_yaml_blame(part == SIZE_MAX ? kb_yaml_get(robot_map, "equations")
                                          : kb_yaml_item(kb_yaml_get(robot_map, "shape"), part),
                         status, error);
}

void kb_release_equations(const kb_model *model)
{
    if (kb_equations_of(model))
        kb_equations_free((kb_equations *)kb_equations_of(model));
}
