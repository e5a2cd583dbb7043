/* The forces of the ground, and of the joints' servos, friction, damping, stops and mimicry, for an
 * engine that does not find them rightly itself. */
#ifndef KB_PHYSICS_RIGID_CONSTRAINTS_H
#define KB_PHYSICS_RIGID_CONSTRAINTS_H

#include "physics/rigid/backend.h"

typedef struct kb_constraints kb_constraints;

/* NULL if memory ran out. Release it with `free`. It keeps nothing from one step to the next. */
kb_constraints *kb_constraints_create(const kb_backend_setup *setup);

/* Adds those forces to the commands, for one step of semi-implicit Euler, and removes the servos.
 * The engine then needs no constraint but the joints themselves. False if a force is not finite. */
bool kb_constraints_resolve(kb_constraints *constraints, const kb_configuration *configuration,
                            double seconds, kb_commands *commands);

/* The speed with which the link's joint ends the step that was last resolved. */
double kb_constraints_end_speed(const kb_constraints *constraints, size_t link);

#endif
