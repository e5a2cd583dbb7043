/* The plugins that have been read through one kb_files, and so the robots and planners that a name
 * can mean there. Everywhere, a NULL set is an empty one. */
#ifndef KB_PROBLEMS_PLUGINS_PLUGINS_H
#define KB_PROBLEMS_PLUGINS_PLUGINS_H

#include "core/search/planner.h"
#include "kinobench/plugin.h"
#include "models/model.h"
#include "problems/yaml/values.h"

enum { KB_MAX_PLUGINS = 64, KB_MAX_PLUGIN_DEFS = 256 /* robots, or planners, in one */ };

/* A shared block of its kb_files: kb_hold_shared keeps it for longer. */
typedef struct kb_plugins kb_plugins;

typedef struct kb_plugin {
    const char *path; /* as its kb_files has it */
    uint64_t code;    /* a hash of its bytes */
    size_t robot_count, planner_count;
} kb_plugin;

/* Adds a file to `files->plugins`, unless the same bytes are there already. */
kb_status kb_plugins_load(kb_files *files, const char *path, kb_error *error);

/* Adds lists that are in this process, before any file. Either may be NULL. */
kb_status kb_plugins_register(kb_files *files, const kb_plugin_def *robots,
                              const kb_plugin_def *planners, kb_error *error);

/* Each by index, then NULL. The built-in robots and planners come first, but for any whose name
 * a plugin has. */
const kb_plugin *kb_plugin_at(const kb_plugins *plugins, size_t index);
const kb_model *kb_robot_at(const kb_plugins *plugins, size_t index);
const kb_algorithm *kb_planner_at(const kb_plugins *plugins, size_t index);

/* Their names, for kb_parse_name. */
kb_name_at kb_robot_name_at, kb_planner_name_at;

/* NULL for a robot that is built in. */
const kb_plugin *kb_plugin_of_robot(const kb_plugins *plugins, const kb_model *model);

#endif
