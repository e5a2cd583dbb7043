/* Where a hull that bears presses into the ground: a terrain, or where that is NULL z = 0. */
#ifndef KB_PHYSICS_RIGID_CONTACTS_H
#define KB_PHYSICS_RIGID_CONTACTS_H

#include "physics/rigid/ground.h"

enum { KB_MAX_CONTACTS = 16 };

/* In m/s: how fast a contact that grips gives way, under a pull as large as its load. Without it,
 * how the wheels share a pull, and which way each begins to slip, would be left to rounding. */
#define KB_CONTACT_CREEP 2e-4

/* `center` is the hull's, and `link_attitude` its link's, in the world. Gives the count. */
size_t kb_find_contacts(const kb_terrain *terrain, const kb_hull *hull, kb_vector center,
                        kb_rotation link_attitude, kb_contact contacts[KB_MAX_CONTACTS]);

#endif
