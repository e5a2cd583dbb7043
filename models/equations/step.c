#include "models/equations/step.h"

#include "models/equations/intervals.h"

/* In metres. A proven margin that is wider would close narrow gaps. */
static const double max_proven_margin = 1e-3;

typedef struct step {
    kb_graph graph;
    kb_term seconds;
    kb_term rates[4][KB_MAX_COORDINATES];
    kb_term moves[KB_MAX_COORDINATES], next[KB_MAX_COORDINATES];
} step;

/* physics/analytic/replay.c rounds in this order. What two stages have in common is one term. */
static void integrate(step *s, const kb_equations *equations)
{
    kb_graph *g = &s->graph;
    const size_t size = equations->model.state_size, inputs = size + equations->model.control_size;
    kb_term probe[KB_MAX_INPUTS] = {0};
    for (size_t i = 0; i < inputs; i++)
        probe[i] = kb_graph_input(g, i);
    s->seconds = kb_graph_input(g, inputs);
    for (size_t stage = 0; stage < 4; stage++) {
        kb_graph_copy(g, &equations->graph, probe, equations->rates, size, s->rates[stage]);
        const kb_term ahead = kb_graph_scale(g, stage < 2 ? 0.5 : 1, s->seconds);
        for (size_t i = 0; stage < 3 && i < size; i++) {
            const kb_term move = KB_TERM(g, MULTIPLY, ahead, s->rates[stage][i]);
            probe[i] = KB_TERM(g, ADD, kb_graph_input(g, i), move);
        }
    }
    const kb_term sixth = kb_graph_scale(g, 1.0 / 6, s->seconds);
    for (size_t i = 0; i < size; i++) {
        kb_term sum = s->rates[0][i];
        for (size_t stage = 1; stage < 4; stage++)
            sum = KB_TERM(g, ADD, sum, kb_graph_scale(g, stage < 3 ? 2 : 1, s->rates[stage][i]));
        s->moves[i] = KB_TERM(g, MULTIPLY, sixth, sum);
        s->next[i] = KB_TERM(g, ADD, kb_graph_input(g, i), s->moves[i]);
    }
}

/* With the bits of kb_wrap and kb_rescale_attitude. */
static void normalize(step *s, const kb_space *states)
{
    kb_graph *g = &s->graph;
    for (size_t i = 0; i < states->size; i++) {
        if (states->coordinates[i].kind == KB_ANGLE)
            s->next[i] = KB_TERM(g, WRAP, s->next[i]);
    }
    if (kb_space_attitude(states) < 0)
        return;
    kb_term *q = s->next + kb_space_attitude(states), squares[4];
    for (size_t i = 0; i < 4; i++)
        squares[i] = KB_TERM(g, MULTIPLY, q[i], q[i]);
    const kb_term first = KB_TERM(g, ADD, squares[0], squares[1]);
    const kb_term sum = KB_TERM(g, ADD, first, KB_TERM(g, ADD, squares[2], squares[3]));
    const kb_term scale = KB_TERM(g, DIVIDE, kb_graph_constant(g, 1), KB_TERM(g, SQRT, sum));
    for (size_t i = 0; i < 4; i++)
        q[i] = KB_TERM(g, MULTIPLY, q[i], scale);
}

/* Twice the range of a coordinate's rate, if that is a line or a parabola in time. */
static kb_term swing_of(step *s, size_t i)
{
    kb_graph *g = &s->graph;
    kb_term swing = KB_ZERO_TERM;
    for (size_t stage = 1; stage < 4; stage++) {
        const kb_term gap = KB_TERM(g, SUBTRACT, s->rates[stage][i], s->rates[0][i]);
        swing = KB_TERM(g, ADD, swing, KB_TERM(g, ABS, gap));
    }
    return swing;
}

/* A coordinate's path is longer than its move by at most how far its rate strays from the mean,
 * times the step. With a bend of at most b, that is b·t²/3. Where no small bound is proven, it is
 * taken from the step's own four rates, at twice what they show. */
static kb_term travel_of(step *s, const kb_equations *equations, double time_step)
{
    kb_graph *g = &s->graph;
    kb_term squares = KB_ZERO_TERM, sum = KB_ZERO_TERM, strays = KB_ZERO_TERM;
    const double margin_per_bend = kb_max_bulge(8.0 / 3, equations->pace, time_step);
    double proven = 0;
    for (size_t i = 0; i < equations->model.state_size; i++) {
        const double lever = equations->levers[i];
        if (lever == 0)
            continue;
        if (i < equations->axes) {
            const kb_term move = kb_graph_scale(g, lever, s->moves[i]);
            squares = KB_TERM(g, ADD, squares, KB_TERM(g, MULTIPLY, move, move));
        } else {
            sum = KB_TERM(g, ADD, sum, kb_graph_scale(g, lever, KB_TERM(g, ABS, s->moves[i])));
        }
        const double margin = lever * kb_bound_product(equations->bends[i], margin_per_bend);
        if (margin <= max_proven_margin)
            proven += margin;
        else
            strays = KB_TERM(g, ADD, strays, kb_graph_scale(g, lever / 2, swing_of(s, i)));
    }
    strays = KB_TERM(g, ADD, strays, kb_graph_constant(g, proven / time_step));
    sum = KB_TERM(g, ADD, sum, KB_TERM(g, SQRT, squares));
    return KB_TERM(g, ADD, sum, KB_TERM(g, MULTIPLY, strays, s->seconds));
}

static kb_status compile(step *s, kb_equations *equations, double time_step, kb_error *error)
{
    const size_t size = equations->model.state_size;
    const size_t inputs = size + equations->model.control_size + 1;
    KB_TRY(kb_graph_init(&s->graph, error));
    integrate(s, equations);
    normalize(s, &equations->robot.states);

    kb_term outputs[KB_STEP_COORDINATES + KB_STEP_STRIDE * KB_MAX_COORDINATES];
    size_t count = KB_STEP_COORDINATES;
    for (size_t i = 0; i < size; i++) {
        outputs[count++] = s->next[i];
        for (size_t stage = 0; stage < 4; stage++)
            outputs[count++] = s->rates[stage][i];
    }
    outputs[KB_STEP_TRAVEL] = s->seconds; /* which nothing reads, and costs nothing */
    KB_TRY(kb_tape_compile(&equations->steps[0], &s->graph, inputs, outputs, count, error));
    outputs[KB_STEP_TRAVEL] = travel_of(s, equations, time_step);
    return kb_tape_compile(&equations->steps[1], &s->graph, inputs, outputs, count, error);
}

kb_status kb_equations_compile_steps(kb_equations *equations, double time_step, kb_error *error)
{
    step s = {0};
    const kb_status status = compile(&s, equations, time_step, error);
    kb_graph_free(&s.graph);
    return status;
}
