/* For equations that are too long for interval arithmetic to say anything of. */
#ifndef KB_MODELS_EQUATIONS_FIT_H
#define KB_MODELS_EQUATIONS_FIT_H

#include "models/equations/equations.h"

/* In place of kb_equations_fit, once `levers` and `axes` are known. It proves no bend. */
kb_status kb_equations_fit_steps(kb_equations *equations, const kb_space *states, double time_step,
                                 kb_error *error);

#endif
