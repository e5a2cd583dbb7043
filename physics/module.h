/* Finds the shared objects that are built or installed with kinobench: engines' modules, and its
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

/* An engine's module, kinobench/NAME.so. Once installed, it may have its libraries in the folder
 * NAME beside it. */
typedef struct kb_engine_module {
    const char *name, *title;
    const char *file_variable; /* in the environment: the module's file, if it is elsewhere */
    const char *root_variable, *root_holds; /* where the build looks for the engine, and for what */
} kb_engine_module;

/* Where it would be loaded from; false if nowhere. */
bool kb_locate_engine_module(const kb_engine_module *module, kb_module_path *path);

#endif
