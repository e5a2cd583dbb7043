#include "problems/equations/functions.h"

#include "core/base/array.h"

#define NUMBER(value) kb_graph_constant(g, value)

kb_term kb_term_not(kb_graph *graph, kb_term term)
{
    return KB_TERM(graph, EQUAL, term, KB_ZERO_TERM);
}

static kb_term whole_power(kb_graph *g, kb_term base, unsigned exponent)
{
    if (exponent < 2)
        return exponent == 1 ? base : NUMBER(1);
    const kb_term root = whole_power(g, base, exponent / 2);
    const kb_term square = KB_TERM(g, MULTIPLY, root, root);
    return exponent % 2 == 1 ? KB_TERM(g, MULTIPLY, square, base) : square;
}

kb_term kb_term_power(kb_graph *graph, kb_term base, kb_term exponent)
{
    const double value = graph->terms[exponent].value;
    if (kb_term_is(graph, exponent, 0.5))
        return KB_TERM(graph, SQRT, base);
    if (!kb_term_is(graph, exponent, floor(value)) || fabs(value) > 64)
        return KB_TERM(graph, POW, base, exponent);
    const kb_term power = whole_power(graph, base, (unsigned)fabs(value));
    return value < 0 ? KB_TERM(graph, DIVIDE, kb_graph_constant(graph, 1), power) : power;
}

static kb_term power(kb_graph *g, const kb_term *x)
{
    return kb_term_power(g, x[0], x[1]);
}

static kb_term square(kb_graph *g, const kb_term *x)
{
    return whole_power(g, x[0], 2);
}

static kb_term tangent(kb_graph *g, const kb_term *x)
{
    return KB_TERM(g, DIVIDE, KB_TERM(g, SIN, x[0]), KB_TERM(g, COS, x[0]));
}

/* The cosine that goes with a sine, or the other way round. */
static kb_term other_side(kb_graph *g, kb_term x)
{
    const kb_term less = KB_TERM(g, SUBTRACT, NUMBER(1), x), more = KB_TERM(g, ADD, NUMBER(1), x);
    return KB_TERM(g, SQRT, KB_TERM(g, MULTIPLY, less, more));
}

static kb_term arc_sine(kb_graph *g, const kb_term *x)
{
    return KB_TERM(g, ATAN2, x[0], other_side(g, x[0]));
}

static kb_term arc_cosine(kb_graph *g, const kb_term *x)
{
    return KB_TERM(g, ATAN2, other_side(g, x[0]), x[0]);
}

static kb_term arc_tangent(kb_graph *g, const kb_term *x)
{
    return KB_TERM(g, ATAN2, x[0], NUMBER(1));
}

static kb_term hyperbolic_sine(kb_graph *g, const kb_term *x)
{
    const kb_term falling = KB_TERM(g, EXPM1, KB_TERM(g, NEGATE, x[0]));
    return kb_graph_scale(g, 0.5, KB_TERM(g, SUBTRACT, KB_TERM(g, EXPM1, x[0]), falling));
}

static kb_term hyperbolic_cosine(kb_graph *g, const kb_term *x)
{
    const kb_term rising = KB_TERM(g, EXP, x[0]);
    return kb_graph_scale(g, 0.5, KB_TERM(g, ADD, rising, KB_TERM(g, DIVIDE, NUMBER(1), rising)));
}

static kb_term logarithm_2(kb_graph *g, const kb_term *x)
{
    return KB_TERM(g, DIVIDE, KB_TERM(g, LOG, x[0]), NUMBER(M_LN2));
}

static kb_term logarithm_10(kb_graph *g, const kb_term *x)
{
    return KB_TERM(g, DIVIDE, KB_TERM(g, LOG, x[0]), NUMBER(M_LN10));
}

/* The second term puts back what rounding took from 1 + x. */
static kb_term logarithm_of_one_plus(kb_graph *g, const kb_term *x)
{
    const kb_term sum = KB_TERM(g, ADD, x[0], NUMBER(1));
    const kb_term lost = KB_TERM(g, SUBTRACT, x[0], KB_TERM(g, SUBTRACT, sum, NUMBER(1)));
    return KB_TERM(g, ADD, KB_TERM(g, LOG, sum), KB_TERM(g, DIVIDE, lost, sum));
}

static kb_term cube_root(kb_graph *g, const kb_term *x)
{
    const kb_term size = KB_TERM(g, POW, KB_TERM(g, ABS, x[0]), NUMBER(1.0 / 3));
    return KB_TERM(g, WHERE, KB_TERM(g, LESS, x[0], KB_ZERO_TERM), KB_TERM(g, NEGATE, size), size);
}

static kb_term hypotenuse(kb_graph *g, const kb_term *x)
{
    return KB_TERM(g, SQRT, KB_TERM(g, ADD, square(g, x), square(g, x + 1)));
}

/* NaN stays. */
static kb_term sign(kb_graph *g, const kb_term *x)
{
    const kb_term rest = KB_TERM(g, WHERE, KB_TERM(g, LESS, x[0], KB_ZERO_TERM), NUMBER(-1),
                                 kb_graph_scale(g, 0, x[0]));
    return KB_TERM(g, WHERE, KB_TERM(g, LESS, KB_ZERO_TERM, x[0]), NUMBER(1), rest);
}

/* The second's zero counts as positive, whatever its sign. */
static kb_term copy_sign(kb_graph *g, const kb_term *x)
{
    const kb_term size = KB_TERM(g, ABS, x[0]);
    return KB_TERM(g, WHERE, KB_TERM(g, LESS, x[1], KB_ZERO_TERM), KB_TERM(g, NEGATE, size), size);
}

static kb_term clamp(kb_graph *g, const kb_term *x)
{
    return KB_TERM(g, MIN, KB_TERM(g, MAX, x[0], x[1]), x[2]);
}

static kb_term ceiling(kb_graph *g, const kb_term *x)
{
    return KB_TERM(g, NEGATE, KB_TERM(g, FLOOR, KB_TERM(g, NEGATE, x[0])));
}

static kb_term truncation(kb_graph *g, const kb_term *x)
{
    return copy_sign(g, (const kb_term[]){KB_TERM(g, FLOOR, KB_TERM(g, ABS, x[0])), x[0]});
}

/* With the sign of the first, as in C. */
static kb_term truncated_remainder(kb_graph *g, const kb_term *x)
{
    const kb_term size = KB_TERM(g, MOD, KB_TERM(g, ABS, x[0]), KB_TERM(g, ABS, x[1]));
    return copy_sign(g, (const kb_term[]){size, x[0]});
}

static kb_term radians(kb_graph *g, const kb_term *x)
{
    return kb_graph_scale(g, KB_PI / 180, x[0]);
}

static kb_term degrees(kb_graph *g, const kb_term *x)
{
    return kb_graph_scale(g, 180 / KB_PI, x[0]);
}

#define DOES(name) .operation = KB_OP_##name

/* With the names of C and of NumPy. */
static const kb_function functions[] = {
    {"sin", 1, DOES(SIN)},
    {"cos", 1, DOES(COS)},
    {"tan", 1, .build = tangent},
    {"asin", 1, .build = arc_sine},
    {"arcsin", 1, .build = arc_sine},
    {"acos", 1, .build = arc_cosine},
    {"arccos", 1, .build = arc_cosine},
    {"atan", 1, .build = arc_tangent},
    {"arctan", 1, .build = arc_tangent},
    {"atan2", 2, DOES(ATAN2)},
    {"arctan2", 2, DOES(ATAN2)},
    {"wrap", 1, DOES(WRAP)},
    {"radians", 1, .build = radians},
    {"deg2rad", 1, .build = radians},
    {"degrees", 1, .build = degrees},
    {"rad2deg", 1, .build = degrees},
    {"sinh", 1, .build = hyperbolic_sine},
    {"cosh", 1, .build = hyperbolic_cosine},
    {"tanh", 1, DOES(TANH)},
    {"exp", 1, DOES(EXP)},
    {"expm1", 1, DOES(EXPM1)},
    {"log", 1, DOES(LOG)},
    {"ln", 1, DOES(LOG)},
    {"log2", 1, .build = logarithm_2},
    {"log10", 1, .build = logarithm_10},
    {"log1p", 1, .build = logarithm_of_one_plus},
    {"pow", 2, .build = power},
    {"power", 2, .build = power},
    {"square", 1, .build = square},
    {"sqrt", 1, DOES(SQRT)},
    {"cbrt", 1, .build = cube_root},
    {"hypot", 2, .build = hypotenuse, .takes_more = true},
    {"abs", 1, DOES(ABS)},
    {"fabs", 1, DOES(ABS)},
    {"sign", 1, .build = sign},
    {"copysign", 2, .build = copy_sign},
    {"min", 2, DOES(MIN), .takes_more = true},
    {"minimum", 2, DOES(MIN)},
    {"max", 2, DOES(MAX), .takes_more = true},
    {"maximum", 2, DOES(MAX)},
    {"clamp", 3, .build = clamp},
    {"clip", 3, .build = clamp},
    {"floor", 1, DOES(FLOOR)},
    {"ceil", 1, .build = ceiling},
    {"round", 1, DOES(ROUND)},
    {"rint", 1, DOES(ROUND)},
    {"trunc", 1, .build = truncation},
    {"mod", 2, DOES(MOD)},
    {"fmod", 2, .build = truncated_remainder},
    {"where", 3, DOES(WHERE)},
    {"if", 3, DOES(WHERE)},
    {"world_x", 3, .turns = true, .axis = 0},
    {"world_y", 3, .turns = true, .axis = 1},
    {"world_z", 3, .turns = true, .axis = 2},
    {"body_x", 3, .turns = true, .back = true, .axis = 0},
    {"body_y", 3, .turns = true, .back = true, .axis = 1},
    {"body_z", 3, .turns = true, .back = true, .axis = 2},
};

const kb_function *kb_function_at(size_t index)
{
    return index < KB_COUNT(functions) ? &functions[index] : NULL;
}

const kb_function *kb_function_find(const char *name)
{
    for (size_t i = 0; i < KB_COUNT(functions); i++) {
        if (strcmp(functions[i].name, name) == 0)
            return &functions[i];
    }
    return NULL;
}

kb_term kb_function_call(const kb_function *function, kb_graph *graph, const kb_term attitude[4],
                         const kb_term *arguments, size_t count)
{
    if (function->turns)
        return kb_graph_rotate(graph, attitude, function->back, arguments, function->axis);
    kb_term own[3] = {0};
    memcpy(own, arguments, function->arguments * sizeof *own);
    for (size_t next = function->arguments;; next++) {
        own[0] = function->build ? function->build(graph, own)
                                 : kb_graph_apply(graph, function->operation, own);
        if (next == count)
            return own[0];
        own[1] = arguments[next];
    }
}
