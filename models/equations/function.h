/* The steps of a robot whose rates come from a program's function (kinobench/dynamics.h). A call
 * may cost far more than its rows do, so each takes as many as there are. */
#ifndef KB_MODELS_EQUATIONS_FUNCTION_H
#define KB_MODELS_EQUATIONS_FUNCTION_H

#include "models/equations/equations.h"

/* A row an edge, with as many numbers as the robot has states or controls. */
typedef struct kb_function_steps {
    size_t count;
    double from[KB_MAX_RATE_ROWS * KB_MAX_COORDINATES];
    double controls[KB_MAX_RATE_ROWS * KB_MAX_COORDINATES];
    double seconds[KB_MAX_RATE_ROWS];

    double rates[4][KB_MAX_RATE_ROWS * KB_MAX_COORDINATES]; /* at RK4's stages */
    double to[KB_MAX_RATE_ROWS * KB_MAX_COORDINATES];
} kb_function_steps;

/* One step of each, in four calls. */
void kb_function_step(const kb_equations *equations, kb_function_steps *steps);

/* How far any point of the shape may have gone in that row's step. */
double kb_function_travel(const kb_equations *equations, const kb_function_steps *steps,
                          size_t row);

/* The model's derivative, for arrays of lanes of any width up to 8. */
void kb_function_rates(const kb_equations *equations, size_t width, const void *state,
                       const void *control, void *rate);

#endif
