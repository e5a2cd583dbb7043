/* Finds the shared objects that are built or installed with kinobench: the Bullet module, and its
 * own plugins. */
#ifndef KB_PHYSICS_MODULE_H
#define KB_PHYSICS_MODULE_H

#include <stdbool.h>

typedef struct kb_module_path {
    char text[4096];
} kb_module_path;

/* Where kinobench/NAME.so is, going by where the program or the library is now; false if nowhere.
 */
bool kb_locate_module(const char *name, kb_module_path *path);

#endif
