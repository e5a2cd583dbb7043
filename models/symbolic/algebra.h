/* Linear algebra that writes its operations into a graph (models/equations/graph.h), and leaves out
 * those on zeros and signs. Dense formulas thus come out as sparse as one robot allows. */
#ifndef KB_MODELS_SYMBOLIC_ALGEBRA_H
#define KB_MODELS_SYMBOLIC_ALGEBRA_H

#include "models/equations/graph.h"

/* A term with a sign. {0} is zero. */
typedef struct kb_symbol {
    kb_term term;
    bool negated;
} kb_symbol;

kb_symbol kb_symbol_constant(kb_graph *g, double value);
kb_symbol kb_symbol_input(kb_graph *g, size_t index);
kb_term kb_symbol_term(kb_graph *g, kb_symbol a);

static inline kb_symbol kb_symbol_negate(kb_symbol a)
{
    return (kb_symbol){a.term, !a.negated};
}

kb_symbol kb_symbol_add(kb_graph *g, kb_symbol a, kb_symbol b);
kb_symbol kb_symbol_subtract(kb_graph *g, kb_symbol a, kb_symbol b);
kb_symbol kb_symbol_multiply(kb_graph *g, kb_symbol a, kb_symbol b);
kb_symbol kb_symbol_scale(kb_graph *g, double factor, kb_symbol a);
kb_symbol kb_symbol_invert(kb_graph *g, kb_symbol a);
kb_symbol kb_symbol_clamp(kb_graph *g, kb_symbol a, double min, double max); /* may be infinite */
kb_symbol kb_symbol_apply(kb_graph *g, kb_operation unary, kb_symbol a);
kb_symbol kb_symbol_dot(kb_graph *g, const kb_symbol *a, const kb_symbol *b, size_t size);

/* Replaces `vector` by the solution, and spoils the matrix. That is symmetric and positive
 * definite, in rows of `size`, and only its upper triangle is read. */
void kb_symbol_solve(kb_graph *g, kb_symbol *matrix, kb_symbol *vector, size_t size);

/* A motion or a force, and what maps them (Featherstone, "Rigid Body Dynamics Algorithms", 2008).
 * The angular part comes first. */
enum { KB_LINEAR_PART = 3, KB_SPATIAL_SIZE = 6 };

typedef struct kb_spatial {
    kb_symbol at[KB_SPATIAL_SIZE];
} kb_spatial;

typedef struct kb_spatial_matrix {
    kb_spatial rows[KB_SPATIAL_SIZE];
} kb_spatial_matrix;

kb_spatial kb_spatial_add(kb_graph *g, kb_spatial a, kb_spatial b);
kb_spatial kb_spatial_scale(kb_graph *g, kb_symbol factor, kb_spatial a);
kb_spatial kb_spatial_map(kb_graph *g, const kb_spatial_matrix *m, kb_spatial a);
kb_spatial kb_spatial_map_back(kb_graph *g, const kb_spatial_matrix *m, kb_spatial a); /* by mᵀ */
kb_spatial_matrix kb_spatial_product(kb_graph *g, const kb_spatial_matrix *a,
                                     const kb_spatial_matrix *b);

/* xᵀ × inertia × x: the inertia in the frame that `x` takes motions from. */
kb_spatial_matrix kb_spatial_congruence(kb_graph *g, const kb_spatial_matrix *x,
                                        const kb_spatial_matrix *inertia);

/* The same for a rotation about z, in fewer operations. */
kb_spatial_matrix kb_spatial_turn_inertia(kb_graph *g, kb_symbol cos, kb_symbol sin,
                                          const kb_spatial_matrix *inertia);

/* Each takes motions to another frame: one whose axes are the rows given, or whose origin is at the
 * linear part of `offset`. */
kb_spatial_matrix kb_spatial_rotation(kb_symbol axes[3][3]);
kb_spatial_matrix kb_spatial_shift(kb_graph *g, kb_spatial offset);

/* The cross product of that motion with another, as a matrix. */
kb_spatial_matrix kb_spatial_cross(kb_spatial motion);

#endif
