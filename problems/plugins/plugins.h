/* The plugins that have been read through one kb_files, and so the robots and planners that a name
 * can mean there. Everywhere, a NULL set is an empty one. */
#ifndef KB_PROBLEMS_PLUGINS_PLUGINS_H
#define KB_PROBLEMS_PLUGINS_PLUGINS_H

#include "core/search/replacement.h"
#include "models/model.h"
#include "problems/plugins/python.h"
#include "problems/yaml/values.h"

enum { KB_MAX_PLUGINS = 64, KB_MAX_PLUGIN_DEFS = 256 /* robots, or planners, in one */ };

/* A shared block of its kb_files: kb_hold_shared keeps it for longer. */
typedef struct kb_plugins kb_plugins;

typedef struct kb_plugin {
    const char *path; /* as its kb_files has it */
    uint64_t code;    /* a hash of its bytes */
    size_t robot_count, planner_count, part_count;
    const kb_python_source *python; /* NULL for a shared object; those three counts are then 0 */
} kb_plugin;

/* Adds a file to `files->plugins`, unless the same bytes are there already. */
kb_status kb_plugins_load(kb_files *files, const char *path, kb_error *error);

/* The same, and gives it. */
kb_status kb_plugins_get(kb_files *files, const char *path, const kb_plugin **plugin,
                         kb_error *error);

/* Something that a file of Python defines. It lives as long as the plugins. */
typedef struct kb_python_object {
    const char *name; /* BASE.py:NAME@HASH */
    uint64_t code;
    const void *def;
    const kb_algorithm *algorithm;     /* of a planner */
    const kb_replacement *replacement; /* of a part */
} kb_python_object;

/* `kind` is as kb_interpreter takes it. */
kb_status kb_plugin_define(const kb_plugin *plugin, const char *kind, const char *name,
                           kb_python_object *object, kb_error *error);

/* Adds lists that are in this process, before any file. Any may be NULL. */
kb_status kb_plugins_register(kb_files *files, const kb_plugin_def *robots,
                              const kb_plugin_def *planners, const kb_plugin_def *parts,
                              kb_error *error);

/* Each by index, then NULL. The built-in robots and planners come first, but for any whose name
 * a plugin has. */
const kb_plugin *kb_plugin_at(const kb_plugins *plugins, size_t index);
const kb_model *kb_robot_at(const kb_plugins *plugins, size_t index);
const kb_algorithm *kb_planner_at(const kb_plugins *plugins, size_t index);
const kb_replacement *kb_part_at(const kb_plugins *plugins, size_t index);

/* Their names, for kb_parse_name. */
kb_name_at kb_robot_name_at, kb_planner_name_at, kb_part_name_at;

/* NULL for a robot that is built in. */
const kb_plugin *kb_plugin_of_robot(const kb_plugins *plugins, const kb_model *model);

#endif
