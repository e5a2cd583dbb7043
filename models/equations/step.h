/* A whole step of RK4 as one tape, with how far the shape travels in it. */
#ifndef KB_MODELS_EQUATIONS_STEP_H
#define KB_MODELS_EQUATIONS_STEP_H

#include "models/equations/equations.h"

/* Fills in the `steps`, once `bends`, `pace`, `levers` and `axes` are known. */
kb_status kb_equations_compile_steps(kb_equations *equations, double time_step, kb_error *error);

#endif
