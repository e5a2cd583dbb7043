#include "models/symbolic/algebra.h"

static const kb_symbol zero = {0};

kb_symbol kb_symbol_constant(kb_graph *g, double value)
{
    return (kb_symbol){kb_graph_constant(g, fabs(value)), value < 0};
}

kb_symbol kb_symbol_input(kb_graph *g, size_t index)
{
    return (kb_symbol){.term = kb_graph_input(g, index)};
}

kb_term kb_symbol_term(kb_graph *g, kb_symbol a)
{
    return a.negated && a.term != KB_ZERO_TERM ? KB_TERM(g, NEGATE, a.term) : a.term;
}

static bool is_constant(const kb_graph *g, kb_symbol a)
{
    return g->terms[a.term].operation == KB_OP_CONSTANT;
}

static double value_of(const kb_graph *g, kb_symbol constant)
{
    return (constant.negated ? -1 : 1) * g->terms[constant.term].value;
}

kb_symbol kb_symbol_add(kb_graph *g, kb_symbol a, kb_symbol b)
{
    if (is_constant(g, a) && is_constant(g, b))
        return kb_symbol_constant(g, value_of(g, a) + value_of(g, b));
    if (is_constant(g, a))
        return kb_symbol_add(g, b, a);
    if (is_constant(g, b)) {
        const kb_term shift = kb_graph_constant(g, a.negated ? -value_of(g, b) : value_of(g, b));
        return (kb_symbol){KB_TERM(g, ADD, a.term, shift), a.negated};
    }
    if (a.negated == b.negated)
        return (kb_symbol){KB_TERM(g, ADD, a.term, b.term), a.negated};
    return a.term == b.term ? zero : (kb_symbol){KB_TERM(g, SUBTRACT, a.term, b.term), a.negated};
}

kb_symbol kb_symbol_subtract(kb_graph *g, kb_symbol a, kb_symbol b)
{
    return kb_symbol_add(g, a, kb_symbol_negate(b));
}

kb_symbol kb_symbol_multiply(kb_graph *g, kb_symbol a, kb_symbol b)
{
    if (a.term == KB_ZERO_TERM || b.term == KB_ZERO_TERM)
        return zero;
    return (kb_symbol){KB_TERM(g, MULTIPLY, a.term, b.term), a.negated != b.negated};
}

kb_symbol kb_symbol_scale(kb_graph *g, double factor, kb_symbol a)
{
    return kb_symbol_multiply(g, kb_symbol_constant(g, factor), a);
}

kb_symbol kb_symbol_invert(kb_graph *g, kb_symbol a)
{
    return (kb_symbol){KB_TERM(g, DIVIDE, kb_graph_constant(g, 1), a.term), a.negated};
}

kb_symbol kb_symbol_clamp(kb_graph *g, kb_symbol a, double min, double max)
{
    const double low = a.negated ? -max : min, high = a.negated ? -min : max;
    if (isfinite(low))
        a.term = KB_TERM(g, MAX, a.term, kb_graph_constant(g, low));
    if (isfinite(high))
        a.term = KB_TERM(g, MIN, a.term, kb_graph_constant(g, high));
    return a;
}

kb_symbol kb_symbol_apply(kb_graph *g, kb_operation unary, kb_symbol a)
{
    return (kb_symbol){.term = kb_graph_apply(g, unary, (const kb_term[3]){kb_symbol_term(g, a)})};
}

kb_symbol kb_symbol_dot(kb_graph *g, const kb_symbol *a, const kb_symbol *b, size_t size)
{
    kb_symbol sum = zero;
    for (size_t i = 0; i < size; i++) {
        if (a[i].term != KB_ZERO_TERM && b[i].term != KB_ZERO_TERM)
            sum = kb_symbol_add(g, sum, kb_symbol_multiply(g, a[i], b[i]));
    }
    return sum;
}

/* Gaussian elimination, which such a matrix needs no pivoting for. */
void kb_symbol_solve(kb_graph *g, kb_symbol *matrix, kb_symbol *vector, size_t size)
{
    for (size_t pivot = 0; pivot < size; pivot++) {
        const kb_symbol *top = matrix + pivot * size;
        const kb_symbol inverse = kb_symbol_invert(g, top[pivot]);
        for (size_t i = pivot + 1; i < size; i++) {
            const kb_symbol share = kb_symbol_multiply(g, top[i], inverse);
            kb_symbol *row = matrix + i * size;
            for (size_t k = i; k < size; k++)
                row[k] = kb_symbol_subtract(g, row[k], kb_symbol_multiply(g, share, top[k]));
            vector[i] =
                kb_symbol_subtract(g, vector[i], kb_symbol_multiply(g, share, vector[pivot]));
        }
    }
    for (size_t i = size; i-- > 0;) {
        const kb_symbol *row = matrix + i * size;
        const kb_symbol known = kb_symbol_dot(g, row + i + 1, vector + i + 1, size - i - 1);
        vector[i] = kb_symbol_multiply(g, kb_symbol_subtract(g, vector[i], known),
                                       kb_symbol_invert(g, row[i]));
    }
}

kb_spatial kb_spatial_add(kb_graph *g, kb_spatial a, kb_spatial b)
{
    for (size_t i = 0; i < KB_SPATIAL_SIZE; i++)
        a.at[i] = kb_symbol_add(g, a.at[i], b.at[i]);
    return a;
}

kb_spatial kb_spatial_scale(kb_graph *g, kb_symbol factor, kb_spatial a)
{
    for (size_t i = 0; i < KB_SPATIAL_SIZE; i++)
        a.at[i] = kb_symbol_multiply(g, factor, a.at[i]);
    return a;
}

kb_spatial kb_spatial_map(kb_graph *g, const kb_spatial_matrix *m, kb_spatial a)
{
    kb_spatial mapped;
    for (size_t i = 0; i < KB_SPATIAL_SIZE; i++)
        mapped.at[i] = kb_symbol_dot(g, m->rows[i].at, a.at, KB_SPATIAL_SIZE);
    return mapped;
}

static kb_spatial_matrix transpose(const kb_spatial_matrix *m)
{
    kb_spatial_matrix turned;
    for (size_t i = 0; i < KB_SPATIAL_SIZE; i++) {
        for (size_t k = 0; k < KB_SPATIAL_SIZE; k++)
            turned.rows[i].at[k] = m->rows[k].at[i];
    }
    return turned;
}

kb_spatial kb_spatial_map_back(kb_graph *g, const kb_spatial_matrix *m, kb_spatial a)
{
    const kb_spatial_matrix turned = transpose(m);
    return kb_spatial_map(g, &turned, a);
}

kb_spatial_matrix kb_spatial_product(kb_graph *g, const kb_spatial_matrix *a,
                                     const kb_spatial_matrix *b)
{
    kb_spatial_matrix product;
    for (size_t i = 0; i < KB_SPATIAL_SIZE; i++)
        product.rows[i] = kb_spatial_map_back(g, b, a->rows[i]);
    return product;
}

/* The lower triangle takes the upper one's terms, so no tape computes it. */
kb_spatial_matrix kb_spatial_congruence(kb_graph *g, const kb_spatial_matrix *x,
                                        const kb_spatial_matrix *inertia)
{
    const kb_spatial_matrix back = transpose(x), half = kb_spatial_product(g, &back, inertia);
    kb_spatial_matrix whole;
    for (size_t i = 0; i < KB_SPATIAL_SIZE; i++) {
        for (size_t k = i; k < KB_SPATIAL_SIZE; k++)
            whole.rows[i].at[k] = whole.rows[k].at[i] =
                kb_symbol_dot(g, half.rows[i].at, back.rows[k].at, KB_SPATIAL_SIZE);
    }
    return whole;
}

static kb_symbol combine(kb_graph *g, kb_symbol a, kb_symbol b, kb_symbol c, kb_symbol d)
{
    return kb_symbol_add(g, kb_symbol_multiply(g, a, b), kb_symbol_multiply(g, c, d));
}

static void turn_pair(kb_graph *g, kb_symbol cos, kb_symbol sin, kb_symbol *x, kb_symbol *y)
{
    const kb_symbol turned = combine(g, cos, *x, kb_symbol_negate(sin), *y);
    *y = combine(g, sin, *x, cos, *y);
    *x = turned;
}

/* Of the part in x and y, the trace and the skew stay as they are. */
static void turn_block(kb_graph *g, kb_symbol cos, kb_symbol sin, kb_spatial *rows, size_t column)
{
    kb_symbol *x = rows[0].at + column, *y = rows[1].at + column, *z = rows[2].at + column;
    const kb_symbol square = kb_symbol_multiply(g, sin, sin),
                    both = kb_symbol_multiply(g, sin, cos);
    const kb_symbol gap = kb_symbol_subtract(g, x[0], y[1]), sum = kb_symbol_add(g, x[1], y[0]);
    const kb_symbol straight = combine(g, gap, square, sum, both);
    const kb_symbol across = combine(g, gap, both, kb_symbol_negate(sum), square);
    x[0] = kb_symbol_subtract(g, x[0], straight);
    y[1] = kb_symbol_add(g, y[1], straight);
    x[1] = kb_symbol_add(g, x[1], across);
    y[0] = kb_symbol_add(g, y[0], across);
    turn_pair(g, cos, sin, &x[2], &y[2]);
    turn_pair(g, cos, sin, &z[0], &z[1]);
}

kb_spatial_matrix kb_spatial_turn_inertia(kb_graph *g, kb_symbol cos, kb_symbol sin,
                                          const kb_spatial_matrix *inertia)
{
    kb_spatial_matrix m = *inertia;
    turn_block(g, cos, sin, m.rows, 0);
    turn_block(g, cos, sin, m.rows, KB_LINEAR_PART);
    turn_block(g, cos, sin, m.rows + KB_LINEAR_PART, KB_LINEAR_PART);
    for (size_t i = 0; i < KB_SPATIAL_SIZE; i++) {
        for (size_t k = 0; k < i; k++)
            m.rows[i].at[k] = m.rows[k].at[i];
    }
    return m;
}

kb_spatial_matrix kb_spatial_rotation(kb_symbol axes[3][3])
{
    kb_spatial_matrix m = {0};
    for (size_t i = 0; i < 3; i++) {
        for (size_t k = 0; k < 3; k++)
            m.rows[i].at[k] = m.rows[KB_LINEAR_PART + i].at[KB_LINEAR_PART + k] = axes[i][k];
    }
    return m;
}

/* Writes the cross product with `v` into the block that begins there. */
static void put_cross(kb_spatial_matrix *m, size_t row, size_t column, const kb_symbol *v)
{
    for (size_t i = 0; i < 3; i++) {
        const size_t next = (i + 1) % 3, last = (i + 2) % 3;
        m->rows[row + last].at[column + next] = v[i];
        m->rows[row + next].at[column + last] = kb_symbol_negate(v[i]);
    }
}

kb_spatial_matrix kb_spatial_shift(kb_graph *g, kb_spatial offset)
{
    kb_spatial_matrix m = {0};
    for (size_t i = 0; i < KB_SPATIAL_SIZE; i++) {
        m.rows[i].at[i] = kb_symbol_constant(g, 1);
        offset.at[i] = kb_symbol_negate(offset.at[i]);
    }
    put_cross(&m, KB_LINEAR_PART, 0, offset.at + KB_LINEAR_PART);
    return m;
}

kb_spatial_matrix kb_spatial_cross(kb_spatial motion)
{
    kb_spatial_matrix m = {0};
    put_cross(&m, 0, 0, motion.at);
    put_cross(&m, KB_LINEAR_PART, KB_LINEAR_PART, motion.at);
    put_cross(&m, KB_LINEAR_PART, 0, motion.at + KB_LINEAR_PART);
    return m;
}
