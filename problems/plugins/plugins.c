#include "problems/plugins/plugins.h"

#include "core/base/hash.h"
#include "planners/planners.h"
#include "problems/plugins/definitions.h"
#include "problems/plugins/image.h"
#include "problems/plugins/part.h"
#include "problems/plugins/planner.h"
#include "problems/plugins/robot.h"

#include <stdlib.h>
#include <string.h>

typedef struct loaded {
    kb_plugin plugin;
    kb_image image;
    kb_plugin_robot *robots;
    kb_plugin_planner *planners;
    kb_replacement *parts;
    kb_definition *definitions; /* of a file of Python, as they are asked for */
    kb_document memory;
} loaded;

struct kb_plugins {
    size_t count;
    loaded items[KB_MAX_PLUGINS];
};

const kb_plugin *kb_plugin_at(const kb_plugins *plugins, size_t index)
{
    return plugins && index < plugins->count ? &plugins->items[index].plugin : NULL;
}

/* No plugin could ever have these names. A later built-in gives way to a plugin that has its name,
 * so these lists never grow. */
static const char *const reserved_robots[] = {"double-integrator",
                                              "pendulum",
                                              "acrobot",
                                              "car",
                                              "quadrotor",
                                              "unicycle1_v0",
                                              "unicycle2_v0",
                                              "car1_v0",
                                              "integrator2_2d_v0",
                                              "acrobot_v0",
                                              "quad2d_v0",
                                              "quad3d_v0",
                                              "rover",
                                              "helicopter",
                                              "arm",
                                              "ugv",
                                              NULL};
static const char *const reserved_planners[] = {"rrt",
                                                "rrt-best-near",
                                                "rrt-drain",
                                                "sparse-rrt",
                                                "rrt-star-shooting",
                                                "rrt-star",
                                                "rrt-star-ar",
                                                "ao-rrt",
                                                "sst",
                                                "sst-star",
                                                "isst",
                                                "randomized-a-star",
                                                "keasl",
                                                "tseasl",
                                                "dirt",
                                                "rrt-connect",
                                                "sprint",
                                                "command",
                                                NULL};

static const kb_model *added_robot_at(const kb_plugins *plugins, size_t index)
{
    for (size_t i = 0; kb_plugin_at(plugins, i); i++) {
        const loaded *item = &plugins->items[i];
        if (index < item->plugin.robot_count)
            return &item->robots[index].foreign.model;
        index -= item->plugin.robot_count;
    }
    return NULL;
}

static const kb_algorithm *added_planner_at(const kb_plugins *plugins, size_t index)
{
    for (size_t i = 0; kb_plugin_at(plugins, i); i++) {
        const loaded *item = &plugins->items[i];
        if (index < item->plugin.planner_count)
            return &item->planners[index].algorithm;
        index -= item->plugin.planner_count;
    }
    return NULL;
}

static const char *added_robot_name_at(const void *plugins, size_t index)
{
    const kb_model *model = added_robot_at(plugins, index);
    return model ? model->name : NULL;
}

static const char *added_planner_name_at(const void *plugins, size_t index)
{
    const kb_algorithm *algorithm = added_planner_at(plugins, index);
    return algorithm ? algorithm->name : NULL;
}

const kb_model *kb_robot_at(const kb_plugins *plugins, size_t index)
{
    for (size_t i = 0; kb_model_at(i); i++) {
        if (kb_find_name(kb_model_at(i)->name, added_robot_name_at, plugins) < 0 && index-- == 0)
            return kb_model_at(i);
    }
    return added_robot_at(plugins, index);
}

const kb_algorithm *kb_planner_at(const kb_plugins *plugins, size_t index)
{
    for (size_t i = 0; kb_algorithm_at(i); i++) {
        if (kb_find_name(kb_algorithm_at(i)->name, added_planner_name_at, plugins) < 0 &&
            index-- == 0)
            return kb_algorithm_at(i);
    }
    return added_planner_at(plugins, index);
}

const char *kb_robot_name_at(const void *plugins, size_t index)
{
    const kb_model *model = kb_robot_at(plugins, index);
    return model ? model->name : NULL;
}

const char *kb_planner_name_at(const void *plugins, size_t index)
{
    const kb_algorithm *algorithm = kb_planner_at(plugins, index);
    return algorithm ? algorithm->name : NULL;
}

const kb_replacement *kb_part_at(const kb_plugins *plugins, size_t index)
{
    for (size_t i = 0; kb_plugin_at(plugins, i); i++) {
        const loaded *item = &plugins->items[i];
        if (index < item->plugin.part_count)
            return &item->parts[index];
        index -= item->plugin.part_count;
    }
    return NULL;
}

const char *kb_part_name_at(const void *plugins, size_t index)
{
    const kb_replacement *part = kb_part_at(plugins, index);
    return part ? part->name : NULL;
}

const kb_plugin *kb_plugin_of_robot(const kb_plugins *plugins, const kb_model *model)
{
    for (size_t i = 0; kb_plugin_at(plugins, i); i++) {
        const loaded *item = &plugins->items[i];
        for (size_t j = 0; j < item->plugin.robot_count; j++) {
            if (&item->robots[j].foreign.model == model)
                return &item->plugin;
        }
    }
    return NULL;
}

static kb_status refuse_taken(const kb_plugins *plugins, const char *what, const char *name,
                              const char *const *reserved, kb_name_at *added_name_at,
                              kb_error *error)
{
    const bool built_in = kb_find_name(name, kb_name_in_array, reserved) >= 0;
    if (!built_in && kb_find_name(name, added_name_at, plugins) < 0)
        return KB_OK;
    return kb_fail(error, KB_BAD_INPUT, "there is a %s named %s already, %s; give it another name",
                   what, name, built_in ? "built in" : "in this plugin or another");
}

/* With zeroed room for as many items. */
static kb_status find_list(loaded *item, const char *symbol, size_t item_bytes,
                           const kb_plugin_def **list, void **room, kb_error *error)
{
    KB_TRY(kb_image_list(&item->image, symbol, list, error));
    size_t count = 0;
    while (*list && (*list)->defs[count])
        count++;
    if (count > KB_MAX_PLUGIN_DEFS)
        return kb_fail(error, KB_BAD_INPUT, "it is past the limit of %d robots or planners",
                       KB_MAX_PLUGIN_DEFS);
    *room = kb_document_allocate(&item->memory, count + 1, item_bytes);
    return *room ? KB_OK : kb_fail_memory(error);
}

static kb_status add_robots(const kb_plugins *plugins, loaded *item, kb_error *error)
{
    const kb_plugin_def *list = NULL;
    void *room = NULL;
    KB_TRY(find_list(item, "kb_plugin_robots", sizeof *item->robots, &list, &room, error));
    item->robots = room;
    for (size_t *i = &item->plugin.robot_count; list && list->defs[*i]; ++*i) {
        kb_plugin_robot *robot = &item->robots[*i];
        KB_TRY(kb_plugin_robot_init(robot, &item->image, list, *i, error));
        KB_TRY(refuse_taken(plugins, "robot", robot->def.name, reserved_robots, added_robot_name_at,
                            error));
    }
    return KB_OK;
}

static kb_status add_planners(const kb_plugins *plugins, loaded *item, kb_error *error)
{
    const kb_plugin_def *list = NULL;
    void *room = NULL;
    KB_TRY(find_list(item, "kb_plugin_planners", sizeof *item->planners, &list, &room, error));
    item->planners = room;
    for (size_t *i = &item->plugin.planner_count; list && list->defs[*i]; ++*i) {
        kb_plugin_planner *planner = &item->planners[*i];
        KB_TRY(kb_plugin_planner_init(planner, list, list->defs[*i], item->plugin.code, error));
        KB_TRY(refuse_taken(plugins, "planner", planner->def.name, reserved_planners,
                            added_planner_name_at, error));
    }
    return KB_OK;
}

static kb_status add_parts(const kb_plugins *plugins, loaded *item, kb_error *error)
{
    static const char *const reserved[] = {"none", NULL};
    const kb_plugin_def *list = NULL;
    void *room = NULL;
    KB_TRY(find_list(item, "kb_plugin_parts", sizeof *item->parts, &list, &room, error));
    item->parts = room;
    for (size_t *i = &item->plugin.part_count; list && list->defs[*i]; ++*i) {
        kb_replacement *part = &item->parts[*i];
        KB_TRY(
            kb_plugin_part_init(part, list->defs[*i], list->def_bytes, item->plugin.code, error));
        KB_TRY(refuse_taken(plugins, "part", part->name, reserved, kb_part_name_at, error));
    }
    return KB_OK;
}

static kb_status add_contents(const kb_plugins *plugins, loaded *item, const char *path,
                              kb_error *error)
{
    item->plugin.path = kb_document_printf(&item->memory, "%s", path);
    if (!item->plugin.path)
        return kb_fail_memory(error);
    KB_TRY(add_robots(plugins, item, error));
    KB_TRY(add_planners(plugins, item, error));
    KB_TRY(add_parts(plugins, item, error));
    const kb_plugin *plugin = &item->plugin;
    if (item->image.handle && plugin->robot_count + plugin->planner_count + plugin->part_count == 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "this is no plugin of kinobench: it has neither KB_ROBOTS nor KB_PLANNERS "
                       "nor KB_PARTS");
    return KB_OK;
}

static void unload(loaded *item)
{
    if (item->plugin.python)
        kb_python()->close(item->plugin.python->handle);
    kb_image_close(&item->image);
    kb_document_free(&item->memory);
}

static void unload_last(kb_plugins *plugins)
{
    unload(&plugins->items[--plugins->count]);
}

static void unload_all(void *block)
{
    kb_plugins *plugins = block;
    while (plugins->count > 0)
        unload_last(plugins);
}

static kb_status make_room(kb_files *files, kb_error *error)
{
    if (!files->plugins)
        files->plugins = kb_files_own(files, sizeof *files->plugins, unload_all);
    return files->plugins ? KB_OK : kb_fail_memory(error);
}

/* Takes the image or the source over, and closes it on failure. */
static kb_status add(kb_plugins *plugins, const loaded *opened, const char *path, kb_error *error)
{
    loaded *item = &plugins->items[plugins->count++];
    *item = *opened;
    const kb_status status = add_contents(plugins, item, path, error);
    if (status != KB_OK)
        unload_last(plugins);
    return status;
}

static kb_status open_source(kb_files *files, const kb_file *file, loaded *item, kb_error *error)
{
    kb_python_source *source = kb_document_allocate(&item->memory, 1, sizeof *source);
    if (!source)
        return kb_fail_memory(error);
    KB_TRY(kb_python_open(files, file, source, error));
    item->plugin = (kb_plugin){.code = source->code, .python = source};
    return KB_OK;
}

static kb_status load(kb_files *files, const kb_file *file, const kb_plugin **plugin,
                      kb_error *error)
{
    kb_plugins *plugins = files->plugins;
    loaded item = {.plugin.code = kb_hash_bytes(0, kb_text_string(&file->bytes), file->bytes.size)};
    const bool python = kb_is_python_file(file->path);
    kb_status status = python ? open_source(files, file, &item, error) : KB_OK;
    size_t i = 0;
    while (i < plugins->count && plugins->items[i].plugin.code != item.plugin.code)
        i++;
    if (status == KB_OK && i == KB_MAX_PLUGINS)
        status = kb_fail(error, KB_BAD_INPUT, "it is past the limit of %d plugins", KB_MAX_PLUGINS);
    if (status != KB_OK || i < plugins->count) {
        unload(&item);
        *plugin = kb_plugin_at(plugins, i);
        return status;
    }
    if (!python) {
        KB_TRY(kb_files_check_trust(files, file, error));
        KB_TRY(kb_image_open(&item.image, &file->bytes, error));
    }
    *plugin = &plugins->items[i].plugin;
    return add(plugins, &item, file->path, error);
}

kb_status kb_plugins_get(kb_files *files, const char *path, const kb_plugin **plugin,
                         kb_error *error)
{
    for (size_t i = 0; (*plugin = kb_plugin_at(files->plugins, i)); i++) {
        if (strcmp((*plugin)->path, path) == 0)
            return KB_OK;
    }
    const kb_file *file = NULL;
    KB_TRY(kb_files_read(files, path, &file, error));
    KB_TRY(make_room(files, error));
    const kb_status status = load(files, file, plugin, error);
    if (status != KB_OK)
        kb_error_prefix(error, "%s%s: ", kb_is_python_file(path) ? "" : "the plugin ", path);
    return status;
}

kb_status kb_plugins_load(kb_files *files, const char *path, kb_error *error)
{
    const kb_plugin *plugin = NULL;
    return kb_plugins_get(files, path, &plugin, error);
}

kb_status kb_plugins_register(kb_files *files, const kb_plugin_def *robots,
                              const kb_plugin_def *planners, const kb_plugin_def *parts,
                              kb_error *error)
{
    const loaded item = {.image = {.robots = robots, .planners = planners, .parts = parts}};
    KB_TRY(make_room(files, error));
    return add(files->plugins, &item, "(this program)", error);
}

kb_status kb_plugin_define(const kb_plugin *plugin, const char *kind, const char *name,
                           kb_python_object *object, kb_error *error)
{
    loaded *item = (loaded *)plugin;
    return kb_define_python(plugin, &item->definitions, &item->memory, kind, name, object, error);
}
