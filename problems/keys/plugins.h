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

/* The planner that a scalar names, after kb_load_plugin_for: built in, a plugin's, in Python, or
 * wrapped. */
kb_status kb_read_planner_name(kb_files *files, const kb_yaml *name, const kb_algorithm **algorithm,
                               kb_error *error);

/* The key `plugins`, with every plugin of the set; nothing if it is empty. */
void kb_write_plugins(kb_text *json, const kb_plugins *plugins);

/* A problem's key. Of all that were loaded, only the plugin of its robot is part of it. */
kb_key_reader kb_keep_plugins;
kb_key_writer kb_write_robot_plugin, kb_identify_robot_plugin;

/* A database keeps the plugins that have planners or parts among each problem's files, with this
 * before their paths. The problem's JSON does not name them, so it can be read without running
 * them. */
#define KB_STORED_PLUGIN "plugin:"

/* The path in such a name, or NULL if it is another file's. */
const char *kb_stored_plugin_path(const char *name);

/* And a file that one in Python needs beside it as this, the plugin's path, a colon and its name.
 */
#define KB_STORED_BESIDE "beside:"

/* That name, if the file is such a one of that plugin; else NULL. */
const char *kb_stored_name_beside(const kb_file *file, const char *plugin_path);

/* Loads a file for which kb_stored_plugin_path gives a path. */
kb_status kb_load_stored_plugin(kb_files *files, const kb_file *stored, kb_error *error);

/* Loads such shared objects until `name_at` lists the name. Succeeds if none has it. */
kb_status kb_load_stored_until(kb_files *files, kb_name_at *name_at, const char *name,
                               kb_error *error);

/* Loads such plugins until there is a planner of that name. Succeeds if none has it. */
kb_status kb_load_stored_planner(kb_files *files, const char *name, kb_error *error);

#endif
