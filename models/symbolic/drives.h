/* A mechanism's accelerations under its controls: models/bodies/drive.c for RK4, on symbols. */
#ifndef KB_MODELS_SYMBOLIC_DRIVES_H
#define KB_MODELS_SYMBOLIC_DRIVES_H

#include "models/symbolic/aba.h"

/* Follows kb_aba_articulate. Control i is the input `first_control` + i. Servos and dry friction
 * near their speeds with a time constant of `seconds`, as far as their efforts allow. */
kb_accelerations kb_aba_drive(kb_aba *aba, size_t first_control, double seconds);

#endif
