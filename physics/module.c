#include "physics/module.h"

#include "core/base/array.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* From the folder of this code's file: the program in a build, then installed; a test; the library;
 * a module.
 */
static const char *const places[] = {"lib", KB_LIBRARIES_FROM_PROGRAM, "../lib", ".", ".."};

/* The file that holds this code. The program has no name in the loader's list. */
static bool find_self(char *path)
{
    Dl_info info;
    struct link_map *map = NULL;
    if (dladdr1(places, &info, (void **)&map, RTLD_DL_LINKMAP) && map->l_name[0])
        return realpath(map->l_name, path) != NULL;
    return readlink("/proc/self/exe", path, PATH_MAX - 1) > 0;
}

bool kb_locate_module(const char *name, kb_module_path *path)
{
    char self[PATH_MAX] = "";
    const char *slash = find_self(self) ? strrchr(self, '/') : NULL;
    for (size_t i = 0; slash && i < KB_COUNT(places); i++) {
        const int size = snprintf(path->text, sizeof path->text, "%.*s/%s/kinobench/%.64s.so",
                                  (int)(slash - self), self, places[i], name);
        if ((size_t)size >= sizeof path->text)
            continue;
        /* A suite that has loaded it goes on if a rebuild removes the file. */
        if (access(path->text, F_OK) == 0 || dlopen(path->text, RTLD_NOW | RTLD_NOLOAD))
            return true;
    }
    return false;
}

bool kb_locate_engine_module(const kb_engine_module *module, kb_module_path *path)
{
    const char *named = getenv(module->file_variable);
    if (!named || !*named)
        return kb_locate_module(module->name, path);
    snprintf(path->text, sizeof path->text, "%s%s", strchr(named, '/') ? "" : "./", named);
    return true;
}
