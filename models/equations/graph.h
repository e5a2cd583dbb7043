/* Expressions as a graph, in which equal ones are one term and constants are folded. Nothing is
 * reordered, so a term has the bits of its expression as it was written. */
#ifndef KB_MODELS_EQUATIONS_GRAPH_H
#define KB_MODELS_EQUATIONS_GRAPH_H

#include "core/base/error.h"
#include "models/equations/operations.h"

#include <stdbool.h>

/* An index into a graph. A term comes after its operands. */
typedef uint32_t kb_term;

enum { KB_ZERO_TERM = 0 };

typedef struct kb_term_def {
    kb_operation operation;
    kb_term operands[3]; /* KB_ZERO_TERM where it takes none */
    double value;        /* of a constant, or an input's index */
    uint64_t inputs;     /* a bit for each of the first 64 inputs that it depends on */
} kb_term_def;

/* Once memory runs out, `failed` stays set and every new term is KB_ZERO_TERM, so a caller checks
 * once, at the end. */
typedef struct kb_graph {
    kb_term_def *terms;
    size_t count, capacity;
    kb_term *table; /* by hash; a power of two in size */
    size_t table_size;
    bool failed;
} kb_graph;

/* Free it whether or not this succeeds. */
kb_status kb_graph_init(kb_graph *graph, kb_error *error);
void kb_graph_free(kb_graph *graph);

kb_term kb_graph_constant(kb_graph *graph, double value);
kb_term kb_graph_input(kb_graph *graph, size_t index);
kb_term kb_graph_apply(kb_graph *graph, kb_operation operation, const kb_term operands[3]);

/* `KB_TERM(graph, ADD, a, b)`. C leaves the order of arguments open, and with it the numbers of
 * terms that they make; no value depends on those. */
#define KB_TERM(graph, name, ...)                                                                  \
    kb_graph_apply(graph, KB_OP_##name, (const kb_term[3]){__VA_ARGS__})

kb_term kb_graph_scale(kb_graph *graph, double factor, kb_term term);

static inline bool kb_term_is(const kb_graph *graph, kb_term term, double value)
{
    return graph->terms[term].operation == KB_OP_CONSTANT && graph->terms[term].value == value;
}

/* How many times each term is a root, or an operand of a term that the roots need. The caller frees
 * it; NULL if memory ran out. */
uint32_t *kb_graph_count_uses(const kb_graph *graph, const kb_term *roots, size_t count);

/* Builds the roots again in another graph, with `inputs[i]` in place of input i unless `inputs` is
 * NULL. */
void kb_graph_copy(kb_graph *to, const kb_graph *from, const kb_term *inputs, const kb_term *roots,
                   size_t count, kb_term *copies);

/* One component of a vector that the unit quaternion w, x, y, z turns, or turns back. */
kb_term kb_graph_rotate(kb_graph *graph, const kb_term attitude[4], bool back,
                        const kb_term vector[3], size_t axis);

#endif
