/* The functions that an expression can call, in terms of a graph's operations. */
#ifndef KB_PROBLEMS_EQUATIONS_FUNCTIONS_H
#define KB_PROBLEMS_EQUATIONS_FUNCTIONS_H

#include "models/equations/graph.h"

enum { KB_MAX_ARGUMENTS = 32 };

typedef struct kb_function {
    const char *name;
    unsigned arguments;
    kb_operation operation; /* unless it has `build`, or turns a vector */
    kb_term (*build)(kb_graph *graph, const kb_term *arguments);
    bool takes_more; /* and is applied to them from the left */
    bool turns, back;
    unsigned axis;
} kb_function;

/* By index, then NULL. */
const kb_function *kb_function_at(size_t index);
const kb_function *kb_function_find(const char *name);

/* `attitude` is read only by a function that `turns`. */
kb_term kb_function_call(const kb_function *function, kb_graph *graph, const kb_term attitude[4],
                         const kb_term *arguments, size_t count);

/* A small whole exponent becomes products, and a half the square root. */
kb_term kb_term_power(kb_graph *graph, kb_term base, kb_term exponent);

/* 1 where the term is 0, and 0 elsewhere. */
kb_term kb_term_not(kb_graph *graph, kb_term term);

#endif
