/* How files, flags and databases name plugins. */
#ifndef KB_PROBLEMS_KEYS_PLUGINS_H
#define KB_PROBLEMS_KEYS_PLUGINS_H

#include "problems/keys/keys.h"
#include "problems/plugins/plugins.h"

/* Loads what a key `plugins` names, if `value` is not NULL: one item or a list. Each is a file,
 * {file: FILE}, or the bare name of a plugin that is installed with kinobench. */
kb_status kb_read_plugins(kb_files *files, const kb_yaml *value, kb_error *error);

/* The same for names that no file holds, such as a flag's. */
kb_status kb_load_plugins_named(kb_files *files, char *const *names, size_t count, kb_error *error);

/* Loads one of kinobench's own plugins, such as ompl, if `name` begins like its planners'. */
kb_status kb_load_plugin_for(kb_files *files, const char *name, kb_error *error);

/* Loads those that are installed and can be loaded. */
void kb_load_own_plugins(kb_files *files);

/* The planner that a scalar names, after kb_load_plugin_for: built in, a plugin's, or wrapped. */
kb_status kb_read_planner_name(kb_files *files, const kb_yaml *name, const kb_algorithm **algorithm,
                               kb_error *error);

/* The key `plugins`, with every plugin of the set; nothing if it is empty. */
void kb_write_plugins(kb_text *json, const kb_plugins *plugins);

/* A problem's key. Of all that were loaded, only the plugin of its robot is part of it. */
kb_key_reader kb_keep_plugins;
kb_key_writer kb_write_robot_plugin, kb_identify_robot_plugin;

/* A database keeps the plugins that have planners among each problem's files, with this before
 * their paths. The problem's JSON does not name them, so it can be read without running them. */
#define KB_STORED_PLUGIN "plugin:"

/* The path in such a name, or NULL if it is another file's. */
const char *kb_stored_plugin_path(const char *name);

/* Loads such plugins until there is a planner of that name. Succeeds if none has it. */
kb_status kb_load_stored_planner(kb_files *files, const char *name, kb_error *error);

#endif
